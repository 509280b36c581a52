from rledtw._bounds.cost_to_go cimport Pruning
from rledtw._core.edges cimport Front
from rledtw._core.last_row cimport LastRow
from rledtw._core.lines cimport Lines
from rledtw._core.problem cimport Problem, i64
from rledtw._core.scratch cimport Scratch
from rledtw._model.shape cimport Shape
from rledtw._strategies.hybrid_model cimport Sweep


# Where a sweep's limit comes from.
cdef enum LimitSource:
    ANY_BOUND  # which may be a guess
    SURE_BOUND
    THE_PROBLEM  # its own, if it has one


cdef Pruning pruning_for(const Problem* p, const Shape* shape) noexcept nogil
cdef int find_bounds(const Problem* p, Scratch* s, Sweep* sweep, LimitSource source) except -1 nogil
cdef int start_sweep(const Problem* p, Scratch* s, Sweep* sweep, Front* front) except -1 nogil
cdef int run(const Problem* p, Scratch* s, Sweep* sweep, i64 first, i64 end) except -1 nogil
cdef int add_row(
    const Problem* p, Scratch s, LastRow* row, Lines* lines, i64 offset, i64 after
) except -1 nogil
