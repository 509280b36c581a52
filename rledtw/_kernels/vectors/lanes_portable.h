/* Vectors of 128 bits, on any CPU and compiler.
 *
 * v_if_less(a, b, yes, no)  a < b ? yes : no, in each lane
 * v_less_bits(a, b)         a bit for each lane, set where a < b
 * v_up(a, below)            every lane one up, and the last lane of `below` first
 * v_down(a, above)          every lane one down, and the first lane of `above` last
 * v_look_up(table, at)      table[at] in each lane, for integers below 2^31
 * v_rotate(a)               every lane one up, and the last one first
 * v_raise(a, by)            lanes `by` up; those with no source keep their value
 * v_lower(a, by)            the same, downwards
 * v_all_first, v_all_last   one lane copied to all
 *
 * Floats have the arithmetic, v_if_less, v_up and v_look_up, and v_square_onto(a, b) for
 * a * a + b, which may round once or twice.
 *
 * Integers have the arithmetic, v_if_less, v_up and v_down, and
 *
 * v_unless_equal(a, b, value)  a == b ? 0 : value, in each lane
 * v_all_less(a, b)             whether a < b in every lane
 * v_product(gap, gap)          a number
 *
 * Their v_sub gives a gap, which has 16 bits in either type. Only v_abs and v_product read one.
 */
#define ISA portable
#define TARGET
#define LANES (128 / BITS)

#if INTEGERS
#include "integers_portable.h"
#elif FLOATS
#include "floats_portable.h"
#else
#define vec pair

#if (defined(__SSE2__) || defined(_M_X64)) && !defined(RLEDTW_PLAIN_C)
#include <emmintrin.h>
typedef __m128d pair;
#define v_load _mm_loadu_pd
#define v_store _mm_storeu_pd
#define v_add _mm_add_pd
#define v_sub _mm_sub_pd
#define v_mul _mm_mul_pd
#define v_min _mm_min_pd
#define v_max _mm_max_pd
#define v_abs(a) _mm_andnot_pd(v_all(-0.0), a)
#define v_if_less(a, b, yes, no) \
    _mm_or_pd(_mm_and_pd(_mm_cmplt_pd(a, b), yes), _mm_andnot_pd(_mm_cmplt_pd(a, b), no))
#define v_first _mm_cvtsd_f64
#define v_less_bits(a, b) _mm_movemask_pd(_mm_cmplt_pd(a, b))
#define v_up(a, below) _mm_shuffle_pd(below, a, 1)
INLINE double second(pair a) { return _mm_cvtsd_f64(_mm_unpackhi_pd(a, a)); }
INLINE pair both(double a, double b) { return _mm_setr_pd(a, b); }

#elif defined(__aarch64__) && !defined(RLEDTW_PLAIN_C)
#include <arm_neon.h>
typedef float64x2_t pair;
#define v_load vld1q_f64
#define v_store vst1q_f64
#define v_add vaddq_f64
#define v_sub vsubq_f64
#define v_mul vmulq_f64
#define v_min vminq_f64
#define v_max vmaxq_f64
#define v_abs vabsq_f64
#define v_if_less(a, b, yes, no) vbslq_f64(vcltq_f64(a, b), yes, no)
#define v_first(a) vgetq_lane_f64(a, 0)
INLINE double second(pair a) { return vgetq_lane_f64(a, 1); }
INLINE pair both(double a, double b) { return vsetq_lane_f64(b, vdupq_n_f64(a), 1); }

#else
typedef struct { double p, q; } pair;
INLINE double second(pair a) { return a.q; }
INLINE pair both(double a, double b) { pair made = {a, b}; return made; }
INLINE pair v_load(const double *at) { return both(at[0], at[1]); }
INLINE void v_store(double *at, pair a) { at[0] = a.p; at[1] = a.q; }
INLINE pair v_add(pair a, pair b) { return both(a.p + b.p, a.q + b.q); }
INLINE pair v_sub(pair a, pair b) { return both(a.p - b.p, a.q - b.q); }
INLINE pair v_mul(pair a, pair b) { return both(a.p * b.p, a.q * b.q); }
INLINE pair v_abs(pair a) { return both(fabs(a.p), fabs(a.q)); }
INLINE pair v_if_less(pair a, pair b, pair yes, pair no)
{
    return both(a.p < b.p ? yes.p : no.p, a.q < b.q ? yes.q : no.q);
}
INLINE pair v_min(pair a, pair b) { return v_if_less(a, b, a, b); }
INLINE pair v_max(pair a, pair b) { return v_if_less(b, a, a, b); }
#define v_first(a) ((a).p)
#endif

#ifndef v_up
#define v_less_bits(a, b) ((v_first(a) < v_first(b)) | (second(a) < second(b)) << 1)
#define v_up(a, below) both(second(below), v_first(a))
#endif
#define v_down(a, above) v_up(above, a)
#define v_look_up(table, at) both((table)[(int)v_first(at)], (table)[(int)second(at)])
#define v_all(value) both(value, value)
#define v_rotate(a) both(second(a), v_first(a))
#define v_set_first(a, value) both(value, second(a))
#define v_all_first(a) v_all(v_first(a))
#define v_all_last(a) v_all(second(a))
#define v_raise(a, by) v_all_first(a)
#define v_lower(a, by) v_all_last(a)
#endif
