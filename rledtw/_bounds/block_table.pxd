from rledtw._bounds.blocks cimport Grid
from rledtw._core.edges cimport Guide
from rledtw._core.problem cimport Buffer, Job, Span, i64

cdef enum:
    MAX_CHECKPOINTS = 512


cdef struct Pruner:
    double limit  # blocks are dropped if every path through them costs more
    i64 bands
    i64 band_size  # doubles kept for one band

    # Lower bounds on the cost that is left after each block.
    Grid backward
    int mode  # LOWER or PAID; or UPPER or SYMMETRIC, to follow its path
    double lower  # on the whole table
    i64 row_size
    bint all_kept
    double* kept
    double* rest  # the current band's part of `kept`
    i64 first  # the current band's runs
    i64 stop

    # A stack of rows of the backward table, from which bands are worked out again.
    double* checkpoints
    Buffer* checkpoint_buffer
    i64 marks[MAX_CHECKPOINTS]  # the first band that each has crossed
    int depth
    i64 fan

    # Upper bounds on the cost from the start of every `upper_stride`-th band.
    double* uppers
    i64 upper_stride

    # Lower bounds on the cost before each block of the current band.
    Grid forward
    double* seeds
    double* before


cdef double pruning_memory(double k, double runs) noexcept nogil
cdef int open_pruner(Job* job, Pruner* pruner, const Span* spans) except -1 nogil
cdef int find_rests(Job* job, Pruner* pruner, int mode) except -1 nogil
cdef double find_upper(Job* job, Pruner* pruner) except -1 nogil
cdef int load_band(Job* job, Pruner* pruner, i64 band, i64 first_live) except -1 nogil
cdef Guide guide(const Job* job, const Pruner* pruner, i64 i) noexcept nogil
cdef const double* upper_rest(const Job* job, const Pruner* pruner) noexcept nogil
cdef double* open_seeds(Job* job, Pruner* pruner) except NULL nogil
cdef int prune_ahead(Job* job, Pruner* pruner, Span live, Span* spans) except -1 nogil
