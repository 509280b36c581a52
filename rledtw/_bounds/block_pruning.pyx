"""The CostToGo that has a bound for each block."""

from libc.math cimport INFINITY
from libc.string cimport memcpy

from rledtw._bounds.block_table cimport (
    BlockTable, cross_bands, find_to_go, load_band, open_block_table, row_to_go,
)
from rledtw._bounds.blocks cimport (
    BlockGrid, enter_band, first_row, open_grid, reset_grid_row, unwarped_total,
)
from rledtw._bounds.cost_to_go cimport BY_BLOCKS
from rledtw._core.edges cimport RowToGo
from rledtw._core.last_row cimport LastRow, corner_value, least_value, live_runs
from rledtw._core.problem cimport Series, i64, is_open, lesser, windowed, with_slack
from rledtw._core.scratch cimport allocate, allocate_vectors, fill
from rledtw._kernels.strip cimport LOWER, PER_RUN, UPPER
from rledtw._kernels.wavefront cimport row_slot, run_strip, strip_rows
from rledtw._tuning.engine cimport BURST, GUESS_MARGIN, LONG_RUN, LOOSE, SUFFIX_ROWS, WORTH_A_GUESS


cdef struct BlockBounds:
    BlockTable blocks
    # NULL, or the suffix upper bounds: on the cost from the start of every `stride`-th band.
    double* suffixes
    i64 stride
    # Lower bounds on the cost before each block of the current band, once `seeds` is not NULL.
    BlockGrid forward
    double* seeds
    double* before


cdef inline bint has_bursts(const Series* series) noexcept nogil:
    return <double>series.longest * series.runs > BURST * series.size


cdef int prune_by_blocks(
    CostToGo* to_go, const Problem* p, Scratch* s, const Span* spans, bint needs_limit,
    bint may_guess, double* limit,
) except -1 nogil:
    """Find the bounds and a limit. Give whether the total can be within the problem's."""
    cdef BlockBounds* bounds = <BlockBounds*>allocate(s, 1, sizeof(BlockBounds))
    cdef BlockTable* blocks = &bounds.blocks
    cdef bint bursts = has_bursts(&p.x) and has_bursts(&p.y)
    cdef bint per_run = bursts and p.x.size + p.y.size > LONG_RUN * (p.x.runs + p.y.runs)
    if p.overrides.schedule:
        per_run = p.overrides.schedule & 2
    to_go.kind, to_go.table, to_go.for_run = BY_BLOCKS, bounds, for_run
    to_go.enter_band, to_go.narrow_band = enter, narrow_band
    bounds.seeds = bounds.suffixes = NULL
    open_block_table(p, s, blocks, spans if windowed(p) else NULL)
    if not find_to_go(p, s[0], blocks, PER_RUN if per_run else LOWER):
        return False
    cdef double guess, upper = p.limit
    if needs_limit:
        upper = unwarped_total(p) if windowed(p) else find_upper(p, s, bounds)
    if windowed(p) and may_guess:
        guess = GUESS_MARGIN * find_upper(p, s, bounds)
        to_go.guessing = WORTH_A_GUESS * guess < lesser(upper, p.limit)
        upper = guess if to_go.guessing else upper
    limit[0] = lesser(p.limit, with_slack(upper))
    if bursts and not (per_run or is_open(p.variant)) and blocks.lower < LOOSE * upper:
        return find_to_go(p, s[0], blocks, PER_RUN)
    return True


