"""The four tasks on a table: its total, its last row, some rows, or all its edges.

`distance` wants the first, `search` the second and `align` the other two. All go through `attempt`,
so none needs to know which bounds and loops serve it.
"""

from libc.float cimport DBL_MAX
from libc.math cimport INFINITY

cimport rledtw._strategies.tree as tree
from rledtw._bounds.cost_to_go cimport BY_BLOCKS, BY_COARSE_TABLE, BY_NARROW_PASS, CostToGo
from rledtw._bounds.narrow_pass cimport is_better_mirrored
from rledtw._core.edges cimport CARRIED, EXHAUSTED, Front, SWOLLEN, YIELDED, last_value
from rledtw._core.problem cimport is_over_guess, lesser, with_slack
from rledtw._core.row cimport last_cell
from rledtw._core.scratch cimport tick
from rledtw._core.series cimport mirror
from rledtw._kernels.wavefront cimport strip_rows
from rledtw._model.shape cimport measure
from rledtw._strategies.hybrid_model cimport Sweep
from rledtw._strategies.hybrid_sweep cimport (
    ANY_BOUND, LimitSource, SURE_BOUND, THE_PROBLEM, add_row, find_bounds, pruning_for, run,
    start_sweep,
)
from rledtw._tuning.engine cimport FEWEST_PARTS, FIRST_MARGIN, MOST_LINES, MOST_LOGGED, WIDER_MARGIN


cdef enum Task:
    TOTAL
    LAST_ROW
    SOME_ROWS
    ALL_EDGES


# A task, and where its result goes. Each task uses only its own fields.
cdef struct Wanted:
    Task task
    bint is_steered  # TOTAL: the problem's limit may have changed the last bits
    Lines* lines  # LAST_ROW, with the arguments of `add_lines`
    i64 offset
    i64 after
    KeptRows* rows  # SOME_ROWS, which cut the table into at most so many parts
    i64 parts
    KeptEdges* edges  # ALL_EDGES


cdef double find_total(const Problem* p, Scratch s, const Shape* shape) except -1 nogil:
    """The total cost of a table that has been measured. One over the limit may be infinity."""
    cdef Wanted wanted
    cdef Problem own = p[0]
    wanted.task, wanted.is_steered = TOTAL, False
    if pruning_for(p, shape) == BY_NARROW_PASS and is_better_mirrored(p):
        mirror(&own, &s)
    cdef double total = attempt(&own, s, shape, &wanted, ANY_BOUND)
    if not wanted.is_steered or total > p.limit:
        return total
    # A cutoff must never change a result, or a distance could fail to pass as its own cutoff.
    own.limit = INFINITY
    return attempt(&own, s, shape, &wanted, ANY_BOUND)


cdef int add_last_row(
    const Problem* p, Scratch s, Lines* lines, i64 offset, i64 after
) except -1 nogil:
    """`add_lines` of a table's last row. All of it that is within the limit is exact."""
    cdef Wanted wanted
    wanted.task, wanted.lines, wanted.offset, wanted.after = LAST_ROW, lines, offset, after
    carry_out(p, s, &wanted, THE_PROBLEM)
    return tick(s.thread, 2000)


cdef int keep_rows(const Problem* p, Scratch s, KeptRows* kept, i64 parts) except -1 nogil:
    """Keep 1 to `parts` - 1 evenly spaced rows of a table that has several runs of x."""
    cdef Wanted wanted
    wanted.task, wanted.rows, wanted.parts, kept.count = SOME_ROWS, kept, parts, 0
    cdef bint is_short = p.x.runs < 2 * strip_rows  # so that the row may lie inside a band
    kept.limit = carry_out(p, s, &wanted, THE_PROBLEM if is_short else source_for(p))
    return 0 if kept.count else lose_path()


cdef int keep_edges(const Problem* p, Scratch s, KeptEdges* kept) except -1 nogil:
    """Keep the edges of a table. Give False if they are too many."""
    cdef Wanted wanted
    wanted.task, wanted.edges = ALL_EDGES, kept
    if carry_out(p, s, &wanted, source_for(p)) == INFINITY:
        lose_path()
    return kept.visited > 0


cdef int lose_path() except -1 nogil:
    """Raise the error for a sweep that has dropped every path."""
    with gil:
        raise RuntimeError("rledtw lost the optimal path; please report this")


cdef inline LimitSource source_for(const Problem* p) noexcept nogil:
    """Where an alignment's limit comes from: the table's total if it is known, or a bound."""
    return ANY_BOUND if p.limit == INFINITY else THE_PROBLEM


