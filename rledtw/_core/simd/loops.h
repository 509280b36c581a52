/* The wavefront and the boundary scan. Included after each lanes_*.h. */

#define JOIN_(name, isa) name##_##isa
#define JOIN(name, isa) JOIN_(name, isa)
#define OWN(name) JOIN(name, ISA)
#define TEXT_(isa) #isa
#define TEXT_OF(isa) TEXT_(isa)

TARGET INLINE vec OWN(local_cost)(const double *x, const double *y, int64_t plane,
                                  int64_t channels, const int cost)
{
    vec sum = v_all(0.0);
    for (int64_t channel = 0; channel < channels; channel++) {
        vec gap = v_sub(v_load(x + channel * MAX_ROWS), v_load(y + channel * plane));
        vec term = cost == SQUARED ? v_mul(gap, gap) : v_abs(gap);
        sum = channel ? v_add(sum, term) : term;
    }
    return cost == MISMATCH ? v_if_less(v_all(0.0), sum, v_all(1.0), v_all(0.0)) : sum;
}

/* Step t of a call that began at step `first`. `now` holds the last step's
 * results and `next` those of the step before, which this one replaces; the
 * caller swaps the two, so no vector is ever copied. `corner` is the row above
 * lane 0 as the last step saw it. Always inlined with constant `mode`, `cost`
 * and, for one channel, `channels`, so that no option costs the others anything. */
TARGET INLINE void OWN(step)(const Strip *s, Cursor *at, int64_t t, const vec *now,
                             vec *next, vec *corner, const int mode, const int cost,
                             const int64_t channels)
{
    const vec fed = v_set_first(v_rotate(now[DEPTH - 1]), at->above[t]);
    double results[DEPTH * LANES];

    UNROLL_FULLY
    for (int v = DEPTH - 1; v >= 0; v--) {
        const int before = v ? v - 1 : 0;
        const vec left = now[v], up = v ? now[before] : fed;
        const vec diagonal = v ? next[before] : *corner;
        vec c = OWN(local_cost)(at->x + v * LANES, at->y[v], at->plane, channels, cost);
        if (mode == EDGE_CELLS) {
            vec reach = v_abs(v_add(v_load(s->skews + v * LANES), v_all(at->offset)));
            c = v_if_less(v_all(s->radius), reach, v_all(INFINITY), c);
        }
        if (mode == CELLS || mode == EDGE_CELLS) {
            next[v] = v_add(c, v_min(v_min(diagonal, left), up));
        } else {
            vec tall = v_mul(c, v_load(s->heights + v * LANES));
            vec wide = v_mul(c, v_load(at->y[v] + channels * at->plane));
            if (mode == UPPER) {
                vec straight = v_min(v_add(left, wide), v_add(up, tall));
                next[v] = v_min(straight, v_add(diagonal, v_max(tall, wide)));
            } else {
                vec beside = v_min(diagonal, left), over = v_min(diagonal, up);
                if (mode == LOWER_KEPT)
                    v_store(at->kept + (t * DEPTH + v) * LANES, v_min(beside, over));
                next[v] = v_min(v_add(beside, wide), v_add(over, tall));
            }
        }
        FINISH(next[v]);
        if (mode != CELLS)
            v_store(results + v * LANES, next[v]);
    }
    *corner = fed;
    at->below[t] =
        mode == CELLS ? v_first(v_rotate(next[DEPTH - 1])) : results[at->last_slot];
    at->offset += 1;

    /* Written out, since clang turns a loop into a stalling memmove. */
    const double *fresh = at->y[5] - 1;
    at->y[5] = at->y[4];
    at->y[4] = at->y[3];
    at->y[3] = at->y[2];
    at->y[2] = at->y[1];
    at->y[1] = at->y[0];
    at->y[0] = fresh;
}

TARGET INLINE void OWN(steps)(Strip *s, int64_t first, int64_t stop, const int mode,
                              const int cost, const int64_t channels)
{
    const int last = s->rows - 1;
    const int64_t count = stop - first;
    vec even[DEPTH], odd[DEPTH], corner = v_load(s->earlier + (DEPTH - 1) * LANES);
    Cursor at;
    at.x = s->x;
    at.above = s->table + (s->above + first);
    at.below = s->table + (s->below + first - last);
    at.kept = mode == LOWER_KEPT ? s->kept + first * (DEPTH * LANES) : 0;
    at.plane = DEPTH * s->pitch;
    at.last_slot = last % DEPTH * LANES + last / DEPTH;
    at.offset = (double)first - s->middle;
    UNROLL_FULLY
    for (int v = 0; v < DEPTH; v++) {
        even[v] = v_load(s->latest + v * LANES);
        odd[v] = v_load(s->earlier + v * LANES);
        at.y[v] = s->y + column_slot(first - v, s->pitch);
    }

    for (int64_t t = 0; t + 1 < count; t += 2) {
        OWN(step)(s, &at, t, even, odd, &corner, mode, cost, channels);
        OWN(step)(s, &at, t + 1, odd, even, &corner, mode, cost, channels);
    }
    if (count % 2)
        OWN(step)(s, &at, count - 1, even, odd, &corner, mode, cost, channels);

    double *even_home = count % 2 ? s->earlier : s->latest;
    double *odd_home = count % 2 ? s->latest : s->earlier;
    UNROLL_FULLY
    for (int v = 0; v < DEPTH; v++) {
        v_store(even_home + v * LANES, even[v]);
        v_store(odd_home + v * LANES, odd[v]);
    }
    v_store(s->earlier + (DEPTH - 1) * LANES, corner);
}

