"""How a problem is restated in small integers, so that integer lanes can take it.

Readings in tenths are integers in another unit, and so is a penalty of 0.25. Tenths are not
exact in binary, so each value may be off its level by OFF_LEVEL units, and the test of that
may err by 7.3e-12. Values on one level must be equal. Two others are a unit apart or more,
so no cell's cost changes by more than a relative 7e-11, and nor does any total.
"""

from libc.math cimport NAN, fabs, floor, rint

from rledtw._core.numbers cimport numbers_of
from rledtw._core.problem cimport (
    Costs, MISMATCH, Series, TABLE, WIDEST_GAP, by_differences, gap_cost, i64, lesser, needs_prices,
    spread_of,
)
from rledtw._core.scratch cimport allocate, fill, tick
from rledtw._core.series cimport describe
from rledtw._tuning.engine cimport DEAREST_IN_32, FINEST_DIVISION

cdef double OFF_LEVEL = 1e-11
cdef double SMALLEST_PENALTY = 1e-100  # in units, which keeps it clear of underflow


cdef i64 denominator(double share, i64 most) noexcept nogil:
    """The least factor up to `most` that makes a share nearly an integer, or 0."""
    cdef double term, rest = share - floor(share), before = 0, found = 1
    while fabs(found * share - rint(found * share)) > 1e-6:
        term = floor(1 / rest)
        rest = 1 / rest - term
        before, found = found, term * found + before  # by its continued fraction
        if found > most:
            return 0
    return <i64>found


cdef i64 count_steps(const Problem* p, Scratch s, double lowest, double spread) except -1 nogil:
    """Into how many steps the spread divides, if all values lie near those; or 0."""
    cdef const Series* series
    cdef i64 i, steps = 1
    cdef double place, scale = 1 / spread
    cdef int side
    for side in range(2):
        series = &p.y if side else &p.x
        for i in range(series.runs):
            place = (series.values[i] - lowest) * scale
            if fabs(place - <i64>(place + 0.5)) > 1e-6:
                steps *= denominator(place, WIDEST_GAP // steps)
                if steps == 0:
                    return 0
                scale = steps / spread
        tick(s.thread, 2 * series.runs)
    return steps


cdef inline double slack_of(const Problem* p) noexcept nogil:
    """Integer data is promised its very total."""
    return 0 if numbers_of(p).grain else OFF_LEVEL


cdef int put_on_levels(
    const Problem* p, Scratch* s, Series* series, double lowest, double unit, i64 division,
    double* seen,
) except -1 nogil:
    """Count a series' values in units over `division`. Give False if one is off its level."""
    cdef double* values = <double*>allocate(s, series.runs, sizeof(double))
    cdef double value, slack = unit * (slack_of(p) if by_differences(&p.costs) else OFF_LEVEL)
    cdef i64 i, level
    for i in range(series.runs):
        value = series.values[i]
        level = <i64>((value - lowest) / unit + 0.5)
        if fabs((value - lowest) - level * unit) > slack or fabs(seen[level] - value) > 0:
            return False
        seen[level] = value
        values[i] = level * division
    series.values = values
    describe(series)
    tick(s.thread, 20 * series.runs)
    return True


cdef inline double cost_of(const Costs* costs, double unit, i64 division) noexcept nogil:
    """What a cost of 1 stands for, once the unit is divided."""
    return gap_cost(unit / division, costs) if by_differences(costs) else 1.0 / division


cdef i64 divide_unit(const Problem* p, double unit, i64 most) noexcept nogil:
    """Into how many to divide the unit, for the penalty to be an integer; or 0."""
    cdef i64 division
    cdef double penalty
    for division in range(1, most + 1):
        penalty = p.costs.penalty / cost_of(&p.costs, unit, division)
        if fabs(penalty - rint(penalty)) <= slack_of(p) * penalty:
            return division
    return 0


cdef int restate_table(Problem* p, Scratch* s) except -1 nogil:
    """Make a penalty such as 0.25 an integer, if integer lanes can take the table then."""
    cdef i64 at, size = p.costs.states * p.costs.states, fineness = p.costs.fineness
    if fineness < 2 or not numbers_of(p).fit_integers:
        return False
    cdef double* table = <double*>allocate(s, size, sizeof(double))
    for at in range(size):
        table[at] = p.costs.table[at] * fineness
    p.costs.table, p.costs.fineness = table, 1
    p.costs.penalty *= fineness
    p.costs.dearest *= fineness
    p.limit *= fineness
    p.scaling.factor /= fineness
    return True


cdef int restate_in_integers(Problem* p, Scratch* s) except -1 nogil:
    """Restate a problem in small integers, the penalty too if it can be.

    Gives False, and leaves the problem as it is, if the values have no such unit.
    """
    if p.costs.kind == TABLE:
        return restate_table(p, s)
    cdef double lowest = lesser(p.x.lowest, p.y.lowest), spread = spread_of(&p.x, &p.y)
    cdef i64 steps = 0
    if not (needs_prices(&p.costs) or p.scaling.shift) and 1e-300 < spread < 1e300:
        steps = count_steps(p, s[0], lowest, spread)
    if steps == 0:
        return False
    cdef double unit = spread / steps
    cdef i64 division = divide_unit(p, unit, min(FINEST_DIVISION, WIDEST_GAP // steps))
    if division == 0 and slack_of(p) == 0:
        return False
    cdef Problem restated = p[0]
    restated.costs.fineness = division > 0
    division = max(division, 1)
    cdef double factor = cost_of(&p.costs, unit, division)
    restated.limit /= factor
    restated.scaling.factor *= factor
    restated.costs.penalty /= factor
    if restated.costs.fineness:
        restated.costs.penalty = rint(restated.costs.penalty)
    if p.costs.kind == MISMATCH:
        restated.costs.mismatch = restated.costs.dearest = division
    cdef double* seen = <double*>allocate(s, steps + 1, sizeof(double))
    fill(s.thread, seen, steps + 1, NAN)
    if (
        SMALLEST_PENALTY * p.costs.penalised <= restated.costs.penalty < DEAREST_IN_32
        and put_on_levels(p, s, &restated.x, lowest, unit, division, seen)
        and put_on_levels(p, s, &restated.y, lowest, unit, division, seen)
    ):
        p[0] = restated
        return True
    return False


cdef void take_weight_out(Problem* p) noexcept nogil:
    """Restate a problem of one channel without its weight."""
    if p.costs.weights == NULL or p.x.channels > 1 or p.costs.weights[0] == 0:
        return
    cdef double weight = p.costs.weights[0], penalty = p.costs.penalty / weight
    if penalty != floor(penalty) and numbers_of(p).grain:
        return  # integer data is promised its very total
    p.costs.weights, p.costs.dearest = NULL, 1
    p.costs.penalty, p.costs.fineness = penalty, penalty == floor(penalty)
    p.limit /= weight
    p.scaling.factor *= weight
