from rledtw._core.problem cimport Problem
from rledtw._core.scratch cimport Scratch


cdef double solve(const Problem* p, Scratch s) except -1 nogil
cdef object count_intersections(const Problem* p, Scratch s)
