/* A tile of a strip's wavefront in doubles. Part of strip_loops.h. */

/* The steps of PER_RUN. A BEFORE table is the running minimum of its WITH table along the run
 * before, so it covers the diagonal move too, and one step's results are all it needs. */
TARGET INLINE void OWN(per_run_steps)(Strip *s, const Cursor *start, int64_t count, const Costs costs)
{
    const int64_t plane = s->table_plane;
    Cursor at = *start;
    vec state[PER_RUN_TABLES][DEPTH], fed[PER_RUN_PLANES];
    double results[PER_RUN_PLANES][DEPTH * LANES];

    for (int table = 0; table < PER_RUN_TABLES; table++)
        for (int v = 0; v < DEPTH; v++)
            state[table][v] = v_load(s->per_run[table] + v * LANES);
    for (int64_t t = 0; t < count; t++) {
        UNROLL_FULLY
        for (int table = 0; table < PER_RUN_PLANES; table++)
            fed[table] = v_set_first(v_rotate(state[table][DEPTH - 1]), at.above[table * plane + t]);
        UNROLL_FULLY
        for (int v = DEPTH - 1; v >= 0; v--) {
#define UP(table) (v ? state[table][v ? v - 1 : 0] : fed[table])
            const vec c = OWN(step_cost)(&at, t, v, 1, costs);
            const vec tall = v_mul(c, v_load(at.x + HEIGHTS + v * LANES));
            const vec wide = v_mul(c, v_load(at.y[v] + costs.channels * at.plane));
            const vec row_before = v_min(UP(ROW_WITH), state[ROW_BEFORE][v]);
            const vec column_before = v_min(state[COLUMN_WITH][v], UP(COLUMN_BEFORE));
            vec row_with = v_min(v_add(row_before, tall), state[ROW_WITH][v]);
            vec column_with = v_min(v_add(column_before, wide), UP(COLUMN_WITH));
#undef UP
            if (at.masked) {
                row_with = OWN(in_window)(&at, v, row_with, v_all(TOP));
                column_with = OWN(in_window)(&at, v, column_with, v_all(TOP));
            }
            if (at.kept)
                v_store(at.kept + (t * DEPTH + v) * LANES, v_max(row_before, column_before));
            state[ROW_BEFORE][v] = row_before;
            state[ROW_WITH][v] = row_with;
            state[COLUMN_BEFORE][v] = column_before;
            state[COLUMN_WITH][v] = column_with;
            UNROLL_FULLY
            for (int table = 0; table < PER_RUN_PLANES; table++)
                v_store(results[table] + v * LANES, state[table][v]);
        }
        UNROLL_FULLY
        for (int table = 0; table < PER_RUN_PLANES; table++)
            at.below[table * plane + t] = results[table][at.last_slot];
        OWN(next_column)(&at, 1);
    }
    for (int table = 0; table < PER_RUN_TABLES; table++)
        for (int v = 0; v < DEPTH; v++)
            v_store(s->per_run[table] + v * LANES, state[table][v]);
}

TARGET static void OWN(sweep)(Strip *s, int mode, const Tile *tile, const double *prices)
{
    const int64_t count = tile->count;
    Cursor at;
    at.x = tile->x;
    at.above = tile->above;
    at.below = tile->below;
    at.kept = s->kept ? s->kept + tile->step * (DEPTH * LANES) : 0;
    at.prices = prices;
    at.plane = s->plane;
    at.last_slot = OWN(slot)(tile->rows - 1);
    at.offset = 2 * (double)(tile->step - s->shift);
    at.masked = s->masked;
    OWN(find_columns)(&at, s, s->y, tile->column);

    if (s->abreast == 2) {
        OWN(cells_abreast)(s, &at, tile, mode);
        return;
    }
    switch (mode == LOWER && s->kept ? LOWER_KEPT : mode) {
    case CELLS: SPECIALISED(s->costs, OWN(steps), &at, count, CELLS, 1, 1); break;
    case EDGE_CELLS: SPECIALISED(s->costs, OWN(steps), &at, count, EDGE_CELLS, 1, 1); break;
    case SIDE_CELLS: { /* boards have no penalty and no prices */
        Costs costs = {.kind = s->costs.kind, .channels = 1, .mismatch = s->costs.mismatch};
        BY_KIND(costs, OWN(steps)(&at, count, SIDE_CELLS, 1, 1, costs))
        break;
    }
    case UPPER: SPECIALISED(s->costs, OWN(block_steps), &at, count, UPPER); break;
    case SYMMETRIC:
        SPECIALISED_UNPENALISED(s->costs, OWN(block_steps), &at, count, SYMMETRIC);
        break;
    case LOWER: SPECIALISED_UNPENALISED(s->costs, OWN(block_steps), &at, count, LOWER); break;
    case LOWER_KEPT:
        SPECIALISED_UNPENALISED(s->costs, OWN(block_steps), &at, count, LOWER_KEPT);
        break;
    default: SPECIALISED_UNPENALISED(s->costs, OWN(per_run_steps), s, &at, count);
    }
}

