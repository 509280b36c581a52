from rledtw._core.cost_model cimport Estimate
from rledtw._core.edges cimport Front
from rledtw._core.job cimport Job, i64
from rledtw._core.shape cimport Shape


cdef double solve(Job* job) except -1 nogil
cdef void estimate(const Shape* shape, Estimate* out) noexcept nogil
cdef int sweep_to(Job* job, Front* front, i64 stop) except -1 nogil
