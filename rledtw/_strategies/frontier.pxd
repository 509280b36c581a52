from rledtw._core.edges cimport Front, RowToGo
from rledtw._core.problem cimport Problem, Span, i64
from rledtw._core.scratch cimport Scratch


cdef double solve(const Problem* p, Scratch s) except -1 nogil
cdef int advance(
    const Problem* p, Scratch s, Front* front, i64 i, Span span, RowToGo to_go
) except -1 nogil
