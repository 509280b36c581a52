from rledtw._core.problem cimport Problem, i64, lesser
from rledtw._core.scratch cimport Scratch


# The last finished row of the table, with an entry for each diagonal.
cdef struct Row:
    double* table  # table[d], with room to spare around the window
    i64 first  # everything outside first .. last is infinite
    i64 last
    double limit  # an entry may be dropped if it and what is left to pay are above this
    # NULL, or lower bounds on what is left, one for each 2 ** shift columns.
    const double* to_go
    int shift


cdef int open_row(const Problem* p, Scratch* s, Row* row, double limit) except -1 nogil
cdef int reset_row(const Problem* p, Scratch s, Row* row) except -1 nogil
cdef int narrow(Scratch s, Row* row, i64 first, i64 last) except -1 nogil
cdef int trim(const Problem* p, Scratch s, Row* row, i64 done) except -1 nogil
cdef i64 drop_dead(const Problem* p, Scratch s, Row row, i64 done, i64 d, i64 way) except? -1 nogil
cdef double ceiling(const Problem* p, const Row* row, i64 first, i64 last) noexcept nogil
cdef int fill_holes(const Problem* p, Scratch s, Row* row, i64 done) except -1 nogil
cdef double row_memory(double diagonals) noexcept nogil


cdef inline double to_go_from(const Row* row, i64 column) noexcept nogil:
    """What is at least left to pay from a column, as far as the row knows."""
    return row.to_go[column >> row.shift] if row.to_go and column > 0 else 0


cdef inline double last_cell(const Problem* p, const Row* row) noexcept nogil:
    """The total, once a sweep has ended. A row that has died on the way is infinite."""
    cdef double least = row.table[p.y.size - p.x.size]
    cdef i64 d
    for d in range(row.first, row.last + 1 if p.variant.open_end else row.first):
        least = lesser(least, row.table[d])
    return least
