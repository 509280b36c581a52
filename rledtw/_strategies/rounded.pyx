"""`full` near the best path only, for integer values with a penalty that is no such number.

With the penalty rounded down, integer lanes can sweep the table from its last corner. That
says almost exactly what is left to pay anywhere. The sweep in doubles then needs only the
few cells that come within the rounding of the best.
"""

from libc.math cimport INFINITY

from rledtw._bounds.coarse_pass cimport coarse_pass, sweep_backwards
from rledtw._bounds.coarse_table cimport plan_borders
from rledtw._core.borders cimport mirror_borders, weigh_borders
from rledtw._core.integers cimport gains_by_tiles
from rledtw._core.problem cimport CLASSIC, TABLE, lesser, windowed, with_slack
from rledtw._core.restating cimport round_penalty
from rledtw._core.row cimport Row, last_cell, open_row
from rledtw._core.series cimport mirror
from rledtw._kernels.cells cimport Cells, advance_cells, open_cells
from rledtw._kernels.wavefront cimport strip_rows
from rledtw._model.cost_model cimport Estimate, estimate_cells, estimate_coarse_pass, total_time
from rledtw._model.shape cimport Shape
from rledtw._strategies.strategy cimport SHRUNK, USES_BOUNDS, declare
from rledtw._tuning.engine cimport COARSE_TABLE_BYTES, THIN_SHARE, THIN_STRIPS, WEIGHTED_CELL


cdef double solve(const Problem* p, Scratch s) except -1 nogil:
    """The very total that `square` gives. One over the problem's limit may be infinity."""
    cdef Borders* borders = NULL
    cdef Cells cells
    cdef Row row
    cdef double limit = p.limit
    if not look_back(p, &s, &borders, &limit):
        return INFINITY
    open_row(p, &s, &row, limit)
    open_cells(p, &s, &cells)
    cells.borders = borders
    advance_cells(p, s, &cells, &row, 0, p.x.size)
    return last_cell(p, &row)


cdef int look_back(const Problem* p, Scratch* s, Borders** borders, double* limit) except -1 nogil:
    """As `coarse_pass`, but by the rounded sweep. It does nothing if integers cannot take that."""
    cdef Problem rounded = p[0]
    cdef double weight = round_penalty(&rounded)
    if p.costs.kind == TABLE or not (
        p.costs.penalised and p.x.size > strip_rows and gains_by_tiles(&rounded)
    ):
        return True
    mirror(&rounded, s)
    cdef Borders* backwards = plan_borders(&rounded, s, NULL)
    backwards.opposite = borders[0] = mirror_borders(p, s, backwards, True)
    cdef Problem unweighted = rounded
    unweighted.costs, unweighted.limit = p.costs, p.limit
    unweighted.costs.penalty, unweighted.costs.fineness = rounded.costs.penalty / weight, 0
    # The best path costs at most this much more than the best rounded one.
    cdef double spare = (p.costs.penalty - unweighted.costs.penalty) * (p.x.size + p.y.size)
    if windowed(p):
        backwards.lowers = NULL
    elif coarse_pass(&unweighted, s[0], backwards, 0, True, limit):
        rounded.limit = lesser(limit[0] + spare, p.limit) * weight
        weigh_borders(backwards, weight, spare * weight)
    else:
        return False
    cdef double lower = sweep_backwards(&rounded, s[0], NULL, backwards) / weight
    weigh_borders(borders[0], 1 / weight, 0)
    limit[0] = lesser(with_slack(lower + spare), p.limit)
    return lower <= p.limit


cdef void estimate(const Shape* shape, Estimate* out) noexcept nogil:
    """The cost of `rounded`: a sweep in integers, and a thin one in doubles."""
    cdef Shape other = shape[0]
    cdef Estimate thin
    out.setup = out.memory = 0
    out.sweep = INFINITY
    if shape.rounded_parts > 1:
        other.parts = shape.rounded_parts
        if shape.windowed:
            estimate_cells(&other, out)
        else:
            estimate_coarse_pass(&other, out)
        out.sweep *= WEIGHTED_CELL
        other.parts = 1
        other.cells = lesser(
            other.cells, other.m * (other.n / THIN_SHARE + THIN_STRIPS * strip_rows)
        )
        estimate_cells(&other, &thin)
        out.sweep += total_time(&thin)
        out.memory += COARSE_TABLE_BYTES


STRATEGY = declare(solve, estimate, "cells", supports=CLASSIC, needs=0, traits=SHRUNK | USES_BOUNDS)
