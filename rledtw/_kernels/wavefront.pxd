from rledtw._core.problem cimport Problem, i64
from rledtw._core.scratch cimport Scratch
from rledtw._kernels.strip cimport EARLIER, Strip
from rledtw._tuning.engine cimport MAX_ROWS, PARTS


cdef int strip_rows  # of one part
cdef int row_slot[PARTS * MAX_ROWS]

cdef int open_strip(
    const Problem* p, Scratch* s, Strip* strip, bint of_blocks, bint tall
) except -1 nogil
cdef int close_columns(const Problem* p, Scratch* s, Strip* strip) except -1 nogil
cdef Strip* copy_strip(const Strip* model, void* room) noexcept nogil
cdef void start_strip(Strip* strip, int mode, i64 column) noexcept nogil
cdef int run_strip(Scratch s, Strip* strip, int mode, i64 first, i64 stop) except -1 nogil
cdef bint all_over(const Strip* strip, double limit) noexcept nogil


cdef inline size_t strip_bytes(const Strip* model) noexcept nogil:
    """The room that `copy_strip` needs."""
    return sizeof(Strip) + (model.y - model.x - EARLIER + 7) * sizeof(double)


cdef inline int lag_of(const Strip* strip, int row) noexcept nogil:
    """How many steps after the first row a row reaches a column."""
    return row >> (strip.abreast - 1)


cdef inline void set_row(Strip* strip, int slot, const double* values) noexcept nogil:
    """Give the row at `slot` (see row_slot) its value in each channel."""
    cdef i64 channel
    strip.x[slot] = values[0]
    for channel in range(1, strip.costs.channels):
        strip.x[channel * MAX_ROWS + slot] = values[channel]


cdef inline void set_column(Strip* strip, i64 slot, const double* values) noexcept nogil:
    """Give the column at `slot` (see column_slot) its value in each channel."""
    cdef i64 channel
    strip.y[slot] = values[0]
    for channel in range(1, strip.costs.channels):
        strip.y[channel * strip.plane + slot] = values[channel]
