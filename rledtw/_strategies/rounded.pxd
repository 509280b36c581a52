from rledtw._bounds.cost_to_go cimport CostToGo
from rledtw._core.problem cimport Problem
from rledtw._core.scratch cimport Scratch


cdef int look_back(CostToGo* to_go, const Problem* p, Scratch* s, double* limit) except -1 nogil
