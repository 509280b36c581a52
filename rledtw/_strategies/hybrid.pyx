"""The total by `hybrid_sweep.pyx`: from one corner, or from both on two threads."""

from libc.math cimport INFINITY

cimport rledtw._strategies.tree as tree
from rledtw._bounds.cost_to_go cimport BY_BLOCKS
from rledtw._core.edges cimport EXHAUSTED, Front, YIELDED
from rledtw._core.lines cimport Lines, line_of, meet, open_lines
from rledtw._core.problem cimport ALWAYS, CLASSIC, OPEN_ENDS, Problem, i64, is_over_guess, lesser
from rledtw._core.scratch cimport Scratch, atomic_add, next_buffer
from rledtw._core.series cimport mirror
from rledtw._core.team cimport share_out, workers_for
from rledtw._kernels.wavefront cimport strip_rows
from rledtw._model.cost_model cimport Estimate
from rledtw._model.shape cimport Shape, measure
from rledtw._strategies.hybrid_model cimport Sweep, best_pruning, estimate_hybrid
from rledtw._strategies.hybrid_sweep cimport (
    ANY_BOUND, LimitSource, SURE_BOUND, add_row, find_bounds, pruning_for, run, start_sweep,
)
from rledtw._strategies.strategy cimport SHRUNK, USES_BOUNDS, declare
from rledtw._strategies.tasks cimport find_total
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
    cdef Shape shape
    measure(p, s, &shape)
    if gains_by_halves(p, s, &shape):
        return meet_halfway(p, s, ANY_BOUND)
    return find_total(p, s, &shape)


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
    cdef bint alive = find_bounds(&p, &s, &sweep, halves.source)
    start_sweep(&p, &s, &sweep, &front)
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
    return add_row(&p, s, &sweep.row, halves.rows + index, 0, 0)


cdef double meet_halfway(const Problem* p, Scratch s, LimitSource source) except -1 nogil:
    """What `find_total` gives, on two threads."""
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
