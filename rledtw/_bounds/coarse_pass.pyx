"""A first look at a large table, through coarse series: its cost-to-go, and a good path."""

from libc.math cimport INFINITY

from rledtw._bounds.block_table cimport (
    BlockTable, find_to_go, load_band, open_block_table, row_to_go,
)
from rledtw._bounds.blocks cimport unwarped_total
from rledtw._bounds.coarse_table cimport (
    border_spacing, bound_by_ranges, note_suffixes, open_coarse_table, rows_to, suffixes_by_blocks,
)
from rledtw._bounds.cost_to_go cimport unpruned
from rledtw._core.coarse cimport cut_by_range, fill_means
from rledtw._core.edges cimport RowToGo
from rledtw._core.problem cimport (
    ABSOLUTE, MISMATCH, Span, lesser, local_cost, run_length, with_slack,
)
from rledtw._core.row cimport last_cell, open_row
from rledtw._core.scaling cimport in_range
from rledtw._core.scratch cimport allocate
from rledtw._core.series cimport mirror
from rledtw._kernels.cells cimport open_cells
from rledtw._kernels.strip cimport UPPER, Strip
from rledtw._kernels.wavefront cimport strip_rows
from rledtw._tuning.engine cimport FLICKER_BLOCK, FLICKER_REACH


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


cdef double sweep_backwards(
    const Problem* mirrored, Scratch s, const Outline* outline, CostToGo* own, CoarseTable* table,
    Note note,
) except -1 nogil:
    """The total of a mirrored problem, pruned by its `own` bounds. Its rows fill a table."""
    cdef Strip strip
    cdef Row row
    cdef i64 border, stop, done = 0
    open_row(mirrored, &s, &row, mirrored.limit)
    open_cells(mirrored, &s, &strip)
    for border in range(table.count - 1, -2, -1):
        stop = mirrored.x.size - (rows_to(table, border) if border >= 0 else 0)
        if not own.carry_cells(own, mirrored, s, &strip, &row, outline, done, stop):
            break
        if border >= 0:
            note(mirrored, table, border, &row)
        done = stop
    return last_cell(mirrored, &row)


cdef double find_suffixes(
    const Problem* p, Scratch s, const Problem* coarse, CoarseTable* table
) except -1 nogil:
    """The cost of a real path near the coarse series' best. It gives the table suffix bounds."""
    cdef Outline outline
    cdef CostToGo nothing = unpruned()
    outline.margin = segment_length(p.x.size, p.y.size)
    if not find_corridor(p, &s, coarse, &outline):
        return INFINITY
    cdef Outline backwards = outline
    cdef Problem mirrored = p[0]
    mirror_outline(p, &s, &backwards, coarse.y.runs)
    mirror(&mirrored, &s)
    cdef double total = sweep_backwards(&mirrored, s, &backwards, &nothing, table, note_suffixes)
    cdef const Span* spans
    if worth_matching_runs(p):
        outline.margin = p.y.size // FLICKER_REACH
        spans = runs_within(p, &s, &outline)
        suffixes_by_blocks(p, s, table, spans)
    return total


cdef int coarse_pass(
    CostToGo* to_go, const Problem* p, Scratch* s, bint needs_limit, double* limit
) except -1 nogil:
    """Find the bounds and a limit. Give whether the total can be within the problem's.

    There is no window, and no table of costs.
    """
    cdef CoarseTable* table = open_coarse_table(to_go, p, s, border_spacing(p))
    cdef Scratch own = s[0]
    cdef Problem coarse = p[0]
    cdef i64 length = segment_length(p.x.size, p.y.size)
    cut_by_range(p, &own, &coarse.x, p.x.size // length + 1, table.every)
    cut_by_range(p, &own, &coarse.y, p.y.size // length + 1, table.every)
    if not bound_by_ranges(p, own, table, &coarse):
        return False
    cdef double total = INFINITY
    if needs_limit:
        total = lesser(unwarped_total(p), find_suffixes(p, own, &coarse, table))
    limit[0] = lesser(p.limit, with_slack(total))
    return True
