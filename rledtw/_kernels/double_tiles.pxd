from rledtw._core.problem cimport i64
from rledtw._kernels.strip cimport Strip, Tile


cdef void take_tile(Strip* strip, int mode, const Tile* tile) noexcept nogil
cdef void extend(double* extent, const double* totals, i64 count) noexcept nogil
