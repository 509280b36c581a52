from rledtw._core.problem cimport Job, Series, Space, i64
from rledtw._core.scratch cimport Workspace
from rledtw._core.series cimport Encoded
from rledtw._engine.options cimport Options, Settings


cdef void set_up_job(
    Job* job, const Series* x, const Series* y, const Settings* settings, Space* space
) noexcept nogil
cdef void apply_settings(
    Job* job, const Settings* settings, i64 channels, Space* space
) noexcept nogil
cdef Workspace open_job(Job* job, Encoded x, Encoded y, Options options)
cdef double evaluate(Job* job, const Settings* settings) except -1 nogil
cdef double checked_distance(Job* job, const Job* unscaled, double total, int shift) except -1 nogil
