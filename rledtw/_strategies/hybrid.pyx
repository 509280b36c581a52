"""Pruning, and for each band of runs whichever sweep is cheapest there.

`full`, `boundary` and `frontier` all carry a row down the table, so they can take
turns. That suits series in which dense bursts alternate with flat stretches, and
it is how a frontier that swells is noticed and left. The choices rest on counts,
never on clocks, so the result is the same every time.
"""

from libc.math cimport INFINITY

from rledtw._core.cost_model cimport (
    Estimate, estimate_bound, estimate_boundary, estimate_frontier, estimate_full,
    total_time,
)
from rledtw._core.edges cimport (
    CARRIED, EXHAUSTED, SWOLLEN, Front, front_to_row, last_value, no_guide, open_front,
    row_to_front,
)
from rledtw._core.job cimport Job, Span, greater, i64, lesser, with_slack
from rledtw._core.pruning cimport (
    Pruner, find_upper, guide, load_band, open_pruner, open_seeds, prune_ahead,
    pruning_memory, upper_rest,
)
from rledtw._core.row cimport Row, open_row
from rledtw._core.scaling cimport in_range
from rledtw._core.series cimport run_at
from rledtw._core.shape cimport (
    Shape, common_divisor, measure, measure_band, shrink_job, shrink_shape, window_spans,
)
from rledtw._core.space cimport SMALL_MEMORY, memory_limit
from rledtw._core.wave cimport Strip, strip_rows
from rledtw._strategies cimport boundary, frontier, full

# The share of the table that pruning is expected to leave to `frontier`, and to the
# dense sweeps, which cannot follow its outline as closely; and the passes of the
# bounds that each needs.
cdef double SURVIVORS = 0.3
cdef double DENSE_SURVIVORS = 0.5
cdef double PASSES = 2.5
cdef double DENSE_PASSES = 3.3
# The share of the blocks in a band's spans that `frontier` does not drop as it goes.
cdef double WITHIN_SPANS = 0.75
# Nanoseconds of work, below which a swelling frontier does no harm.
cdef double WORTH_A_WAY_OUT = 2e4
# Nanoseconds a column to change the row's form.
cdef double TO_PIECES = 3
cdef double TO_CELLS = 1

cdef enum Engine:
    FRONTIER
    BOUNDARY
    FULL

cdef enum Pruning:
    BY_ESTIMATE
    ALWAYS
    NEVER

# Tests pin these down, to reach every path on small inputs.
cdef Pruning pruning = BY_ESTIMATE
cdef i64 schedule = 0


def force(prune=None, i64 engines=0):
    """For tests: fix whether to prune, and take engines from a number's digits."""
    global pruning, schedule
    pruning = BY_ESTIMATE if prune is None else ALWAYS if prune else NEVER
    schedule = engines


cdef struct Sweep:
    Shape table
    Span* spans
    Pruner* pruner  # NULL if not pruning
    Front* front
    Row row
    Strip strip
    bint dense  # the current row is `row`, not `front`
    bint swollen  # `frontier` has given the current band up
    bint has_row
    bint has_strip
    double pieces  # a block, lately


cdef bint worth_pruning(const Shape* shape, Estimate* out) noexcept nogil:
    """Estimate a shrunk table's cost with pruning or without, whichever is less."""
    cdef Estimate engines[3]
    cdef double time, plain = INFINITY, pruned = INFINITY, memory = 0
    cdef double path = (shape.k + shape.ell) / shape.blocks  # which always survives
    cdef int engine
    estimate_frontier(shape, &engines[<int>FRONTIER])
    estimate_boundary(shape, &engines[<int>BOUNDARY])
    estimate_full(shape, &engines[<int>FULL])
    estimate_bound(shape, out)
    for engine in range(3):
        if total_time(&engines[engine]) < plain:
            plain, memory = total_time(&engines[engine]), engines[engine].memory
        if engine == FRONTIER:
            time = PASSES * out.sweep + (SURVIVORS + path) * engines[engine].sweep
        else:
            time = DENSE_PASSES * out.sweep + (DENSE_SURVIVORS + path) * engines[engine].sweep
        pruned = lesser(pruned, engines[engine].setup + time)
    # With a window, the upper bound's path may not be allowed.
    if not shape.windowed and pruned + out.setup < plain:
        out.sweep = pruned
        out.memory = memory + pruning_memory(shape.k, shape.ell)
        return True
    # The point is then to have a way out of `frontier`, if there is time to use it.
    out.setup, out.memory = 0, memory
    if plain > WORTH_A_WAY_OUT and total_time(&engines[<int>FRONTIER]) < 1.5 * plain:
        out.sweep = 0.99 * plain
    else:
        out.sweep = 1.05 * plain
    return False


