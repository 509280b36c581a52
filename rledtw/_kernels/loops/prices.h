/* The costs of several channels, or from a table, for a batch of cells ahead of its sweep.
 *
 * A sweep has no registers to spare, and each of its cells would wait for its own sum. Here a
 * few sums grow side by side and share their loads. Channels are always added in their order.
 * A file of loops defines where vector i has its values in a channel, and includes this.
 *
 * PRICES           how many vectors are worked out together
 * PRICED_X(x, i)   the values of x, from a pointer to the channel
 * PRICED_Y(y, i)   ... and those of y
 */

TARGET INLINE vec OWN(channel_cost)(vec x, vec y, int64_t channel, const Costs costs)
{
    if (costs.kind == TABLE)
        return v_look_up((const num *)costs.table, v_add(v_mul(x, v_all((double)costs.states)), y));
    const vec gap = costs.of_ranges ? v_max(v_sub(y, x), v_all(0.0)) : v_sub(y, x);
    if (costs.kind == MISMATCH)
        return v_abs(gap);
    const vec cost = OWN(gap_cost)(gap, costs);
    return costs.weights ? v_mul(cost, v_all(costs.weights[channel >> costs.of_ranges])) : cost;
}

/* Write PRICES vectors. A channel's values lie a plane further than those of the one before. */
TARGET INLINE void OWN(price)(num *out, const num *x, int64_t x_plane, const num *y,
                              int64_t y_plane, const Costs costs)
{
    vec sums[PRICES];
    UNROLL_FULLY
    for (int i = 0; i < PRICES; i++)
        sums[i] = OWN(channel_cost)(PRICED_X(x, i), PRICED_Y(y, i), 0, costs);
    for (int64_t channel = 1; channel < costs.channels; channel++) {
        x += x_plane;
        y += y_plane;
        UNROLL_FULLY
        for (int i = 0; i < PRICES; i++)
            sums[i] = v_add(sums[i],
                            OWN(channel_cost)(PRICED_X(x, i), PRICED_Y(y, i), channel, costs));
    }
    UNROLL_FULLY
    for (int i = 0; i < PRICES; i++)
        v_store(out + i * LANES, costs.kind == MISMATCH ? OWN(gap_cost)(sums[i], costs) : sums[i]);
}

#undef PRICED_X
#undef PRICED_Y
#undef PRICES
