"""A sweep of cells in floats that are rounded down, which gives lower bounds.

It is over twice as fast as one in doubles. The row stays in doubles, and each tile
counts from its own least total, so that a float's 24 bits are spent on what the tile adds.
Strips follow each other along the row in place, so threads make a pipeline.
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
from rledtw._tuning.engine cimport LONGEST_TILE, NARROW_TILE, STEADY_LAG, STRIP_STEP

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


cdef struct Pipeline:
    const Problem* p
    const Borders* borders
    NarrowStrip model
    const Conversion* conversions  # for each channel
    double* row  # by column
    double blur
    double margin
    Bottom* bottoms  # the row before the first is at -1


cdef inline float rounded_down(double cost) noexcept nogil:
    cdef float own = <float>lesser(cost, 1e30)
    return own if own <= cost else <float>(cost * (1 - 2e-7)) * (cost > 1e-30)


cdef double from_origin(
    const Series* series, i64 channel, Conversion own, const Costs* costs
) noexcept nogil:
    """What all floats of a channel would cost against 0."""
    cdef i64 i
    cdef double gap, total = 0
    for i in range(series.runs):
        gap = fabs(series.values[i * series.channels + channel] - own.origin) * own.factor
        total += gap_cost(gap + 1e-30, costs) * run_length(series, i)
    return total


cdef double open_model(const Problem* p, Scratch* s, Pipeline* line) except -1 nogil:
    """Put the problem in floats. Give the most that the values' rounding alone costs a path."""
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
        blur += from_origin(&p.x, channel, own[channel], costs)
        blur += from_origin(&p.y, channel, own[channel], costs)
        tick(s.thread, p.x.runs + p.y.runs)
    strip.vectors, strip.height = shapes[active_set][0], narrow_rows
    deal_samples(p, s, strip, own)
    # Each step of a path comes to a new sample, and its gap has moved by about twice that one's.
    return by_differences(costs) * gap_cost(1.2e-7, costs) * blur / strip.scale


cdef inline void deal(
    const double* samples, Conversion own, i64 groups, i64 slots, float* out, i64 way
) noexcept nogil:
    """Deal samples out as floats to some groups, whose slots fill one `way`."""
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
    """Note for the opposite borders that a tile above a border has counted from `least`."""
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


