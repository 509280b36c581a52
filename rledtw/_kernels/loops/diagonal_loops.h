/* The loop of diagonals.h, for one type of numbers and one instruction set. */

TARGET INLINE void OWN(record)(uint8_t *moves, vec own, vec below, vec above, const Costs costs)
{
#if BITS == 64
    vec straight = v_min(below, above);
    if (costs.penalised)
        straight = v_add(straight, v_all(costs.penalty));
    moves[0] = (uint8_t)v_less_bits(straight, own);
    moves[1] = (uint8_t)v_less_bits(above, below);
#endif
}

/* Take `steps` steps of `count` vectors. With a constant count of at most HELD_VECTORS,
 * `held` keeps them in registers. Whatever lies outside them counts as infinite. */
TARGET INLINE void OWN(diagonal_steps)(const Diagonals *d, int64_t steps,
                                       const int64_t count, const int held,
                                       const int recorded, const Costs costs)
{
    const num *x = d->x, *y = d->y;
    const num *prices = costs.kind == PRICED ? (const num *)d->prices : x;
    const int64_t end = (count - 1) * LANES, pitch = 2 * priced_steps(count);
    const vec outside = v_all(d->far);
    const vec low_wall = v_load((const num *)d->low_wall);
    const vec high_wall = v_load((const num *)d->high_wall);
    num *const earlies = d->early, *const lates = d->late;
    uint8_t *moves = d->moves;
    vec held_early[HELD_VECTORS], held_late[HELD_VECTORS];

#define COST(at, late)                                            \
    OWN(local_cost)(v_load(x + (at)), v_load(y + (at) + (late)), \
                    costs.kind == PRICED ? prices + (at) * pitch + (late) * LANES : 0, costs)
#define GET(name, all, at) (held ? held_##name[(at) / LANES] : v_load(all + (at)))
#define SET(name, all, at, value) \
    (held ? (void)(held_##name[(at) / LANES] = (value)) : v_store(all + (at), value))

    for (int v = 0; v < held * count; v++) {
        held_early[v] = v_load(earlies + v * LANES);
        held_late[v] = v_load(lates + v * LANES);
    }
    for (; steps; steps--, x--, y++, prices += costs.kind == PRICED ? 2 * LANES : 0) {
        /* A late vector needs the early one after it, so the early ones run one ahead. */
        vec late = GET(late, lates, 0), own = GET(early, earlies, 0);
        vec shifted = v_up(late, outside);
        vec early = OWN(walled_cell)(COST(0, 0), low_wall, own, late, shifted, costs);
        if (recorded)
            OWN(record)(moves, own, shifted, late, costs);
        for (int64_t at = 0; at < end; at += LANES) {
            const vec next_late = GET(late, lates, at + LANES);
            own = GET(early, earlies, at + LANES);
            shifted = v_up(next_late, late);
            const vec next_early = OWN(cell)(COST(at + LANES, 0), own, next_late, shifted, costs);
            const vec above = v_down(early, next_early);
            if (recorded) {
                OWN(record)(moves + LATE_STRAIGHT, late, early, above, costs);
                moves += MOVE_BYTES;
                OWN(record)(moves, own, shifted, next_late, costs);
            }
            SET(early, earlies, at, early);
            SET(late, lates, at, OWN(cell)(COST(at, 1), late, early, above, costs));
            early = next_early;
            late = next_late;
        }
        shifted = v_down(early, outside);
        if (recorded) {
            OWN(record)(moves + LATE_STRAIGHT, late, early, shifted, costs);
            moves += MOVE_BYTES;
        }
        SET(early, earlies, end, early);
        SET(late, lates, end,
            OWN(walled_cell)(COST(end, 1), high_wall, late, early, shifted, costs));
    }
    for (int v = 0; v < held * count; v++) {
        v_store(earlies + v * LANES, held_early[v]);
        v_store(lates + v * LANES, held_late[v]);
    }
#undef COST
#undef GET
#undef SET
}

TARGET INLINE void OWN(by_count)(const Diagonals *d, int64_t steps, int64_t count,
                                 const Costs costs)
{
    if (BITS == 64 && d->moves)
        OWN(diagonal_steps)(d, steps, count, 0, 1, costs);
    else if (count == 1)
        OWN(diagonal_steps)(d, steps, 1, 1, 0, costs);
    else if (BITS == 64 && count == 2)
        OWN(diagonal_steps)(d, steps, 2, 1, 0, costs);
    else if (BITS == 64 && count == 3)
        OWN(diagonal_steps)(d, steps, 3, 1, 0, costs);
    else if (BITS == 64 && count == HELD_VECTORS)
        OWN(diagonal_steps)(d, steps, HELD_VECTORS, 1, 0, costs);
    else
        OWN(diagonal_steps)(d, steps, count, 0, 0, costs);
}

TARGET static void OWN(sweep)(const Diagonals *d, int64_t steps, int64_t count)
{
    SPECIALISED(d->costs, OWN(by_count), d, steps, count);
}

#if BITS == 64
#define PRICES (2 * PRICED_TOGETHER)
#define PRICED_X(x, i) v_load(x - i / 2)
#define PRICED_Y(y, i) v_load(y + (i + 1) / 2)
#include "prices.h"

/* For one vector after another, the early and the late costs of each step. */
TARGET INLINE void OWN(price_steps)(const Diagonals d, int64_t steps, int64_t count,
                                    const Costs costs)
{
    const int64_t pitch = 2 * priced_steps(count);
    for (int64_t at = 0; at < count * LANES; at += LANES)
        for (int64_t t = 0; t < steps; t += PRICED_TOGETHER)
            OWN(price)(d.prices + at * pitch + 2 * t * LANES, (const double *)d.x + at - t,
                       d.x_plane, (const double *)d.y + at + t, d.y_plane, costs);
}
#endif

TARGET static void OWN(diagonals)(const Diagonals *d, int64_t steps, int64_t count)
{
#if BITS == 64
    if (needs_prices(&d->costs)) {
        Diagonals part = *d;
        for (int64_t batch = priced_steps(count); steps; steps -= batch) {
            Costs costs = d->costs;
            batch = batch < steps ? batch : steps;
            BY_PRICE(costs, OWN(price_steps)(part, batch, count, costs))
            OWN(sweep)(&part, batch, count);
            part.x = (const double *)part.x - batch;
            part.y = (const double *)part.y + batch;
            if (part.moves)
                part.moves += batch * count * MOVE_BYTES;
        }
        return;
    }
#endif
    OWN(sweep)(d, steps, count);
}
