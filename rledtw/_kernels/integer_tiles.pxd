from rledtw._core.problem cimport Problem, i64
from rledtw._core.scratch cimport Scratch
from rledtw._kernels.strip cimport Strip, Tile


cdef int narrow_columns(const Problem* p, Scratch* s, Strip* strip) except -1 nogil
cdef void measure_rows(Strip* strip) noexcept nogil
cdef i64 tile_length(const Strip* strip, i64 column, i64 most) noexcept nogil
cdef void take_tall_tile(Strip* strip, int mode, const Tile* tile, int parts) noexcept nogil
cdef int slot_of(int row) noexcept nogil
