from rledtw._bounds.coarse_table cimport CoarseTable
from rledtw._bounds.cost_to_go cimport CostToGo
from rledtw._core.problem cimport Outline, Problem, i64
from rledtw._core.row cimport Row
from rledtw._core.scratch cimport Scratch
from rledtw._tuning.engine cimport MOST_SEGMENTS, SHORTEST_SEGMENT


# What a backward sweep does with the mirrored row below each border.
ctypedef int (*Note)(const Problem*, CoarseTable*, i64 border, const Row*) except -1 nogil


cdef int find_corridor(
    const Problem* p, Scratch* s, const Problem* coarse, Outline* outline
) except -1 nogil
cdef double sweep_backwards(
    const Problem* mirrored, Scratch s, const Outline* outline, CostToGo* own, CoarseTable* table,
    Note note,
) except -1 nogil
cdef int coarse_pass(
    CostToGo* to_go, const Problem* p, Scratch* s, bint needs_limit, double* limit
) except -1 nogil


cdef inline i64 segment_length(double m, double n) noexcept nogil:
    """The mean samples in a segment of the coarse pass."""
    return <i64>max(SHORTEST_SEGMENT, max(m, n) / MOST_SEGMENTS)
