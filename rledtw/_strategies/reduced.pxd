from rledtw._core.corners cimport Path
from rledtw._core.problem cimport Problem
from rledtw._core.scratch cimport Scratch
from rledtw._model.cost_model cimport Estimate
from rledtw._model.shape cimport Shape


cdef double solve_by_cells(const Problem* p, Scratch s) except -1 nogil
cdef double trace(const Problem* p, Scratch s, Path* path) except -1 nogil
cdef void estimate_kept(const Shape* shape, double k, double ell, Estimate* out) noexcept nogil
