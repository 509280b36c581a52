from libc.math cimport sqrt

from rledtw._core.borders cimport Borders
from rledtw._core.problem cimport Outline, Problem, i64
from rledtw._core.scratch cimport Scratch
from rledtw._tuning.engine cimport LEAST_TO_PRUNE, MOST_SEGMENTS, SHORTEST_SEGMENT


cdef int find_corridor(
    const Problem* p, Scratch* s, const Problem* coarse, Outline* outline
) except -1 nogil
cdef double sweep_backwards(
    const Problem* mirrored, Scratch s, const Outline* outline, const Borders* borders
) except -1 nogil
cdef int coarse_pass(
    const Problem* p, Scratch s, Borders* borders, double boards, bint needs_limit, double* limit
) except -1 nogil


cdef inline i64 segment_length(double m, double n) noexcept nogil:
    """The mean samples in a segment of the coarse pass."""
    return <i64>max(SHORTEST_SEGMENT, max(m, n) / MOST_SEGMENTS)


cdef inline double coarsening(double boards) noexcept nogil:
    """How much longer they are beside such a `board_share`, which leaves less to prune."""
    return 1 / sqrt(max(1 - boards, LEAST_TO_PRUNE))
