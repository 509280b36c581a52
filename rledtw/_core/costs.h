/* How a cell is priced. */
#ifndef RLEDTW_COSTS_H
#define RLEDTW_COSTS_H

#include <stdint.h>
#include "loops.h"

/* A loop's kind is PRICED if its costs have been worked out beforehand: see prices.h. */
enum { SQUARED, ABSOLUTE_COST, ONE_SIDED, MISMATCH, TABLE, PRICED };

/* ONE_SIDED is the absolute cost where y is above x, and so many times that where it is below.
 * Other loads in a home only add to an appliance's power. */
enum { BELOW = 4 };

typedef struct {
    int kind;
    int penalised; /* whether there is a penalty, as a constant for the loops */
    /* The least power of four that makes integers of the penalty, the table and the weights,
     * or 0 if there is no small one. Sums of such fractions are as exact as those of integers. */
    int fineness;
    /* Whether the values stand for ranges, which cost the gap between them. A channel is then
     * two, in each of which only the excess of y over x counts. Only PER_RUN takes these. */
    int of_ranges;
    int64_t channels;
    double penalty; /* for each step that is not diagonal */
    double mismatch; /* what one costs: 1, unless the problem has been rescaled or restated */
    /* TABLE: values are codes, and a channel costs table[x * states + y]. */
    const double *table;
    int64_t states;
    const double *weights; /* a factor on each channel's squared or absolute cost, or NULL */
    double dearest;        /* the largest entry of the table or the weights, or 1 */
} Costs;

/* Whether a cell costs more work than one gap. */
static inline int needs_prices(const Costs *costs)
{
    return costs->kind == TABLE || costs->channels > 1 || costs->weights;
}

/* Whether sweeps of cells read a table's costs from profiles: for each state of x, the cost of
 * each sample of y. That needs no gather, so integer lanes can do it. */
static inline int has_profiles(const Costs *costs)
{
    return costs->kind == TABLE && costs->channels == 1 && costs->states <= MOST_PROFILES;
}

#endif
