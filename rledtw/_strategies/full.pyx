"""Every cell of the table, a strip of rows at a time, in O(m + n) memory."""

from libc.math cimport INFINITY

cimport rledtw._strategies.reduced as reduced
from rledtw._core.problem cimport CLASSIC, SYMMETRIC2, outline_of, segment_at
from rledtw._core.restating cimport fits_integers
from rledtw._core.row cimport narrow, open_row, to_go_from, trim
from rledtw._core.scratch cimport CHUNK, allocate
from rledtw._core.series cimport OVERRUN, expand_part, run_at
from rledtw._kernels.strip cimport CELLS, DEPTH, EDGE_CELLS, MIDDLES, WIDTHS, column_slot
from rledtw._kernels.wavefront cimport (
    all_over, close_columns, lag_of, open_strip, row_slot, run_strip, set_row, start_strip,
    strip_rows,
)
from rledtw._model.cost_model cimport Estimate, estimate_cells
from rledtw._model.shape cimport Shape, window_spans
from rledtw._strategies.strategy cimport declare


cdef double solve(const Problem* p, Scratch s) except -1 nogil:
    """The total cost. One over the problem's limit may be given as infinity."""
    if p.variant.symmetric2:
        return reduced.solve_by_cells(p, s)
    cdef Strip strip
    cdef Row row
    open_row(p, &s, &row, p.limit)
    prepare(p, &s, &strip)
    cdef Outline outline = outline_of(p, window_spans(p, &s))
    return finish(p, s, &strip, &row, &outline)


cdef double finish(
    const Problem* p, Scratch s, Strip* strip, Row* row, const Outline* outline
) except -1 nogil:
    """Carry the first row to the table's last cell."""
    if not advance(p, s, strip, row, outline, 0, p.x.size):
        return INFINITY
    return row.table[p.y.size - p.x.size]


cdef int prepare(const Problem* p, Scratch* s, Strip* strip) except -1 nogil:
    """Write out the samples of y."""
    open_strip(p, s, strip, False, p.x.size > strip_rows and fits_integers(p))
    cdef int row, groups = DEPTH // strip.abreast
    for row in range(strip.height):
        strip.x[MIDDLES + row_slot[row]] = 2 * (row + lag_of(strip, row)) + p.lo + p.hi
        strip.x[WIDTHS + row_slot[row]] = p.hi - p.lo
    # A chunk is expanded, and then dealt out to the groups of rows.
    cdef i64 channel, first, stop, slot, column, n = p.y.size
    cdef double* samples = <double*>allocate(s, min(n, <i64>CHUNK) + OVERRUN, sizeof(double))
    cdef double* plane
    for channel in range(p.y.channels):
        plane = strip.y + channel * strip.plane
        first = 0
        while first < n:
            stop = min(n, first + CHUNK)
            expand_part(s[0], &p.y, channel, first, stop, samples, 1)
            for row in range(groups):
                column = row
                slot = column_slot(strip, first + row + 1, strip.abreast)
                while column < stop - first:
                    plane[slot] = samples[column]
                    slot -= 1
                    column += groups
            first = stop
    return close_columns(p, s, strip)


cdef int advance(
    const Problem* p, Scratch s, Strip* strip, Row* row, const Outline* outline, i64 done, i64 stop
) except -1 nogil:
    """Carry `row` across samples done .. stop - 1 of x. Give whether any of it is left."""
    cdef i64 start, end, i = run_at(&p.x, done)
    cdef i64 segment = segment_at(outline.x_ends, outline.count, done)
    cdef int r
    strip.table = row.table
    while done < stop:
        strip.rows = <int>min(<i64>strip.height, stop - done)
        for r in range(strip.rows):
            i += done + r >= p.x.ends[i + 1]
            set_row(strip, row_slot[r], p.x.values + i * p.x.channels)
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


cdef void estimate(const Shape* shape, Estimate* out) noexcept nogil:
    if shape.features & SYMMETRIC2:
        reduced.estimate_kept(shape, shape.m, shape.n, out)
    else:
        estimate_cells(shape, out)


STRATEGY = declare(solve, estimate, "cells", supports=CLASSIC | SYMMETRIC2, needs=0, traits=0)
