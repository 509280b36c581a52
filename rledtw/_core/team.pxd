from rledtw._core.problem cimport i64
from rledtw._core.scratch cimport Scratch, Thread

# One of some tasks that share an argument. `s` belongs to the thread that takes it.
ctypedef int (*Task)(void* shared, i64 index, Scratch s) except -1 nogil


cdef i64 workers_for(Thread* thread, double nanoseconds) except -1 nogil
cdef int share_out(Scratch s, Task task, void* shared, i64 count, i64 workers) except -1 nogil
cdef int wait_for(Thread* thread, const i64* counter, i64 value) except -1 nogil
