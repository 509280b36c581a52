"""Every cell of the table, in O(mn) time and O(m + n) memory."""

cimport rledtw._strategies.reduced as reduced
from rledtw._core.problem cimport OPTIONS, Problem, SYMMETRIC2
from rledtw._core.scratch cimport Scratch
from rledtw._kernels.cells cimport sweep_cells
from rledtw._model.cost_model cimport Estimate, estimate_cells
from rledtw._model.shape cimport Shape
from rledtw._strategies.strategy cimport declare


cdef double solve(const Problem* p, Scratch s) except -1 nogil:
    if p.variant.symmetric2:
        return reduced.solve_by_cells(p, s)
    return sweep_cells(p, s, NULL)


cdef void estimate(const Shape* shape, Estimate* out) noexcept nogil:
    if shape.features & SYMMETRIC2:
        reduced.estimate_kept(shape, shape.m, shape.n, out)
    else:
        estimate_cells(shape, out)


STRATEGY = declare(solve, estimate, "cells", supports=OPTIONS, needs=0, traits=0)
