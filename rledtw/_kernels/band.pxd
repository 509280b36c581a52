from rledtw._core.problem cimport Outline, Problem, Span, i64
from rledtw._core.row cimport Row
from rledtw._core.scratch cimport Scratch
from rledtw._kernels.strip cimport Strip


# A strip on its way along a band.
cdef struct Runner:
    Strip* strip  # NULL until it first starts
    i64 done  # rows above it
    i64 below  # ... and with it
    Span columns  # that the window and the outline let it compute
    i64 first  # the column in which it last started
    i64 step  # its next, or 0 while it is idle


cdef struct Band:
    const Problem* p
    Row row  # which says what is dead. Its `first` and `last` mean nothing
    Strip* model  # that has the columns
    Strip* spares  # room for a strip of each runner, or NULL if they take the model in turn
    Runner* runners
    i64 count
    i64 running
    i64 lag  # the columns by which its last row is behind its first
    # Between two boards: the last column of the one, and that before the other; or NOWHERE.
    i64 left
    i64 right
    bint carried  # the right side may have a live cell


cdef void set_window(const Problem* p, Strip* strip, i64 first, i64 last) noexcept nogil
cdef int open_band(
    const Problem* p, Scratch* s, Band* band, Strip* model, bint in_turn, const Outline* outline,
    Span rows,
) except -1 nogil
cdef int enter_from_left(Band* band, Scratch s) except -1 nogil
cdef int advance_band(Band* band, Scratch s, Span* live, i64 reach) except -1 nogil
