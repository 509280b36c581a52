"""The paper's baselines, as the library's own sweeps over differently cut series."""

from libc.math cimport INFINITY

cimport rledtw._bounds.blocks as bounds
cimport rledtw._core.scaling as scaling
cimport rledtw._strategies.boundary as boundary
from rledtw._core.problem cimport Job, Series, i64, lesser, local_cost, run_length
from rledtw._core.scratch cimport CHUNK, Workspace, allocate, fill, return_workspace, tick
from rledtw._core.series cimport Encoded, describe
from rledtw._engine.choice cimport fitted_rates
from rledtw._engine.dispatch cimport checked_distance, open_job
from rledtw._engine.options cimport Options
from rledtw._kernels.strip cimport LOWER, UPPER
from rledtw._model.cost_model cimport Estimate, estimate_bound, estimate_boundary, total_time
from rledtw._model.shape cimport Shape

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


cdef int recut(Job* job, Series* series, Merged merged, bint lone_ends) except -1 nogil:
    """Break the other runs into samples, and perhaps the first and last sample off."""
    cdef i64 i, channel, end, runs = 0, channels = series.channels
    cdef i64 most = most_runs(series, merged)
    cdef double* values = <double*>allocate(job, most, channels * sizeof(double))
    cdef i64* ends = <i64*>allocate(job, most + 1, sizeof(i64))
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
            tick(job, 5 * channels)
    series.values, series.ends, series.runs = values, ends, runs
    describe(series)
    return 0


cdef double scalar_table(Job* job) except -1 nogil:
    """The textbook DP, a cell at a time, on series of single samples."""
    cdef double* row = <double*>allocate(job, job.y.runs, sizeof(double))
    cdef double left, diagonal, up
    cdef i64 i, j, first, stop
    fill(job, row, job.y.runs, INFINITY)
    for i in range(job.x.runs):
        left, diagonal = INFINITY, INFINITY if i else 0
        first = 0
        while first < job.y.runs:
            stop = min(job.y.runs, first + CHUNK)
            for j in range(first, stop):
                up = row[j]
                left = lesser(lesser(up, diagonal), left) + local_cost(job, i, j)
                row[j], diagonal = left, up
            tick(job, 2 * job.x.channels * (stop - first))
            first = stop
    return row[job.y.runs - 1]


def distance(Encoded x, Encoded y, str name, Options options):
    """A baseline's value, and the blocks, entries or cells that it took."""
    cdef Job job
    cdef bounds.BlockGrid grid
    cdef Workspace workspace = open_job(&job, x, y, options)
    cdef Job unscaled = job
    cdef Merged merged = BASELINES[name][0]
    cdef Kernel kernel = BASELINES[name][1]
    cdef double value, work
    cdef int shift
    # Two constants share no free cell, so single samples against a merged run would
    # each be charged on top of it. As one block they are exact.
    if kernel == BLOCKS_UPPER and job.x.runs == job.y.runs == 1:
        merged = ALL_RUNS
    with nogil:
        recut(&job, &job.x, merged, kernel != BOUNDARIES)
        recut(&job, &job.y, merged, kernel != BOUNDARIES)
        shift = scaling.rescale(&job)
        work = <double>job.x.runs * job.y.runs
        if kernel == SCALAR:
            value = scalar_table(&job)
        elif kernel == BOUNDARIES:
            value = boundary.solve(&job)
            work = job.work
        else:
            bounds.open_grid(&job, &grid, False, NULL)
            value = bounds.bound(&job, &grid, UPPER if kernel == BLOCKS_UPPER else LOWER)
        value = checked_distance(&job, &unscaled, value, shift)
    return_workspace(workspace)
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
    shape.rates = &fitted_rates
    shape.channels = x.series.channels
    if BASELINES[name][1] == BOUNDARIES:
        shape.blocks = shape.k * shape.ell
        shape.entries = shape.k * y.series.size + shape.ell * x.series.size - shape.blocks
        shape.diagonals = x.series.size + y.series.size
        estimate_boundary(&shape, &estimate)
    else:
        estimate_bound(&shape, &estimate)
    return total_time(&estimate)
