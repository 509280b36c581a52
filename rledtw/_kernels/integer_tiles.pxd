from rledtw._core.problem cimport Job, i64
from rledtw._kernels.strip cimport Leg, Strip


cdef int narrow_columns(Job* job, Strip* strip) except -1 nogil
cdef void measure_rows(Strip* strip) noexcept nogil
cdef i64 leg_length(const Strip* strip, i64 column, i64 most) noexcept nogil
cdef void take_tall_leg(Strip* strip, int mode, const Leg* leg, int parts) noexcept nogil