cdef void estimate(const Shape* shape, Estimate* out) noexcept nogil:
    cdef Shape shrunk = shape[0]
    shrink_shape(&shrunk)
    worth_pruning(&shrunk, out)


cdef int begin(Job* job, Sweep* sweep, Front* front, Pruner* pruner) except -1 nogil:
    """Set a sweep up. Give whether the total can be within the job's limit."""
    cdef Estimate cost
    measure(job, &sweep.table)
    sweep.spans = window_spans(job)
    sweep.front = front
    sweep.dense = sweep.swollen = sweep.has_row = sweep.has_strip = False
    sweep.pieces = sweep.table.pieces
    sweep.pruner = NULL
    if pruning == NEVER or sweep.table.windowed:
        return True
    if pruning == ALWAYS or worth_pruning(&sweep.table, &cost):
        sweep.pruner = pruner
        if not open_pruner(job, pruner):
            return False
        find_upper(job, pruner)
        sweep.row.limit = pruner.limit
    return True


cdef double solve(Job* job) except -1 nogil:
    cdef i64 divisor = common_divisor(job)
    cdef int used
    shrink_job(job, divisor)
    used = job.space.used
    cdef bint affected = False
    cdef double total = attempt(job, &affected)
    if affected and total <= job.limit:
        # The limit steered the sweep, and so its rounding. A cutoff must never
        # change a result, or a distance could fail to pass as its own cutoff.
        job.space.used = used
        job.limit = INFINITY
        total = attempt(job, &affected)
    return total * divisor


cdef double attempt(Job* job, bint* affected) except -1 nogil:
    cdef Sweep sweep
    cdef Front front
    cdef Pruner pruner
    open_front(job, &front)
    sweep.row.limit = INFINITY
    if not begin(job, &sweep, &front, &pruner):
        return INFINITY
    if sweep.pruner and job.limit <= pruner.limit:
        affected[0] = front.merge < 1 or job.limit > 9e15 or not in_range(&job.x, &job.y)
    if run(job, &sweep, job.x.runs) == EXHAUSTED:
        return INFINITY
    if sweep.dense:
        return sweep.row.table[job.y.size - job.x.size]
    return last_value(job, &front)


cdef int sweep_to(Job* job, Front* front, i64 stop) except -1 nogil:
    """Carry a new `front` across `stop` runs; the total must be within the limit.

    The row is exact wherever an optimal path crosses it, and too high elsewhere.
    Gives False if a front that keeps a log has used up its budget.
    """
    cdef Sweep sweep
    cdef Pruner pruner
    cdef int used = job.space.used
    sweep.row.limit = job.limit
    cdef int outcome = EXHAUSTED
    if begin(job, &sweep, front, &pruner):
        outcome = run(job, &sweep, stop)
    if outcome == EXHAUSTED:
        with gil:
            raise RuntimeError("rledtw lost the optimal path; please report this")
    if sweep.dense:
        row_to_front(job, &sweep.row, job.x.ends[stop], front)
    job.space.used = used
    return outcome == CARRIED


cdef Span live_runs(const Job* job, const Sweep* sweep, i64 done) noexcept nogil:
    if sweep.dense:
        return Span(
            run_at(&job.y, sweep.row.first + done - 1),
            run_at(&job.y, sweep.row.last + done - 1),
        )
    return Span(sweep.front.first, sweep.front.last)


