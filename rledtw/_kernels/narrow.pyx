"""A sweep of cells in floats that are rounded down, which gives lower bounds.

It is over twice as fast as one in doubles. The row stays in doubles, and each tile
counts from its own least total, so that a float's 24 bits are spent on what the tile adds.
Bands of strips follow each other along the row in place, so threads make a pipeline.
"""

from libc.float cimport DBL_MAX
from libc.math cimport INFINITY, fabs, frexp, ldexp, sqrt

from rledtw._core.borders cimport best_through, border_from, look_ahead, note_lowers
from rledtw._core.numbers cimport dearest_cell
from rledtw._core.problem cimport (
    Costs, NOWHERE, Series, Span, TABLE, by_differences, gap_cost, i64, lesser, run_length,
    spread_of, weight_of,
)
from rledtw._core.row cimport Row, ceiling, drop_dead
from rledtw._core.scratch cimport allocate, allocate_vectors, atomic_get, atomic_set, fill, tick
from rledtw._core.series cimport OVERRUN, expand, expand_part
from rledtw._core.team cimport share_out, wait_for, workers_for
from rledtw._kernels.cpu cimport active_set
from rledtw._kernels.double_tiles cimport extend
from rledtw._tuning.engine cimport BAND_STEP, MOST_BORDERS, NARROW_TILE, STEADY_LAG, STRIP_STEP

cdef extern from "narrow.h" nogil:
    ctypedef struct NarrowStrip:
        float* state
        float* x
        const float* y
        i64 pitch
        i64 plane
        int vectors
        int height
        int rows
        Costs costs
        double scale
        double base
        double least
        i64 lo
        i64 hi

    int DOWNWARDS
    int rounding()
    void set_rounding(int mode)

cdef extern from * nogil:
    """
    #define FEWEST_PRICED_BITS 32
    #define TYPE f32
    #define LOOPS "narrow_loops.h"
    #include "each_set.h"
    static void (*const tiles[])(NarrowStrip *, double *, int64_t, int64_t, double) =
        IN_EACH_SET(tile_f32);
    static const int *const shapes[] = IN_EACH_SET(shape_f32);
    """
    void (*tiles[3])(NarrowStrip*, double*, i64, i64, double) noexcept
    const int* shapes[3]

narrow_rows = shapes[active_set][1]


# A strip's last row, as the next strip sees it.
cdef struct Bottom:
    i64 reach  # the last column that is ready, or NOWHERE once all are
    i64 first  # outside these columns it is infinite so far
    i64 last
    double limit


# A value's float is its distance from `origin`, times `factor`.
cdef struct Conversion:
    double origin
    double factor


# A strip on its way along the row.
cdef struct Runner:
    NarrowStrip strip
    Bottom* own
    i64 done  # rows above it
    i64 column  # of its first row, at the next step
    i64 end  # ... and at the last
    i64 border  # the first one that is not above its last row
    Row above  # which says what is dead in the row above,
    Row ahead  # ... and in its own rows
    bint running


cdef struct Pipeline:
    const Problem* p
    const Borders* borders
    NarrowStrip model
    const Conversion* conversions  # for each channel
    double* row  # by column
    double blur
    double margin
    Bottom* bottoms  # of the strips; the row before the first is at -1
    i64 strips
    i64 in_band  # so many are one task


cdef inline float rounded_down(double cost) noexcept nogil:
    cdef float own = <float>lesser(cost, 1e30)
    return own if own <= cost else <float>(cost * (1 - 2e-7)) * (cost > 1e-30)


cdef double from_origin(
    const Series* series, i64 channel, Conversion own, const Costs* costs
) noexcept nogil:
    """The total cost of a channel's floats against 0."""
    cdef i64 i
    cdef double gap, total = 0
    for i in range(series.runs):
        gap = fabs(series.values[i * series.channels + channel] - own.origin) * own.factor
        total += gap_cost(gap + 1e-30, costs) * run_length(series, i)
    return total


