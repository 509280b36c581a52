from rledtw._core.job cimport Overrides, i64


cdef struct Settings:
    int method  # a place in STRATEGIES, or AUTO
    int cost
    i64 window
    double cutoff
    Overrides overrides


cdef class Options:
    cdef Settings settings
