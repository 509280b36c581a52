from rledtw._core.edges cimport Front
from rledtw._core.problem cimport Problem, i64
from rledtw._core.scratch cimport Buffer, Scratch


# Columns first .. last of a row, counted from 1, on which the table is linear.
cdef struct Line:
    i64 first
    i64 last
    double value  # at the low end
    double slope


# Lines in order. A column that none covers costs more than the sweep's limit.
cdef struct Lines:
    Buffer* buffer
    i64 count


cdef struct Best:
    double value
    i64 stop


cdef int add_lines(
    const Problem* p, Scratch s, const Front* front, i64 done, Lines* lines, i64 offset, i64 after
) except -1 nogil
cdef int add_last_row(
    const Problem* p, Scratch s, Lines* lines, i64 offset, i64 after
) except -1 nogil
cdef int add_end_costs(
    const Problem* parent, Scratch s, Lines* costs, i64 start, i64 stop, i64 after, double limit
) except -1 nogil
cdef int best_start(
    const Problem* parent, Scratch s, i64 start, i64 stop, double limit,
    Best* best,
) except -1 nogil
cdef Best best_of(const Line* line, i64 first, i64 last) noexcept nogil
cdef Best scan(const Line* lines, i64 count, i64 first, i64 last) noexcept nogil
cdef i64* index_lines(Scratch* s, const Line* lines, i64 count) except NULL nogil
cdef Best look_up(
    const Line* lines, const i64* index, i64 count, i64 first, i64 last
) noexcept nogil


cdef inline Best better(Best one, Best other) noexcept nogil:
    """The cheaper of two, and of equal ones the earlier."""
    if other.value < one.value or other.value == one.value and other.stop < one.stop:
        return other
    return one


cdef inline double line_at(const Line* line, i64 column) noexcept nogil:
    """The table in a column that a line covers."""
    return line.value + line.slope * (column - (line.last if line.slope < 0 else line.first))
