"""From a pair of series to a number: set a job up, solve it, and check the result."""

from libc.math cimport INFINITY
from libc.string cimport memcmp

cimport rledtw._core.cost_model as cost_model
cimport rledtw._core.scaling as scaling
cimport rledtw._strategies.kappa as kappa
from rledtw._core.bounds cimport Grid, bound, open_grid
from rledtw._core.job cimport (
    MISMATCH, Job, Series, Space, Span, i64, lesser, owed, window_of,
)
from rledtw._core.rates cimport Rates
from rledtw._core.series cimport Encoded
from rledtw._core.shape cimport Shape, measure
from rledtw._core.space cimport Workspace, borrow_workspace, return_workspace
from rledtw._core.strip cimport LOWER, UPPER
from rledtw._engine.choice cimport AUTO, Choice, choose, estimates, fitted_rates, solve
from rledtw._engine.options cimport Options, Settings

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


cdef void apply_settings(
    Job* job, const Settings* settings, i64 channels, Space* space
) noexcept nogil:
    """Set up all of a job but its series and its window."""
    job.costs = settings.costs
    job.open_start = job.open_end = job.rescaled = False
    job.costs.channels = channels
    job.limit = INFINITY
    job.work = 0
    job.overrides = settings.overrides
    job.rates = &fitted_rates
    job.space = space
    space.used = 0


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
        if solve(job, AUTO) > 0:
            scaling.refuse_range(False)
    if distance == INFINITY:
        scaling.refuse_range(True)
    return distance


cdef double evaluate(Job* job, const Settings* settings) except -1 nogil:
    """The distance of a job, or infinity if that is over the cutoff."""
    cdef Job unscaled = job[0]
    cdef int shift = scaling.rescale(job)
    cdef double limit = scaling.to_limit(settings.cutoff, job.costs.kind, shift)
    job.limit = limit
    cdef double total = solve(job, settings.method)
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


def bounds(Encoded x, Encoded y, Options options, bint upper=True):
    """The lower and the upper bound, which is infinite unless it is wanted."""
    cdef Job job
    cdef Grid grid
    cdef Workspace workspace = open_job(&job, x, y, options)
    cdef Job unscaled = job
    cdef double low, high = INFINITY
    cdef int shift
    with nogil:
        shift = scaling.rescale(&job)
        open_grid(&job, &grid, False, NULL)
        low = scaling.to_distance(&job, bound(&job, &grid, LOWER) + owed(&job, 0), shift)
        if upper:
            high = checked_distance(&job, &unscaled, bound(&job, &grid, UPPER), shift)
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


def forecast(Encoded x, Encoded y, Options options, dict rates=None):
    """The choice of "auto", the estimate of kappa, the estimate of each
    strategy, and those of one bound and of a pack.

    `rates` stand in for the fitted ones, which is how those are fitted.
    """
    cdef Job job
    cdef Shape shape
    cdef Rates other
    cdef cost_model.Estimate one_bound, pack
    cdef Choice choice
    cdef Workspace workspace = open_job(&job, x, y, options)
    if rates is not None:
        other = rates
        job.rates = &other
    scaling.rescale(&job)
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
