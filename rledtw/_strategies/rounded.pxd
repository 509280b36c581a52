from rledtw._core.borders cimport Borders
from rledtw._core.problem cimport Problem
from rledtw._core.scratch cimport Scratch


cdef int look_back(const Problem* p, Scratch* s, Borders** borders, double* limit) except -1 nogil
