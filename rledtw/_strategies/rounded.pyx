"""`full` near the best path only, for integer values with a penalty that is no such number.

With the penalty rounded down, integer lanes can sweep the table from its last corner. That
says almost exactly what is left to pay anywhere. The sweep in doubles then needs only the
few cells that come within the rounding of the best.
"""

from libc.math cimport INFINITY

cimport rledtw._strategies.corridor as corridor
cimport rledtw._strategies.full as full
from rledtw._bounds.coarse_table cimport (
    border_spacing, note_lowers, open_coarse_table, rows_to, weigh_table,
)
from rledtw._core.integers cimport fits_integers, round_penalty
from rledtw._core.problem cimport Outline, i64, lesser, outline_of, windowed, with_slack
from rledtw._core.row cimport Row, open_row
from rledtw._core.series cimport mirror_job
from rledtw._kernels.strip cimport Strip
from rledtw._kernels.wavefront cimport strip_rows
from rledtw._model.shape cimport common_divisor, shrink_job, window_spans


cdef double solve(Job* job) except -1 nogil:
    """The very total that `square` gives. One over the job's limit may be infinity."""
    cdef i64 divisor = common_divisor(job)
    cdef CoarseTable table
    cdef Strip strip
    cdef Row row
    shrink_job(job, divisor)
    cdef double limit = look_back(job, &table)
    if limit < 0:
        return INFINITY
    open_row(job, &row, limit)
    full.prepare(job, &strip)
    cdef Outline outline = outline_of(job, window_spans(job))
    if not corridor.advance(job, &strip, &row, &outline, &table, 0, job.x.size):
        return INFINITY
    return row.table[job.y.size - job.x.size] * divisor


cdef double look_back(Job* job, CoarseTable* table) except -2 nogil:
    """Make a coarse table by the rounded sweep. Give a limit, or -1 if the job's cannot be met."""
    open_coarse_table(job, table, (job.x.size - 1) % border_spacing(job) + 1)
    cdef int used = job.space.used
    cdef Job mirror = job[0]
    mirror_job(&mirror)
    cdef Job restated = mirror
    cdef double weight = round_penalty(&restated)
    if not (job.costs.penalised and job.x.size > strip_rows and fits_integers(&restated)):
        table.count = 0
        return job.limit
    cdef double shortfall = job.costs.penalty - restated.costs.penalty / weight
    # The best path costs at most this much more than the best rounded one.
    cdef double spare = shortfall * (job.x.size + job.y.size)
    cdef CoarseTable own
    if not windowed(job):
        mirror.costs.penalty, mirror.costs.fineness = restated.costs.penalty / weight, 0
        restated.limit = corridor.coarse_pass(&mirror, &own, True)
        if restated.limit < 0:
            return -1
        restated.limit = lesser(restated.limit + spare, job.limit) * weight
        weigh_table(&own, weight, spare * weight)
    cdef double lower = sweep_mirror(&restated, NULL if windowed(job) else &own, table, weight)
    job.work = mirror.work + restated.work
    job.space.used = used
    return lesser(with_slack(lower + spare), job.limit) if lower <= job.limit else -1


cdef double sweep_mirror(
    Job* job, CoarseTable* own, CoarseTable* table, double weight
) except -1 nogil:
    """Give `table` its lower bounds, and give that on the whole table."""
    cdef Strip strip
    cdef Row row
    cdef i64 border, stop, done = 0, m = job.x.size
    open_row(job, &row, job.limit)
    full.prepare(job, &strip)
    cdef Outline outline = outline_of(job, window_spans(job))
    for border in range(table.count - 1, -2, -1):
        stop = m - (rows_to(table, border) if border >= 0 else 0)
        if not corridor.advance(job, &strip, &row, &outline, own, done, stop):
            return INFINITY
        if border >= 0:
            note_lowers(job, table, border, &row, weight)
        done = stop
    return row.table[job.y.size - m] / weight
