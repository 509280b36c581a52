"""The plain DP of one series against a pack of others, with a pair in each lane.

There is no shuffle and no wavefront to fill, so short series and narrow windows run
at the full speed of the vectors. The additions are those of `full`. Members may differ
in length: all are swept to the longest, each within its own window.
"""

from libc.math cimport INFINITY

from rledtw._core.cpu cimport active_set, lanes
from rledtw._core.job cimport NO_WINDOW, Costs, Job, Series, Span, i64, window_of
from rledtw._core.series cimport OVERRUN, expand
from rledtw._core.space cimport (
    CHUNK, aligned, allocate, allocate_vectors, fill, reserve, tick,
)

cdef extern from "simd/pack.h":
    ctypedef struct PackedRows:
        const double* x
        const double* y
        const double* walls
        double* row
        i64 x_plane
        i64 y_plane
        i64 n
        i64 lo
        i64 hi
        i64 first
        i64 last
        double limit
        Costs costs

cdef extern from * nogil:
    """
    #define LOOPS "pack_loops.h"
    #include "simd/each_set.h"
    static void (*const loops[])(PackedRows *, int64_t, int64_t) = IN_EACH_SET(pack_64);
    """
    void (*loops[3])(PackedRows*, i64, i64) noexcept

pack_width = PACK_VECTORS * lanes


cdef void open_pack(Pack* pack) noexcept nogil:
    """Empty a pack, keeping its memory."""
    pack.count = pack.longest = 0
    pack.laid_out = False


cdef void add_member(Pack* pack, const Series* series) noexcept nogil:
    """Give a series the next lane of a pack that has fewer than `pack_width`."""
    pack.shortest = min(pack.shortest, series.size) if pack.count else series.size
    pack.longest = max(pack.longest, series.size)
    pack.members[pack.count] = series
    pack.count += 1


cdef inline Span joint_window(const Pack* pack, i64 m, i64 radius) noexcept nogil:
    """The diagonals that are in the window of any member."""
    if radius == NO_WINDOW:
        return Span(-m, pack.longest)
    return Span(
        max(-m, min(0, pack.shortest - m) - radius),
        min(pack.longest, max(0, pack.longest - m) + radius),
    )


cdef i64 pack_diagonals(const Pack* pack, i64 m, i64 radius) noexcept nogil:
    """How many diagonals are swept against a series of m samples."""
    cdef Span window = joint_window(pack, m, radius)
    return window.last - window.first + 1


cdef inline const Series* in_lane(const Pack* pack, int lane) noexcept nogil:
    """Spare lanes repeat a member, so that they never keep a column alive."""
    return pack.members[lane if lane < pack.count else 0]


cdef const double* samples_of(Job* job, const Series* x, double* room) except NULL nogil:
    """A series' samples: its own values, or planes of size + OVERRUN in `room`."""
    if x.runs == x.size and x.channels == 1:
        return x.values
    cdef i64 channel
    for channel in range(x.channels):
        expand(job, x, channel, room + channel * (x.size + OVERRUN), 1)
    return room


cdef int lay_out(Job* job, Pack* pack, i64 plane) except -1 nogil:
    """Interleave the members' samples, a plane for each channel."""
    cdef i64 channel, at, size, channels = job.costs.channels
    cdef i64 each = channels * (pack.longest + OVERRUN)
    cdef int lane, width = pack_width
    cdef const double* sources[WIDEST_PACK]
    cdef double* out = aligned(reserve(&pack.samples, channels * plane + 7, sizeof(double)))
    cdef double* room = <double*>allocate(job, pack.count * each, sizeof(double))
    for lane in range(width):
        sources[lane] = (
            samples_of(job, pack.members[lane], room + lane * each) if lane < pack.count
            else sources[0]
        )
    for channel in range(channels):
        for at in range(pack.shortest):
            for lane in range(width):
                out[at * width + lane] = sources[lane][at]
        for lane in range(width):
            size = in_lane(pack, lane).size
            for at in range(pack.shortest, pack.longest):
                out[at * width + lane] = sources[lane][min(at, size - 1)]
            sources[lane] += (size + OVERRUN) * (channel + 1 < channels)
        out += plane
        tick(job, plane)
    pack.laid_out = True
    return 0


cdef const double* walls_of(
    Job* job, const Pack* pack, i64 m, i64 radius, Span joint
) except NULL nogil:
    cdef i64 d, count = joint.last - joint.first + 1
    cdef double* walls = allocate_vectors(job, count * pack_width)
    cdef Span own
    cdef int lane
    fill(job, walls, count * pack_width, 0)
    for lane in range(pack_width):
        own = window_of(m, in_lane(pack, lane).size, radius)
        for d in range(own.first - joint.first):
            walls[d * pack_width + lane] = INFINITY
        for d in range(own.last + 1 - joint.first, count):
            walls[d * pack_width + lane] = INFINITY
    return walls


cdef int solve_pack(
    Job* job, const Series* x, Pack* pack, i64 radius, double* totals
) except -1 nogil:
    """Write the total of x against each member. One over the limit may be infinity.

    Of the job, only the costs, the limit and the workspace count.
    """
    cdef int lane, used = job.space.used
    cdef Span window = joint_window(pack, x.size, radius)
    cdef PackedRows rows
    rows.x_plane, rows.y_plane = x.size + OVERRUN, pack.longest * pack_width
    if not pack.laid_out:
        lay_out(job, pack, rows.y_plane)
    cdef double* room = <double*>allocate(job, x.channels * rows.x_plane, sizeof(double))
    rows.x, rows.y = samples_of(job, x, room), aligned(pack.samples.data)
    rows.walls = NULL
    if radius != NO_WINDOW and pack.shortest < pack.longest:
        rows.walls = walls_of(job, pack, x.size, radius, window)
    rows.row = allocate_vectors(job, (pack.longest + 1) * pack_width) + pack_width
    rows.n, rows.lo, rows.hi = pack.longest, window.first, window.last
    rows.limit, rows.costs = job.limit, job.costs
    rows.first = rows.last = -1
    fill(job, rows.row - pack_width, pack_width, 0)

    cdef i64 column, done = 0, length = min(rows.n, rows.hi - rows.lo + 1) * job.costs.channels
    cdef i64 part = min(x.size, CHUNK // length + 1)
    while done < x.size and rows.first <= rows.last:
        loops[active_set](&rows, done, min(done + part, x.size))
        done += part
        tick(job, 5 * part * length)
    for lane in range(pack.count):
        column = pack.members[lane].size - 1
        totals[lane] = INFINITY
        if rows.first <= column <= rows.last:
            totals[lane] = rows.row[column * pack_width + lane]
    job.space.used = used
    return 0
