"""A tall strip's wavefront, each tile in the narrowest lanes that hold its totals.

A day's total may need 30 bits, but it is paid in a few bursts. Between them, the totals of
one tile differ so little that 16 bits hold them, once the least is taken off. A tile that
does not fit is split into its upper and its lower half, in lanes twice as wide. So the
results are always those that doubles give.
"""

from libc.math cimport INFINITY, fabs
from libc.stdint cimport int16_t, int32_t, uint8_t
from libc.string cimport memset

from rledtw._core.numbers cimport RANGE_16, RANGE_32
from rledtw._core.problem cimport MISMATCH, TABLE, WIDEST_GAP, gap_cost, greater, lesser, run_length
from rledtw._core.scratch cimport allocate, tick
from rledtw._kernels.cpu cimport active_set, lanes
from rledtw._kernels.double_tiles cimport extend, take_tile
from rledtw._kernels.strip cimport EARLIER, HEIGHTS, LATEST, PART, SYMMETRIC
from rledtw._tuning.engine cimport (
    DEPTH, GENTLE_SHARE, LONGEST_TILE, MOST_PROFILES, PARTS, SHORTEST_TILE, SLOTS_AN_EXTENT,
)

cdef extern from * nogil:
    """
    #define LOOPS "strip_loops.h"
    #include "each_integer.h"
    typedef int (*IntegerTile)(const Strip *, int, const Tile *, double, int);
    static const IntegerTile tiles_16[] = IN_EACH_SET(tile_i16), tiles_32[] = IN_EACH_SET(tile_i32);
    """
    bint (*tiles_16[3])(const Strip*, int, const Tile*, double, bint) noexcept
    bint (*tiles_32[3])(const Strip*, int, const Tile*, double, bint) noexcept


# What is known of the columns in so many slots of each group.
cdef enum:
    LOWEST
    HIGHEST
    WIDEST
    EXTENT


# Bounds on what one move adds to a total.
cdef struct MoveCosts:
    double cheapest
    double dearest


cdef int slot_of(int row) noexcept nogil:
    """Where a strip keeps a row, from its `x`."""
    return row // (DEPTH * lanes) * PART + row % DEPTH * lanes + row // DEPTH % lanes


cdef inline int groups_of(const Strip* strip) noexcept nogil:
    return DEPTH // strip.abreast


cdef int narrow_columns(const Problem* p, Scratch* s, Strip* strip) except -1 nogil:
    """Copy a tall strip's columns as integers, once they have been written."""
    cdef i64 slot, slots = strip.plane * (2 if strip.abreast == 1 else 1)
    strip.origin = lesser(p.x.lowest, p.y.lowest)
    strip.y_32 = <int32_t*>allocate(s, slots, sizeof(int32_t) + sizeof(int16_t))
    strip.y_16 = <int16_t*>(strip.y_32 + slots)
    cdef double origin = strip.origin
    for slot in range(strip.plane):
        strip.y_32[slot] = <int32_t>(strip.y[slot] - origin)
    for slot in range(strip.plane, slots):  # a tile that meets a longer run takes doubles
        strip.y_32[slot] = <int32_t>lesser(strip.y[slot], WIDEST_GAP)
    for slot in range(slots):
        strip.y_16[slot] = <int16_t>strip.y_32[slot]
    tick(s.thread, 4 * slots)
    if p.costs.kind == TABLE:
        write_profiles(p, s, strip)
    return measure_columns(s, strip)


