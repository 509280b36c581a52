"""The last row of a search's table: the least cost of a match that stops at each sample.

The query is x and the log is y. A match is the slice start .. stop - 1 of the log. The
rows come from `hybrid` with an open start or an open end, and are kept as line segments.
"""

from libc.math cimport INFINITY

cimport rledtw._strategies.hybrid as hybrid
from rledtw._core.edges cimport CARRIED, Front, Piece, open_front, value_at
from rledtw._core.scratch cimport allocate, reserve, tick
from rledtw._core.series cimport excerpt, view


cdef int sweep(
    Problem* p, Scratch s, EndCosts* costs, i64 offset, i64 after, double limit
) except -1 nogil:
    """Append the stretches of a table's last row that stop past `after`, within the limit."""
    cdef Front front
    cdef const Piece* piece
    cdef i64 j, first, last, m = p.x.size
    p.lo, p.hi, p.limit, p.open_end = -m, p.y.size, limit, True
    open_front(p, &s, &front)
    if hybrid.sweep_to_end(p, s, &front) != CARRIED:
        return 0
    for j in range(front.first, front.last + 1):
        piece = front.edges[j].head
        while piece < front.edges[j].stop:
            # An edge's first point is the last sample of the run before.
            first = max(<i64>piece.at + m, p.y.ends[j] + 1, after - offset + 1)
            last = <i64>piece[1].at - 1 + m
            if first <= last and piece.value <= limit:
                if costs.buffer.size < (costs.count + 1) * sizeof(Stretch):
                    reserve(costs.buffer, 2 * costs.count + 64, sizeof(Stretch))
                (<Stretch*>costs.buffer.data)[costs.count] = Stretch(
                    offset + first, offset + last,
                    value_at(piece, (last if piece.slope < 0 else first) - m), piece.slope,
                )
                costs.count += 1
            piece += 1
        tick(s.thread, 20)
    return 0


cdef int add_end_costs(
    const Problem* parent, Scratch s, EndCosts* costs, i64 start, i64 stop, i64 after, double limit
) except -1 nogil:
    """Append the costs of the matches inside start .. stop - 1 that stop past `after`."""
    cdef Problem p = parent[0]
    view(&s, &p.y, start, stop)
    p.open_start = True
    sweep(&p, s, costs, start, after, limit)
    return tick(s.thread, 2000)


cdef int best_start(
    const Problem* parent, Scratch s, EndCosts* scratch, i64 start, i64 stop, double limit,
    Best* best,
) except -1 nogil:
    """Of the slices that stop at `stop` and begin at `start` or later, the best.

    Of equal ones it is the shortest, and `best.stop` is its length.
    """
    cdef Problem p = parent[0]
    excerpt(&s, &p.x, 0, p.x.size, True)
    excerpt(&s, &p.y, start, stop, True)
    scratch.count = 0
    sweep(&p, s, scratch, 0, 0, limit)
    best[0] = scan(<Stretch*>scratch.buffer.data, scratch.count, 1, stop - start)
    return tick(s.thread, 2000)


cdef Best best_of(const Stretch* stretch, i64 first, i64 last) noexcept nogil:
    """The best stop of a stretch that is among first .. last; infinite if none is."""
    first, last = max(first, stretch.first), min(last, stretch.last)
    if first > last:
        return Best(INFINITY, 0)
    if stretch.slope < 0:
        return Best(stretch.value + stretch.slope * (last - stretch.last), last)
    return Best(stretch.value + stretch.slope * (first - stretch.first), first)


cdef inline Best least_of(const Stretch* stretch) noexcept nogil:
    return Best(stretch.value, stretch.last if stretch.slope < 0 else stretch.first)


cdef i64 reaching(const Stretch* stretches, i64 count, i64 stop) noexcept nogil:
    """The first stretch that covers `stop` or lies past it."""
    cdef i64 middle, low = 0, high = count
    while low < high:
        middle = (low + high) // 2
        if stretches[middle].last < stop:
            low = middle + 1
        else:
            high = middle
    return low


cdef Best scan(const Stretch* stretches, i64 count, i64 first, i64 last) noexcept nogil:
    """The best stop among first .. last, by looking at each stretch there."""
    cdef Best best = Best(INFINITY, 0)
    cdef i64 at = reaching(stretches, count, first)
    while at < count and stretches[at].first <= last:
        best = better(best, best_of(stretches + at, first, last))
        at += 1
    return best


cdef i64* index_stretches(Scratch* s, const Stretch* stretches, i64 count) except NULL nogil:
    """A tree for `look_up`: entry count + s is s, and entry e the best of 2e and 2e + 1."""
    cdef i64* index = <i64*>allocate(s, 2 * count, sizeof(i64))
    cdef i64 at, one, other
    for at in range(count):
        index[count + at] = at
    for at in range(count - 1, 0, -1):
        one, other = min(index[2 * at], index[2 * at + 1]), max(index[2 * at], index[2 * at + 1])
        index[at] = other if stretches[other].value < stretches[one].value else one
        tick(s.thread, 10)
    return index


cdef Best look_up(
    const Stretch* stretches, const i64* index, i64 count, i64 first, i64 last
) noexcept nogil:
    """What `scan` gives, in logarithmic time."""
    cdef i64 low = reaching(stretches, count, first), high = reaching(stretches, count, last)
    cdef Best best = Best(INFINITY, 0)
    if low < count:
        best = best_of(stretches + low, first, last)
    if high < count:
        best = better(best, best_of(stretches + high, first, last))
    low, high = low + 1 + count, high + count
    while low < high:
        if low % 2:
            best = better(best, least_of(stretches + index[low]))
        if high % 2:
            best = better(best, least_of(stretches + index[high - 1]))
        low, high = (low + 1) // 2, high // 2
    return best
