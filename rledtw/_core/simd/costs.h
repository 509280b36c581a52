/* How a cell is priced. */
#ifndef RLEDTW_COSTS_H
#define RLEDTW_COSTS_H

#include <stdint.h>

enum { SQUARED, ABSOLUTE_COST, MISMATCH, TABLE };

typedef struct {
    int kind;
    int penalised; /* whether there is a penalty, as a constant for the loops */
    int whole;     /* whether the penalty and the table are integers */
    int64_t channels;
    double penalty; /* for each step that is not diagonal */
    double unit;    /* the cost of a mismatch: 1, unless the job has been rescaled */
    /* TABLE: values are codes, and a channel costs table[x * states + y]. */
    const double *table;
    int64_t states;
    double dearest; /* the table's largest entry, or 1 */
} Costs;

#endif