cdef int narrow_spans(Job* job, Sweep* sweep, Span live, i64 done) except -1 nogil:
    """Prune the current band ahead of its sweep. Give whether any of it is left."""
    cdef double* seeds = open_seeds(job, sweep.pruner)
    cdef i64 j
    for j in range(live.first, live.last + 1):
        seeds[j] = first_value(job, sweep, j, done)
    return prune_ahead(job, sweep.pruner, live, sweep.spans)


cdef void tighten(const Job* job, Sweep* sweep, Span live, i64 done) noexcept nogil:
    """Lower the limit by the paths that are exact so far and greedy from here on."""
    cdef const double* rest = upper_rest(job, sweep.pruner)
    cdef double best = INFINITY
    cdef i64 j
    if rest != NULL:
        for j in range(live.first, live.last + 1):
            best = lesser(best, first_value(job, sweep, j, done) + (rest - j)[0])
        sweep.row.limit = sweep.pruner.limit = lesser(sweep.pruner.limit, with_slack(best))


cdef inline double first_value(
    const Job* job, const Sweep* sweep, i64 j, i64 done
) noexcept nogil:
    """The current row's least value on a live run of y."""
    if sweep.dense:
        return sweep.row.table[max(job.y.ends[j] + 1 - done, sweep.row.first)]
    return sweep.front.edges[j].head.value


cdef int price_engines(
    Job* job, const Sweep* sweep, const Shape* band, double bands_left, double* times
) except -1 nogil:
    cdef Estimate cost
    cdef double columns = band.cells / band.m
    # One-off work is spread over a few of the bands that it may serve.
    cdef double share = greater(0.125, 1 / bands_left)
    estimate_frontier(band, &cost)
    times[<int>FRONTIER] = cost.sweep + sweep.dense * TO_PIECES * columns
    estimate_boundary(band, &cost)
    times[<int>BOUNDARY] = cost.sweep + (not sweep.has_row) * share * cost.setup
    estimate_full(band, &cost)
    times[<int>FULL] = cost.sweep + (not sweep.has_strip) * share * cost.setup
    cdef double change = (not sweep.dense) * (TO_CELLS + TO_PIECES / 2) * columns
    if (
        (sweep.swollen or lesser(times[<int>BOUNDARY], times[<int>FULL]) < times[<int>FRONTIER])
        and not sweep.has_strip and cost.memory > SMALL_MEMORY
        and cost.memory > memory_limit() / 4
    ):
        change = INFINITY  # a dense row would not fit
    times[<int>BOUNDARY] += change
    times[<int>FULL] += change
    return 0


cdef Engine cheapest(Sweep* sweep, const Shape* band, const double* times) noexcept nogil:
    """Pick an engine. `frontier` is told how many pieces would prove that wrong."""
    cdef double dense = lesser(times[<int>BOUNDARY], times[<int>FULL])
    if dense < times[<int>FRONTIER]:
        return BOUNDARY if times[<int>BOUNDARY] < times[<int>FULL] else FULL
    sweep.front.block_budget = 2 * band.pieces * dense / times[<int>FRONTIER]
    sweep.front.piece_budget = sweep.front.block_budget * band.blocks / 8
    return FRONTIER


