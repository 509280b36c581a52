from rledtw._core.problem cimport Job


cdef double solve(Job* job) except -1 nogil
