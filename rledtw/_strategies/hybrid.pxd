from rledtw._core.edges cimport Front
from rledtw._core.job cimport Job, i64


cdef double solve(Job* job) except -1 nogil
cdef int sweep_to(Job* job, Front* front, i64 stop) except -1 nogil
