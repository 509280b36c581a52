from rledtw._core.lines cimport Lines
from rledtw._core.problem cimport Problem, i64
from rledtw._core.scratch cimport Buffer, Scratch
from rledtw._model.shape cimport Shape


# The row after `done` samples of x, as lines head .. stop - 1.
cdef struct KeptRow:
    i64 done
    i64 head
    i64 stop


# Some rows of a table. Each is exact where a best path crosses it, and may be too high elsewhere.
cdef struct KeptRows:
    Lines lines
    KeptRow* rows
    i64 count
    double limit  # which the table's total is within


# The edges of every block that a best path may visit.
cdef struct KeptEdges:
    Buffer* log
    Buffer* visits
    i64 visited


cdef double find_total(const Problem* p, Scratch s, const Shape* shape) except -1 nogil
cdef int add_last_row(
    const Problem* p, Scratch s, Lines* lines, i64 offset, i64 after
) except -1 nogil
cdef int keep_rows(const Problem* p, Scratch s, KeptRows* kept, i64 parts) except -1 nogil
cdef int keep_edges(const Problem* p, Scratch s, KeptEdges* kept) except -1 nogil
cdef int lose_path() except -1 nogil
