"""The dense row that `full` and `boundary` carry down the table."""

from libc.float cimport DBL_MAX
from libc.math cimport INFINITY, fabs

from rledtw._core.problem cimport greater
from rledtw._core.scratch cimport allocate, fill, tick
from rledtw._core.series cimport run_at
from rledtw._tuning.engine cimport CHUNK, MAX_ROWS, PARTS

# A strip's wavefront reaches this far past the diagonals that it computes.
cdef i64 MARGIN = 3 * PARTS * MAX_ROWS // 2 + 2


cdef double row_memory(double diagonals) noexcept nogil:
    """The bytes of a row that has so many diagonals."""
    return 8 * (diagonals + 2 * MARGIN)


cdef int open_row(const Problem* p, Scratch* s, Row* row, double limit) except -1 nogil:
    """The row before the first: zero wherever a path may begin."""
    cdef i64 size = p.hi - p.lo + 1 + 2 * MARGIN
    cdef double* table = <double*>allocate(s, size, sizeof(double))
    fill(s.thread, table, size, INFINITY)
    row.table = table + (MARGIN - p.lo)
    row.first = row.last = 0
    row.limit = limit
    row.to_go = NULL
    return reset_row(p, s[0], row)


cdef int reset_row(const Problem* p, Scratch s, Row* row) except -1 nogil:
    """Make an open row the row before the first again."""
    narrow(s, row, 0, p.y.size if p.variant.open_begin else 0)
    return fill(s.thread, row.table, row.last + 1, 0)


cdef int narrow(Scratch s, Row* row, i64 first, i64 last) except -1 nogil:
    """Make `first` .. `last` the live range, clearing what falls out of it."""
    cdef i64 start = max(last + 1, row.first)
    if row.first < first:
        fill(s.thread, row.table + row.first, min(first, row.last + 1) - row.first, INFINITY)
    if start <= row.last:
        fill(s.thread, row.table + start, row.last + 1 - start, INFINITY)
    row.first = first
    row.last = last
    return 0


cdef i64 drop_dead(
    const Problem* p, Scratch s, Row row, i64 done, i64 d, i64 way
) except? -1 nogil:
    """Drop entries from diagonal d on, one `way`. Give the diagonal at which that stops."""
    cdef double penalty = 0 if p.variant.open_end else p.costs.penalty, goal = p.y.size - p.x.size
    cdef i64 stop = row.last + 1 if way > 0 else row.first - 1
    while d != stop:
        if row.table[d] <= DBL_MAX and (
            row.table[d] + greater(penalty * fabs(d - goal), to_go_from(&row, done + d))
            <= row.limit
        ):
            break
        row.table[d] = INFINITY
        d += way
        if d % CHUNK == 0:
            tick(s.thread, CHUNK)
    return d


cdef int trim(const Problem* p, Scratch s, Row* row, i64 done) except -1 nogil:
    """Drop the dead ends of the row after `done` samples of x. Give whether any is left."""
    if row.first <= row.last:
        row.first = drop_dead(p, s, row[0], done, row.first, 1)
        row.last = drop_dead(p, s, row[0], done, row.last, -1)
    return row.first <= row.last


cdef double ceiling(const Problem* p, const Row* row, i64 first, i64 last) noexcept nogil:
    """The total over which a cell is dead in any of some columns."""
    cdef double least = INFINITY if row.to_go else 0
    cdef i64 at
    if row.to_go:
        for at in range(max(first, 0) >> row.shift, (min(last, p.y.size) >> row.shift) + 1):
            least = lesser(row.to_go[at], least)
    return row.limit - least


cdef int fill_holes(const Problem* p, Scratch s, Row* row, i64 done) except -1 nogil:
    """Let a row that has dropped inner entries fall by no more than the penalty along a run.

    The true table does not, so no entry gets too low. Sweeps of blocks rely on it.
    """
    cdef i64 j, d
    cdef double* table = row.table
    cdef double penalty = p.costs.penalty
    for j in range(run_at(&p.y, row.first + done - 1), run_at(&p.y, row.last + done - 1) + 1):
        for d in range(
            min(p.y.ends[j + 1] - done, row.last), max(p.y.ends[j] + 1 - done, row.first), -1
        ):
            if table[d - 1] > table[d] + penalty:
                table[d - 1] = table[d] + penalty
    return tick(s.thread, 2 * (row.last - row.first))
