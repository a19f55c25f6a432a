cimport cython

from streamcut.kernels.memory cimport Arena, Buffer

cdef struct Cross:      # an arc that is not in the tree, or is one-way, as a way into its head
    int tail, head, arc # the ends are places

cdef struct Run:        # of places, up to the start of the next run
    int start, fragment

cdef struct Feed:       # from one fragment into another
    int into, next

cdef struct Sum:        # a sum, and what rounding took from it
    double high, low

@cython.final
cdef class Blackout(Arena):
    cdef readonly int node_count, reached, arc_count
    cdef int* nodes         # by place
    cdef int* places        # by node
    cdef int* ends          # by place, where its subtree ends
    cdef int* below         # by arc, the place that hangs on it, or -1
    cdef int* first_cross   # by place
    cdef Cross* crosses
    cdef int* next_one_way  # by place, the first from it on that hangs on a one-way arc
    cdef int* arcs_out      # by arc, how many failures hold it out
    cdef int* nodes_out     # by place
    cdef int* roots
    cdef int* marked
    cdef int* stack
    cdef int* first_feed    # by fragment
    cdef int* fed
    cdef Run* runs
    cdef Buffer feeds
    cdef int root_count, run_count
    cdef int* dry           # the result: pairs of a first place and an end
    cdef int dry_count
    cdef list sums
    cdef int find(self, int* nodes, int node_count, int* arcs, int arc_count) except -1 nogil
    cdef double total(self, Sum* sums) noexcept nogil
    cdef Sum* running(self, object weights) except NULL
    cdef void _root(self, int place) noexcept nogil
    cdef void _split(self) noexcept nogil
    cdef int _fragment(self, int place) noexcept nogil
    cdef int _refeed(self) except -1 nogil
    cdef void _grow(self, object sources, list ends, list one_way, object spare) except *
