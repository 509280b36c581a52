from rledtw._bounds.cost_to_go cimport CostToGo
from rledtw._core.problem cimport Problem, Span, i64
from rledtw._core.row cimport Row
from rledtw._core.scratch cimport Buffer, Scratch


# A suffix upper bound: the cost of a real path on from a cell of a border, without that cell.
cdef struct Suffix:
    i64 column
    double cost


# What is left to pay after some evenly spaced rows of a table, its borders.
cdef struct CoarseTable:
    i64 first  # rows up to and with the first border
    i64 every
    i64 count
    int shift  # a lower bound holds for 2 ** shift columns
    i64 width  # bounds a border
    double* lowers
    double* ahead  # room for one border's
    Buffer* suffixes
    i64 suffix_count
    Span* own_suffixes  # of each border
    i64* suffix_runs  # for each border, the run of x from whose start its suffixes hold too, or -1
    double* by_runs  # a bound for each run of y,
    i64 by_runs_to  # ... for so many runs of x
    double spare  # what a limit needs beyond the cost of a real path


cdef i64 border_spacing(const Problem* p) noexcept nogil
cdef CoarseTable* open_coarse_table(
    CostToGo* to_go, const Problem* p, Scratch* s, i64 first
) except NULL nogil
cdef int bound_by_ranges(
    const Problem* p, Scratch s, CoarseTable* table, const Problem* coarse
) except -1 nogil
cdef int note_suffixes(
    const Problem* p, CoarseTable* table, i64 border, const Row* row
) except -1 nogil
cdef int suffixes_by_blocks(
    const Problem* p, Scratch s, CoarseTable* table, const Span* spans
) except -1 nogil
cdef int note_lowers(
    const Problem* p, CoarseTable* table, i64 border, const Row* row
) except -1 nogil
cdef void weigh_table(CoarseTable* table, double weight, double spare) noexcept nogil


cdef inline i64 rows_to(const CoarseTable* table, i64 border) noexcept nogil:
    """The rows up to and with a border."""
    return table.first + border * table.every


cdef inline i64 next_border(const CoarseTable* table, i64 done) noexcept nogil:
    """The first border below `done` rows, or `count` if there is none."""
    return min((done + table.every - table.first) // table.every, table.count)