cdef double carry_out(
    const Problem* p, Scratch s, Wanted* wanted, LimitSource source
) except -1 nogil:
    cdef Shape shape
    measure(p, s, &shape)
    return attempt(p, s, &shape, wanted, source)


cdef double attempt(
    const Problem* p, Scratch s, const Shape* shape, Wanted* wanted, LimitSource source
) except -1 nogil:
    """Find the bounds, and sweep the table under wider and wider limits until one has held."""
    cdef Sweep sweep
    cdef Scratch own = s
    cdef const CostToGo* to_go = &sweep.to_go
    cdef double* limit = &sweep.row.cells.limit
    sweep.shape = shape[0]
    if not find_bounds(p, &own, &sweep, source):
        return INFINITY
    cdef double total = INFINITY, tried = -INFINITY, widest = limit[0], margin = FIRST_MARGIN
    # The caller's limit may change the rounding: by pruning, by a guess or by cutting boards.
    if to_go.kind == BY_BLOCKS and not shape.windowed:
        wanted.is_steered |= shape.numbers.exact_to <= p.limit <= widest
    elif to_go.kind in (BY_BLOCKS, BY_COARSE_TABLE) or sweep.flicker.x_count:
        wanted.is_steered |= shape.numbers.exact_to <= p.limit <= DBL_MAX
    while tried < widest:
        tried = lesser(with_slack(to_go.estimate * (1 + margin)), widest) if margin < 1 else widest
        limit[0] = tried
        total = sweep_table(p, own, &sweep, wanted, source != THE_PROBLEM)
        if not is_over_guess(total, limit[0]):
            return total
        margin *= WIDER_MARGIN
    return attempt(p, s, shape, wanted, SURE_BOUND) if to_go.guessing else total


cdef double sweep_table(
    const Problem* p, Scratch s, Sweep* sweep, Wanted* wanted, bint needs_total
) except -1 nogil:
    """Sweep a table once, and give its total. A task that needs no total may get the limit."""
    cdef Front front
    cdef i64 done = 0
    cdef int outcome = CARRIED
    start_sweep(p, &s, sweep, &front)
    sweep.may_yield = wanted.task == TOTAL
    if wanted.task == ALL_EDGES:
        front.log, front.visits = wanted.edges.log, wanted.edges.visits
        front.logged = front.visited = front.complete = 0
        front.piece_budget, front.block_budget = MOST_LOGGED, 0
    elif wanted.task == SOME_ROWS:
        done = cross_rows(p, &s, sweep, wanted.rows, wanted.parts)
        if done == 0 or not needs_total:
            return p.limit if done else INFINITY
        front.complete = p.x.runs
    outcome = run(p, &s, sweep, done, p.x.runs)
    if outcome == YIELDED:
        return tree.solve(p, s)
    if wanted.task == ALL_EDGES:
        wanted.edges.visited = front.visited * (outcome != SWOLLEN)
    if outcome != CARRIED:
        return INFINITY if outcome == EXHAUSTED else 0
    if wanted.task == LAST_ROW:
        add_row(p, s, &sweep.row, wanted.lines, wanted.offset, wanted.after)
        return 0
    return last_cell(p, &sweep.row.cells) if sweep.row.dense else last_value(p, &front)


cdef i64 cross_rows(
    const Problem* p, Scratch* s, Sweep* sweep, KeptRows* kept, i64 parts
) except -1 nogil:
    """Sweep up to the last row that may be kept. Give its runs of x, or 0 if no path is left."""
    if sweep.flicker.x_count:  # each kept row cuts the boards short
        parts = min(parts, max(FEWEST_PARTS, p.x.size // sweep.flicker.side))
    cdef i64 every = strip_rows * (p.x.runs // (parts * strip_rows) + 1)
    cdef i64 head, place, places = (p.x.runs - 1) // every
    if p.x.runs < 2 * strip_rows:
        every, places = p.x.runs // 2, 1
    kept.count = kept.lines.count = 0
    for place in range(places):
        head, sweep.row.pieces.complete = kept.lines.count, (place + 1) * every
        if run(p, s, sweep, place * every, (place + 1) * every) != CARRIED:
            kept.count = 0
            return 0
        if place == places // 2 or head <= MOST_LINES * place // places:
            add_row(p, s[0], &sweep.row, &kept.lines, 0, 0)
            kept.rows[kept.count] = KeptRow(sweep.row.done, head, kept.lines.count)
            kept.count += 1
    return places * every
