from libc.math cimport ldexp, sqrt

from rledtw._core.problem cimport Costs, Problem, SQUARED, i64
from rledtw._core.scratch cimport Scratch


cdef bint costs_in_range(const Costs* costs) noexcept nogil
cdef int rescale(Problem* p, Scratch* s) except -1 nogil
cdef double to_limit(const Problem* p, double cutoff) noexcept nogil
cdef bint underflowed(const Problem* p, double total) noexcept nogil
cdef int refuse_range(bint too_large) except -1 nogil
cdef i64 common_divisor(const Problem* p) noexcept nogil
cdef int shrink(Problem* p, Scratch* s) except -1 nogil


cdef inline double original_total(const Problem* p, double total) noexcept nogil:
    """A total as it would be, had the problem not been shrunk or restated."""
    return total * p.scaling.gcd * p.scaling.factor


cdef inline double to_distance(const Problem* p, double total) noexcept nogil:
    """The user's distance for an `original_total`; infinite if it overflows."""
    if p.variant.normalized:
        total /= p.scaling.divisor
    if p.costs.kind == SQUARED:
        total = sqrt(total)
    return ldexp(total, -p.scaling.shift) if p.scaling.shift else total
