"""The table of strategies, and the choice among them: the fastest that fits."""

from libc.math cimport INFINITY

cimport rledtw._model.cost_model as cost_model
cimport rledtw._strategies.binary as binary
cimport rledtw._strategies.boundary as boundary
cimport rledtw._strategies.corridor as corridor
cimport rledtw._strategies.diagonal as diagonal
cimport rledtw._strategies.frontier as frontier
cimport rledtw._strategies.full as full
cimport rledtw._strategies.hybrid as hybrid
cimport rledtw._strategies.hybrid_model as hybrid_model
cimport rledtw._strategies.kappa as kappa
cimport rledtw._strategies.reduced as reduced
cimport rledtw._strategies.rounded as rounded
cimport rledtw._strategies.square as square
from rledtw._core.restating cimport (
    expected_parts, restate_in_integers, round_penalty, take_weight_out,
)
from rledtw._core.scaling cimport original_total, shrink, sums_are_exact
from rledtw._core.scratch cimport SMALL_MEMORY, memory_limit
from rledtw._engine.cell_test cimport CellTest, cell_test, goes_by_cells
from rledtw._model.cost_model cimport Estimate, total_time
from rledtw._model.shape cimport measure

from rledtw._system import memory
from rledtw._kernels.cpu import ACTIVE
from rledtw._tuning.rates import RATES

ctypedef double (*Solver)(const Problem*, Scratch) except -1 nogil
ctypedef void (*Estimator)(const Shape*, Estimate*) noexcept nogil

fitted_rates = RATES[ACTIVE]

# For the classic steps, and for symmetric2. A strategy that lacks the steps has NULL.
cdef Solver solvers[2][16]
cdef Estimator estimators[2][16]
cdef list names = []


cdef int register(str name, Solver solver, Estimator estimator, bint symmetric2=False) except -1:
    if name not in names:
        names.append(name)
    solvers[symmetric2][<int>names.index(name)] = solver
    estimators[symmetric2][<int>names.index(name)] = estimator
    return 0


register("full", full.solve, cost_model.estimate_full)
register("full", reduced.solve_by_cells, cost_model.estimate_unreduced, True)
register("boundary", boundary.solve, cost_model.estimate_boundary)
register("kappa", kappa.solve, cost_model.estimate_kappa)
register("square", square.solve, cost_model.estimate_square)
register("frontier", frontier.solve, cost_model.estimate_frontier)
METHODS = tuple(names)
cdef int NAMED = len(names)
# Shortcuts, which only "auto" takes.
register("reduced", reduced.solve, cost_model.estimate_reduced, True)
register("binary", binary.solve, cost_model.estimate_binary)
register("diagonal", diagonal.solve, cost_model.estimate_diagonal)
# These begin with passes of bounds, which cannot pay in a call of a few microseconds.
cdef int FIRST_WITH_BOUNDS = len(names)
cdef double TOO_QUICK_FOR_BOUNDS = 2000
register("corridor", corridor.solve, cost_model.estimate_corridor)
register("hybrid", hybrid.solve, hybrid_model.estimate_hybrid)
register("rounded", rounded.solve, cost_model.estimate_rounded)
STRATEGIES = tuple(names)
cdef int strategies = len(names)
cdef bint shrinks[16]
for name in "square", "corridor", "hybrid", "rounded":
    shrinks[names.index(name)] = True

# Nanoseconds of a sweep from which on integer lanes may pay, and what it must take for each
# run to repay a search for a unit.
cdef double WORTH_INTEGERS = 8000
cdef double RESTATING = 150

# Tried when nothing is predicted to fit, as it needs the least.
cdef int FALLBACK = names.index("frontier")
cdef int FULL = names.index("full"), DIAGONAL = names.index("diagonal")
cdef int REDUCED = names.index("reduced")


cdef inline int fits(const Estimate* estimate) except -1 nogil:
    return estimate.memory < SMALL_MEMORY or estimate.memory <= memory_limit()


