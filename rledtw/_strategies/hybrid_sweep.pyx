"""Pruning, and for each band of runs whichever sweep is cheapest there.

`full`, `boundary` and `frontier` all carry a row down the table, so they can take
turns. That suits series in which dense bursts alternate with flat stretches, and
it is how a frontier that swells is noticed and left.
`hybrid_model.pyx` makes the choices, and a CostToGo prunes.
"""

from libc.math cimport INFINITY

cimport rledtw._strategies.boundary as boundary
cimport rledtw._strategies.frontier as frontier
from rledtw._bounds.block_pruning cimport prune_by_blocks
from rledtw._bounds.coarse_pass cimport coarse_pass
from rledtw._bounds.coarse_table cimport plan_borders, prune_by_borders, usual_spacing
from rledtw._bounds.cost_to_go cimport (
    BY_BLOCKS, BY_COARSE_TABLE, BY_NARROW_PASS, CostToGo, UNPRUNED, unpruned,
)
from rledtw._bounds.narrow_pass cimport prune_narrowly
from rledtw._core.edges cimport (
    CARRIED, EXHAUSTED, RowToGo, SWOLLEN, YIELDED, front_to_row, open_all_starts, open_front,
    row_to_front,
)
from rledtw._core.last_row cimport live_runs
from rledtw._core.lines cimport add_cells, add_lines
from rledtw._core.problem cimport (
    ALWAYS_COARSE, ALWAYS_NARROW, BY_ESTIMATE, COST_TABLE, NEVER, OPEN_ENDS, Outline, Span, WINDOW,
    greater, lesser,
)
from rledtw._core.row cimport Row, fill_holes, open_row
from rledtw._core.series cimport window_spans
from rledtw._kernels.cells cimport advance_cells, open_cells
from rledtw._kernels.flicker cimport board_share, find_flicker
from rledtw._kernels.wavefront cimport strip_rows
from rledtw._model.cost_model cimport Estimate
from rledtw._model.shape cimport flicker_in, measure_band
from rledtw._strategies.hybrid_model cimport BOUNDARY, FRONTIER, FULL, best_pruning, pick_engine
from rledtw._strategies.swelling cimport foresee, tree_is_quicker
from rledtw._tuning.engine cimport (
    CALMING, CELLS_A_PIECE, STRIPS_UNWATCHED, SWOLLEN_PIECE, YIELDING_PIECES,
)


cdef Pruning pruning_for(const Problem* p, const Shape* shape) noexcept nogil:
    """How a sweep of this table is pruned."""
    cdef Estimate cost
    cdef int wanted = p.overrides.pruning
    if wanted == NEVER:
        return UNPRUNED
    if wanted == BY_ESTIMATE:
        return best_pruning(shape, True, &cost)
    if wanted == ALWAYS_NARROW and shape.numbers.fit_floats:
        return BY_NARROW_PASS
    if wanted == ALWAYS_COARSE and not shape.features & (WINDOW | COST_TABLE | OPEN_ENDS):
        return BY_COARSE_TABLE
    return BY_BLOCKS


cdef int find_bounds(
    const Problem* p, Scratch* s, Sweep* sweep, LimitSource source
) except -1 nogil:
    """Find the CostToGo and the limit for a sweep's shape. Give False if no path is within it."""
    cdef CostToGo* to_go = &sweep.to_go
    cdef double* limit = &sweep.row.cells.limit
    cdef bint needs_limit = source != THE_PROBLEM, may_guess = source == ANY_BOUND
    limit[0] = INFINITY if needs_limit else p.limit
    cdef Pruning pruning = UNPRUNED
    if needs_limit or p.limit < INFINITY:
        pruning = pruning_for(p, &sweep.shape)
    to_go[0], sweep.spans, sweep.flicker.x_count = unpruned(), window_spans(p, s), 0
    if pruning == BY_NARROW_PASS:
        return prune_narrowly(to_go, p, s, needs_limit, may_guess, limit)
    if pruning == BY_BLOCKS:
        return prune_by_blocks(to_go, p, s, sweep.spans, needs_limit, may_guess, limit)
    if sweep.shape.boards:
        find_flicker(p, s, &sweep.flicker)
    if pruning == BY_COARSE_TABLE:
        prune_by_borders(to_go, p, s, plan_borders(p, s, &sweep.flicker))
        return coarse_pass(
            p, s[0], to_go.borders, usual_spacing(p), sweep.shape.boards, needs_limit, limit
        )
    if sweep.shape.numbers.is_exact:  # so that no limit changes a bit
        limit[0] = p.limit
    return True


