"""Every cell of the table, a strip of rows at a time, in O(m + n) memory."""

from libc.math cimport INFINITY

from rledtw._core.job cimport Job, Span, i64, lesser
from rledtw._core.row cimport Row, narrow, open_row, trim
from rledtw._core.series cimport OVERRUN, expand_part
from rledtw._core.shape cimport window_spans
from rledtw._core.space cimport CHUNK, allocate
from rledtw._core.wave cimport (
    CELLS, DEPTH, EDGE_CELLS, RADII, SKEWS, Strip, column_slot, open_strip, row_slot,
    run_strip, set_row, start_strip, strip_rows,
)


cdef double solve(Job* job) except -1 nogil:
    """The total cost. One over the job's limit may be given as infinity."""
    cdef Strip strip
    cdef Row row
    open_row(job, &row, job.limit)
    prepare(job, &strip)
    return finish(job, &strip, &row, window_spans(job))


cdef double finish(Job* job, Strip* strip, Row* row, const Span* spans) except -1 nogil:
    """Carry the first row to the table's last cell."""
    if not advance(job, strip, row, spans, 0, job.x.runs):
        return INFINITY
    return row.table[job.y.size - job.x.size]


cdef int prepare(Job* job, Strip* strip) except -1 nogil:
    """Write out the samples of y."""
    open_strip(job, strip, job.y.size, job.y.channels)
    cdef int row
    for row in range(strip_rows):
        strip.x[SKEWS + row_slot[row]] = -2 * row
        strip.x[RADII + row] = 0.5 * (job.hi - job.lo)
    # A chunk is expanded, and then dealt out: every DEPTH-th column is one slot back.
    cdef int used = job.space.used
    cdef i64 channel, first, stop, slot, column, n = job.y.size
    cdef double* samples = <double*>allocate(job, min(n, <i64>CHUNK) + OVERRUN, sizeof(double))
    cdef double* plane
    for channel in range(job.y.channels):
        plane = strip.y + channel * DEPTH * strip.pitch
        first = 0
        while first < n:
            stop = min(n, first + CHUNK)
            expand_part(job, &job.y, channel, first, stop, samples, 1)
            for row in range(DEPTH):
                column = row
                slot = column_slot(first + row + 1, strip.pitch)
                while column < stop - first:
                    plane[slot] = samples[column]
                    slot -= 1
                    column += DEPTH
            first = stop
    job.space.used = used
    return 0


cdef int advance(
    Job* job, Strip* strip, Row* row, const Span* spans, i64 first, i64 stop
) except -1 nogil:
    """Carry `row` across runs first .. stop - 1. Give whether any of it is left."""
    cdef i64 start, i = first, done = job.x.ends[first]
    cdef int r
    strip.table = row.table
    while done < job.x.ends[stop]:
        strip.rows = <int>min(<i64>strip_rows, job.x.ends[stop] - done)
        i += done >= job.x.ends[i + 1]
        start = job.y.ends[spans[i].first] + 1
        for r in range(strip.rows):
            i += done + r >= job.x.ends[i + 1]
            set_row(strip, row_slot[r], job.x.values + i * job.x.channels)
        sweep(job, strip, row, done, start, job.y.ends[spans[i].last + 1])
        done += strip.rows
        if not trim(job, row):
            return False
    return True


cdef int sweep(
    Job* job, Strip* strip, Row* row, i64 done, i64 start, i64 end
) except -1 nogil:
    """Compute columns start .. end of the strip that follows `done` rows."""
    cdef i64 below = done + strip.rows
    start = max(start, row.first + done, done + 1 + job.lo)
    end = min(end, below + job.hi)
    if start > end:
        return narrow(job, row, 1, 0)
    strip.above = -done
    strip.below = -below
    strip.middle = done + 1 + 0.5 * (job.lo + job.hi)
    start_strip(strip, CELLS, start)

    # Past the live part of the row above, stop once the wavefront is over the limit.
    cdef i64 step = start, stop = end + strip.rows
    cdef i64 pause = stop
    if row.limit < INFINITY:
        pause = max(start, row.last + done) + strip_rows
    while step < stop:
        pause = min(pause, stop)
        run_steps(job, strip, done, step, pause)
        step = pause
        pause += strip_rows
        if step < stop and exhausted(strip, row.limit):
            break
    job.work += <double>(step - start - strip.rows + 1) * strip.rows
    return narrow(job, row, start - below, step - strip.rows - below)


cdef inline bint exhausted(const Strip* strip, double limit) noexcept nogil:
    cdef int slot
    for slot in range(strip_rows):
        if lesser(strip.latest[slot], strip.earlier[slot]) <= limit:
            return False
    return True


cdef int run_steps(Job* job, Strip* strip, i64 done, i64 step, i64 stop) except -1 nogil:
    """Use the masked loop only for the steps that can leave the window."""
    cdef i64 enter = step, leave = stop
    if strip.rows < strip_rows:
        enter = stop
    elif done + strip_rows + job.lo > 1:
        enter = min(stop, max(step, done + job.lo + 2 * strip_rows - 1))
    if done + 1 + job.hi < job.y.size:
        leave = min(stop, done + job.hi + 2)
    leave = max(enter, leave)
    if step < enter:
        run_strip(job, strip, EDGE_CELLS, step, enter)
    run_strip(job, strip, CELLS, enter, leave)
    if leave < stop:
        run_strip(job, strip, EDGE_CELLS, leave, stop)
    return 0
