/* The sum that the bounds of envelopes.pyx are made of, for one instruction set. */

TARGET INLINE void OWN(sum_excess)(const double *values, const double *const *envelopes,
                                   int64_t count, double *total, const Costs costs)
{
    vec sum = v_all(0.0);
    double lanes[LANES];
    for (int64_t at = 0; at < count; at += LANES) {
        const vec low = v_min(v_load(envelopes[0] + at), v_load(envelopes[2] + at));
        const vec high = v_max(v_load(envelopes[1] + at), v_load(envelopes[3] + at));
        const vec value = v_load(values + at);
        sum = v_add(sum, OWN(gap_cost)(v_sub(value, v_min(v_max(value, low), high)), costs));
    }
    v_store(lanes, sum);
    for (int lane = 0; lane < LANES; lane++)
        *total += lanes[lane];
}

/* The cost of bringing each value of one channel into the wider of two envelopes, given
 * as lows, highs, lows, highs. `count` is a whole number of vectors. */
TARGET static double OWN(excess)(const double *values, const double *const *envelopes,
                                 int64_t count, Costs costs)
{
    double total = 0;
    BY_KIND(costs, OWN(sum_excess)(values, envelopes, count, &total, costs));
    return total;
}
