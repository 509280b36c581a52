"""`full`, with a limit that is found first: for series with hardly any runs.

Coarse series of the two series are aligned, and the cells near that path are computed
exactly. This gives the cost of a real path, usually close to the best. The table is
then swept with that cost as its limit, which leaves out every cell that is dearer,
and changes none that the result depends on.

A large table repays an CoarseTable too. `coarse_pass` makes one, for `hybrid` and `rounded`.
"""

from libc.math cimport INFINITY

cimport rledtw._strategies.full as full
from rledtw._bounds.block_table cimport (
    BlockTable, block_table_memory, find_to_go, load_band, open_block_table, row_to_go,
)
from rledtw._bounds.blocks cimport unwarped_total
from rledtw._bounds.coarse_table cimport (
    border_spacing, bound_by_ranges, cross_border, look_ahead, next_border, note_suffixes,
    open_coarse_table, rows_to, suffixes_by_blocks,
)
from rledtw._core.coarse cimport cut_by_range, cut_evenly, fill_means
from rledtw._core.edges cimport RowToGo
from rledtw._core.problem cimport (
    ABSOLUTE, MISMATCH, MULTICHANNEL, PENALTY, Span, lesser, local_cost, outline_of, run_length,
    with_slack,
)
from rledtw._core.row cimport open_row, reset_row
from rledtw._core.scaling cimport in_range
from rledtw._core.scratch cimport allocate
from rledtw._core.series cimport mirror
from rledtw._kernels.strip cimport UPPER
from rledtw._kernels.wavefront cimport strip_rows
from rledtw._model.cost_model cimport (
    Estimate, cell_rate, coarse_length, estimate_bound, estimate_cells, segment_length, total_time,
)
from rledtw._model.shape cimport Shape, window_spans
from rledtw._strategies.strategy cimport SHRUNK, USES_BOUNDS, declare
from rledtw._tuning.engine cimport CORRIDOR_SURVIVORS

# Series with so many cells a block may flicker. To match that up, a path strays from the
# coarse series's by up to the length over this.
cdef double FLICKER_BLOCK = 20
cdef i64 FLICKER_REACH = 20


cdef double solve(const Problem* p, Scratch s) except -1 nogil:
    """The very total that `square` gives, for a problem without a window."""
    cdef Strip strip
    cdef Row row
    cdef Outline outline
    open_row(p, &s, &row, p.limit)
    full.prepare(p, &s, &strip)
    cdef Problem coarse = p[0]
    outline.margin = coarse_length(p.x.size, p.y.size)
    cut_evenly(&s, &coarse.x, outline.margin)
    cut_evenly(&s, &coarse.y, outline.margin)
    if find_corridor(p, &s, &coarse, &outline):
        row.limit = lesser(p.limit, with_slack(full.finish(p, s, &strip, &row, &outline)))
        reset_row(p, s, &row)
    if p.costs.penalised:  # a coarse series is too coarse to see that a small warp does not pay
        row.limit = lesser(row.limit, with_slack(unwarped_total(p)))
    outline = outline_of(p, window_spans(p, &s))
    return full.finish(p, s, &strip, &row, &outline)


cdef inline double walk_cost(const Problem* p, i64 i, i64 j, i64 rows, i64 columns) noexcept nogil:
    """What UPPER charges for going so far through a block."""
    cdef i64 most = max(rows, columns)
    return local_cost(p, i, j) * most + p.costs.penalty * (most - min(rows, columns))


cdef int find_corridor(
    const Problem* p, Scratch* s, const Problem* coarse, Outline* outline
) except -1 nogil:
    """Outline the best path through the segments' means. Give False if the limit will do."""
    cdef Problem small = coarse[0]
    cdef BlockTable blocks
    if p.costs.kind == MISMATCH:  # means are hardly ever equal, so measure their gaps
        small.costs.kind, small.limit = ABSOLUTE, INFINITY
        if not in_range(&p.x, &p.y):  # nothing has been rescaled for this cost
            return False
    cdef Span* path = <Span*>allocate(s, small.x.runs, sizeof(Span))
    fill_means(s, &small.x, &p.x)
    fill_means(s, &small.y, &p.y)
    open_block_table(&small, s, &blocks, NULL)
    cdef bint found = find_to_go(&small, s[0], &blocks, UPPER)
    if found:
        follow(&small, s[0], &blocks, path)
    outline[0] = Outline(small.x.ends, small.y.ends, path, small.x.runs, outline.margin)
    return found


