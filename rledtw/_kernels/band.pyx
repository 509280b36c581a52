"""The cells of a band of rows, by strips that follow each other along the row.

A *runner* is one such strip, with its progress. The band gets the row above it a part at a time. A
runner starts where that row has a live entry, and stops once its whole wavefront is over the limit.
It may then start again.

Beside a board, the band has a vertical side. A Row holds that side too, on the diagonals that its
cells are on. Each row of a strip then keeps its value until its first column, and after its last.
"""

from libc.float cimport DBL_MAX
from libc.math cimport INFINITY

from rledtw._core.problem cimport NOWHERE, Series, segment_at
from rledtw._core.row cimport ceiling, trim
from rledtw._core.scratch cimport allocate, fill
from rledtw._core.series cimport run_at
from rledtw._kernels.strip cimport CELLS, EDGE_CELLS, LATEST, MIDDLES, SIDE_CELLS, WIDTHS
from rledtw._kernels.wavefront cimport (
    all_over, copy_strip, lag_of, row_slot, run_strip, set_row, start_strip, strip_bytes,
)
from rledtw._tuning.engine cimport SHORTEST_TILE, UNMASKED_STEPS


cdef void set_window(const Problem* p, Strip* strip, i64 first, i64 last) noexcept nogil:
    """Keep a strip's rows to the window, and to some columns, counted from its `shift`."""
    cdef int row
    cdef i64 enter, leave
    for row in range(strip.height):
        enter, leave = max(row + p.lo, first), min(row + p.hi, last)
        strip.x[MIDDLES + row_slot[row]] = 2 * lag_of(strip, row) + enter + leave
        strip.x[WIDTHS + row_slot[row]] = leave - enter


cdef Span outlined(const Outline* outline, i64 done, i64 below) noexcept nogil:
    cdef Span first = outline.spans[segment_at(outline.x_ends, outline.count, done)]
    cdef Span last = outline.spans[segment_at(outline.x_ends, outline.count, below - 1)]
    return Span(
        outline.y_ends[first.first] - outline.margin + 1,
        outline.y_ends[last.last + 1] + outline.margin,
    )


cdef int open_band(
    const Problem* p, Scratch* s, Band* band, Strip* model, bint in_turn, const Outline* outline,
    Span rows,
) except -1 nogil:
    """Set up all of a band but its `row`. It has the rows after rows.first, up to rows.last.

    If it is to get the row above all at once, its runners may take the model `in_turn`.
    """
    cdef i64 done = rows.first, below, at
    cdef Span columns = Span(1, p.y.size)
    band.p, band.model, band.spares = p, model, NULL
    band.count, band.running, band.lag = (rows.last - done - 1) // model.height + 1, 0, 0
    band.left, band.right, band.carried = -NOWHERE, NOWHERE, False
    band.runners = <Runner*>allocate(s, band.count, sizeof(Runner))
    if not in_turn:
        band.spares = <Strip*>allocate(s, band.count, strip_bytes(model))
    for at in range(band.count):
        below = min(done + model.height, rows.last)
        if outline:
            columns = outlined(outline, done, below)
        band.runners[at] = Runner(NULL, done, below, Span(
            max(1, columns.first, done + 1 + p.lo), min(p.y.size, columns.last, below + p.hi)
        ), 0, 0)
        band.lag += lag_of(model, below - done - 1)
        done = below
    return 0


cdef void load(Band* band, Runner* runner) noexcept nogil:
    """Give a runner a strip with its rows."""
    cdef const Series* x = &band.p.x
    cdef Strip* strip = band.model
    cdef i64 i = run_at(x, runner.done)
    cdef int row
    if band.spares:
        strip = copy_strip(
            strip, <char*>band.spares + (runner - band.runners) * strip_bytes(strip)
        )
    strip.rows, strip.shift = <int>(runner.below - runner.done), runner.done + 1
    for row in range(strip.rows):
        i += runner.done + row >= x.ends[i + 1]
        set_row(strip, row_slot[row], x.values + i * x.channels)
    runner.strip = strip


cdef inline int masked_mode(const Band* band) noexcept nogil:
    return SIDE_CELLS if band.left > 0 or band.right < NOWHERE else EDGE_CELLS


cdef void start(Band* band, Runner* runner, i64 column) noexcept nogil:
    if runner.strip == NULL:
        load(band, runner)
    cdef Strip* strip = runner.strip
    if masked_mode(band) == SIDE_CELLS:
        set_window(band.p, strip, band.left + 1 - strip.shift, band.right - strip.shift)
    strip.above = band.row.table - runner.done
    start_strip(strip, CELLS, column)
    runner.first = runner.step = column
    band.running += 1


cdef inline int clear(const Band* band, Scratch s, i64 done, i64 first, i64 last) except -1 nogil:
    """Drop some columns of the row after `done` rows, but never a board's corner."""
    last = min(last, band.right - 1)
    return fill(s.thread, band.row.table + (first - done), last + 1 - first, INFINITY)


cdef int enter_from_left(Band* band, Scratch s) except -1 nogil:
    """Start the strips whose part of the left side has a live cell."""
    cdef double most = ceiling(band.p, &band.row, band.left, band.left)
    cdef double* side
    cdef Runner* runner
    cdef i64 at, row, rows
    for at in range(band.count):
        runner = band.runners + at
        side, rows = band.row.table + (band.left - runner.done), runner.below - runner.done
        row = rows if runner.columns.first - 1 <= band.left < runner.columns.last else -1
        while row >= 0 and side[-row] > most:
            row -= 1
        if row >= 0:
            start(band, runner, band.left + 1)
            for row in range(rows):
                runner.strip.x[LATEST + row_slot[row]] = side[-1 - row]
        fill(s.thread, side + 1 - rows, rows, INFINITY)
    return 0


