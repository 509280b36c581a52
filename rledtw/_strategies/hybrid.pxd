from rledtw._core.edges cimport Front
from rledtw._core.lines cimport Lines
from rledtw._core.problem cimport Problem, i64
from rledtw._core.scratch cimport Scratch
from rledtw._strategies.hybrid_model cimport Sweep


cdef int open_sweep(const Problem* p, Scratch* s, Sweep* sweep, Front* front) except -1 nogil
cdef int carry(const Problem* p, Scratch* s, Sweep* sweep, i64 first, i64 stop) except -1 nogil
cdef int sweep_to_end(const Problem* p, Scratch s, Front* front) except -1 nogil
cdef int add_last_row(
    const Problem* p, Scratch s, Lines* lines, i64 offset, i64 after
) except -1 nogil
