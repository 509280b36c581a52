from rledtw._core.edges cimport Front, RowToGo
from rledtw._core.problem cimport Problem, Span, i64
from rledtw._core.scratch cimport Scratch
from rledtw._model.cost_model cimport Estimate
from rledtw._model.shape cimport Shape


cdef struct Rates:
    double call
    double prepared_run  # of either series
    double block
    double piece
    double block_channel
    double run


cdef Rates rate

cdef double solve(const Problem* p, Scratch s) except -1 nogil
cdef int advance(
    const Problem* p, Scratch s, Front* front, i64 i, Span span, RowToGo to_go
) except -1 nogil
cdef void estimate(const Shape* shape, Estimate* out) noexcept nogil
