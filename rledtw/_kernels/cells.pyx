"""A sweep of cells, a strip of rows at a time, in O(m + n) memory."""

from libc.math cimport INFINITY

from rledtw._core.integers cimport gains_by_tiles
from rledtw._core.problem cimport segment_at
from rledtw._core.row cimport last_cell, narrow, open_row, to_go_from, trim
from rledtw._core.scratch cimport allocate
from rledtw._core.series cimport OVERRUN, expand_part, run_at
from rledtw._kernels.strip cimport CELLS, EDGE_CELLS, MIDDLES, WIDTHS, column_slot
from rledtw._kernels.wavefront cimport (
    all_over, close_columns, lag_of, open_strip, row_slot, run_strip, set_row, start_strip,
    strip_rows,
)
from rledtw._tuning.engine cimport CHUNK, DEPTH


cdef double sweep_cells(const Problem* p, Scratch s) except -1 nogil:
    """The total cost, with the additions of the plain DP."""
    cdef Strip strip
    cdef Row row
    open_row(p, &s, &row, p.limit)
    open_cells(p, &s, &strip)
    advance_cells(p, s, &strip, &row, NULL, 0, p.x.size)
    return last_cell(p, &row)


cdef int open_cells(const Problem* p, Scratch* s, Strip* strip) except -1 nogil:
    """Open a strip whose columns are the samples of y."""
    open_strip(p, s, strip, False, p.x.size > strip_rows and gains_by_tiles(p))
    cdef int row
    for row in range(strip.height):
        strip.x[MIDDLES + row_slot[row]] = 2 * (row + lag_of(strip, row)) + p.lo + p.hi
        strip.x[WIDTHS + row_slot[row]] = p.hi - p.lo
    deal_samples(p, s[0], strip)
    return close_columns(p, s, strip)


cdef int deal_samples(const Problem* p, Scratch s, Strip* strip) except -1 nogil:
    """Expand y a chunk at a time, and deal the samples out to the groups of rows."""
    cdef int row, groups = DEPTH // strip.abreast
    cdef i64 channel, first, stop, slot, column, n = p.y.size
    cdef double* samples = <double*>allocate(&s, min(n, CHUNK) + OVERRUN, sizeof(double))
    cdef double* plane
    for channel in range(p.y.channels):
        plane = strip.y + channel * strip.plane
        first = 0
        while first < n:
            stop = min(n, first + CHUNK)
            expand_part(s, &p.y, channel, first, stop, samples, 1)
            for row in range(groups):
                column = row
                slot = column_slot(strip, first + row + 1, strip.abreast)
                while column < stop - first:
                    plane[slot] = samples[column]
                    slot -= 1
                    column += groups
            first = stop
    return 0


cdef int advance_cells(
    const Problem* p, Scratch s, Strip* strip, Row* row, const Outline* outline, i64 done, i64 stop
) except -1 nogil:
    """Carry `row` across samples done .. stop - 1 of x, within an outline unless that is NULL.

    Gives whether any of the row is left.
    """
    cdef i64 start = 0, end = p.y.size, i = run_at(&p.x, done)
    cdef i64 segment = segment_at(outline.x_ends, outline.count, done) if outline else 0
    cdef int r
    strip.table = row.table
    while done < stop:
        strip.rows = <int>min(<i64>strip.height, stop - done)
        for r in range(strip.rows):
            i += done + r >= p.x.ends[i + 1]
            set_row(strip, row_slot[r], p.x.values + i * p.x.channels)
        if outline:
            segment += done >= outline.x_ends[segment + 1]
            start = outline.y_ends[outline.spans[segment].first] - outline.margin
            while outline.x_ends[segment + 1] < done + strip.rows:
                segment += 1
            end = outline.y_ends[outline.spans[segment].last + 1] + outline.margin
        sweep(p, s, strip, row, done, max(start, 0) + 1, min(end, p.y.size))
        done += strip.rows
        if not trim(p, s, row, done):
            return False
    return True


cdef int sweep(
    const Problem* p, Scratch s, Strip* strip, Row* row, i64 done, i64 start, i64 end
) except -1 nogil:
    """Compute columns start .. end of the strip that follows `done` rows."""
    cdef i64 below = done + strip.rows
    start = max(start, row.first + done, done + 1 + p.lo)
    end = min(end, below + p.hi)
    if start > end:
        return narrow(s, row, 1, 0)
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
        run_steps(p, s, strip, done, step, pause)
        step = pause
        pause += strip.height
        if step < stop and all_over(strip, row.limit - to_go_from(row, step - lag - 2)):
            break
    s.thread.work += <double>(step - start - lag) * strip.rows
    return narrow(s, row, start - below, step - lag - 1 - below)


cdef int run_steps(
    const Problem* p, Scratch s, Strip* strip, i64 done, i64 step, i64 stop
) except -1 nogil:
    """Use the masked loop only for the steps that can leave the window."""
    cdef i64 enter = step, leave = stop
    if strip.rows < strip.height:
        enter = stop
    elif done + strip.rows + p.lo > 1:
        enter = min(stop, max(step, done + p.lo + strip.rows + lag_of(strip, strip.rows - 1)))
    if done + 1 + p.hi < p.y.size:
        leave = min(stop, done + p.hi + 2)
    leave = max(enter, leave)
    run_strip(s, strip, EDGE_CELLS, step, enter)
    run_strip(s, strip, CELLS, enter, leave)
    return run_strip(s, strip, EDGE_CELLS, leave, stop)