cdef double open_model(const Problem* p, Scratch* s, Pipeline* line) except -1 nogil:
    """Convert the values to floats. Give the blur: the most that their rounding can cost a path."""
    cdef NarrowStrip* strip = &line.model
    cdef Costs* costs = &strip.costs
    cdef i64 at, channel, channels = p.x.channels, states = p.costs.states * (p.costs.kind == TABLE)
    cdef Conversion* own = <Conversion*>allocate(s, channels, sizeof(Conversion))
    cdef float* table = <float*>allocate(s, states**2, sizeof(float))
    cdef double factor, blur = 0, spread = spread_of(&p.x, &p.y)
    cdef int power = 1 + (p.costs.kind == SQUARED), exponent
    costs[0], line.conversions = p.costs, own
    costs.weights, costs.table = NULL, <double*>table
    # The dearest cell costs about 2 ** 40, which leaves room on both sides.
    frexp(dearest_cell(&p.costs, spread), &exponent)
    exponent = (40 - exponent) // 2 * 2
    costs.mismatch = strip.scale = ldexp(1, exponent)
    costs.penalty = rounded_down(costs.penalty * strip.scale)
    for at in range(states**2):
        table[at] = rounded_down(p.costs.table[at] * strip.scale)
    for channel in range(channels):
        factor = weight_of(&p.costs, channel) * strip.scale
        factor = sqrt(factor) if power == 2 else factor if by_differences(costs) else 1 / spread
        own[channel] = Conversion(0, 1) if states else Conversion(p.x.values[channel], factor)
        if line.borders.opposite:
            blur += from_origin(&p.x, channel, own[channel], costs)
            blur += from_origin(&p.y, channel, own[channel], costs)
        else:  # only a total is wanted, for which a rough bound will do
            blur += gap_cost(spread * factor + 1e-30, costs) * (p.x.size + p.y.size)
        tick(s.thread, p.x.runs + p.y.runs)
    strip.vectors, strip.height = shapes[active_set][0], narrow_rows
    deal_samples(p, s, strip, own)
    # Each step of a path reaches a new sample. Rounding moves that step's difference by about twice
    # the sample's own error.
    return by_differences(costs) * gap_cost(-1.2e-7, costs) * blur / strip.scale


cdef inline void deal(
    const double* samples, Conversion own, i64 groups, i64 slots, float* out, i64 way
) noexcept nogil:
    """Write samples as floats to some groups in turn. Each group fills in one direction, `way`."""
    cdef i64 group, slot
    for group in range(groups):
        for slot in range(slots):
            out[way * slot] = <float>((samples[slot * groups + group] - own.origin) * own.factor)
        out += slots


cdef int deal_samples(
    const Problem* p, Scratch* s, NarrowStrip* strip, const Conversion* conversions
) except -1 nogil:
    cdef i64 channel, margin = strip.height + strip.vectors
    cdef i64 pitch = (p.y.size + 2 * strip.height) // strip.vectors + 4
    strip.pitch, strip.plane = pitch, strip.vectors * pitch
    cdef float* y = <float*>allocate(s, p.y.channels * strip.plane, sizeof(float))
    cdef Scratch own = s[0]
    cdef double* samples = <double*>allocate(&own, strip.plane, sizeof(double))
    strip.y = y
    for channel in range(p.y.channels):
        fill(s.thread, samples, strip.plane, p.y.values[channel])
        expand(own, &p.y, channel, samples + margin, 1)
        deal(samples, conversions[channel], strip.vectors, pitch, y + pitch - 1, -1)
        y += strip.plane
    return 0


