"""Where a best path crosses some rows of a large table.

One sweep keeps those rows. Then each crossing is found from the one after it, by a short
sweep backwards that meets the kept row.
"""

from libc.math cimport INFINITY

cimport rledtw._strategies.hybrid as hybrid
from rledtw._core.edges cimport CARRIED, Front, Piece, open_front
from rledtw._core.problem cimport NEVER, i64, lesser, with_slack
from rledtw._core.scratch cimport Buffer, next_buffer, reserve, tick
from rledtw._core.series cimport excerpt
from rledtw._kernels.wavefront cimport strip_rows
from rledtw._strategies.hybrid_model cimport Sweep

cdef i64 MOST_STRETCHES = 1 << 20  # in all the rows that are kept, besides the middle one


# Columns first .. last of a row, counted from 0, on which the table is linear.
cdef struct Stretch:
    i64 first
    i64 last
    double least  # at the first column, or the last if the slope is negative
    double slope


# The row after `done` samples of x, as stretches head .. stop - 1 of a store.
cdef struct KeptRow:
    i64 done
    i64 head
    i64 stop
    double least


cdef inline double value_in(const Stretch* stretch, i64 column) noexcept nogil:
    return stretch.least + stretch.slope * (
        column - (stretch.last if stretch.slope < 0 else stretch.first)
    )


cdef int lose_path() except -1 nogil:
    """Raise the error for a sweep that has dropped every path."""
    with gil:
        raise RuntimeError("rledtw lost the optimal path; please report this")


cdef int cut_out(
    const Problem* parent, Scratch* s, Subtable part, bint backwards, Problem* p
) except -1 nogil:
    """Make a problem of one part of a table."""
    p[0] = parent[0]
    if backwards or part.stop.row - part.start.row < p.x.size:  # else it is the whole
        excerpt(s, &p.x, part.start.row, part.stop.row, backwards)
        excerpt(s, &p.y, part.start.column, part.stop.column, backwards)
    cdef i64 first = part.start.column - part.start.row
    cdef i64 last = part.stop.column - part.stop.row
    p.lo = max(-p.x.size, last - parent.hi if backwards else parent.lo - first)
    p.hi = min(p.y.size, last - parent.lo if backwards else parent.hi - first)
    p.limit = with_slack(part.total)
    return 0


cdef inline i64 count_pieces(const Front* front) noexcept nogil:
    cdef i64 j, count = 0
    for j in range(front.first, front.last + 1):
        count += front.edges[j].stop - front.edges[j].head
    return count


