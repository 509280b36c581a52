from rledtw._bounds.coarse_table cimport CoarseTable
from rledtw._core.problem cimport Outline, Problem, i64
from rledtw._core.row cimport Row
from rledtw._core.scratch cimport Scratch
from rledtw._kernels.strip cimport Strip


cdef double coarse_pass(
    const Problem* p, Scratch* kept, CoarseTable* table, bint needs_limit
) except -2 nogil
cdef int advance(
    const Problem* p, Scratch s, Strip* strip, Row* row, const Outline* outline,
    CoarseTable* table, i64 done, i64 stop,
) except -1 nogil
