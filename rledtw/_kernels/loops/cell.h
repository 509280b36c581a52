/* A vector of cells, for every loop. Included after each lanes_*.h. */

#if !INTEGERS
#define v_product v_mul
#define v_all_less(a, b) (v_less_bits(a, b) == (1 << LANES) - 1)
#endif

/* The lesser of two totals. Those that are not negative order as their bits do, and more of
 * a CPU's units can compare integers. */
TARGET INLINE vec OWN(cheaper)(vec a, vec b)
{
#if BITS == 64 && LANES == 8
    return (vec)_mm512_min_epi64((__m512i)a, (__m512i)b);
#elif FLOATS && LANES == 16
    return (vec)_mm512_min_epi32((__m512i)a, (__m512i)b);
#elif FLOATS && LANES == 8
    return (vec)_mm256_min_epi32((__m256i)a, (__m256i)b);
#else
    return v_min(a, b);
#endif
}

/* What a difference in one channel costs. */
TARGET INLINE vec OWN(gap_cost)(vec gap, const Costs costs)
{
    if (costs.kind == MISMATCH)
        return v_if_less(v_all(0.0), v_abs(gap), v_all(costs.mismatch), v_all(0.0));
    if (costs.kind == ONE_SIDED)
#if INTEGERS /* whose gaps have no sign in 32 bits */
        return v_add(v_abs(gap),
                     v_unless_equal(gap, v_abs(gap), v_product(v_abs(gap), v_all(BELOW - 1))));
#else
        return v_max(v_mul(gap, v_all(-BELOW)), gap);
#endif
    return costs.kind == SQUARED ? v_product(gap, gap) : v_abs(gap);
}

/* The local costs of two vectors of values. PRICED ones are waiting at `price`. */
TARGET INLINE vec OWN(local_cost)(vec x, vec y, const num *price, const Costs costs)
{
    if (costs.kind == PRICED)
        return v_load(price);
#if INTEGERS
    if (costs.kind == MISMATCH)
        return v_unless_equal(x, y, v_all(costs.mismatch));
#endif
    return OWN(gap_cost)(v_sub(y, x), costs);
}

/* The recurrence of DTW. Every sweep of cells makes these same additions, so all give
 * the same bits. `late` is the straight neighbour that is ready last. */
TARGET INLINE vec OWN(cell)(vec c, vec diagonal, vec early, vec late, const Costs costs)
{
    if (costs.penalised)
        return v_add(
            c, OWN(cheaper)(diagonal, v_add(OWN(cheaper)(early, late), v_all(costs.penalty))));
    return v_add(c, OWN(cheaper)(OWN(cheaper)(diagonal, early), late));
}

/* The same, for cells behind a `wall`, which is 0 or stands for infinity in each lane. */
TARGET INLINE vec OWN(walled_cell)(vec c, vec wall, vec diagonal, vec early, vec late,
                                   const Costs costs)
{
    if (BITS == 32 && INTEGERS) /* whose sums of walls would wrap */
        return v_max(OWN(cell)(c, diagonal, early, late, costs), wall);
    return OWN(cell)(v_add(c, wall), diagonal, early, late, costs);
}
