from rledtw._core.edges cimport Front
from rledtw._core.problem cimport Job, i64
from rledtw._strategies.hybrid_limits cimport AnyTable, Sweep


cdef double solve(Job* job) except -1 nogil
cdef int sweep_to(Job* job, Front* front, i64 stop) except -1 nogil
cdef int open_sweep(Job* job, Sweep* sweep, Front* front, AnyTable* room) except -1 nogil
cdef int carry(Job* job, Sweep* sweep, i64 first, i64 stop) except -1 nogil
