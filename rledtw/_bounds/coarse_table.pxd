from rledtw._bounds.cost_to_go cimport CostToGo
from rledtw._core.borders cimport Borders
from rledtw._core.problem cimport Problem, i64
from rledtw._core.scratch cimport Scratch
from rledtw._kernels.flicker cimport Flicker


cdef i64 border_spacing(const Problem* p, i64 height) noexcept nogil
cdef i64 usual_spacing(const Problem* p) noexcept nogil
cdef Borders* plan_borders(const Problem* p, Scratch* s, const Flicker* flicker) except NULL nogil
cdef int prune_by_borders(
    CostToGo* to_go, const Problem* p, Scratch* s, Borders* borders
) except -1 nogil
cdef int bound_by_ranges(
    const Problem* p, Scratch s, Borders* borders, const Problem* coarse
) except -1 nogil
