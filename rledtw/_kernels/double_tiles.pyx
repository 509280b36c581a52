"""The loops of a strip's wavefront in doubles, which take any values and any cost."""

from rledtw._kernels.cpu cimport active_set
from rledtw._core.problem cimport i64
from rledtw._kernels.strip cimport Leg, Strip

cdef extern from * nogil:
    """
    #define LOOPS "strip_loops.h"
    #include "each_set.h"
    static void (*const legs[])(Strip *, int, const Leg *) = IN_EACH_SET(leg_64);
    static void (*const extends[])(double *, const double *, int64_t) = IN_EACH_SET(extend_64);
    """
    void (*legs[3])(Strip*, int, const Leg*) noexcept
    void (*extends[3])(double*, const double*, i64) noexcept


cdef void take_leg(Strip* strip, int mode, const Leg* leg) noexcept nogil:
    """Take at least one step of one part of a strip."""
    legs[active_set](strip, mode, leg)


cdef void extend(double* extent, const double* totals, i64 count) noexcept nogil:
    """Widen `extent`, a least and a greatest total, to the finite ones among some."""
    extends[active_set](extent, totals, count)
