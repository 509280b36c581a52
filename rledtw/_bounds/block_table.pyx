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
from rledtw._core.edges cimport Guide
from rledtw._core.problem cimport Job, Span, i64, lesser, owed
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


cdef double pruning_memory(double k, double runs) noexcept nogil:
    """About the bytes that a Pruner takes for k runs of x and `runs` of y."""
    cdef i64 fan, bands = <i64>(k / strip_rows) + 1
    cdef double band = 8 * (runs + strip_rows) * strip_rows
    if bands * band <= ALL_KEPT_BYTES:
        return (bands + 1) * band
    return 2 * band + 8 * runs * (checkpoint_rows(bands, runs, &fan) + UPPER_ROWS)


cdef inline double* checkpoint(const Pruner* pruner, int depth) noexcept nogil:
    return pruner.checkpoints + depth * pruner.row_size + pruner.backward.margin


cdef inline int cross(
    Job* job, Pruner* pruner, int mode, double* row, Span bands, i64 columns, double* kept
) except -1 nogil:
    """Carry a row across some bands, or across one if its bounds are to be kept."""
    pruner.backward.strip.kept = kept
    return cross_runs(
        job, &pruner.backward, mode, row, bands.first * strip_rows,
        min(job.x.runs, (bands.last + 1) * strip_rows), columns,
    )


cdef double* push(Pruner* pruner) noexcept nogil:
    pruner.depth += 1
    memcpy(
        pruner.checkpoints + pruner.depth * pruner.row_size,
        pruner.checkpoints + (pruner.depth - 1) * pruner.row_size,
        pruner.row_size * sizeof(double),
    )
    return checkpoint(pruner, pruner.depth)


cdef int descend(
    Job* job, Pruner* pruner, i64 target, i64 columns, bint may_give_up
) except -1 nogil:
    """Bring the row that has crossed bands `target` and later to the stack's top."""
    cdef i64 mark, stop, stride = 1
    cdef Span bands
    cdef double* row
    while pruner.marks[pruner.depth] < target:
        pruner.depth -= 1
    mark = pruner.marks[pruner.depth]
    while mark - target > stride * pruner.fan:
        stride *= pruner.fan
    while mark > target:
        row = push(pruner)
        tick(job, 5 * job.y.runs)
        stop = mark - 1 - (mark - 1 - target) % stride
        while mark > stop:
            bands = Span(max(stop, mark - PARTS), mark - 1)
            cross(job, pruner, pruner.mode, row, bands, columns, NULL)
            if may_give_up and row_over_limit(job, row):
                return False
            mark = bands.first
        pruner.marks[pruner.depth] = mark
    return True


cdef int open_pruner(Job* job, Pruner* pruner, const Span* spans) except -1 nogil:
    """Make room for the bounds. `spans` are the window's, or NULL if there is none."""
    open_grid(job, &pruner.backward, True, spans)
    pruner.bands = (job.x.runs - 1) // strip_rows + 1
    pruner.band_size = (job.y.runs + strip_rows) * strip_rows
    pruner.all_kept = 8.0 * pruner.bands * pruner.band_size <= ALL_KEPT_BYTES
    pruner.seeds = pruner.uppers = NULL
    pruner.limit = job.limit
    pruner.kept = allocate_vectors(
        job, pruner.band_size * (pruner.bands if pruner.all_kept else 1)
    )
    pruner.checkpoint_buffer = next_buffer(job)
    return 0


cdef int find_rests(Job* job, Pruner* pruner, int mode) except -1 nogil:
    """Run a bound from the last corner, for `guide`. Give whether it is within the job's limit."""
    cdef i64 band, rows = 1, runs = job.y.runs
    cdef double* kept
    pruner.mode = mode
    pruner.row_size = row_size(&pruner.backward, mode)
    if not pruner.all_kept:
        rows = checkpoint_rows(pruner.bands, pruner.row_size, &pruner.fan)
    pruner.checkpoints = <double*>reserve(
        pruner.checkpoint_buffer, rows * pruner.row_size, sizeof(double)
    )
    cdef double* row = first_row(job, &pruner.backward, mode, pruner.checkpoints)
    pruner.depth = 0
    pruner.marks[0] = pruner.bands

    if pruner.all_kept:
        for band in range(pruner.bands - 1, -1, -1):
            kept = pruner.kept + band * pruner.band_size
            cross(job, pruner, mode, row, Span(band, band), runs, kept)
            if row_over_limit(job, row):
                return False
    elif descend(job, pruner, 0, runs, True):
        row = checkpoint(pruner, pruner.depth)
    else:
        return False
    pruner.lower = last_entry(job, &pruner.backward, mode, row) + owed(job, 0)
    return pruner.lower <= job.limit


