from rledtw._core.edges cimport Front
from rledtw._model.hybrid_model cimport Equipment
from rledtw._core.problem cimport Job, Span, i64
from rledtw._bounds.coarse_table cimport Outlook
from rledtw._bounds.block_table cimport Pruner
from rledtw._core.row cimport Row
from rledtw._model.shape cimport Shape
from rledtw._kernels.strip cimport Strip


# Where a sweep's limit comes from.
cdef enum LimitSource:
    ANY_BOUND  # under a window, it may be a guess
    SURE_BOUND
    THE_JOB  # no bound could lower the job's own, if it has one


cdef struct Sweep:
    Shape table
    Span* spans
    Pruner* pruner  # NULL unless pruning by blocks
    Outlook* outlook  # NULL unless the table was surveyed
    Front* front
    Row row
    Strip strip
    Equipment held
    bint guessing  # the limit may be too low
    double pieces  # a block, lately


# Room for either way of pruning.
cdef union Lookout:
    Pruner pruner
    Outlook outlook


cdef int begin(
    Job* job, Sweep* sweep, Front* front, Lookout* lookout, LimitSource source
) except -1 nogil
cdef Span live_runs(const Job* job, const Sweep* sweep, i64 done) noexcept nogil
cdef int narrow_spans(Job* job, Sweep* sweep, Span live, i64 done) except -1 nogil
cdef void tighten(const Job* job, Sweep* sweep, Span live, i64 done) noexcept nogil
