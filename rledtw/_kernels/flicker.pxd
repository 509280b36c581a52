from rledtw._core.problem cimport Problem, Series, Span, i64
from rledtw._core.scratch cimport Scratch


# Some runs of a series that go back and forth between two levels.
cdef struct Stretch:
    Span runs
    # Of x alone: the level that its boards share with y, their first and last cut, and the
    # share of the work on its cells that they spare.
    double level
    Span cuts
    double share


cdef struct Flicker:
    Stretch* x  # those that have boards
    Stretch* y
    i64 x_count
    i64 y_count
    i64 side  # of a board that is not cut short
    i64 shortest  # ... and of any


cdef int find_flicker(const Problem* p, Scratch* s, Flicker* flicker) except -1 nogil
cdef i64 plan_band(
    const Problem* p, const Flicker* flicker, i64 done, i64 stop, i64 rows, const Stretch** own
) noexcept nogil
cdef Span next_board(
    const Problem* p, const Flicker* flicker, const Stretch* own, Span rows, i64 column
) noexcept nogil
cdef Span clip_board(const Problem* p, const Stretch* own, Span board, i64 column) noexcept nogil
cdef double board_share(const Flicker* flicker, i64 done, i64 stop) noexcept nogil


cdef inline double other_level(const Series* series, Span runs, double level) noexcept nogil:
    """The second level of some runs that flicker, which are two or more."""
    return series.values[runs.first + (series.values[runs.first] == level)]
