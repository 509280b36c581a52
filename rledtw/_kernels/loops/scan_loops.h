/* The running minimum of `boundary`, for one instruction set. */

/* For t = 0 .. count - 1, with f = at[direction * t]:
 *     carry = min(carry + rise, f);   f = carry + c * min(cap, room - t)
 * A prefix minimum by doubling. It only ever adds, so nothing cancels. Up to
 * LANES - 1 entries past the end are read and written back as they were. The
 * carry that is returned holds if count is a multiple of LANES.
 */
TARGET INLINE double OWN(scan_towards)(double *at, const int direction, int64_t count,
                                       double start, double c, double rise, double cap,
                                       double room)
{
    static const double ramp[] = {7, 6, 5, 4, 3, 2, 1, 0, 1, 2, 3, 4, 5, 6, 7};
    const vec order = v_load(direction > 0 ? ramp + 7 : ramp + 8 - LANES);
    const vec cost = v_all(c), stride = v_all(rise * LANES);
    const vec climb = v_mul(v_all(rise), v_add(order, v_all(1.0)));
    vec carry = v_all(start), rest = v_sub(v_all(room), order);

    if (direction < 0)
        at -= LANES - 1;
    for (int64_t t = 0; t < count; t += LANES) {
        const vec old = v_load(at + direction * t);
        vec best = old;
        UNROLL_FULLY
        for (int by = 1; by < LANES; by *= 2) {
            vec moved = direction > 0 ? v_raise(best, by) : v_lower(best, by);
            best = v_min(best, v_add(moved, v_all(rise * by)));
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
                               double c, double rise, double cap, double room)
{
    return direction > 0 ? OWN(scan_towards)(at, 1, count, carry, c, rise, cap, room)
                         : OWN(scan_towards)(at, -1, count, carry, c, rise, cap, room);
}
