"""The plain DP of one series against a pack of others, with a pair in each lane.

There is no shuffle and no wavefront to fill, so short series and narrow windows run
at the full speed of the vectors. The additions are those of `full`. Members may differ
in length: all are swept to the longest, each within its own window. Small integers
go in the narrowest integers that hold the cost of every path.
"""

from libc.math cimport INFINITY
from libc.stdint cimport int16_t, int32_t

from rledtw._core.numbers cimport (
    DOUBLES, INTEGERS_32, costs_in, far_in, number, numbers_between, put_value, total_scale,
    value_scale,
)
from rledtw._core.problem cimport (
    Costs, NO_WINDOW, Span, greater, has_profiles, lesser, needs_prices, window_of,
)
from rledtw._core.scratch cimport aligned, allocate, allocate_vectors, reserve, tick
from rledtw._core.series cimport OVERRUN, expand
from rledtw._kernels.cpu cimport active_set, lanes
from rledtw._model.cost_model cimport extra_channels, load_rates, vector_factor
from rledtw._tuning.engine cimport CHUNK, NEAREST_CACHE, PACK_VECTORS, PRICED_ROWS, STACKED_ROWS

cdef extern from "pack.h":
    ctypedef struct PackedRows:
        const void* x
        const void* y
        const void* walls
        void* row
        double* prices
        i64 x_plane
        i64 y_plane
        i64 n
        i64 lo
        i64 hi
        i64 first
        i64 last
        double far
        double limit
        bint whole_rows
        Costs costs

cdef extern from * nogil:
    """
    #define LOOPS "pack_loops.h"
    #define FEWEST_PRICED_BITS 16
    #include "each_set.h"
    #include "each_integer.h"
    static void (*const loops[][3])(PackedRows *, int64_t, int64_t) = {
        IN_EACH_SET(pack_f64), IN_EACH_SET(pack_i32), IN_EACH_SET(pack_i16)};
    """
    void (*loops[3][3])(PackedRows*, i64, i64) noexcept

pack_width = PACK_VECTORS * lanes


cdef void open_pack(Pack* pack) noexcept nogil:
    """Empty a pack, keeping its memory."""
    pack.count = pack.longest = 0
    pack.laid_out = -1
    pack.joint.lowest, pack.joint.highest, pack.joint.integer = INFINITY, -INFINITY, True


cdef void add_member(Pack* pack, const Series* series) noexcept nogil:
    """Give a series the next lane of a pack that has fewer than `pack_width`."""
    pack.shortest = min(pack.shortest, series.size) if pack.count else series.size
    pack.joint.size = pack.longest = max(pack.longest, series.size)
    pack.joint.lowest = lesser(pack.joint.lowest, series.lowest)
    pack.joint.highest = greater(pack.joint.highest, series.highest)
    pack.joint.integer &= series.integer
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


cdef const double* samples_of(
    const Problem* p, Scratch s, const Series* x, double* room
) except NULL nogil:
    """A series' samples: its own values, or planes of size + OVERRUN in `room`.

    If they need prices, the last comes twice, since two rows are priced at a time.
    """
    if x.runs == x.size and not needs_prices(&p.costs):
        return x.values
    cdef i64 channel
    cdef double* plane
    for channel in range(x.channels):
        plane = room + channel * (x.size + OVERRUN)
        expand(s, x, channel, plane, 1)
        plane[x.size] = plane[x.size - 1]
    return room


cdef int lay_out(
    const Problem* p, Scratch s, Pack* pack, i64 plane, double scale, number* out
) except -1 nogil:
    """Interleave the members' samples, a plane for each channel."""
    cdef i64 channel, at, size, channels = p.costs.channels
    cdef i64 each = channels * (pack.longest + OVERRUN)
    cdef int lane, width = pack_width
    cdef const double* sources[WIDEST_PACK]
    cdef double* room = <double*>allocate(&s, pack.count * each, sizeof(double))
    for lane in range(width):
        sources[lane] = (
            samples_of(p, s, pack.members[lane], room + lane * each) if lane < pack.count
            else sources[0]
        )
    for channel in range(channels):
        for at in range(pack.shortest):
            for lane in range(width):
                put_value(out + at * width + lane, sources[lane][at], scale)
        for lane in range(width):
            size = in_lane(pack, lane).size
            for at in range(pack.shortest, pack.longest):
                put_value(out + at * width + lane, sources[lane][min(at, size - 1)], scale)
            sources[lane] += (size + OVERRUN) * (channel + 1 < channels)
        out += plane
        tick(s.thread, plane)
    return 0


cdef int write_profiles(
    const Costs* costs, Scratch s, i64 plane, double scale, number* out
) except -1 nogil:
    """Replace a plane of codes by the profile of each state."""
    cdef i64 at, state
    cdef const double* table
    for state in range(costs.states - 1, -1, -1):
        table = costs.table + state * costs.states
        for at in range(plane):
            out[state * plane + at] = <number>(table[<i64>out[at]] * scale)
        tick(s.thread, plane)
    return 0


cdef inline i64 planes_for(const Costs* costs) noexcept nogil:
    return costs.states if has_profiles(costs) else costs.channels


cdef void build_walls(
    const Pack* pack, i64 m, i64 radius, Span joint, number far, number* walls
) noexcept nogil:
    cdef i64 d, count = joint.last - joint.first + 1
    cdef Span own
    cdef int lane
    for d in range(count * pack_width):
        walls[d] = 0
    for lane in range(pack_width):
        own = window_of(m, in_lane(pack, lane).size, radius)
        for d in range(own.first - joint.first):
            walls[d * pack_width + lane] = far
        for d in range(own.last + 1 - joint.first, count):
            walls[d * pack_width + lane] = far


