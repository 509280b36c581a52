/* The vector loops, built once for each instruction set.
 *
 * Each lanes_*.h defines the same few operations on a type `vec`, and loops.h
 * is written in terms of those alone. The module is compiled for the baseline
 * CPU; only these functions carry a target attribute.
 */
#ifndef RLEDTW_SIMD_H
#define RLEDTW_SIMD_H

#include <math.h>
#include "strip.h"

#if defined(__GNUC__)
#define INLINE static inline __attribute__((always_inline))
#define UNROLL_FULLY _Pragma("GCC unroll 8")
#else
#define INLINE static __forceinline
#define UNROLL_FULLY
#endif

/* Make the compiler finish one vector before it starts the next. Left alone, it
 * interleaves all six and spills half of them. */
#if defined(__GNUC__) && defined(__x86_64__) && !defined(RLEDTW_PLAIN_C)
#define FINISH(vector) __asm__ volatile("" : "+v"(vector))
#else
#define FINISH(vector)
#endif

/* Where a wavefront is. Kept apart from its Strip, so that it stays in registers. */
typedef struct {
    const double *x, *y[DEPTH], *above;
    double *below, *kept;
    int64_t plane, last_slot;
    double offset;
} Cursor;

#include "lanes_portable.h"
#include "loops.h"

/* Not on Windows, where GCC does not align the stack for the vectors that it spills. */
#if defined(__GNUC__) && defined(__x86_64__) && !defined(_WIN32) && !defined(__CYGWIN__)
#define RLEDTW_X86
#include <immintrin.h>
#include "lanes_avx2.h"
#include "loops.h"
#include "lanes_avx512.h"
#include "loops.h"
#endif

/* Fill `found` with the sets that this CPU runs, fastest last; give the count. */
static int supported_kernels(Kernels *found)
{
    int count = 0;
    found[count++] = kernels_portable;
#ifdef RLEDTW_X86
    __builtin_cpu_init();
    if (__builtin_cpu_supports("avx2"))
        found[count++] = kernels_avx2;
    if (__builtin_cpu_supports("avx512f"))
        found[count++] = kernels_avx512;
#endif
    return count;
}

#endif