cdef int load_rows(const Pipeline* line, Scratch* s, NarrowStrip* strip, i64 done) except -1 nogil:
    """Give a strip the rows after so many."""
    cdef const Problem* p = line.p
    cdef i64 channel, height = narrow_rows, vectors = line.model.vectors
    cdef double* samples = allocate_vectors(s, (4 + p.x.channels) * height // 2 + 8 * OVERRUN)
    strip[0] = line.model
    strip.state = <float*>(samples + height + 8 * OVERRUN)
    strip.x = strip.state + 2 * height
    strip.rows, strip.lo, strip.hi = min(height, p.x.size - done), done + 1 + p.lo, done + 1 + p.hi
    for channel in range(p.x.channels):
        fill(s.thread, samples + strip.rows, height - strip.rows, p.x.values[channel])
        expand_part(s[0], &p.x, channel, done, done + strip.rows, samples, 1)
        deal(
            samples, line.conversions[channel], vectors, height // vectors,
            strip.x + channel * height, 1,
        )
    return 0


cdef void start(NarrowStrip* strip, double* row, bint at_origin) noexcept nogil:
    """Make a strip infinite. At the table's origin it takes the corner, which is 0."""
    cdef int slot
    for slot in range(2 * strip.height):
        strip.state[slot] = INFINITY
    strip.base, strip.least = 0, INFINITY
    if at_origin:
        strip.state[strip.height], strip.least, row[0] = <float>strip.costs.penalty, 0, INFINITY


cdef void note_inners(const Pipeline* line, i64 border, Span columns, double least) noexcept nogil:
    """Record `least`, the base of a tile above a border, for the mirrored table's bounds."""
    if border == 0:
        return
    cdef const Borders* borders = line.borders.opposite
    cdef i64 at, turn = line.p.y.size + 1
    cdef double* inners = borders.inners + (borders.count - border) * borders.width
    for at in range(
        max(turn - columns.last, 0) >> borders.shift,
        (min(turn - columns.first, turn - 1) >> borders.shift) + 1,
    ):
        inners[at] = lesser(least, inners[at])


cdef int open_runner(const Pipeline* line, Scratch* s, i64 index, Runner* runner) except -1 nogil:
    cdef const Problem* p = line.p
    cdef const Borders* borders = line.borders
    cdef i64 done = index * narrow_rows, below = min(done + narrow_rows, p.x.size)
    cdef i64 border = border_from(borders, below)
    # A strip always takes its limit from the same earlier strip, so the number of threads changes
    # no bound.
    cdef const Bottom* earlier = line.bottoms + max(index - STEADY_LAG, -1)
    wait_for(s.thread, &earlier.reach, NOWHERE)
    runner.own, runner.done, runner.border = line.bottoms + index, done, border
    runner.column, runner.end = max(0, done + p.lo), min(p.y.size, below + p.hi) + below - done - 1
    runner.own.limit, runner.running = earlier.limit, False
    runner.ahead = Row(line.row + done, 0, 0, blurred(p, earlier.limit, line.blur, 1), NULL, 0)
    look_ahead(p, s, borders, Span(done, below), &runner.ahead)
    runner.above = runner.ahead
    if borders.lowers != NULL and border > 0 and borders.rows[border - 1] == done:
        runner.above.to_go = borders.lowers + (border - 1) * borders.width
    return load_rows(line, s, &runner.strip, done)


cdef inline i64 needed_reach(const Pipeline* line, const Runner* runner) noexcept nogil:
    """How far the row above must be ready for a strip's next move."""
    if runner.column > runner.end:
        return NOWHERE
    return runner.column + NARROW_TILE + (1 << line.borders.shift)


cdef int find_live(const Pipeline* line, Scratch s, Runner* runner) except -1 nogil:
    """Move an idle strip on to the next live entry above it, and start it there."""
    cdef const Bottom* above = runner.own - 1
    cdef NarrowStrip* strip = &runner.strip
    cdef i64 reach = atomic_get(&above.reach), last = min(atomic_get(&above.last), reach)
    cdef i64 done = runner.done, column = max(runner.column, min(atomic_get(&above.first), reach))
    runner.above.last = last - done
    if column <= last:
        column = drop_dead(line.p, s, runner.above, done, column - done, 1) + done
    runner.running = column <= last
    if runner.running:
        runner.column = max(column - (column - 1) % strip.vectors, 1)
        start(strip, line.row, done == 0 and runner.column == 1)
    else:
        runner.column = min(max(column, reach + 1), runner.end + 1)
    return 0


cdef int take_tile(const Pipeline* line, Scratch s, Runner* runner) except -1 nogil:
    """Take a started strip through a tile. It stops if all of its wavefront is dead."""
    cdef NarrowStrip* strip = &runner.strip
    cdef i64 column = runner.column, done = runner.done, lag = strip.rows - 1
    cdef i64 last = min(atomic_get(&(runner.own - 1).last), column + NARROW_TILE - 1)
    cdef double[2] extent = [INFINITY, 0]
    cdef int mode
    if column <= last:
        runner.above.first = column - done
        last = drop_dead(line.p, s, runner.above, done, last - done, -1) + done
    cdef i64 count = min(max(last + 1 - column, 0) + narrow_rows // 2, runner.end + 1 - column)
    count = min(count + strip.vectors - 1, NARROW_TILE) // strip.vectors * strip.vectors
    extend(extent, line.row + column, count)
    if lesser(extent[0], strip.least) < INFINITY:
        mode = rounding()
        set_rounding(DOWNWARDS)
        tiles[active_set](strip, line.row, column, count, extent[0])
        set_rounding(mode)
        note_inners(line, runner.border, Span(column - lag, column + count - 1), strip.base)
    runner.column = column + count
    fill(s.thread, line.row + runner.end - lag + 1, runner.column - 1 - runner.end, INFINITY)
    hand_on(line, runner, Span(max(1, column - lag), min(runner.column - 1, runner.end) - lag))
    runner.running = strip.least <= lesser(
        DBL_MAX, ceiling(line.p, &runner.ahead, runner.column - lag - 3, runner.column)
    )
    if not runner.running:
        fill(s.thread, line.row + runner.column - lag, lag, INFINITY)
    s.thread.work += count * strip.rows
    return tick(s.thread, 4 * count * line.p.x.channels)


cdef void hand_on(const Pipeline* line, Runner* runner, Span columns) noexcept nogil:
    """Say that a strip has written some columns of its last row, which may be a border."""
    cdef Bottom* own = runner.own
    cdef i64 border = runner.border, below = runner.done + runner.strip.rows
    cdef Row row = Row(line.row + below, columns.first - below, columns.last - below, 0, NULL, 0)
    cdef double guess
    if columns.first > columns.last:
        return
    if border < line.borders.count and line.borders.rows[border] == below:
        note_lowers(line.borders, border, &row, line.p.y.size - below)
        guess = blurred(line.p, best_through(line.borders, border, &row), line.blur, 1)
        own.limit = lesser(guess * (1 + line.margin), own.limit)
    atomic_set(&own.first, min(own.first, columns.first))
    atomic_set(&own.last, columns.last)


cdef int move_on(const Pipeline* line, Scratch s, Runner* runner) except -1 nogil:
    """Make a strip's next move, once the row above is ready for it."""
    cdef Bottom* own = runner.own
    if runner.column > runner.end:
        own.limit = lesser(own.limit, (own - 1).limit)
        atomic_set(&own.reach, NOWHERE)
        return 0
    (take_tile if runner.running else find_live)(line, s, runner)
    cdef i64 reach = runner.column - runner.strip.rows - 1 - runner.strip.vectors
    atomic_set(&own.reach, max(own.reach, reach))
    return 0


cdef int cross_band(void* shared, i64 index, Scratch s) except -1 nogil:
    """Move the first strip on, and then each other as far as it can follow."""
    cdef const Pipeline* line = <Pipeline*>shared
    cdef i64 at, count = min(line.in_band, line.strips - index * line.in_band)
    cdef Runner* runners = <Runner*>allocate(&s, count, sizeof(Runner))
    cdef const Bottom* own
    cdef Bottom* first = line.bottoms + index * line.in_band
    if atomic_get(&(first - 1).reach) == NOWHERE and (first - 1).first > (first - 1).last:
        for at in range(count):  # no path is left
            first[at].limit = (first - 1).limit
            atomic_set(&first[at].reach, NOWHERE)
        return 0
    for at in range(count):
        open_runner(line, &s, index * line.in_band + at, runners + at)
    while runners.own.reach < NOWHERE:
        wait_for(s.thread, &(runners.own - 1).reach, needed_reach(line, runners))
        move_on(line, s, runners)
        for at in range(1, count):
            own = runners[at].own
            while own.reach < NOWHERE and (own - 1).reach >= needed_reach(line, runners + at):
                move_on(line, s, runners + at)
    return 0


cdef double sweep_narrow(
    Problem* p, Scratch s, const Borders* borders, double margin, double* blur
) except -1 nogil:
    """The total for values that are rounded to floats, or less. It fills the opposite borders.

    The borders lie between strips. They prune it, and lower the problem's limit on the guess that
    floats lose no more than a share of `margin`. `blur` becomes the cost of the values' rounding
    along a path: see `blurred`.
    """
    cdef Pipeline line
    cdef i64 n = p.y.size, strips = (p.x.size - 1) // narrow_rows + 1, at
    cdef i64 width = min(n, p.hi - p.lo), room = n + 4 * narrow_rows
    line.p, line.borders, line.margin = p, borders, margin
    line.blur = blur[0] = open_model(p, &s, &line)
    cdef i64 workers = workers_for(s.thread, STRIP_STEP * <double>width * strips)
    workers = max(1, min(workers, width // BAND_STEP // 2, STEADY_LAG))
    line.strips, line.in_band = strips, 1
    if workers > 1:  # a few high bands would mostly wait for each other
        line.in_band = min(p.x.size // (MOST_BORDERS * narrow_rows) + 1, STEADY_LAG // workers)
    line.row = <double*>allocate(&s, room, sizeof(double)) + narrow_rows
    line.bottoms = <Bottom*>allocate(&s, strips + 1, sizeof(Bottom)) + 1
    for at in range(strips):
        line.bottoms[at] = Bottom(-NOWHERE, NOWHERE, -NOWHERE, 0)
    cdef Bottom* top = line.bottoms - 1
    top[0] = Bottom(NOWHERE, 0, min(n - 1, p.hi) * p.variant.open_begin, p.limit)
    fill(s.thread, line.row - narrow_rows, room, INFINITY)
    fill(s.thread, line.row, top.last + 1, 0)
    share_out(s, cross_band, &line, (strips - 1) // line.in_band + 1, workers)
    p.limit = line.bottoms[strips - 1].limit
    cdef double[2] extent = [line.row[n], 0]
    extend(extent, line.row + 1, n * p.variant.open_end)
    return extent[0]
