"""The total by `hybrid_sweep.pyx`: from one corner, or from both on two threads."""

from libc.float cimport DBL_MAX
from libc.math cimport INFINITY

cimport rledtw._strategies.tree as tree
from rledtw._bounds.cost_to_go cimport BY_BLOCKS
from rledtw._core.edges cimport EXHAUSTED, Front, YIELDED, last_value, open_front, row_to_front
from rledtw._core.lines cimport Lines, add_lines, line_of, meet, open_lines
from rledtw._core.problem cimport ALWAYS, CLASSIC, OPEN_ENDS, Problem, i64, is_over_guess, lesser
from rledtw._core.row cimport last_cell
from rledtw._core.scratch cimport Scratch, atomic_add, next_buffer
from rledtw._core.series cimport mirror
from rledtw._core.team cimport share_out, workers_for
from rledtw._kernels.wavefront cimport strip_rows
from rledtw._model.cost_model cimport Estimate
from rledtw._model.shape cimport Shape, measure
from rledtw._strategies.hybrid_model cimport Sweep, best_pruning, estimate_hybrid
from rledtw._strategies.hybrid_sweep cimport (
    ANY_BOUND, LimitSource, SURE_BOUND, begin, pruning_for, run,
)
from rledtw._strategies.strategy cimport SHRUNK, USES_BOUNDS, declare
from rledtw._tuning.engine cimport HALVED_SHARE


# Two sweeps from opposite corners, which take bands of runs until they meet.
cdef struct Halves:
    const Problem* p
    LimitSource source
    i64 taken  # runs, after the first band of each
    Lines rows[2]
    double guesses[2]  # each one's last limit, if that may have been too low
    bint has_yielded[2]


cdef double solve(const Problem* p, Scratch s) except -1 nogil:
    """The total cost, or infinity if it is over the problem's limit."""
    cdef bint affected = False
    cdef double total = attempt(p, s, ANY_BOUND, &affected)
    if not affected or total > p.limit:
        return total
    # The limit steered the sweep, and so its rounding. A cutoff must never
    # change a result, or a distance could fail to pass as its own cutoff.
    cdef Problem unlimited = p[0]
    unlimited.limit = INFINITY
    return attempt(&unlimited, s, ANY_BOUND, &affected)


cdef double attempt(
    const Problem* p, Scratch s, LimitSource source, bint* affected
) except -1 nogil:
    """The total. `affected` is set if the problem's own limit may have changed its last bits."""
    cdef Sweep sweep
    cdef Front front
    cdef Scratch own = s
    cdef double total = INFINITY
    measure(p, s, &sweep.shape)
    if gains_by_halves(p, s, &sweep.shape):
        return meet_halfway(p, s, source)
    open_front(p, &own, &front)
    if not begin(p, &own, &sweep, &front, source):
        return INFINITY
    if sweep.total >= 0:
        return sweep.total
    # It may have pruned, or had a say in a guess under a window or in a coarse pass.
    if sweep.to_go.table and p.limit <= (
        DBL_MAX if sweep.shape.windowed or not sweep.to_go.enter_band else sweep.row.cells.limit
    ):
        affected[0] = p.limit >= sweep.shape.numbers.exact_to
    sweep.may_yield = True
    cdef int outcome = run(p, &own, &sweep, 0, p.x.runs)
    if outcome == YIELDED:
        return tree.solve(p, s)
    if outcome != EXHAUSTED:
        total = last_cell(p, &sweep.row.cells) if sweep.row.dense else last_value(p, &front)
    if sweep.to_go.guessing and is_over_guess(total, sweep.row.cells.limit):
        return attempt(p, s, SURE_BOUND, affected)
    return total


cdef int gains_by_halves(const Problem* p, Scratch s, const Shape* shape) except -1 nogil:
    """Whether a sweep that makes no pipeline should get a second thread. No sum may round."""
    cdef Estimate cost
    cdef double time = INFINITY
    if s.thread.workers == 1 or p.x.runs <= 2 * strip_rows or shape.features & OPEN_ENDS:
        return False
    if not shape.numbers.is_exact or pruning_for(p, shape) != BY_BLOCKS:
        return False
    if p.overrides.bands != ALWAYS:
        best_pruning(shape, False, &cost)
        time = HALVED_SHARE * cost.sweep
    return workers_for(s.thread, time) > 1


cdef int sweep_half(void* shared, i64 index, Scratch s) except -1 nogil:
    cdef Halves* halves = <Halves*>shared
    cdef Problem p = halves.p[0]
    cdef Sweep sweep
    cdef Front front
    cdef i64 done = 0, runs = strip_rows
    measure(&p, s, &sweep.shape)  # before mirroring, so that both halves prune by blocks
    if index:
        mirror(&p, &s)
    open_front(&p, &s, &front)
    cdef bint alive = begin(&p, &s, &sweep, &front, halves.source)
    cdef int outcome
    sweep.may_yield = True
    while alive and runs > 0:
        front.complete = done + runs
        outcome = run(&p, &s, &sweep, done, done + runs)
        alive = outcome != EXHAUSTED and outcome != YIELDED
        halves.has_yielded[index] = outcome == YIELDED
        done += runs
        runs = min(strip_rows, p.x.runs - atomic_add(&halves.taken, strip_rows))
    if sweep.to_go.guessing:
        halves.guesses[index] = sweep.row.cells.limit
    if not alive:
        atomic_add(&halves.taken, p.x.runs)
        return 0
    if sweep.row.dense:
        row_to_front(&p, s, &sweep.row.cells, sweep.row.done, &front)
    return add_lines(&p, s, &front, sweep.row.done, halves.rows + index, 0, 0)


cdef double meet_halfway(const Problem* p, Scratch s, LimitSource source) except -1 nogil:
    """What `attempt` gives, on two threads."""
    cdef Halves halves
    cdef int side
    halves.p, halves.source, halves.taken = p, source, 2 * strip_rows
    for side in range(2):
        halves.rows[side], halves.guesses[side] = open_lines(p, next_buffer(&s)), INFINITY
        halves.has_yielded[side] = False
    share_out(s, sweep_half, &halves, 2, 2)
    if halves.has_yielded[0] or halves.has_yielded[1]:
        return tree.solve(p, s)
    cdef double total = meet(
        p, line_of(halves.rows, 0), halves.rows[0].count, halves.rows + 1, p.y.size
    ).total
    if is_over_guess(total, lesser(halves.guesses[0], halves.guesses[1])):
        return meet_halfway(p, s, SURE_BOUND)
    return total


STRATEGY = declare(
    solve, estimate_hybrid, "mixed", supports=CLASSIC | OPEN_ENDS, needs=0,
    traits=SHRUNK | USES_BOUNDS,
)
