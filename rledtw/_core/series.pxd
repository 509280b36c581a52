from rledtw._core.problem cimport Problem, Series, Span, i64
from rledtw._core.scratch cimport Scratch


cdef enum:
    OVERRUN = 3  # samples that `expand` may write past the end


cdef inline bint same(const double* a, const double* b, i64 channels) noexcept nogil:
    """Whether two samples are equal."""
    cdef i64 channel
    if channels == 1:
        return a[0] == b[0]
    for channel in range(channels):
        if a[channel] != b[channel]:
            return False
    return True


cdef void describe(Series* series) noexcept nogil
cdef i64 run_at(const Series* series, i64 sample) noexcept nogil
cdef i64 find_range(const Series* series, i64 run, i64 first, i64 stop, double* out) noexcept nogil
cdef int view(Scratch* s, Series* series, i64 start, i64 stop) except -1 nogil
cdef int excerpt(Scratch* s, Series* series, i64 start, i64 stop, bint backwards) except -1 nogil
cdef int thin_out(Scratch* s, Series* series, i64 step) except -1 nogil
cdef int keep_channel(const Problem* p, Scratch* s, Series* series, i64 channel) except -1 nogil
cdef int mirror(Problem* p, Scratch* s) except -1 nogil
cdef int expand(
    Scratch s, const Series* series, i64 channel, double* out, i64 direction
) except -1 nogil
cdef int expand_part(
    Scratch s, const Series* series, i64 channel, i64 first, i64 stop, double* out, i64 direction
) except -1 nogil
cdef Span* window_spans(const Problem* p, Scratch* s) except NULL nogil
