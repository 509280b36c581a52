"""Where both series flicker between two levels, and so the table is a chessboard.

A *board* is a rectangle of such a stretch of x and one of y, which share a level. Their other
levels are the same too, or lie on opposite sides of it. A board lies inside the window, and
its sides are *cuts*: places between two samples of one run of the shared level.
"""

from libc.math cimport sqrt

from rledtw._core.problem cimport (
    ALWAYS, NEVER, NOWHERE, ONE_SIDED, gap_cost, in_range, needs_prices, run_length, windowed,
)
from rledtw._core.scratch cimport allocate, tick
from rledtw._core.series cimport run_at
from rledtw._kernels.cpu cimport lanes
from rledtw._tuning.engine cimport (
    BOARD_SIDE, LEAST_BOARDS, LONGEST_BOARD, MOST_STRETCHES, SHORTEST_BOARD, WINDOW_EDGES,
)


cdef i64 cut_after(const Series* series, double level, i64 at, i64 stop) noexcept nogil:
    """The first cut from `at` on, or `stop` if there is none before that."""
    cdef i64 i = run_at(series, at)
    while max(at, series.ends[i]) < stop:
        if series.values[i] == level and run_length(series, i) > 1:
            return max(at, series.ends[i] + 1)
        i += 1
    return stop


cdef i64 cut_before(const Series* series, double level, i64 at, i64 stop) noexcept nogil:
    """The last cut up to `at`, or `stop` if there is none after that."""
    cdef i64 i = run_at(series, at - 1)
    while min(at, series.ends[i + 1]) > stop:
        if series.values[i] == level and run_length(series, i) > 1:
            return min(at, series.ends[i + 1] - 1)
        i -= 1
    return stop


cdef inline Span samples_of(const Series* series, const Stretch* stretch) noexcept nogil:
    return Span(series.ends[stretch.runs.first], series.ends[stretch.runs.last + 1])


cdef inline Span cuts_within(const Series* series, double level, Span samples) noexcept nogil:
    """The first and the last cut among some places. They are equal if there are not two."""
    cdef i64 first = cut_after(series, level, samples.first, samples.last)
    return Span(first, cut_before(series, level, samples.last, first))