cdef int write_profiles(const Problem* p, Scratch* s, Strip* strip) except -1 nogil:
    cdef i64 state, at, margin = 2 * strip.height, size = p.y.size + 2 * margin
    cdef int16_t* profile = <int16_t*>allocate(s, p.costs.states * size, sizeof(int16_t))
    cdef Scratch own = s[0]
    cdef uint8_t* codes = <uint8_t*>allocate(&own, size, 1)
    cdef int16_t[MOST_PROFILES] costs
    strip.profiles, strip.profile_size = profile + margin - 1, size
    memset(codes, 0, size)
    for at in range(p.y.runs):
        memset(codes + margin + p.y.ends[at], <int>p.y.values[at], run_length(&p.y, at))
    for state in range(p.costs.states):
        for at in range(p.costs.states):
            costs[at] = <int16_t>p.costs.table[state * p.costs.states + at]
        for at in range(size):
            profile[state * size + at] = costs[codes[at]]
        tick(s.thread, size)
    return 0


cdef int measure_columns(Scratch* s, Strip* strip) except -1 nogil:
    cdef i64 at, group, slot, stop, count = strip.pitch // SLOTS_AN_EXTENT + 1
    cdef int16_t lowest, highest, widest
    cdef const int16_t* y
    strip.extents = <double*>allocate(s, EXTENT * count, sizeof(double))
    for at in range(count):
        lowest, highest, widest = WIDEST_GAP, 0, 1
        stop = strip.pitch - at * SLOTS_AN_EXTENT
        for group in range(groups_of(strip)):
            y = strip.y_16 + group * strip.pitch
            for slot in range(max(0, stop - SLOTS_AN_EXTENT), stop):
                lowest, highest = min(y[slot], lowest), max(y[slot], highest)
            for slot in range(max(0, stop - SLOTS_AN_EXTENT), stop if strip.abreast == 1 else 0):
                widest = max(y[strip.plane + slot], widest)
        strip.extents[EXTENT * at + LOWEST] = strip.origin + lowest
        strip.extents[EXTENT * at + HIGHEST] = strip.origin + highest
        strip.extents[EXTENT * at + WIDEST] = widest if widest < WIDEST_GAP else INFINITY
        tick(s.thread, 100)
    return 0


cdef void measure_rows(Strip* strip) noexcept nogil:
    """Note the extent of a tall strip's rows, those past its last too."""
    cdef double lowest = INFINITY, highest = -INFINITY, tallest = 1
    cdef const double* x
    cdef int part, slot
    for part in range(PARTS):
        x = strip.x + part * PART
        for slot in range(DEPTH * lanes):
            lowest, highest = lesser(x[slot], lowest), greater(x[slot], highest)
            tallest = greater(x[HEIGHTS + slot], tallest)
    strip.x_lowest, strip.x_highest, strip.tallest = lowest, highest, tallest


