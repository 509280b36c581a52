from rledtw._core.corners cimport Cell
from rledtw._core.problem cimport Problem
from rledtw._core.scratch cimport Scratch


# Samples start .. stop - 1 of both series, and the least cost of matching them.
cdef struct Subtable:
    Cell start
    Cell stop
    double total


cdef int cut_out(
    const Problem* parent, Scratch* s, Subtable part, bint backwards, Problem* p
) except -1 nogil
cdef int divide(const Problem* p, Scratch s, Subtable* parts) except -1 nogil
cdef int lose_path() except -1 nogil
