/* A tile of the strip in narrow.h, for one instruction set.
 *
 * Only a bound is wanted, so the sums go in whichever order waits least. AVX-512 has the
 * registers for more vectors, which hide the latency of a fused sum, and for those of y.
 */

#define VECTORS (LANES == 16 ? NARROW_DEPTH : DEPTH)
#define HEIGHT (VECTORS * LANES)

#define PRICES VECTORS
#define PRICED_X(x, i) v_load(x + i * LANES)
#define PRICED_Y(y, i) v_load(y)
#include "prices.h"

static const int OWN(shape)[] = {VECTORS, HEIGHT};

/* Where the vector of y is whose first lane is in a column. */
TARGET INLINE const float *OWN(column)(const NarrowStrip *s, int64_t column)
{
    const uint64_t place = (uint64_t)(column - 1 + HEIGHT + VECTORS);
    return s->y + (int64_t)(place % VECTORS + 1) * s->pitch - 1 - (int64_t)(place / VECTORS);
}

/* Take a multiple of VECTORS steps. `below` gets the last row, backwards. If `masked`, step t
 * keeps only the rows r for which t - 2 r is from `enter` to `leave`. */
TARGET INLINE void OWN(steps)(const NarrowStrip *s, const float *y, const float *prices,
                              int64_t count, const float *above, float *below, int enter,
                              int leave, const int masked, const Costs costs)
{
    const float *const x = s->x;
    const int64_t pitch = s->pitch, last = (s->rows - 1) % VECTORS * LANES + (s->rows - 1) / VECTORS;
    const vec penalty = v_all(costs.penalty), width = v_all(leave - enter);
    vec now[VECTORS], before[VECTORS], ys[VECTORS];
    float middles[LANES], results[HEIGHT];
    for (int lane = 0; masked && lane < LANES; lane++)
        middles[lane] = (float)(enter + leave + 4 * lane * VECTORS);
    vec middle = masked ? v_load(middles) : width;
    UNROLL_FULLY
    for (int v = 0; v < VECTORS; v++) {
        now[v] = v_load(s->state + v * LANES);
        before[v] = v_load(s->state + HEIGHT + v * LANES);
        ys[v] = v_load(y + v * pitch + 1);
    }
    for (; count; count -= VECTORS, y--) {
        UNROLL_FULLY
        for (int turn = 0; turn < VECTORS; turn++, above++, below--, prices += HEIGHT) {
            const vec fed = v_up(now[VECTORS - 1], v_all(*above));
            ys[turn] = v_load(y + turn * pitch);
            UNROLL_FULLY
            for (int v = VECTORS - 1; v >= 0; v--) {
                const int group = (turn + VECTORS - v) % VECTORS;
                const vec up = v ? now[v ? v - 1 : 0] : fed;
                const vec own = LANES == 16 ? ys[group] : v_load(y + group * pitch + (v > turn));
                const vec gap = v_sub(own, v_load(x + v * LANES));
                const vec c = costs.kind == PRICED ? v_load(prices - v * (HEIGHT - LANES))
                                                   : OWN(gap_cost)(gap, costs);
                const vec diagonal = costs.penalised ? v_sub(before[v], penalty) : before[v];
                const vec best = OWN(cheaper)(OWN(cheaper)(diagonal, now[v]), up);
                const vec onto = costs.penalised ? penalty : best;
                vec total = costs.kind == SQUARED ? v_square_onto(gap, onto) : v_add(c, onto);
                total = costs.penalised ? v_add(total, best) : total;
                if (masked)
                    total = v_if_less(width, v_abs(v_add(middle, v_all(4 * v))), v_all(TOP), total);
                FINISH(total);
                before[v] = up, now[v] = total;
                if (masked)
                    v_store(results + v * LANES, total);
            }
            middle = v_sub(middle, v_all(2));
            if (masked)
                *below = results[last];
            else
                v_store(below - (LANES - 1), now[VECTORS - 1]);
        }
    }
    UNROLL_FULLY
    for (int v = 0; v < VECTORS; v++) {
        v_store(s->state + v * LANES, now[v]);
        v_store(s->state + HEIGHT + v * LANES, before[v]);
    }
}

