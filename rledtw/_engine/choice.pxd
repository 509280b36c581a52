from rledtw._core.problem cimport Job
from rledtw._model.rates cimport Rates
from rledtw._model.shape cimport Shape


cdef enum:
    AUTO = -1


# What the choice of a strategy has found out.
cdef struct Choice:
    double time  # predicted nanoseconds
    double factor  # on the total of the job, which "auto" may have restated in integers
    bint restated  # then `shape` is not that of the job as it came
    Shape shape


cdef Rates fitted_rates

cdef int choose(Job* job, int method, Choice* choice) except -1 nogil
cdef double solve(Job* job, int method) except -1 nogil
cdef dict estimates(const Shape* shape)
