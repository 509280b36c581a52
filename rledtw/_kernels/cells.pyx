"""A sweep of cells, a band of rows at a time, in O(m + n) memory.

Each band is a task. It follows the one above along the row, in place, so threads make a
pipeline. Where it lies in flicker, it takes boards and the cells between them in turn.
"""

from libc.float cimport DBL_MAX
from libc.math cimport INFINITY

from rledtw._core.borders cimport border_from, cross_border, look_ahead
from rledtw._core.numbers cimport numbers_of
from rledtw._core.problem cimport ALWAYS, NOWHERE, Span, lesser
from rledtw._core.row cimport last_cell, open_row, to_go_from, trim
from rledtw._core.scratch cimport allocate, atomic_get, atomic_set, fill
from rledtw._core.series cimport OVERRUN, expand_part
from rledtw._core.team cimport share_out, wait_for, workers_for
from rledtw._kernels.band cimport Band, advance_band, enter_from_left, open_band, set_window
from rledtw._kernels.chessboard cimport cross_board
from rledtw._kernels.flicker cimport Stretch, clip_board, next_board, plan_band
from rledtw._kernels.strip cimport column_slot
from rledtw._kernels.wavefront cimport close_columns, open_strip, strip_rows
from rledtw._tuning.engine cimport (
    BANDS_A_ROUND, BAND_ROWS, BAND_STEP, CHUNK, DEPTH, MOST_BORDERS, STEADY_LAG, STRIP_STEP,
    WIDE_ROW,
)


# A band's last row, as the next band sees it.
cdef struct Bottom:
    i64 done  # rows
    const Stretch* stretch  # if the band has boards
    i64 reach  # the last column that is ready, or NOWHERE once all are
    i64 first  # outside these columns it is infinite so far
    i64 last
    double limit


cdef struct Pipeline:
    const Problem* p
    Cells* cells
    double* table
    Bottom* bottoms  # of the bands; the row before them is at -1
    i64 step  # the columns that a band takes at a time
    i64 lag  # a band begins with the limit of the one so many above


cdef double sweep_cells(const Problem* p, Scratch s, const Borders* borders) except -1 nogil:
    """The total cost, with the additions of the plain DP. Any `borders` prune it."""
    cdef Cells cells
    cdef Row row
    open_row(p, &s, &row, p.limit)
    open_cells(p, &s, &cells)
    cells.borders = borders
    advance_cells(p, s, &cells, &row, 0, p.x.size)
    return last_cell(p, &row)


cdef int open_cells(const Problem* p, Scratch* s, Cells* cells) except -1 nogil:
    """Set up a plain sweep, whose strip's columns are the samples of y."""
    cells.flicker, cells.borders, cells.outline = NULL, NULL, NULL
    open_strip(p, s, &cells.strip, False, p.x.size > strip_rows and numbers_of(p).by_tiles)
    set_window(p, &cells.strip, -NOWHERE, NOWHERE)
    deal_samples(p, s[0], &cells.strip)
    return close_columns(p, s, &cells.strip)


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


cdef int take_top(
    const Pipeline* line, Scratch s, Band* band, const Bottom* above, i64 column, i64 reach,
    Span* live,
) except -1 nogil:
    """Wait for the row above a band. Write which of its columns after `column` may be live."""
    cdef const Borders* borders = line.cells.borders
    cdef Row row = band.row
    wait_for(s.thread, &above.reach, reach)
    row.first = max(column + 1, atomic_get(&above.first)) - above.done
    row.last = min(reach, atomic_get(&above.last)) - above.done
    cdef i64 border = border_from(borders, above.done) if borders else 0
    if row.first <= row.last and borders:
        if border < borders.count and borders.rows[border] == above.done:
            cross_border(line.p, s, borders, border, &row)
            band.row.limit = row.limit
    trim(line.p, s, &row, above.done)
    live[0] = Span(row.first + above.done, row.last + above.done)
    return 0


cdef inline void hand_on(Bottom* own, Span live, i64 reach) noexcept nogil:
    if live.first <= live.last:
        atomic_set(&own.first, min(own.first, live.first))
        atomic_set(&own.last, live.last)
    atomic_set(&own.reach, max(own.reach, reach))


cdef inline i64 dead_to(const Bottom* above, i64 column) noexcept nogil:
    """How far a row is known to be infinite after a column."""
    cdef i64 reach = atomic_get(&above.reach)
    if atomic_get(&above.last) <= column:
        return max(column, reach)
    return max(column, min(reach, atomic_get(&above.first) - 1))