cdef int keep_row(
    const Problem* p, Scratch s, const Front* front, Buffer* store, KeptRow* row
) except -1 nogil:
    """Write a front into a store. The row's `done` and `head` are set."""
    cdef i64 j, first, last, needed = row.head + count_pieces(front)
    cdef const Piece* piece
    cdef Stretch* stretch
    if store.size < max(needed, 1) * sizeof(Stretch):
        reserve(store, needed + needed // 2, sizeof(Stretch))
    row.stop, row.least = row.head, INFINITY
    for j in range(front.first, front.last + 1):
        piece = front.edges[j].head
        while piece < front.edges[j].stop:
            stretch = <Stretch*>store.data + row.stop
            first, last = <i64>piece.at + row.done - 1, <i64>piece[1].at + row.done - 2
            stretch[0] = Stretch(first, last, piece.value, piece.slope)
            if first < p.y.ends[j]:  # the corner, which is no cell of this run
                stretch.least += piece.slope * (piece.slope > 0) * (p.y.ends[j] - first)
                stretch.first = p.y.ends[j]
            if stretch.first <= last and stretch.least < INFINITY:
                row.least = lesser(row.least, stretch.least)
                row.stop += 1
            piece += 1
        tick(s.thread, 30)
    return 0 if row.stop > row.head else lose_path()


cdef int keep_rows(
    const Problem* p, Scratch s, Buffer* store, KeptRow* rows, double* limit
) except -1 nogil:
    """Sweep a table, keep some evenly spaced rows, and give how many. Note its last limit."""
    cdef int count = 0
    cdef Front front
    cdef Sweep sweep
    cdef i64 every = strip_rows * (p.x.runs // (MOST_PARTS * strip_rows) + 1)
    cdef i64 place, places = (p.x.runs - 1) // every, stored = 0
    if p.x.runs < 2 * strip_rows:
        every, places = p.x.runs // 2, 1
    open_front(p, &s, &front)
    if not hybrid.open_sweep(p, &s, &sweep, &front):
        lose_path()
    for place in range(places):
        if hybrid.carry(p, &s, &sweep, place * every, (place + 1) * every) != CARRIED:
            lose_path()
        if place == places // 2 or (
            stored + count_pieces(&front) <= MOST_STRETCHES * (place + 1) // places
        ):
            rows[count].done, rows[count].head = p.x.ends[(place + 1) * every], stored
            keep_row(p, s, &front, store, rows + count)
            stored = rows[count].stop
            count += 1
    limit[0] = lesser(p.limit, sweep.row.cells.limit)
    return count


cdef int meet_row(
    const Problem* p, Scratch s, Buffer* store, KeptRow row, Subtable* before, Subtable* after
) except -1 nogil:
    """Divide the part `before`, which begins at the table's origin, at a kept row."""
    cdef Problem mirrored
    cdef Front front
    cdef i64 left = max((<Stretch*>store.data)[row.head].first, row.done + p.lo)
    after[0] = Subtable(Cell(row.done, left), before.stop, before.total)
    cut_out(p, &s, after[0], True, &mirrored)
    mirrored.limit -= row.least
    mirrored.open_end, mirrored.overrides.pruning = True, NEVER  # the limit alone is tight
    cdef Buffer* own = next_buffer(&s)
    cdef KeptRow met = KeptRow(mirrored.x.size, 0, 0, 0)
    open_front(&mirrored, &s, &front)
    if hybrid.sweep_to_end(&mirrored, s, &front) != CARRIED:
        lose_path()
    keep_row(&mirrored, s, &front, own, &met)

    cdef const Stretch* down
    cdef const Stretch* up
    cdef i64 step, side, column, first, last, turn
    cdef double to_here, from_here, penalty, best = INFINITY
    before.stop.row = row.done
    for step in range(1, -1, -1):  # diagonal first, so that it wins a tie
        down, up = <Stretch*>store.data + row.head, <Stretch*>own.data + met.stop - 1
        turn = after.stop.column - 1 - step  # a column's next, mirrored, is this less it
        penalty = 0 if step else p.costs.penalty
        while down < <Stretch*>store.data + row.stop and up >= <Stretch*>own.data:
            first, last = max(down.first, turn - up.last), min(down.last, turn - up.first)
            for side in range(2 * (first <= last)):
                column = last if side else first
                to_here, from_here = value_in(down, column), value_in(up, turn - column)
                if to_here + from_here + penalty < best:
                    best = to_here + from_here + penalty
                    before.stop.column, before.total = column + 1, to_here
                    after.start.column, after.total = column + step, from_here
            if down.last < turn - up.first:
                down += 1
            elif up == <Stretch*>own.data:
                break
            else:
                up -= 1
    tick(s.thread, 5 * (row.stop - row.head + met.stop))
    return 0 if best < INFINITY else lose_path()


cdef int divide(const Problem* p, Scratch s, Subtable* parts) except -1 nogil:
    """Cut a table of several runs of x into parts along a best path, and give how many."""
    cdef int row
    cdef Buffer* store = next_buffer(&s)
    cdef KeptRow[MOST_PARTS] rows
    parts[0] = Subtable(Cell(0, 0), Cell(p.x.size, p.y.size), INFINITY)
    cdef int count = keep_rows(p, s, store, rows, &parts[0].total)
    for row in range(count - 1, -1, -1):
        meet_row(p, s, store, rows[row], parts, parts + row + 1)
    return count + 1
