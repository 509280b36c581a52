from rledtw._bounds.block_table cimport BlockTable
from rledtw._bounds.coarse_table cimport CoarseTable
from rledtw._core.edges cimport Front
from rledtw._core.problem cimport Problem, Span, i64
from rledtw._core.row cimport Row
from rledtw._core.scratch cimport Scratch
from rledtw._kernels.strip cimport Strip
from rledtw._model.shape cimport Shape
from rledtw._strategies.hybrid_model cimport Equipment


# Where a sweep's limit comes from.
cdef enum LimitSource:
    ANY_BOUND  # under a window, it may be a guess
    SURE_BOUND
    THE_PROBLEM  # no bound could lower the problem's own, if it has one


cdef struct Sweep:
    Shape shape
    Span* spans
    BlockTable* blocks  # NULL unless pruning by blocks
    CoarseTable* table  # NULL unless the table has a coarse pass
    Front* front
    Row row
    Strip strip
    Equipment held
    bint guessing  # the limit may be too low
    double pieces  # a block, lately


# Room for either way of pruning.
cdef union AnyTable:
    BlockTable blocks
    CoarseTable table


cdef int begin(
    const Problem* p, Scratch* s, Sweep* sweep, Front* front, AnyTable* room, LimitSource source
) except -1 nogil
cdef Span live_runs(const Problem* p, const Sweep* sweep, i64 done) noexcept nogil
cdef int narrow_spans(
    const Problem* p, Scratch* s, Sweep* sweep, Span live, i64 done
) except -1 nogil
cdef void tighten(const Problem* p, Sweep* sweep, Span live, i64 done) noexcept nogil
