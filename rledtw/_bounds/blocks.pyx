"""Bounds on the total cost from one entry a block, in O(kl).

    D[i, j] = min(D[i-1, j] + h c, D[i, j-1] + w c, D[i-1, j-1] + f(h, w) c)

With f = max this is the cost of a real path, and with f = min no path is cheaper.
That lower bound lets a long run slip through a short one. PER_RUN (strip.h) does not:
each run of x costs at least h times the cheapest block that a path visits in it, and
likewise for y. Under a window, all of them keep to the blocks that meet it. The lower
bounds then still hold, but the upper one is only a guess, as its path may leave.

The upper bound includes the penalty. To the lower ones, a caller adds what is `owed`.
A band is the runs of x that fill one strip of doubles. Rows are indexed by column, from 1.
"""

from libc.math cimport INFINITY

from rledtw._core.numbers cimport numbers_of
from rledtw._core.problem cimport NOWHERE, TABLE, greater, is_open, local_cost, run_length
from rledtw._core.scratch cimport allocate, fill, tick
from rledtw._kernels.strip cimport (
    COLUMN_BEFORE, COLUMN_WITH, HEIGHTS, MIDDLES, PER_RUN, PER_RUN_PLANES, ROW_WITH, WIDTHS,
    column_slot,
)
from rledtw._kernels.wavefront cimport (
    close_columns, open_strip, row_slot, run_strip, set_column, set_row, start_strip, strip_rows,
)
from rledtw._tuning.engine cimport TALL_STRIPS


cdef int open_grid(
    const Problem* p, Scratch* s, BlockGrid* grid, bint backwards, const Span* spans
) except -1 nogil:
    """Lay the runs of y out for the wavefront, reversed if `backwards`."""
    cdef i64 j, slot, runs = p.y.runs
    cdef bint tall = p.x.runs >= TALL_STRIPS * strip_rows and numbers_of(p).by_tiles
    tall &= p.costs.kind != TABLE
    open_strip(p, s, &grid.strip, True, tall)
    cdef double* widths = grid.strip.y + p.y.channels * grid.strip.plane
    grid.backwards = backwards
    grid.spans = spans
    grid.strip.masked = spans != NULL
    grid.margin = grid.strip.height
    grid.strip.table_plane = grid.plane = runs + 2 * grid.margin + 1
    for j in range(runs):
        slot = column_slot(&grid.strip, runs - j if backwards else j + 1, 1)
        set_column(&grid.strip, slot, p.y.values + j * p.y.channels)
        widths[slot] = run_length(&p.y, j)
    tick(s.thread, 5 * runs * p.y.channels)
    return close_columns(p, s, &grid.strip)


cdef i64 row_size(const BlockGrid* grid, int mode) noexcept nogil:
    """The doubles that a row takes."""
    return grid.plane * (PER_RUN_PLANES if mode == PER_RUN else 1)


cdef double* reset_grid_row(
    const Problem* p, Scratch s, const BlockGrid* grid, int mode, double* room
) except NULL nogil:
    """The row before the first, in `room` of `row_size` doubles."""
    cdef double* row = room + grid.margin
    cdef int table
    fill(s.thread, room, row_size(grid, mode), INFINITY)
    if p.variant.open_end:  # the grid runs backwards; the run in which a path ends is not paid
        for table in range(PER_RUN_PLANES if mode == PER_RUN else 1):
            fill(s.thread, row + table * grid.plane, p.y.runs + 1, 0)
    elif mode == PER_RUN:
        row[ROW_WITH * grid.plane + 1] = row[COLUMN_BEFORE * grid.plane + 1] = 0
    else:
        row[0] = 0
    return row


cdef double* first_row(
    const Problem* p, Scratch* s, const BlockGrid* grid, int mode
) except NULL nogil:
    """A new row before the first."""
    cdef double* room = <double*>allocate(s, row_size(grid, mode), sizeof(double))
    return reset_grid_row(p, s[0], grid, mode, room)


cdef inline Span columns_of(const Problem* p, const BlockGrid* grid, i64 i) noexcept nogil:
    """The columns of run i that meet the window."""
    if grid.backwards:
        return Span(p.y.runs - grid.spans[i].last, p.y.runs - grid.spans[i].first)
    return Span(grid.spans[i].first + 1, grid.spans[i].last + 1)


