from rledtw._core.corners cimport Cell
from rledtw._core.problem cimport Problem, i64
from rledtw._core.scratch cimport Buffer, Scratch
from rledtw._strategies.tasks cimport KeptRows


# Samples start .. stop - 1 of both series, and the least cost of matching them.
cdef struct Subtable:
    Cell start
    Cell stop
    double total


# A table on its way to being cut into parts along a best path.
cdef struct Division:
    const Problem* p
    KeptRows kept
    Subtable* parts
    i64 count  # of parts
    i64 found  # ... and of the last ones that are known, which other threads may watch


cdef int cut_out(
    const Problem* parent, Scratch* s, Subtable part, bint backwards, Problem* p
) except -1 nogil
cdef int open_division(
    const Problem* p, Scratch* s, Buffer* room, Division* division
) except -1 nogil
cdef int divide(Division* division, Scratch s) except -1 nogil
