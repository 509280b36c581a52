from rledtw._core.problem cimport Problem, i64
from rledtw._core.scratch cimport Buffer, Scratch


# The least cost of a match that stops at each of first .. last, which is linear there.
cdef struct Stretch:
    i64 first
    i64 last
    double value  # at the low end
    double slope


# Stretches in order. A stop that none covers costs more than the sweep's limit.
cdef struct EndCosts:
    Buffer* buffer
    i64 count


cdef struct Best:
    double value
    i64 stop


cdef int add_end_costs(
    const Problem* parent, Scratch s, EndCosts* costs, i64 start, i64 stop, i64 after, double limit
) except -1 nogil
cdef int best_start(
    const Problem* parent, Scratch s, EndCosts* scratch, i64 start, i64 stop, double limit,
    Best* best,
) except -1 nogil
cdef Best best_of(const Stretch* stretch, i64 first, i64 last) noexcept nogil
cdef Best scan(const Stretch* stretches, i64 count, i64 first, i64 last) noexcept nogil
cdef i64* index_stretches(Scratch* s, const Stretch* stretches, i64 count) except NULL nogil
cdef Best look_up(
    const Stretch* stretches, const i64* index, i64 count, i64 first, i64 last
) noexcept nogil


cdef inline Best better(Best one, Best other) noexcept nogil:
    """The cheaper of two, and of equal ones the earlier."""
    if other.value < one.value or other.value == one.value and other.stop < one.stop:
        return other
    return one
