"""A board (flicker.pyx) in one step for every four blocks, or in none.

Blocks of equal values cost nothing, so each such *white* block has one total throughout. Some
best path goes from white to white, straight across the black ones. As the board's sides are
cuts, it enters each block on them by that block's first cell.

If the series share only one level, a cell costs at least as much as its row's black block
and its column's together. All ways from one white to another then cost the same.
"""

from libc.math cimport INFINITY, NAN
from libc.stdint cimport INT32_MIN, int32_t
from libc.string cimport memcpy

from rledtw._core.numbers cimport RANGE_32, numbers_of
from rledtw._core.problem cimport Series, gap_cost, i64, lesser
from rledtw._core.scratch cimport allocate, tick
from rledtw._core.series cimport run_at
from rledtw._kernels.cpu cimport active_set, lanes
from rledtw._kernels.double_tiles cimport extend
from rledtw._tuning.engine cimport CHESS_DEPTH

cdef extern from "chess.h":
    enum:
        ALONG_X
        ALONG_Y
        B_WHITE
        A_WHITE

    ctypedef struct Board:
        i64 count[2]
        void* whites[2][2]
        void* costs[2][2]
        void* spare[2]

cdef extern from * nogil:
    """
    #define LOOPS "chess_loops.h"
    #include "each_set.h"
    #define TYPE i32
    #include "each_set.h"
    static void (*const loops[][3])(Board *, int64_t) = {
        IN_EACH_SET(chess_f64), IN_EACH_SET(chess_i32)};
    typedef void (*Writer)(double *, const int64_t *, const double *, int64_t, double, double);
    static const Writer writers[] = IN_EACH_SET(write_runs_f64);
    """
    void (*writers[3])(double*, const i64*, const double*, i64, double, double) noexcept
    void (*loops[2][3])(Board*, i64) noexcept

ctypedef fused number:
    double
    int32_t


# The runs of one series along a board. The even ones are on the shared level.
cdef struct Side:
    i64 runs
    i64* ends  # counted from the board's corner
    double level  # of the odd runs
    double cost  # of a cell of theirs, against the shared level
    double across  # ... and of all their samples
    double through  # NAN, or the cost of crossing the board within one odd run
    double* totals  # of the white block in each run's row or column that is next to the side


cdef int read_side(
    const Problem* p, Scratch* s, const Series* series, Span cuts, const double* corner, i64 way,
    Side* side,
) except -1 nogil:
    """Describe a side, whose cells are one `way` from the corner in the row."""
    cdef i64 at, cell, odd = 0, first = run_at(series, cuts.first)
    cdef double walked = INFINITY
    side.runs = run_at(series, cuts.last) - first + 1
    side.totals = <double*>allocate(s, 2 * side.runs + 1, sizeof(double))
    side.ends = <i64*>(side.totals + side.runs)
    side.level = series.values[first + (side.runs > 1)]
    side.cost = gap_cost(side.level - series.values[first], &p.costs)
    side.ends[0], side.ends[side.runs] = 0, cuts.last - cuts.first
    for at in range(1, side.runs):
        side.ends[at] = series.ends[first + at] - cuts.first
    for at in range(side.runs):
        # Where a sweep keeps to an outline, a run's first cell may have been dropped. A later
        # one will do, as it is no cheaper, and so will a walk along the side.
        cell = side.ends[at] + (at > 0)
        while corner[way * cell] == INFINITY and walked == INFINITY and cell < side.ends[at + 1]:
            cell += 1
        side.totals[at] = corner[way * cell]
        if side.totals[at] == INFINITY:
            side.totals[at] = walked + side.cost * (at & 1)
        odd += length(side, at) * (at & 1)
        walked = side.totals[at] + side.cost * ((length(side, at) - 1) * (at & 1))
    side.across, side.through = side.cost * odd, NAN
    return 0


cdef inline i64 length(const Side* side, i64 run) noexcept nogil:
    return side.ends[run + 1] - side.ends[run]


cdef int write_side(
    Scratch s, const Side* side, const Side* other, double* corner, i64 way
) except -1 nogil:
    """Write the cells of the side opposite, which has this corner."""
    cdef i64 run, at, size = side.ends[side.runs]
    cdef double* cells = <double*>allocate(&s, size + 2 * lanes, sizeof(double))
    writers[active_set](
        cells, side.ends, side.totals, side.runs, side.cost,
        side.cost * length(other, other.runs - 1),
    )
    # Far into a long run, a path that keeps to it has come along a diagonal.
    for run in range(1, side.runs if side.through >= 0 else 0, 2):
        for at in range(side.ends[run] + other.ends[other.runs], side.ends[run + 1]):
            cells[at] = lesser(
                side.totals[run - 1] + side.cost * (at + 1 - side.ends[run]),
                corner[way * (at + 1)] + side.through,
            )
    if way > 0:
        memcpy(corner + 1, cells, size * sizeof(double))
    else:
        for at in range(size):
            corner[-1 - at] = cells[at]
    return tick(s.thread, size + 10 * side.runs)


