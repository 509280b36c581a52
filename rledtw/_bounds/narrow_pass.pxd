from rledtw._core.borders cimport Borders
from rledtw._core.problem cimport Problem
from rledtw._core.scratch cimport Scratch


cdef bint is_better_mirrored(const Problem* p) noexcept nogil
cdef int is_surely_over(const Problem* p, Scratch s) except -1 nogil
cdef double narrow_pass(
    const Problem* p, Scratch* s, Borders** found, bint needs_limit, double margin, double* limit
) except -1 nogil
