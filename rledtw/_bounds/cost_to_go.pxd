# The one way in which a sweep is pruned: as in A*, by lower bounds on the cost that is still
# to pay. A point is dropped if its value and that bound exceed the row's limit. The limit is
# the cost of some real path, and falls as exact values meet upper bounds on the rest.

from libc.math cimport INFINITY

from rledtw._core.borders cimport Borders
from rledtw._core.edges cimport RowToGo, nothing_to_go
from rledtw._core.last_row cimport LastRow
from rledtw._core.problem cimport Problem, Span, i64
from rledtw._core.scratch cimport Scratch


cdef enum Pruning:
    UNPRUNED
    BY_BLOCKS  # block_pruning.pyx
    BY_COARSE_TABLE  # coarse_table.pyx
    BY_NARROW_PASS  # narrow_pass.pyx


cdef struct CostToGo:
    Pruning kind  # which only estimates of time should look at
    void* table
    bint guessing  # the limit may be too low
    double estimate  # infinite, or so near the total that a limit just over it is worth a try
    # Both are NULL unless the bounds come a band of runs at a time. The first moves on to the
    # band that begins with run i. The second narrows its spans, and gives whether any is left.
    int (*enter_band)(CostToGo*, const Problem*, Scratch, LastRow*, i64 i) except -1 nogil
    int (*narrow_band)(CostToGo*, const Problem*, Scratch*, const LastRow*, Span*) except -1 nogil
    # The bounds for the blocks of run i, which a row of pieces is about to cross.
    RowToGo (*for_run)(CostToGo*, const Problem*, LastRow*, i64 i) noexcept nogil
    Borders* borders  # NULL, or the bounds for a sweep of cells


cdef inline RowToGo no_bounds(
    CostToGo* to_go, const Problem* p, LastRow* row, i64 i
) noexcept nogil:
    """`for_run`, where nothing is known."""
    return nothing_to_go


cdef inline CostToGo unpruned() noexcept nogil:
    """Bounds that say nothing. Other kinds begin as these, and put in what they know."""
    return CostToGo(UNPRUNED, NULL, False, INFINITY, NULL, NULL, no_bounds, NULL)
