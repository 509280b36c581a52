cimport cython

from rledtw._core.problem cimport Costs, Overrides, Variant, i64


cdef struct Settings:
    int method  # a place in STRATEGIES, or AUTO
    Costs costs  # but for the channels, which the series decide
    Variant variant
    i64 window
    double cutoff
    i64 workers  # on one pair; 0 for all cores
    Overrides overrides


@cython.final
cdef class Options:
    cdef Settings settings
    cdef readonly object cost  # a name, a checked table, or a function
    cdef readonly object timed_window  # as it was given, until it is turned into samples
    cdef readonly object weights  # an array with one for each channel, or None

    cdef int features(self) noexcept
    cdef int set_window(self, window) except -1
    cdef int set_cost(self, cost) except -1
    cdef int set_penalty(self, penalty) except -1
    cdef int set_weights(self, weights) except -1
    cdef int set_variant(self, steps, normalized, channels) except -1
    cdef int set_ends(self, open_begin, open_end, window) except -1
    cdef int set_workers(self, workers) except -1
    cdef Options copy(self)
