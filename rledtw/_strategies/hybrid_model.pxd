from rledtw._core.problem cimport Problem
from rledtw._model.cost_model cimport Estimate
from rledtw._model.shape cimport Shape


cdef enum Engine:
    FRONTIER
    BOUNDARY
    FULL
    ENGINES


cdef enum Pruning:
    UNPRUNED
    BY_BLOCKS  # see block_table.pyx
    BY_COARSE_TABLE  # see coarse_table.pyx


# What a sweep has in hand, and so what a change of engine would cost it.
cdef struct Equipment:
    bint dense  # the current row is cells, not pieces
    bint swollen  # `frontier` has given the current band up
    bint has_row
    bint has_strip
    bint pruning  # by blocks
    bint by_coarse


# The engine for a band. `frontier` should give the band up once it has read more
# pieces than both budgets allow (see Front).
cdef struct Pick:
    Engine engine
    double piece_budget
    double block_budget


cdef Pruning best_pruning(const Shape* shape, bint may_be_coarse, Estimate* out) noexcept nogil
cdef void estimate_hybrid(const Shape* shape, Estimate* out) noexcept nogil
cdef int first_bound(const Problem* p, const Shape* shape) noexcept nogil
cdef bint is_loose(const Problem* p, double lower, double upper) noexcept nogil
cdef int pick_engine(
    const Shape* band, const Equipment* held, double bands_left, bint pruned_ahead, Pick* pick
) except -1 nogil