cdef inline double time_of(int strategy, const Shape* shape, Estimate* estimate) noexcept nogil:
    """A strategy's predicted nanoseconds; infinite if it cannot take the table."""
    if estimators[shape.symmetric2][strategy] == NULL:
        return INFINITY
    estimators[shape.symmetric2][strategy](shape, estimate)
    return total_time(estimate)


cdef int fastest(const Shape* shape, int count, double* time) except -1 nogil:
    """The fastest of the first `count` strategies, among those that fit if any do."""
    cdef Estimate estimate
    cdef int strategy, best = REDUCED if shape.symmetric2 else FALLBACK
    time[0] = INFINITY
    for strategy in range(count):
        if strategy == FIRST_WITH_BOUNDS and time[0] < TOO_QUICK_FOR_BOUNDS:
            break
        if time_of(strategy, shape, &estimate) < time[0] and fits(&estimate):
            time[0] = total_time(&estimate)
            best = strategy
    return best


cdef int choose_freely(const Problem* p, Scratch* s, Choice* choice) except -1 nogil:
    cdef Shape* shape = &choice.shape
    cdef Problem* own = &choice.restated
    if p.costs.weights:
        own[0], choice.problem = p[0], own
        take_weight_out(own)
    measure(choice.problem, s[0], shape)
    cdef int best = fastest(shape, strategies, &choice.time)
    if shape.parts > 1 or choice.time < WORTH_INTEGERS + RESTATING * (shape.k + shape.ell):
        return best
    own[0] = choice.problem[0]
    if not restate_in_integers(own, s):
        return best
    choice.problem = own
    measure(own, s[0], shape)
    cdef Problem rounded_down = own[0]
    if not own.costs.fineness:
        round_penalty(&rounded_down)
        shape.rounded_parts = expected_parts(&rounded_down)
    return fastest(shape, strategies, &choice.time)


cdef int choose(const Problem* p, Scratch* s, int method, Choice* choice) except -1 nogil:
    """The strategy that serves `method`. A named one that cannot fit is a MemoryError."""
    cdef Estimate estimate
    cdef CellTest test
    choice.problem = p
    if method == AUTO and p.variant.symmetric2:
        return choose_freely(p, s, choice)
    if method == AUTO:
        test = cell_test(p.rates, &p.costs, p.x.size, p.y.size, p.hi - p.lo + 1)
        # Such a pair has the bits of the plain DP. If nothing rounds, so has every strategy.
        if goes_by_cells(&test, &p.x, &p.y) and not (
            test.time > WORTH_INTEGERS and sums_are_exact(&p.costs, &p.x, &p.y)
        ):
            choice.time = test.time
            return DIAGONAL if test.by_diagonals else FULL
        return choose_freely(p, s, choice)
    measure(p, s[0], &choice.shape)
    choice.time = time_of(method, &choice.shape, &estimate)
    if fits(&estimate):
        return method
    cdef int other = fastest(&choice.shape, NAMED, &choice.time)
    with gil:
        advice = f'method="{names[other]}" or "auto"' if other < NAMED else 'method="auto"'
        raise MemoryError(
            f'method="{names[method]}" needs {memory.describe(estimate.memory)} for '
            f"these series, and {memory.describe(memory_limit())} is all there is; "
            f"use {advice}"
        )


cdef double solve(const Problem* p, Scratch s, int method) except -1 nogil:
    """The problem's total cost by `method`. One over its limit may be given as infinity."""
    cdef Choice choice
    cdef int strategy = choose(p, &s, method, &choice)
    cdef Problem own = choice.problem[0]
    if shrinks[strategy]:
        shrink(&own, &s)
    return original_total(&own, solvers[p.variant.symmetric2][strategy](&own, s))


cdef dict estimates(const Shape* shape):
    """By name, the estimate of each strategy that can take the table."""
    cdef Estimate estimate
    cdef int strategy
    found = {}
    for strategy in range(strategies):
        if time_of(strategy, shape, &estimate) < INFINITY:
            found[names[strategy]] = estimate
    return found
