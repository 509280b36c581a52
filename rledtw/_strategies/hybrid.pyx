"""Pruning, and for each band of runs whichever sweep is cheapest there.

`full`, `boundary` and `frontier` all carry a row down the table, so they can take
turns. That suits series in which dense bursts alternate with flat stretches, and
it is how a frontier that swells is noticed and left.
`_strategies/hybrid_model.pyx` makes the choices, and `hybrid_limits.pyx` prunes.
"""

from libc.float cimport DBL_MAX
from libc.math cimport INFINITY

cimport rledtw._strategies.boundary as boundary
cimport rledtw._strategies.corridor as corridor
cimport rledtw._strategies.frontier as frontier
cimport rledtw._strategies.full as full
from rledtw._bounds.block_table cimport load_band, row_to_go
from rledtw._bounds.coarse_table cimport limit_at_run, row_by_borders
from rledtw._core.edges cimport (
    CARRIED, EXHAUSTED, SWOLLEN, RowToGo, front_to_row, last_value, nothing_to_go, open_all_starts,
    open_front, row_to_front,
)
from rledtw._core.problem cimport CLASSIC, Outline, Span, greater, is_exact, lesser, outline_of
from rledtw._core.row cimport Row, open_row
from rledtw._kernels.wavefront cimport strip_rows
from rledtw._model.shape cimport Shape, flicker_in, measure_band
from rledtw._strategies.hybrid_limits cimport (
    ANY_BOUND, SURE_BOUND, THE_PROBLEM, LimitSource, begin, live_runs, narrow_spans, tighten,
)
from rledtw._strategies.hybrid_model cimport (
    BOUNDARY, FRONTIER, FULL, Engine, Pick, estimate_hybrid, pick_engine,
)
from rledtw._strategies.strategy cimport SHRUNK, USES_BOUNDS, declare

# Its last strip is part empty, so `full` goes on for up to so many strips of doubles.
cdef i64 STRIPS_AT_ONCE = 200
cdef i64 STRIPS_UNWATCHED = 4  # between two looks at a cutoff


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
    const Problem* p, Scratch unused, LimitSource source, bint* affected
) except -1 nogil:
    """The total. `affected` is set if the problem's own limit may have changed its last bits."""
    cdef Sweep sweep
    cdef Front front
    cdef AnyTable room
    cdef double total = INFINITY
    cdef Scratch s = unused
    open_front(p, &s, &front)
    sweep.row.limit = INFINITY
    if not begin(p, &s, &sweep, &front, &room, source):
        return INFINITY
    # Under a window, the problem's limit also has a say in whether to guess, and in a coarse pass.
    if (sweep.blocks or sweep.table) and p.limit <= (
        DBL_MAX if sweep.shape.windowed or sweep.table else sweep.row.limit
    ):
        affected[0] = front.merge < 1 or not is_exact(&p.costs, p.limit) or p.scaling.shift
    if run(p, &s, &sweep, 0, p.x.runs) != EXHAUSTED:
        total = (
            sweep.row.table[p.y.size - p.x.size] if sweep.held.dense
            else last_value(p, &front)
        )
    # Whatever a limit drops costs more than it, but for rounding.
    if sweep.guessing and total * (1 + 1e-7) > sweep.row.limit:
        return attempt(p, unused, SURE_BOUND, affected)
    return total


cdef int sweep_to(const Problem* p, Scratch s, Front* front, i64 stop) except -1 nogil:
    """Carry a new `front` across `stop` runs, and give the outcome. See `carry`."""
    cdef Sweep sweep
    cdef AnyTable room
    cdef int outcome = EXHAUSTED
    if open_sweep(p, &s, &sweep, front, &room):
        outcome = carry(p, &s, &sweep, 0, stop)
    return outcome


cdef int open_sweep(
    const Problem* p, Scratch* s, Sweep* sweep, Front* front, AnyTable* room
) except -1 nogil:
    """Set up a sweep of a new `front`. Give whether the total can be within the problem's limit."""
    sweep.row.limit = p.limit
    return begin(p, s, sweep, front, room, THE_PROBLEM)