cdef void enter_band(
    const Problem* p, BlockGrid* grid, int mode, double* row, i64 first, i64 stop, i64 column
) noexcept nogil:
    """Load runs first .. stop - 1 into the strip, to update `row` from `column` on."""
    cdef i64 i, r
    cdef int slot
    cdef Span own
    grid.strip.rows = <int>(stop - first)
    for i in range(first, stop):
        r = stop - 1 - i if grid.backwards else i - first
        slot = row_slot[r]
        set_row(&grid.strip, slot, p.x.values + i * p.x.channels)
        grid.strip.x[HEIGHTS + slot] = run_length(&p.x, i)
        if grid.spans:
            own = columns_of(p, grid, i)
            grid.strip.x[MIDDLES + slot] = 2 * r + own.first + own.last
            grid.strip.x[WIDTHS + slot] = own.last - own.first
    grid.strip.above = grid.strip.below = row
    start_strip(&grid.strip, mode, column)


cdef int cross_runs(
    const Problem* p, Scratch s, BlockGrid* grid, int mode, double* row, i64 first, i64 stop,
    i64 columns,
) except -1 nogil:
    """Carry the first `columns` entries of `row` across runs first .. stop - 1 of x."""
    cdef i64 height = strip_rows if mode == PER_RUN else grid.strip.height
    cdef i64 rows
    while first < stop:
        rows = min(height, stop - first)
        if grid.backwards:
            stop -= rows
            cross_band(p, s, grid, mode, row, stop, stop + rows, columns)
        else:
            cross_band(p, s, grid, mode, row, first, first + rows, columns)
            first += rows
    return 0


cdef int cross_band(
    const Problem* p, Scratch s, BlockGrid* grid, int mode, double* row, i64 first, i64 stop,
    i64 columns,
) except -1 nogil:
    cdef i64 start = 1
    if grid.spans:
        start = columns_of(p, grid, stop - 1 if grid.backwards else first).first
        columns = min(columns, columns_of(p, grid, first if grid.backwards else stop - 1).last)
    enter_band(p, grid, mode, row, first, stop, start)
    run_strip(s, &grid.strip, mode, start, columns + stop - first)
    row[start - 1] = INFINITY
    return 0


cdef double last_entry(
    const Problem* p, const BlockGrid* grid, int mode, const double* row
) noexcept nogil:
    """The bound on the whole table, from the row that has crossed all of it."""
    if is_open(p.variant):  # the runs at a path's ends may be cut short
        return 0
    if mode == PER_RUN:
        return greater(row[p.y.runs], row[COLUMN_WITH * grid.plane + p.y.runs])
    return row[p.y.runs]


cdef bint row_over_limit(const Problem* p, const double* row) noexcept nogil:
    """Whether a whole row is over the problem's limit."""
    cdef i64 column
    if p.limit == INFINITY or p.variant.open_begin:  # its first run may be cut short
        return False
    for column in range(1, p.y.runs + 1):
        if row[column] <= p.limit:
            return False
    return True


cdef double bound(const Problem* p, Scratch s, BlockGrid* grid, int mode) except -1 nogil:
    """The LOWER, the PER_RUN or the UPPER bound on the whole table."""
    cdef double* row = first_row(p, &s, grid, mode)
    cross_runs(p, s, grid, mode, row, 0, p.x.runs, p.y.runs)
    return last_entry(p, grid, mode, row)


cdef double unwarped_total(const Problem* p) noexcept nogil:
    """The cost of the path that keeps to diagonal 0 as long as it can, in O(k + l).

    Every window allows that path, so this is an upper bound under any.
    """
    return unwarped_up_to(p, NOWHERE)


cdef double unwarped_up_to(const Problem* p, i64 cells) noexcept nogil:
    """The part of `unwarped_total` that is paid for so many cells, and all its penalties."""
    cdef i64 stop, i = 0, j = 0, done = 0
    cdef i64 x_stop, y_stop, size = p.x.size if p.variant.open_end else max(p.x.size, p.y.size)
    cdef double total = p.costs.penalty * (size - min(p.x.size, p.y.size))
    while done < min(size, cells):
        x_stop = p.x.ends[i + 1] if i + 1 < p.x.runs else size
        y_stop = p.y.ends[j + 1] if j + 1 < p.y.runs else size
        stop = min(x_stop, y_stop, cells)
        total += local_cost(p, i, j) * (stop - done)
        i += stop == x_stop
        j += stop == y_stop
        done = stop
    return total
