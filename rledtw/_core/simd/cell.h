/* A vector of cells, for every loop. Included after each lanes_*.h. */

/* What a difference in one channel costs. */
TARGET INLINE vec OWN(gap_cost)(vec gap, const Costs costs)
{
    if (costs.kind == MISMATCH)
        return v_if_less(v_all(0.0), v_abs(gap), v_all(costs.unit), v_all(0.0));
    return costs.kind == SQUARED ? v_mul(gap, gap) : v_abs(gap);
}

/* The local costs of LANES values of y against as many of x, or against one if
 * `one_x`. A channel's values lie a plane further than those of the one before. */
TARGET INLINE vec OWN(local_cost)(const double *x, int64_t x_plane, const int one_x,
                                  const double *y, int64_t y_plane, const Costs costs)
{
    vec sum = v_all(0.0);
    for (int64_t channel = 0; channel < costs.channels; channel++) {
        const double *own = x + channel * x_plane;
        const vec a = one_x ? v_all(*own) : v_load(own), b = v_load(y + channel * y_plane);
        vec term;
        if (costs.kind == TABLE)
            term = v_look_up(costs.table, v_add(v_mul(a, v_all((double)costs.states)), b));
        else
            term = costs.kind == MISMATCH ? v_abs(v_sub(a, b)) : OWN(gap_cost)(v_sub(a, b), costs);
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
