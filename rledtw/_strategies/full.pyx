"""Every cell of the table, a strip of rows at a time, in O(m + n) memory."""

from libc.math cimport INFINITY

from rledtw._core.integers cimport fits_integers
from rledtw._core.problem cimport outline_of, segment_at
from rledtw._core.row cimport narrow, open_row, to_go_from, trim
from rledtw._core.scratch cimport CHUNK, allocate
from rledtw._core.series cimport OVERRUN, expand_part, run_at
from rledtw._kernels.strip cimport CELLS, DEPTH, EDGE_CELLS, MIDDLES, WIDTHS, column_slot
from rledtw._kernels.wavefront cimport (
    all_over, close_columns, lag_of, open_strip, row_slot, run_strip, set_row, start_strip,
    strip_rows,
)
from rledtw._model.shape cimport window_spans


cdef double solve(Job* job) except -1 nogil:
    """The total cost. One over the job's limit may be given as infinity."""
    cdef Strip strip
    cdef Row row
    open_row(job, &row, job.limit)
    prepare(job, &strip)
    cdef Outline outline = outline_of(job, window_spans(job))
    return finish(job, &strip, &row, &outline)


cdef double finish(Job* job, Strip* strip, Row* row, const Outline* outline) except -1 nogil:
    """Carry the first row to the table's last cell."""
    if not advance(job, strip, row, outline, 0, job.x.size):
        return INFINITY
    return row.table[job.y.size - job.x.size]


cdef int prepare(Job* job, Strip* strip) except -1 nogil:
    """Write out the samples of y."""
    open_strip(job, strip, False, job.x.size > strip_rows and fits_integers(job))
    cdef int row, groups = DEPTH // strip.abreast
    for row in range(strip.height):
        strip.x[MIDDLES + row_slot[row]] = 2 * (row + lag_of(strip, row)) + job.lo + job.hi
        strip.x[WIDTHS + row_slot[row]] = job.hi - job.lo
    # A chunk is expanded, and then dealt out to the groups of rows.
    cdef int used = job.space.used
    cdef i64 channel, first, stop, slot, column, n = job.y.size
    cdef double* samples = <double*>allocate(job, min(n, <i64>CHUNK) + OVERRUN, sizeof(double))
    cdef double* plane
    for channel in range(job.y.channels):
        plane = strip.y + channel * strip.plane
        first = 0
        while first < n:
            stop = min(n, first + CHUNK)
            expand_part(job, &job.y, channel, first, stop, samples, 1)
            for row in range(groups):
                column = row
                slot = column_slot(strip, first + row + 1, strip.abreast)
                while column < stop - first:
                    plane[slot] = samples[column]
                    slot -= 1
                    column += groups
            first = stop
    job.space.used = used
    return close_columns(job, strip)


cdef int advance(
    Job* job, Strip* strip, Row* row, const Outline* outline, i64 done, i64 stop
) except -1 nogil:
    """Carry `row` across samples done .. stop - 1 of x. Give whether any of it is left."""
    cdef i64 start, end, i = run_at(&job.x, done)
    cdef i64 segment = segment_at(outline.x_ends, outline.count, done)
    cdef int r
    strip.table = row.table
    while done < stop:
        strip.rows = <int>min(<i64>strip.height, stop - done)
        for r in range(strip.rows):
            i += done + r >= job.x.ends[i + 1]
            set_row(strip, row_slot[r], job.x.values + i * job.x.channels)
        segment += done >= outline.x_ends[segment + 1]
        start = outline.y_ends[outline.spans[segment].first] - outline.margin
        while outline.x_ends[segment + 1] < done + strip.rows:
            segment += 1
        end = outline.y_ends[outline.spans[segment].last + 1] + outline.margin
        sweep(job, strip, row, done, max(start, 0) + 1, min(end, job.y.size))
        done += strip.rows
        if not trim(job, row, done):
            return False
    return True


cdef int sweep(Job* job, Strip* strip, Row* row, i64 done, i64 start, i64 end) except -1 nogil:
    """Compute columns start .. end of the strip that follows `done` rows."""
    cdef i64 below = done + strip.rows
    start = max(start, row.first + done, done + 1 + job.lo)
    end = min(end, below + job.hi)
    if start > end:
        return narrow(job, row, 1, 0)
    strip.above = -done
    strip.below = -below
    strip.shift = done + 1
    start_strip(strip, CELLS, start)

    # Past the live part of the row above, stop once the wavefront is over the limit.
    cdef i64 lag = lag_of(strip, strip.rows - 1), step = start, stop = end + lag + 1
    cdef i64 pause = stop
    if row.limit < INFINITY:
        pause = max(start, row.last + done) + strip.height
    while step < stop:
        pause = min(pause, stop)
        run_steps(job, strip, done, step, pause)
        step = pause
        pause += strip.height
        if step < stop and all_over(strip, row.limit - to_go_from(row, step - lag - 2)):
            break
    job.work += <double>(step - start - lag) * strip.rows
    return narrow(job, row, start - below, step - lag - 1 - below)


cdef int run_steps(Job* job, Strip* strip, i64 done, i64 step, i64 stop) except -1 nogil:
    """Use the masked loop only for the steps that can leave the window."""
    cdef i64 enter = step, leave = stop
    if strip.rows < strip.height:
        enter = stop
    elif done + strip.rows + job.lo > 1:
        enter = min(stop, max(step, done + job.lo + strip.rows + lag_of(strip, strip.rows - 1)))
    if done + 1 + job.hi < job.y.size:
        leave = min(stop, done + job.hi + 2)
    leave = max(enter, leave)
    run_strip(job, strip, EDGE_CELLS, step, enter)
    run_strip(job, strip, CELLS, enter, leave)
    return run_strip(job, strip, EDGE_CELLS, leave, stop)
