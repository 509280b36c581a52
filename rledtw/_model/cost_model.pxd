from rledtw._core.problem cimport i64
from rledtw._model.shape cimport Shape


# Predicted nanoseconds and bytes.
cdef struct Estimate:
    double setup  # paid once a call
    double sweep  # paid band by band
    double memory


# Thresholds at which a strategy changes its way, and so its price.
cdef enum:
    SHORTEST_VECTOR_SCAN = 12  # boundary: shorter scans go entry by entry
    STAGE_STEPS = 16  # diagonal: after so many, it narrows to the vectors that matter
    BITS_A_BLOCK = 128  # kappa: a larger bitmap of diagonals gives way to sorting


cdef void estimate_full(const Shape* shape, Estimate* out) noexcept nogil
cdef void estimate_diagonal(const Shape* shape, Estimate* out) noexcept nogil
cdef void estimate_pack(const Shape* shape, Estimate* out) noexcept nogil
cdef void estimate_boundary(const Shape* shape, Estimate* out) noexcept nogil
cdef void estimate_kappa(const Shape* shape, Estimate* out) noexcept nogil
cdef void estimate_square(const Shape* shape, Estimate* out) noexcept nogil
cdef void estimate_frontier(const Shape* shape, Estimate* out) noexcept nogil
cdef void estimate_binary(const Shape* shape, Estimate* out) noexcept nogil
cdef void estimate_corridor(const Shape* shape, Estimate* out) noexcept nogil
cdef void estimate_coarse_pass(const Shape* shape, Estimate* out) noexcept nogil
cdef void estimate_rounded(const Shape* shape, Estimate* out) noexcept nogil
cdef void estimate_reduced(const Shape* shape, Estimate* out) noexcept nogil
cdef void estimate_unreduced(const Shape* shape, Estimate* out) noexcept nogil
cdef void estimate_bound(const Shape* shape, Estimate* out) noexcept nogil


cdef inline double total_time(const Estimate* estimate) noexcept nogil:
    """Predicted nanoseconds for a whole call."""
    return estimate.setup + estimate.sweep


cdef inline i64 coarse_length(double m, double n) noexcept nogil:
    """`corridor` averages so many samples. A larger table can spare a wider corridor."""
    return 8 if min(m, n) < 4000 else 16


cdef inline i64 segment_length(double m, double n) noexcept nogil:
    """The mean samples in a segment of the coarse series that a coarse table is made from."""
    return <i64>max(72, max(m, n) / 4000)