cdef double walk(const Side* side, double total, double across, double* out) noexcept nogil:
    """The cheapest way to a side's last white, from its first or from one that is so far off."""
    cdef i64 run
    for run in range(2, side.runs, 2):
        total = lesser(total + side.cost * length(side, run - 1), side.totals[run] + across)
        if out:
            out[run] = total
    return total


cdef void cross_separable(const Problem* p, Side* sides) noexcept nogil:
    """Carry the sides across a board that has whites in the even runs only."""
    cdef double both = gap_cost(sides[0].level - sides[1].level, &p.costs)
    cdef double down, odd
    cdef double[2] ends
    cdef Side* own
    cdef Side* other
    cdef i64 at, run
    for at in range(2):
        ends[at] = walk(sides + at, sides[at].totals[0], 0, NULL)
    for at in range(2):
        own, other = sides + at, sides + 1 - at
        own.totals[0] = ends[1 - at]
        walk(own, own.totals[0], other.across, own.totals)
        # A path may also keep to one odd run, up to the other series' last.
        odd = other.across / other.cost if other.runs > 1 else 0
        down = both * odd + own.cost * (other.ends[other.runs - 1] - odd)
        for run in range(1, own.runs, 2):
            own.totals[run] += down
        own.through = down + own.cost * length(other, other.runs - 1)


cdef int sweep_whites(Scratch s, Side* sides, double zero, number top) except -1 nogil:
    """Carry the sides across a chessboard, in a type whose totals count from `zero`."""
    cdef Board board
    cdef i64 at, side, kind, margin = 4 * lanes, parts = 1 + (number is int32_t)
    cdef i64 size = max(sides[0].runs, sides[1].runs) // 2 + 1 + 2 * margin
    cdef number* room = <number*>allocate(&s, 10 * size, sizeof(number))
    cdef number* whites
    cdef number* costs
    cdef Side* own
    for at in range(10 * size):
        room[at] = 0
    for side in range(2):
        own = sides + side
        board.count[side], board.spare[side] = own.runs // 2, room + (8 + side) * size + margin
        for kind in range(2):
            board.whites[side][kind] = whites = room + (4 * side + 2 * kind) * size + margin
            board.costs[side][kind] = costs = whites + size
            for at in range(1, own.runs // 2 + 1):
                whites[at] = <number>lesser(own.totals[2 * at - 1 + kind] - zero, top)
                costs[at] = <number>(own.cost * length(own, 2 * at - 2 + kind))
            whites[0] = <number>lesser(own.totals[0] - zero, top)
    at = 1
    while at <= board.count[ALONG_X]:
        loops[parts - 1][active_set](&board, at)
        at += CHESS_DEPTH * lanes * parts
        tick(s.thread, 5 * board.count[ALONG_Y])
    sides[0].totals[0], sides[1].totals[0] = (
        sides[1].totals[sides[1].runs - 1], sides[0].totals[sides[0].runs - 1]
    )
    for side in range(2):
        for kind in range(2):
            whites = <number*>board.whites[side][kind]
            for at in range(1, board.count[side] + 1):
                sides[side].totals[2 * at - 1 + kind] = (
                    zero + whites[at] if whites[at] < top else INFINITY
                )
    return 0


cdef double cross_board(
    const Problem* p, Scratch s, double* table, Span rows, Span columns
) except -1 nogil:
    """Turn a board's top and left side in a Row's table into its bottom and right one.

    The spans are its cuts. Gives a total that none on the right side is under.
    """
    cdef Side[2] sides
    cdef Side* x = sides + ALONG_X
    cdef Side* y = sides + ALONG_Y
    cdef const double* corner = table + (columns.first - rows.first)
    cdef double[2] totals = [INFINITY, 0]
    read_side(p, &s, &p.x, rows, corner, -1, x)
    read_side(p, &s, &p.y, columns, corner, 1, y)
    x.totals[0] = y.totals[0] = lesser(x.totals[0], y.totals[0])
    s.thread.work += x.runs + y.runs
    if x.level != y.level or x.runs == 1 or y.runs == 1:
        cross_separable(p, sides)
    else:
        extend(totals, x.totals, x.runs)
        extend(totals, y.totals, y.runs)
        totals[0] = lesser(totals[0], totals[1])
        s.thread.work += x.runs * y.runs / 4.0
        totals[1] += x.cost * (x.ends[x.runs] + y.ends[y.runs])
        if totals[1] - totals[0] < RANGE_32 - 1 and numbers_of(p).by_tiles:
            sweep_whites[int32_t](s, sides, totals[0] - INT32_MIN, 0)
        else:
            sweep_whites[double](s, sides, 0, INFINITY)
    write_side(s, y, x, table + (columns.first - rows.last), 1)
    write_side(s, x, y, table + (columns.last - rows.first), -1)
    totals[0] = INFINITY
    extend(totals, x.totals, x.runs)
    return totals[0]
