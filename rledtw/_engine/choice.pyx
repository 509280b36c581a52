"""The table of strategies, and the choice among them: the fastest that fits."""

from cpython.object cimport PyObject
from libc.math cimport INFINITY

from rledtw._bounds.narrow_pass cimport is_surely_over
from rledtw._core.numbers cimport numbers_of
from rledtw._core.problem cimport (
    COST_TABLE, MULTICHANNEL, OPEN_ENDS, OPTIONS, PENALTY, SYMMETRIC2, TWO_VALUES, WINDOW, is_open,
)
from rledtw._core.restating cimport restate_in_integers, take_weight_out
from rledtw._core.scaling cimport original_total, shrink
from rledtw._core.scratch cimport memory_limit
from rledtw._engine.cell_test cimport CellTest, cell_test, goes_by_cells
from rledtw._model.cost_model cimport Estimate, time_in_floats, total_time
from rledtw._model.shape cimport measure, shrink_shape
from rledtw._strategies.strategy cimport SHRUNK, Strategy, USES_BOUNDS
from rledtw._strategies.swelling cimport foresee_memory
from rledtw._tuning.engine cimport (
    NARROW_TILE, RESTATING, SMALL_MEMORY, TOO_QUICK_FOR_BOUNDS, WORTH_INTEGERS,
)

from importlib import import_module

from rledtw._strategies import METHODS, SHORTCUTS
from rledtw._system import memory

STRATEGIES = METHODS + SHORTCUTS
cdef list records = [import_module(f"rledtw._strategies.{name}").STRATEGY for name in STRATEGIES]
UNITS = {name: record.unit for name, record in zip(STRATEGIES, records)}
cdef PyObject* table[64]  # the same, which can be read without the GIL
for place, record in enumerate(records):
    table[<int>place] = <PyObject*>record
cdef int count = len(STRATEGIES), named = len(METHODS)
cdef int FULL = STRATEGIES.index("full"), DIAGONAL = STRATEGIES.index("diagonal")
cdef int HYBRID = STRATEGIES.index("hybrid")

cdef dict FEATURES = {
    WINDOW: "window=",
    PENALTY: "penalty=",
    COST_TABLE: "tables of costs",
    MULTICHANNEL: "several channels or weights",
    SYMMETRIC2: 'steps="symmetric2"',
    OPEN_ENDS: "open ends",
    TWO_VALUES: "two series with the same two values",
}


cdef inline int lacking(int strategy, int features) noexcept nogil:
    return features & OPTIONS & ~(<Strategy>table[strategy]).supports


cdef inline int unmet(int strategy, int features) noexcept nogil:
    return (<Strategy>table[strategy]).needs & ~features


cdef int require(int strategy, int features) except -1:
    """Raise a ValueError if a strategy lacks an option among some features."""
    cdef int wrong = lacking(strategy, features)
    if wrong:
        others = [name for at, name in enumerate(METHODS) if not lacking(at, features)]
        advice = " or ".join([f'"{name}"' for name in ["auto", *others]])
        raise ValueError(
            f'method="{STRATEGIES[strategy]}" does not have {FEATURES[wrong & -wrong]}; '
            f"use method={advice}"
        )
    return 0


cdef inline int fits(const Estimate* estimate) except -1 nogil:
    return estimate.memory < SMALL_MEMORY or estimate.memory <= memory_limit()


cdef inline bint predict(int strategy, const Shape* shape, Estimate* out) noexcept nogil:
    """Write a strategy's estimate, or give False if it cannot take the table."""
    cdef Shape shrunk
    if lacking(strategy, shape.features) or unmet(strategy, shape.features):
        return False
    if shape.gcd > 1 and (<Strategy>table[strategy]).traits & SHRUNK:
        shrunk = shape[0]
        shrink_shape(&shrunk)
        shape = &shrunk
    (<Strategy>table[strategy]).estimate(shape, out)
    return total_time(out) < INFINITY


cdef int fastest(const Shape* shape, int first_few, double* time) except -1 nogil:
    """The fastest of the first few strategies that fits, or else the one that needs least."""
    cdef Estimate estimate
    cdef double least = INFINITY
    cdef int strategy, best = FULL
    time[0] = INFINITY
    for strategy in range(first_few):
        if time[0] < TOO_QUICK_FOR_BOUNDS and (<Strategy>table[strategy]).traits & USES_BOUNDS:
            continue
        if predict(strategy, shape, &estimate) and total_time(&estimate) < time[0]:
            if fits(&estimate):
                best, time[0] = strategy, total_time(&estimate)
            elif time[0] == INFINITY and estimate.memory < least:
                best, least = strategy, estimate.memory
    return best


