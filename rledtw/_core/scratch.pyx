"""Scratch memory and interruption.

Kernels never free anything. They take buffers from a `Workspace`, so an
exception can leave them at any point without a leak.
"""

from cpython.exc cimport PyErr_CheckSignals
from cpython.object cimport PyObject
from libc.stdint cimport SIZE_MAX
from libc.stdlib cimport free, realloc
from libc.string cimport memset

from rledtw._core.problem cimport BUFFERS

from rledtw._system import memory

cdef extern from *:
    const bint RLEDTW_CHECKED

# An idle workspace keeps up to this much, which spares short calls their page faults.
cdef size_t KEPT_BYTES = 1 << 24
cdef size_t KEPT_WORKSPACES = 4
cdef list idle = []


class Stopped(Exception):
    """Raised in a worker thread once its caller has given up."""


cdef class Workspace:
    def __dealloc__(self):
        cdef int i
        for i in range(BUFFERS):
            free(self.space.buffers[i].data)
        free(self.space.shape.buffer.data)
        free(self.space.offsets.buffer.data)


cdef Workspace borrow_workspace(object stop):
    """A workspace for this thread alone, which ends its work when `stop` is set."""
    cdef Workspace workspace = idle.pop() if idle else Workspace.__new__(Workspace)
    workspace.stop = stop
    workspace.space.stop = NULL if stop is None else <PyObject*>stop
    workspace.space.used = 0
    workspace.space.shape.key[0] = 0
    workspace.space.offsets.key[0] = 0
    return workspace


cdef int return_workspace(Workspace workspace) except -1:
    """Offer a workspace for reuse. One that is not given back is just freed."""
    cdef int i
    cdef size_t size = workspace.space.offsets.buffer.size
    for i in range(BUFFERS):
        size += workspace.space.buffers[i].size
    if size <= KEPT_BYTES and <size_t>len(idle) < KEPT_WORKSPACES:
        idle.append(workspace)
    return 0


cdef double memory_limit() except -1 nogil:
    """The most bytes that one job can hope for. It takes the GIL, so ask rarely."""
    with gil:
        return memory.limit()


cdef Buffer* next_buffer(Job* job) except NULL nogil:
    """The next unused buffer, for `reserve` to size."""
    if job.space.used == BUFFERS:
        with gil:
            raise RuntimeError("rledtw ran out of scratch buffers")
    job.space.used += 1
    return &job.space.buffers[job.space.used - 1]


cdef void* reserve(Buffer* buffer, i64 count, size_t size) except NULL nogil:
    """Make room for `count` items, keeping those that are there."""
    cdef void* data = NULL
    cdef double needed = <double>max(count, 1) * size
    if needed == buffer.size or (needed < buffer.size and not RLEDTW_CHECKED):
        return buffer.data
    if needed < SMALL_MEMORY or needed <= min(memory_limit(), <double>(SIZE_MAX // 2)):
        data = realloc(buffer.data, <size_t>needed)
    if data == NULL:
        with gil:
            raise MemoryError(
                f"could not allocate {memory.describe(needed)} of scratch memory"
            )
    buffer.data = data
    buffer.size = <size_t>needed
    return data


cdef void* allocate(Job* job, i64 count, size_t size) except NULL nogil:
    """Uninitialised room for `count` items."""
    return reserve(next_buffer(job), count, size)


cdef double* allocate_vectors(Job* job, i64 count) except NULL nogil:
    """Uninitialised room for `count` doubles, at the start of a cache line."""
    return aligned(allocate(job, count + 7, sizeof(double)))


cdef int poll(Space* space) except -1 nogil:
    """Raise if Ctrl-C was pressed, or if the workspace has been told to stop."""
    space.clock = 0
    with gil:
        PyErr_CheckSignals()  # which does nothing outside the main thread
        if space.stop != NULL and (<object>space.stop).is_set():
            raise Stopped
    return 0


cdef int fill(Job* job, double* start, i64 count, double value) except -1 nogil:
    """Set `count` doubles to one value, in a way that Ctrl-C can end."""
    cdef i64 i, part
    while count > 0:
        part = min(count, <i64>CHUNK)
        if value == 0:
            memset(start, 0, part * sizeof(double))
        else:
            for i in range(part):
                start[i] = value
        start += part
        count -= part
        tick(job, 4 * part)  # fresh pages are slow
    return 0


cdef bint memo_holds(Memo* memo, const Job* job) noexcept nogil:
    """Whether `memo` holds this job's result. If not, it is emptied."""
    if (
        memo.key[0] and memo.key[1]
        and memo.key[0] == job.x.layout and memo.key[1] == job.y.layout
        and memo.key[2] == job.lo and memo.key[3] == job.hi
    ):
        return True
    memo.key[0] = 0
    return False


cdef void mark_memo(Memo* memo, const Job* job) noexcept nogil:
    """Record that `memo` now holds the result for this job's run lengths and window."""
    memo.key[0] = job.x.layout
    memo.key[1] = job.y.layout
    memo.key[2] = job.lo
    memo.key[3] = job.hi
