from rledtw._core.problem cimport Job
from rledtw._bounds.coarse_table cimport Outlook


cdef double solve(Job* job) except -1 nogil
cdef double look_back(Job* job, Outlook* outlook) except -2 nogil
