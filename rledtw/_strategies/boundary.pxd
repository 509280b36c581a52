from rledtw._core.problem cimport Job, Span, i64
from rledtw._core.row cimport Row


cdef double solve(Job* job) except -1 nogil
cdef int advance(Job* job, Row* row, const Span* spans, i64 first, i64 stop) except -1 nogil