cdef MoveCosts moves_in(const Strip* strip, i64 column, i64 count) noexcept nogil:
    """The moves of any row that `count` steps take, if the first row is in `column`."""
    if strip.profiles:
        return MoveCosts(0, strip.costs.dearest + strip.costs.penalty)
    cdef double lowest = INFINITY, highest = -INFINITY, longest = strip.tallest
    cdef i64 at, size = groups_of(strip) * SLOTS_AN_EXTENT, place = column + strip.height
    cdef i64 first = max(0, place - strip.height // strip.abreast)
    for at in range(first // size, (place + count - 1) // size + 1):
        lowest = lesser(strip.extents[EXTENT * at + LOWEST], lowest)
        highest = greater(strip.extents[EXTENT * at + HIGHEST], highest)
        longest = greater(strip.extents[EXTENT * at + WIDEST], longest)
    cdef double near = greater(0, greater(strip.x_lowest - highest, lowest - strip.x_highest))
    cdef double far = greater(strip.x_highest - lowest, highest - strip.x_lowest)
    if longest > WIDEST_GAP or strip.costs.kind != MISMATCH and far > WIDEST_GAP:
        return MoveCosts(INFINITY, INFINITY)
    return MoveCosts(
        gap_cost(near, &strip.costs), (gap_cost(-far, &strip.costs) + strip.costs.penalty) * longest
    )


cdef inline bint is_gentle(const double* above, i64 count) noexcept nogil:
    """Whether a few of some totals are near enough for 16 bits to be likely to hold all."""
    cdef double middle = above[count // 2]
    return fabs(above[0] - middle) + fabs(above[count - 1] - middle) < GENTLE_SHARE * RANGE_16


cdef i64 tile_length(const Strip* strip, i64 column, i64 most) noexcept nogil:
    """How many steps to take next: few only where that may let 16 bits hold them."""
    cdef i64 count = LONGEST_TILE
    cdef MoveCosts moves = moves_in(strip, column, min(count, most))
    cdef double least = moves.cheapest * strip.rows + strip.costs.penalty * SHORTEST_TILE
    cdef bint sure_of_32 = moves.dearest * (count + strip.height) < RANGE_32 / 2
    while count > SHORTEST_TILE and moves.dearest * count > RANGE_16 and not (
        least > RANGE_16 and sure_of_32
        or moves.dearest <= WIDEST_GAP and is_gentle(strip.above + column, min(count, most))
    ):
        count //= 2
        moves = moves_in(strip, column, min(count, most))
    return most if most <= min(count + count // 2, <i64>LONGEST_TILE) else count


cdef bint try_integers(Strip* strip, int mode, const Tile* tile, int parts) noexcept nogil:
    """Take a tile of four parts in 16 bits or of two in 32, unless they do not hold it."""
    cdef MoveCosts moves = moves_in(strip, tile.column, tile.count)
    cdef bint by_16 = parts == PARTS
    cdef double room = RANGE_16 if by_16 else RANGE_32
    moves.dearest *= 1 + (mode == SYMMETRIC)
    # A move must be a number of the type, and in 32 bits no sum may wrap.
    if moves.dearest > (WIDEST_GAP if by_16 else RANGE_32 / (tile.count + 3)):
        return False
    cdef double[2] totals = [INFINITY, 0]
    cdef int part
    for part in range(parts):
        extend(totals, tile.x + part * PART + EARLIER, DEPTH * lanes)
        extend(totals, tile.x + part * PART + LATEST, DEPTH * lanes)
    extend(totals, tile.above, tile.count)
    cdef double base = lesser(totals[0], totals[1])
    cdef bint sure = base + room > strip.ceiling
    if not sure:
        room -= totals[1] - base
        sure = moves.dearest * (tile.count + parts * DEPTH * lanes) < room
        # A last row that has not begun would be infinite.
        if moves.cheapest * tile.rows >= room or not sure and (
            tile.x[LATEST + slot_of(tile.rows - 1)] == INFINITY
        ):
            return False
    if by_16:
        return tiles_16[active_set](strip, mode, tile, base, sure)
    return tiles_32[active_set](strip, mode, tile, base, sure)


cdef void take_tall_tile(Strip* strip, int mode, const Tile* tile, int parts) noexcept nogil:
    """Take a tile of at most LONGEST_TILE steps, whose rows fit in so many parts."""
    cdef int half = parts // 2 * DEPTH * lanes
    if parts == 1:
        take_tile(strip, mode, tile)
    elif (tile.rows > half or strip.profiles) and try_integers(strip, mode, tile, parts):
        return
    elif tile.rows <= half:
        take_tall_tile(strip, mode, tile, parts // 2)
    else:
        take_halves(strip, mode, tile, parts // 2)


cdef void take_halves(Strip* strip, int mode, const Tile* tile, int parts) noexcept nogil:
    cdef double between[LONGEST_TILE + 1]
    cdef Tile upper = tile[0], lower = tile[0]
    upper.rows = parts * DEPTH * lanes
    upper.below = between + 1
    between[0] = tile.x[(parts - 1) * PART + LATEST + DEPTH * lanes - 1]
    take_tall_tile(strip, mode, &upper, parts)
    lower.x += parts * PART
    lower.rows -= upper.rows
    lower.column -= upper.rows // strip.abreast
    lower.above = between
    take_tall_tile(strip, mode, &lower, parts)
