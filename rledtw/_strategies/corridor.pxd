from rledtw._core.job cimport Job


cdef double solve(Job* job) except -1 nogil
