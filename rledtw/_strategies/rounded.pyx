"""`full` near the best path only, for integer values with a penalty that is no such number.

With the penalty rounded down, integer lanes can sweep the table from its last corner. That
says almost exactly what is left to pay anywhere. The sweep in doubles then needs only the
few cells that come within the rounding of the best.
"""

from libc.math cimport INFINITY

cimport rledtw._strategies.corridor as corridor
cimport rledtw._strategies.full as full
from rledtw._bounds.coarse_table cimport (
    border_spacing, note_lowers, open_coarse_table, rows_to, weigh_table,
)
from rledtw._core.problem cimport CLASSIC, Outline, i64, lesser, outline_of, windowed, with_slack
from rledtw._core.restating cimport fits_integers, round_penalty
from rledtw._core.row cimport Row, open_row
from rledtw._core.series cimport mirror
from rledtw._kernels.strip cimport Strip
from rledtw._kernels.wavefront cimport strip_rows
from rledtw._model.cost_model cimport Estimate, estimate_cells, estimate_coarse_pass, total_time
from rledtw._model.shape cimport Shape, window_spans
from rledtw._strategies.strategy cimport SHRUNK, USES_BOUNDS, declare
from rledtw._tuning.engine cimport COARSE_TABLE_BYTES, WEIGHTED_CELL


cdef double solve(const Problem* p, Scratch s) except -1 nogil:
    """The very total that `square` gives. One over the problem's limit may be infinity."""
    cdef CoarseTable table
    cdef Strip strip
    cdef Row row
    cdef double limit = look_back(p, &s, &table)
    if limit < 0:
        return INFINITY
    open_row(p, &s, &row, limit)
    full.prepare(p, &s, &strip)
    cdef Outline outline = outline_of(p, window_spans(p, &s))
    if not corridor.advance(p, s, &strip, &row, &outline, &table, 0, p.x.size):
        return INFINITY
    return row.table[p.y.size - p.x.size]


cdef double look_back(const Problem* p, Scratch* s, CoarseTable* table) except -2 nogil:
    """Make a coarse table by the rounded sweep. Give a limit, or -1 as `coarse_pass` does."""
    open_coarse_table(p, s, table, (p.x.size - 1) % border_spacing(p) + 1)
    cdef Problem mirrored = p[0]
    mirror(&mirrored, s)
    cdef Problem restated = mirrored
    cdef double weight = round_penalty(&restated)
    if not (p.costs.penalised and p.x.size > strip_rows and fits_integers(&restated)):
        table.count = 0
        return p.limit
    cdef double shortfall = p.costs.penalty - restated.costs.penalty / weight
    # The best path costs at most this much more than the best rounded one.
    cdef double spare = shortfall * (p.x.size + p.y.size)
    cdef CoarseTable own
    if not windowed(p):
        mirrored.costs.penalty, mirrored.costs.fineness = restated.costs.penalty / weight, 0
        restated.limit = corridor.coarse_pass(&mirrored, s, &own, True)
        if restated.limit < 0:
            return -1
        restated.limit = lesser(restated.limit + spare, p.limit) * weight
        weigh_table(&own, weight, spare * weight)
    cdef double lower = sweep_mirror(&restated, s[0], NULL if windowed(p) else &own, table, weight)
    return lesser(with_slack(lower + spare), p.limit) if lower <= p.limit else -1


cdef double sweep_mirror(
    const Problem* p, Scratch s, CoarseTable* own, CoarseTable* table, double weight
) except -1 nogil:
    """Give `table` its lower bounds, and give that on the whole table."""
    cdef Strip strip
    cdef Row row
    cdef i64 border, stop, done = 0, m = p.x.size
    open_row(p, &s, &row, p.limit)
    full.prepare(p, &s, &strip)
    cdef Outline outline = outline_of(p, window_spans(p, &s))
    for border in range(table.count - 1, -2, -1):
        stop = m - (rows_to(table, border) if border >= 0 else 0)
        if not corridor.advance(p, s, &strip, &row, &outline, own, done, stop):
            return INFINITY
        if border >= 0:
            note_lowers(p, table, border, &row, weight)
        done = stop
    return row.table[p.y.size - m] / weight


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
        other.cells = lesser(other.cells, other.m * (other.n / 50 + 16 * strip_rows))
        estimate_cells(&other, &thin)
        out.sweep += total_time(&thin)
        out.memory += COARSE_TABLE_BYTES


STRATEGY = declare(solve, estimate, "cells", supports=CLASSIC, needs=0, traits=SHRUNK | USES_BOUNDS)
