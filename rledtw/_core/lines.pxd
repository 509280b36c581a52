from libc.string cimport memcpy

from rledtw._core.edges cimport Front
from rledtw._core.problem cimport Problem, i64
from rledtw._core.row cimport Row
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
    double exact_to  # totals under this have no rounding error


cdef struct Best:
    double value
    i64 stop


# Where a best path goes from one row to the next.
cdef struct Junction:
    double total
    i64 column  # the last that it has in the upper row, counted from 1
    bint diagonal
    double before  # the cost up to there,
    double after  # ... and from the lower row on


cdef Lines open_lines(const Problem* p, Buffer* buffer) noexcept nogil
cdef int add_lines(
    const Problem* p, Scratch s, const Front* front, i64 done, Lines* lines, i64 offset, i64 after
) except -1 nogil
cdef int add_cells(
    const Problem* p, Scratch s, const Row* row, i64 done, Lines* lines, i64 offset, i64 after
) except -1 nogil
cdef Junction meet(
    const Problem* p, const Line* lines, i64 count, const Lines* mirrored, i64 columns
) noexcept nogil
cdef Best best_of(const Line* line, i64 first, i64 last) noexcept nogil
cdef Best scan(const Lines* lines, i64 head, i64 stop, i64 first, i64 last) noexcept nogil
cdef i64* index_lines(Scratch* s, const Lines* lines) except NULL nogil
cdef Best look_up(const Lines* lines, const i64* index, i64 first, i64 last) noexcept nogil


cdef inline Line* line_of(const Lines* lines, i64 at) noexcept nogil:
    """One of some lines."""
    return <Line*>lines.buffer.data + at


cdef inline double rank_of(const Lines* lines, double total) noexcept nogil:
    """A total without its last 16 bits if they may be noise, so that equal ones compare equal."""
    cdef i64 bits
    if total >= lines.exact_to:
        memcpy(&bits, &total, sizeof(double))
        bits = (bits + 0x8000) >> 16 << 16
        memcpy(&total, &bits, sizeof(double))
    return total


cdef inline Best better(const Lines* lines, Best one, Best other) noexcept nogil:
    """The cheaper of two, and of equal ones the earlier."""
    cdef double own = rank_of(lines, one.value), rival = rank_of(lines, other.value)
    return other if rival < own or rival == own and other.stop < one.stop else one


cdef inline double line_at(const Line* line, i64 column) noexcept nogil:
    """The table in a column that a line covers."""
    return line.value + line.slope * (column - (line.last if line.slope < 0 else line.first))
