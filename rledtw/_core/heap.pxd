# A binary heap in an array, with the least key first. Of equal keys, the least item.

from rledtw._core.problem cimport i64


cdef struct Entry:
    double key
    i64 item
    i64 tag  # whatever the heap's owner needs


cdef inline bint comes_before(Entry one, Entry other) noexcept nogil:
    """The order of a heap."""
    return (one.key < other.key) | ((one.key == other.key) & (one.item < other.item))


cdef inline void sift_down(Entry* heap, i64 size, i64 at, Entry entry) noexcept nogil:
    """Put an entry in place of the one at `at`, or as far below as it belongs."""
    cdef i64 child = 2 * at + 1
    while child < size:
        child += child + 1 < size and comes_before(heap[child + 1], heap[child])
        if not comes_before(heap[child], entry):
            break
        heap[at] = heap[child]
        at = child
        child = 2 * at + 1
    heap[at] = entry


cdef inline void make_heap(Entry* heap, i64 size) noexcept nogil:
    """Order any entries as a heap, in linear time."""
    cdef i64 at
    for at in range(size // 2 - 1, -1, -1):
        sift_down(heap, size, at, heap[at])


cdef inline void push(Entry* heap, i64* size, Entry entry) noexcept nogil:
    """Add an entry to a heap that has room for it."""
    cdef i64 at = size[0]
    size[0] += 1
    while at and comes_before(entry, heap[(at - 1) // 2]):
        heap[at] = heap[(at - 1) // 2]
        at = (at - 1) // 2
    heap[at] = entry


cdef inline Entry pop(Entry* heap, i64* size) noexcept nogil:
    """Take the first entry from a heap that is not empty."""
    cdef Entry first = heap[0]
    size[0] -= 1
    sift_down(heap, size[0], 0, heap[size[0]])
    return first
