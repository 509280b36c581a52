from rledtw._core.problem cimport Problem, Span, i64
from rledtw._core.scratch cimport Scratch
from rledtw._kernels.strip cimport Strip


# The table of blocks, read from its first corner or from its last.
cdef struct BlockGrid:
    Strip strip
    bint backwards
    const Span* spans  # the blocks that meet the window; NULL for all
    i64 margin  # doubles before a row's first entry, and after its last
    i64 plane  # doubles in one table's row, margins included


cdef int open_grid(
    const Problem* p, Scratch* s, BlockGrid* grid, bint backwards, const Span* spans
) except -1 nogil
cdef i64 row_size(const BlockGrid* grid, int mode) noexcept nogil
cdef double* reset_grid_row(
    const Problem* p, Scratch s, const BlockGrid* grid, int mode, double* room
) except NULL nogil
cdef void enter_band(
    const Problem* p, BlockGrid* grid, int mode, double* row, i64 first, i64 stop, i64 column
) noexcept nogil
cdef int cross_runs(
    const Problem* p, Scratch s, BlockGrid* grid, int mode, double* row, i64 first, i64 stop,
    i64 columns,
) except -1 nogil
cdef double last_entry(
    const Problem* p, const BlockGrid* grid, int mode, const double* row
) noexcept nogil
cdef double bound(const Problem* p, Scratch s, BlockGrid* grid, int mode) except -1 nogil
cdef bint row_over_limit(const Problem* p, const double* row) noexcept nogil
cdef double unwarped_total(const Problem* p) noexcept nogil
cdef double* first_row(
    const Problem* p, Scratch* s, const BlockGrid* grid, int mode
) except NULL nogil
cdef double unwarped_up_to(const Problem* p, i64 cells) noexcept nogil
