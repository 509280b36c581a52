from libc.math cimport sqrt

from rledtw._core.borders cimport Borders
from rledtw._core.problem cimport COST_TABLE, OPEN_ENDS, Outline, Problem, WINDOW, i64
from rledtw._core.scratch cimport Scratch
from rledtw._tuning.engine cimport FEWEST_SEGMENTS, LEAST_TO_PRUNE, MOST_SEGMENTS, SHORTEST_SEGMENT


cdef int find_corridor(
    const Problem* p, Scratch* s, const Problem* coarse, Outline* outline
) except -1 nogil
cdef int coarse_pass(
    const Problem* p, Scratch s, Borders* borders, i64 spacing, double boards, bint needs_limit,
    double* limit,
) except -1 nogil


cdef inline i64 segment_length(double m, double n) noexcept nogil:
    """The mean samples in a segment of the coarse pass."""
    return <i64>max(SHORTEST_SEGMENT, max(m, n) / MOST_SEGMENTS)


cdef inline double coarsening(double boards) noexcept nogil:
    """How much longer they are beside such a `board_share`, which leaves less to prune."""
    return 1 / sqrt(max(1 - boards, LEAST_TO_PRUNE))


cdef inline bint suits_coarse_pass(int features, double m, double n) noexcept nogil:
    """Whether a table is large enough, and has no window, open end or table of costs."""
    return not features & (WINDOW | OPEN_ENDS | COST_TABLE) and (
        min(m, n) >= FEWEST_SEGMENTS * segment_length(m, n)
    )