cdef int choose_freely(const Problem* p, Scratch* s, Choice* choice) except -1 nogil:
    cdef Shape* shape = &choice.shape
    cdef Problem* own = &choice.restated
    if p.costs.weights:
        own[0], choice.problem = p[0], own
        take_weight_out(own)
    measure(choice.problem, s[0], shape)
    choice.is_measured = True
    cdef int best = fastest(shape, count, &choice.time)
    if shape.parts > 1 or choice.time < WORTH_INTEGERS + RESTATING * (shape.k + shape.ell):
        return best
    own[0] = choice.problem[0]
    if not restate_in_integers(own, s):
        return best
    choice.problem = own
    measure(own, s[0], shape)
    return fastest(shape, count, &choice.time)


cdef int check_named(int method, Scratch s, Choice* choice) except -1 nogil:
    """Raise an error unless a strategy can take the table, and fits."""
    cdef Estimate estimate
    cdef int features = choice.shape.features, wanted = unmet(method, features)
    if wanted or lacking(method, features):
        with gil:
            require(method, features)
            raise ValueError(f'method="{STRATEGIES[method]}" needs {FEATURES[wanted & -wanted]}')
    foresee_memory(choice.problem, s, &choice.shape)
    if not predict(method, &choice.shape, &estimate) or fits(&estimate):
        return method
    cdef int other = fastest(&choice.shape, named, &choice.time)
    with gil:
        advice = f'method="{METHODS[other]}" or "auto"'
        advice = advice if choice.time < INFINITY else 'method="auto"'
        raise MemoryError(
            f'method="{STRATEGIES[method]}" needs {memory.describe(estimate.memory)} for '
            f"these series, and {memory.describe(memory_limit())} is all there is; "
            f"use {advice}"
        )


cdef int choose(const Problem* p, Scratch* s, int method, Choice* choice) except -1 nogil:
    """The strategy that serves `method`."""
    choice.problem, choice.is_measured = p, False
    if method != AUTO:
        measure(p, s[0], &choice.shape)
        return check_named(method, s[0], choice)
    if p.variant.symmetric2:
        return choose_freely(p, s, choice)
    cdef CellTest test = cell_test(&p.costs, p.x.size, p.y.size, p.hi - p.lo + 1)
    # Such a pair has the bits of the plain DP. If nothing rounds, so has every strategy.
    if goes_by_cells(&test, &p.x, &p.y) and not (
        test.time > WORTH_INTEGERS and numbers_of(p).is_exact
    ):
        choice.time = test.time
        return DIAGONAL if test.by_diagonals and not is_open(p.variant) else FULL
    return choose_freely(p, s, choice)


cdef inline bint is_worth_refuting(const Choice* choice, int strategy) noexcept nogil:
    """Whether floats rule the pair out sooner than the strategy. `hybrid` has its own."""
    return (
        choice.is_measured and strategy != HYBRID and choice.shape.parts == 1
        and choice.shape.diagonals > 2 * NARROW_TILE and time_in_floats(&choice.shape) < choice.time
    )


cdef double solve(const Problem* p, Scratch s, int method) except -1 nogil:
    """The problem's total cost by `method`. One over its limit may be given as infinity."""
    cdef Choice choice
    cdef Problem shrunk
    cdef int strategy = choose(p, &s, method, &choice)
    p = choice.problem
    if p.is_long_shot and is_worth_refuting(&choice, strategy) and is_surely_over(p, s):
        return INFINITY
    if (<Strategy>table[strategy]).traits & SHRUNK:
        shrunk = p[0]
        shrink(&shrunk, &s)
        p = &shrunk
    return original_total(p, (<Strategy>table[strategy]).solve(p, s))


cdef dict estimates(const Shape* shape):
    """By name, the estimate of each strategy that can take the table."""
    cdef Estimate estimate
    found = {}
    for strategy, name in enumerate(STRATEGIES):
        if predict(strategy, shape, &estimate):
            found[name] = estimate
    return found
