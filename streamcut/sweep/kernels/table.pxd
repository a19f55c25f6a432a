cimport cython

from streamcut.kernels.memory cimport Buffer

cdef enum:
    MOST_NODES = 30     # of a merge; each is a bit, and so is the source
    MOST_EVENTS = 30
    SOURCE = 0x40000000
    EVENTS = 0          # the places in a state
    NEEDS = 1
    ROWS = 2
    LOST = -2           # in place of the number of needs
    WON = -1

cdef struct Part:       # of a plan
    int one, other      # the two that it merges, or -1
    int start, size     # of its boundary, among the plan's members

cdef struct Member:
    int vertex
    int links           # how many of the vertex's links the part holds

cdef struct Dual:       # a probability, and its derivative
    double value, slope

cdef struct Entry:
    long long at        # where its state starts
    Dual mass
    double weight       # decides what is skipped, and is never below the mass
    Dual outside        # set by the pass down. While the mass is summed, it holds what rounding took from that.
    int query           # its first, or -1
    int wire            # of its mass, where a circuit is kept

cdef struct Query:
    int nodes
    int next
    Dual outside        # the chance that the outside feeds none of the nodes
    double hanging      # with weights: those of the inner nodes that only these can feed, times the mass

cdef inline Dual times(Dual one, Dual other) noexcept nogil:
    return Dual(one.value * other.value, one.value * other.slope + one.slope * other.value)

cdef inline void gain(Dual* total, Dual more) noexcept nogil:
    total.value += more.value
    total.slope += more.slope

cdef inline void gain_exactly(double* total, double* spilt, double more) noexcept nogil:
    # Knuth's two-sum: the total and what has been spilt add up to the true sum.
    cdef double both = total[0] + more
    cdef double taken = both - total[0]
    spilt[0] += (total[0] - (both - taken)) + (more - taken)
    total[0] = both

@cython.final
cdef class StateTable:
    cdef Buffer states, entries, queries, index
    cdef readonly int count
    cdef int query_count, width, most_needs
    cdef long long used
    cdef double roundings   # in the outsides, beyond those of the masses
    cdef size_t slots
    cdef int nodes[MOST_NODES]
    cdef int events[MOST_EVENTS]
    cdef int event_count, terminals
    cdef Entry* entry(self, int number) noexcept
    cdef int* state(self, int number) noexcept
    cdef Query* query(self, int number) noexcept
    cdef int length(self, int* state) noexcept
    cdef int append(self, int* state) except -1
    cdef int find(self, int* state) except -1
    cdef int reindex(self) except -1
    cdef Query* ask(self, int number, int nodes) except NULL
    cdef int ask_rows(self, int number) except -1
    cdef double size(self) noexcept
    cdef int* _slot(self, int* state) noexcept