cdef i64 first_part(const Series* series, double level, Span cuts, i64 side) noexcept nogil:
    """Where the first ends, of equal parts that are about a side long."""
    cdef i64 length = cuts.last - cuts.first, parts = max(1, (length + side // 2) // side)
    return cut_after(series, level, cuts.first + length // parts, cuts.last)


cdef i64 find_stretches(const Series* series, i64 shortest, Stretch* found) noexcept nogil:
    """Write the stretches of so many samples or more, and count them. Neighbours share a run."""
    cdef i64 i, first = 0, count = 0
    cdef bint is_over
    for i in range(2, series.runs + 1):
        is_over = i == series.runs or series.values[i] != series.values[i - 2]
        if is_over & (series.ends[i] - series.ends[first] >= shortest):  # seldom, so guessed right
            found[count].runs = Span(first, i - 1)
            count += 1
        first = max(first, (i - 1) * is_over)
    return count


cdef const Stretch* beside(const Problem* p, const Flicker* flicker, i64 column) noexcept nogil:
    """The first stretch of y that ends past a column, or the place after the last."""
    cdef i64 middle, low = 0, high = flicker.y_count
    while low < high:
        middle = (low + high) // 2
        if samples_of(&p.y, flicker.y + middle).last <= column:
            low = middle + 1
        else:
            high = middle
    return flicker.y + low


cdef bint make_boards(const Problem* p, const Stretch* own, const Stretch* other) noexcept nogil:
    """Whether a stretch of x and one of y have the right levels."""
    cdef const double* levels = p.y.values + other.runs.first
    cdef double x = other_level(&p.x, own.runs, own.level)
    cdef double y = other_level(&p.y, other.runs, own.level)
    cdef double parts = gap_cost(x - own.level, &p.costs) + gap_cost(y - own.level, &p.costs)
    return own.level in (levels[0], levels[1]) and (x == y or gap_cost(x - y, &p.costs) >= parts)


cdef void weigh_level(const Problem* p, const Flicker* flicker, Stretch* own) noexcept nogil:
    """Fill in the next stretch of x, which has a level."""
    own.cuts, own.share = samples_of(&p.x, own), 0
    if flicker.x_count:
        own.cuts.first = max(own.cuts.first, flicker.x[flicker.x_count - 1].cuts.last)
    own.cuts = cuts_within(&p.x, own.level, own.cuts)
    cdef Span reach = Span(max(0, own.cuts.first + p.lo), min(p.y.size, own.cuts.last + p.hi))
    cdef const Stretch* other = beside(p, flicker, reach.first)
    cdef Span columns = Span(0, reach.first)
    while other < flicker.y + flicker.y_count and p.y.ends[other.runs.first] < reach.last:
        if make_boards(p, own, other):
            columns = Span(
                max(columns.last, p.y.ends[other.runs.first]),
                min(reach.last, p.y.ends[other.runs.last + 1]),
            )
            own.share += max(0, columns.last - columns.first - flicker.shortest)
        other += 1
    own.share /= reach.last - reach.first + 1
    own.share *= 1 - flicker.shortest / 2.0 / max(own.cuts.last - own.cuts.first, flicker.shortest)
    if windowed(p):  # whose two edges leave triangles
        own.share *= max(0, 1 - (flicker.side + WINDOW_EDGES) / (p.hi - p.lo + 1.0))


cdef inline double gain(const Stretch* own) noexcept nogil:
    return own.share * (own.cuts.last - own.cuts.first)


cdef int find_flicker(const Problem* p, Scratch* s, Flicker* flicker) except -1 nogil:
    """Find the stretches. There are none with a penalty or with prices."""
    cdef i64 at, count, width = min(p.y.size, p.hi - p.lo)
    cdef Stretch own, other
    flicker.x_count = 0
    flicker.side = min(<i64>(BOARD_SIDE * sqrt(width)), width // 8, LONGEST_BOARD)
    flicker.shortest = max(SHORTEST_BOARD * lanes, width // MOST_STRETCHES)
    if p.overrides.bands == ALWAYS:
        flicker.side, flicker.shortest = max(flicker.side, 8), 2
    if (
        p.overrides.bands == NEVER or 2 * flicker.side < 3 * flicker.shortest
        or p.costs.penalised or p.costs.kind == ONE_SIDED or needs_prices(&p.costs)
        or p.scaling.shift or not in_range(&p.x, &p.y)  # a black block could then round to 0
    ):
        return 0
    count = min(p.x.runs, 2 * p.x.size // flicker.shortest)
    flicker.x = <Stretch*>allocate(
        s, count + min(p.y.runs, 2 * p.y.size // flicker.shortest), sizeof(Stretch)
    )
    flicker.y = flicker.x + count
    flicker.y_count = find_stretches(&p.y, flicker.shortest, flicker.y)
    for at in range(find_stretches(&p.x, flicker.shortest, flicker.x)):
        own = other = flicker.x[at]
        # The lower level wins a tie, as it does in the mirrored problem.
        own.level = min(p.x.values[own.runs.first], p.x.values[own.runs.first + 1])
        other.level = other_level(&p.x, own.runs, own.level)
        weigh_level(p, flicker, &own)
        weigh_level(p, flicker, &other)
        own = other if gain(&other) > gain(&own) else own
        if own.share >= LEAST_BOARDS and own.cuts.last - own.cuts.first >= flicker.shortest:
            flicker.x[flicker.x_count] = own
            flicker.x_count += 1
        tick(s.thread, 10 * min(flicker.y_count, 2 * MOST_STRETCHES))
    return tick(s.thread, 2 * (p.x.runs + p.y.runs))


cdef const Stretch* below(const Flicker* flicker, i64 done) noexcept nogil:
    """The first stretch of x that ends past so many rows, or the place after the last."""
    cdef i64 middle, low = 0, high = flicker.x_count
    while low < high:
        middle = (low + high) // 2
        if flicker.x[middle].cuts.last <= done:
            low = middle + 1
        else:
            high = middle
    return flicker.x + low


cdef i64 plan_band(
    const Problem* p, const Flicker* flicker, i64 done, i64 stop, i64 rows, const Stretch** own
) noexcept nogil:
    """Where the band after `done` rows ends, by `stop` at the latest.

    It has boards, and its stretch is written to `own`; or at most so many rows, and NULL.
    `flicker` may be NULL.
    """
    cdef i64 end, plain = min(stop, done + rows)
    own[0] = NULL
    if flicker == NULL or flicker.x_count == 0 or flicker.x[flicker.x_count - 1].cuts.last <= done:
        return plain
    cdef const Stretch* stretch = below(flicker, done)
    if stretch.cuts.first > done:
        return min(plain, stretch.cuts.first)
    cdef Span cuts = cuts_within(&p.x, stretch.level, Span(done, min(stop, stretch.cuts.last)))
    if cuts.first > done:
        return min(plain, cuts.first)
    end = first_part(&p.x, stretch.level, cuts, flicker.side)
    if not flicker.shortest <= end - done <= 4 * LONGEST_BOARD:
        return plain
    own[0] = stretch
    return end


cdef Span next_board(
    const Problem* p, const Flicker* flicker, const Stretch* own, Span rows, i64 column
) noexcept nogil:
    """The cuts on both sides of a band's first board from a column on, or NOWHERE."""
    cdef Span board, inside = Span(max(column, rows.last + p.lo), rows.first + p.hi)
    cdef const Stretch* other = beside(p, flicker, inside.first)
    while other < flicker.y + flicker.y_count and p.y.ends[other.runs.first] < inside.last:
        board = samples_of(&p.y, other)
        board = Span(max(board.first, inside.first), min(board.last, inside.last))
        if board.last - board.first >= flicker.shortest and make_boards(p, own, other):
            board = cuts_within(&p.y, own.level, board)
            board.last = first_part(&p.y, own.level, board, 2 * flicker.side)
            if board.last - board.first >= flicker.shortest:
                return board
        other += 1
    return Span(NOWHERE, NOWHERE)


cdef Span clip_board(const Problem* p, const Stretch* own, Span board, i64 column) noexcept nogil:
    """A board without most of what lies before a column."""
    return Span(cut_before(&p.y, own.level, column - 1, board.first), board.last)


cdef double board_share(const Flicker* flicker, i64 done, i64 stop) noexcept nogil:
    """About the share of the work on the cells of some rows that boards spare."""
    if flicker.x_count == 0:
        return 0
    cdef const Stretch* own = below(flicker, done)
    cdef double rows = 0
    while own < flicker.x + flicker.x_count and own.cuts.first < stop:
        rows += own.share * (min(own.cuts.last, stop) - max(own.cuts.first, done))
        own += 1
    return min(1, rows / (stop - done))
