"""A row of the table as line segments, and its conversion to and from a dense row.

An edge holds the table at the points between samples, so it includes the corner
before its run. The value there is the lesser of the two cells that meet at it,
the later one with the penalty added.
"""

from libc.float cimport DBL_EPSILON, DBL_MAX
from libc.math cimport INFINITY

from rledtw._core.numbers cimport numbers_of
from rledtw._core.row cimport narrow
from rledtw._core.scratch cimport allocate, next_buffer, reserve, tick
from rledtw._core.series cimport run_at
from rledtw._tuning.engine cimport CHUNK, SMALL_MEMORY

from rledtw._system import memory

cdef double ZERO = 0
cdef Piece NOWHERE = Piece(INFINITY, INFINITY, 0)
no_edge = Edge(&NOWHERE, &NOWHERE)
nothing_to_go = RowToGo(&ZERO, 0, DBL_MAX)


cdef int open_front(const Problem* p, Scratch* s, Front* front) except -1 nogil:
    """The row before the first: zero at its first corner. See `open_all_starts`."""
    front.pool = next_buffer(s)
    front.spare = next_buffer(s)
    front.sides = next_buffer(s)
    front.edges = <Edge*>allocate(s, 2 * p.y.runs, sizeof(Edge))
    front.spare_edges = front.edges + p.y.runs
    reserve(front.spare, 1, sizeof(Piece))
    reserve(front.sides, 2, sizeof(Piece))
    cdef Piece* pieces = <Piece*>reserve(front.pool, 2, sizeof(Piece))
    pieces[0] = Piece(0, 0, 0)
    pieces[1] = Piece(1, INFINITY, 0)
    front.edges[0] = Edge(pieces, pieces + 1)
    front.first = front.last = 0
    front.complete = p.x.runs
    front.blocks = front.pieces = 0
    front.piece_budget = front.block_budget = INFINITY
    front.log = NULL
    # Integer costs are summed without error, so only equal lines may be merged.
    front.merge = 1 if numbers_of(p).grain else 1 - 2 * DBL_EPSILON
    return 0


cdef int open_all_starts(const Problem* p, Scratch s, Front* front) except -1 nogil:
    """Make a new front zero everywhere, for a problem with an open start."""
    cdef Piece* pieces = <Piece*>reserve(front.pool, 2 * p.y.runs, sizeof(Piece))
    cdef i64 j
    for j in range(p.y.runs):
        pieces[2 * j] = Piece(p.y.ends[j], 0, 0)
        pieces[2 * j + 1] = Piece(p.y.ends[j + 1] + 1, INFINITY, 0)
        front.edges[j] = Edge(pieces + 2 * j, pieces + 2 * j + 1)
    front.last = p.y.runs - 1
    return tick(s.thread, 10 * p.y.runs)


cdef Piece* extend(
    Edge* edges, Buffer* pool, i64 first, i64 stop, Piece* cursor, i64 room
) except NULL nogil:
    """Make room after `cursor` in the pool that holds edges first .. stop - 1.

    Gives the cursor's new place.
    """
    cdef i64 j, used = cursor - <Piece*>pool.data
    cdef size_t old = <size_t>pool.data
    cdef double both = 4.0 * (used + room) * sizeof(Piece)  # as the other pool is as large
    if both > SMALL_MEMORY:
        with gil:
            memory.require(both, "a frontier that has swollen", 'use method="auto" or fewer runs')
    cdef size_t new = <size_t>reserve(pool, 2 * (used + room), sizeof(Piece))
    for j in range(first, stop):
        if edges[j].head != no_edge.head:
            edges[j].head = <Piece*>(<size_t>edges[j].head - old + new)
            edges[j].stop = <Piece*>(<size_t>edges[j].stop - old + new)
    return <Piece*>new + used


cdef bint within_limit(const Problem* p, const Front* front) noexcept nogil:
    """Whether any point of the front costs no more than the problem's limit."""
    cdef i64 j
    for j in range(front.first, front.last + 1):
        if front.edges[j].head.value <= p.limit or (
            p.costs.penalised and lowest(front.edges[j]) <= p.limit
        ):
            return True
    return False


cdef double last_value(const Problem* p, const Front* front) noexcept nogil:
    """The total, once `front` is the table's last row."""
    cdef double least = INFINITY, diagonal = p.y.size - p.x.size
    cdef Edge edge = front.edges[front.last]
    cdef i64 j
    if p.variant.open_end:
        for j in range(front.first, front.last + 1):
            least = lesser(least, lowest(front.edges[j]))
        return least
    if front.last < p.y.runs - 1 or edge.head == edge.stop or edge.stop.at <= diagonal:
        return INFINITY
    return value_at(edge.stop - 1, diagonal)


