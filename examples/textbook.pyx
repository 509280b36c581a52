"""Every cell, one at a time."""

from libc.math cimport INFINITY

from rledtw._core.problem cimport CLASSIC, WINDOW, Problem, i64, lesser, local_cost
from rledtw._core.scratch cimport Scratch, allocate, fill, tick
from rledtw._core.series cimport run_at
from rledtw._model.cost_model cimport Estimate, load_rates
from rledtw._model.shape cimport Shape
from rledtw._strategies.strategy cimport declare


cdef double solve(const Problem* p, Scratch s) except -1 nogil:
    cdef double* row = <double*>allocate(&s, p.y.size + 1, sizeof(double))  # never freed
    cdef double diagonal, best, least
    cdef i64 i, j, a, b
    fill(s.thread, row, p.y.size + 1, INFINITY)
    for a in range(p.x.size):
        i, j, diagonal, least = run_at(&p.x, a), 0, INFINITY if a else 0, INFINITY
        for b in range(p.y.size):
            j += b == p.y.ends[j + 1]
            best = lesser(diagonal, lesser(row[b], row[b + 1]) + p.costs.penalty)
            diagonal, row[b + 1] = row[b + 1], best + local_cost(p, i, j)
            least = lesser(least, row[b + 1])
            tick(s.thread, 3)  # nanoseconds, so that Ctrl-C is noticed
        s.thread.work += p.y.size
        if least > p.limit:
            return INFINITY
    return row[p.y.size]


cdef struct Rates:
    double call
    double cell


cdef Rates rate = Rates(call=300, cell=3)  # guesses, until they are fitted
load_rates("textbook", &rate, rate)


cdef void estimate(const Shape* shape, Estimate* out) noexcept nogil:
    out.setup, out.sweep, out.memory = rate.call, rate.cell * shape.cells, 8 * shape.n


STRATEGY = declare(solve, estimate, "cells", supports=CLASSIC - WINDOW, needs=0, traits=0)
