from rledtw._core.job cimport Costs, Overrides, i64


cdef struct Settings:
    int method  # a place in STRATEGIES, or AUTO
    Costs costs  # but for the channels, which the series decide
    i64 window
    double cutoff
    Overrides overrides


cdef class Options:
    cdef Settings settings

    cdef int set_penalty(self, penalty) except -1
