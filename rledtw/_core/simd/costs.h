/* How a cell is priced. */
#ifndef RLEDTW_COSTS_H
#define RLEDTW_COSTS_H

#include <stdint.h>

enum { SQUARED, ABSOLUTE_COST, MISMATCH };

typedef struct {
    int kind;
    int penalised; /* whether there is a penalty, as a constant for the loops */
    int whole;     /* whether the penalty is an integer */
    int64_t channels;
    double penalty; /* for each step that is not diagonal */
    double unit;    /* the cost of a mismatch: 1, unless the job has been rescaled */
} Costs;

#endif
