from rledtw._core.problem cimport Problem, Span, i64
from rledtw._core.row cimport Row
from rledtw._core.scratch cimport Scratch
from rledtw._model.cost_model cimport Estimate
from rledtw._model.shape cimport Shape


cdef struct Rates:
    double call
    double diagonal
    double block
    double entry
    double scalar_entry  # on top, in a scan too short for vectors
    double block_channel
    double run


cdef Rates rate

cdef double solve(const Problem* p, Scratch s) except -1 nogil
cdef int advance(
    const Problem* p, Scratch s, Row* row, const Span* spans, i64 first, i64 stop
) except -1 nogil
cdef void estimate(const Shape* shape, Estimate* out) noexcept nogil
