cimport cython
from cpython.object cimport PyObject

from rledtw._core.problem cimport Problem, i64
from rledtw._tuning.engine cimport POLLING


cdef extern from "atomics.h" nogil:
    i64 atomic_get(const i64* counter) noexcept
    void atomic_set(i64* counter, i64 value) noexcept
    i64 atomic_add(i64* counter, i64 value) noexcept  # gives what it was
    bint atomic_replace(i64* counter, i64 old, i64 value) noexcept


cdef enum:
    BUFFERS = 128


cdef struct Buffer:
    void* data
    size_t size


# A result that depends on nothing but run lengths and the window.
cdef struct Memo:
    i64 key[4]
    i64 count
    Buffer buffer


# All that changes while one thread solves problems.
cdef struct Thread:
    Buffer buffers[BUFFERS]
    int touched  # so many of them have ever been in use
    Memo shape
    Memo offsets
    double work  # so far, in the units of the strategies
    double clock  # rough nanoseconds since the last check for Ctrl-C
    PyObject* stop  # has is_set(), as a threading.Event does; or NULL
    # See team.pyx.
    i64 workers  # that may share its problems, itself among them; 0 for all cores
    PyObject* helpers  # NULL until it has any
    const i64* over  # NULL, or whether its team has given up
    bint is_helper


# A thread's buffers from the first unused one on. A function that takes a copy, `Scratch s`,
# gives back all that it allocates by returning. One that takes `Scratch* s` allocates for
# its caller.
cdef struct Scratch:
    Thread* thread
    int used


@cython.final
@cython.no_gc
cdef class Workspace:
    cdef Scratch scratch
    cdef object stop


cdef Workspace open_workspace(object stop)
cdef void watch(Workspace workspace, object stop) noexcept
cdef double memory_limit() except -1 nogil
cdef Buffer* next_buffer(Scratch* s) except NULL nogil
cdef void* reserve(Buffer* buffer, i64 count, size_t size) except NULL nogil
cdef void* allocate(Scratch* s, i64 count, size_t size) except NULL nogil
cdef double* allocate_vectors(Scratch* s, i64 count) except NULL nogil
cdef int poll(Thread* thread) except -1 nogil
cdef int fill(Thread* thread, double* start, i64 count, double value) except -1 nogil
cdef bint memo_holds(Memo* memo, const Problem* p) noexcept nogil
cdef void mark_memo(Memo* memo, const Problem* p) noexcept nogil


cdef inline int tick(Thread* thread, double nanoseconds) except -1 nogil:
    """Account for work done, and look for Ctrl-C about every 10 ms of it."""
    thread.clock += nanoseconds
    if thread.clock > POLLING:
        poll(thread)
    return 0


cdef inline void* room_for(Buffer* buffer, i64 count, size_t size) except NULL nogil:
    """`reserve`, for a list that keeps growing."""
    return buffer.data if buffer.size >= count * size > 0 else reserve(buffer, 2 * count, size)


cdef inline double* aligned(void* room) noexcept nogil:
    """The first start of a cache line in some room, at most 7 doubles in."""
    return <double*>(<char*>room + (0 - <size_t>room) % 64)
