from rledtw._core.problem cimport Problem
from rledtw._core.scratch cimport Scratch


cdef object count_intersections(const Problem* p, Scratch s)
