"""A row of the table as line segments, and its conversion to and from a dense row.

An edge holds the table at the points between samples, so it includes the corner
before its run. The value there is the lesser of the two cells that meet at it.
"""

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY

from rledtw._core.job cimport Job, greater, i64, lesser, MISMATCH
from rledtw._core.row cimport Row, narrow
from rledtw._core.series cimport run_at
from rledtw._core.space cimport CHUNK, claim, reserve, take, tick

cdef double ZERO = 0


cdef Guide no_guide() noexcept nogil:
    return Guide(&ZERO, 0, INFINITY)


cdef int open_front(Job* job, Front* front) except -1 nogil:
    """The row before the first: zero at its first corner."""
    front.pool = claim(job)
    front.spare = claim(job)
    front.sides = claim(job)
    front.starts = <i64*>take(job, 2 * (job.y.runs + 1), sizeof(i64))
    front.spare_starts = front.starts + job.y.runs + 1
    cdef Piece* pieces = <Piece*>reserve(front.pool, 2, sizeof(Piece))
    pieces[0] = Piece(0, 0, 0)
    pieces[1].at = 1
    front.starts[0] = 0
    front.starts[1] = 2
    front.first = front.last = 0
    front.least = front.blocks = front.pieces = 0
    front.log = NULL
    # Integer costs are summed without error, so only equal lines may be merged.
    if job.cost == MISMATCH or (job.x.whole and job.y.whole):
        front.merge = 1
    else:
        front.merge = 1 - 2 * DBL_EPSILON
    return 0


cdef double last_value(const Job* job, const Front* front) noexcept nogil:
    """The table's last cell, once `front` is its last row."""
    cdef i64 j = job.y.runs - 1, count = edge_pieces(front, j)
    cdef double diagonal = job.y.size - job.x.size
    if count == 0 or edge(front, j)[count].at <= diagonal:
        return INFINITY
    return value_at(edge(front, j) + count - 1, diagonal)


cdef inline i64 fit_line(
    const double* table, i64 at, i64 last, double error, Piece* piece
) noexcept nogil:
    """Extend `piece` from `at` while it stays on the table. Give its last point."""
    cdef double low = 0, high = INFINITY, rise, slack, steps = 0
    while at < last and table[at + 1] < INFINITY:
        steps += 1
        rise = table[at + 1] - piece.value
        slack = table[at + 1] * error
        if rise + slack < low * steps or rise - slack > high * steps:
            break
        if rise - slack > low * steps:
            low = (rise - slack) / steps
        if rise + slack < high * steps:
            high = (rise + slack) / steps
        at += 1
    piece.slope = 0.5 * (low + high) if low else 0
    return at


cdef int row_to_front(Job* job, const Row* row, i64 done, Front* front) except -1 nogil:
    """Turn the dense row after `done` samples of x into pieces."""
    cdef const double* table = row.table
    cdef i64 j, corner, at, last, count = 0
    cdef Piece* pieces
    front.first = run_at(&job.y, row.first + done - 1)
    front.last = run_at(&job.y, row.last + done)
    for j in range(front.first, front.last + 1):
        front.starts[j] = count
        corner = job.y.ends[j] - done
        at = max(corner, row.first - 1, job.lo)
        last = min(job.y.ends[j + 1] - done, row.last)
        while True:
            if front.pool.size < (count + 2) * sizeof(Piece):
                reserve(front.pool, 2 * count + 64, sizeof(Piece))
            pieces = <Piece*>front.pool.data
            if at > last:
                break
            pieces[count] = Piece(at, table[at], 0)
            if at == corner:
                pieces[count].value = lesser(table[at], table[at + 1])
            if pieces[count].value < INFINITY:
                at = fit_line(
                    table, at, min(last, at + CHUNK), 2 * (1 - front.merge), pieces + count
                )
                tick(job, 10 + 2 * (at - pieces[count].at))
                count += 1
            elif count > front.starts[j]:
                break
            at += 1
        pieces[count].at = at
        count += 1
    front.starts[front.last + 1] = count
    return 0


cdef int front_to_row(Job* job, const Front* front, i64 done, Row* row) except -1 nogil:
    """Write the pieces after `done` samples of x into a dense row."""
    cdef const Piece* piece
    cdef i64 j, at, _
    narrow(job, row, 1, 0)
    row.first = max(job.lo, job.y.ends[front.first] - done)
    row.last = min(job.hi, job.y.ends[front.last + 1] - done)
    for j in range(front.first, front.last + 1):
        piece = edge(front, j)
        for _ in range(edge_pieces(front, j)):
            # The corner is a cell of the run before, unless it is the origin.
            at = <i64>greater(piece.at, job.y.ends[j] - done + (done > 0))
            for at in range(at, <i64>piece[1].at):
                row.table[at] = value_at(piece, at)
            tick(job, 5 + piece[1].at - piece.at)
            piece += 1
    return 0