cdef int run_beside(const Band* band, Scratch s, Runner* runner, i64 stop) except -1 nogil:
    """Take a few steps in which the first row or the last is beyond a straight side.

    The Row's entries there are not this strip's, so it works on copies.
    """
    cdef double[SHORTEST_TILE] above, below
    cdef Strip* strip = runner.strip
    cdef i64 at, step = runner.step, lag = lag_of(strip, strip.rows - 1)
    stop = min(stop, step + SHORTEST_TILE)
    for at in range(step, stop):
        above[at - step] = band.row.table[at - runner.done] if at <= band.right else INFINITY
    strip.above, strip.below = &above[0] - step, &below[0] + (lag - step)
    run_strip(s, strip, SIDE_CELLS, step, stop)
    for at in range(max(step - lag, band.left + 1), stop - lag):
        band.row.table[at - runner.below] = strip.below[at]
    runner.step = stop
    return 0


cdef int run_steps(const Band* band, Scratch s, Runner* runner, i64 stop) except -1 nogil:
    """Use the masked loop only near the steps in which a row is outside its columns."""
    cdef const Problem* p = band.p
    cdef Strip* strip = runner.strip
    cdef i64 step, until, lag = lag_of(strip, strip.rows - 1)
    cdef i64 enter = max(runner.step, band.left + lag + 1), leave = min(stop, band.right + 1)
    if runner.below + p.lo > 1:
        enter = max(enter, runner.below + p.lo + lag)
    if runner.done + 1 + p.hi < p.y.size:
        leave = min(leave, runner.done + p.hi + 2)
    if strip.rows < strip.height or (
        leave - enter < min(stop - runner.step, UNMASKED_STEPS * (strip.abreast - 1) + 1)
    ):
        enter = leave = stop
    while runner.step < stop:
        step = runner.step
        until = enter if step < enter else leave if step < leave else stop
        if step <= band.left + lag or step + SHORTEST_TILE > band.right + 1 < until:
            run_beside(band, s, runner, until)
            continue
        runner.step = until = min(until, band.right + 1)
        strip.above, strip.below = band.row.table - runner.done, band.row.table - runner.below
        run_strip(s, strip, CELLS if enter <= step < leave else masked_mode(band), step, until)
    return 0


cdef int run(Band* band, Scratch s, Runner* runner, Span* live, i64 reach) except -1 nogil:
    """Take a started strip as far as it can go, and write the columns that it has finished."""
    cdef Strip* strip = runner.strip
    cdef i64 row, lag = lag_of(strip, strip.rows - 1), end = runner.columns.last, last = live.last
    if end + lag >= band.right:
        end = band.right
    cdef i64 first = runner.step, stop = min(end + lag, reach) + 1, pause = stop
    cdef bint over = False
    if band.row.limit < DBL_MAX:  # past the live part of the row above, look at the wavefront
        pause = max(first, last) + strip.height
    while runner.step < stop and not over:
        strip.ceiling = ceiling(band.p, &band.row, runner.step - lag - 2, min(pause, stop))
        run_steps(band, s, runner, min(pause, stop))
        pause += strip.height
        over = last < runner.step <= end + lag and all_over(
            strip, ceiling(band.p, &band.row, runner.step - lag - 2, runner.step)
        )
    live[0] = Span(max(first - lag, runner.first), runner.step - lag - 1)
    s.thread.work += <double>max(0, live.last + 1 - live.first) * strip.rows
    if not over and runner.step <= end + lag:
        return 0
    if live.last == band.right:
        band.carried = True
        for row in range(strip.rows - 1):
            band.row.table[end - runner.done - 1 - row] = strip.x[LATEST + row_slot[row]]
    else:
        clear(
            band, s, runner.done, max(live.last, band.left) + 1 - strip.rows,
            max(last, runner.step - 1),
        )
    runner.step = 0
    band.running -= 1
    return 0


cdef int advance_band(Band* band, Scratch s, Span* live, i64 reach) except -1 nogil:
    """Take the row above up to column `reach`. Of its new columns, only `live` may be finite.

    Those become the same of the row below, which ends `lag` columns sooner, or at the right side.
    """
    cdef Runner* runner
    cdef Row row = band.row
    cdef i64 at, column
    reach = NOWHERE if reach == band.right else reach
    for at in range(band.count):
        runner = band.runners + at
        row.first, row.last = live.first - runner.done, live.last - runner.done
        if trim(band.p, s, &row, runner.done):
            live[0] = Span(row.first + runner.done, row.last + runner.done)
        else:
            live[0] = Span(1, 0)
        if live.first <= live.last and not runner.step:
            column = max(live.first, runner.columns.first)
            if column <= min(live.last + 1, runner.columns.last, band.right):
                start(band, runner, column)
            clear(band, s, runner.done, live.first, column - 1 if runner.step else live.last)
            live.first = live.last + 1
        if runner.step:
            run(band, s, runner, live, reach)
        reach -= lag_of(band.model, runner.below - runner.done - 1)
    return 0
