/* A vector of cells, for every loop. Included after each lanes_*.h. */

#if BITS == 64
#define v_times v_mul
#define v_product v_mul
#define v_all_less(a, b) (v_less_bits(a, b) == (1 << LANES) - 1)
#endif

/* What a difference in one channel costs. */
TARGET INLINE vec OWN(gap_cost)(vec gap, const Costs costs)
{
    if (costs.kind == MISMATCH)
        return v_if_less(v_all(0.0), v_abs(gap), v_all(costs.unit), v_all(0.0));
    return costs.kind == SQUARED ? v_product(gap, gap) : v_abs(gap);
}

/* What a difference costs, times `unit`. For integers, the gap times that must be a gap too. */
TARGET INLINE vec OWN(weighted_cost)(vec gap, const Costs costs)
{
    const vec weighted = v_times(gap, v_all(costs.unit));
    return costs.kind == SQUARED ? v_product(weighted, gap) : v_abs(weighted);
}

/* The local costs of LANES values of y against as many of x, or against one if
 * `one_x`. A channel's values lie a plane further than those of the one before. */
TARGET INLINE vec OWN(local_cost)(const num *x, int64_t x_plane, const int one_x,
                                  const num *y, int64_t y_plane, const Costs costs)
{
    vec sum = v_all(0.0);
    for (int64_t channel = 0; channel < costs.channels; channel++) {
        const num *own = x + channel * x_plane;
        const vec a = one_x ? v_all(*own) : v_load(own), b = v_load(y + channel * y_plane);
        vec term = v_sub(b, a);
        if (costs.of_ranges)
            term = v_max(term, v_all(0.0));
        term = costs.kind == MISMATCH ? v_abs(term) : OWN(gap_cost)(term, costs);
#if BITS == 64
        if (costs.kind == TABLE)
            term = v_look_up(costs.table, v_add(v_mul(a, v_all((double)costs.states)), b));
#else
        if (costs.kind == MISMATCH)
            return v_unless_equal(a, b, v_all(costs.unit));
#endif
        sum = channel ? v_add(sum, term) : term;
    }
    return costs.kind == MISMATCH ? OWN(gap_cost)(sum, costs) : sum;
}

/* The recurrence of DTW. Every sweep of cells makes these same additions, so all give
 * the same bits. `late` is the straight neighbour that is ready last. */
TARGET INLINE vec OWN(cell)(vec c, vec diagonal, vec early, vec late, const Costs costs)
{
    if (costs.penalised)
        return v_add(c, v_min(diagonal, v_add(v_min(early, late), v_all(costs.penalty))));
    return v_add(c, v_min(v_min(diagonal, early), late));
}

/* The same, for cells behind a `wall`, which is 0 or stands for infinity in each lane. */
TARGET INLINE vec OWN(walled_cell)(vec c, vec wall, vec diagonal, vec early, vec late,
                                   const Costs costs)
{
    if (BITS == 32) /* whose sums of walls would wrap */
        return v_max(OWN(cell)(c, diagonal, early, late, costs), wall);
    return OWN(cell)(v_add(c, wall), diagonal, early, late, costs);
}
