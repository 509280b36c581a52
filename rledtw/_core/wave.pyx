"""The choice of instruction set, and the set-up of its wavefront (simd/strip.h)."""

from libc.math cimport INFINITY

from rledtw._core.job cimport Job, i64
from rledtw._core.space cimport CHUNK, allocate, fill, tick

import os

cdef extern from "simd/simd.h":
    int supported_kernels(Kernels* found)


cdef tuple choose():
    global kernels, strip_rows
    cdef Kernels found[3]
    cdef int row, count = supported_kernels(found)
    names = [found[row].name.decode() for row in range(count)]
    wanted = os.environ.get("RLEDTW_SIMD") or names[count - 1]
    if wanted not in names:
        raise ImportError(
            f"RLEDTW_SIMD is {wanted!r}, but this machine runs only {', '.join(names)}"
        )
    kernels = found[<int>names.index(wanted)]
    strip_rows = DEPTH * kernels.lanes
    for row in range(strip_rows):
        row_slot[row] = row % DEPTH * kernels.lanes + row // DEPTH
    return wanted, tuple(names)


ACTIVE, SUPPORTED = choose()


cdef int open_strip(Job* job, Strip* strip, i64 columns, i64 planes) except -1 nogil:
    """Make room for columns 1 .. `columns`, with zeros around them."""
    strip.channels = job.x.channels
    strip.cost = job.cost
    strip.pitch = (columns + 2 * MAX_ROWS) // DEPTH + 1
    strip.middle = strip.radius = 0
    cdef i64 plane = DEPTH * strip.pitch
    cdef i64 slots = planes * plane + strip.channels * MAX_ROWS
    strip.y = <double*>allocate(job, slots, sizeof(double))
    fill(job, strip.y, slots, 0)
    strip.x = strip.y + planes * plane
    cdef int row
    for row in range(strip_rows):
        strip.heights[row] = 0
        strip.skews[row_slot[row]] = -2 * row
    return 0


cdef void start_strip(Strip* strip, i64 column) noexcept nogil:
    """Prepare for step `column`; the strip is infinite to the left of it."""
    cdef int slot
    for slot in range(strip_rows):
        strip.latest[slot] = INFINITY
        strip.earlier[slot] = INFINITY
    strip.earlier[row_slot[DEPTH - 1]] = strip.table[strip.above + column - 1]


cdef int run_strip(Job* job, Strip* strip, int mode, i64 first, i64 stop) except -1 nogil:
    """Take steps first .. stop - 1 of the wavefront, in one of the modes of strip.h."""
    cdef i64 part, most = CHUNK
    cdef double cost = 8 * strip.channels + 100 * (mode == LOWER_KEPT)  # fresh pages
    if strip.channels > 8:
        most = CHUNK // strip.channels + 1
    while first < stop:
        part = min(stop - first, most)
        kernels.wave(strip, mode, first, first + part)
        first += part
        tick(job, cost * part)
    return 0
