"""The loops of a strip's wavefront in doubles, which take any values and any cost."""

from rledtw._kernels.cpu cimport active_set

cdef extern from * nogil:
    """
    #define LOOPS "strip_loops.h"
    #include "each_set.h"
    static void (*const tiles[])(Strip *, int, const Tile *) = IN_EACH_SET(tile_f64);
    static void (*const extends[])(double *, const double *, int64_t) = IN_EACH_SET(extend_f64);
    """
    void (*tiles[3])(Strip*, int, const Tile*) noexcept
    void (*extends[3])(double*, const double*, i64) noexcept


cdef void take_tile(Strip* strip, int mode, const Tile* tile) noexcept nogil:
    """Take at least one step of one part of a strip."""
    tiles[active_set](strip, mode, tile)


cdef void extend(double* extent, const double* totals, i64 count) noexcept nogil:
    """Widen `extent`, a least and a greatest total, to the finite ones among some."""
    extends[active_set](extent, totals, count)
