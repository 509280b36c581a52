"""From a pair of series to a number: set a problem up, solve it, and check the result."""

from libc.math cimport INFINITY
from libc.string cimport memcmp

cimport rledtw._strategies.kappa as kappa
from rledtw._bounds.blocks cimport BlockGrid, bound, open_grid
from rledtw._core.problem cimport (
    MISMATCH, NO_WINDOW, Scaling, Span, divisor_for, is_symmetric, lesser, owed, weight_of,
    window_of,
)
from rledtw._core.scaling cimport refuse_range, rescale, to_distance, to_limit, underflowed
from rledtw._core.scratch cimport open_workspace, watch
from rledtw._core.series cimport keep_channel, view
from rledtw._engine.choice cimport AUTO, Choice, choose, estimates, solve
from rledtw._engine.options cimport radius_for
from rledtw._kernels.strip cimport LOWER, UPPER
from rledtw._model.shape cimport Shape, measure
from rledtw._strategies.swelling cimport foresee

from rledtw._engine.choice import STRATEGIES
from rledtw._strategies import METHODS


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


cdef void set_up(
    Problem* p, const Series* x, const Series* y, const Settings* settings
) noexcept nogil:
    """Set a problem up, with the series in a fixed order.

    The order makes results symmetric to the last bit, and lays the series with
    more runs along the rows, where the vector loops want length.
    Open ends and the one-sided cost keep their order.
    """
    cdef bint swapped = comes_after(x, y) and is_symmetric(&settings.costs, settings.variant)
    p.x = y[0] if swapped else x[0]
    p.y = x[0] if swapped else y[0]
    cdef i64 radius = radius_for(settings, x.size, y.size)
    cdef Span window = window_of(p.x.size, p.y.size, radius)
    if settings.variant.open_end and radius != NO_WINDOW:
        window = Span(-min(radius, x.size), min(radius, y.size))
    p.lo, p.hi = window.first, window.last
    apply_settings(p, settings, x.channels)
    p.scaling.divisor = divisor_for(p, x.size, y.size)


cdef void apply_settings(Problem* p, const Settings* settings, i64 channels) noexcept nogil:
    """Set up all of a problem but its series and its window."""
    p.costs, p.variant, p.overrides = settings.costs, settings.variant, settings.overrides
    p.costs.channels = channels
    p.variant.apart &= channels > 1
    p.limit, p.is_long_shot = INFINITY, False
    p.scaling = Scaling(1, 1, 1, 0)


cdef int reach_corner(Problem* p, Scratch* s) except -1 nogil:
    """Cut y off where the window ends, as sweeps need its last corner. Give whether that is in."""
    if p.y.size - p.x.size > p.hi:
        view(s, &p.y, 0, p.x.size + p.hi)
    return p.y.size - p.x.size >= p.lo


cdef int take_table(const Problem* parent, Scratch* s, i64 channel, Problem* p) except -1 nogil:
    """Copy a problem, with only one of its channels if those are warped apart."""
    p[0] = parent[0]
    if parent.variant.apart:
        keep_channel(p, s, &p.x, channel)
        keep_channel(p, s, &p.y, channel)
        p.costs.channels, p.variant.apart = 1, False
        if p.costs.weights:
            p.costs.weights += channel
        if comes_after(&p.x, &p.y) and is_symmetric(&p.costs, p.variant):
            p.x, p.y, p.lo, p.hi = p.y, p.x, -p.hi, -p.lo
    return 0


cdef double solve_all(const Problem* p, Scratch s, int method) except -1 nogil:
    """The total of all a problem's tables. One over its limit may be given as infinity."""
    if not p.variant.apart:
        return solve(p, s, method)
    cdef Problem table
    cdef Scratch own
    cdef i64 channel
    cdef double total = 0
    for channel in range(p.x.channels):
        own = s
        take_table(p, &own, channel, &table)
        table.limit -= total
        total += solve(&table, own, method) if weight_of(&table.costs, 0) else owed(&table, 0)
        if total > p.limit:
            return INFINITY
    return total


cdef double checked_distance(
    const Problem* p, Scratch s, const Problem* scaled, double total
) except -1 nogil:
    """The distance for a finite total of the rescaled problem, unless float64 cannot hold it."""
    cdef double distance = to_distance(scaled, total)
    cdef Problem mismatches
    if underflowed(scaled, total):
        # Counting mismatches needs no arithmetic, and tells a true zero apart.
        mismatches = p[0]
        mismatches.costs.kind, mismatches.costs.weights = MISMATCH, NULL
        mismatches.costs.penalty = p.costs.penalised
        if solve_all(&mismatches, s, AUTO) > 0:
            refuse_range(False)
    if distance == INFINITY or distance == 0 < total and p.variant.normalized:
        refuse_range(distance > 0)
    return distance


