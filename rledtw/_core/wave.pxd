from rledtw._core.job cimport Costs, Job, i64

cdef extern from "simd/strip.h" nogil:
    enum:
        DEPTH
        MAX_ROWS
        HEIGHTS
        SKEWS
        RADII
        CELLS
        EDGE_CELLS
        UPPER
        LOWER
        PAID
        ROW_PAID
        COLUMN_PAID
        COLUMN_DUE
        PAID_PLANES
        PAID_TABLES

    ctypedef struct Strip:
        double* x
        double* y
        double* table
        double* kept
        i64 above
        i64 below
        i64 pitch
        Costs costs
        int rows
        i64 table_plane
        bint masked
        double middle
        double latest[MAX_ROWS]
        double earlier[MAX_ROWS]
        double paid[PAID_TABLES][MAX_ROWS]

    i64 column_slot(i64 column, i64 pitch) noexcept


cdef int strip_rows
cdef int row_slot[MAX_ROWS]

cdef int open_strip(Job* job, Strip* strip, i64 columns, i64 planes) except -1 nogil
cdef void start_strip(Strip* strip, int mode, i64 column) noexcept nogil
cdef int run_strip(Job* job, Strip* strip, int mode, i64 first, i64 stop) except -1 nogil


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
        strip.y[channel * DEPTH * strip.pitch + slot] = values[channel]
