from streamcut.kernels.memory cimport Arena

cdef enum:  # where a vertex is. Each is also the number of a queue of arcs: a rim, or those between the two.
    FED = 0
    FEEDING = 1
    FREE = 2

cdef enum:  # what is known of an arc
    UNDECIDED = 0
    FAILED = 1
    WORKING = 2

cdef enum:  # the arcs of a vertex, and so the way along one
    OUT = 0
    IN = 1

cdef class Clusters(Arena):
    cdef readonly long long work
    cdef int size
    cdef int arc_count
    cdef int* ends[2]  # by arc, its tail and its head
    cdef int* first[2]  # by vertex, where its arcs out and its arcs in start
    cdef int* arcs[2]
    cdef double* p
    cdef double* q
    cdef int* sides  # by vertex
    cdef int* states  # by arc
    cdef int* feeding  # the vertices of that cluster
    cdef int* found  # the queue of a search
    cdef long long* seen  # by vertex, the clock of the last search that met it
    cdef long long clock

    cdef int* flows  # by arc
    cdef int* untraced  # by arc, the flow that no path has yet
    cdef int* used  # the arcs that have had flow
    cdef int used_count
    cdef long long* is_used  # by arc, the number of the last packing that gave it flow
    cdef long long packing
    cdef int* levels  # by vertex, its steps to the sink's cluster
    cdef int* entries  # the arcs out of the sources' cluster that the last search met
    cdef int* stack
    cdef int* starts  # the first arc of each unit of flow
    cdef int path_count
    cdef int* path_arcs  # the arcs that can fail, path after path
    cdef int* path_ends
    cdef double* path_chances  # that each is broken

    cdef double all_paths_broken(self, int feeding_count, int most_paths, double enough) noexcept nogil
    cdef int _find_entries(self, int feeding_count, int wanted) noexcept nogil
    cdef bint _has_room(self, int arc, int way) noexcept nogil
    cdef bint _send_through(self, int entry) noexcept nogil
    cdef int _step_down(self, int vertex) noexcept nogil
    cdef void _add_flow(self, int arc, int amount) noexcept nogil
    cdef double _trace_paths(self) noexcept nogil
    cdef int _untraced_from(self, int vertex) noexcept nogil
