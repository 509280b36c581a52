from rledtw._bounds.coarse_table cimport CoarseTable
from rledtw._core.problem cimport Problem
from rledtw._core.scratch cimport Scratch


cdef double look_back(const Problem* p, Scratch* s, CoarseTable* table) except -2 nogil