cdef int follow(const Problem* p, Scratch s, BlockTable* blocks, Span* path) except -1 nogil:
    """Write the blocks that the path of UPPER takes in each row."""
    cdef i64 i, j = 0, h, w, last = p.y.runs - 1
    cdef RowToGo ahead
    for i in range(p.x.runs):
        if i % strip_rows == 0:
            load_band(p, s, blocks, i // strip_rows, j)
        ahead = row_to_go(p, blocks, i)
        if i and j < last:
            h, w = run_length(&p.x, i - 1), run_length(&p.y, j)
            j += (
                ahead.costs[(j + 1) * ahead.stride] + walk_cost(p, i - 1, j, h, w)
                <= ahead.costs[j * ahead.stride] + walk_cost(p, i - 1, j, h, 0)
            )
        path[i].first = j
        while j < last and (
            ahead.costs[(j + 1) * ahead.stride] + walk_cost(p, i, j, 0, run_length(&p.y, j))
            <= ahead.costs[j * ahead.stride] * (1 + 1e-14)
        ):
            j += 1
        path[i].last = j
    path[p.x.runs - 1].last = last
    return 0


cdef int mirror_outline(const Problem* p, Scratch* s, Outline* outline, i64 runs) except -1 nogil:
    """Turn an outline round. y has so many segments."""
    cdef i64 at, k = outline.count
    cdef i64* x_ends = <i64*>allocate(s, k + runs + 2, sizeof(i64))
    cdef i64* y_ends = x_ends + k + 1
    cdef Span* spans = <Span*>allocate(s, k, sizeof(Span))
    for at in range(k + 1):
        x_ends[at] = p.x.size - outline.x_ends[k - at]
    for at in range(runs + 1):
        y_ends[at] = p.y.size - outline.y_ends[runs - at]
    for at in range(k):
        spans[k - 1 - at].first = runs - 1 - outline.spans[at].last
        spans[k - 1 - at].last = runs - 1 - outline.spans[at].first
    outline[0] = Outline(x_ends, y_ends, spans, k, outline.margin)
    return 0


cdef double sweep_backwards(
    const Problem* p, Scratch s, const Outline* outline, CoarseTable* table
) except -1 nogil:
    """The total within a mirrored outline. Its rows give the coarse table real paths."""
    cdef Problem mirrored = p[0]
    cdef Strip strip
    cdef Row row
    cdef i64 border, stop, done = 0
    mirror(&mirrored, &s)
    open_row(&mirrored, &s, &row, p.limit)
    full.prepare(&mirrored, &s, &strip)
    for border in range(table.count - 1, -2, -1):
        stop = p.x.size - (rows_to(table, border) if border >= 0 else 0)
        if not full.advance(&mirrored, s, &strip, &row, outline, done, stop):
            return INFINITY
        if border >= 0:
            note_suffixes(p, table, border, &row)
        done = stop
    return row.table[p.y.size - p.x.size]


cdef inline bint worth_matching_runs(const Problem* p) noexcept nogil:
    """Whether there is flicker, which a coarse series cannot match up and a path of blocks can."""
    cdef double cells = <double>p.x.size * p.y.size
    return not p.costs.penalised and cells > FLICKER_BLOCK * p.x.runs * p.y.runs


cdef const Span* runs_within(
    const Problem* p, Scratch* s, const Outline* outline
) except NULL nogil:
    """For each run of x, the runs of y that meet an outline."""
    cdef Span* spans = <Span*>allocate(s, p.x.runs, sizeof(Span))
    cdef Span span = Span(0, 0)
    cdef i64 i, start, end, segment = 0
    for i in range(p.x.runs):
        segment += p.x.ends[i] == outline.x_ends[segment + 1]
        start = outline.y_ends[outline.spans[segment].first] - outline.margin
        while outline.x_ends[segment + 1] < p.x.ends[i + 1]:
            segment += 1
        end = min(outline.y_ends[outline.spans[segment].last + 1] + outline.margin, p.y.size)
        while p.y.ends[span.first + 1] <= start:
            span.first += 1
        while p.y.ends[span.last + 1] < end:
            span.last += 1
        spans[i] = span
    return spans


cdef double coarse_pass(
    const Problem* p, Scratch* kept, CoarseTable* table, bint needs_limit
) except -2 nogil:
    """Make a coarse table. Give a limit, or -1 if that of the problem cannot be met."""
    cdef Problem coarse = p[0]
    cdef Outline outline, backwards
    cdef const Span* spans
    cdef double total = INFINITY
    open_coarse_table(p, kept, table, border_spacing(p))
    cdef Scratch s = kept[0]
    cdef i64 length = segment_length(p.x.size, p.y.size)
    cut_by_range(p, &s, &coarse.x, p.x.size // length + 1, table.every)
    cut_by_range(p, &s, &coarse.y, p.y.size // length + 1, table.every)
    cdef bint possible = bound_by_ranges(p, s, table, &coarse)
    outline.margin = length
    if possible and needs_limit:
        total = unwarped_total(p)
        if find_corridor(p, &s, &coarse, &outline):
            backwards = outline
            mirror_outline(p, &s, &backwards, coarse.y.runs)
            total = lesser(total, sweep_backwards(p, s, &backwards, table))
            if worth_matching_runs(p):
                outline.margin = p.y.size // FLICKER_REACH
                spans = runs_within(p, &s, &outline)
                suffixes_by_blocks(p, s, table, spans)
    return lesser(p.limit, with_slack(total)) if possible else -1


cdef int advance(
    const Problem* p, Scratch s, Strip* strip, Row* row, const Outline* outline,
    CoarseTable* table, i64 done, i64 stop,
) except -1 nogil:
    """`full.advance`, with the help of a coarse table unless that is NULL."""
    if table == NULL:
        return full.advance(p, s, strip, row, outline, done, stop)
    cdef i64 border, end
    cdef bint left = True
    while left and done < stop:
        border = next_border(table, done)
        end = rows_to(table, border) if border < table.count else stop + 1
        look_ahead(table, border, row)
        left = full.advance(p, s, strip, row, outline, done, min(end, stop))
        row.to_go = NULL
        if left and end <= stop:
            left = cross_border(p, s, table, border, row)
        done = end
    return left


cdef void estimate(const Shape* shape, Estimate* out) noexcept nogil:
    """The cost of `corridor`: a coarse table, the cells near its path, and a pruned `full`."""
    cdef Shape fine = shape[0]
    cdef Estimate coarse
    estimate_cells(&fine, out)
    cdef double group = coarse_length(fine.m, fine.n), height = strip_rows * fine.parts
    cdef double rows = cell_rate.row * fine.m  # which both sweeps pay in whole
    out.sweep = 2 * rows + (out.sweep - rows) * (
        1 - (1 - CORRIDOR_SURVIVORS) / fine.channels + (2 * height + 4 * group) / fine.n
        + height / fine.m
    )
    out.setup *= 2
    fine.k, fine.ell = fine.m / group + 1, fine.n / group + 1
    estimate_bound(&fine, &coarse)
    out.setup += 1.5 * total_time(&coarse)
    out.memory += block_table_memory(fine.k, fine.ell) + 16 * (fine.k + fine.ell) * fine.channels


# A window leaves little to drop, and the mean of some codes is no code.
STRATEGY = declare(
    solve, estimate, "cells", supports=PENALTY | MULTICHANNEL, needs=0, traits=SHRUNK | USES_BOUNDS
)