cdef inline i64 fit_line(
    const double* table, i64 at, i64 last, i64 way, double error, Piece* piece
) noexcept nogil:
    """Extend a rising `piece` from `at`, one `way`, while it fits. Give its last point."""
    cdef double low = 0, high = INFINITY, rise, slack, steps = 0
    while at != last and table[at + way] < INFINITY:
        steps += 1
        rise = table[at + way] - piece.value
        slack = table[at + way] * error
        if rise + slack < low * steps or rise - slack > high * steps:
            break
        if rise - slack > low * steps:
            low = (rise - slack) / steps
        if rise + slack < high * steps:
            high = (rise + slack) / steps
        at += way
    piece.slope = 0.5 * (low + high) if low else 0
    return at


cdef i64 fit_descent(
    const double* table, i64 first, i64 last, double error, Piece* pieces
) noexcept nogil:
    """Write the pieces of a falling stretch, fitted from its low end. Give how many."""
    cdef i64 at, count = 0
    while last >= first:
        pieces[count].value = table[last]
        last = fit_line(table, last, first, -1, error, pieces + count)
        pieces[count].at, pieces[count].slope = last, -pieces[count].slope
        count += 1
        last -= 1
    for at in range(count // 2):
        pieces[at], pieces[count - 1 - at] = pieces[count - 1 - at], pieces[at]
    return count


cdef int row_to_front(
    const Problem* p, Scratch s, const Row* row, i64 done, Front* front
) except -1 nogil:
    """Turn the dense row after `done` samples of x into pieces."""
    cdef const double* table = row.table
    cdef double error = 2 * (1 - front.merge)
    cdef i64 j, corner, at, last, start, stop
    cdef Piece* piece = <Piece*>front.pool.data
    cdef Edge* edge
    front.first = run_at(&p.y, row.first + done - 1)
    front.last = run_at(&p.y, row.last + done)
    for j in range(front.first, front.last + 1):
        edge = &front.edges[j]
        edge.head = edge.stop = piece
        corner = p.y.ends[j] - done
        at = max(corner, row.first - 1, p.lo)
        last = min(p.y.ends[j + 1] - done, row.last)
        while at <= last:
            if pool_end(front.pool) - piece < 2:
                piece = extend(front.edges, front.pool, front.first, j + 1, piece, 64)
            piece[0] = Piece(at, table[at], 0)
            if at == corner:
                piece.value = lesser(table[at], table[at + 1] + p.costs.penalty)
            if piece.value < INFINITY:
                start, stop = at, min(last, at + CHUNK)
                if not p.costs.penalised or at > corner and table[at + 1] >= table[at]:
                    at = fit_line(table, at, stop, 1, error, piece)
                elif at > corner:
                    while at < stop and table[at + 1] < table[at]:
                        at += 1
                    if pool_end(front.pool) - piece < at - start + 2:
                        piece = extend(
                            front.edges, front.pool, front.first, j + 1, piece, at - start + 2
                        )
                    piece += fit_descent(table, start, at, error, piece) - 1
                tick(s.thread, 10 + 2 * (at - start))
                piece += 1
            elif piece > edge.head:
                break
            at += 1
        if piece == edge.head:
            edge[0] = no_edge
        else:
            piece[0] = Piece(at, INFINITY, 0)
            edge.stop = piece
            piece += 1
    return 0


cdef int front_to_row(
    const Problem* p, Scratch s, const Front* front, i64 done, Row* row
) except -1 nogil:
    """Write the pieces after `done` samples of x into a dense row."""
    cdef const Piece* piece
    cdef i64 j, at
    narrow(s, row, 1, 0)
    row.first = max(p.lo, p.y.ends[front.first] - done)
    row.last = min(p.hi, p.y.ends[front.last + 1] - done)
    for j in range(front.first, front.last + 1):
        piece = front.edges[j].head
        while piece < front.edges[j].stop:
            at = <i64>greater(piece.at, p.y.ends[j] - done + 1)  # the corner is the run before's
            while at < piece[1].at:
                row.table[at] = value_at(piece, at)
                at += 1
                if at % CHUNK == 0:
                    tick(s.thread, CHUNK)
            piece += 1
    return 0
