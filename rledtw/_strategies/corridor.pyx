"""`full`, with a limit that is found first: for short series with hardly any runs.

The means of short segments are aligned, and the cells near that path are computed exactly.
This gives the cost of a real path, usually close to the best. The table is then swept with
that cost as its limit, which leaves out every cell that is dearer, and changes none that
the result depends on. On longer series the narrow pass is quicker.
"""

from rledtw._bounds.block_table cimport block_table_memory
from rledtw._bounds.blocks cimport unwarped_total
from rledtw._bounds.coarse_pass cimport find_corridor
from rledtw._core.coarse cimport cut_evenly
from rledtw._core.problem cimport (
    MULTICHANNEL, PENALTY, Outline, Problem, greater, lesser, with_slack,
)
from rledtw._core.row cimport Row, last_cell, open_row, reset_row
from rledtw._core.scratch cimport Scratch
from rledtw._kernels.cells cimport Cells, advance_cells, open_cells
from rledtw._kernels.wavefront cimport strip_rows
from rledtw._model.cost_model cimport (
    Estimate, between_boards, cell_rate, estimate_bound, estimate_cells, total_time,
)
from rledtw._model.shape cimport Shape
from rledtw._strategies.strategy cimport SHRUNK, USES_BOUNDS, declare
from rledtw._tuning.engine cimport CORRIDOR_PASSES, CORRIDOR_SURVIVORS, SHORT_SEGMENT


cdef double solve(const Problem* p, Scratch s) except -1 nogil:
    """The very total that `square` gives, for a problem without a window."""
    cdef Cells cells
    cdef Row row
    cdef Outline outline
    open_row(p, &s, &row, p.limit)
    open_cells(p, &s, &cells)
    cdef Problem coarse = p[0]
    outline.margin = SHORT_SEGMENT
    cut_evenly(&s, &coarse.x, outline.margin)
    cut_evenly(&s, &coarse.y, outline.margin)
    if find_corridor(p, &s, &coarse, &outline):
        cells.outline = &outline
        advance_cells(p, s, &cells, &row, 0, p.x.size)
        cells.outline = NULL
        row.limit = lesser(p.limit, with_slack(last_cell(p, &row)))
        reset_row(p, s, &row)
    if p.costs.penalised:  # segments are too coarse to see that a small warp does not pay
        row.limit = lesser(row.limit, with_slack(unwarped_total(p)))
    advance_cells(p, s, &cells, &row, 0, p.x.size)
    return last_cell(p, &row)


cdef void estimate(const Shape* shape, Estimate* out) noexcept nogil:
    """The cost of `corridor`: a table of means, the cells near its path, and a pruned `full`."""
    cdef Shape fine = shape[0]
    cdef Estimate coarse
    estimate_cells(&fine, out)
    cdef double group = SHORT_SEGMENT, height = strip_rows * fine.parts
    cdef double rows = cell_rate.row * fine.m  # which both sweeps pay in whole
    out.sweep = 2 * rows + (out.sweep - rows) * (
        1 - (1 - greater(CORRIDOR_SURVIVORS, shape.unseen)) / fine.channels
        + (2 * height + 4 * group) / fine.n + height / fine.m
    )
    out.sweep += between_boards(shape)
    out.setup *= 2
    fine.k, fine.ell = fine.m / group + 1, fine.n / group + 1
    estimate_bound(&fine, &coarse)
    out.setup += CORRIDOR_PASSES * total_time(&coarse)
    out.memory += block_table_memory(fine.k, fine.ell) + 16 * (fine.k + fine.ell) * fine.channels


# A window leaves little to drop, and the mean of some codes is no code.
STRATEGY = declare(
    solve, estimate, "cells", supports=PENALTY | MULTICHANNEL, needs=0, traits=SHRUNK | USES_BOUNDS
)
