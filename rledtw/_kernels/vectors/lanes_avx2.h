/* Vectors of 256 bits. lanes_portable.h says what each operation means. */
#define ISA avx2
#define TARGET __attribute__((target("avx2,fma")))
#define LANES (256 / BITS)

#if BITS == 64
#define vec __m256d
#define v_load _mm256_loadu_pd
#define v_store _mm256_storeu_pd
#define v_all _mm256_set1_pd
#define v_add _mm256_add_pd
#define v_sub _mm256_sub_pd
#define v_mul _mm256_mul_pd
#define v_min _mm256_min_pd
#define v_max _mm256_max_pd
#define v_abs(a) _mm256_andnot_pd(v_all(-0.0), a)
#define v_if_less(a, b, yes, no) _mm256_blendv_pd(no, yes, _mm256_cmp_pd(a, b, _CMP_LT_OQ))
#define v_first _mm256_cvtsd_f64
#define v_rotate(a) _mm256_permute4x64_pd(a, 0x93)
#define v_up(a, below) _mm256_shuffle_pd(_mm256_permute2f128_pd(below, a, 0x21), a, 5)
#define v_down(a, above) _mm256_shuffle_pd(a, _mm256_permute2f128_pd(a, above, 0x21), 5)
#define v_less_bits(a, b) _mm256_movemask_pd(_mm256_cmp_pd(a, b, _CMP_LT_OQ))
#define v_look_up(table, at) _mm256_i32gather_pd(table, _mm256_cvttpd_epi32(at), 8)
#define v_set_first(a, value) _mm256_blend_pd(a, v_all(value), 1)
#define v_raise(a, by) \
    ((by) == 1 ? _mm256_permute4x64_pd(a, 0x90) : _mm256_permute2f128_pd(a, a, 0x00))
#define v_lower(a, by) \
    ((by) == 1 ? _mm256_permute4x64_pd(a, 0xF9) : _mm256_permute2f128_pd(a, a, 0x11))
#define v_all_first(a) _mm256_permute4x64_pd(a, 0x00)
#define v_all_last(a) _mm256_permute4x64_pd(a, 0xFF)

#elif FLOATS
#define vec __m256
#define X86(op) _mm256_##op
#include "floats_x86.h"
#define v_abs(a) _mm256_andnot_ps(v_all(-0.0), a)
#define v_square_onto(a, b) _mm256_fmadd_ps(a, a, b)
#define v_if_less(a, b, yes, no) _mm256_blendv_ps(no, yes, _mm256_cmp_ps(a, b, _CMP_LT_OQ))
#define v_up(a, below) \
    _mm256_permutevar8x32_ps(_mm256_blend_ps(a, below, 0x80), _mm256_set_epi32(6, 5, 4, 3, 2, 1, 0, 7))
#define v_look_up(table, at) _mm256_i32gather_ps(table, _mm256_cvttps_epi32(at), 4)

#else
#define X86(op) _mm256_##op
#define RAW __m256i
#include "integers_x86.h"
#define v_load(at) ((vec)_mm256_loadu_si256((const RAW *)(at)))
#define v_store(at, a) _mm256_storeu_si256((RAW *)(at), (RAW)(a))
#define v_all_less(a, b) (_mm256_movemask_epi8((RAW)((a) < (b))) == -1)
#define PARTS_UP(a, below) _mm256_permute2x128_si256((RAW)(below), (RAW)(a), 0x21)
#define PARTS_DOWN(a, above) PARTS_UP(above, a)
#endif