cdef int carry(const Problem* p, Scratch* s, Sweep* sweep, i64 first, i64 stop) except -1 nogil:
    """Carry a sweep's front across runs first .. stop - 1, and give the outcome.

    `first` is a multiple of `strip_rows`. The row is exact wherever a best path within the
    problem's limit crosses it, and too high elsewhere. It is SWOLLEN only if a front that keeps
    a log has used up its budget.
    """
    sweep.front.complete = 0 if sweep.front.log else stop
    cdef int outcome = run(p, s, sweep, first, stop)
    if outcome == CARRIED and sweep.held.dense:
        row_to_front(p, s[0], &sweep.row, p.x.ends[stop], sweep.front)
    return outcome


cdef Engine scheduled(const Problem* p, Sweep* sweep, i64 band) noexcept nogil:
    """The engine that a test has asked for (see Overrides)."""
    cdef i64 schedule = p.overrides.schedule
    sweep.front.piece_budget = 40 if schedule & 8 else INFINITY
    sweep.front.block_budget = 0
    if sweep.held.swollen:
        return BOUNDARY
    return <Engine>((schedule >> (2 * (band % 30))) % 4 % 3)


cdef inline Engine adopt(Sweep* sweep, const Pick* pick) noexcept nogil:
    sweep.front.piece_budget = pick.piece_budget
    sweep.front.block_budget = pick.block_budget
    return pick.engine


