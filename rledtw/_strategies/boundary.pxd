from rledtw._core.job cimport Job, Span, i64
from rledtw._core.row cimport Row
from rledtw._core.shape cimport Estimate, Shape


cdef double solve(Job* job) except -1 nogil
cdef void estimate(const Shape* shape, Estimate* out) noexcept nogil
cdef int advance(
    Job* job, Row* row, const Span* spans, i64 first, i64 stop
) except -1 nogil
