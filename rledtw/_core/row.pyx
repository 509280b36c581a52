"""The dense row that `full` and `boundary` carry down the table."""

from libc.math cimport INFINITY

from rledtw._core.problem cimport greater, owed
from rledtw._core.scratch cimport allocate, fill, tick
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
    narrow(s, row, 0, p.y.size if p.open_start else 0)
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


cdef inline bint is_dead(const Problem* p, const Row* row, i64 done, i64 d) noexcept nogil:
    return row.table[d] + greater(owed(p, d), to_go_from(row, done + d)) > row.limit


cdef int trim(const Problem* p, Scratch s, Row* row, i64 done) except -1 nogil:
    """Drop the dead ends of the row after `done` samples of x. Give whether any is left."""
    while row.first <= row.last and is_dead(p, row, done, row.first):
        row.table[row.first] = INFINITY
        row.first += 1
        if row.first % CHUNK == 0:
            tick(s.thread, CHUNK)
    while row.first <= row.last and is_dead(p, row, done, row.last):
        row.table[row.last] = INFINITY
        row.last -= 1
        if row.last % CHUNK == 0:
            tick(s.thread, CHUNK)
    return row.first <= row.last