cdef int cross_strip(void* shared, i64 index, Scratch s) except -1 nogil:
    cdef const Pipeline* line = <Pipeline*>shared
    cdef const Problem* p = line.p
    cdef Bottom* own = line.bottoms + index
    cdef const Bottom* above = own - 1
    cdef NarrowStrip strip
    cdef i64 done = index * narrow_rows, below = min(done + narrow_rows, p.x.size)
    cdef i64 reach, last, count, column = max(0, done + p.lo), lag = below - done - 1
    cdef i64 end = min(p.y.size, below + p.hi) + lag, border = border_from(line.borders, below)
    # The limit is always that of the same strip above, so the workers change no bound.
    cdef const Bottom* earlier = line.bottoms + max(index - STEADY_LAG, -1)
    wait_for(s.thread, &earlier.reach, NOWHERE)
    own.limit = earlier.limit
    cdef Row row = Row(line.row + done, 0, 0, blurred(p, own.limit, line.blur, 1), NULL, 0)
    cdef Row out = row, ahead = row
    cdef double[2] extent
    cdef double guess
    cdef bint running = False
    cdef int mode
    load_rows(line, &s, &strip, done)
    look_ahead(p, &s, line.borders, Span(done, below), &ahead)
    row.to_go, row.shift = ahead.to_go, ahead.shift
    if line.borders.lowers != NULL and border > 0 and line.borders.rows[border - 1] == done:
        row.to_go = line.borders.lowers + (border - 1) * line.borders.width
    out.table = line.row + below
    while column <= end:
        wait_for(s.thread, &above.reach, column + NARROW_TILE + (1 << line.borders.shift))
        reach, last = atomic_get(&above.reach), atomic_get(&above.last)
        if not running:  # on to the next live entry
            column = max(column, min(atomic_get(&above.first), reach))
            if column > last and reach == NOWHERE:
                break
            row.last = min(last, reach) - done
            if column - done <= row.last:
                column = drop_dead(p, s, row, done, column - done, 1) + done
            running = column - done <= row.last
            if running:
                column = max(column - (column - 1) % strip.vectors, 1)
                start(&strip, line.row, done == 0 and column == 1)
            else:
                column = max(column, min(reach, NOWHERE // 2) + 1)
            atomic_set(&own.reach, max(own.reach, column - lag - 2 - strip.vectors))
            continue
        row.first, row.last = column - done, min(last, column + NARROW_TILE - 1) - done
        last = drop_dead(p, s, row, done, row.last, -1) + done if row.first <= row.last else 0
        count = min(max(last + 1 - column, 0) + narrow_rows // 2, NARROW_TILE, end + 1 - column)
        count = min(count + strip.vectors - 1, NARROW_TILE) // strip.vectors * strip.vectors
        extent[0], extent[1] = INFINITY, 0
        extend(extent, line.row + column, count)
        if lesser(extent[0], strip.least) < INFINITY:
            mode = rounding()
            set_rounding(DOWNWARDS)
            tiles[active_set](&strip, line.row, column, count, extent[0])
            set_rounding(mode)
            note_inners(line, border, Span(column - lag, column + count - 1), strip.base)
        out.first = max(1, column - lag) - below
        out.last = min(column + count - 1, end) - lag - below
        column += count
        fill(s.thread, line.row + end - lag + 1, column - 1 - end, INFINITY)
        if out.first <= out.last:
            if border < line.borders.count and line.borders.rows[border] == below:
                note_lowers(line.borders, border, &out, p.y.size - below)
                guess = blurred(p, best_through(line.borders, border, &out), line.blur, 1)
                own.limit = lesser(guess * (1 + line.margin), own.limit)
            atomic_set(&own.first, min(own.first, out.first + below))
            atomic_set(&own.last, out.last + below)
        running = strip.least <= lesser(DBL_MAX, ceiling(p, &ahead, column - lag - 3, column))
        if not running:
            fill(s.thread, line.row + column - lag, lag, INFINITY)
        atomic_set(&own.reach, column - lag - 2 - strip.vectors)
        s.thread.work += count * (lag + 1)
        tick(s.thread, 4 * count * p.x.channels)
    wait_for(s.thread, &above.reach, NOWHERE)
    own.limit = lesser(own.limit, above.limit)
    atomic_set(&own.reach, NOWHERE)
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
    blur[0] = open_model(p, &s, &line)
    line.p, line.borders, line.blur, line.margin = p, borders, blur[0], margin
    cdef i64 workers = workers_for(s.thread, STRIP_STEP * <double>width * strips)
    line.row = <double*>allocate(&s, room, sizeof(double)) + narrow_rows
    line.bottoms = <Bottom*>allocate(&s, strips + 1, sizeof(Bottom)) + 1
    for at in range(strips):
        line.bottoms[at] = Bottom(-NOWHERE, NOWHERE, -NOWHERE, 0)
    cdef Bottom* top = line.bottoms - 1
    top[0] = Bottom(NOWHERE, 0, min(n - 1, p.hi) * p.variant.open_begin, p.limit)
    fill(s.thread, line.row - narrow_rows, room, INFINITY)
    fill(s.thread, line.row, top.last + 1, 0)
    share_out(s, cross_strip, &line, strips, min(workers, width // LONGEST_TILE))
    p.limit = line.bottoms[strips - 1].limit
    cdef double[2] extent = [line.row[n], 0]
    extend(extent, line.row + 1, n * p.variant.open_end)
    return extent[0]
