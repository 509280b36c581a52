from rledtw._core.edges cimport Front
from rledtw._core.problem cimport Problem, i64
from rledtw._core.scratch cimport Scratch
from rledtw._strategies.hybrid_limits cimport AnyTable, Sweep


cdef int sweep_to(const Problem* p, Scratch s, Front* front, i64 stop) except -1 nogil
cdef int open_sweep(
    const Problem* p, Scratch* s, Sweep* sweep, Front* front, AnyTable* room
) except -1 nogil
cdef int carry(const Problem* p, Scratch* s, Sweep* sweep, i64 first, i64 stop) except -1 nogil
