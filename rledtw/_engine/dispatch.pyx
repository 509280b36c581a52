"""From a pair of series to a number: set a job up, solve it, and check the result."""

from libc.math cimport INFINITY
from libc.string cimport memcmp

cimport rledtw._core.scaling as scaling
cimport rledtw._model.cost_model as cost_model
cimport rledtw._strategies.kappa as kappa
from rledtw._bounds.blocks cimport BlockGrid, bound, open_grid
from rledtw._core.problem cimport MISMATCH, Span, divisor_for, lesser, owed, weight_of, window_of
from rledtw._core.scratch cimport borrow_workspace, return_workspace
from rledtw._core.series cimport keep_channel
from rledtw._engine.choice cimport AUTO, Choice, choose, estimates, fitted_rates, solve
from rledtw._kernels.strip cimport LOWER, UPPER
from rledtw._model.rates cimport Rates
from rledtw._model.shape cimport Shape, measure

from rledtw._engine.choice import METHODS, STRATEGIES


cdef inline bint comes_after(const Series* x, const Series* y) noexcept nogil:
    if x.runs != y.runs:
        return x.runs > y.runs
    if x.size != y.size:
        return x.size > y.size
    cdef int order = memcmp(x.ends, y.ends, x.runs * sizeof(i64))
    # By value, so that any increasing coding of the values leaves the order as it is.
    cdef i64 i
    for i in range(x.runs * x.channels if order == 0 else 0):
        if x.values[i] != y.values[i]:
            return x.values[i] > y.values[i]
    return order > 0


cdef void set_up_job(
    Job* job, const Series* x, const Series* y, const Settings* settings, Space* space
) noexcept nogil:
    """Set a job up, with the series in a fixed order.

    The order makes results symmetric to the last bit, and lays the series with
    more runs along the rows, where the vector loops want length.
    """
    cdef bint swapped = comes_after(x, y)
    job.x = y[0] if swapped else x[0]
    job.y = x[0] if swapped else y[0]
    cdef Span window = window_of(job.x.size, job.y.size, settings.window)
    job.lo, job.hi = window.first, window.last
    apply_settings(job, settings, x.channels, space)
    job.divisor = divisor_for(job, x.size, y.size)


cdef void apply_settings(
    Job* job, const Settings* settings, i64 channels, Space* space
) noexcept nogil:
    """Set up all of a job but its series and its window."""
    job.costs, job.variant, job.divisor = settings.costs, settings.variant, 1
    job.variant.apart &= channels > 1
    job.open_start = job.open_end = job.rescaled = False
    job.costs.channels = channels
    job.limit = INFINITY
    job.work = 0
    job.overrides = settings.overrides
    job.rates = &fitted_rates
    job.space = space
    space.used = 0


cdef inline i64 count_tables(const Job* job) noexcept nogil:
    return job.x.channels if job.variant.apart else 1


cdef int take_table(const Job* parent, i64 channel, Job* job) except -1 nogil:
    """Copy a job, with only one of its channels if those are warped apart."""
    job[0] = parent[0]
    if parent.variant.apart:
        keep_channel(job, &job.x, channel)
        keep_channel(job, &job.y, channel)
        job.costs.channels, job.variant.apart = 1, False
        if job.costs.weights:
            job.costs.weights += channel
        if comes_after(&job.x, &job.y):
            job.x, job.y, job.lo, job.hi = job.y, job.x, -job.hi, -job.lo
    return 0


cdef double solve_all(Job* job, int method) except -1 nogil:
    """The total of all a job's tables. One over its limit may be given as infinity."""
    if not job.variant.apart:
        return solve(job, method)
    cdef int used = job.space.used
    cdef Job own
    cdef i64 channel
    cdef double total = 0
    for channel in range(job.x.channels):
        take_table(job, channel, &own)
        own.limit -= total
        total += solve(&own, method) if weight_of(&own.costs, 0) else owed(&own, 0)
        job.work, job.space.used = own.work, used
        if total > job.limit:
            return INFINITY
    return total


cdef double checked_distance(
    Job* job, const Job* unscaled, double total, int shift
) except -1 nogil:
    """The distance for a finite total, unless float64 cannot hold it."""
    cdef double distance = scaling.to_distance(job, total, shift)
    if scaling.underflowed(job, total, shift):
        # Counting mismatches needs no arithmetic, and tells a true zero apart.
        job[0] = unscaled[0]
        job.costs.kind, job.costs.weights = MISMATCH, NULL
        job.costs.penalty = job.costs.penalised
        if solve_all(job, AUTO) > 0:
            scaling.refuse_range(False)
    if distance == INFINITY or distance == 0 < total and job.variant.normalized:
        scaling.refuse_range(distance > 0)
    return distance


