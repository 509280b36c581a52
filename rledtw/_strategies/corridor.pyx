"""`full`, with a limit that is found first: for series with hardly any runs.

The two series are aligned at a coarse resolution, and the cells near that path are
computed exactly. This gives the cost of a real path, usually close to the best.
The table is then swept with that cost as its limit, which leaves out every cell
that is dearer, and changes none that the result depends on.
"""

from libc.math cimport INFINITY

cimport rledtw._strategies.full as full
from rledtw._core.bounds cimport unwarped_total
from rledtw._core.cost_model cimport coarse_bits
from rledtw._core.edges cimport Guide
from rledtw._core.job cimport (
    ABSOLUTE, MISMATCH, Job, Series, Span, i64, lesser, local_cost, with_slack,
)
from rledtw._core.pruning cimport Pruner, find_lower, guide, load_band, open_pruner
from rledtw._core.row cimport Row, open_row, reset_row
from rledtw._core.scaling cimport in_range
from rledtw._core.shape cimport common_divisor, shrink_job, window_spans
from rledtw._core.space cimport allocate, fill, tick
from rledtw._core.wave cimport LOWER, Strip, strip_rows


cdef double solve(Job* job) except -1 nogil:
    """The very total that `square` gives, for a job without a window."""
    cdef i64 divisor = common_divisor(job)
    cdef Strip strip
    cdef Row row
    shrink_job(job, divisor)
    open_row(job, &row, job.limit)
    full.prepare(job, &strip)
    cdef Span* spans = <Span*>allocate(job, job.x.runs, sizeof(Span))
    if find_corridor(job, spans):
        row.limit = lesser(job.limit, with_slack(full.finish(job, &strip, &row, spans)))
        reset_row(job, &row)
    if job.costs.penalised:  # which the coarse path knows nothing of
        row.limit = lesser(row.limit, with_slack(unwarped_total(job)))
    return full.finish(job, &strip, &row, window_spans(job)) * divisor


cdef int coarsen(Job* job, Series* series, i64 group) except -1 nogil:
    """Replace a series by the means of its groups of samples."""
    cdef i64 channels = series.channels, count = (series.size - 1) // group + 1
    cdef double* means = <double*>allocate(job, count * channels, sizeof(double))
    cdef i64* ends = <i64*>allocate(job, count + 1, sizeof(i64))
    cdef i64 at, channel, stop, i = 0, done = 0
    cdef double share
    fill(job, means, count * channels, 0)
    ends[0] = 0
    for at in range(count):
        ends[at + 1] = min(done + group, series.size)
        share = 1.0 / (ends[at + 1] - done)
        while done < ends[at + 1]:
            stop = min(series.ends[i + 1], ends[at + 1])
            for channel in range(channels):
                means[at * channels + channel] += (
                    series.values[i * channels + channel] * (share * (stop - done))
                )
            i += stop == series.ends[i + 1]
            done = stop
        tick(job, 2 * group * channels)
    series.values, series.ends, series.runs = means, ends, count
    return 0


cdef inline double onward(const Job* job, Guide ahead, i64 i, i64 j) noexcept nogil:
    """The cost of a coarse block and of the best way on from it."""
    cdef double samples = job.y.ends[j + 1] - job.y.ends[j]
    return local_cost(job, i, j) * samples + ahead.rest[j * ahead.stride]


cdef int find_corridor(Job* job, Span* spans) except -1 nogil:
    """Write the runs near the coarse path. Give False if the job's limit will do."""
    cdef int bits = coarse_bits(job.x.size, job.y.size)
    cdef i64 group = 1 << bits
    cdef int used = job.space.used
    cdef Job coarse = job[0]
    cdef Pruner pruner
    if job.costs.kind == MISMATCH:  # means are hardly ever equal, so measure their gaps
        coarse.costs.kind, coarse.limit = ABSOLUTE, INFINITY
        if not in_range(&job.x, &job.y):  # nothing has been rescaled for this cost
            return False
    coarse.costs.penalty = 0
    coarsen(job, &coarse.x, group)
    coarsen(job, &coarse.y, group)
    open_pruner(&coarse, &pruner, NULL)
    if not find_lower(&coarse, &pruner, LOWER):
        return False

    cdef Span* path = <Span*>allocate(job, coarse.x.runs, sizeof(Span))
    cdef i64 i, j = 0, last = coarse.y.runs - 1
    cdef Guide ahead
    for i in range(coarse.x.runs):
        if i % strip_rows == 0:
            load_band(&coarse, &pruner, i // strip_rows, j)
        ahead = guide(&coarse, &pruner, i)
        if i and j < last:
            j += onward(&coarse, ahead, i, j + 1) <= onward(&coarse, ahead, i, j)
        path[i].first = j
        while j < last and onward(&coarse, ahead, i, j + 1) <= ahead.rest[j * ahead.stride]:
            j += 1
        path[i].last = j
    path[coarse.x.runs - 1].last = last

    # A group to spare on either side.
    cdef Span span = Span(0, 0)
    for i in range(job.x.runs):
        j = (path[job.x.ends[i] >> bits].first - 1) * group
        while job.y.ends[span.first + 1] <= j:
            span.first += 1
        j = min((path[(job.x.ends[i + 1] - 1) >> bits].last + 2) * group, job.y.size)
        while job.y.ends[span.last + 1] < j:
            span.last += 1
        spans[i] = span
    job.space.used = used
    return True