cdef int start_sweep(const Problem* p, Scratch* s, Sweep* sweep, Front* front) except -1 nogil:
    """Put a sweep that has its bounds before the first row, which is in a new front."""
    sweep.row.pieces, sweep.row.done, sweep.row.cells.first = front, 0, 0
    sweep.row.dense = sweep.has_row = sweep.has_cells = sweep.swollen = sweep.may_yield = False
    sweep.pieces, sweep.foreseen = sweep.shape.pieces, 0
    return open_front(p, s, front)


cdef int add_row(
    const Problem* p, Scratch s, LastRow* row, Lines* lines, i64 offset, i64 after
) except -1 nogil:
    """`add_lines` of a sweep's row, in whichever form that is."""
    if row.dense and p.y.size <= CELLS_A_PIECE * p.y.runs:
        return add_cells(p, s, &row.cells, row.done, lines, offset, after)
    if row.dense:
        row_to_front(p, s, &row.cells, row.done, row.pieces)
    return add_lines(p, s, row.pieces, row.done, lines, offset, after)


cdef int scheduled(const Problem* p, Sweep* sweep, i64 band) noexcept nogil:
    """The engine that a test has asked for (see Overrides)."""
    cdef i64 schedule = p.overrides.schedule
    sweep.row.pieces.piece_budget = 40 if schedule & 8 else INFINITY
    sweep.row.pieces.block_budget = 0
    return BOUNDARY if sweep.swollen else (schedule >> (2 * (band % 30))) % 4 % 3


