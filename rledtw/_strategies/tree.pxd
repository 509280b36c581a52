from rledtw._core.problem cimport Problem
from rledtw._core.scratch cimport Scratch
from rledtw._model.cost_model cimport Estimate
from rledtw._model.shape cimport Shape


cdef double solve(const Problem* p, Scratch s) except -1 nogil
cdef void estimate(const Shape* shape, Estimate* out) noexcept nogil
