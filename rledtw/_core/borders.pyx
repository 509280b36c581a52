"""The cost-to-go of a large table, which has bounds only after every few hundred rows.

A sweep of cells drops the ends of its row where the lower bounds take it over the limit.
It also lowers the limit, as its exact row meets the costs of real paths on from there.
"""

from libc.math cimport INFINITY

from rledtw._core.problem cimport (
    TABLE, gap_cost, greater, lesser, segment_at, weight_of, with_slack,
)
from rledtw._core.row cimport trim
from rledtw._core.scratch cimport allocate, fill, tick
from rledtw._core.series cimport find_range, run_at
from rledtw._tuning.engine cimport BORDER_WIDTH, NARROWEST_BOUND


cdef Borders* open_borders(
    const Problem* p, Scratch* s, i64* rows, i64 count, bint has_lowers
) except NULL nogil:
    """Borders that have no upper bounds yet, and infinite lower ones if any."""
    cdef i64 border, at, first, stop, run = 0, shift = 2 if p.overrides.pruning else NARROWEST_BOUND
    while p.y.size >> shift > BORDER_WIDTH:
        shift += 1
    cdef i64 width = (p.y.size >> shift) + 1, size = count * width
    cdef Borders* borders = <Borders*>allocate(s, 1, sizeof(Borders) + count * sizeof(Span))
    cdef double* room = <double*>allocate(s, size + (size + 2 * width) * has_lowers, sizeof(double))
    borders[0] = Borders(
        count, rows, shift, width, NULL, room, <Span*>(borders + 1), NULL, NULL, NULL
    )
    for border in range(count):
        borders.known[border] = Span(width, -1)
    if has_lowers:
        borders.lowers, borders.ranges = room + size, room + 2 * size
        fill(s.thread, borders.lowers, size, INFINITY)
        for at in range(width):
            first, stop = max(0, (at << shift) - 1), min(p.y.size, (at + 1 << shift) - 1)
            run = find_range(&p.y, run, first, stop, borders.ranges + 2 * at)
        tick(s.thread, 3 * p.y.runs)
    return borders


cdef Borders* mirror_borders(
    const Problem* p, Scratch* s, const Borders* borders, bint has_lowers
) except NULL nogil:
    """`open_borders` for a problem, between the same rows as those of its mirror image."""
    cdef i64 border, count = borders.count
    cdef i64* rows = <i64*>allocate(s, count, sizeof(i64))
    for border in range(count):
        rows[border] = p.x.size - borders.rows[count - 1 - border]
    return open_borders(p, s, rows, count, has_lowers)


cdef i64 border_from(const Borders* borders, i64 rows) noexcept nogil:
    """The first border after so many rows or more, or `count` if there is none."""
    return segment_at(borders.rows - 1, borders.count + 1, rows - 1)


cdef int look_ahead(
    const Problem* p, Scratch* s, const Borders* borders, Span rows, Row* row
) except -1 nogil:
    """Let a row know what is left to pay anywhere in a band.

    That is the bound at the next border, and the cheapest cell of each column on the way.
    """
    cdef i64 at, border = border_from(borders, rows.last)
    row.to_go, row.shift = NULL, borders.shift
    if borders.lowers == NULL or border == borders.count:
        return 0
    cdef double* ahead = <double*>allocate(s, borders.width, sizeof(double))
    cdef const double* lowers = borders.lowers + border * borders.width
    cdef double[2] x
    cdef double gap, entering = INFINITY
    cdef double weight = weight_of(&p.costs, 0) * (1 << borders.shift) * (p.costs.kind != TABLE)
    find_range(&p.x, run_at(&p.x, rows.first), rows.first, borders.rows[border], x)
    for at in range(borders.width - 1, -1, -1):
        ahead[at] = lesser(lowers[at], entering)
        gap = greater(0, borders.ranges[2 * at] - x[1])
        gap += lesser(0, borders.ranges[2 * at + 1] - x[0])
        entering = lesser(lowers[at], entering + weight * gap_cost(gap, &p.costs))
    for at in range(borders.width if borders.inners else 0):
        ahead[at] = greater(borders.inners[border * borders.width + at], ahead[at])
    row.to_go = ahead
    return tick(s.thread, 3 * borders.width)


cdef void note_lowers(const Borders* own, i64 border, const Row* row, i64 turn) noexcept nogil:
    """Store a row as the lower bounds of the mirrored table.

    Entry d becomes what is left to pay after column turn - d.
    """
    cdef const Borders* borders = own.opposite
    cdef i64 at, d, last
    cdef double a, b, c, e
    cdef const double* table = row.table
    cdef double* lowers = borders.lowers + (borders.count - 1 - border) * borders.width
    for at in range(
        max(0, turn - row.last) >> borders.shift,
        min(borders.width, ((turn + 1 - row.first) >> borders.shift) + 1),
    ):
        # A path goes down from the last of these columns, or diagonally from any.
        d = max(row.first, turn + 1 - ((at + 1) << borders.shift))
        last = min(row.last, turn + 1 - (at << borders.shift))
        a = b = c = e = lowers[at]
        while d + 3 <= last:  # four at a time, as each minimum waits for the one before
            a, b = lesser(table[d], a), lesser(table[d + 1], b)
            c, e = lesser(table[d + 2], c), lesser(table[d + 3], e)
            d += 4
        for d in range(d, last + 1):
            a = lesser(table[d], a)
        lowers[at] = lesser(lesser(a, b), lesser(c, e))


cdef void note_uppers(Borders* borders, i64 border, const Row* row, i64 turn) noexcept nogil:
    """As `note_lowers`. The parts of a row come in order, so from the last column back."""
    cdef Span* known = borders.known + border
    cdef i64 at, d, first = (max(1, turn - row.last) - 1 >> borders.shift) + 1
    cdef i64 last = known.first - 1 if known.last >= 0 else (turn - row.first) >> borders.shift
    for at in range(first, last + 1):
        d = turn - (at << borders.shift)
        borders.uppers[border * borders.width + at] = row.table[d] if d >= row.first else INFINITY
    if first <= last:
        known[0] = Span(first, max(known.last, last))


cdef double best_through(const Borders* borders, i64 border, const Row* row) noexcept nogil:
    """The least total of the real paths that are known on from part of a border's row."""
    cdef i64 at, done = borders.rows[border]
    cdef double best = INFINITY
    cdef const double* uppers = borders.uppers + border * borders.width
    for at in range(
        max(borders.known[border].first, (row.first + done - 1 >> borders.shift) + 1),
        min(borders.known[border].last, row.last + done >> borders.shift) + 1,
    ):
        best = lesser(row.table[(at << borders.shift) - done] + uppers[at], best)
    return best


cdef int cross_border(
    const Problem* p, Scratch s, const Borders* borders, i64 border, Row* row
) except -1 nogil:
    """Prune part of a border's row, and store it as upper bounds for the mirrored table."""
    cdef i64 done = borders.rows[border], other = borders.count - 1 - border
    row.limit = lesser(with_slack(best_through(borders, border, row)), row.limit)
    row.to_go = borders.lowers + border * borders.width if borders.lowers else NULL
    if trim(p, s, row, done) and borders.opposite:
        note_uppers(borders.opposite, other, row, p.y.size - done)
    return 0
