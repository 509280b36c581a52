from rledtw._core.job cimport Job, i64
from rledtw._core.wave cimport Strip


# The table of blocks, read from its first corner or from its last.
cdef struct Grid:
    Strip strip
    bint backwards
    i64 row_size  # doubles in a row, margins included


cdef int open_grid(Job* job, Grid* grid, bint backwards) except -1 nogil
cdef double* first_row(Job* job, const Grid* grid, double* room) except NULL nogil
cdef void enter_band(
    const Job* job, Grid* grid, double* row, i64 first, i64 stop, i64 column
) noexcept nogil
cdef int cross_band(
    Job* job, Grid* grid, int mode, double* row, i64 first, i64 stop, i64 columns
) except -1 nogil
cdef double bound(Job* job, Grid* grid, int mode) except -1 nogil
cdef bint row_over_limit(const Job* job, const double* row) noexcept nogil
