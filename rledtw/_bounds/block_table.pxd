from rledtw._bounds.blocks cimport BlockGrid
from rledtw._core.edges cimport RowToGo
from rledtw._core.problem cimport Problem, Span, i64
from rledtw._core.scratch cimport Buffer, Scratch

cdef enum:
    MAX_CHECKPOINTS = 512


cdef struct BlockTable:
    i64 bands
    i64 band_size  # doubles kept for one band

    # Lower bounds on the cost that is left after each block.
    BlockGrid backward
    int mode  # LOWER or PER_RUN; or UPPER or SYMMETRIC, to follow its path
    double lower  # on the whole table
    i64 row_size
    bint all_kept
    double* kept
    double* costs  # the current band's part of `kept`
    i64 first  # the current band's runs
    i64 stop

    # A stack of rows of the backward table, from which bands are worked out again.
    double* checkpoints
    Buffer* checkpoint_buffer
    i64 marks[MAX_CHECKPOINTS]  # the first band that each has crossed
    int depth
    i64 fan


cdef double block_table_memory(double k, double runs) noexcept nogil
cdef int open_block_table(
    const Problem* p, Scratch* s, BlockTable* blocks, const Span* spans
) except -1 nogil
cdef int find_to_go(const Problem* p, Scratch s, BlockTable* blocks, int mode) except -1 nogil
cdef int load_band(
    const Problem* p, Scratch s, BlockTable* blocks, i64 band, i64 first_live
) except -1 nogil
cdef RowToGo row_to_go(const Problem* p, const BlockTable* blocks, i64 i) noexcept nogil
cdef int cross_bands(
    const Problem* p, Scratch s, BlockTable* blocks, int mode, double* row, Span bands, i64 columns,
    double* kept,
) except -1 nogil
