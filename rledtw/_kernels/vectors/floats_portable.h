/* The operations of lanes_portable.h on floats. */
#if (defined(__SSE2__) || defined(_M_X64)) && !defined(RLEDTW_PLAIN_C)
#include <emmintrin.h>
#define vec __m128
#define X86(op) _mm_##op
#include "floats_x86.h"
#define v_if_less(a, b, yes, no) \
    _mm_or_ps(_mm_and_ps(_mm_cmplt_ps(a, b), yes), _mm_andnot_ps(_mm_cmplt_ps(a, b), no))
#define v_abs(a) _mm_andnot_ps(v_all(-0.0), a)
#define v_up(a, below) _mm_shuffle_ps(_mm_shuffle_ps(below, a, 0x0F), a, 0x98)

#elif defined(__aarch64__) && !defined(RLEDTW_PLAIN_C)
#include <arm_neon.h>
#define vec float32x4_t
#define v_load vld1q_f32
#define v_store vst1q_f32
#define v_all(value) vdupq_n_f32((float)(value))
#define v_add vaddq_f32
#define v_sub vsubq_f32
#define v_mul vmulq_f32
#define v_min vminq_f32
#define v_max vmaxq_f32
#define v_abs vabsq_f32
#define v_if_less(a, b, yes, no) vbslq_f32(vcltq_f32(a, b), yes, no)
#define v_up(a, below) vextq_f32(below, a, 3)

#else
#undef LANES
#define LANES 1
#define vec float
#define v_load(at) (*(at))
#define v_store(at, a) (*(at) = (a))
#define v_all(value) ((float)(value))
#define v_add(a, b) ((a) + (b))
#define v_sub(a, b) ((a) - (b))
#define v_mul(a, b) ((a) * (b))
#define v_min fminf
#define v_max fmaxf
#define v_abs fabsf
#define v_if_less(a, b, yes, no) ((a) < (b) ? (yes) : (no))
#define v_up(a, below) (below)
#endif

#define v_square_onto(a, b) v_add(v_mul(a, a), b)
#define v_look_up OWN(look_up)
INLINE vec OWN(look_up)(const float *table, vec at)
{
    float found[LANES];
    v_store(found, at);
    for (int lane = 0; lane < LANES; lane++)
        found[lane] = table[(int)found[lane]];
    return v_load(found);
}
