"""Every cell in the window, with a diagonal in each lane: for narrow or small tables.

A strip of rows crosses a narrow window as a parallelogram, so `full` spends most of
its steps outside it. Here the lanes span the window instead (diagonals.h), and
the additions are still those of `full`. The sweep goes in stages of a few steps, each
over just the vectors that are inside the table and within reach of the problem's limit.
Small integers go in the narrowest integers that hold the cost of every path.
"""

from libc.math cimport INFINITY
from libc.stdint cimport int16_t, int32_t, uint8_t

from rledtw._core.numbers cimport (
    DOUBLES, INTEGERS_32, Numbers, costs_in, far_in, number, numbers_of, put_value, total_scale,
    value_scale,
)
from rledtw._core.problem cimport CLASSIC, Costs, Series, TABLE, lesser, local_cost, needs_prices
from rledtw._core.scratch cimport allocate, allocate_vectors, tick
from rledtw._core.series cimport OVERRUN, expand
from rledtw._kernels.cpu cimport active_set, lanes
from rledtw._model.cost_model cimport extra_channels, load_rates, vector_factor
from rledtw._strategies.strategy cimport declare
from rledtw._tuning.engine cimport (
    CHUNK, HELD_VECTORS, MOST_PRICED, PRICED_TOGETHER, STAGES_UNWATCHED, STAGE_STEPS,
)

cdef extern from "diagonals.h":
    enum:
        LATE_STRAIGHT
        MOVE_BYTES

    ctypedef struct Diagonals:
        const void* x
        const void* y
        i64 x_plane
        i64 y_plane
        void* early
        void* late
        const void* low_wall
        const void* high_wall
        double far
        uint8_t* moves
        double* prices
        Costs costs

cdef extern from * nogil:
    """
    #define LOOPS "diagonal_loops.h"
    #include "each_set.h"
    #include "each_integer.h"
    static void (*const loops[][3])(const Diagonals *, int64_t, int64_t) = {
        IN_EACH_SET(diagonals_f64), IN_EACH_SET(diagonals_i32), IN_EACH_SET(diagonals_i16)};
    """
    void (*loops[3][3])(const Diagonals*, i64, i64) noexcept


# Slot s holds the diagonals base + 2 s and base + 2 s + 1, and is in row t - s at step t.
cdef struct Band:
    Diagonals origin  # for step 0 and slot 0
    const void* no_wall
    int kind  # of numbers
    int bits  # a vector has 2 ** bits lanes
    i64 base
    i64 vectors
    i64 first  # the live vectors; all others are infinite
    i64 last


cdef inline int type_for(const Costs* costs, Numbers numbers) noexcept nogil:
    return DOUBLES if costs.kind == TABLE else numbers.narrowest  # as it has no profiles


cdef double solve(const Problem* p, Scratch s) except -1 nogil:
    """The very total that `full` gives. One over the problem's limit may be infinity."""
    cdef int kind = type_for(&p.costs, numbers_of(p))
    if kind == DOUBLES:
        return sweep(p, &s, NULL)
    if kind == INTEGERS_32:
        return sweep_in(p, &s, kind, <int32_t*>NULL, NULL)
    return sweep_in(p, &s, kind, <int16_t*>NULL, NULL)


cdef double sweep(const Problem* p, Scratch* s, Moves* moves) except -1 nogil:
    """`solve` in doubles, also recording the moves unless `moves` is NULL. They stay allocated."""
    return sweep_in(p, s, DOUBLES, <double*>NULL, moves)


cdef number* lay_out(
    const Problem* p, Scratch s, const Series* series, i64 margin, i64 direction, number* room
) except NULL nogil:
    """Write a plane for each channel, with its first value around it. Give sample 0's place."""
    cdef i64 channel, at, plane = series.size + 2 * margin
    cdef number* start = room + (margin if direction > 0 else margin + series.size - 1)
    cdef double scale = value_scale(&p.costs)
    cdef double* samples
    cdef number first
    for channel in range(series.channels):
        put_value(&first, series.values[channel], scale)
        for at in range(channel * plane, channel * plane + margin):
            room[at] = room[at + plane - margin] = first
        if number is double:
            expand(s, series, channel, start + channel * plane, direction)
        else:
            samples = <double*>allocate(&s, series.size + OVERRUN, sizeof(double))
            expand(s, series, channel, samples, 1)
            for at in range(series.size):
                put_value(start + direction * at, samples[at], scale)
    return start