TARGET static void OWN(sweep)(const NarrowStrip *s, int64_t column, const float *prices,
                              int64_t count, const float *above, float *below)
{
    const int64_t far = count + 2 * HEIGHT, early = s->lo - column, late = s->hi - column;
    const int enter = (int)(early < -far ? -far : early < far ? early : far);
    const int leave = (int)(late < -far ? -far : late < far ? late : far);
    const float *const y = OWN(column)(s, column);
    Costs costs = s->costs;
    if (enter <= 2 - 2 * HEIGHT && leave >= count - 1 && s->rows == HEIGHT) {
        SPECIALISED(costs, OWN(steps), s, y, prices, count, above, below, 0, 0, 0);
    } else {
        costs.penalised = 1; /* which may be by 0, to spare the build a copy */
        BY_PRICING(costs, OWN(steps)(s, y, prices, count, above, below, enter, leave, 1, costs))
    }
}

TARGET INLINE void OWN(price_each)(const NarrowStrip *s, int64_t column, int64_t stop, float *out,
                                   const Costs costs)
{
    for (; column < stop; column++, out += HEIGHT)
        OWN(price)(out, s->x, HEIGHT, OWN(column)(s, column), s->plane, costs);
}

TARGET static void OWN(priced_sweep)(const NarrowStrip *s, int64_t column, int64_t count,
                                     const float *above, float *below)
{
    enum { BATCH = 3 * VECTORS, BEHIND = VECTORS - 1 }; /* columns */
    vec batch[(BEHIND + BATCH) * VECTORS];
    float *const prices = (float *)(batch + BEHIND * VECTORS);
    for (int64_t done = 0; done < count; done += BATCH, column += BATCH) {
        const int64_t first = done ? 0 : -BEHIND, steps = count - done < BATCH ? count - done : BATCH;
        Costs costs = s->costs;
        costs.weights = 0;
        if (done)
            memcpy(batch, batch + BATCH * VECTORS, BEHIND * VECTORS * sizeof(vec));
        BY_PRICE(costs, OWN(price_each)(s, column + first, column + steps,
                                        prices + first * HEIGHT, costs))
        OWN(sweep)(s, column, prices, steps, above + done, below - done);
    }
}

/* Take `count` steps from the one in which the first row is in `column`, after a multiple of
 * VECTORS columns. That is in place in a row of doubles, whose `least` in those columns is given. */
TARGET static void OWN(tile)(NarrowStrip *s, double *row, int64_t column, int64_t count,
                             double least)
{
    float above[NARROW_TILE], below[LANES + NARROW_TILE];
    float *const state = s->state, *const last = below + LANES + count - 1;
    const double base = least < s->least ? least : s->least, scale = s->scale, unit = 1 / scale;
    const double shift = (s->base - base) * scale, penalty = s->costs.penalty;
    for (int slot = 0; slot < 2 * HEIGHT; slot++)
        state[slot] = (float)(state[slot] + shift);
    for (int64_t t = 0; t < count; t++)
        above[t] = (float)((row[column + t] - base) * scale + penalty);
    if (needs_prices(&s->costs))
        OWN(priced_sweep)(s, column, count, above, last);
    else
        OWN(sweep)(s, column, state, count, above, last);

    row += column + 1 - s->rows;
    for (int64_t t = 0; t < count; t++)
        row[t] = (last[-t] - penalty) * unit + base;
    vec lowest = v_load(state);
    for (int v = 1; v < 2 * VECTORS; v++)
        lowest = v_min(lowest, v_load(state + v * LANES));
    v_store(above, lowest);
    for (int lane = 1; lane < LANES; lane++)
        above[0] = above[lane] < above[0] ? above[lane] : above[0];
    s->base = base, s->least = (above[0] - penalty) * unit + base;
}

#undef HEIGHT
#undef VECTORS
