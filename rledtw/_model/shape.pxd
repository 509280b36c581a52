from rledtw._core.numbers cimport Numbers
from rledtw._core.problem cimport Costs, Problem, Span, i64
from rledtw._core.scratch cimport Scratch


# The size of a table, or of a band of its rows, by each strategy's measure.
cdef struct Shape:
    double k
    double ell
    double m
    double n
    double channels
    double gcd  # of all run lengths and the window's edges
    double longest  # run of either series
    double diagonals
    double blocks
    double cells
    double entries  # on block boundaries
    double offsets  # distinct block diagonals, estimated
    double kappa  # estimated
    double roughness  # the usual step between runs, as a share of both series' range
    double pieces  # a block, expected
    double flicker  # the share of the blocks that `frontier` has next to no work with
    double boards  # the share of the cells that are in boards
    double side  # ... of this size
    double unseen  # the share that coarse bounds miss, in rough series or under a small penalty
    double ties  # how many times wider the paths that nearly tie lie, as in slow flicker
    Numbers numbers
    double parts  # how many times as many cells as of doubles a tall strip's vector holds
    bint windowed
    int features  # see problem.pxd
    const Costs* costs


cdef void measure_band(
    const Problem* p, const Span* spans, i64 first, i64 stop, Shape* shape
) noexcept nogil
cdef double flicker_in(const Problem* p, Span rows, Span columns) noexcept nogil
cdef int measure(const Problem* p, Scratch s, Shape* shape) except -1 nogil
cdef void dense_shape(Shape* shape, const Costs* costs, i64 m, i64 n, i64 diagonals) noexcept nogil
cdef void shrink_shape(Shape* shape) noexcept nogil
