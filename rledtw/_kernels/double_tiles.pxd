from rledtw._core.problem cimport i64
from rledtw._kernels.strip cimport Leg, Strip


cdef void take_leg(Strip* strip, int mode, const Leg* leg) noexcept nogil
cdef void extend(double* extent, const double* totals, i64 count) noexcept nogil
