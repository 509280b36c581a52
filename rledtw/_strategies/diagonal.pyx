"""Every cell in the window, with a diagonal in each lane: for narrow or small tables.

A strip of rows crosses a narrow window as a parallelogram, so `full` spends most of
its steps outside it. Here the lanes span the window instead (simd/diagonals.h), and
the additions are still those of `full`. The sweep goes in stages of a few steps, each
over just the vectors that are inside the table and within reach of the job's limit.
"""

from libc.math cimport INFINITY
from libc.stdint cimport uint8_t

from rledtw._core.cost_model cimport STAGE_STEPS
from rledtw._core.cpu cimport active_set, lanes
from rledtw._core.job cimport Costs, Job, Series, i64, lesser, local_cost
from rledtw._core.series cimport OVERRUN, expand
from rledtw._core.space cimport CHUNK, allocate, allocate_vectors, fill, tick

cdef extern from "simd/diagonals.h":
    enum:
        HELD_VECTORS
        LATE_STRAIGHT
        MOVE_BYTES

    ctypedef struct Diagonals:
        const double* x
        const double* y
        i64 x_plane
        i64 y_plane
        double* early
        double* late
        const double* low_wall
        const double* high_wall
        uint8_t* moves
        Costs costs

cdef extern from * nogil:
    """
    #define LOOPS "diagonal_loops.h"
    #include "simd/each_set.h"
    static void (*const loops[])(const Diagonals *, int64_t, int64_t) = IN_EACH_SET(diagonals_64);
    """
    void (*loops[3])(const Diagonals*, i64, i64) noexcept

# A wall is a vector from this: the one that has the infinity in the right lane, or none.
cdef double WALLS[24]
for place in range(24):
    WALLS[place] = INFINITY if place == 16 else 0
cdef const double* NO_WALL = WALLS
cdef const double* FIRST_LANE_WALL = NO_WALL + 16


# Slot s holds the diagonals base + 2 s and base + 2 s + 1, and is in row t - s at step t.
cdef struct Band:
    Diagonals whole  # for step 0 and slot 0
    i64 base
    i64 vectors
    i64 first  # the live vectors; all others are infinite
    i64 last


cdef double solve(Job* job) except -1 nogil:
    """The very total that `full` gives. One over the job's limit may be infinity."""
    return sweep(job, NULL)


cdef inline i64 vector_of(i64 slot) noexcept nogil:
    return slot >> (active_set + 1)


cdef const double* lay_out(
    Job* job, const Series* series, i64 margin, i64 direction, double* room
) except NULL nogil:
    """Write a plane for each channel, with zeros around it. Give sample 0's place."""
    cdef i64 channel, at, plane = series.size + 2 * margin
    cdef double* start = room + (margin if direction > 0 else margin + series.size - 1)
    for channel in range(series.channels):
        for at in range(margin):
            room[channel * plane + at] = room[(channel + 1) * plane - margin + at] = 0
        expand(job, series, channel, start + channel * plane, direction)
    return start


cdef int open_band(Job* job, Band* band) except -1 nogil:
    cdef i64 lo = max(job.lo, 1 - job.x.size), hi = min(job.hi, job.y.size - 1)
    # With `hi` on an early diagonal, the one above the window is a late one.
    band.base = lo - (hi - lo) % 2
    cdef i64 top = (hi - band.base) // 2
    band.vectors = vector_of(top) + 1
    cdef i64 slots = band.vectors * lanes, channels = job.costs.channels
    cdef i64 margin = min(slots, <i64>(HELD_VECTORS * lanes + 2 * STAGE_STEPS)) + OVERRUN
    cdef Diagonals* whole = &band.whole
    whole.x_plane, whole.y_plane = job.x.size + 2 * margin, job.y.size + 2 * margin
    whole.early = allocate_vectors(job, 2 * slots + channels * (whole.x_plane + whole.y_plane))
    whole.late = whole.early + slots
    fill(job, whole.early, 2 * slots, INFINITY)
    cdef double* room = whole.late + slots
    whole.x = lay_out(job, &job.x, margin, -1, room)
    whole.y = lay_out(job, &job.y, margin, 1, room + channels * whole.x_plane) + band.base
    whole.low_wall = FIRST_LANE_WALL if band.base < lo else NO_WALL
    whole.high_wall = FIRST_LANE_WALL - (top & (lanes - 1))
    whole.moves = NULL
    whole.costs = job.costs
    return 0


cdef inline bint over_limit(const Band* band, i64 vector, double limit) noexcept nogil:
    cdef i64 slot
    cdef double least = INFINITY
    for slot in range(vector * lanes, (vector + 1) * lanes):
        least = lesser(least, lesser(band.whole.early[slot], band.whole.late[slot]))
    return least > limit


