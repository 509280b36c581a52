"""The paper's baselines, as the library's own sweeps over differently cut series."""

from libc.math cimport INFINITY

cimport rledtw._strategies.boundary as boundary
from rledtw._bounds.blocks cimport BlockGrid, bound, open_grid
from rledtw._core.encoded cimport Encoded
from rledtw._core.problem cimport Problem, Series, i64, lesser, local_cost, run_length
from rledtw._core.scaling cimport rescale
from rledtw._core.scratch cimport Scratch, Workspace, allocate, fill, tick, watch
from rledtw._core.series cimport describe
from rledtw._engine.dispatch cimport checked_distance, open_problem
from rledtw._engine.options cimport Options
from rledtw._kernels.strip cimport LOWER, UPPER
from rledtw._model.cost_model cimport Estimate, estimate_bound, total_time
from rledtw._model.shape cimport Shape
from rledtw._tuning.engine cimport CHUNK, SCALAR_CELL

cdef enum Merged:
    ALL_RUNS
    ZEROS
    NOTHING

cdef enum Kernel:
    BLOCKS_UPPER
    BLOCKS_LOWER
    BOUNDARIES
    SCALAR

# What each baseline merges into runs, and how it sweeps the blocks that this gives.
BASELINES = {
    "bdtw upper": (ALL_RUNS, BLOCKS_UPPER),
    "bdtw lower": (ALL_RUNS, BLOCKS_LOWER),
    "awarp upper": (ZEROS, BLOCKS_UPPER),
    "awarp lower": (ZEROS, BLOCKS_LOWER),
    "sdtw": (ZEROS, BOUNDARIES),
    "bsdtw": (ZEROS, BLOCKS_UPPER),
    "plain": (NOTHING, SCALAR),
}


cdef inline bint is_merged(const Series* series, i64 i, Merged merged) noexcept nogil:
    cdef i64 channel
    if merged == ZEROS:
        for channel in range(series.channels):
            if series.values[i * series.channels + channel]:
                return False
    return merged != NOTHING


cdef i64 most_runs(const Series* series, Merged merged) noexcept nogil:
    cdef i64 i, count = 2
    for i in range(series.runs):
        count += 1 if is_merged(series, i, merged) else run_length(series, i)
    return min(count, series.size)


cdef int recut(Scratch* s, Series* series, Merged merged, bint lone_ends) except -1 nogil:
    """Break the other runs into samples, and perhaps the first and last sample off."""
    cdef i64 i, channel, end, runs = 0, channels = series.channels
    cdef i64 most = most_runs(series, merged)
    cdef double* values = <double*>allocate(s, most, channels * sizeof(double))
    cdef i64* ends = <i64*>allocate(s, most + 1, sizeof(i64))
    ends[0] = 0
    for i in range(series.runs):
        while ends[runs] < series.ends[i + 1]:
            end = series.ends[i + 1]
            if not is_merged(series, i, merged) or lone_ends and runs == 0:
                end = ends[runs] + 1
            elif lone_ends and end == series.size and ends[runs] < end - 1:
                end -= 1
            for channel in range(channels):
                values[runs * channels + channel] = series.values[i * channels + channel]
            runs += 1
            ends[runs] = end
            tick(s.thread, 5 * channels)
    series.values, series.ends, series.runs = values, ends, runs
    describe(series)
    return 0


cdef double scalar_table(const Problem* p, Scratch s) except -1 nogil:
    """The textbook DP, a cell at a time, on series of single samples."""
    cdef double* row = <double*>allocate(&s, p.y.runs, sizeof(double))
    cdef double left, diagonal, up
    cdef i64 i, j, first, stop
    fill(s.thread, row, p.y.runs, INFINITY)
    for i in range(p.x.runs):
        left, diagonal = INFINITY, INFINITY if i else 0
        first = 0
        while first < p.y.runs:
            stop = min(p.y.runs, first + CHUNK)
            for j in range(first, stop):
                up = row[j]
                left = lesser(lesser(up, diagonal), left) + local_cost(p, i, j)
                row[j], diagonal = left, up
            tick(s.thread, 2 * p.x.channels * (stop - first))
            first = stop
    return row[p.y.runs - 1]


def distance(Encoded x, Encoded y, str name, Options options, stop=None):
    """A baseline's value, and the blocks, entries or cells that it took."""
    cdef Problem p
    cdef BlockGrid grid
    cdef Workspace workspace = open_problem(&p, x, y, options)
    cdef Scratch s = workspace.scratch
    cdef Problem unscaled = p
    cdef Merged merged = BASELINES[name][0]
    cdef Kernel kernel = BASELINES[name][1]
    cdef double value, work
    watch(workspace, stop)
    # Two constants share no free cell, so single samples against a merged run would
    # each be charged on top of it. As one block they are exact.
    if kernel == BLOCKS_UPPER and p.x.runs == p.y.runs == 1:
        merged = ALL_RUNS
    with nogil:
        recut(&s, &p.x, merged, kernel != BOUNDARIES)
        recut(&s, &p.y, merged, kernel != BOUNDARIES)
        rescale(&p, &s)
        work = <double>p.x.runs * p.y.runs
        if kernel == SCALAR:
            value = scalar_table(&p, s)
        elif kernel == BOUNDARIES:
            value = boundary.solve(&p, s)
            work = s.thread.work
        else:
            open_grid(&p, &s, &grid, False, NULL)
            value = bound(&p, s, &grid, UPPER if kernel == BLOCKS_UPPER else LOWER)
        value = checked_distance(&unscaled, s, &p, value)
    return value, work


def forecast(Encoded x, Encoded y, str name):
    """A baseline's predicted nanoseconds."""
    cdef Shape shape
    cdef Estimate estimate
    shape.k = most_runs(&x.series, BASELINES[name][0])
    shape.ell = most_runs(&y.series, BASELINES[name][0])
    cdef Options options = Options()
    shape.costs = &options.settings.costs
    shape.windowed = False
    shape.channels = x.series.channels
    if BASELINES[name][1] == SCALAR:
        return SCALAR_CELL * shape.k * shape.ell * shape.channels
    if BASELINES[name][1] == BOUNDARIES:
        shape.blocks = shape.k * shape.ell
        shape.entries = shape.k * y.series.size + shape.ell * x.series.size - shape.blocks
        shape.diagonals = x.series.size + y.series.size
        boundary.estimate(&shape, &estimate)
    else:
        estimate_bound(&shape, &estimate)
    return total_time(&estimate)