cdef double evaluate(const Problem* p, Scratch s, int method, double cutoff) except -1 nogil:
    """The distance of a problem, or infinity if that is over the cutoff."""
    cdef Problem scaled = p[0]
    if p.variant.open_end and not p.lo <= p.y.size - p.x.size <= p.hi:
        return evaluate(&scaled, s, method, cutoff) if reach_corner(&scaled, &s) else INFINITY
    rescale(&scaled, &s)
    scaled.limit = to_limit(&scaled, cutoff)
    cdef double total = solve_all(&scaled, s, method)
    if total > scaled.limit:
        return INFINITY
    cdef double distance = checked_distance(p, s, &scaled, total)
    return distance if distance <= cutoff else INFINITY


cdef Workspace open_problem(Problem* p, Encoded x, Encoded y, Options options):
    """Set a problem up for one pair, and give a workspace for it.

    The three are a Pair of `_series/costs.py`: they agree in channels, and in codes.
    """
    set_up(p, &x.series, &y.series, &options.settings)
    if p.y.size - p.x.size < p.lo:
        raise ValueError(
            f"no path is inside the window: x has {p.x.size:,} samples, and y only "
            f"{p.y.size:,}; widen window="
        )
    cdef Workspace workspace = open_workspace(None)
    workspace.scratch.thread.workers = options.settings.workers
    return workspace


cdef double evaluate_in(const Problem* p, Scratch s, const Settings* settings) except -1:
    with nogil:
        return evaluate(p, s, settings.method, settings.cutoff)


def distance(Encoded x, Encoded y, Options options):
    cdef Problem p
    cdef Workspace workspace = open_problem(&p, x, y, options)
    return evaluate_in(&p, workspace.scratch, &options.settings)


def with_work(Encoded x, Encoded y, Options options, stop=None):
    """The distance, and the work that it took. It raises `Stopped` once `stop.is_set()`."""
    cdef Problem p
    cdef Workspace workspace = open_problem(&p, x, y, options)
    watch(workspace, stop)
    distance = evaluate_in(&p, workspace.scratch, &options.settings)
    return distance, workspace.scratch.thread.work


cdef int add_bounds(
    const Problem* p, Scratch s, i64 channel, bint upper, double* totals
) except -1 nogil:
    """Add one table's lower bound to a sum, and its upper bound to the next if it is wanted."""
    cdef Problem table
    cdef BlockGrid grid
    cdef double exact
    take_table(p, &s, channel, &table)
    if p.variant.symmetric2:  # whose exact total is as quick as a bound
        exact = solve(&table, s, AUTO)
        totals[0] += exact
        totals[1] += exact
        return 0
    open_grid(&table, &s, &grid, False, NULL)
    totals[0] += bound(&table, s, &grid, LOWER) + owed(&table, 0)
    if upper:
        totals[1] += bound(&table, s, &grid, UPPER)
    return 0


def bounds(Encoded x, Encoded y, Options options, bint upper=True):
    """The lower and the upper bound, which is infinite unless it is wanted."""
    cdef Problem p
    cdef Workspace workspace = open_problem(&p, x, y, options)
    cdef Problem scaled = p
    cdef double low, high = INFINITY
    cdef double[2] totals = [0, 0]
    cdef i64 channel
    with nogil:
        rescale(&scaled, &workspace.scratch)
        for channel in range(p.x.channels if p.variant.apart else 1):
            add_bounds(&scaled, workspace.scratch, channel, upper, totals)
        low = to_distance(&scaled, totals[0])
        if upper:
            high = checked_distance(&p, workspace.scratch, &scaled, totals[1])
        if low == INFINITY:
            refuse_range(True)
    return lesser(low, high), high


def intersections(Encoded x, Encoded y):
    cdef Problem p
    cdef Workspace workspace = open_problem(&p, x, y, Options())
    return kappa.count_intersections(&p, workspace.scratch)


def forecast(Encoded x, Encoded y, Options options, i64 channel=0):
    """The choice of "auto", the estimate of kappa, and the estimate of each strategy.

    If the channels are warped apart, all this is for one `channel`.
    """
    cdef Problem parent, p
    cdef Shape shape
    cdef Choice choice
    cdef Workspace workspace = open_problem(&parent, x, y, options)
    cdef Scratch s = workspace.scratch
    rescale(&parent, &s)
    take_table(&parent, &s, channel, &p)
    measure(&p, s, &shape)
    foresee(&p, s, &shape)
    found = estimates(&shape)
    chosen = STRATEGIES[choose(&p, &s, AUTO, &choice)]
    if choice.problem != &p:
        choice.shape.pieces = shape.pieces
        for name, estimate in estimates(&choice.shape).items():
            if name == chosen or name not in METHODS:
                found[name] = estimate
    return chosen, shape.kappa, found