#define PRICES DEPTH
#define PRICED_X(x, i) v_load(x + i * LANES)
#define PRICED_Y(y, i) v_load(y)
#include "prices.h"

TARGET INLINE void OWN(price_each)(const Strip *s, const Tile *tile, int64_t first, double *out,
                                   const Costs costs)
{
    const Strip strip = {.y = s->y, .height = s->height, .pitch = s->pitch, .plane = s->plane};
    const double *const x = tile->x;
    for (int64_t column = tile->column + first, stop = tile->column + tile->count; column < stop;
         column++, out += DEPTH * LANES)
        OWN(price)(out, x, MAX_ROWS, strip.y + column_slot(&strip, column, 1), strip.plane, costs);
}

/* The costs that each vector of rows has, as its first lane comes to the tile's columns from
 * the `first` on. */
TARGET static void OWN(price_columns)(const Strip *s, const Tile *tile, int64_t first, double *out)
{
    Costs costs = s->costs;
    if (costs.of_ranges) {
        costs.of_ranges = 1;
        BY_KIND(costs, OWN(price_each)(s, tile, first, out, costs))
    } else {
        BY_PRICE(costs, OWN(price_each)(s, tile, first, out, costs))
    }
}

TARGET static void OWN(tile)(Strip *s, int mode, const Tile *tile)
{
    enum { BATCH = PRICED_COLUMNS, BEHIND = DEPTH - 1 }; /* columns */
    vec batch[(BEHIND + BATCH) * DEPTH];
    double *const prices = (double *)(batch + BEHIND * DEPTH);
    Tile part = *tile;
    if (!needs_prices(&s->costs) || s->profiles) {
        OWN(sweep)(s, mode, tile, 0);
        return;
    }
    for (int64_t done = 0; done < tile->count; done += BATCH) {
        const int64_t first = done ? 0 : -BEHIND;
        part.count = tile->count - done < BATCH ? tile->count - done : BATCH;
        if (done)
            memcpy(batch, batch + BATCH * DEPTH, BEHIND * DEPTH * sizeof(vec));
        OWN(price_columns)(s, &part, first, prices + first * DEPTH * LANES);
        OWN(sweep)(s, mode, &part, prices);
        part.step += BATCH, part.column += BATCH;
        part.above += BATCH, part.below += BATCH;
    }
}

/* Widen `extent`, a least and a greatest number, to the finite ones among some, which are
 * not negative. */
TARGET static void OWN(extend)(double *extent, const double *values, int64_t count)
{
    const vec top = v_all(INFINITY), zero = v_all(0.0);
    vec low[2] = {top, top}, high[2] = {zero, zero};
    double lows[LANES], highs[LANES];
    int64_t at = 0;
    for (; at + 2 * LANES <= count; at += 2 * LANES) {
        UNROLL_FULLY
        for (int v = 0; v < 2; v++) {
            const vec some = v_load(values + at + v * LANES);
            low[v] = v_min(low[v], some);
            high[v] = v_max(high[v], v_if_less(some, top, some, zero));
        }
    }
    v_store(lows, v_min(low[0], low[1]));
    v_store(highs, v_max(high[0], high[1]));
    for (int lane = 0; lane < LANES; lane++) {
        extent[0] = lows[lane] < extent[0] ? lows[lane] : extent[0];
        extent[1] = highs[lane] > extent[1] ? highs[lane] : extent[1];
    }
    for (; at < count; at++) {
        extent[0] = values[at] < extent[0] ? values[at] : extent[0];
        extent[1] = values[at] > extent[1] && values[at] < INFINITY ? values[at] : extent[1];
    }
}