cdef double find_upper(Job* job, Pruner* pruner) except -1 nogil:
    """The upper bound, some rows of which are saved for `upper_rest`."""
    cdef i64 at, size = pruner.backward.plane, parts = pruner.backward.strip.height // strip_rows
    cdef Span bands
    pruner.upper_stride = ((pruner.bands - 1) // (UPPER_ROWS * parts) + 1) * parts
    cdef i64 saved = (pruner.bands - 1) // pruner.upper_stride
    pruner.uppers = <double*>allocate(job, (saved + 1) * size, sizeof(double))
    cdef double* row = first_row(job, &pruner.backward, UPPER, pruner.uppers)
    for at in range(saved, -1, -1):
        bands = Span(at * pruner.upper_stride, (at + 1) * pruner.upper_stride - 1)
        cross(job, pruner, UPPER, row, bands, job.y.runs, NULL)
        if at:
            memcpy(pruner.uppers + at * size, pruner.uppers, size * sizeof(double))
    return row[job.y.runs]


cdef const double* upper_rest(const Job* job, const Pruner* pruner) noexcept nogil:
    """Entry -j is the cost of a real path on from the current band's block j.

    NULL if that row was not saved.
    """
    cdef i64 band = pruner.first // strip_rows
    if band == 0 or pruner.uppers == NULL or band % pruner.upper_stride:
        return NULL
    return (
        pruner.uppers + band // pruner.upper_stride * pruner.backward.plane
        + pruner.backward.margin + job.y.runs
    )


cdef int load_band(Job* job, Pruner* pruner, i64 band, i64 first_live) except -1 nogil:
    """Make `band` current, for runs of y from `first_live` on. Bands come in order."""
    cdef i64 columns = job.y.runs - first_live
    pruner.first = band * strip_rows
    pruner.stop = min(job.x.runs, pruner.first + strip_rows)
    if pruner.all_kept:
        pruner.rest = pruner.kept + band * pruner.band_size
        return 0
    descend(job, pruner, band + 1, columns, False)
    pruner.rest = pruner.kept
    cdef double* row = checkpoint(pruner, pruner.depth)
    cross(job, pruner, pruner.mode, row, Span(band, band), columns, pruner.kept)
    pruner.depth -= 1  # that row is spent, and no later band needs it
    return 0


cdef Guide guide(const Job* job, const Pruner* pruner, i64 i) noexcept nogil:
    """What is left to pay after the blocks of run i, which is in the current band."""
    cdef i64 r = pruner.stop - 1 - i
    return Guide(
        pruner.rest + (job.y.runs + r) * strip_rows + row_slot[r], -strip_rows,
        pruner.limit,
    )


cdef double* open_seeds(Job* job, Pruner* pruner) except NULL nogil:
    """Where the caller writes the least value of each live run, before `prune_ahead`."""
    if pruner.seeds == NULL:
        open_grid(job, &pruner.forward, False, NULL)
        pruner.seeds = first_row(
            job, &pruner.forward, LOWER,
            <double*>allocate(job, pruner.forward.plane, sizeof(double)),
        )
        pruner.before = allocate_vectors(job, pruner.band_size)
        pruner.forward.strip.kept = pruner.before
    return pruner.seeds + 1


cdef inline bint alive(const Job* job, const Pruner* pruner, i64 i, i64 j) noexcept nogil:
    cdef i64 r = i - pruner.first
    cdef Guide ahead = guide(job, pruner, i)
    return (
        pruner.before[(j + 1 + r) * strip_rows + row_slot[r]]
        + ahead.rest[j * ahead.stride] <= pruner.limit
    )


cdef int prune_ahead(Job* job, Pruner* pruner, Span live, Span* spans) except -1 nogil:
    """Narrow the current band's spans. Give whether any block is left.

    The lower bound runs forwards from the exact row above the band, which is
    finite on the runs in `live`, until a whole column of blocks is out of reach.
    """
    cdef i64 i, j, runs = job.y.runs, rows = pruner.stop - pruner.first
    cdef i64 step = live.first + 1, end = live.last, last = spans[pruner.stop - 1].last
    pruner.seeds[live.first] = INFINITY
    fill(job, pruner.seeds + live.last + 2, runs + rows - live.last - 1, INFINITY)
    enter_band(job, &pruner.forward, LOWER, pruner.seeds, pruner.first, pruner.stop, step)
    cdef bint more = True
    while more:
        end = min(end + strip_rows, last)
        run_strip(job, &pruner.forward.strip, LOWER, step, end + 1 + rows)
        step = end + 1 + rows
        more = False
        if end < last:
            for i in range(pruner.first, pruner.stop):
                more |= end < spans[i].first or end <= spans[i].last and alive(job, pruner, i, end)

    # Paths never turn back, so both ends of the spans only move one way.
    j = live.first
    for i in range(pruner.first, pruner.stop):
        j, last = max(j, spans[i].first), min(end, spans[i].last)
        while j <= last and not alive(job, pruner, i, j):
            j += 1
        if j > last:
            return False
        spans[i].first = j
    for i in range(pruner.stop - 1, pruner.first - 1, -1):
        end = min(end, spans[i].last)
        while end > spans[i].first and not alive(job, pruner, i, end):
            end -= 1
        spans[i].last = end
    return True
