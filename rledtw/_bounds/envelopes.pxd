from rledtw._core.problem cimport Problem, Series, i64
from rledtw._core.scratch cimport Scratch


# The stretches of samples for which envelopes are kept.
cdef struct Bins:
    i64 width  # samples in each
    i64 count
    i64 reach  # a sample may be matched with those of bins this far from its own
    i64 plane  # doubles kept for one array of bins


# What is kept of each channel of a series: arrays with an entry for each bin.
cdef enum:
    SAMPLES  # only if the bins are single samples
    LOWS  # the least value within reach
    HIGHS
    PLANES
    # A query has two more: the least of the highs within reach, and the greatest low.
    INNER_LOWS = PLANES
    INNER_HIGHS
    QUERY_PLANES


cdef Bins choose_bins(const Series* series, i64 count, i64 radius) noexcept nogil
cdef int keep_samples(
    Scratch s, const Bins* bins, const Series* series, double* kept
) except -1 nogil
cdef int keep_envelope(
    Scratch s, const Bins* bins, const Series* series, double* kept, bint of_query
) except -1 nogil
cdef double candidate_share(
    const Problem* p, const Bins* bins, const Series* candidate, const double* own,
    const double* query,
) noexcept nogil
cdef double with_query_share(
    const Problem* p, const Bins* bins, const Series* query, const double* own,
    const double* candidate, double share,
) noexcept nogil