cdef int cross_cells(
    const Pipeline* line, Scratch s, Band* band, Bottom* own, i64 column
) except -1 nogil:
    """Take the cells after a column, up to the band's right side."""
    cdef i64 reach
    cdef Span live
    if band.carried:
        enter_from_left(band, s)
    band.carried = False
    while column < band.right:
        reach = column if band.running else dead_to(own - 1, column)
        reach = min((max(reach, 0) + line.step) // line.step * line.step, band.right)
        take_top(line, s, band, own - 1, column, reach, &live)
        if band.running or live.first <= live.last:
            advance_band(band, s, &live, reach)
        hand_on(own, live, reach - (1 if reach == band.right else band.lag + 1))
        column = reach
    if column < NOWHERE:
        band.carried |= line.table[column - (own - 1).done] < INFINITY
    return 0


cdef int take_board(
    const Pipeline* line, Scratch s, Band* band, Bottom* own, Span board
) except -1 nogil:
    cdef Span live, rows = Span((own - 1).done, own.done)
    take_top(line, s, band, own - 1, board.first, board.last, &live)
    if not band.carried and live.first > live.last:
        hand_on(own, live, board.last - 1)
        return 0
    if not band.carried:
        board = clip_board(line.p, own.stretch, board, live.first)
    cdef double least = cross_board(line.p, s, line.table, rows, board)
    band.carried = (
        least + to_go_from(&band.row, board.last) <= band.row.limit
        and board.last <= band.runners[band.count - 1].columns.last
    )
    if not band.carried:
        fill(s.thread, line.table + (board.last + 1 - rows.last), rows.last - rows.first, INFINITY)
    hand_on(own, Span(board.first + 1, board.last), board.last - 1)
    return 0


cdef int cross_band(void* shared, i64 index, Scratch s) except -1 nogil:
    cdef const Pipeline* line = <Pipeline*>shared
    cdef const Problem* p = line.p
    cdef Cells* cells = line.cells
    cdef Bottom* own = line.bottoms + index
    cdef const Bottom* earlier = line.bottoms + max(index - line.lag, -1)
    cdef Span board = Span(NOWHERE, NOWHERE), rows = Span((own - 1).done, own.done)
    cdef i64 column = max(0, rows.first + p.lo) - 1
    cdef Band band
    cdef bint in_turn
    wait_for(s.thread, &earlier.reach, NOWHERE)
    band.row.table, band.row.limit, band.row.to_go = line.table, earlier.limit, NULL
    if earlier.first <= earlier.last:
        in_turn = line.step == NOWHERE and own.stretch == NULL
        open_band(p, &s, &band, &cells.strip, in_turn, cells.outline, rows)
        if cells.borders:
            look_ahead(p, &s, cells.borders, rows, &band.row)
        while band.carried or dead_to(own - 1, column) < NOWHERE:
            if own.stretch:
                board = next_board(p, cells.flicker, own.stretch, rows, column)
            band.right = board.first
            if column < board.first:
                cross_cells(line, s, &band, own, column)
            if board.first == NOWHERE:
                break
            take_board(line, s, &band, own, board)
            band.left = column = board.last
    wait_for(s.thread, &(own - 1).reach, NOWHERE)
    own.limit = lesser(band.row.limit, (own - 1).limit)
    atomic_set(&own.reach, NOWHERE)
    return 0


cdef i64 plan_bands(const Pipeline* line, i64 rows, i64 stop, i64 most) noexcept nogil:
    """Write up to `most` bands, which end at each border. Give how many."""
    cdef const Borders* borders = line.cells.borders
    cdef i64 end, count = 0, done = (line.bottoms - 1).done
    cdef i64 border = border_from(borders, done + 1) if borders else 0
    cdef const Stretch* stretch
    while count < most and done < stop:
        end = stop
        if borders and border < borders.count:
            end = min(end, borders.rows[border])
        done = plan_band(line.p, line.cells.flicker, done, end, rows, &stretch)
        line.bottoms[count] = Bottom(done, stretch, -NOWHERE, NOWHERE, -NOWHERE, 0)
        border += done == end
        count += 1
    return count


cdef inline bint is_thin(const Cells* cells, i64 height, i64 band) noexcept nogil:
    """Whether the live cells lie so near one path that bands would only wait for each other."""
    if cells.outline:
        return cells.outline.margin > 0
    return cells.borders and cells.borders.inners and 3 * height < MOST_BORDERS * band


cdef int advance_cells(
    const Problem* p, Scratch s, Cells* cells, Row* row, i64 done, i64 stop
) except -1 nogil:
    """Carry `row` across samples done .. stop - 1 of x. Give whether any of it is left.

    If sums round, the row is the same for any number of threads. If they are exact, threads may
    drop different dead cells, which changes no result.
    """
    cdef i64 count, workers = 1, height = cells.strip.height, width = min(p.y.size, p.hi - p.lo)
    cdef i64 rows = BAND_ROWS // height * height
    cdef i64 most = min(BANDS_A_ROUND, (stop - done) // height + 2)
    cdef Bottom* last = <Bottom*>allocate(&s, most + 1, sizeof(Bottom))
    cdef Pipeline line = Pipeline(p, cells, row.table, last + 1, NOWHERE, 1)
    if p.overrides.bands == ALWAYS:
        workers, line.step, rows = workers_for(s.thread, INFINITY), height + 7, 2 * height
    elif width >= WIDE_ROW:
        workers = workers_for(s.thread, STRIP_STEP * <double>width * (stop - done) / height)
        workers, line.step = min(workers, width // BAND_STEP // 2), BAND_STEP
        if is_thin(cells, stop - done, rows):
            workers = 1
    if line.step < NOWHERE:
        line.lag = workers if numbers_of(p).is_exact else STEADY_LAG
    last[0] = Bottom(
        done, NULL, NOWHERE, row.first + done, row.last + done, lesser(row.limit, DBL_MAX)
    )
    while last.done < stop and last.first <= last.last:
        count = plan_bands(&line, rows, stop, most)
        share_out(s, cross_band, &line, count, workers)
        last[0] = last[count]
    row.first, row.last = 1, 0
    if last.first <= last.last:
        row.first, row.last = last.first - stop, last.last - stop
    if last.limit < DBL_MAX:
        row.limit = last.limit
    return trim(p, s, row, stop)
