/* Vectors of 512 bits. lanes_portable.h says what each operation means. */
#define ISA avx512
#define TARGET __attribute__((target("avx512f,avx512bw")))
#define LANES (512 / BITS)

#if BITS == 64
#define vec __m512d
#define v_load _mm512_loadu_pd
#define v_store _mm512_storeu_pd
#define v_all _mm512_set1_pd
#define v_add _mm512_add_pd
#define v_sub _mm512_sub_pd
#define v_mul _mm512_mul_pd
#define v_min _mm512_min_pd
#define v_max _mm512_max_pd
#define v_abs _mm512_abs_pd
#define v_if_less(a, b, yes, no) \
    _mm512_mask_blend_pd(_mm512_cmp_pd_mask(a, b, _CMP_LT_OQ), no, yes)
#define v_first(a) _mm_cvtsd_f64(_mm512_castpd512_pd128(a))
#define PICK(a, ...) _mm512_permutexvar_pd(_mm512_set_epi64(__VA_ARGS__), a)
#define v_rotate(a) PICK(a, 6, 5, 4, 3, 2, 1, 0, 7)
#define ALIGN(high, low, by) \
    _mm512_castsi512_pd(_mm512_alignr_epi64(_mm512_castpd_si512(high), _mm512_castpd_si512(low), by))
#define v_up(a, below) ALIGN(a, below, 7)
#define v_down(a, above) ALIGN(above, a, 1)
#define v_less_bits(a, b) _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ)
#define v_look_up(table, at) _mm512_i32gather_pd(_mm512_cvttpd_epi32(at), table, 8)
#define v_set_first(a, value) _mm512_mask_blend_pd(1, a, v_all(value))
#define v_raise(a, by)                                \
    ((by) == 1   ? PICK(a, 6, 5, 4, 3, 2, 1, 0, 0)    \
     : (by) == 2 ? PICK(a, 5, 4, 3, 2, 1, 0, 1, 0)    \
                 : PICK(a, 3, 2, 1, 0, 3, 2, 1, 0))
#define v_lower(a, by)                                \
    ((by) == 1   ? PICK(a, 7, 7, 6, 5, 4, 3, 2, 1)    \
     : (by) == 2 ? PICK(a, 7, 6, 7, 6, 5, 4, 3, 2)    \
                 : PICK(a, 7, 6, 5, 4, 7, 6, 5, 4))
#define v_all_first(a) PICK(a, 0, 0, 0, 0, 0, 0, 0, 0)
#define v_all_last(a) PICK(a, 7, 7, 7, 7, 7, 7, 7, 7)

#elif FLOATS
#define vec __m512
#define X86(op) _mm512_##op
#include "floats_x86.h"
#define v_abs _mm512_abs_ps
#define v_square_onto(a, b) _mm512_fmadd_ps(a, a, b)
#define v_if_less(a, b, yes, no) \
    _mm512_mask_blend_ps(_mm512_cmp_ps_mask(a, b, _CMP_LT_OQ), no, yes)
#define v_up(a, below) ((vec)_mm512_alignr_epi32((__m512i)(a), (__m512i)(below), 15))
#define v_look_up(table, at) _mm512_i32gather_ps(_mm512_cvttps_epi32(at), table, 4)

#else
#define X86(op) _mm512_##op
#define RAW __m512i
#include "integers_x86.h"
#define v_load(at) ((vec)_mm512_loadu_si512(at))
#define v_store(at, a) _mm512_storeu_si512(at, (RAW)(a))
#define v_all_less(a, b) \
    (!EITHER(_mm512_cmpge_epi16_mask, _mm512_cmpge_epi32_mask)((RAW)(a), (RAW)(b)))
#define PARTS_UP(a, below) _mm512_alignr_epi64((RAW)(a), (RAW)(below), 6)
#define PARTS_DOWN(a, above) _mm512_alignr_epi64((RAW)(above), (RAW)(a), 2)
#endif
