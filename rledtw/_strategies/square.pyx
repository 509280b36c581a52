"""Square blocks: O(kl) when the runs are equally long, and exact on any input.

Dividing all run lengths and the window by their gcd divides the total by it, so
the full table of the shorter series is enough. On equal runs that is Blocked DTW.
"""

from rledtw._core.problem cimport CLASSIC, OPEN_ENDS, Problem
from rledtw._core.scratch cimport Scratch
from rledtw._kernels.cells cimport sweep_cells
from rledtw._model.cost_model cimport Estimate, estimate_cells
from rledtw._model.shape cimport Shape
from rledtw._strategies.strategy cimport SHRUNK, declare


cdef double solve(const Problem* p, Scratch s) except -1 nogil:
    """The total cost, as `full` gives it."""
    return sweep_cells(p, s, NULL)


cdef void estimate(const Shape* shape, Estimate* out) noexcept nogil:
    """The cost of `square`, which is `full` on a smaller table."""
    estimate_cells(shape, out)
    out.setup += shape.k + shape.ell
    out.memory += 8 * (shape.k + shape.ell)


STRATEGY = declare(solve, estimate, "cells", supports=CLASSIC | OPEN_ENDS, needs=0, traits=SHRUNK)
