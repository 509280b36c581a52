from rledtw._core.job cimport Job
from rledtw._bounds.outlook cimport Outlook


cdef double solve(Job* job) except -1 nogil
cdef double look_back(Job* job, Outlook* outlook) except -2 nogil
