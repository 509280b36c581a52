/* A sweep with a diagonal in each lane: what its loop and its caller share. */
#ifndef RLEDTW_DIAGONALS_H
#define RLEDTW_DIAGONALS_H

#include "costs.h"
#include "loops.h"

/* The bytes that a step records for each vector, a bit a lane: whether the cell came
 * by a straight move, and if so whether from the diagonal above its own. */
enum { EARLY_STRAIGHT, EARLY_FROM_ABOVE, LATE_STRAIGHT, LATE_FROM_ABOVE, MOVE_BYTES };

/* The steps of a batch of prices, which may read two samples too far. */
static inline int64_t priced_steps(int64_t vectors)
{
    const int64_t most = MOST_PRICED / PRICED_TOGETHER;
    return PRICED_TOGETHER * (6 * vectors <= most ? 6 : 2 * vectors <= most ? 2 : 1);
}

/* Slot s holds two neighbouring diagonals, the early one and then the late one. A step
 * moves each early diagonal on by a cell, and then each late one. At step t, slot s
 * pairs x[s - t] with y[s + t] and with y[s + t + 1], so x is stored backwards. */
typedef struct {
    const void *x, *y; /* these and the others hold the numbers of the loop's type */
    int64_t x_plane, y_plane;
    void *early, *late;
    /* Added to the first early vector and the last late one: zeros, but infinite
     * on a diagonal that is just outside the window. */
    const void *low_wall, *high_wall;
    double far;     /* what stands for infinity */
    uint8_t *moves; /* where to record them, or NULL; only doubles do */
    double *prices; /* room for a batch of costs, if they need that */
    Costs costs;
} Diagonals;

#endif
