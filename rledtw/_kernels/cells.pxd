from rledtw._core.problem cimport Outline, Problem, i64
from rledtw._core.row cimport Row
from rledtw._core.scratch cimport Scratch
from rledtw._kernels.strip cimport Strip


cdef double sweep_cells(const Problem* p, Scratch s) except -1 nogil
cdef int open_cells(const Problem* p, Scratch* s, Strip* strip) except -1 nogil
cdef int advance_cells(
    const Problem* p, Scratch s, Strip* strip, Row* row, const Outline* outline, i64 done, i64 stop
) except -1 nogil
