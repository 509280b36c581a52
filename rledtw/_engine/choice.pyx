"""The table of strategies, and the choice among them: the fastest that fits."""

from libc.math cimport INFINITY

cimport rledtw._core.cost_model as cost_model
cimport rledtw._core.hybrid_model as hybrid_model
cimport rledtw._strategies.binary as binary
cimport rledtw._strategies.boundary as boundary
cimport rledtw._strategies.corridor as corridor
cimport rledtw._strategies.diagonal as diagonal
cimport rledtw._strategies.frontier as frontier
cimport rledtw._strategies.full as full
cimport rledtw._strategies.hybrid as hybrid
cimport rledtw._strategies.kappa as kappa
cimport rledtw._strategies.rounded as rounded
cimport rledtw._strategies.square as square
from rledtw._core.cost_model cimport Estimate, total_time
from rledtw._core.job cimport Job
from rledtw._core.scaling cimport sums_are_exact
from rledtw._core.shape cimport Shape, measure
from rledtw._core.space cimport SMALL_MEMORY, memory_limit
from rledtw._core.whole cimport expected_parts, make_whole, round_penalty, take_weight_out
from rledtw._engine.cell_test cimport CellTest, cell_test, goes_by_cells

from rledtw._system import memory
from rledtw._core.cpu import ACTIVE
from rledtw._engine.rates import RATES

ctypedef double (*Solver)(Job*) except -1 nogil
ctypedef void (*Estimator)(const Shape*, Estimate*) noexcept nogil

fitted_rates = RATES[ACTIVE]

cdef Solver solvers[16]
cdef Estimator estimators[16]
cdef int strategies = 0
cdef list names = []


cdef int register(str name, Solver solver, Estimator estimator) except -1:
    global strategies
    names.append(name)
    solvers[strategies] = solver
    estimators[strategies] = estimator
    strategies += 1
    return 0


register("full", full.solve, cost_model.estimate_full)
register("boundary", boundary.solve, cost_model.estimate_boundary)
register("kappa", kappa.solve, cost_model.estimate_kappa)
register("square", square.solve, cost_model.estimate_square)
register("frontier", frontier.solve, cost_model.estimate_frontier)
METHODS = tuple(names)
cdef int NAMED = strategies
# Shortcuts, which only "auto" takes.
register("binary", binary.solve, cost_model.estimate_binary)
register("diagonal", diagonal.solve, cost_model.estimate_diagonal)
# These begin with passes of bounds, which cannot pay in a call of a few microseconds.
cdef int FIRST_WITH_BOUNDS = strategies
cdef double TOO_QUICK_FOR_BOUNDS = 2000
register("corridor", corridor.solve, cost_model.estimate_corridor)
register("hybrid", hybrid.solve, hybrid_model.estimate_hybrid)
register("rounded", rounded.solve, cost_model.estimate_rounded)
STRATEGIES = tuple(names)

# Nanoseconds of a sweep from which on integer lanes may pay, and what it must take for each
# run to repay a search for a unit.
cdef double WORTH_INTEGERS = 8000
cdef double RESTATING = 150

# Tried when nothing is predicted to fit, as it needs the least.
cdef int FALLBACK = names.index("frontier")
cdef int FULL = names.index("full"), DIAGONAL = names.index("diagonal")


cdef inline int fits(const Estimate* estimate) except -1 nogil:
    return estimate.memory < SMALL_MEMORY or estimate.memory <= memory_limit()


cdef int fastest(const Shape* shape, int count, double* time) except -1 nogil:
    """The fastest of the first `count` strategies, among those that fit if any do."""
    cdef Estimate estimate
    cdef int strategy, best = FALLBACK
    time[0] = INFINITY
    for strategy in range(count):
        if strategy == FIRST_WITH_BOUNDS and time[0] < TOO_QUICK_FOR_BOUNDS:
            break
        estimators[strategy](shape, &estimate)
        if total_time(&estimate) < time[0] and fits(&estimate):
            time[0] = total_time(&estimate)
            best = strategy
    return best


cdef int choose_freely(Job* job, Choice* choice) except -1 nogil:
    cdef Shape* shape = &choice.shape
    choice.factor = take_weight_out(job)
    measure(job, shape)
    cdef int best = fastest(shape, strategies, &choice.time)
    if shape.parts > 1 or choice.time < WORTH_INTEGERS + RESTATING * (shape.k + shape.ell):
        return best
    cdef double factor = make_whole(job)
    if factor == 0:
        return best
    choice.factor, choice.restated = choice.factor * factor, True
    measure(job, shape)
    cdef Job rounded_job = job[0]
    if not job.costs.fineness:
        round_penalty(&rounded_job)
        shape.rounded_parts = expected_parts(&rounded_job)
    return fastest(shape, strategies, &choice.time)


cdef int choose(Job* job, int method, Choice* choice) except -1 nogil:
    """The strategy that serves `method`. A named one that cannot fit is a MemoryError."""
    cdef Estimate estimate
    cdef CellTest test
    choice.factor, choice.restated = 1, False
    if method == AUTO:
        test = cell_test(job.rates, &job.costs, job.x.size, job.y.size, job.hi - job.lo + 1)
        # Such a pair has the bits of the plain DP. If nothing rounds, so has every strategy.
        if goes_by_cells(&test, &job.x, &job.y) and not (
            test.time > WORTH_INTEGERS and sums_are_exact(&job.costs, &job.x, &job.y)
        ):
            choice.time = test.time
            return DIAGONAL if test.by_diagonals else FULL
        return choose_freely(job, choice)
    measure(job, &choice.shape)
    estimators[method](&choice.shape, &estimate)
    choice.time = total_time(&estimate)
    if fits(&estimate):
        return method
    cdef int other = fastest(&choice.shape, NAMED, &choice.time)
    with gil:
        raise MemoryError(
            f'method="{names[method]}" needs {memory.describe(estimate.memory)} for '
            f"these series, and {memory.describe(memory_limit())} is all there is; "
            f'use method="{names[other]}" or "auto"'
        )


cdef double solve(Job* job, int method) except -1 nogil:
    """The job's total cost by `method`. One over its limit may be given as infinity."""
    cdef Choice choice
    cdef int strategy = choose(job, method, &choice)
    return solvers[strategy](job) * choice.factor


cdef dict estimates(const Shape* shape):
    """By name, the estimate of each strategy that can take the table."""
    cdef Estimate estimate
    cdef int strategy
    found = {}
    for strategy in range(strategies):
        estimators[strategy](shape, &estimate)
        if total_time(&estimate) < INFINITY:
            found[names[strategy]] = estimate
    return found
