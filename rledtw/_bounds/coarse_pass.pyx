"""The coarse pass: lower bounds and a good path, from both series cut into few segments."""

from libc.math cimport INFINITY

from rledtw._bounds.block_table cimport (
    BlockTable, find_to_go, load_band, open_block_table, row_to_go,
)
from rledtw._bounds.blocks cimport unwarped_total
from rledtw._bounds.coarse_table cimport bound_by_ranges, usual_spacing
from rledtw._core.borders cimport mirror_borders
from rledtw._core.coarse cimport cut_by_range, fill_means
from rledtw._core.edges cimport RowToGo
from rledtw._core.numbers cimport numbers_of
from rledtw._core.problem cimport (
    ABSOLUTE, MISMATCH, Span, in_range, lesser, local_cost, run_length, with_slack,
)
from rledtw._core.row cimport Row, last_cell, open_row
from rledtw._core.scratch cimport allocate, atomic_get, atomic_set
from rledtw._core.series cimport mirror
from rledtw._core.team cimport share_out, workers_for
from rledtw._kernels.cells cimport Cells, advance_cells, open_cells
from rledtw._kernels.flicker cimport Flicker, find_flicker
from rledtw._kernels.strip cimport UPPER
from rledtw._kernels.wavefront cimport strip_rows
from rledtw._tuning.engine cimport STRIP_STEP


cdef inline double walk_cost(const Problem* p, i64 i, i64 j, i64 rows, i64 columns) noexcept nogil:
    """What UPPER charges for going so far through a block."""
    cdef i64 most = max(rows, columns)
    return local_cost(p, i, j) * most + p.costs.penalty * (most - min(rows, columns))


cdef int find_corridor(
    const Problem* p, Scratch* s, const Problem* coarse, Outline* outline
) except -1 nogil:
    """Outline the best path through the segments' means. Give False if none is needed."""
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
    """Mirror an outline, for a y of so many segments."""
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
    const Problem* mirrored, Scratch s, const Outline* outline, const Borders* borders
) except -1 nogil:
    """The total of a mirrored problem, whose rows fill the borders opposite its own."""
    cdef Cells cells
    cdef Flicker flicker
    cdef Row row
    find_flicker(mirrored, &s, &flicker)
    open_row(mirrored, &s, &row, mirrored.limit)
    open_cells(mirrored, &s, &cells)
    cells.flicker, cells.borders, cells.outline = &flicker, borders, outline
    advance_cells(mirrored, s, &cells, &row, 0, mirrored.x.size)
    return last_cell(mirrored, &row)


cdef double find_suffixes(
    const Problem* p, Scratch s, const Problem* coarse, Borders* borders
) except -1 nogil:
    """The cost of a real path near the coarse series' best. It gives the borders upper bounds."""
    cdef Outline outline
    cdef Problem mirrored = p[0]
    outline.margin = segment_length(p.x.size, p.y.size)
    if not numbers_of(p).by_tiles:  # tall strips cover a wider margin anyway
        outline.margin = max(outline.margin, usual_spacing(p) // 2)
    if not find_corridor(p, &s, coarse, &outline):
        return INFINITY
    mirror_outline(p, &s, &outline, coarse.y.runs)
    mirror(&mirrored, &s)
    cdef Borders* backwards = mirror_borders(&mirrored, &s, borders, False)
    backwards.opposite = borders
    return sweep_backwards(&mirrored, s, &outline, backwards)


# The two halves of the pass, which are tasks.
cdef struct Halves:
    const Problem* p
    Problem coarse
    Borders* borders
    i64 within_limit
    double total


cdef int take_half(void* shared, i64 index, Scratch s) except -1 nogil:
    cdef Halves* halves = <Halves*>shared
    cdef const Problem* p = halves.p
    if index == 0:
        atomic_set(&halves.within_limit, bound_by_ranges(p, s, halves.borders, &halves.coarse))
    elif atomic_get(&halves.within_limit):
        halves.total = find_suffixes(p, s, &halves.coarse, halves.borders)
        halves.total = lesser(unwarped_total(p), halves.total)
    return 0


cdef int coarse_pass(
    const Problem* p, Scratch s, Borders* borders, i64 spacing, double boards, bint needs_limit,
    double* limit,
) except -1 nogil:
    """Find some borders' bounds and a limit. Give whether the total can be within the problem's.

    There is no window, and no table of costs. `boards` is the table's `board_share`. Outside
    them the borders have a `spacing`, and so do the longest segments, which then line up.
    """
    cdef Halves halves = Halves(p, p[0], borders, True, INFINITY)
    cdef Problem* coarse = &halves.coarse
    cdef i64 length = <i64>(segment_length(p.x.size, p.y.size) * coarsening(boards))
    cdef i64 longest = <i64>(spacing * coarsening(boards))
    cut_by_range(p, &s, &coarse.x, p.x.size // length + 1, longest, borders.rows, borders.count)
    cut_by_range(p, &s, &coarse.y, p.y.size // length + 1, longest, NULL, 0)
    share_out(s, take_half, &halves, 1 + needs_limit, workers_for(
        s.thread, STRIP_STEP * <double>coarse.x.runs * coarse.y.runs
    ))
    limit[0] = lesser(p.limit, with_slack(halves.total))
    return halves.within_limit