cdef int solve_pack(
    const Problem* p, Scratch s, const Series* x, Pack* pack, i64 radius, double* totals
) except -1 nogil:
    """Write the total of x against each member. One over the limit may be infinity.

    Of the problem, only the costs, the limit and the open ends count. Those take no window.
    """
    cdef int kind = numbers_between(&p.costs, x, &pack.joint, 0).narrowest
    cdef double* room = allocate_vectors(&s, (pack.longest + 1) * pack_width) + pack_width
    if kind == DOUBLES:
        sweep(p, s, x, pack, radius, kind, room, totals)
    elif kind == INTEGERS_32:
        sweep(p, s, x, pack, radius, kind, <int32_t*>room, totals)
    else:
        sweep(p, s, x, pack, radius, kind, <int16_t*>room, totals)
    return 0


cdef int sweep(
    const Problem* p, Scratch s, const Series* x, Pack* pack, i64 radius, int kind, number* row,
    double* totals,
) except -1 nogil:
    """`solve_pack`, in the type of `row`."""
    cdef i64 at
    cdef Span window = joint_window(pack, x.size, radius)
    cdef PackedRows rows
    cdef double scale = value_scale(&p.costs)
    cdef number* numbers
    rows.x_plane, rows.y_plane = x.size + OVERRUN, pack.longest * pack_width
    numbers = <number*>aligned(
        reserve(&pack.samples, planes_for(&p.costs) * rows.y_plane + 7, sizeof(double))
    )
    rows.y, rows.costs = numbers, costs_in(kind, &p.costs)
    if pack.laid_out != kind:
        lay_out(p, s, pack, rows.y_plane, scale, numbers)
        if has_profiles(&p.costs):
            write_profiles(&p.costs, s, rows.y_plane, total_scale(kind, &p.costs), numbers)
        pack.laid_out = kind
    cdef const double* samples = samples_of(
        p, s, x, <double*>allocate(&s, x.channels * rows.x_plane, sizeof(double))
    )
    rows.x = samples
    if number is not double:
        rows.x = numbers = <number*>allocate(&s, x.size, sizeof(number))
        for at in range(x.size):
            put_value(numbers + at, samples[at], scale)
    rows.far, rows.walls = far_in(kind), NULL
    if radius != NO_WINDOW and pack.shortest < pack.longest:
        rows.walls = numbers = <number*>allocate_vectors(
            &s, (window.last - window.first + 1) * pack_width
        )
        build_walls(pack, x.size, radius, window, <number>rows.far, numbers)
    rows.row, rows.n, rows.lo, rows.hi = row, pack.longest, window.first, window.last
    rows.prices, rows.whole_rows = <double*>row, radius == NO_WINDOW and p.limit == INFINITY
    if needs_prices(&p.costs) and not has_profiles(&p.costs):
        rows.prices, rows.whole_rows = allocate_vectors(&s, PRICED_ROWS * rows.y_plane), False
    rows.limit = lesser(p.limit * total_scale(kind, &p.costs), rows.far)
    rows.first, rows.last = -1, rows.n - 1 if p.variant.open_begin else -1
    rows.whole_rows &= not p.variant.open_begin
    for at in range(-pack_width, (rows.last + 1) * pack_width):
        row[at] = 0

    cdef i64 done = 0, length = min(rows.n, rows.hi - rows.lo + 1) * p.costs.channels
    cdef i64 part = min(x.size, (CHUNK // length // STACKED_ROWS + 1) * STACKED_ROWS)
    while done < x.size and rows.first <= rows.last:
        loops[kind][active_set](&rows, done, min(done + part, x.size))
        done += part
        tick(s.thread, 5 * part * length)
    read_totals(p, pack, &rows, row, totals)
    return 0


cdef inline void read_totals(
    const Problem* p, const Pack* pack, const PackedRows* rows, const number* row, double* totals
) noexcept nogil:
    cdef double least, far = rows.far, unit = 1 / total_scale(pack.laid_out, &p.costs)
    cdef i64 at, column = pack.longest - 1, width = pack_width
    cdef int lane
    cdef bint ends_alike = pack.shortest == pack.longest and not p.variant.open_end
    if ends_alike and rows.first <= column <= rows.last:
        for lane in range(pack.count):  # side by side, which matters for short series
            least = row[column * width + lane]
            totals[lane] = least * unit if least < far else INFINITY
        return
    for lane in range(pack.count):
        column, least = pack.members[lane].size - 1, far
        for at in range(
            max(rows.first, 0 if p.variant.open_end else column), min(rows.last, column) + 1
        ):
            least = lesser(least, row[at * width + lane])
        totals[lane] = least * unit if least < far else INFINITY


cdef struct Rates:
    double call  # for a whole pack, as are the others
    double row
    double cell
    double cell_channel
    double far_cell  # on top, in a row too long for the nearest cache


cdef Rates[2] rates
load_rates("pack", &rates[0], rates[0])
load_rates("pack in integers", &rates[1], rates[0])


cdef void estimate_pack(const Shape* shape, Estimate* out) noexcept nogil:
    """The cost of a whole pack of such tables, side by side."""
    cdef double parts = 1 << shape.numbers.narrowest
    cdef double column = 8 * PACK_VECTORS * lanes * (shape.channels + 1)
    cdef bint far = column * shape.cells > NEAREST_CACHE * shape.m * parts
    cdef const Rates* rate = &rates[shape.numbers.narrowest != DOUBLES]
    out.setup = rate.call
    cdef double factor = vector_factor(shape, has_profiles(shape.costs))
    out.sweep = rate.row * shape.m + shape.cells * factor / parts * (
        rate.cell + rate.cell_channel * extra_channels(shape) + rate.far_cell * far
    )
    out.memory = 8 * pack_width * (planes_for(shape.costs) + 1) * (shape.n + shape.diagonals)
