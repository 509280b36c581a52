"""The cost-to-go of each block, a band of runs at a time.

The lower bound, run from the table's last corner, says how much is at least left
to pay after each block. The sweep needs those numbers in the opposite order, so
a large table keeps a few checkpoint rows and works each band out again.
"""

from libc.math cimport pow
from libc.string cimport memcpy

from rledtw._bounds.blocks cimport (
    cross_runs, last_entry, open_grid, reset_grid_row, row_over_limit, row_size,
)
from rledtw._core.problem cimport lesser, owed
from rledtw._core.scratch cimport allocate_vectors, next_buffer, reserve, tick
from rledtw._kernels.wavefront cimport row_slot, strip_rows
from rledtw._tuning.engine cimport (
    ALL_KEPT_BYTES, CHECKPOINT_BYTES, PARTS, SMALLEST_FAN, SUFFIX_ROWS,
)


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
    return 2 * band + 8 * runs * (checkpoint_rows(bands, runs, &fan) + SUFFIX_ROWS)


cdef inline double* checkpoint(const BlockTable* blocks, int depth) noexcept nogil:
    return blocks.checkpoints + depth * blocks.row_size + blocks.backward.margin


cdef int cross_bands(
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
            cross_bands(p, s, blocks, blocks.mode, row, bands, columns, NULL)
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
    cdef double* row = reset_grid_row(p, s, &blocks.backward, mode, blocks.checkpoints)
    blocks.depth = 0
    blocks.marks[0] = blocks.bands

    if blocks.all_kept:
        for band in range(blocks.bands - 1, -1, -1):
            kept = blocks.kept + band * blocks.band_size
            cross_bands(p, s, blocks, mode, row, Span(band, band), runs, kept)
            if row_over_limit(p, row):
                return False
    elif descend(p, s, blocks, 0, runs, True):
        row = checkpoint(blocks, blocks.depth)
    else:
        return False
    blocks.lower = last_entry(p, &blocks.backward, mode, row)
    blocks.lower += 0 if p.variant.open_begin else owed(p, 0)
    return blocks.lower <= p.limit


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
    cross_bands(p, s, blocks, blocks.mode, row, Span(band, band), columns, blocks.kept)
    blocks.depth -= 1  # that row is spent, and no later band needs it
    return 0


cdef RowToGo row_to_go(const Problem* p, const BlockTable* blocks, i64 i) noexcept nogil:
    """What is left to pay after the blocks of run i, which is in the current band."""
    cdef i64 r = blocks.stop - 1 - i
    return RowToGo(blocks.costs + (p.y.runs + r) * strip_rows + row_slot[r], -strip_rows, p.limit)
