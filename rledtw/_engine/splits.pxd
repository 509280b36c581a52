from rledtw._core.corners cimport Cell
from rledtw._core.problem cimport Job


cdef enum:
    MOST_PARTS = 64


# Samples start .. stop - 1 of both series, and the least cost of matching them.
cdef struct Subtable:
    Cell start
    Cell stop
    double total


cdef int cut_out(const Job* parent, Subtable part, bint backwards, Job* job) except -1 nogil
cdef int divide(Job* job, Subtable* parts) except -1 nogil
cdef int lose_path() except -1 nogil
