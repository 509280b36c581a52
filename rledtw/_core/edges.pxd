from libc.math cimport INFINITY, fabs

from rledtw._core.problem cimport Problem, greater, i64, lesser
from rledtw._core.row cimport Row
from rledtw._core.scratch cimport Buffer, Scratch


# Part of a block's edge, on which the table is linear. It ends where the next
# piece begins. Positions are diagonals on horizontal edges and negated diagonals
# on vertical ones, so they grow away from the table's origin. So do values, but
# for a penalty, by which they may fall. `value` is always that at the piece's low end,
# its first point or its last, so that no sum ever cancels.
cdef struct Piece:
    double at
    double value
    double slope


# `stop` is a marker that says where the last piece ends. An edge that no path
# reaches has no pieces, and its marker's value is infinite.
cdef struct Edge:
    Piece* head
    Piece* stop


# A block's entry in Front.log: its bottom edge, then its left one, with markers.
cdef struct Visit:
    i64 i
    i64 j
    i64 bottom  # where each begins
    i64 left
    i64 stop


# The last finished row of the table, as an edge for each live run of y.
cdef struct Front:
    Edge* edges
    Edge* spare_edges  # the next row is made apart, so that it can be abandoned
    i64 first  # the live runs
    i64 last
    Buffer* pool  # holds the edges' pieces
    Buffer* spare  # ... and this, those of the next row
    Buffer* sides  # vertical edges
    double merge  # 1 less the rounding error within which two lines are one
    i64 complete  # rows are wanted whole from this many runs of x on
    double blocks  # computed so far
    double pieces  # ... and read by them
    double piece_budget  # give up once there are more pieces than this in all,
    double block_budget  # ... and more than this a block
    Buffer* log  # NULL unless a path is wanted
    Buffer* visits
    i64 logged
    i64 visited


# For one run of x: block j matters only if it can be entered for no more than
# limit - costs[j * stride].
cdef struct RowToGo:
    const double* costs
    i64 stride
    double limit


# How an attempt to carry a row further ended.
cdef enum:
    EXHAUSTED  # nothing is within the problem's limit
    CARRIED
    SWOLLEN  # the front is as it was
    YIELDED  # to `tree`, which is to take the whole table


cdef Edge no_edge
cdef RowToGo nothing_to_go

cdef int open_front(const Problem* p, Scratch* s, Front* front) except -1 nogil
cdef int open_all_starts(const Problem* p, Scratch s, Front* front) except -1 nogil
cdef Piece* extend(
    Edge* edges, Buffer* pool, i64 first, i64 stop, Piece* cursor, i64 room
) except NULL nogil
cdef int row_to_front(
    const Problem* p, Scratch s, const Row* row, i64 done, Front* front
) except -1 nogil
cdef int front_to_row(
    const Problem* p, Scratch s, const Front* front, i64 done, Row* row
) except -1 nogil
cdef bint within_limit(const Problem* p, const Front* front) noexcept nogil
cdef double last_value(const Problem* p, const Front* front) noexcept nogil


cdef inline double value_at(const Piece* piece, double at) noexcept nogil:
    """The table at a position that the piece covers."""
    return piece.value + piece.slope * (at - (piece[1].at - 1 if piece.slope < 0 else piece.at))


cdef inline double value_from(Edge edge, double start, double penalty) noexcept nogil:
    """What it costs at most to reach a position at or before an edge's first."""
    if edge.head == edge.stop:
        return INFINITY
    return value_at(edge.head, edge.head.at) + penalty * (edge.head.at - start)


cdef inline double lowest(Edge edge) noexcept nogil:
    """The least value on an edge."""
    cdef const Piece* piece = edge.head
    cdef double least = INFINITY
    while piece != edge.stop:
        least = lesser(least, piece.value)
        piece += 1
    return least


cdef inline double least_with_owed(const Problem* p, Edge edge, int sign) noexcept nogil:
    """The least over an edge of the table plus what is `owed`. `sign` is -1 if it is vertical.

    No piece falls faster than that rises, so only two points of each can be the least.
    """
    cdef const Piece* piece = edge.head
    cdef double goal = sign * (p.y.size - p.x.size), penalty = p.costs.penalty
    cdef double near, least = INFINITY
    if p.variant.open_end:
        return lowest(edge)
    while piece != edge.stop:
        near = lesser(greater(goal, piece.at), piece[1].at - 1)
        least = lesser(least, value_at(piece, near) + penalty * fabs(near - goal))
        least = lesser(least, value_at(piece, piece.at) + penalty * fabs(piece.at - goal))
        piece += 1
    return least


cdef inline Piece* pool_end(const Buffer* pool) noexcept nogil:
    """The place after the last piece that a buffer has room for."""
    return <Piece*>pool.data + pool.size // sizeof(Piece)
