/* Arrays of doubles as integers, and back. Compilers vectorise the plain loops poorly, so
 * AVX2 and AVX-512 take eight numbers at a time first. */

/* Each number less `zero`, but at most `most`. */
TARGET INLINE void OWN(narrow)(num *restrict out, const double *restrict in, int64_t count,
                               double zero, double most)
{
#ifdef X86
    for (; count >= 8; count -= 8, in += 8, out += 8) {
        __m128i halves[2];
        for (int half = 0; half < 2; half++) {
            const __m256d some = _mm256_sub_pd(_mm256_loadu_pd(in + 4 * half), _mm256_set1_pd(zero));
            halves[half] = _mm256_cvttpd_epi32(_mm256_min_pd(some, _mm256_set1_pd(most)));
        }
        if (BITS == 16)
            halves[0] = _mm_packs_epi32(halves[0], halves[1]);
        for (int half = 0; half < BITS / 16; half++)
            _mm_storeu_si128((__m128i *)out + half, halves[half]);
    }
#endif
    for (int64_t at = 0; at < count; at++) {
        const double number = in[at] - zero;
        out[at] = (num)(int32_t)(number < most ? number : most);
    }
}

/* Each number plus `zero`. */
TARGET INLINE void OWN(widen)(double *restrict out, const num *restrict in, int64_t count,
                              double zero)
{
#ifdef X86
    for (; count >= 4; count -= 4, in += 4, out += 4) {
        const __m128i *place = (const __m128i *)in;
        const __m128i some =
            BITS == 16 ? _mm_cvtepi16_epi32(_mm_loadl_epi64(place)) : _mm_loadu_si128(place);
        _mm256_storeu_pd(out, _mm256_add_pd(_mm256_cvtepi32_pd(some), _mm256_set1_pd(zero)));
    }
#endif
    for (int64_t at = 0; at < count; at++)
        out[at] = zero + in[at];
}
