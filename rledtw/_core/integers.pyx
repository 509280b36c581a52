"""Jobs of integers, which integer lanes take, and how others are made into such.

Readings in tenths are whole in another unit, and so is a penalty of 0.25. Tenths are not
exact in binary, so each value may be off its level by OFF_LEVEL units, and the test of that
may err by 7.3e-12. Values on one level must be equal. Two others are a unit apart or more,
so no cell's cost changes by more than a relative 7e-11, and nor does any total.
"""

from libc.math cimport INFINITY, NAN, fabs, floor, rint

from rledtw._core.problem cimport (
    MISMATCH, WIDEST_GAP, Costs, Series, by_differences, gap_cost, greater, i64, integer_costs,
    is_exact, lesser, needs_prices, spread_of,
)
from rledtw._core.scratch cimport allocate, fill, tick
from rledtw._core.series cimport describe
from rledtw._kernels.strip cimport PARTS

# If a usual move costs more, 32 bits hold hardly any tile; and if less, 16 hold most.
cdef double DEAREST_IN_32 = 4e6
cdef double DEAREST_IN_16 = 200
cdef double OFF_LEVEL = 1e-11
cdef double SMALLEST_PENALTY = 1e-100  # in units, which keeps it clear of underflow
# A finer unit leaves the lanes less range, so it is divided into at most so many.
cdef i64 FINEST_DIVISION = 16
# A penalty is rounded down to a fraction, with as large a denominator between these as
# 16 bits have room for, or else 32.
cdef double SMALL_DENOMINATOR = 24
cdef double LARGEST_DENOMINATOR = 1024


cdef inline double usual_move(const Job* job) noexcept nogil:
    cdef double step = job.x.usual_step + job.y.usual_step
    return gap_cost(step, job.costs.kind) * job.costs.unit + job.costs.penalty


cdef inline bint has_plain_costs(const Job* job) noexcept nogil:
    return not (needs_prices(&job.costs) or job.rescaled)


cdef inline double dearest_cell(const Job* job) noexcept nogil:
    return gap_cost(spread_of(&job.x, &job.y), job.costs.kind) * job.costs.unit


cdef bint fits_integers(const Job* job) noexcept nogil:
    """Whether a job's values and costs are small integers."""
    cdef double dearest_move = dearest_cell(job) + job.costs.penalty
    return (
        job.x.integer and job.y.integer and job.costs.fineness == 1 and has_plain_costs(job)
        and spread_of(&job.x, &job.y) <= WIDEST_GAP and usual_move(job) < DEAREST_IN_32
        and is_exact(&job.costs, dearest_move * (job.x.size + job.y.size))
    )


cdef double expected_parts(const Job* job) noexcept nogil:
    """How many times as many cells as of doubles a vector will hold, on average."""
    if not fits_integers(job):
        return 1
    if job.costs.penalty > DEAREST_IN_16:  # the row then slopes too steeply
        return 2
    if dearest_cell(job) < DEAREST_IN_16:
        return PARTS
    return 3 if usual_move(job) < 16 * DEAREST_IN_16 else 2


cdef i64 denominator(double share, i64 most) noexcept nogil:
    """The least factor up to `most` that makes a share nearly whole, or 0."""
    cdef double term, rest = share - floor(share), before = 0, found = 1
    while fabs(found * share - rint(found * share)) > 1e-6:
        term = floor(1 / rest)
        rest = 1 / rest - term
        before, found = found, term * found + before  # by its continued fraction
        if found > most:
            return 0
    return <i64>found


