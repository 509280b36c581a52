"""Scratch memory and interruption.

Kernels never free anything. They take buffers from a `Workspace`, so an
exception can leave them at any point without a leak.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.object cimport PyObject
from cpython.ref cimport Py_CLEAR
from libc.stdint cimport SIZE_MAX
from libc.stdlib cimport calloc, free, realloc
from libc.string cimport memset

from rledtw._tuning.engine cimport CHUNK, KEPT_BYTES, KEPT_THREADS, SMALL_MEMORY

from rledtw._system import memory

cdef extern from *:
    """
    #ifdef __linux__
    #include <sys/mman.h>
    #define prefer_huge_pages(data, size) madvise( \\
        (char *)(data) - (size_t)(data) % 4096, (size) + (size_t)(data) % 4096, MADV_HUGEPAGE)
    #else
    #define prefer_huge_pages(data, size)
    #endif
    """
    const bint RLEDTW_CHECKED
    void prefer_huge_pages(void* data, size_t size) noexcept nogil

cdef i64 idle[KEPT_THREADS]  # the addresses of threads' states that are free, or 0


class Stopped(Exception):
    """Raised in a thread once its caller has given up, or its time is over."""


@cython.final
@cython.no_gc
@cython.freelist(4)
cdef class Workspace:
    """The owner of one thread's state, which is kept for the next call if it is small."""

    def __dealloc__(self):
        cdef Thread* thread = self.scratch.thread
        if thread == NULL:
            return
        Py_CLEAR(thread.helpers)
        cdef int i
        cdef size_t size = thread.offsets.buffer.size
        for i in range(thread.touched):
            size += thread.buffers[i].size
        for i in range(KEPT_THREADS if size <= KEPT_BYTES else 0):
            if atomic_replace(idle + i, 0, <i64><size_t>thread):
                return
        for i in range(thread.touched):
            free(thread.buffers[i].data)
        free(thread.shape.buffer.data)
        free(thread.offsets.buffer.data)
        free(thread)


cdef Thread* take_thread() noexcept:
    cdef i64 i, address
    for i in range(KEPT_THREADS):
        address = atomic_get(idle + i)
        if address and atomic_replace(idle + i, address, 0):
            return <Thread*><size_t>address
    return <Thread*>calloc(1, sizeof(Thread))


cdef Workspace open_workspace(object stop):
    """A workspace for this thread alone, which ends its work when `stop` is set."""
    cdef Workspace workspace = Workspace.__new__(Workspace)
    cdef Thread* thread = take_thread()
    if thread == NULL:
        raise MemoryError
    workspace.scratch = Scratch(thread, 0)
    watch(workspace, stop)
    thread.shape.key[0] = thread.offsets.key[0] = 0
    thread.work, thread.workers, thread.over, thread.is_helper = 0, 1, NULL, False
    return workspace


cdef void watch(Workspace workspace, object stop) noexcept:
    """End a workspace's work once `stop.is_set()`, unless that is None."""
    workspace.stop = stop
    workspace.scratch.thread.stop = NULL if stop is None else <PyObject*>stop


cdef double memory_limit() except -1 nogil:
    """The most bytes that one problem can hope for. It takes the GIL, so ask rarely."""
    with gil:
        return memory.limit()


cdef Buffer* next_buffer(Scratch* s) except NULL nogil:
    """The next unused buffer, for `reserve` to size."""
    if s.used == BUFFERS:
        with gil:
            raise RuntimeError("rledtw ran out of scratch buffers")
    s.used += 1
    s.thread.touched = max(s.thread.touched, s.used)
    return &s.thread.buffers[s.used - 1]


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
    if needed > KEPT_BYTES:  # which spares a walk of the page tables on most accesses
        prefer_huge_pages(data, <size_t>needed)
    buffer.data = data
    buffer.size = <size_t>needed
    return data


cdef void* allocate(Scratch* s, i64 count, size_t size) except NULL nogil:
    """Uninitialised room for `count` items."""
    return reserve(next_buffer(s), count, size)


cdef double* allocate_vectors(Scratch* s, i64 count) except NULL nogil:
    """Uninitialised room for `count` doubles, at the start of a cache line."""
    return aligned(allocate(s, count + 7, sizeof(double)))


cdef int poll(Thread* thread) except -1 nogil:
    """Raise if Ctrl-C was pressed, or if the workspace has been told to stop."""
    thread.clock = 0
    cdef bint over = thread.over and atomic_get(thread.over)
    if thread.is_helper and not over:
        return 0
    with gil:
        PyErr_CheckSignals()  # which does nothing outside the main thread
        if over or thread.stop != NULL and (<object>thread.stop).is_set():
            raise Stopped
    return 0


cdef int fill(Thread* thread, double* start, i64 count, double value) except -1 nogil:
    """Set `count` doubles to one value, in a way that Ctrl-C can end."""
    cdef i64 i, part
    while count > 0:
        part = min(count, CHUNK)
        if value == 0:
            memset(start, 0, part * sizeof(double))
        else:
            for i in range(part):
                start[i] = value
        start += part
        count -= part
        tick(thread, 4 * part)  # fresh pages are slow
    return 0


cdef bint memo_holds(Memo* memo, const Problem* p) noexcept nogil:
    """Whether `memo` holds this problem's result. If not, it is emptied."""
    if (
        memo.key[0] and memo.key[1]
        and memo.key[0] == p.x.layout and memo.key[1] == p.y.layout
        and memo.key[2] == p.lo and memo.key[3] == p.hi
    ):
        return True
    memo.key[0] = 0
    return False


cdef void mark_memo(Memo* memo, const Problem* p) noexcept nogil:
    """Record that `memo` now holds the result for this problem's run lengths and window."""
    memo.key[0] = p.x.layout
    memo.key[1] = p.y.layout
    memo.key[2] = p.lo
    memo.key[3] = p.hi
