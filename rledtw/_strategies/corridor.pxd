from rledtw._bounds.coarse_table cimport CoarseTable
from rledtw._core.problem cimport Job, Outline, i64
from rledtw._core.row cimport Row
from rledtw._kernels.strip cimport Strip


cdef double solve(Job* job) except -1 nogil
cdef double coarse_pass(Job* job, CoarseTable* table, bint needs_limit) except -2 nogil
cdef int advance(
    Job* job, Strip* strip, Row* row, const Outline* outline, CoarseTable* table, i64 done, i64 stop
) except -1 nogil
