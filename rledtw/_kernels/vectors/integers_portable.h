/* The operations of lanes_portable.h on integers. */
#define vec OWN(vector)

#if (defined(__SSE2__) || defined(_M_X64)) && !defined(RLEDTW_PLAIN_C)
#include <emmintrin.h>
typedef __m128i vec;
#define LESS EITHER(_mm_cmplt_epi16, _mm_cmplt_epi32)
#define v_load(at) _mm_loadu_si128((const vec *)(at))
#define v_store(at, a) _mm_storeu_si128((vec *)(at), a)
#define v_all(value) EITHER(_mm_set1_epi16, _mm_set1_epi32)((num)(value))
#define v_add EITHER(_mm_adds_epi16, _mm_add_epi32)
#define v_sub _mm_sub_epi16
#define v_abs(gap) _mm_max_epi16(gap, v_sub(v_all(0), gap))
#define v_product EITHER(_mm_mullo_epi16, _mm_madd_epi16)
#define v_if_less(a, b, yes, no) \
    _mm_or_si128(_mm_and_si128(LESS(a, b), yes), _mm_andnot_si128(LESS(a, b), no))
#define v_unless_equal(a, b, value) \
    _mm_andnot_si128(EITHER(_mm_cmpeq_epi16, _mm_cmpeq_epi32)(a, b), value)
#define v_all_less(a, b) (_mm_movemask_epi8(LESS(a, b)) == 0xFFFF)
#define SPLICE(low, high, by) \
    _mm_or_si128(_mm_srli_si128(low, (by) * BITS / 8), _mm_slli_si128(high, 16 - (by) * BITS / 8))
#define v_min EITHER(_mm_min_epi16, min_of_32)
#define v_max EITHER(_mm_max_epi16, max_of_32)
#define v_mul EITHER(_mm_mullo_epi16, product_of_32)
#if BITS == 32
INLINE vec min_of_32(vec a, vec b) { return v_if_less(a, b, a, b); }
INLINE vec max_of_32(vec a, vec b) { return v_if_less(a, b, b, a); }
INLINE vec product_of_32(vec a, vec b)
{
    const vec odd = _mm_mul_epu32(_mm_srli_epi64(a, 32), _mm_srli_epi64(b, 32));
    return _mm_or_si128(_mm_mul_epu32(a, b), _mm_slli_epi64(odd, 32)); /* each is below 2^31 */
}
#endif

#elif defined(__aarch64__) && !defined(RLEDTW_PLAIN_C)
#include <arm_neon.h>
typedef EITHER(int16x8_t, int32x4_t) vec;
#define v_load EITHER(vld1q_s16, vld1q_s32)
#define v_store EITHER(vst1q_s16, vst1q_s32)
#define v_all(value) EITHER(vdupq_n_s16, vdupq_n_s32)((num)(value))
#define v_add EITHER(vqaddq_s16, vaddq_s32)
#define v_mul EITHER(vmulq_s16, vmulq_s32)
#define v_min EITHER(vminq_s16, vminq_s32)
#define v_max EITHER(vmaxq_s16, vmaxq_s32)
#define v_abs EITHER(vabsq_s16, vabsq_s32)
#define v_product v_mul
#define LESS EITHER(vcltq_s16, vcltq_s32)
#define v_if_less(a, b, yes, no) EITHER(vbslq_s16, vbslq_s32)(LESS(a, b), yes, no)
#define v_unless_equal(a, b, value) \
    EITHER(vbslq_s16, vbslq_s32)(EITHER(vceqq_s16, vceqq_s32)(a, b), v_all(0), value)
#define v_all_less(a, b) (EITHER(vminvq_u16, vminvq_u32)(LESS(a, b)) != 0)
#if BITS == 16
#define v_sub vsubq_s16
#define SPLICE vextq_s16
#else
#define v_sub(a, b) vshrq_n_s32(vshlq_n_s32(vsubq_s32(a, b), 16), 16)
#define SPLICE vextq_s32
#endif

#else
typedef struct { num lane[LANES]; } vec;
#define LANEWISE(name, result)                          \
    INLINE vec OWN(name)(vec one, vec other)            \
    {                                                   \
        for (int at = 0; at < LANES; at++) {            \
            const int32_t a = one.lane[at], b = other.lane[at]; \
            one.lane[at] = (num)(result);               \
        }                                               \
        return one;                                     \
    }
LANEWISE(sum, BITS == 16 && a + b > TOP ? TOP : a + b)
LANEWISE(gap, (int16_t)(a - b))
LANEWISE(product, a * b)
LANEWISE(least, a < b ? a : b)
LANEWISE(greatest, a < b ? b : a)
LANEWISE(less, a < b)
#undef LANEWISE
INLINE vec OWN(load)(const num *at) { vec a; memcpy(&a, at, sizeof a); return a; }
INLINE void OWN(store)(num *at, vec a) { memcpy(at, &a, sizeof a); }
INLINE vec OWN(choose)(vec test, vec yes, vec no)
{
    for (int at = 0; at < LANES; at++)
        no.lane[at] = test.lane[at] ? yes.lane[at] : no.lane[at];
    return no;
}
INLINE vec OWN(all)(num value)
{
    vec a;
    for (int at = 0; at < LANES; at++)
        a.lane[at] = value;
    return a;
}
INLINE vec OWN(splice)(vec low, vec high, int by)
{
    for (int at = 0; at < LANES; at++)
        low.lane[at] = at + by < LANES ? low.lane[at + by] : high.lane[at + by - LANES];
    return low;
}
INLINE int OWN(all_set)(vec test)
{
    const vec ones = OWN(all)(1);
    return !memcmp(&test, &ones, sizeof test);
}
#define v_load OWN(load)
#define v_store OWN(store)
#define v_all(value) OWN(all)((num)(value))
#define v_add OWN(sum)
#define v_sub OWN(gap)
#define v_mul OWN(product)
#define v_min OWN(least)
#define v_max OWN(greatest)
#define v_abs(gap) v_max(gap, v_sub(v_all(0), gap))
#define v_product v_mul
#define v_if_less(a, b, yes, no) OWN(choose)(OWN(less)(a, b), yes, no)
#define v_unless_equal(a, b, value) OWN(choose)(v_sub(a, b), value, v_all(0))
#define v_all_less(a, b) OWN(all_set)(OWN(less)(a, b))
#define SPLICE OWN(splice)
#endif

/* SPLICE is the lanes of `low` from `by` on, and then the first of `high`. */
#define v_up(a, below) SPLICE(below, a, LANES - 1)
#define v_down(a, above) SPLICE(a, above, 1)
