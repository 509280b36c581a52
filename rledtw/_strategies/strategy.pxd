from rledtw._core.problem cimport Problem
from rledtw._core.scratch cimport Scratch
from rledtw._model.cost_model cimport Estimate
from rledtw._model.shape cimport Shape


# The total cost. One over the problem's limit may be given as infinity.
ctypedef double (*Solver)(const Problem* p, Scratch s) except -1 nogil
# The time may be infinite where there is nothing to gain. The solver must still be right.
ctypedef void (*Estimator)(const Shape* shape, Estimate* out) noexcept nogil

# Traits.
cdef enum:
    SHRUNK = 1  # it gets the problem and its shape with all lengths divided by their gcd
    USES_BOUNDS = 2  # whose passes cannot pay in a very short call


cdef class Strategy:
    cdef Solver solve
    cdef Estimator estimate
    cdef readonly str unit  # of the work that it adds to `s.thread.work`
    cdef int supports  # the OPTIONS of problem.pxd that it takes
    cdef int needs  # the features that it cannot do without
    cdef int traits


cdef Strategy declare(
    Solver solve, Estimator estimate, str unit, int supports, int needs, int traits
)
