from rledtw._core.borders cimport Borders
from rledtw._core.problem cimport Outline, Problem, i64
from rledtw._core.row cimport Row
from rledtw._core.scratch cimport Scratch
from rledtw._kernels.flicker cimport Flicker
from rledtw._kernels.strip cimport Strip


# What a sweep of cells keeps from one row to the next. All but the strip may be NULL.
cdef struct Cells:
    Strip strip
    const Flicker* flicker  # whose boards it takes as such
    const Borders* borders  # which prune it
    const Outline* outline  # that it keeps to


cdef double sweep_cells(const Problem* p, Scratch s, const Borders* borders) except -1 nogil
cdef int open_cells(const Problem* p, Scratch* s, Cells* cells) except -1 nogil
cdef int advance_cells(
    const Problem* p, Scratch s, Cells* cells, Row* row, i64 done, i64 stop
) except -1 nogil
