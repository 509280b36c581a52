"""Which blocks an optimal path can cross.

The lower bound, run from the table's last corner, says how much is at least left
to pay after each block. The sweep needs those numbers in the opposite order, so
a large table keeps a few checkpoint rows and works each band out again.
"""

from libc.math cimport INFINITY, pow
from libc.string cimport memcpy

from rledtw._bounds.blocks cimport (
    cross_runs, enter_band, first_row, last_entry, open_grid, row_over_limit, row_size,
)
from rledtw._core.problem cimport lesser, owed
from rledtw._core.scratch cimport allocate, allocate_vectors, fill, next_buffer, reserve, tick
from rledtw._kernels.strip cimport LOWER, PARTS, UPPER
from rledtw._kernels.wavefront cimport row_slot, run_strip, strip_rows

cdef double ALL_KEPT_BYTES = 1 << 21
cdef double CHECKPOINT_BYTES = 1 << 24
cdef i64 SMALLEST_FAN = 16
cdef i64 UPPER_ROWS = 24


cdef i64 checkpoint_rows(i64 bands, double runs, i64* fan) noexcept nogil:
    """Use as few levels of checkpoints as memory allows; each costs one more pass."""
    cdef i64 levels = 0
    while True:
        levels += 1
        fan[0] = <i64>pow(bands, 1.0 / levels) + 1
        if fan[0] <= SMALLEST_FAN or levels * fan[0] < lesser(
            CHECKPOINT_BYTES / (8 * runs), MAX_CHECKPOINTS - 2
        ):
            return levels * fan[0] + 2


cdef double block_table_memory(double k, double runs) noexcept nogil:
    """About the bytes that a BlockTable takes for k runs of x and `runs` of y."""
    cdef i64 fan, bands = <i64>(k / strip_rows) + 1
    cdef double band = 8 * (runs + strip_rows) * strip_rows
    if bands * band <= ALL_KEPT_BYTES:
        return (bands + 1) * band
    return 2 * band + 8 * runs * (checkpoint_rows(bands, runs, &fan) + UPPER_ROWS)


cdef inline double* checkpoint(const BlockTable* blocks, int depth) noexcept nogil:
    return blocks.checkpoints + depth * blocks.row_size + blocks.backward.margin


cdef inline int cross(
    const Problem* p, Scratch s, BlockTable* blocks, int mode, double* row, Span bands,
    i64 columns, double* kept,
) except -1 nogil:
    """Carry a row across some bands, or across one if its bounds are to be kept."""
    blocks.backward.strip.kept = kept
    return cross_runs(
        p, s, &blocks.backward, mode, row, bands.first * strip_rows,
        min(p.x.runs, (bands.last + 1) * strip_rows), columns,
    )


cdef double* push(BlockTable* blocks) noexcept nogil:
    blocks.depth += 1
    memcpy(
        blocks.checkpoints + blocks.depth * blocks.row_size,
        blocks.checkpoints + (blocks.depth - 1) * blocks.row_size,
        blocks.row_size * sizeof(double),
    )
    return checkpoint(blocks, blocks.depth)


cdef int descend(
    const Problem* p, Scratch s, BlockTable* blocks, i64 target, i64 columns, bint may_give_up
) except -1 nogil:
    """Bring the row that has crossed bands `target` and later to the stack's top."""
    cdef i64 mark, stop, stride = 1
    cdef Span bands
    cdef double* row
    while blocks.marks[blocks.depth] < target:
        blocks.depth -= 1
    mark = blocks.marks[blocks.depth]
    while mark - target > stride * blocks.fan:
        stride *= blocks.fan
    while mark > target:
        row = push(blocks)
        tick(s.thread, 5 * p.y.runs)
        stop = mark - 1 - (mark - 1 - target) % stride
        while mark > stop:
            bands = Span(max(stop, mark - PARTS), mark - 1)
            cross(p, s, blocks, blocks.mode, row, bands, columns, NULL)
            if may_give_up and row_over_limit(p, row):
                return False
            mark = bands.first
        blocks.marks[blocks.depth] = mark
    return True


