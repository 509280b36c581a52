from libc.math cimport sqrt

from rledtw._core.borders cimport Borders
from rledtw._core.problem cimport Problem, SQUARED, greater
from rledtw._core.scratch cimport Scratch


cdef int narrow_rows  # of a strip

cdef double sweep_narrow(
    Problem* p, Scratch s, const Borders* borders, double margin, double* blur
) except -1 nogil


cdef inline double blurred(const Problem* p, double total, double blur, int way) noexcept nogil:
    """How far up or down a path's total can move, if its values move by what would cost `blur`."""
    total *= 1 + way * 2e-7
    if p.costs.kind == SQUARED:  # by the triangle inequality
        return greater(0, sqrt(total) + way * sqrt(blur)) ** 2
    return greater(0, total + way * blur)
