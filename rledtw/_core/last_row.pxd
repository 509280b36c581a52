# The last finished row of a table, in whichever form its sweep keeps it.

from libc.math cimport INFINITY

from rledtw._core.edges cimport Front, least_with_owed, value_from
from rledtw._core.problem cimport Problem, Span, i64, lesser, owed
from rledtw._core.row cimport Row
from rledtw._core.series cimport run_at


cdef struct LastRow:
    Row cells  # whose `limit` is that of the sweep, in either form
    Front* pieces
    bint dense  # which of the two it is
    i64 done  # samples of x


cdef inline Span live_runs(const Problem* p, const LastRow* row) noexcept nogil:
    """The runs of y that the row has."""
    if row.done == 0 and p.variant.open_begin:
        return Span(0, p.y.runs - 1)
    if row.dense:
        return Span(
            run_at(&p.y, row.cells.first + row.done - 1),
            run_at(&p.y, row.cells.last + row.done - 1),
        )
    return Span(row.pieces.first, row.pieces.last)


cdef inline double corner_value(const Problem* p, const LastRow* row, i64 j) noexcept nogil:
    """The cost of a real path to where a live run of y begins."""
    cdef i64 corner = p.y.ends[j] - row.done, first = max(corner + 1, row.cells.first)
    if row.dense:
        return row.cells.table[first] + p.costs.penalty * (first - corner)
    return value_from(row.pieces.edges[j], corner, p.costs.penalty)


cdef inline double least_value(const Problem* p, const LastRow* row, i64 j) noexcept nogil:
    """The least value on a live run of y, with the penalty that it owes."""
    if row.done == 0 and p.variant.open_begin:
        return 0
    if not p.costs.penalised:  # the row then never falls along a run
        return corner_value(p, row, j)
    if not row.dense:
        return least_with_owed(p, row.pieces.edges[j], 1)
    cdef i64 d, last = min(p.y.ends[j + 1] - row.done, row.cells.last)
    cdef double least = INFINITY
    for d in range(max(p.y.ends[j] + 1 - row.done, row.cells.first), last + 1):
        least = lesser(least, row.cells.table[d] + owed(p, d))
    return least