cdef int open_block_table(
    const Problem* p, Scratch* s, BlockTable* blocks, const Span* spans
) except -1 nogil:
    """Make room for the bounds. `spans` are the window's, or NULL if there is none."""
    open_grid(p, s, &blocks.backward, True, spans)
    blocks.bands = (p.x.runs - 1) // strip_rows + 1
    blocks.band_size = (p.y.runs + strip_rows) * strip_rows
    blocks.all_kept = 8.0 * blocks.bands * blocks.band_size <= ALL_KEPT_BYTES
    blocks.seeds = blocks.uppers = NULL
    blocks.limit = p.limit
    blocks.kept = allocate_vectors(s, blocks.band_size * (blocks.bands if blocks.all_kept else 1))
    blocks.checkpoint_buffer = next_buffer(s)
    return 0


cdef int find_to_go(const Problem* p, Scratch s, BlockTable* blocks, int mode) except -1 nogil:
    """Run a bound from the last corner. Give whether it is within the limit."""
    cdef i64 band, rows = 1, runs = p.y.runs
    cdef double* kept
    blocks.mode = mode
    blocks.row_size = row_size(&blocks.backward, mode)
    if not blocks.all_kept:
        rows = checkpoint_rows(blocks.bands, blocks.row_size, &blocks.fan)
    blocks.checkpoints = <double*>reserve(
        blocks.checkpoint_buffer, rows * blocks.row_size, sizeof(double)
    )
    cdef double* row = first_row(p, s, &blocks.backward, mode, blocks.checkpoints)
    blocks.depth = 0
    blocks.marks[0] = blocks.bands

    if blocks.all_kept:
        for band in range(blocks.bands - 1, -1, -1):
            kept = blocks.kept + band * blocks.band_size
            cross(p, s, blocks, mode, row, Span(band, band), runs, kept)
            if row_over_limit(p, row):
                return False
    elif descend(p, s, blocks, 0, runs, True):
        row = checkpoint(blocks, blocks.depth)
    else:
        return False
    blocks.lower = last_entry(p, &blocks.backward, mode, row) + owed(p, 0)
    return blocks.lower <= p.limit


