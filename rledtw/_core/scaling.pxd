from libc.math cimport ldexp, sqrt

from rledtw._core.problem cimport SQUARED, Costs, Job, Series


cdef bint in_range(const Series* x, const Series* y) noexcept nogil
cdef bint costs_in_range(const Costs* costs) noexcept nogil
cdef bint sums_are_exact(const Costs* costs, const Series* x, const Series* y) noexcept nogil
cdef int rescale(Job* job) except? -1 nogil
cdef double to_limit(double cutoff, int cost, int shift) noexcept nogil
cdef bint underflowed(const Job* job, double total, int shift) noexcept nogil
cdef int refuse_range(bint too_large) except -1 nogil


cdef inline double to_distance(const Job* job, double total, int shift) noexcept nogil:
    """The distance for a total of the rescaled series; infinite if it overflows."""
    if job.variant.normalized:
        total /= job.divisor
    if job.costs.kind == SQUARED:
        total = sqrt(total)
    return ldexp(total, -shift) if shift else total
