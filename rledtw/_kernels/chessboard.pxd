from rledtw._core.problem cimport Problem, Span
from rledtw._core.scratch cimport Scratch


cdef double cross_board(
    const Problem* p, Scratch s, double* table, Span rows, Span columns
) except -1 nogil
