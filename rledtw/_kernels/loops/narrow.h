/* A strip of the narrow pass: what its loops and their caller share. */
#ifndef RLEDTW_NARROW_H
#define RLEDTW_NARROW_H

#include "costs.h"

/* While floats are summed, all rounding is towards zero, and so is all underflow. */
#if defined(__SSE2__) || defined(_M_X64)
#include <xmmintrin.h>
#define rounding() _mm_getcsr()
#define set_rounding(mode) _mm_setcsr(mode)
#define DOWNWARDS (_MM_MASK_MASK | _MM_ROUND_TOWARD_ZERO | _MM_FLUSH_ZERO_ON)
#else
#include <fenv.h>
#define rounding() fegetround()
#define set_rounding(mode) fesetround(mode)
#define DOWNWARDS FE_TOWARDZERO
#endif

/* A wavefront over some rows: at step t, row r is in column t - r. It is lane r / vectors of
 * vector r % vectors. Totals count from `base`, in units of 1 / `scale`. They are one penalty
 * too high, so that taking that off leaves none negative. */
typedef struct {
    float *state; /* `height` totals of the last step, and as many that lay above them before */
    float *x;     /* as many values, for each channel */
    /* The lanes of a vector meet every `vectors`-th column, so the columns, with a margin, are
     * dealt out backwards to that many groups of `pitch` slots. A channel takes a `plane`. */
    const float *y;
    int64_t pitch, plane;
    int vectors, height, rows;
    Costs costs; /* in those units, without weights, and with a table of floats */
    double scale;
    double base;
    double least;   /* of the totals that it holds */
    int64_t lo, hi; /* the first row's columns in the window */
} NarrowStrip;

#endif
