from rledtw._core.corners cimport Path
from rledtw._core.problem cimport Problem
from rledtw._core.scratch cimport Scratch


cdef double solve(const Problem* p, Scratch s) except -1 nogil
cdef double solve_by_cells(const Problem* p, Scratch s) except -1 nogil
cdef double trace(const Problem* p, Scratch s, Path* path) except -1 nogil
