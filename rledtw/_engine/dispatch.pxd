from rledtw._core.job cimport Job, Series, Space, i64
from rledtw._core.series cimport Encoded
from rledtw._core.space cimport Workspace


cdef enum:
    NO_WINDOW = -1


cdef struct Options:
    int method
    int cost
    i64 window
    double cutoff


cdef bint set_up_job(
    Job* job, const Series* x, const Series* y, const Options* options, Space* space
) noexcept nogil
cdef Workspace open_job(Job* job, Encoded x, Encoded y, const Options* options)
cdef double evaluate(Job* job, const Options* options) except -1 nogil
cdef double checked_distance(
    Job* job, const Job* unscaled, double total, int shift
) except -1 nogil
