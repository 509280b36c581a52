from rledtw._core.job cimport Job
from rledtw._core.shape cimport Estimate, Shape


cdef double solve(Job* job) except -1 nogil
cdef void estimate(const Shape* shape, Estimate* out) noexcept nogil
