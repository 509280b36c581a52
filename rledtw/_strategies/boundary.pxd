from rledtw._core.problem cimport Problem, Span, i64
from rledtw._core.row cimport Row
from rledtw._core.scratch cimport Scratch


cdef double solve(const Problem* p, Scratch s) except -1 nogil
cdef int advance(
    const Problem* p, Scratch s, Row* row, const Span* spans, i64 first, i64 stop
) except -1 nogil
