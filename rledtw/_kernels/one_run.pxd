from rledtw._core.problem cimport Problem, i64
from rledtw._core.scratch cimport Scratch


cdef int cross_one_run(const Problem* p, Scratch s, i64 i, double* row) except -1 nogil
