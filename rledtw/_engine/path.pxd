from rledtw._core.job cimport Job, i64


cdef struct Cell:
    i64 row
    i64 column


# The ends and the turning points of a path.
cdef struct Path:
    Cell* corners
    i64 count
    double total


cdef double find_path(Job* job, Path* path) except -1 nogil
