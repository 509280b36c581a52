# The types of lanes, for sweeps that keep one from start to end.

from libc.math cimport INFINITY, sqrt
from libc.stdint cimport int16_t, int32_t

from rledtw._core.problem cimport (
    SQUARED, WIDEST_GAP, Costs, Series, by_differences, gap_cost, i64, needs_prices, spread_of,
)

ctypedef fused number:
    double
    int32_t
    int16_t

# Each is half as wide as the one before.
cdef enum:
    DOUBLES
    INTEGERS_32
    INTEGERS_16

cdef enum:
    SPARE_STEPS = 256  # that a sweep may take outside the table


cdef inline double far_in(int kind) noexcept nogil:
    """What stands for infinity in a type. In 32 bits, a path's cost may be added to it."""
    return INFINITY if kind == DOUBLES else 1 << 30 if kind == INTEGERS_32 else WIDEST_GAP


cdef inline double value_scale(const Costs* costs) noexcept nogil:
    """The factor on values that makes their costs `fineness` times as high."""
    if not by_differences(costs):
        return 1
    return sqrt(costs.fineness) if costs.kind == SQUARED else costs.fineness


cdef inline int narrowest_type(const Costs* costs, const Series* x, const Series* y) noexcept nogil:
    """The narrowest type that holds the cost of any path, in units of 1 / `fineness`."""
    if not (x.integer and y.integer and costs.fineness) or needs_prices(costs):
        return DOUBLES
    cdef double spread = spread_of(x, y)
    if spread * value_scale(costs) > WIDEST_GAP or x.largest > 1e12 or costs.unit < 1:
        return DOUBLES
    cdef double move = (gap_cost(spread, costs.kind) * costs.unit + costs.penalty) * costs.fineness
    # 16-bit sums stop at their top, so only the best path has to stay under it.
    if move * max(x.size, y.size) < far_in(INTEGERS_16):
        return INTEGERS_16
    return INTEGERS_32 if move * (x.size + y.size + SPARE_STEPS) < far_in(INTEGERS_32) else DOUBLES


cdef inline Costs costs_in(int kind, const Costs* costs) noexcept nogil:
    """The costs that a loop of some type is given. Its totals are `fineness` times too high."""
    cdef Costs own = costs[0]
    own.fineness = 1 if kind == DOUBLES else costs.fineness
    own.penalty *= own.fineness
    own.unit *= own.fineness
    return own


cdef inline void put_value(number* place, double value, double scale) noexcept nogil:
    """Write a value for a loop. Integers keep its last 16 bits, which gaps are made of."""
    if number is double:
        place[0] = value
    else:
        place[0] = <number>(<i64>(value * scale) & 0xFFFF)
