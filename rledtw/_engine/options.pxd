cimport cython

from rledtw._core.problem cimport Costs, Overrides, Variant, i64


cdef struct Settings:
    int method  # a place in STRATEGIES, or AUTO
    Costs costs  # but for the channels, which the series decide
    Variant variant
    i64 window
    double percent  # of the longer series, which then is the window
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


cdef inline i64 radius_for(const Settings* settings, i64 m, i64 n) noexcept nogil:
    """The window in samples, for series of m and n."""
    if not settings.percent:
        return settings.window
    return <i64>(settings.percent * max(m, n) / 100 * (1 + 1e-15))
