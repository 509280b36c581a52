/* How one loop becomes a copy for each type, instruction set and cost. */
#ifndef RLEDTW_SPECIALISE_H
#define RLEDTW_SPECIALISE_H

#include <math.h>
#include <string.h>
#include "costs.h"
#include "sets.h"

#define JOIN_(name, isa) name##_##isa
#define JOIN(name, isa) JOIN_(name, isa)
#define OWN(name) JOIN(JOIN(name, TYPE), ISA)

/* What a name is for each type of number. */
#define BY_TYPE(i16, i32, f32, f64) JOIN(CHOOSE, TYPE)(i16, i32, f32, f64)
#define CHOOSE_i16(a, b, c, d) a
#define CHOOSE_i32(a, b, c, d) b
#define CHOOSE_f32(a, b, c, d) c
#define CHOOSE_f64(a, b, c, d) d
#define EITHER(for_i16, for_i32) BY_TYPE(for_i16, for_i32, , )
#define num BY_TYPE(int16_t, int32_t, float, double)
#define BITS BY_TYPE(16, 32, 32, 64)
#define INTEGERS BY_TYPE(1, 1, 0, 0)
#define FLOATS BY_TYPE(0, 0, 1, 0)

/* Totals count up from FLOOR, and any from TOP on stands for infinity. 16-bit sums stop
 * there. 32-bit ones go on, so their callers make sure that they add less than 2^31. */
#define FLOOR BY_TYPE(INT16_MIN, INT32_MIN, 0.0f, 0.0)
#define TOP BY_TYPE(INT16_MAX, 0, INFINITY, INFINITY)

#if defined(__GNUC__)
#define INLINE static inline __attribute__((always_inline))
#define UNROLL_FULLY _Pragma("GCC unroll 10")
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
#define BY_PRICE(costs, call)       \
    costs.of_ranges = 0;            \
    if (costs.kind == TABLE) {      \
        costs.kind = TABLE;         \
        call;                       \
    } else if (!costs.weights) {    \
        BY_KIND(costs, call)        \
    } else {                        \
        BY_DIFFERENCES(costs, call) \
    }

#define BY_KIND(costs, call)        \
    if (costs.kind >= MISMATCH) {   \
        costs.kind = MISMATCH;      \
        call;                       \
    } else {                        \
        BY_DIFFERENCES(costs, call) \
    }

#define BY_DIFFERENCES(costs, call)                              \
    switch (costs.kind) {                                        \
    case SQUARED: costs.kind = SQUARED; call; break;             \
    case ABSOLUTE_COST: costs.kind = ABSOLUTE_COST; call; break; \
    default: costs.kind = ONE_SIDED; call;                       \
    }

#endif
