# When lanes may hold integers, and in which type.

from libc.math cimport INFINITY, sqrt
from libc.stdint cimport int16_t, int32_t

from rledtw._core.problem cimport (
    SQUARED, WIDEST_GAP, Costs, Problem, Series, by_differences, gap_cost, has_profiles, i64,
    integer_costs, is_exact, needs_prices, spread_of,
)
from rledtw._tuning.engine cimport DEAREST_IN_32

ctypedef fused number:
    double
    int32_t
    int16_t

# Each is half as wide as the one before.
cdef enum:
    DOUBLES
    INTEGERS_32
    INTEGERS_16

# The totals over a base that each type holds exactly.
cdef extern from *:
    double RANGE_16 "65535.0"
    double RANGE_32 "2147483648.0"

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


cdef inline double dearest_cell(const Costs* costs, double spread) noexcept nogil:
    """The most that a cell costs, if the values are so far apart."""
    if not by_differences(costs):
        return costs.dearest * costs.channels
    return costs.dearest * costs.channels * gap_cost(spread, costs.kind)


cdef inline bint sums_are_exact(
    const Costs* costs, const Series* x, const Series* y
) noexcept nogil:
    """Whether every path's total has at most 53 bits, so that no strategy rounds."""
    cdef double move = dearest_cell(costs, spread_of(x, y)) + costs.penalty
    return integer_costs(costs, x, y) and is_exact(costs, move * (x.size + y.size))


cdef inline bint fits_integers(const Costs* costs, const Series* x, const Series* y) noexcept nogil:
    """The rule: whether integer lanes give the results of doubles, in units of 1 / `fineness`.

    No rescaled problem passes, as its values, its penalty or its unit are out of range.
    """
    cdef double widest = spread_of(x, y) * value_scale(costs)
    if needs_prices(costs):
        widest = costs.dearest * costs.fineness if has_profiles(costs) else INFINITY
    return (
        x.integer and y.integer and costs.unit >= 1 and widest <= WIDEST_GAP
        and x.largest <= 1e12 and sums_are_exact(costs, x, y)
    )


cdef inline int narrowest_type(const Costs* costs, const Series* x, const Series* y) noexcept nogil:
    """For sweeps that keep one type throughout, the narrowest that holds any path's cost."""
    if not fits_integers(costs, x, y):
        return DOUBLES
    cdef double move = (dearest_cell(costs, spread_of(x, y)) + costs.penalty) * costs.fineness
    # 16-bit sums stop at their top, so only the best path has to stay under it.
    if move * max(x.size, y.size) < far_in(INTEGERS_16):
        return INTEGERS_16
    return INTEGERS_32 if move * (x.size + y.size + SPARE_STEPS) < far_in(INTEGERS_32) else DOUBLES


cdef inline double usual_move(const Problem* p) noexcept nogil:
    """What a step costs between two series that differ as their own neighbouring runs do."""
    return dearest_cell(&p.costs, p.x.usual_step + p.y.usual_step) + p.costs.penalty


cdef inline bint gains_by_tiles(const Problem* p) noexcept nogil:
    """Whether to try integers tile by tile, which count in units of 1.

    With a table of costs, only cells can.
    """
    return (
        p.costs.fineness == 1 and fits_integers(&p.costs, &p.x, &p.y)
        and usual_move(p) < DEAREST_IN_32
    )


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
