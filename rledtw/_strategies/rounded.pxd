from rledtw._bounds.coarse_table cimport CoarseTable
from rledtw._core.problem cimport Job


cdef double solve(Job* job) except -1 nogil
cdef double look_back(Job* job, CoarseTable* table) except -2 nogil
