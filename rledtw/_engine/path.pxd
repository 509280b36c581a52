from rledtw._core.corners cimport Path
from rledtw._core.problem cimport Problem
from rledtw._core.scratch cimport Scratch


cdef double find_path(const Problem* p, Scratch* s, double known, Path* path) except -1 nogil
