/* Build the loops in the file that LOOPS names, once for each instruction set.
 *
 * Each lanes_*.h defines the same few operations on a type `vec`, and the loops
 * are written in terms of those alone. A module is compiled for the baseline CPU;
 * only these functions carry a target attribute.
 */
#include <math.h>
#include "costs.h"
#include "sets.h"

#define JOIN_(name, isa) name##_##isa
#define JOIN(name, isa) JOIN_(name, isa)
#define OWN(name) JOIN(name, ISA)

#if defined(__GNUC__)
#define INLINE static inline __attribute__((always_inline))
#define UNROLL_FULLY _Pragma("GCC unroll 8")
#else
#define INLINE static __forceinline
#define UNROLL_FULLY
#endif

/* Make the compiler finish one vector before it starts the next. Left alone, it
 * interleaves all of a step's vectors and spills half of them. */
#if defined(__GNUC__) && defined(__x86_64__) && !defined(RLEDTW_PLAIN_C)
#define FINISH(vector) __asm__ volatile("" : "+v"(vector))
#else
#define FINISH(vector)
#endif

/* Call an inline loop with `costs` as its last argument. Its kind is a constant in
 * each copy, and so are a single channel and whether there is a penalty, so that no
 * option slows the others down. */
#define SPECIALISED(costs, loop, ...)                    \
    do {                                                 \
        Costs fixed = (costs);                           \
        if (fixed.penalised) {                           \
            fixed.penalised = 1;                         \
            BY_CHANNELS(fixed, loop(__VA_ARGS__, fixed)) \
        } else {                                         \
            BY_CHANNELS(fixed, loop(__VA_ARGS__, fixed)) \
        }                                                \
    } while (0)

/* The same, for a loop in which the penalty plays no part. */
#define SPECIALISED_UNPENALISED(costs, loop, ...)    \
    do {                                             \
        Costs fixed = (costs);                       \
        BY_CHANNELS(fixed, loop(__VA_ARGS__, fixed)) \
    } while (0)

#define BY_CHANNELS(costs, call)      \
    if (costs.kind == TABLE) {        \
        costs.kind = TABLE;           \
        call;                         \
    } else if (costs.channels == 1) { \
        costs.channels = 1;           \
        BY_KIND(costs, call)          \
    } else {                          \
        BY_KIND(costs, call)          \
    }

#define BY_KIND(costs, call)                                       \
    switch (costs.kind) {                                          \
    case SQUARED: costs.kind = SQUARED; call; break;               \
    case ABSOLUTE_COST: costs.kind = ABSOLUTE_COST; call; break;   \
    default: costs.kind = MISMATCH; call;                          \
    }

#include "lanes_portable.h"
#include "cell.h"
#include LOOPS
#include "lanes_end.h"

#ifdef RLEDTW_X86
#include <immintrin.h>

#include "lanes_avx2.h"
#include "cell.h"
#include LOOPS
#include "lanes_end.h"

#include "lanes_avx512.h"
#include "cell.h"
#include LOOPS
#include "lanes_end.h"
#endif