cdef number* open_band(const Problem* p, Scratch* s, Band* band, number* _) except NULL nogil:
    """Set a band up in the type of the last argument. Give its early diagonals."""
    cdef i64 at, lo = max(p.lo, 1 - p.x.size), hi = min(p.hi, p.y.size - 1)
    # With `hi` on an early diagonal, the one above the window is a late one.
    band.base = lo - (hi - lo) % 2
    band.bits = active_set + 1 + band.kind
    cdef i64 top = (hi - band.base) // 2, width = 1 << band.bits
    band.vectors = (top >> band.bits) + 1
    cdef i64 slots = band.vectors * width, channels = p.costs.channels
    cdef i64 margin = min(slots, HELD_VECTORS * width + 2 * STAGE_STEPS) + OVERRUN + PRICED_TOGETHER
    cdef Diagonals* origin = &band.origin
    origin.x_plane, origin.y_plane = p.x.size + 2 * margin, p.y.size + 2 * margin
    cdef i64 count = 2 * slots + 3 * width + channels * (origin.x_plane + origin.y_plane)
    cdef number* early = <number*>allocate_vectors(s, (count >> band.kind) + 1)
    cdef number* walls = early + 2 * slots
    origin.early, origin.late, origin.far = early, early + slots, far_in(band.kind)
    for at in range(2 * slots):
        early[at] = <number>origin.far
    # A wall is a vector from these: the one that has the infinity in the right lane, or none.
    for at in range(3 * width):
        walls[at] = 0
    walls[2 * width] = <number>origin.far
    band.no_wall = walls
    origin.low_wall = walls + 2 * width * (band.base < lo)
    origin.high_wall = walls + 2 * width - (top & (width - 1))
    cdef number* room = walls + 3 * width
    origin.x = lay_out(p, s[0], &p.x, margin, -1, room)
    origin.y = lay_out(p, s[0], &p.y, margin, 1, room + channels * origin.x_plane) + band.base
    origin.moves, origin.prices = NULL, NULL
    if needs_prices(&p.costs):
        count = max(<i64>MOST_PRICED, PRICED_TOGETHER * band.vectors)
        origin.prices = allocate_vectors(s, 2 * count * width)
    origin.costs = costs_in(band.kind, &p.costs)
    tick(s.thread, slots)
    return early


cdef inline bint over_limit(
    const Band* band, const number* early, i64 vector, double limit
) noexcept nogil:
    cdef i64 slot
    cdef double least = INFINITY
    for slot in range(vector << band.bits, (vector + 1) << band.bits):
        least = lesser(least, lesser(early[slot], (<number*>band.origin.late)[slot]))
    return least > limit


cdef inline void clear(Band* band, number* early, i64 vector) noexcept nogil:
    cdef i64 slot
    for slot in range(vector << band.bits, (vector + 1) << band.bits):
        early[slot] = (<number*>band.origin.late)[slot] = <number>band.origin.far


cdef inline bint trim(Band* band, number* early, double limit) noexcept nogil:
    """Drop the vectors over the limit from both ends. Give whether any are left."""
    while over_limit(band, early, band.first, limit):
        if band.first == band.last:
            return False
        clear(band, early, band.first)
        band.first += 1
    while band.last > band.first and over_limit(band, early, band.last, limit):
        clear(band, early, band.last)
        band.last -= 1
    return True


cdef inline bint make_live(
    const Problem* p, Band* band, number* early, i64 step, i64 steps
) noexcept nogil:
    """Make live what some steps can reach inside the table. Give whether anything is."""
    cdef i64 low = max((band.first << band.bits) - steps, step - p.x.size, 0)
    cdef i64 high = min(
        ((band.last + 1) << band.bits) - 1 + steps, step + steps - 1, p.y.size - band.base - step
    )
    low = max(low, -band.base - step - steps) >> band.bits
    high = min(high >> band.bits, band.vectors - 1)
    while band.first < min(low, band.last + 1):
        clear(band, early, band.first)
        band.first += 1
    while band.last > max(high, band.first - 1):
        clear(band, early, band.last)
        band.last -= 1
    band.first, band.last = low, high
    return low <= high