cdef int choose(
    const Problem* p, Scratch* s, Sweep* sweep, Span live, i64 first, i64 stop
) except -2 nogil:
    """The engine for runs first .. stop - 1, or -1 if no path through them is left."""
    cdef CostToGo* to_go = &sweep.to_go
    cdef i64 last, width
    cdef int engine
    cdef double bands_left = 1 + (p.x.runs - stop) // strip_rows
    cdef Shape band = sweep.shape
    if sweep.row.pieces.log:
        return FRONTIER
    if to_go.kind == BY_NARROW_PASS and not p.overrides.schedule:
        return FULL
    band.pieces = sweep.pieces
    band.boards = board_share(&sweep.flicker, p.x.ends[first], p.x.ends[stop])
    if band.flicker:
        last = sweep.spans[stop - 1].last if band.windowed else live.last
        band.flicker = flicker_in(
            p, Span(first, stop - 1), Span(max(live.first, sweep.spans[first].first), last)
        )
    if to_go.table and not sweep.swollen:
        # `frontier` prunes as it goes; the others need the spans in advance. Do not
        # look for them if those lose on the runs that are live now.
        last = p.y.runs - 1
        if first or to_go.narrow_band:
            last = min(live.last + strip_rows, last)
        width = p.y.ends[last + 1] - p.y.ends[live.first]
        band.k, band.m = stop - first, p.x.ends[stop] - p.x.ends[first]
        band.blocks = band.k * (last + 1 - live.first)
        band.cells = band.m * width
        band.entries = band.k * width + (last + 1 - live.first) * band.m
        engine = pick_engine(sweep, &band, bands_left)
        if (engine == FRONTIER or not to_go.narrow_band) and not p.overrides.schedule:
            return engine
        if to_go.narrow_band and not to_go.narrow_band(to_go, p, s, &sweep.row, sweep.spans):
            return -1
    if p.overrides.schedule:
        return scheduled(p, sweep, first // strip_rows)
    measure_band(p, sweep.spans, first, stop, &band)
    return pick_engine(sweep, &band, bands_left)


cdef i64 last_dense_band(
    const Problem* p, Scratch* s, Sweep* sweep, Span live, i64 stop, i64 end
) except -1 nogil:
    """Where to stop, once `full` has a band: it takes the next ones too, to keep threads busy."""
    cdef i64 further
    live.last = p.y.runs - 1  # for all that is known
    while stop < end:
        further = min(end, stop + strip_rows)
        if choose(p, s, sweep, live, stop, further) != FULL:
            break
        stop = further
    return stop


cdef int run(const Problem* p, Scratch* s, Sweep* sweep, i64 first, i64 end) except -1 nogil:
    """Sweep runs first .. end - 1 of x, and give the outcome. `first` begins a band.

    That is SWOLLEN only if a front that keeps a log has used up its budget.
    """
    cdef CostToGo* to_go = &sweep.to_go
    cdef i64 stop
    cdef int engine, outcome = CARRIED
    cdef Span live
    while first < end:
        stop = min(end, (first // strip_rows + 1) * strip_rows)
        live = live_runs(p, &sweep.row)
        if to_go.enter_band and not sweep.swollen:
            to_go.enter_band(to_go, p, s[0], &sweep.row, first)
        engine = choose(p, s, sweep, live, first, stop)
        if engine < 0:
            return EXHAUSTED
        if engine == FRONTIER:
            outcome = cross_by_pieces(p, s[0], sweep, &first, stop)
            if outcome == CARRIED and sweep.may_yield and yields(p, s[0], sweep, first):
                return YIELDED
        else:
            make_dense(p, s, sweep)
            if engine == FULL and not to_go.enter_band and not sweep.swollen:
                stop = last_dense_band(p, s, sweep, live, stop, end)
            outcome = cross_by_cells(p, s, sweep, engine, first, stop)
            first = stop
        sweep.row.done, sweep.swollen = p.x.ends[first], outcome == SWOLLEN
        if outcome == EXHAUSTED or sweep.swollen and sweep.row.pieces.log:
            break
    return outcome


cdef int yields(const Problem* p, Scratch s, Sweep* sweep, i64 done) except -1 nogil:
    """Whether `tree` would take the whole table sooner than the frontier takes the rest."""
    cdef Shape whole
    if sweep.pieces < YIELDING_PIECES:
        return False
    if sweep.foreseen == 0:
        whole = sweep.shape
        foresee(p, s, &whole)
        sweep.foreseen = whole.pieces
    # It swells no further than is foreseen, and no faster than so far.
    cdef double pieces = greater(
        sweep.pieces, lesser(sweep.foreseen, sweep.pieces * p.x.runs / done)
    )
    cdef double blocks = sweep.row.pieces.blocks * (p.x.runs - done) / strip_rows
    return tree_is_quicker(p, s, &sweep.shape, pieces, SWOLLEN_PIECE * pieces * blocks)


cdef int cross_by_pieces(
    const Problem* p, Scratch s, Sweep* sweep, i64* i, i64 stop
) except -1 nogil:
    """Advance `i` towards `stop`, and give the outcome."""
    cdef Front* front = sweep.row.pieces
    cdef RowToGo ahead
    cdef int outcome = CARRIED
    if sweep.row.dense:
        row_to_front(p, s, &sweep.row.cells, sweep.row.done, front)
        sweep.row.dense = False
    elif i[0] == 0 and p.variant.open_begin:
        open_all_starts(p, s, front)
    if not front.log:  # whose budget is for the whole table
        front.blocks = front.pieces = 0
    while outcome == CARRIED and i[0] < stop:
        ahead = sweep.to_go.for_run(&sweep.to_go, p, &sweep.row, i[0])
        outcome = frontier.advance(p, s, front, i[0], sweep.spans[i[0]], ahead)
        i[0] += outcome == CARRIED
    sweep.pieces = greater(1, front.pieces / greater(1, front.blocks))
    return outcome


cdef int make_dense(const Problem* p, Scratch* s, Sweep* sweep) except -1 nogil:
    cdef LastRow* row = &sweep.row
    if not sweep.has_row:
        open_row(p, s, &row.cells, row.cells.limit)
    if row.done and not row.dense:  # the row before the first is as it was opened
        front_to_row(p, s[0], row.pieces, row.done, &row.cells)
    sweep.has_row = row.dense = True
    return 0


cdef int cross_by_cells(
    const Problem* p, Scratch* s, Sweep* sweep, int engine, i64 first, i64 stop
) except -1 nogil:
    cdef Row* row = &sweep.row.cells
    cdef i64 end, done = p.x.ends[first]
    cdef Outline outline = Outline(p.x.ends, p.y.ends, sweep.spans, p.x.runs, 0)
    # A frontier that swelled may have calmed down: try it again, by and by.
    sweep.pieces += CALMING * (sweep.shape.pieces - sweep.pieces)
    if engine == BOUNDARY:
        boundary.advance(p, s[0], row, sweep.spans, first, stop)
        return outcome_of(p, row)
    if not sweep.has_cells:
        open_cells(p, s, &sweep.cells)
        sweep.cells.flicker, sweep.cells.borders = &sweep.flicker, sweep.to_go.borders
        sweep.has_cells = True
    sweep.cells.outline = &outline if sweep.to_go.narrow_band else NULL
    while done < p.x.ends[stop]:
        end = p.x.ends[stop]
        if p.limit < row.limit:  # which the row will not notice by itself
            end = min(end, done + max(done // 2, STRIPS_UNWATCHED * sweep.cells.strip.height))
        advance_cells(p, s[0], &sweep.cells, row, done, end)
        if outcome_of(p, row) == EXHAUSTED:
            return EXHAUSTED
        done = end
    if row.limit < INFINITY:
        fill_holes(p, s[0], row, done)
    return CARRIED


cdef int outcome_of(const Problem* p, const Row* row) noexcept nogil:
    cdef i64 d
    for d in range(row.first, row.last + 1):
        if row.table[d] <= p.limit:
            return CARRIED
    return EXHAUSTED
