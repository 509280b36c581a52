"""The pruning of `hybrid`: a sweep's bounds and its limit, at the start and on the way."""

from libc.math cimport INFINITY

cimport rledtw._strategies.corridor as corridor
from rledtw._bounds.block_table cimport (
    find_to_go, find_upper, open_block_table, open_seeds, prune_ahead, suffix_bounds,
)
from rledtw._bounds.blocks cimport unwarped_total
from rledtw._core.edges cimport least_with_owed, value_from
from rledtw._core.problem cimport ALWAYS_COARSE, BY_ESTIMATE, NEVER, TABLE, lesser, owed, with_slack
from rledtw._core.series cimport run_at
from rledtw._kernels.strip cimport LOWER, PER_RUN
from rledtw._model.cost_model cimport Estimate
from rledtw._model.shape cimport measure, window_spans
from rledtw._strategies.hybrid_model cimport (
    BY_BLOCKS, BY_COARSE_TABLE, UNPRUNED, Pruning, best_pruning, first_bound, is_loose,
)

# Under a window the upper bound is only a guess, which a failed sweep shows to be too low.
cdef double GUESS_MARGIN = 1.005
# A sure limit that is within this factor of the guess is better than the risk.
cdef double WORTH_A_GUESS = 1.4


cdef Pruning pruning_for(const Problem* p, const Shape* table) noexcept nogil:
    cdef Estimate cost
    cdef int wanted = p.overrides.pruning
    # The upper bounds are for paths from corner to corner, so a search brings its own limit.
    cdef bint searching = p.open_start or p.open_end
    if wanted == NEVER or searching and p.limit == INFINITY:
        return UNPRUNED
    if wanted == BY_ESTIMATE:
        return best_pruning(table, not searching, &cost)
    if wanted == ALWAYS_COARSE and not (searching or table.windowed or p.costs.kind == TABLE):
        return BY_COARSE_TABLE
    return BY_BLOCKS


cdef int begin(
    const Problem* p, Scratch* s, Sweep* sweep, Front* front, AnyTable* room, LimitSource source
) except -1 nogil:
    """Set a sweep up. Give whether the total can be within the problem's limit."""
    measure(p, s[0], &sweep.shape)
    sweep.spans = window_spans(p, s)
    sweep.front = front
    sweep.held = Equipment(False, False, False, False, False, False)
    sweep.pieces = sweep.shape.pieces
    sweep.blocks = NULL
    sweep.table = NULL
    sweep.guessing = False
    cdef Pruning pruning = pruning_for(p, &sweep.shape)
    cdef bint needs_limit = source != THE_PROBLEM or p.limit == INFINITY
    if pruning == BY_COARSE_TABLE:
        sweep.table, sweep.held.by_coarse = &room.table, True
        sweep.row.limit = corridor.coarse_pass(p, s, sweep.table, needs_limit)
        return sweep.row.limit >= 0
    if pruning == BY_BLOCKS:
        sweep.blocks, sweep.held.pruning = &room.blocks, True
        return bound_blocks(p, s, sweep, needs_limit, source == ANY_BOUND)
    return True


cdef int bound_blocks(
    const Problem* p, Scratch* s, Sweep* sweep, bint needs_limit, bint may_guess
) except -1 nogil:
    cdef BlockTable* blocks = sweep.blocks
    cdef bint windowed = sweep.shape.windowed, searching = p.open_start or p.open_end
    open_block_table(p, s, blocks, sweep.spans if windowed else NULL)
    if not find_to_go(p, s[0], blocks, first_bound(p, &sweep.shape)):
        return False
    cdef double guess, upper = p.limit
    if needs_limit:
        upper = unwarped_total(p) if windowed else find_upper(p, s, blocks)
    if windowed and may_guess:
        guess = GUESS_MARGIN * find_upper(p, s, blocks)
        sweep.guessing = WORTH_A_GUESS * guess < lesser(upper, p.limit)
        upper = guess if sweep.guessing else upper
    sweep.row.limit = blocks.limit = lesser(p.limit, with_slack(upper))
    if not searching and blocks.mode == LOWER and is_loose(p, blocks.lower, upper):
        return find_to_go(p, s[0], blocks, PER_RUN)
    return True


cdef Span live_runs(const Problem* p, const Sweep* sweep, i64 done) noexcept nogil:
    """The runs of y that the row has, after so many samples of x."""
    if done == 0 and p.open_start:
        return Span(0, p.y.runs - 1)
    if sweep.held.dense:
        return Span(
            run_at(&p.y, sweep.row.first + done - 1),
            run_at(&p.y, sweep.row.last + done - 1),
        )
    return Span(sweep.front.first, sweep.front.last)


cdef int narrow_spans(
    const Problem* p, Scratch* s, Sweep* sweep, Span live, i64 done
) except -1 nogil:
    """Prune the current band ahead of its sweep. Give whether any of it is left."""
    cdef double* seeds = open_seeds(p, s, sweep.blocks)
    cdef i64 j
    for j in range(live.first, live.last + 1):
        seeds[j] = least_value(p, sweep, j, done)
    return prune_ahead(p, s[0], sweep.blocks, live, sweep.spans)


cdef void tighten(const Problem* p, Sweep* sweep, Span live, i64 done) noexcept nogil:
    """Lower the limit by the paths that are exact so far and greedy from here on."""
    cdef const double* rest = suffix_bounds(p, sweep.blocks)
    cdef double best = INFINITY
    cdef i64 j
    cdef double margin = GUESS_MARGIN if sweep.guessing else 1
    if rest != NULL and (sweep.guessing or not sweep.shape.windowed):
        for j in range(live.first, live.last + 1):
            best = lesser(best, corner_value(p, sweep, j, done) + margin * (rest - j)[0])
        sweep.row.limit = sweep.blocks.limit = lesser(sweep.blocks.limit, with_slack(best))


cdef inline double corner_value(
    const Problem* p, const Sweep* sweep, i64 j, i64 done
) noexcept nogil:
    """The cost of a real path to where a live run of y begins in the current row."""
    cdef i64 corner = p.y.ends[j] - done, first = max(corner + 1, sweep.row.first)
    if sweep.held.dense:
        return sweep.row.table[first] + p.costs.penalty * (first - corner)
    return value_from(sweep.front.edges[j], corner, p.costs.penalty)


cdef inline double least_value(
    const Problem* p, const Sweep* sweep, i64 j, i64 done
) noexcept nogil:
    """The current row's least value on a live run of y, with the penalty that it owes."""
    if done == 0 and p.open_start:
        return 0
    if not p.costs.penalised:  # the row then never falls along a run
        return corner_value(p, sweep, j, done)
    if not sweep.held.dense:
        return least_with_owed(p, sweep.front.edges[j], 1)
    cdef i64 d, last = min(p.y.ends[j + 1] - done, sweep.row.last)
    cdef double least = INFINITY
    for d in range(max(p.y.ends[j] + 1 - done, sweep.row.first), last + 1):
        least = lesser(least, sweep.row.table[d] + owed(p, d))
    return least