cdef double sweep_in(
    const Problem* p, Scratch* s, int kind, number* early, Moves* moves
) except -1 nogil:
    """`sweep`, in the type of `early`, whose value does not count."""
    cdef Band band
    band.kind = kind
    early = open_band(p, s, &band, early)
    cdef number* late = <number*>band.origin.late
    cdef double scale = total_scale(kind, &p.costs)
    cdef i64 m = p.x.size, first = -band.base, goal = p.y.size - m - band.base
    cdef i64 at, count, steps, step = first // 2, stop = m + goal // 2
    band.first = band.last = step >> band.bits
    if first % 2:  # the early step that comes first must not see the path's start
        late[step] = <number>(local_cost(p, 0, 0) * scale)
        step += 1
    else:
        early[step] = 0

    cdef Diagonals part = band.origin
    cdef Stage* stage = NULL
    cdef i64 longest = STAGE_STEPS
    cdef bint staged = moves != NULL or band.vectors > HELD_VECTORS
    if moves:
        count = (stop - step) // STAGE_STEPS + 1
        stage = <Stage*>allocate(s, count, sizeof(Stage))
        moves[0] = Moves(stage, band.base, step)
        count = min(band.vectors, ((min(m, p.y.size) + 2 * STAGE_STEPS) >> band.bits) + 2)
        part.moves = <uint8_t*>allocate(s, (stop - step) * count, MOVE_BYTES)
    elif not staged:
        longest = CHUNK // p.costs.channels + 1
        if p.limit < INFINITY:
            longest = STAGES_UNWATCHED * STAGE_STEPS

    while step < stop:
        steps = min(longest, stop - step)
        if not staged:
            band.first, band.last = 0, band.vectors - 1
        elif not make_live(p, &band, early, step, steps):
            return INFINITY
        at, count = band.first << band.bits, band.last + 1 - band.first
        part.x, part.y = <number*>band.origin.x + (at - step), <number*>band.origin.y + (at + step)
        part.early, part.late = early + at, late + at
        part.low_wall = band.origin.low_wall if band.first == 0 else band.no_wall
        part.high_wall = band.origin.high_wall if band.last == band.vectors - 1 else band.no_wall
        loops[kind][active_set](&part, steps, count)
        if moves:
            stage[0] = Stage(band.first, count, part.moves)
            stage += 1
            part.moves += steps * count * MOVE_BYTES
        step += steps
        s.thread.work += 2 * steps * (count << band.bits)
        tick(s.thread, 4 * steps * count * p.costs.channels)
        if p.limit < INFINITY and step < stop and not trim(&band, early, p.limit * scale):
            return INFINITY
    cdef double total = (late if goal % 2 else early)[goal // 2]
    return total / scale if total < band.origin.far else INFINITY


cdef Move move_into(const Moves* moves, i64 row, i64 column) noexcept nogil:
    """How a best path enters a cell that it visits, other than the first."""
    cdef size_t place = column - row - moves.base
    cdef i64 slot = place // 2
    cdef size_t step = row + slot - moves.first_step
    cdef const Stage* stage = moves.stages + step // STAGE_STEPS
    cdef const uint8_t* bits = stage.moves + place % 2 * LATE_STRAIGHT + MOVE_BYTES * (
        <i64>(step % STAGE_STEPS) * stage.count + (slot >> (active_set + 1)) - stage.first
    )
    cdef int lane = slot & (lanes - 1)
    if not bits[0] >> lane & 1:
        return DIAGONALLY
    return ALONG_X if bits[1] >> lane & 1 else ALONG_Y


cdef struct Rates:
    double call
    double sample  # of either series, written before the sweep
    double expanded_run  # of either series, unless all its runs are single samples
    double step
    double vector  # in a step
    double vector_channel
    double staged_step  # on top, if the vectors are too many for the registers


cdef Rates[2] rates
load_rates("diagonal", &rates[0], rates[0])
load_rates("diagonal in integers", &rates[1], rates[0])


cdef void estimate(const Shape* shape, Estimate* out) noexcept nogil:
    """The cost of `diagonal`, by its steps and the vectors in each."""
    cdef int kind = type_for(shape.costs, shape.numbers)
    cdef double samples = shape.m + shape.n, steps = samples / 2, width = lanes << kind
    cdef double vectors = <double><i64>(lesser(shape.diagonals, samples - 1) / (2 * width)) + 1
    cdef bint staged = vectors > HELD_VECTORS
    cdef const Rates* rate = &rates[kind != DOUBLES]
    if staged:
        vectors = lesser(vectors, (shape.cells / samples + STAGE_STEPS) / width + 1)
    out.setup = rate.call + rate.sample * samples * shape.channels + rate.expanded_run * (
        shape.k * (shape.k < shape.m) + shape.ell * (shape.ell < shape.n)
    ) * shape.channels
    out.sweep = steps * vector_factor(shape, False) * (
        rate.step + rate.staged_step * staged
        + vectors * (rate.vector + rate.vector_channel * extra_channels(shape))
    )
    out.memory = 8 * (samples * shape.channels + shape.diagonals)


STRATEGY = declare(solve, estimate, "cells", supports=CLASSIC, needs=0, traits=0)
