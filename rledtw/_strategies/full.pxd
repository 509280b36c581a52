from rledtw._core.problem cimport Job, Outline, i64
from rledtw._core.row cimport Row
from rledtw._kernels.strip cimport Strip


cdef double solve(Job* job) except -1 nogil
cdef int prepare(Job* job, Strip* strip) except -1 nogil
cdef double finish(Job* job, Strip* strip, Row* row, const Outline* outline) except -1 nogil
cdef int advance(
    Job* job, Strip* strip, Row* row, const Outline* outline, i64 done, i64 stop
) except -1 nogil
