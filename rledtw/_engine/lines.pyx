"""Rows of a table as line segments, for alignments and searches.

In a search the query is x and the log is y. The last row then has the least cost of a match
that stops at each sample, where a match is the slice start .. stop - 1 of the log.
"""

from libc.float cimport DBL_MAX
from libc.math cimport INFINITY

cimport rledtw._strategies.hybrid as hybrid
from rledtw._core.edges cimport CARRIED, Piece, open_front, value_at
from rledtw._core.problem cimport lesser
from rledtw._core.scratch cimport allocate, next_buffer, room_for, tick
from rledtw._core.series cimport excerpt, view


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


cdef int add_last_row(
    const Problem* p, Scratch s, Lines* lines, i64 offset, i64 after
) except -1 nogil:
    """Sweep a table, and `add_lines` of its last row."""
    cdef Front front
    open_front(p, &s, &front)
    if hybrid.sweep_to_end(p, s, &front) == CARRIED:
        add_lines(p, s, &front, p.x.size, lines, offset, after)
    return tick(s.thread, 2000)


cdef int add_end_costs(
    const Problem* parent, Scratch s, Lines* costs, i64 start, i64 stop, i64 after, double limit
) except -1 nogil:
    """Append the costs of the matches inside start .. stop - 1 that stop past `after`."""
    cdef Problem p = parent[0]
    view(&s, &p.y, start, stop)
    p.hi, p.limit, p.open_start = p.y.size, limit, True
    return add_last_row(&p, s, costs, start, after)


cdef int best_start(
    const Problem* parent, Scratch s, i64 start, i64 stop, double limit, Best* best
) except -1 nogil:
    """Of the slices that stop at `stop` and begin at `start` or later, the best.

    Of equal ones it is the shortest, and `best.stop` is its length.
    """
    cdef Problem p = parent[0]
    cdef Lines lines = Lines(next_buffer(&s), 0)
    excerpt(&s, &p.x, 0, p.x.size, True)
    excerpt(&s, &p.y, start, stop, True)
    p.hi, p.limit = p.y.size, limit
    add_last_row(&p, s, &lines, 0, 0)
    best[0] = scan(<Line*>lines.buffer.data, lines.count, 1, stop - start)
    return 0


cdef Best best_of(const Line* line, i64 first, i64 last) noexcept nogil:
    """The best stop of a line that is among first .. last; infinite if none is."""
    first, last = max(first, line.first), min(last, line.last)
    cdef i64 stop = last if line.slope < 0 else first
    return Best(line_at(line, stop), stop) if first <= last else Best(INFINITY, 0)


cdef inline Best least_of(const Line* line) noexcept nogil:
    return Best(line.value, line.last if line.slope < 0 else line.first)


cdef i64 reaching(const Line* lines, i64 count, i64 stop) noexcept nogil:
    """The first line that covers `stop` or lies past it."""
    cdef i64 middle, low = 0, high = count
    while low < high:
        middle = (low + high) // 2
        if lines[middle].last < stop:
            low = middle + 1
        else:
            high = middle
    return low


cdef Best scan(const Line* lines, i64 count, i64 first, i64 last) noexcept nogil:
    """The best stop among first .. last, by looking at each line there."""
    cdef Best best = Best(INFINITY, 0)
    cdef i64 at = reaching(lines, count, first)
    while at < count and lines[at].first <= last:
        best = better(best, best_of(lines + at, first, last))
        at += 1
    return best


cdef i64* index_lines(Scratch* s, const Line* lines, i64 count) except NULL nogil:
    """A tree for `look_up`: entry count + s is s, and entry e the best of 2e and 2e + 1."""
    cdef i64* index = <i64*>allocate(s, 2 * count, sizeof(i64))
    cdef i64 at, one, other
    for at in range(count):
        index[count + at] = at
    for at in range(count - 1, 0, -1):
        one, other = min(index[2 * at], index[2 * at + 1]), max(index[2 * at], index[2 * at + 1])
        index[at] = other if lines[other].value < lines[one].value else one
        tick(s.thread, 10)
    return index


cdef Best look_up(
    const Line* lines, const i64* index, i64 count, i64 first, i64 last
) noexcept nogil:
    """What `scan` gives, in logarithmic time."""
    cdef i64 low = reaching(lines, count, first), high = reaching(lines, count, last)
    cdef Best best = Best(INFINITY, 0)
    if low < count:
        best = best_of(lines + low, first, last)
    if high < count:
        best = better(best, best_of(lines + high, first, last))
    low, high = low + 1 + count, high + count
    while low < high:
        if low % 2:
            best = better(best, least_of(lines + index[low]))
        if high % 2:
            best = better(best, least_of(lines + index[high - 1]))
        low, high = (low + 1) // 2, high // 2
    return best
