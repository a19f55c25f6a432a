cimport cython

from streamcut.kernels.memory cimport Arena

cdef enum:              # what is summed for each unit, over the years
    HOURS = 0
    HOURS_SQUARED = 1
    OUTAGES = 2
    OUTAGES_SQUARED = 3
    LONGER = 4          # years with a long outage
    MORE = 5            # years with too many
    BREACHES = 6        # periods with too many hours
    SUMS = 7

cdef struct Unit:       # a node, a segment or a service
    double customers, load, allowed     # `allowed` is its hours in a period
    double share, peak  # what is lost now, and the most in this outage
    double since, began # when the share last changed, and when the outage began
    double hours, period_hours, outages
    long long listed    # the last change at which it was lost
    int began_in, long_in               # years
    bint is_touched
    double sums[7]

@cython.final
cdef class Tally(Arena):
    cdef Unit* units
    cdef int unit_count, year, years
    cdef double longer_than, more_than
    cdef long long change
    cdef int* lost      # the units that are lost now
    cdef int* before    # those that were, before this change
    cdef int lost_count, before_count
    cdef int* touched   # the units that were lost at some time in this year
    cdef int touched_count
    cdef double* rows   # four for each year
    cdef void start(self, int years, double* rows) noexcept nogil
    cdef void begin_change(self) noexcept nogil
    cdef void lose(self, int number, double share, double now) noexcept nogil
    cdef void end_change(self, double now) noexcept nogil
    cdef void end_period(self, double now, bint ends_year) noexcept nogil
