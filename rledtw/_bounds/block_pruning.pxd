from rledtw._bounds.cost_to_go cimport CostToGo
from rledtw._core.problem cimport Problem, Span
from rledtw._core.scratch cimport Scratch


cdef int prune_by_blocks(
    CostToGo* to_go, const Problem* p, Scratch* s, const Span* spans, bint needs_limit,
    bint may_guess, double* limit,
) except -1 nogil
