/* A strip of rows: what its wavefront and the callers share. */
#ifndef RLEDTW_STRIP_H
#define RLEDTW_STRIP_H

#include "costs.h"
#include "loops.h"

enum {
    CELLS,       /* the DTW table; a whole strip, all of it inside the window */
    EDGE_CELLS,  /* the same, for a short strip or along a window's edge */
    SIDE_CELLS,  /* ... or beside a board, where a row outside its columns stays as it was */
    UPPER,       /* the block table whose diagonal step weighs max(h, w) */
    SYMMETRIC,   /* ... h + w */
    LOWER,       /* ... min(h, w) */
    LOWER_KEPT,  /* what LOWER becomes if the strip has `kept` */
    PER_RUN         /* the tables in which every run of x, and every run of y, is paid */
};

/* The tables of PER_RUN. A run of x is paid as h times the cheapest block that a path
 * visits in it. ROW_BEFORE holds the cost before the current run, and ROW_WITH with it.
 * Only the first PER_RUN_PLANES pass from one strip to the next. */
enum { ROW_WITH, COLUMN_WITH, COLUMN_BEFORE, ROW_BEFORE, PER_RUN_TABLES };
enum { PER_RUN_PLANES = ROW_BEFORE };

/* What is known of each row lies before its values, at these places from `x`. Loads that
 * straddle two cache lines are slow, so all of these begin at the start of one. */
enum {
    HEIGHTS = -MAX_ROWS,
    /* Masked cells, and blocks if `masked`: step t keeps a row if |2 (t - shift) - middle| <= width.
     * Otherwise the row is infinite. In a tall strip, all masked cells are SIDE_CELLS. */
    MIDDLES = -2 * MAX_ROWS,
    WIDTHS = -3 * MAX_ROWS,
    /* The last two steps' results. Nothing needs the last vector of the earlier
     * one, so that holds what lay above the first vector instead. */
    LATEST = -4 * MAX_ROWS,
    EARLIER = -5 * MAX_ROWS,
    PART = MAX_ROWS - EARLIER /* from one part's `x` to the next one's */
};

/* A wavefront over the rows of one strip. At step t, row r is in column t - r / abreast.
 *
 * Row r is lane r / DEPTH of vector r % DEPTH, so the row above it is the same
 * lane of the vector before, and a step needs a single shuffle. Columns are
 * dealt out to match: see column_slot.
 */
typedef struct {
    double *x;            /* a channel after another, MAX_ROWS slots each */
    double *y;            /* the same, `plane` slots each; then run lengths */
    const double *above;  /* the row above the strip, by column */
    double *below;        /* ... and a place for its last row */
    /* NULL, or a place for each step's bounds: with their blocks for UPPER and SYMMETRIC, and
     * without for the others. */
    double *kept;
    int64_t table_plane;  /* PER_RUN: from one table's row to the next one's */
    int64_t pitch, plane;
    Costs costs;
    int rows;
    int height; /* the most rows that it can take */
    /* Two rows in one column share a load of y. That speeds integers up, but doubles then
     * wait for their own additions. So it is 2 only for the cells of a tall strip. */
    int abreast;
    int masked;
    int64_t shift;
    double per_run[PER_RUN_TABLES][MAX_ROWS]; /* PER_RUN: the last step's results */
    /* A tall strip's: `y` as integers from `origin`, and the extents of integer_tiles.pyx. */
    int16_t *y_16;
    int32_t *y_32;
    double origin;
    int16_t *profiles; /* NULL, or for each state a row of `profile_size` costs, by column */
    int64_t profile_size;
    double *extents;
    double ceiling; /* totals over this may be dropped */
    double x_lowest, x_highest, tallest;
} Strip;

/* Some steps of some neighbouring parts of a strip. */
typedef struct {
    double *x;            /* of the first part */
    int rows;
    int64_t step, count;  /* as the whole strip counts them */
    int64_t column;       /* where the first row is at that step */
    const double *above;  /* for each step, the entry above the first row */
    double *below;        /* ... and a place for that of the last row */
} Tile;

/* Columns run from -height on. The slots after column s hold s - g, s - 2 g, ..., where g
 * is DEPTH / abreast. That is what the lanes of one vector need. */
static inline int64_t column_slot(const Strip *s, int64_t column, const int abreast)
{
    const uint64_t place = (uint64_t)(column + s->height), groups = DEPTH / abreast;
    return (int64_t)(place % groups) * s->pitch + s->pitch - 1 - (int64_t)(place / groups);
}

#endif
