/* How a cell is priced. */
#ifndef RLEDTW_COSTS_H
#define RLEDTW_COSTS_H

#include <stdint.h>

enum { SQUARED, ABSOLUTE_COST, MISMATCH };

typedef struct {
    int kind;
    int64_t channels;
} Costs;

#endif
