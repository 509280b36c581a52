"""Rows of a table as line segments, which can be kept, met and searched."""

from libc.float cimport DBL_MAX
from libc.math cimport INFINITY

from rledtw._core.edges cimport Piece, value_at
from rledtw._core.numbers cimport numbers_of
from rledtw._core.problem cimport lesser
from rledtw._core.scratch cimport allocate, room_for, tick


cdef Lines open_lines(const Problem* p, Buffer* buffer) noexcept nogil:
    """No lines yet, of a problem's table."""
    return Lines(buffer, 0, numbers_of(p).exact_to)


cdef int add_lines(
    const Problem* p, Scratch s, const Front* front, i64 done, Lines* lines, i64 offset, i64 after
) except -1 nogil:
    """Append the front after `done` samples of x, as far as it is within the limit.

    Its columns are counted from `offset`, and only those past `after` are wanted.
    """
    cdef const Piece* piece
    cdef i64 j, first, last
    for j in range(front.first, front.last + 1):
        piece = front.edges[j].head
        while piece < front.edges[j].stop:
            # An edge's first point is the last sample of the run before.
            first = max(<i64>piece.at + done, p.y.ends[j] + 1, after - offset + 1)
            last = <i64>piece[1].at - 1 + done
            if first <= last and piece.value <= lesser(p.limit, DBL_MAX):
                (<Line*>room_for(lines.buffer, lines.count + 1, sizeof(Line)))[lines.count] = Line(
                    offset + first, offset + last,
                    value_at(piece, (last if piece.slope < 0 else first) - done), piece.slope,
                )
                lines.count += 1
            piece += 1
        tick(s.thread, 20)
    return 0


cdef int add_cells(
    const Problem* p, Scratch s, const Row* row, i64 done, Lines* lines, i64 offset, i64 after
) except -1 nogil:
    """`add_lines` for a dense row, with a line for each cell."""
    cdef i64 column, first = max(row.first + done, after - offset + 1, 1)
    cdef i64 stop = min(row.last + done, p.y.size) + 1
    cdef double limit = lesser(p.limit, DBL_MAX)
    for column in range(first, stop):
        if row.table[column - done] <= limit:
            (<Line*>room_for(lines.buffer, lines.count + 1, sizeof(Line)))[lines.count] = Line(
                offset + column, offset + column, row.table[column - done], 0
            )
            lines.count += 1
    return tick(s.thread, 3 * (stop - first))


cdef Junction meet(
    const Problem* p, const Line* lines, i64 count, const Lines* mirrored, i64 columns
) noexcept nogil:
    """Join a row to the next one, which has been swept backwards from the last of some columns."""
    cdef Junction best = Junction(INFINITY, 0, False, 0, 0)
    cdef const Line* others = line_of(mirrored, 0)
    cdef double before, after, penalty
    cdef i64 down, up, step, side, column, first, last, turn
    for step in range(1, -1, -1):  # diagonal first, so that it wins a tie
        down, up = 0, mirrored.count - 1
        turn = columns + 1 - step  # a column's next, mirrored, is this less it
        penalty = 0 if step else p.costs.penalty
        while down < count and up >= 0:
            first = max(lines[down].first, turn - others[up].last)
            last = min(lines[down].last, turn - others[up].first)
            for side in range(2 * (first <= last)):
                column = last if side else first
                before, after = line_at(lines + down, column), line_at(others + up, turn - column)
                if before + after + penalty < best.total:
                    best = Junction(before + after + penalty, column, step, before, after)
            if lines[down].last < turn - others[up].first:
                down += 1
            else:
                up -= 1
    return best


cdef Best best_of(const Line* line, i64 first, i64 last) noexcept nogil:
    """The best stop of a line that is among first .. last; infinite if none is."""
    first, last = max(first, line.first), min(last, line.last)
    cdef i64 stop = last if line.slope < 0 else first
    return Best(line_at(line, stop), stop) if first <= last else Best(INFINITY, 0)


cdef inline Best least_of(const Line* line) noexcept nogil:
    return Best(line.value, line.last if line.slope < 0 else line.first)


cdef i64 reaching(const Lines* lines, i64 low, i64 high, i64 stop) noexcept nogil:
    """The first of lines low .. high - 1 that covers `stop` or lies past it, or `high`."""
    cdef i64 middle
    while low < high:
        middle = (low + high) // 2
        if line_of(lines, middle).last < stop:
            low = middle + 1
        else:
            high = middle
    return low


cdef Best scan(const Lines* lines, i64 head, i64 stop, i64 first, i64 last) noexcept nogil:
    """The best stop among first .. last, by looking at each of lines head .. stop - 1 there."""
    cdef Best best = Best(INFINITY, 0)
    cdef i64 at = reaching(lines, head, stop, first)
    while at < stop and line_of(lines, at).first <= last:
        best = better(lines, best, best_of(line_of(lines, at), first, last))
        at += 1
    return best


cdef i64* index_lines(Scratch* s, const Lines* lines) except NULL nogil:
    """A tree for `look_up`: entry count + s is s, and entry e the best of 2e and 2e + 1."""
    cdef i64 at, one, other, count = lines.count
    cdef i64* index = <i64*>allocate(s, 2 * count, sizeof(i64))
    for at in range(count):
        index[count + at] = at
    for at in range(count - 1, 0, -1):
        one, other = index[2 * at], index[2 * at + 1]
        index[at] = better(
            lines, Best(line_of(lines, one).value, one), Best(line_of(lines, other).value, other)
        ).stop
        tick(s.thread, 10)
    return index


cdef Best look_up(const Lines* lines, const i64* index, i64 first, i64 last) noexcept nogil:
    """What `scan` gives on all lines, in logarithmic time."""
    cdef i64 count = lines.count
    cdef i64 low = reaching(lines, 0, count, first), high = reaching(lines, 0, count, last)
    cdef Best best = Best(INFINITY, 0)
    if low < count:
        best = best_of(line_of(lines, low), first, last)
    if high < count:
        best = better(lines, best, best_of(line_of(lines, high), first, last))
    low, high = low + 1 + count, high + count
    while low < high:
        if low % 2:
            best = better(lines, best, least_of(line_of(lines, index[low])))
        if high % 2:
            best = better(lines, best, least_of(line_of(lines, index[high - 1])))
        low, high = (low + 1) // 2, high // 2
    return best
