from rledtw._core.corners cimport Path
from rledtw._core.problem cimport Job


cdef double solve(Job* job) except -1 nogil
cdef double solve_by_cells(Job* job) except -1 nogil
cdef double trace(Job* job, Path* path) except -1 nogil
