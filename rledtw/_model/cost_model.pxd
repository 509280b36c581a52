from rledtw._core.problem cimport TABLE
from rledtw._model.shape cimport Shape
from rledtw._tuning.engine cimport LOOKED_UP_CELL, PENALISED_CELL


# Predicted nanoseconds and bytes.
cdef struct Estimate:
    double setup  # paid once a call
    double sweep  # paid band by band
    double memory


cdef struct CellRates:
    double call
    double slot  # a sample of y or a diagonal, written before the sweep
    double expanded_run  # of y
    double step  # of the wavefront
    double masked_step  # on top, where it may leave the window
    double step_channel
    double row
    double run


cdef struct BoundRates:
    double call
    double prepared_run  # of either series
    double step
    double step_channel
    double run


cdef CellRates cell_rate
cdef BoundRates bound_rate

cdef int load_rates(str name, void* rates, dict guesses) except -1
cdef void estimate_cells(const Shape* shape, Estimate* out) noexcept nogil
cdef void estimate_boards(const Shape* shape, Estimate* out) noexcept nogil
cdef double between_boards(const Shape* shape) noexcept nogil
cdef void estimate_coarse_pass(const Shape* shape, Estimate* out) noexcept nogil
cdef double time_in_floats(const Shape* shape) noexcept nogil
cdef void estimate_narrow_pass(const Shape* shape, Estimate* out) noexcept nogil
cdef void estimate_bound(const Shape* shape, Estimate* out) noexcept nogil


cdef inline double total_time(const Estimate* estimate) noexcept nogil:
    """Predicted nanoseconds for a whole call."""
    return estimate.setup + estimate.sweep


cdef inline double extra_channels(const Shape* shape) noexcept nogil:
    """The channels that a vector loop prices ahead; one channel needs none of that."""
    return shape.channels * (shape.channels > 1)


cdef inline double vector_factor(const Shape* shape, bint profiled) noexcept nogil:
    """How much longer a vector of cells takes than at the costs that the rates are for."""
    if shape.costs.kind == TABLE and not profiled:
        return LOOKED_UP_CELL
    return PENALISED_CELL if shape.costs.penalised else 1
