from rledtw._bounds.cost_to_go cimport CostToGo
from rledtw._core.problem cimport Problem
from rledtw._core.scratch cimport Scratch


cdef bint is_better_mirrored(const Problem* p) noexcept nogil
cdef int is_surely_over(const Problem* p, Scratch s) except -1 nogil
cdef int prune_narrowly(
    CostToGo* to_go, const Problem* p, Scratch* s, bint needs_limit, bint may_guess, double* limit
) except -1 nogil