cdef int choose(Job* job, Sweep* sweep, Span live, i64 first, i64 stop) except -2 nogil:
    """The engine for runs first .. stop - 1, or -1 if no path through them is left."""
    cdef i64 last, width, done = job.x.ends[first]
    cdef double times[3]
    cdef double bands_left = 1 + (job.x.runs - stop) // strip_rows
    cdef Shape band = sweep.table
    if sweep.front.log:
        return FRONTIER
    band.pieces = sweep.pieces
    if sweep.pruner and not sweep.swollen:
        # `frontier` prunes as it goes; the others need the spans in advance. Do not
        # look for them if those lose on the runs that are live now.
        last = min(live.last + strip_rows, job.y.runs - 1)
        width = job.y.ends[last + 1] - job.y.ends[live.first]
        band.k, band.m = stop - first, job.x.ends[stop] - done
        band.blocks = band.k * (last + 1 - live.first)
        band.cells = band.m * width
        band.entries = band.k * width + (last + 1 - live.first) * band.m
        price_engines(job, sweep, &band, bands_left, times)
        if cheapest(sweep, &band, times) == FRONTIER and not schedule:
            return FRONTIER
        if not narrow_spans(job, sweep, live, done):
            return -1
    if schedule:
        sweep.front.piece_budget, sweep.front.block_budget = 40 if schedule & 8 else INFINITY, 0
        if sweep.swollen:
            return BOUNDARY
        return (schedule >> (2 * (first // strip_rows % 30))) % 4 % 3
    measure_band(job, sweep.spans, first, stop, &band)
    price_engines(job, sweep, &band, bands_left, times)
    if sweep.pruner:
        times[<int>FRONTIER] *= WITHIN_SPANS
    if sweep.swollen and lesser(times[<int>BOUNDARY], times[<int>FULL]) < INFINITY:
        times[<int>FRONTIER] = INFINITY
    return cheapest(sweep, &band, times)


cdef int run(Job* job, Sweep* sweep, i64 end) except -1 nogil:
    """Sweep the first `end` runs of x, and give the outcome."""
    cdef i64 first = 0, stop
    cdef int engine, outcome = CARRIED
    cdef Span live
    while first < end:
        stop = min(end, (first // strip_rows + 1) * strip_rows)
        live = live_runs(job, sweep, job.x.ends[first])
        if sweep.pruner and not sweep.swollen:
            load_band(job, sweep.pruner, first // strip_rows, live.first)
            tighten(job, sweep, live, job.x.ends[first])
        engine = choose(job, sweep, live, first, stop)
        if engine < 0:
            return EXHAUSTED
        if engine == FRONTIER:
            outcome = cross_by_pieces(job, sweep, &first, stop)
        else:
            outcome = cross_by_cells(job, sweep, <Engine>engine, first, stop)
            first = stop
        sweep.swollen = outcome == SWOLLEN
        if outcome == EXHAUSTED or sweep.swollen and sweep.front.log:
            break
    return outcome


cdef int cross_by_pieces(Job* job, Sweep* sweep, i64* i, i64 stop) except -1 nogil:
    """Advance `i` towards `stop`, and give the outcome."""
    cdef Front* front = sweep.front
    cdef int outcome = CARRIED
    if sweep.dense:
        row_to_front(job, &sweep.row, job.x.ends[i[0]], front)
        sweep.dense = False
    if not front.log:  # whose budget is for the whole table
        front.blocks = front.pieces = 0
    while outcome == CARRIED and i[0] < stop:
        outcome = frontier.advance(
            job, front, i[0], sweep.spans[i[0]],
            guide(job, sweep.pruner, i[0]) if sweep.pruner else no_guide,
        )
        i[0] += outcome == CARRIED
    sweep.pieces = greater(1, front.pieces / greater(1, front.blocks))
    return outcome


cdef int cross_by_cells(
    Job* job, Sweep* sweep, Engine engine, i64 first, i64 stop
) except -1 nogil:
    cdef i64 d
    if not sweep.has_row:
        open_row(job, &sweep.row, sweep.row.limit)
        sweep.has_row = True
    if not sweep.dense:
        front_to_row(job, sweep.front, job.x.ends[first], &sweep.row)
        sweep.dense = True
    # A frontier that swelled may have calmed down: try it again, by and by.
    sweep.pieces += 0.05 * (sweep.table.pieces - sweep.pieces)
    if engine == BOUNDARY:
        boundary.advance(job, &sweep.row, sweep.spans, first, stop)
    else:
        if not sweep.has_strip:
            full.prepare(job, &sweep.strip)
            sweep.has_strip = True
        full.advance(job, &sweep.strip, &sweep.row, sweep.spans, first, stop)
    for d in range(sweep.row.first, sweep.row.last + 1):
        if sweep.row.table[d] <= job.limit:
            return CARRIED
    return EXHAUSTED
