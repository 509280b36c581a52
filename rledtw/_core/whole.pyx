"""Jobs of whole numbers, which integer lanes take, and how others are made into such.

Readings in tenths are whole in another unit, and so is a penalty of 0.25. Tenths are not
exact in binary, so each value may be off its level by OFF_LEVEL units, and the test of that
may err by 7.3e-12. Values on one level must be equal. Two others are a unit apart or more,
so no cell's cost changes by more than a relative 7e-11, and nor does any total.
"""

from libc.math cimport INFINITY, NAN, fabs, floor, rint

from rledtw._core.job cimport (
    MISMATCH, TABLE, WIDEST_GAP, Costs, Job, Series, by_differences, gap_cost, greater, i64,
    is_exact, lesser, spread_of, whole_costs,
)
from rledtw._core.series cimport describe
from rledtw._core.space cimport allocate, fill, tick
from rledtw._core.strip cimport PARTS

# If a usual move costs more, 32 bits hold hardly any leg; and if less, 16 hold most.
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
    return job.x.channels == 1 and job.costs.kind != TABLE and not job.rescaled


cdef inline double dearest_cell(const Job* job) noexcept nogil:
    return gap_cost(spread_of(&job.x, &job.y), job.costs.kind) * job.costs.unit


cdef bint fits_integers(const Job* job) noexcept nogil:
    """Whether a job's values and costs are small whole numbers."""
    return (
        job.x.whole and job.y.whole and job.costs.fineness == 1 and has_plain_costs(job)
        and spread_of(&job.x, &job.y) <= WIDEST_GAP and usual_move(job) < DEAREST_IN_32
        and is_exact(&job.costs, (dearest_cell(job) + job.costs.penalty) * (job.x.size + job.y.size))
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
