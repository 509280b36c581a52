/* A strip of rows: what its wavefront and the callers share. */
#ifndef RLEDTW_STRIP_H
#define RLEDTW_STRIP_H

#include "costs.h"

/* A strip is DEPTH vectors of rows. Six hide the latency of a step, and their
 * twelve vectors of state fit in AVX2's sixteen registers. */
enum { DEPTH = 6, MAX_ROWS = 8 * DEPTH };

enum {
    CELLS,       /* the DTW table; a whole strip, all of it inside the window */
    EDGE_CELLS,  /* the same, for a short strip or along a window's edge */
    UPPER,       /* the block table whose diagonal step weighs max(h, w) */
    LOWER,       /* ... min(h, w) */
    LOWER_KEPT,  /* what LOWER becomes if the strip has `kept` */
    PAID         /* the tables in which every run of x, and every run of y, is paid */
};

/* The tables of PAID. A run of x is paid as h times the cheapest block that a path
 * visits in it. ROW_DUE holds the cost before the current run, and ROW_PAID with it.
 * Only the first PAID_PLANES pass from one strip to the next. */
enum { ROW_PAID, COLUMN_PAID, COLUMN_DUE, PAID_PLANES, ROW_DUE = PAID_PLANES, PAID_TABLES };

/* What is known of each row lies before its values, at these places from `x`. Loads that
 * straddle two cache lines are slow, so all of these begin at the start of one. */
enum { HEIGHTS = -MAX_ROWS, SKEWS = -2 * MAX_ROWS, RADII = -3 * MAX_ROWS };

/* A wavefront over the rows of one strip. At step t, row r is in column t - r.
 *
 * Row r is lane r / DEPTH of vector r % DEPTH, so the row above it is the same
 * lane of the vector before, and a step needs a single shuffle. Columns are
 * dealt out to match: see column_slot.
 */
typedef struct {
    double *x;            /* a channel after another, MAX_ROWS slots each */
    double *y;            /* the same, DEPTH * pitch slots each; then run lengths */
    double *table;        /* the row above the strip is table[above + column] */
    double *kept;         /* NULL, or for the bound before each block, step after step */
    int64_t above, below; /* ... and its last row goes to table[below + column] */
    int64_t table_plane;  /* PAID: from one table's row to the next one's */
    int64_t pitch;
    Costs costs;
    int rows;
    /* EDGE_CELLS, and blocks if `masked`: a row keeps |t - middle + skew| <= radius. */
    int masked;
    double middle;
    /* The last two steps' results. Nothing needs the last vector of the earlier
     * one, so that holds what lay above the first vector instead. */
    double latest[MAX_ROWS], earlier[MAX_ROWS];
    double paid[PAID_TABLES][MAX_ROWS]; /* PAID: the last step's results */
} Strip;

/* Columns run from -MAX_ROWS on. The slots after column s hold s - DEPTH,
 * s - 2 DEPTH, ..., which is what the lanes of one vector need. */
static inline int64_t column_slot(int64_t column, int64_t pitch)
{
    uint64_t s = (uint64_t)(column + MAX_ROWS);
    return (int64_t)(s % DEPTH) * pitch + pitch - 1 - (int64_t)(s / DEPTH);
}

/* Where a wavefront is. Kept apart from its Strip, so that it stays in registers. */
typedef struct {
    const double *x, *y[DEPTH], *above;
    double *below, *kept;
    int64_t plane, last_slot;
    double offset;
    int masked;
} Cursor;

#endif
