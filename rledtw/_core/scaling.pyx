"""Between distances and total costs, for values of any magnitude.

Series with very large or very small values are multiplied by a power of two,
which changes no digit. The kernels then never meet an infinite local cost.
"""

from libc.math cimport INFINITY, frexp, ldexp, nextafter, sqrt

from rledtw._core.problem cimport (
    LARGE, SMALL, Series, TABLE, by_differences, gcd, greater, in_range, lesser, with_slack,
)
from rledtw._core.scratch cimport allocate

cdef int SCALED_EXPONENT = 450
cdef int WEIGHTED_EXPONENT = 410  # which leaves room for the heaviest weight
# Costs that do not come from the values are scaled down if any is larger than this.
cdef double LARGEST_COST = ldexp(1, 900)
cdef int COST_SHIFT = -128
# What underflows along a path of 2^54 cells is negligible beside this.
cdef double SAFE_TOTAL = ldexp(1, -900)


cdef const double* scaled(Scratch* s, const double* values, i64 count, int shift) except NULL nogil:
    cdef i64 i
    cdef double* copy = <double*>allocate(s, count, sizeof(double))
    for i in range(count):
        copy[i] = ldexp(values[i], shift)
    return copy


cdef int scale(Scratch* s, Series* series, int shift) except -1 nogil:
    series.values = scaled(s, series.values, series.runs * series.channels, shift)
    series.smallest = ldexp(series.smallest, shift)
    series.two_valued = series.two_valued and series.smallest >= SMALL
    return 0


cdef inline double penalty_size(const Costs* costs) noexcept nogil:
    """The difference of values that costs as much as the penalty."""
    return sqrt(costs.penalty) if costs.kind == SQUARED else costs.penalty


cdef bint costs_in_range(const Costs* costs) noexcept nogil:
    """Whether series that are in range need no rescaling for these costs."""
    if not by_differences(costs):
        return greater(costs.penalty, costs.dearest) <= LARGEST_COST
    return not costs.penalised or SMALL <= penalty_size(costs) <= LARGE


cdef int rescale(Problem* p, Scratch* s) except -1 nogil:
    """Multiply the problem's distance by a power of two, if it needs that."""
    cdef Costs* costs = &p.costs
    cdef int exponent
    if costs_in_range(costs) and (not by_differences(costs) or in_range(&p.x, &p.y)):
        return 0
    if not by_differences(costs):
        if costs.kind == TABLE:
            costs.table = scaled(s, costs.table, costs.states * costs.states, COST_SHIFT)
        costs.mismatch, costs.penalty = ldexp(1, COST_SHIFT), ldexp(costs.penalty, COST_SHIFT)
        p.scaling.shift = COST_SHIFT
        return 0
    frexp(greater(greater(p.x.largest, p.y.largest), penalty_size(costs)), &exponent)
    cdef int wanted = WEIGHTED_EXPONENT if costs.weights else SCALED_EXPONENT
    if exponent == wanted:
        exponent += 1  # a shift of 0 would say that nothing can underflow
    cdef int shift = wanted - exponent
    p.scaling.shift = shift
    scale(s, &p.x, shift)
    scale(s, &p.y, shift)
    costs.penalty = ldexp(costs.penalty, 2 * shift if costs.kind == SQUARED else shift)
    return 0


cdef double to_limit(const Problem* p, double cutoff) noexcept nogil:
    """An `original_total` that no distance within the cutoff exceeds."""
    if p.scaling.shift:
        cutoff = ldexp(nextafter(cutoff, INFINITY), p.scaling.shift)  # a subnormal is coarse
    return with_slack(cutoff * cutoff if p.costs.kind == SQUARED else cutoff) * p.scaling.divisor


cdef bint underflowed(const Problem* p, double total) noexcept nogil:
    """Whether differences too small to square may be all that a total consists of."""
    return (
        p.scaling.shift != 0 and total < SAFE_TOTAL
        and by_differences(&p.costs) and (
            lesser(p.x.smallest, p.y.smallest) < SMALL
            or p.costs.penalised and penalty_size(&p.costs) < SMALL
        )
    )


cdef int refuse_range(bint too_large) except -1 nogil:
    """Raise the ValueError for a distance that float64 cannot hold."""
    with gil:
        if too_large:
            raise ValueError(
                "the distance between x and y overflows float64; scale the values down"
            )
        raise ValueError(
            "the values of x and y span too many orders of magnitude: their distance "
            "underflows float64 beside the largest of them"
        )


cdef i64 common_divisor(const Problem* p) noexcept nogil:
    """The gcd of all run lengths and the window's edges."""
    return gcd(gcd(gcd(p.x.gcd, p.y.gcd), -p.lo), p.hi)


cdef int shrink_series(Scratch* s, Series* series, i64 divisor) except -1 nogil:
    cdef i64 i
    cdef i64* ends = <i64*>allocate(s, series.runs + 1, sizeof(i64))
    for i in range(series.runs + 1):
        ends[i] = series.ends[i] // divisor
    series.ends = ends
    series.size //= divisor
    series.longest //= divisor
    series.gcd //= divisor
    series.inner_gcd //= divisor
    series.layout = 0
    return 0


cdef int shrink(Problem* p, Scratch* s) except -1 nogil:
    """Divide all lengths by their gcd, which divides the total by it."""
    cdef i64 divisor = common_divisor(p)
    if divisor > 1:
        shrink_series(s, &p.x, divisor)
        shrink_series(s, &p.y, divisor)
        p.lo //= divisor
        p.hi //= divisor
        p.limit /= divisor
        p.scaling.gcd *= divisor
    return 0
