from rledtw._core.problem cimport Outline, Problem, i64
from rledtw._core.row cimport Row
from rledtw._core.scratch cimport Scratch
from rledtw._kernels.strip cimport Strip


cdef double solve(const Problem* p, Scratch s) except -1 nogil
cdef int prepare(const Problem* p, Scratch* s, Strip* strip) except -1 nogil
cdef double finish(
    const Problem* p, Scratch s, Strip* strip, Row* row, const Outline* outline
) except -1 nogil
cdef int advance(
    const Problem* p, Scratch s, Strip* strip, Row* row, const Outline* outline, i64 done, i64 stop
) except -1 nogil