cdef inline void clear(Band* band, i64 vector) noexcept nogil:
    cdef i64 slot
    for slot in range(vector * lanes, (vector + 1) * lanes):
        band.whole.early[slot] = band.whole.late[slot] = INFINITY


cdef inline bint trim(Band* band, double limit) noexcept nogil:
    """Drop the vectors over the limit from both ends. Give whether any are left."""
    while over_limit(band, band.first, limit):
        if band.first == band.last:
            return False
        clear(band, band.first)
        band.first += 1
    while band.last > band.first and over_limit(band, band.last, limit):
        clear(band, band.last)
        band.last -= 1
    return True


cdef inline bint make_live(const Job* job, Band* band, i64 step, i64 steps) noexcept nogil:
    """Make live what some steps can reach inside the table. Give whether anything is."""
    cdef i64 low = max(band.first * lanes - steps, step - job.x.size, 0)
    cdef i64 high = min(
        (band.last + 1) * lanes - 1 + steps, step + steps - 1, job.y.size - band.base - step
    )
    low = vector_of(max(low, -band.base - step - steps))
    high = min(vector_of(high), band.vectors - 1)
    while band.first < min(low, band.last + 1):
        clear(band, band.first)
        band.first += 1
    while band.last > max(high, band.first - 1):
        clear(band, band.last)
        band.last -= 1
    band.first, band.last = low, high
    return low <= high


cdef double sweep(Job* job, Moves* moves) except -1 nogil:
    """`solve`, also recording the moves unless `moves` is NULL. They stay allocated."""
    cdef Band band
    open_band(job, &band)
    cdef i64 m = job.x.size, origin = -band.base, goal = job.y.size - m - band.base
    cdef i64 at, count, steps, step = origin // 2, stop = m + goal // 2
    band.first = band.last = vector_of(step)
    if origin % 2:  # the early step that comes first must not see the path's start
        band.whole.late[step] = local_cost(job, 0, 0)
        step += 1
    else:
        band.whole.early[step] = 0

    cdef Diagonals part = band.whole
    cdef Stage* stage = NULL
    cdef i64 longest = STAGE_STEPS
    cdef bint staged = moves != NULL or band.vectors > HELD_VECTORS
    if moves:
        count = (stop - step) // STAGE_STEPS + 1
        stage = <Stage*>allocate(job, count, sizeof(Stage))
        moves[0] = Moves(stage, band.base, step)
        count = min(band.vectors, vector_of(min(m, job.y.size) + 2 * STAGE_STEPS) + 2)
        part.moves = <uint8_t*>allocate(job, (stop - step) * count, MOVE_BYTES)
    elif not staged:
        longest = 4 * STAGE_STEPS if job.limit < INFINITY else CHUNK // job.costs.channels + 1

    while step < stop:
        steps = min(longest, stop - step)
        if not staged:
            band.first, band.last = 0, band.vectors - 1
        elif not make_live(job, &band, step, steps):
            return INFINITY
        at, count = band.first * lanes, band.last + 1 - band.first
        part.x, part.y = band.whole.x + (at - step), band.whole.y + (at + step)
        part.early, part.late = band.whole.early + at, band.whole.late + at
        part.low_wall = band.whole.low_wall if band.first == 0 else NO_WALL
        part.high_wall = band.whole.high_wall if band.last == band.vectors - 1 else NO_WALL
        loops[active_set](&part, steps, count)
        if moves:
            stage[0] = Stage(band.first, count, part.moves)
            stage += 1
            part.moves += steps * count * MOVE_BYTES
        step += steps
        job.work += 2 * lanes * steps * count
        tick(job, 4 * steps * count * job.costs.channels)
        if job.limit < INFINITY and step < stop and not trim(&band, job.limit):
            return INFINITY
    return (band.whole.late if goal % 2 else band.whole.early)[goal // 2]


cdef Move move_into(const Moves* moves, i64 row, i64 column) noexcept nogil:
    """How a best path enters a cell that it visits, other than the first."""
    cdef size_t place = column - row - moves.base
    cdef i64 slot = place // 2
    cdef size_t step = row + slot - moves.first_step
    cdef const Stage* stage = moves.stages + step // STAGE_STEPS
    cdef const uint8_t* bits = stage.moves + place % 2 * LATE_STRAIGHT + MOVE_BYTES * (
        <i64>(step % STAGE_STEPS) * stage.count + vector_of(slot) - stage.first
    )
    cdef int lane = slot & (lanes - 1)
    if not bits[0] >> lane & 1:
        return DIAGONALLY
    return ALONG_X if bits[1] >> lane & 1 else ALONG_Y
