/* The cells of a tall strip with a table of costs. Part of strip_loops.h.
 *
 * Each row has its costs side by side in a profile, while a step needs one cost of each row.
 * So a batch of steps is transposed first, which takes as long for any number of states.
 */

enum { OWN(SLOTS) = DEPTH * LANES };

#if BITS < 64 && defined(X86)
/* Eight rows' costs in the steps of one vector from t on. */
TARGET INLINE void OWN(transpose)(num *out, const int16_t *const *rows, int64_t t)
{
    union { RAW whole; __m128i parts[sizeof(RAW) / 16]; } some[8];
    RAW zipped[8];
    UNROLL_FULLY
    for (int r = 0; r < 8; r++)
        some[r].whole = (RAW)v_load((const num *)(rows[r] + t));
    UNROLL_FULLY
    for (int round = 0; round < 3; round++) {
        UNROLL_FULLY
        for (int r = 0; r < 4; r++) {
            zipped[2 * r] = X86(unpacklo_epi16)(some[r].whole, some[r + 4].whole);
            zipped[2 * r + 1] = X86(unpackhi_epi16)(some[r].whole, some[r + 4].whole);
        }
        UNROLL_FULLY
        for (int r = 0; r < 8; r++)
            some[r].whole = zipped[r];
    }
    UNROLL_FULLY
    for (int step = 0; step < 8; step++) {
        UNROLL_FULLY
        for (size_t part = 0; part < sizeof(RAW) / 16; part++) {
            void *place = out + (8 * part + step) * OWN(SLOTS);
            if (BITS == 16)
                _mm_storeu_si128(place, some[step].parts[part]);
            else
                _mm256_storeu_si256(place, _mm256_cvtepi16_epi32(some[step].parts[part]));
        }
    }
}
#endif

/* Write the costs of so many steps from t on, and maybe of more, up to PROFILED_STEPS. */
TARGET INLINE void OWN(read_profiles)(num *out, const int16_t *const *rows, int64_t t, int count)
{
#if BITS < 64 && defined(X86)
    for (int step = 0; step < count; step += sizeof(RAW) / 2)
        for (int slot = 0; slot < OWN(SLOTS); slot += 8)
            OWN(transpose)(out + step * OWN(SLOTS) + slot, rows + slot, t + step);
#else
    for (int slot = 0; slot < OWN(SLOTS); slot++)
        for (int step = 0; step < count; step++)
            out[step * OWN(SLOTS) + slot] = rows[slot][t + step];
#endif
}

TARGET static void OWN(profiled_cells)(const Strip *s, Cursor at, const Tile *tile, int mode)
{
    vec batch[PROFILED_STEPS * DEPTH];
    const int16_t *rows[OWN(SLOTS)];
    const Costs plain = {.kind = PRICED};
    const Costs penalised = {.kind = PRICED, .penalised = 1, .penalty = s->costs.penalty};
    for (int row = 0; row < OWN(SLOTS); row++) {
        const int64_t state = (int64_t)(at.x[OWN(slot)(row)] + (BITS < 64 ? s->origin : 0));
        rows[OWN(slot)(row)] = s->profiles + state * s->profile_size + (tile->column - row / 2);
    }
    at.prices = (const num *)batch;
    for (int64_t t = 0; t < tile->count; t += PROFILED_STEPS) {
        const int count = tile->count - t < PROFILED_STEPS ? (int)(tile->count - t) : PROFILED_STEPS;
        OWN(read_profiles)((num *)batch, rows, t, count);
        if (BITS == 16 && mode == CELLS && !s->costs.penalised)
            OWN(steps)(&at, count, CELLS, 2, 1, plain);
        else
            OWN(by_mode)(&at, count, mode, penalised);
        at.above += count;
        at.below += BITS == 64 ? count : -count;
        at.offset += 2 * count;
    }
}
