"""The set-up of a strip's wavefront (simd/strip.h), for `full` and for the bounds."""

from libc.math cimport INFINITY

from rledtw._core.cpu cimport active_set, lanes
from rledtw._core.job cimport Job, i64
from rledtw._core.space cimport CHUNK, allocate_vectors, fill, tick

cdef extern from * nogil:
    """
    #define LOOPS "strip_loops.h"
    #include "simd/each_set.h"
    static void (*const waves[])(Strip *, int, int64_t, int64_t) = IN_EACH_SET(wave);
    """
    void (*waves[3])(Strip*, int, i64, i64) noexcept

strip_rows = DEPTH * lanes
for row in range(strip_rows):
    row_slot[row] = row % DEPTH * lanes + row // DEPTH


cdef int open_strip(Job* job, Strip* strip, i64 columns, i64 planes) except -1 nogil:
    """Make room for columns 1 .. `columns`, with zeros around them."""
    strip.costs = job.costs
    strip.pitch = (columns + 2 * MAX_ROWS) // DEPTH + 1
    strip.middle = 0
    strip.masked = False
    strip.kept = NULL
    cdef i64 rows = strip.costs.channels * MAX_ROWS
    cdef i64 slots = -RADII + rows + planes * DEPTH * strip.pitch
    strip.x = allocate_vectors(job, slots) - RADII
    strip.y = strip.x + rows
    fill(job, strip.x + RADII, slots, 0)
    return 0


cdef void start_strip(Strip* strip, int mode, i64 column) noexcept nogil:
    """Prepare for step `column`; the strip is infinite to the left of it."""
    cdef int slot, table
    if mode == PAID:
        for table in range(PAID_TABLES):
            for slot in range(strip_rows):
                strip.paid[table][slot] = INFINITY
        return
    for slot in range(strip_rows):
        strip.latest[slot] = INFINITY
        strip.earlier[slot] = INFINITY
    strip.earlier[row_slot[DEPTH - 1]] = strip.table[strip.above + column - 1]


cdef int run_strip(Job* job, Strip* strip, int mode, i64 first, i64 stop) except -1 nogil:
    """Take steps first .. stop - 1 of the wavefront, in one of the modes of strip.h."""
    cdef i64 part, most = CHUNK
    cdef double cost = 8 * strip.costs.channels + 100 * (strip.kept != NULL)  # fresh pages
    if strip.costs.channels > 8:
        most = CHUNK // strip.costs.channels + 1
    while first < stop:
        part = min(stop - first, most)
        waves[active_set](strip, mode, first, first + part)
        first += part
        tick(job, cost * part)
    return 0
