from rledtw._core.job cimport Job
from rledtw._core.rates cimport Rates
from rledtw._core.shape cimport Shape


cdef enum:
    AUTO = -1


cdef Rates fitted_rates

cdef int choose(Job* job, int method, double* time) except -1 nogil
cdef double solve(Job* job, int method) except -1 nogil
cdef dict estimates(const Shape* shape)