cdef i64 count_steps(Job* job, double lowest, double spread) except -1 nogil:
    """Into how many steps the spread divides, if all values lie near those; or 0."""
    cdef const Series* series
    cdef i64 i, steps = 1
    cdef double place, scale = 1 / spread
    cdef int side
    for side in range(2):
        series = &job.y if side else &job.x
        for i in range(series.runs):
            place = (series.values[i] - lowest) * scale
            if fabs(place - <i64>(place + 0.5)) > 1e-6:
                steps *= denominator(place, WIDEST_GAP // steps)
                if steps == 0:
                    return 0
                scale = steps / spread
        tick(job, 2 * series.runs)
    return steps


cdef inline double slack_of(const Job* job) noexcept nogil:
    """Integer data is promised its very total."""
    return 0 if integer_costs(&job.costs, &job.x, &job.y) else OFF_LEVEL


cdef int put_on_levels(
    Job* job, Series* series, double lowest, double unit, i64 division, double* seen
) except -1 nogil:
    """Count a series' values in units over `division`. Give False if one is off its level."""
    cdef double* values = <double*>allocate(job, series.runs, sizeof(double))
    cdef double value, slack = unit * (slack_of(job) if by_differences(&job.costs) else OFF_LEVEL)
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
    tick(job, 20 * series.runs)
    return True


cdef inline double cost_of(const Costs* costs, double unit, i64 division) noexcept nogil:
    """What a cost of 1 stands for, once the unit is divided."""
    return gap_cost(unit / division, costs.kind) if by_differences(costs) else 1.0 / division


cdef i64 divide_unit(const Job* job, double unit, i64 most) noexcept nogil:
    """Into how many to divide the unit, for the penalty to be whole; or 0."""
    cdef i64 division
    cdef double penalty
    for division in range(1, most + 1):
        penalty = job.costs.penalty / cost_of(&job.costs, unit, division)
        if fabs(penalty - rint(penalty)) <= slack_of(job) * penalty:
            return division
    return 0


cdef double restate_in_integers(Job* job) except -1 nogil:
    """Restate a job in small integer values, and with a whole penalty if it can be.

    Gives the factor from its totals to the original's, or 0 if the values have no such unit.
    """
    cdef double lowest = lesser(job.x.lowest, job.y.lowest), spread = spread_of(&job.x, &job.y)
    cdef i64 steps = 0
    if has_plain_costs(job) and 1e-300 < spread < 1e300:
        steps = count_steps(job, lowest, spread)
    if steps == 0:
        return 0
    cdef double unit = spread / steps
    cdef i64 division = divide_unit(job, unit, min(FINEST_DIVISION, WIDEST_GAP // steps))
    if division == 0 and slack_of(job) == 0:
        return 0
    cdef Job restated = job[0]
    restated.costs.fineness = division > 0
    division = max(division, 1)
    cdef double factor = cost_of(&job.costs, unit, division)
    restated.limit /= factor
    restated.costs.penalty /= factor
    if restated.costs.fineness:
        restated.costs.penalty = rint(restated.costs.penalty)
    if job.costs.kind == MISMATCH:
        restated.costs.unit = restated.costs.dearest = division
    cdef int used = job.space.used
    cdef double* seen = <double*>allocate(job, steps + 1, sizeof(double))
    fill(job, seen, steps + 1, NAN)
    if (
        SMALLEST_PENALTY * job.costs.penalised <= restated.costs.penalty < DEAREST_IN_32
        and put_on_levels(job, &restated.x, lowest, unit, division, seen)
        and put_on_levels(job, &restated.y, lowest, unit, division, seen)
    ):
        job[0] = restated
        return factor
    job.space.used = used
    return 0


cdef double take_weight_out(Job* job) noexcept nogil:
    """Restate a job of one channel without its weight. Give the factor on its totals."""
    if job.costs.weights == NULL or job.x.channels > 1 or job.costs.weights[0] == 0:
        return 1
    cdef double weight = job.costs.weights[0], penalty = job.costs.penalty / weight
    if penalty != floor(penalty) and integer_costs(&job.costs, &job.x, &job.y):
        return 1  # integer data is promised its very total
    job.costs.weights, job.costs.dearest = NULL, 1
    job.costs.penalty, job.costs.fineness = penalty, penalty == floor(penalty)
    job.limit /= weight
    return weight


cdef double round_penalty(Job* job) noexcept nogil:
    """Multiply all costs by a whole number, and round the penalty down. Give that number.

    It becomes the costs' `unit`, so only the cells of a tall strip can take the job.
    """
    cdef i64 weight, best = 1
    cdef double shortfall, least = INFINITY, penalty = job.costs.penalty
    cdef double room = WIDEST_GAP / greater(spread_of(&job.x, &job.y), 1)
    cdef double most = 4 * DEAREST_IN_16 / (usual_move(job) + 3 * penalty)
    if most < SMALL_DENOMINATOR or most * penalty < 2:
        most = greater(lesser(DEAREST_IN_32 / dearest_cell(job), room), SMALL_DENOMINATOR)
    for weight in range(1, <i64>lesser(most, LARGEST_DENOMINATOR) + 1):
        shortfall = penalty - floor(penalty * weight) / weight
        if shortfall < least:
            best, least = weight, shortfall
    job.costs.penalty = floor(penalty * best)
    job.costs.unit *= best
    job.costs.dearest *= best
    job.costs.fineness = 1
    job.limit *= best
    return best