cdef double find_upper(const Problem* p, Scratch* s, BlockTable* blocks) except -1 nogil:
    """The upper bound, some rows of which are saved for `suffix_bounds`."""
    cdef i64 at, size = blocks.backward.plane, parts = blocks.backward.strip.height // strip_rows
    cdef Span bands
    blocks.upper_stride = ((blocks.bands - 1) // (UPPER_ROWS * parts) + 1) * parts
    cdef i64 saved = (blocks.bands - 1) // blocks.upper_stride
    blocks.uppers = <double*>allocate(s, (saved + 1) * size, sizeof(double))
    cdef double* row = first_row(p, s[0], &blocks.backward, UPPER, blocks.uppers)
    for at in range(saved, -1, -1):
        bands = Span(at * blocks.upper_stride, (at + 1) * blocks.upper_stride - 1)
        cross(p, s[0], blocks, UPPER, row, bands, p.y.runs, NULL)
        if at:
            memcpy(blocks.uppers + at * size, blocks.uppers, size * sizeof(double))
    return row[p.y.runs]


cdef const double* suffix_bounds(const Problem* p, const BlockTable* blocks) noexcept nogil:
    """Entry -j is the cost of a real path on from the current band's block j.

    NULL if that row was not saved.
    """
    cdef i64 band = blocks.first // strip_rows
    if band == 0 or blocks.uppers == NULL or band % blocks.upper_stride:
        return NULL
    return (
        blocks.uppers + band // blocks.upper_stride * blocks.backward.plane
        + blocks.backward.margin + p.y.runs
    )


cdef int load_band(
    const Problem* p, Scratch s, BlockTable* blocks, i64 band, i64 first_live
) except -1 nogil:
    """Make `band` current, for runs of y from `first_live` on. Bands come in order."""
    cdef i64 columns = p.y.runs - first_live
    blocks.first = band * strip_rows
    blocks.stop = min(p.x.runs, blocks.first + strip_rows)
    if blocks.all_kept:
        blocks.costs = blocks.kept + band * blocks.band_size
        return 0
    descend(p, s, blocks, band + 1, columns, False)
    blocks.costs = blocks.kept
    cdef double* row = checkpoint(blocks, blocks.depth)
    cross(p, s, blocks, blocks.mode, row, Span(band, band), columns, blocks.kept)
    blocks.depth -= 1  # that row is spent, and no later band needs it
    return 0


cdef RowToGo row_to_go(const Problem* p, const BlockTable* blocks, i64 i) noexcept nogil:
    """What is left to pay after the blocks of run i, which is in the current band."""
    cdef i64 r = blocks.stop - 1 - i
    return RowToGo(
        blocks.costs + (p.y.runs + r) * strip_rows + row_slot[r], -strip_rows,
        blocks.limit,
    )


cdef double* open_seeds(const Problem* p, Scratch* s, BlockTable* blocks) except NULL nogil:
    """Where the caller writes the least value of each live run, before `prune_ahead`."""
    if blocks.seeds == NULL:
        open_grid(p, s, &blocks.forward, False, NULL)
        blocks.seeds = first_row(
            p, s[0], &blocks.forward, LOWER,
            <double*>allocate(s, blocks.forward.plane, sizeof(double)),
        )
        blocks.before = allocate_vectors(s, blocks.band_size)
        blocks.forward.strip.kept = blocks.before
    return blocks.seeds + 1


cdef inline bint alive(const Problem* p, const BlockTable* blocks, i64 i, i64 j) noexcept nogil:
    cdef i64 r = i - blocks.first
    cdef RowToGo ahead = row_to_go(p, blocks, i)
    return (
        blocks.before[(j + 1 + r) * strip_rows + row_slot[r]]
        + ahead.costs[j * ahead.stride] <= blocks.limit
    )


cdef int prune_ahead(
    const Problem* p, Scratch s, BlockTable* blocks, Span live, Span* spans
) except -1 nogil:
    """Narrow the current band's spans. Give whether any block is left.

    The lower bound runs forwards from the exact row above the band, which is
    finite on the runs in `live`, until a whole column of blocks is out of reach.
    """
    cdef i64 i, j, runs = p.y.runs, rows = blocks.stop - blocks.first
    cdef i64 step = live.first + 1, end = live.last, last = spans[blocks.stop - 1].last
    blocks.seeds[live.first] = INFINITY
    fill(s.thread, blocks.seeds + live.last + 2, runs + rows - live.last - 1, INFINITY)
    enter_band(p, &blocks.forward, LOWER, blocks.seeds, blocks.first, blocks.stop, step)
    cdef bint more = True
    while more:
        end = min(end + strip_rows, last)
        run_strip(s, &blocks.forward.strip, LOWER, step, end + 1 + rows)
        step = end + 1 + rows
        more = False
        if end < last:
            for i in range(blocks.first, blocks.stop):
                more |= end < spans[i].first or end <= spans[i].last and alive(p, blocks, i, end)

    # Paths never turn back, so both ends of the spans only move one way.
    j = live.first
    for i in range(blocks.first, blocks.stop):
        j, last = max(j, spans[i].first), min(end, spans[i].last)
        while j <= last and not alive(p, blocks, i, j):
            j += 1
        if j > last:
            return False
        spans[i].first = j
    for i in range(blocks.stop - 1, blocks.first - 1, -1):
        end = min(end, spans[i].last)
        while end > spans[i].first and not alive(p, blocks, i, end):
            end -= 1
        spans[i].last = end
    return True
