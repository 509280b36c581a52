from rledtw._core.job cimport Buffer, Job, i64
from rledtw._core.row cimport Row


# Part of a block's edge, on which the table is linear. It ends where the next
# piece begins; an edge closes with a marker that has only `at`. Positions are
# diagonals on horizontal edges and negated diagonals on vertical ones, so they
# always grow away from the table's origin, and values never decrease.
cdef struct Piece:
    double at
    double value
    double slope


# The edges by which a block was entered, for tracing a path back through it.
cdef struct Visit:
    i64 i
    i64 j
    i64 start  # in Front.log: the bottom edge, then the left one, with markers
    i64 bottom  # piece counts
    i64 left


# The last finished row of the table, as an edge for each live run of y.
cdef struct Front:
    Buffer* pool  # edge j is pool[starts[j]:starts[j + 1]], marker included
    Buffer* spare
    Buffer* sides  # working room for one block
    i64* starts
    i64* spare_starts
    i64 first  # the live runs
    i64 last
    double least  # value on the row
    double merge  # 1 less the rounding error within which two lines are one
    double blocks  # computed so far
    double pieces  # ... and read by them
    Buffer* log  # NULL unless a path is wanted
    Buffer* visits
    i64 logged
    i64 visited


# For one run of x: block j matters only if it can be entered for no more than
# limit - rest[j * stride].
cdef struct Guide:
    const double* rest
    i64 stride
    double limit


cdef int open_front(Job* job, Front* front) except -1 nogil
cdef int row_to_front(Job* job, const Row* row, i64 done, Front* front) except -1 nogil
cdef int front_to_row(Job* job, const Front* front, i64 done, Row* row) except -1 nogil
cdef double last_value(const Job* job, const Front* front) noexcept nogil
cdef Guide no_guide() noexcept nogil


cdef inline double value_at(const Piece* piece, double at) noexcept nogil:
    return piece.value + piece.slope * (at - piece.at)


cdef inline const Piece* edge(const Front* front, i64 j) noexcept nogil:
    return <const Piece*>front.pool.data + front.starts[j]


cdef inline i64 edge_pieces(const Front* front, i64 j) noexcept nogil:
    if j < front.first or j > front.last:
        return 0
    return front.starts[j + 1] - front.starts[j] - 1
