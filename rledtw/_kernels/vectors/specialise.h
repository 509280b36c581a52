/* How one loop becomes a copy for each type, instruction set and cost. */
#ifndef RLEDTW_SPECIALISE_H
#define RLEDTW_SPECIALISE_H

#include <math.h>
#include <string.h>
#include "costs.h"
#include "sets.h"

#define JOIN_(name, isa) name##_##isa
#define JOIN(name, isa) JOIN_(name, isa)
#define OWN(name) JOIN(JOIN(name, BITS), ISA)

/* What a name is for each number of bits. */
#define EITHER(for_16, for_32) JOIN(CHOOSE, BITS)(for_16, for_32, double)
#define CHOOSE_16(for_16, for_32, for_64) for_16
#define CHOOSE_32(for_16, for_32, for_64) for_32
#define CHOOSE_64(for_16, for_32, for_64) for_64
#define num EITHER(int16_t, int32_t)

/* Totals count up from FLOOR, and any from TOP on stands for infinity. 16-bit sums stop
 * there. 32-bit ones go on, so their callers make sure that they add less than 2^31. */
#define FLOOR JOIN(CHOOSE, BITS)(INT16_MIN, INT32_MIN, 0.0)
#define TOP JOIN(CHOOSE, BITS)(INT16_MAX, 0, INFINITY)

#if defined(__GNUC__)
#define INLINE static inline __attribute__((always_inline))
#define UNROLL_FULLY _Pragma("GCC unroll 8")
#define UNROLL_TWICE _Pragma("GCC unroll 2")
#else
#define INLINE static __forceinline
#define UNROLL_FULLY
#define UNROLL_TWICE
#define restrict __restrict
#endif

/* Make the compiler finish one vector before it starts the next. Left alone, it
 * interleaves all of a step's vectors and spills half of them. */
#if defined(__GNUC__) && defined(__x86_64__) && !defined(RLEDTW_PLAIN_C)
#define FINISH(vector) __asm__ volatile("" : "+v"(vector))
#else
#define FINISH(vector)
#endif

/* Call an inline loop with `costs` as its last argument. Its kind is a constant in
 * each copy, and so is whether there is a penalty, so that no option slows the others down. */
#define SPECIALISED(costs, loop, ...)                   \
    do {                                                \
        Costs fixed = (costs);                          \
        if (fixed.penalised) {                          \
            fixed.penalised = 1;                        \
            BY_PRICING(fixed, loop(__VA_ARGS__, fixed)) \
        } else {                                        \
            BY_PRICING(fixed, loop(__VA_ARGS__, fixed)) \
        }                                               \
    } while (0)

/* The same, for a loop in which the penalty plays no part. */
#define SPECIALISED_UNPENALISED(costs, loop, ...)   \
    do {                                            \
        Costs fixed = (costs);                      \
        BY_PRICING(fixed, loop(__VA_ARGS__, fixed)) \
    } while (0)

/* Only doubles are priced, unless a module says otherwise. */
#ifndef FEWEST_PRICED_BITS
#define FEWEST_PRICED_BITS 64
#endif
#define BY_PRICING(costs, call)                               \
    if (BITS >= FEWEST_PRICED_BITS && needs_prices(&costs)) { \
        costs.kind = PRICED;                                  \
        call;                                                 \
    } else {                                                  \
        costs.channels = 1;                                   \
        BY_KIND(costs, call)                                  \
    }

/* Call a loop of OWN(price) in the same way. */
#define BY_PRICE(costs, call)           \
    costs.of_ranges = 0;                \
    if (costs.kind == TABLE) {          \
        costs.kind = TABLE;             \
        call;                           \
    } else if (!costs.weights) {        \
        BY_KIND(costs, call)            \
    } else if (costs.kind == SQUARED) { \
        call;                           \
    } else {                            \
        costs.kind = ABSOLUTE_COST;     \
        call;                           \
    }

#define BY_KIND(costs, call)                                       \
    switch (costs.kind) {                                          \
    case SQUARED: costs.kind = SQUARED; call; break;               \
    case ABSOLUTE_COST: costs.kind = ABSOLUTE_COST; call; break;   \
    default: costs.kind = MISMATCH; call;                          \
    }

#endif
