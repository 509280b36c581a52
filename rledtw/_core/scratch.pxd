from rledtw._core.problem cimport Buffer, Job, Memo, Space, i64


cdef class Workspace:
    cdef Space space
    cdef object stop


cdef Workspace borrow_workspace(object stop)
cdef int return_workspace(Workspace workspace) except -1
cdef double memory_limit() except -1 nogil
cdef Buffer* next_buffer(Job* job) except NULL nogil
cdef void* reserve(Buffer* buffer, i64 count, size_t size) except NULL nogil
cdef void* allocate(Job* job, i64 count, size_t size) except NULL nogil
cdef double* allocate_vectors(Job* job, i64 count) except NULL nogil
cdef int poll(Space* space) except -1 nogil
cdef int fill(Job* job, double* start, i64 count, double value) except -1 nogil
cdef bint memo_holds(Memo* memo, const Job* job) noexcept nogil
cdef void mark_memo(Memo* memo, const Job* job) noexcept nogil


cdef enum:
    # The longest stretch of a loop between two calls of `tick`.
    CHUNK = 1 << 16
    # Below this many bytes, nobody asks how much memory the machine has.
    SMALL_MEMORY = 1 << 25


cdef inline int tick(Job* job, double nanoseconds) except -1 nogil:
    """Account for work done, and look for Ctrl-C about every 10 ms of it."""
    job.space.clock += nanoseconds
    if job.space.clock > 1e7:
        poll(job.space)
    return 0


cdef inline double* aligned(void* room) noexcept nogil:
    """The first start of a cache line in some room, at most 7 doubles in."""
    return <double*>(<char*>room + (0 - <size_t>room) % 64)