TARGET INLINE void OWN(by_cost)(Strip *s, int64_t first, int64_t stop, const int mode,
                                const int64_t channels)
{
    switch (s->cost) {
    case SQUARED: OWN(steps)(s, first, stop, mode, SQUARED, channels); break;
    case ABSOLUTE_COST: OWN(steps)(s, first, stop, mode, ABSOLUTE_COST, channels); break;
    default: OWN(steps)(s, first, stop, mode, MISMATCH, channels);
    }
}

TARGET INLINE void OWN(by_channels)(Strip *s, int64_t first, int64_t stop, const int mode)
{
    if (s->channels == 1)
        OWN(by_cost)(s, first, stop, mode, 1);
    else
        OWN(by_cost)(s, first, stop, mode, s->channels);
}

TARGET static void OWN(wave)(Strip *s, int mode, int64_t first, int64_t stop)
{
    switch (mode) {
    case CELLS: OWN(by_channels)(s, first, stop, CELLS); break;
    case EDGE_CELLS: OWN(by_channels)(s, first, stop, EDGE_CELLS); break;
    case UPPER: OWN(by_channels)(s, first, stop, UPPER); break;
    case LOWER: OWN(by_channels)(s, first, stop, LOWER); break;
    default: OWN(by_channels)(s, first, stop, LOWER_KEPT);
    }
}

/* For t = 0 .. count - 1, with f = at[direction * t]:
 *     carry = min(carry + c, f);   f = carry + c * min(cap, room - t)
 * A prefix minimum by doubling. It only ever adds, so nothing cancels. Up to
 * LANES - 1 entries past the end are read and written back as they were. The
 * carry that is returned holds if count is a multiple of LANES.
 */
TARGET INLINE double OWN(scan_towards)(double *at, const int direction, int64_t count,
                                       double start, double c, double cap, double room)
{
    static const double ramp[] = {7, 6, 5, 4, 3, 2, 1, 0, 1, 2, 3, 4, 5, 6, 7};
    const vec order = v_load(direction > 0 ? ramp + 7 : ramp + 8 - LANES);
    const vec cost = v_all(c), stride = v_all(c * LANES);
    const vec climb = v_mul(cost, v_add(order, v_all(1.0)));
    vec carry = v_all(start), rest = v_sub(v_all(room), order);

    if (direction < 0)
        at -= LANES - 1;
    for (int64_t t = 0; t < count; t += LANES) {
        const vec old = v_load(at + direction * t);
        vec best = old;
        UNROLL_FULLY
        for (int by = 1; by < LANES; by *= 2) {
            vec moved = direction > 0 ? v_raise(best, by) : v_lower(best, by);
            best = v_min(best, v_add(moved, v_all(c * by)));
        }
        vec result = v_add(v_min(best, v_add(carry, climb)),
                           v_mul(cost, v_min(v_all(cap), rest)));
        v_store(at + direction * t,
                v_if_less(v_all(room - (double)count), rest, result, old));
        carry = v_min(direction > 0 ? v_all_last(best) : v_all_first(best),
                      v_add(carry, stride));
        rest = v_sub(rest, v_all(LANES));
    }
    return v_first(carry);
}

TARGET static double OWN(scan)(double *at, int direction, int64_t count, double carry,
                               double c, double cap, double room)
{
    return direction > 0 ? OWN(scan_towards)(at, 1, count, carry, c, cap, room)
                         : OWN(scan_towards)(at, -1, count, carry, c, cap, room);
}

static const Kernels OWN(kernels) = {TEXT_OF(ISA), LANES, OWN(wave), OWN(scan)};

#undef ISA
#undef TARGET
#undef LANES
#undef vec
#undef v_load
#undef v_store
#undef v_all
#undef v_add
#undef v_sub
#undef v_mul
#undef v_min
#undef v_max
#undef v_abs
#undef v_if_less
#undef v_first
#undef v_rotate
#undef v_set_first
#undef v_raise
#undef v_lower
#undef v_all_first
#undef v_all_last
