from rledtw._bounds.cost_to_go cimport CostToGo, Pruning
from rledtw._core.last_row cimport LastRow
from rledtw._core.problem cimport Span
from rledtw._kernels.cells cimport Cells
from rledtw._kernels.flicker cimport Flicker
from rledtw._model.cost_model cimport Estimate
from rledtw._model.shape cimport Shape


cdef enum Engine:
    FRONTIER
    BOUNDARY
    FULL
    ENGINES


# What a sweep has in hand, and so what a change of engine would cost it.
cdef struct Sweep:
    Shape shape
    Span* spans
    CostToGo to_go
    LastRow row
    Flicker flicker
    Cells cells
    bint has_row  # whether the row's dense form is open,
    bint has_cells  # ... and `cells`
    bint swollen  # `frontier` has given the current band up
    double pieces  # a block, lately
    double foreseen  # ... and over the whole table; 0 until that is needed
    bint may_yield  # to `tree`, if that is quicker


cdef Pruning best_pruning(const Shape* shape, bint may_be_coarse, Estimate* out) noexcept nogil
cdef void estimate_hybrid(const Shape* shape, Estimate* out) noexcept nogil
cdef int pick_engine(Sweep* sweep, const Shape* band, double bands_left) except -1 nogil
