# How a problem's numbers are held: whether its sums round, and which lanes may take them.

from libc.math cimport INFINITY, ldexp, sqrt
from libc.stdint cimport int16_t, int32_t

from rledtw._core.problem cimport (
    Costs, Problem, SQUARED, Series, WIDEST_GAP, by_differences, gap_cost, has_profiles, i64,
    in_range, needs_prices, spread_of,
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

# How far above a tile's least total each type still counts exactly.
cdef extern from *:
    double RANGE_16 "65535.0"
    double RANGE_32 "2147483648.0"
    double RANGE_OF_DOUBLES "9e15"

cdef enum:
    SPARE_STEPS = 256  # that a sweep may take outside the table


cdef struct Numbers:
    double grain  # every step costs a whole multiple of this; 0 if nothing like it is known
    double exact_to  # no total under this is rounded
    bint is_exact  # no total at all is, so all strategies give the same bits
    bint fit_integers  # integer lanes give the results of doubles, in grains
    int narrowest  # the type that holds every path's total, for sweeps that keep one type
    bint by_tiles  # a tall strip may choose a type for each tile, and is likely to gain by it
    bint fit_floats  # a power of two brings the costs into the range of the narrow pass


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
    return costs.dearest * costs.channels * gap_cost(-spread, costs)


cdef inline double usual_move(const Costs* costs, const Series* x, const Series* y) noexcept nogil:
    """A typical step's cost: that of values as far apart as neighbouring runs usually are."""
    return dearest_cell(costs, x.usual_step + y.usual_step) + costs.penalty


cdef inline Numbers numbers_between(
    const Costs* costs, const Series* x, const Series* y, int shift
) noexcept nogil:
    """The record for two series, whose distance has been multiplied by 2 ** shift."""
    cdef Numbers own = Numbers(0, 0, False, False, DOUBLES, False, False)
    cdef double spread = spread_of(x, y), cell = dearest_cell(costs, spread)
    cdef double move = (cell + costs.penalty) * costs.fineness  # the dearest, in grains
    cdef double widest = spread * value_scale(costs)
    if costs.fineness and (x.integer and y.integer or not by_differences(costs)):
        own.grain = 1.0 / costs.fineness
    if shift:
        own.grain = ldexp(own.grain, shift * (1 + (costs.kind == SQUARED)))
        return own
    own.exact_to = RANGE_OF_DOUBLES * own.grain
    own.is_exact = own.grain and move * (x.size + y.size) < RANGE_OF_DOUBLES
    own.fit_floats = (
        in_range(x, y) and spread > 0 and costs.dearest > 1e-30 and costs.states <= 4096
        and costs.penalty < 1e12 * cell
    )
    if needs_prices(costs):
        widest = costs.dearest * costs.fineness if has_profiles(costs) else INFINITY
    own.fit_integers = (
        own.is_exact and x.integer and y.integer and widest <= WIDEST_GAP and x.largest <= 1e12
    )
    if own.fit_integers:
        own.by_tiles = own.grain == 1 and usual_move(costs, x, y) < DEAREST_IN_32
        # 16-bit sums stop at their top, so only the best path has to stay under it.
        if move * max(x.size, y.size) < far_in(INTEGERS_16):
            own.narrowest = INTEGERS_16
        elif move * (x.size + y.size + SPARE_STEPS) < far_in(INTEGERS_32):
            own.narrowest = INTEGERS_32
    return own


cdef inline Numbers numbers_of(const Problem* p) noexcept nogil:
    """A problem's record. It is computed on demand, so a changed copy cannot have a stale one."""
    return numbers_between(&p.costs, &p.x, &p.y, p.scaling.shift)


cdef inline double total_scale(int kind, const Costs* costs) noexcept nogil:
    """The factor on totals in a type. Integer lanes count in grains, and doubles in ones."""
    return 1 if kind == DOUBLES else costs.fineness


cdef inline Costs costs_in(int kind, const Costs* costs) noexcept nogil:
    """The costs that a loop of some type is given."""
    cdef Costs own = costs[0]
    own.penalty *= total_scale(kind, costs)
    own.mismatch *= total_scale(kind, costs)
    return own


cdef inline void put_value(number* place, double value, double scale) noexcept nogil:
    """Write a value for a loop. An integer keeps only 16 bits, which is enough for differences."""
    if number is double:
        place[0] = value
    else:
        place[0] = <number>(<i64>(value * scale) & 0xFFFF)
