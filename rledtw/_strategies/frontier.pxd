from rledtw._core.edges cimport Front, RowToGo
from rledtw._core.problem cimport Job, Span, i64


cdef double solve(Job* job) except -1 nogil
cdef int advance(Job* job, Front* front, i64 i, Span span, RowToGo to_go) except -1 nogil
