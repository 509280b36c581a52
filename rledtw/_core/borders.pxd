from rledtw._core.problem cimport Problem, Span, i64
from rledtw._core.row cimport Row
from rledtw._core.scratch cimport Scratch


# What is left to pay after some rows of a table, its borders.
cdef struct Borders:
    i64 count
    i64* rows  # up to and with each
    int shift  # a border has a bound for each 2 ** shift columns,
    i64 width  # ... which makes so many
    double* lowers  # NULL, or lower bounds for all of those columns
    # Suffix upper bounds: the cost of a real path on from the first of them, without that cell.
    double* uppers
    Span* known  # for each border, which of its `uppers` have been written
    double* inners  # NULL, or lower bounds for all rows from the border before up to each
    double* ranges  # with `lowers`: the least and the greatest value in each bound's columns
    Borders* opposite  # NULL, or those of the mirrored problem, which a sweep is to fill


cdef Borders* open_borders(
    const Problem* p, Scratch* s, i64* rows, i64 count, bint has_lowers
) except NULL nogil
cdef Borders* mirror_borders(
    const Problem* p, Scratch* s, const Borders* borders, bint has_lowers
) except NULL nogil
cdef i64 border_from(const Borders* borders, i64 rows) noexcept nogil
cdef int look_ahead(
    const Problem* p, Scratch* s, const Borders* borders, Span rows, Row* row
) except -1 nogil
cdef void note_lowers(const Borders* own, i64 border, const Row* row, i64 turn) noexcept nogil
cdef double best_through(const Borders* borders, i64 border, const Row* row) noexcept nogil
cdef int cross_border(
    const Problem* p, Scratch s, const Borders* borders, i64 border, Row* row
) except -1 nogil