cdef int choose(
    const Problem* p, Scratch* s, Sweep* sweep, Span live, i64 first, i64 stop
) except -2 nogil:
    """The engine for runs first .. stop - 1, or -1 if no path through them is left."""
    cdef i64 last, width, done = p.x.ends[first]
    cdef Pick pick
    cdef double bands_left = 1 + (p.x.runs - stop) // strip_rows
    cdef Shape band = sweep.shape
    if sweep.front.log:
        return FRONTIER
    band.pieces = sweep.pieces
    if band.flicker:
        last = sweep.spans[stop - 1].last if sweep.shape.windowed else live.last
        band.flicker = flicker_in(
            p, Span(first, stop - 1), Span(max(live.first, sweep.spans[first].first), last)
        )
    if (sweep.blocks or sweep.table) and not sweep.held.swollen:
        # `frontier` prunes as it goes; the others need the spans in advance. Do not
        # look for them if those lose on the runs that are live now.
        last = min(live.last + strip_rows, p.y.runs - 1)
        width = p.y.ends[last + 1] - p.y.ends[live.first]
        band.k, band.m = stop - first, p.x.ends[stop] - done
        band.blocks = band.k * (last + 1 - live.first)
        band.cells = band.m * width
        band.entries = band.k * width + (last + 1 - live.first) * band.m
        pick_engine(&band, &sweep.held, bands_left, False, &pick)
        if (pick.engine == FRONTIER or sweep.table) and not p.overrides.schedule:
            return adopt(sweep, &pick)
        if sweep.blocks and not narrow_spans(p, s, sweep, live, done):
            return -1
    if p.overrides.schedule:
        return scheduled(p, sweep, first // strip_rows)
    measure_band(p, sweep.spans, first, stop, &band)
    pick_engine(&band, &sweep.held, bands_left, sweep.blocks != NULL, &pick)
    return adopt(sweep, &pick)


cdef i64 last_dense_band(
    const Problem* p, Scratch* s, Sweep* sweep, Span live, i64 first, i64 stop, i64 end
) except -1 nogil:
    """Where to stop, once `full` has a band: it takes the next ones too, to fill its strips."""
    cdef bint dense = sweep.held.dense
    cdef i64 further
    sweep.held.dense = True
    while stop < end and p.x.ends[stop] - p.x.ends[first] < STRIPS_AT_ONCE * strip_rows:
        further = min(end, stop + strip_rows)
        if choose(p, s, sweep, live, stop, further) != FULL:
            break
        stop = further
    sweep.held.dense = dense
    return stop


cdef int run(const Problem* p, Scratch* s, Sweep* sweep, i64 first, i64 end) except -1 nogil:
    """Sweep runs first .. end - 1 of x, and give the outcome."""
    cdef i64 stop
    cdef int engine, outcome = CARRIED
    cdef Span live
    while first < end:
        stop = min(end, (first // strip_rows + 1) * strip_rows)
        live = live_runs(p, sweep, p.x.ends[first])
        if sweep.blocks and not sweep.held.swollen:
            load_band(p, s[0], sweep.blocks, first // strip_rows, live.first)
            tighten(p, sweep, live, p.x.ends[first])
        engine = choose(p, s, sweep, live, first, stop)
        if engine < 0:
            return EXHAUSTED
        if engine == FULL and not sweep.blocks and not sweep.held.swollen:
            stop = last_dense_band(p, s, sweep, live, first, stop, end)
        if engine == FRONTIER:
            outcome = cross_by_pieces(p, s[0], sweep, &first, stop)
        else:
            outcome = cross_by_cells(p, s, sweep, <Engine>engine, first, stop)
            first = stop
        sweep.held.swollen = outcome == SWOLLEN
        if outcome == EXHAUSTED or sweep.held.swollen and sweep.front.log:
            break
    return outcome


cdef int cross_by_pieces(
    const Problem* p, Scratch s, Sweep* sweep, i64* i, i64 stop
) except -1 nogil:
    """Advance `i` towards `stop`, and give the outcome."""
    cdef Front* front = sweep.front
    cdef int outcome = CARRIED
    if sweep.held.dense:
        row_to_front(p, s, &sweep.row, p.x.ends[i[0]], front)
        sweep.held.dense = False
    elif i[0] == 0 and p.open_start:
        open_all_starts(p, s, front)
    cdef RowToGo ahead = nothing_to_go
    if not front.log:  # whose budget is for the whole table
        front.blocks = front.pieces = 0
    if sweep.table:
        ahead = row_by_borders(p, sweep.table, stop, front.first, sweep.row.limit)
    while outcome == CARRIED and i[0] < stop:
        if sweep.blocks:
            ahead = row_to_go(p, sweep.blocks, i[0])
        elif sweep.table and i[0]:
            sweep.row.limit = lesser(limit_at_run(p, sweep.table, i[0], front), sweep.row.limit)
            ahead.limit = lesser(sweep.row.limit, DBL_MAX)
        outcome = frontier.advance(p, s, front, i[0], sweep.spans[i[0]], ahead)
        i[0] += outcome == CARRIED
    sweep.pieces = greater(1, front.pieces / greater(1, front.blocks))
    return outcome


cdef int cross_by_cells(
    const Problem* p, Scratch* s, Sweep* sweep, Engine engine, i64 first, i64 stop
) except -1 nogil:
    cdef i64 end, done = p.x.ends[first]
    cdef Outline outline = outline_of(p, sweep.spans)
    if not sweep.held.has_row:
        open_row(p, s, &sweep.row, sweep.row.limit)
        sweep.held.has_row = True
    if first and not sweep.held.dense:  # the row before the first is as it was opened
        front_to_row(p, s[0], sweep.front, done, &sweep.row)
    sweep.held.dense = True
    # A frontier that swelled may have calmed down: try it again, by and by.
    sweep.pieces += 0.05 * (sweep.shape.pieces - sweep.pieces)
    if engine == BOUNDARY:
        boundary.advance(p, s[0], &sweep.row, sweep.spans, first, stop)
        return outcome_of(p, &sweep.row)
    if not sweep.held.has_strip:
        full.prepare(p, s, &sweep.strip)
        sweep.held.has_strip = True
    while done < p.x.ends[stop]:
        end = p.x.ends[stop]
        if p.limit < sweep.row.limit:  # which the row will not notice by itself
            end = min(end, done + STRIPS_UNWATCHED * sweep.strip.height)
        corridor.advance(p, s[0], &sweep.strip, &sweep.row, &outline, sweep.table, done, end)
        if outcome_of(p, &sweep.row) == EXHAUSTED:
            return EXHAUSTED
        done = end
    return CARRIED


cdef int outcome_of(const Problem* p, const Row* row) noexcept nogil:
    cdef i64 d
    for d in range(row.first, row.last + 1):
        if row.table[d] <= p.limit:
            return CARRIED
    return EXHAUSTED


STRATEGY = declare(
    solve, estimate_hybrid, "mixed", supports=CLASSIC, needs=0, traits=SHRUNK | USES_BOUNDS
)