cdef double find_upper(const Problem* p, Scratch* s, BlockBounds* bounds) except -1 nogil:
    """The upper bound, some rows of which are saved as the suffix bounds."""
    cdef BlockTable* blocks = &bounds.blocks
    cdef i64 at, size = blocks.backward.plane, parts = blocks.backward.strip.height // strip_rows
    cdef Span bands
    bounds.stride = ((blocks.bands - 1) // (SUFFIX_ROWS * parts) + 1) * parts
    cdef i64 saved = (blocks.bands - 1) // bounds.stride
    bounds.suffixes = <double*>allocate(s, (saved + 1) * size, sizeof(double))
    cdef double* row = reset_grid_row(p, s[0], &blocks.backward, UPPER, bounds.suffixes)
    for at in range(saved, -1, -1):
        bands = Span(at * bounds.stride, (at + 1) * bounds.stride - 1)
        cross_bands(p, s[0], blocks, UPPER, row, bands, p.y.runs, NULL)
        if at:
            memcpy(bounds.suffixes + at * size, bounds.suffixes, size * sizeof(double))
    cdef double upper = row[p.y.runs]
    for at in range(1, p.y.runs if p.variant.open_begin else 1):
        upper = lesser(upper, row[at])
    return upper


cdef int enter(CostToGo* to_go, const Problem* p, Scratch s, LastRow* row, i64 i) except -1 nogil:
    """Load a band. Lower the limit by the paths that are exact so far and greedy from here on."""
    cdef BlockBounds* bounds = <BlockBounds*>to_go.table
    cdef const BlockGrid* grid = &bounds.blocks.backward
    cdef Span live = live_runs(p, row)
    cdef i64 j, band = i // strip_rows
    load_band(p, s, &bounds.blocks, band, live.first)
    if not (band and bounds.suffixes) or band % bounds.stride or windowed(p) and not to_go.guessing:
        return 0
    cdef const double* suffixes = bounds.suffixes + band // bounds.stride * grid.plane + grid.margin
    cdef double best = INFINITY, margin = GUESS_MARGIN if to_go.guessing else 1
    for j in range(live.first, live.last + 1):
        best = lesser(best, corner_value(p, row, j) + margin * suffixes[p.y.runs - j])
    row.cells.limit = lesser(row.cells.limit, with_slack(best))
    return 0


cdef RowToGo for_run(CostToGo* to_go, const Problem* p, LastRow* row, i64 i) noexcept nogil:
    cdef RowToGo ahead = row_to_go(p, &(<BlockBounds*>to_go.table).blocks, i)
    ahead.limit = row.cells.limit
    return ahead


cdef inline bint alive(
    const Problem* p, const BlockBounds* bounds, double limit, i64 i, i64 j
) noexcept nogil:
    cdef i64 r = i - bounds.blocks.first
    cdef RowToGo ahead = row_to_go(p, &bounds.blocks, i)
    return (
        bounds.before[(j + 1 + r) * strip_rows + row_slot[r]] + ahead.costs[j * ahead.stride]
        <= limit
    )


cdef int narrow_band(
    CostToGo* to_go, const Problem* p, Scratch* s, const LastRow* row, Span* spans
) except -1 nogil:
    """Run the lower bound forwards from the exact row, until a whole column is out of reach."""
    cdef BlockBounds* bounds = <BlockBounds*>to_go.table
    cdef Span live = live_runs(p, row)
    cdef double limit = row.cells.limit
    cdef i64 i, j, first = bounds.blocks.first, stop = bounds.blocks.stop, rows = stop - first
    cdef i64 step = live.first + 1, end = live.last, last = spans[stop - 1].last
    if bounds.seeds == NULL:
        open_grid(p, s, &bounds.forward, False, NULL)
        bounds.seeds = first_row(p, s, &bounds.forward, LOWER)
        bounds.forward.strip.kept = bounds.before = allocate_vectors(s, bounds.blocks.band_size)
    bounds.seeds[live.first] = INFINITY
    for j in range(live.first, live.last + 1):
        bounds.seeds[j + 1] = least_value(p, row, j)
    fill(s.thread, bounds.seeds + live.last + 2, p.y.runs + rows - live.last - 1, INFINITY)
    enter_band(p, &bounds.forward, LOWER, bounds.seeds, first, stop, step)
    cdef bint more = True
    while more:
        end = min(end + strip_rows, last)
        run_strip(s[0], &bounds.forward.strip, LOWER, step, end + 1 + rows)
        step = end + 1 + rows
        more = False
        if end < last:
            for i in range(first, stop):
                more |= end < spans[i].first or (
                    end <= spans[i].last and alive(p, bounds, limit, i, end)
                )

    # Paths never turn back, so both ends of the spans only move one way.
    j = live.first
    for i in range(first, stop):
        j, last = max(j, spans[i].first), min(end, spans[i].last)
        while j <= last and not alive(p, bounds, limit, i, j):
            j += 1
        if j > last:
            return False
        spans[i].first = j
    for i in range(stop - 1, first - 1, -1):
        end = min(end, spans[i].last)
        while end > spans[i].first and not alive(p, bounds, limit, i, end):
            end -= 1
        spans[i].last = end
    return True
