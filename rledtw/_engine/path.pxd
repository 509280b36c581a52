from rledtw._core.corners cimport Path
from rledtw._core.problem cimport Job


cdef double find_path(Job* job, Path* path) except -1 nogil
