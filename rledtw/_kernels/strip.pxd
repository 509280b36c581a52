# What strip.h declares.

from libc.stdint cimport int16_t, int32_t

from rledtw._core.problem cimport Costs, i64
from rledtw._tuning.engine cimport MAX_ROWS

cdef extern from "strip.h" nogil:
    enum:
        HEIGHTS
        MIDDLES
        WIDTHS
        LATEST
        EARLIER
        PART
        CELLS
        EDGE_CELLS
        SIDE_CELLS
        UPPER
        SYMMETRIC
        LOWER
        PER_RUN
        ROW_WITH
        COLUMN_WITH
        COLUMN_BEFORE
        PER_RUN_PLANES
        PER_RUN_TABLES

    ctypedef struct Strip:
        double* x
        double* y
        const double* above
        double* below
        double* kept
        i64 table_plane
        i64 pitch
        i64 plane
        Costs costs
        int rows
        int height
        int abreast
        bint masked
        i64 shift
        double per_run[PER_RUN_TABLES][MAX_ROWS]
        int16_t* y_16
        int32_t* y_32
        double origin
        int16_t* profiles
        i64 profile_size
        double* extents
        double ceiling
        double x_lowest
        double x_highest
        double tallest

    ctypedef struct Tile:
        double* x
        int rows
        i64 step
        i64 count
        i64 column
        const double* above
        double* below

    i64 column_slot(const Strip* strip, i64 column, int abreast) noexcept