cdef double evaluate(Job* job, const Settings* settings) except -1 nogil:
    """The distance of a job, or infinity if that is over the cutoff."""
    cdef Job unscaled = job[0]
    cdef int shift = scaling.rescale(job)
    cdef double limit = scaling.to_limit(settings.cutoff, job.costs.kind, shift) * job.divisor
    job.limit = limit
    cdef double total = solve_all(job, settings.method)
    if total > limit:
        return INFINITY
    cdef double distance = checked_distance(job, &unscaled, total, shift)
    return distance if distance <= settings.cutoff else INFINITY


cdef Workspace open_job(Job* job, Encoded x, Encoded y, Options options):
    """Set a job up for one pair, in a workspace of its own.

    The three are a Pair of `_series/costs.py`: they agree in channels, and in codes.
    """
    cdef Workspace workspace = borrow_workspace(None)
    set_up_job(job, &x.series, &y.series, &options.settings, &workspace.space)
    return workspace


def distance(Encoded x, Encoded y, Options options):
    """The distance, and the work that it took."""
    cdef Job job
    cdef Workspace workspace = open_job(&job, x, y, options)
    cdef double result
    with nogil:
        result = evaluate(&job, &options.settings)
    return_workspace(workspace)
    return result, job.work


cdef int add_bounds(Job* job, bint upper, double* totals) except -1 nogil:
    """Add one table's lower bound to a sum, and its upper bound to the next if it is wanted."""
    cdef BlockGrid grid
    cdef double exact
    if job.variant.symmetric2:  # whose exact total is as quick as a bound
        exact = solve(job, AUTO)
        totals[0] += exact
        totals[1] += exact
        return 0
    open_grid(job, &grid, False, NULL)
    totals[0] += bound(job, &grid, LOWER) + owed(job, 0)
    if upper:
        totals[1] += bound(job, &grid, UPPER)
    return 0


def bounds(Encoded x, Encoded y, Options options, bint upper=True):
    """The lower and the upper bound, which is infinite unless it is wanted."""
    cdef Job job, own
    cdef Workspace workspace = open_job(&job, x, y, options)
    cdef Job unscaled = job
    cdef double low, high = INFINITY
    cdef double[2] totals = [0, 0]
    cdef int shift, used
    cdef i64 table
    with nogil:
        shift = scaling.rescale(&job)
        used = job.space.used
        for table in range(count_tables(&job)):
            take_table(&job, table, &own)
            add_bounds(&own, upper, totals)
            job.space.used = used
        low = scaling.to_distance(&job, totals[0], shift)
        if upper:
            high = checked_distance(&job, &unscaled, totals[1], shift)
        if low == INFINITY:
            scaling.refuse_range(True)
    return_workspace(workspace)
    return lesser(low, high), high


def intersections(Encoded x, Encoded y):
    cdef Job job
    cdef Workspace workspace = open_job(&job, x, y, Options())
    total = kappa.count_intersections(&job)
    return_workspace(workspace)
    return total


def forecast(Encoded x, Encoded y, Options options, dict rates=None, i64 channel=0):
    """The choice of "auto", the estimate of kappa, the estimate of each
    strategy, and those of one bound and of a pack.

    `rates` stand in for the fitted ones, which is how those are fitted. If the channels
    are warped apart, all this is for one `channel`.
    """
    cdef Job parent, job
    cdef Shape shape
    cdef Rates other
    cdef cost_model.Estimate one_bound, pack
    cdef Choice choice
    cdef Workspace workspace = open_job(&parent, x, y, options)
    if rates is not None:
        other = rates
        parent.rates = &other
    scaling.rescale(&parent)
    take_table(&parent, channel, &job)
    measure(&job, &shape)
    cost_model.estimate_bound(&shape, &one_bound)
    cost_model.estimate_pack(&shape, &pack)
    found = estimates(&shape)
    chosen = STRATEGIES[choose(&job, AUTO, &choice)]
    if choice.restated and rates is None:
        for name, estimate in estimates(&choice.shape).items():
            if name == chosen or name not in METHODS:
                found[name] = estimate
    return_workspace(workspace)
    return chosen, shape.kappa, found, {"bound": one_bound, "pack": pack}
