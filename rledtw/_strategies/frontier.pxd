from rledtw._core.edges cimport Front, Guide
from rledtw._core.problem cimport Job, Span, i64


cdef double solve(Job* job) except -1 nogil
cdef int advance(Job* job, Front* front, i64 i, Span span, Guide guide) except -1 nogil
