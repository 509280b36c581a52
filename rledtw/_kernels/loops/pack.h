/* A pack of series with one in each lane: what its loop and its caller share. */
#ifndef RLEDTW_PACK_H
#define RLEDTW_PACK_H

#include "costs.h"
#include "loops.h"

/* The plain DP of one series x against all of the pack. With w series in a pack, every
 * array but x has w entries for each of its items. They hold the numbers of the loop's type. */
typedef struct {
    const void *x; /* a plane for each channel */
    const void *y; /* the same; or each profile, if the costs have those */
    /* For each diagonal from `lo` on, 0 in the lanes whose window has it and `far` in
     * the others. NULL if they share one window. */
    const void *walls;
    void *row; /* columns 0 .. n - 1, and one before; it is only written where it is needed */
    double *prices; /* room for PRICED_ROWS rows of costs, if they need that */
    int64_t x_plane, y_plane, n, lo, hi;
    int64_t first, last; /* the live columns of the row; the others count as `far` */
    double far;          /* more than any path costs */
    double limit;        /* a column may be dropped once all its lanes are over this */
    int whole_rows;      /* there is no window, no limit and no price to work out */
    Costs costs;
} PackedRows;

#endif
