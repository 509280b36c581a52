/* A tile of a tall strip's wavefront in integers. Part of strip_loops.h.
 *
 * The strip and its row stay in doubles. A tile copies what it needs, less a base that none
 * of its totals is below, and copies the results back. A total that is too high becomes
 * TOP, and stays there, so every result under TOP is exact.
 */

#include "conversions.h"

#define PART_LANES (LANES * BITS / 64)
#define TILE_PARTS (64 / BITS)

/* From the parts' order of rows to that of one strip of all their lanes. */
TARGET INLINE void OWN(gather)(double *restrict all, const double *restrict parts)
{
    for (int v = 0; v < DEPTH; v++)
        for (int part = 0; part < TILE_PARTS; part++)
            memcpy(all + v * LANES + part * PART_LANES, parts + part * PART + v * PART_LANES,
                   PART_LANES * sizeof(double));
}

TARGET INLINE void OWN(scatter)(const double *restrict all, double *restrict parts)
{
    for (int v = 0; v < DEPTH; v++)
        for (int part = 0; part < TILE_PARTS; part++)
            memcpy(parts + part * PART + v * PART_LANES, all + v * LANES + part * PART_LANES,
                   PART_LANES * sizeof(double));
}

TARGET INLINE void OWN(narrow_rows)(num *out, const double *parts, double zero, double most)
{
    double all[DEPTH * LANES];
    OWN(gather)(all, parts);
    OWN(narrow)(out, all, DEPTH * LANES, zero, most);
}

TARGET INLINE int OWN(all_exact)(const num *totals, int64_t count)
{
    num most = FLOOR;
    for (int64_t at = 0; at < count; at++)
        most = totals[at] > most ? totals[at] : most;
    return most < TOP;
}

/* Each total plus `zero`. Unless they are all `exact`, those at TOP become infinite. */
TARGET INLINE void OWN(widen_totals)(double *out, const num *in, int64_t count, double zero,
                                     int exact)
{
    OWN(widen)(out, in, count, zero);
    for (int64_t at = 0; at < count && !exact; at++)
        out[at] = out[at] < zero + TOP ? out[at] : INFINITY;
}

/* The rows' windows, as steps from one before the tile. */
TARGET INLINE void OWN(narrow_windows)(num *x, const Strip *s, const Tile *tile)
{
    const double before = 2 * (double)(tile->step - 1 - s->shift), after = 2.0 * tile->count + 2;
    double middles[DEPTH * LANES], widths[DEPTH * LANES];
    OWN(gather)(middles, tile->x + MIDDLES);
    OWN(gather)(widths, tile->x + WIDTHS);
    for (int slot = 0; slot < DEPTH * LANES; slot++) {
        double enter = middles[slot] - before - widths[slot];
        double leave = middles[slot] - before + widths[slot];
        enter = enter > 0 ? enter : 0, enter = enter < after ? enter : after;
        leave = leave > 0 ? leave : 0, leave = leave < after ? leave : after;
        x[AT(MIDDLES) + slot] = (num)(int32_t)(0.5 * (enter + leave));
        x[AT(WIDTHS) + slot] = (num)(int32_t)(0.5 * (leave - enter));
    }
}

/* Take the tile, and give 1. Unless it is `sure` that a total at TOP may count as infinite,
 * such a result makes it give 0 instead, and leave everything as it was. */
TARGET static int OWN(tile)(const Strip *s, int mode, const Tile *tile, double base, int sure)
{
    vec room[(PART * sizeof(double)) / sizeof(vec)];
    num above[LONGEST_TILE + LANES], below[LONGEST_TILE + LANES];
    const int64_t count = tile->count;
    const double zero = base - FLOOR;
    double all[DEPTH * LANES];
    Cursor at;
    at.x = (num *)room - AT(EARLIER);
    at.above = above + LANES;
    at.below = below + LANES + count - 1;
    at.kept = 0;
    at.prices = 0;
    at.plane = s->plane;
    at.last_slot = OWN(slot)(tile->rows - 1);
    at.offset = 2;
    at.masked = s->masked;

    OWN(narrow_rows)(at.x, tile->x, s->origin, INT16_MAX);
    OWN(narrow_rows)(at.x + AT(LATEST), tile->x + LATEST, zero, TOP);
    OWN(narrow_rows)(at.x + AT(EARLIER), tile->x + EARLIER, zero, TOP);
    OWN(narrow)(above + LANES, tile->above, count, zero, TOP);
    if (mode == EDGE_CELLS || mode == SIDE_CELLS || s->masked)
        OWN(narrow_windows)(at.x, s, tile);
    OWN(find_columns)(&at, s, EITHER(s->y_16, s->y_32), tile->column);

    if (s->abreast == 2) {
        OWN(cells_abreast)(s, &at, tile, mode);
    } else {
        OWN(narrow_rows)(at.x + AT(HEIGHTS), tile->x + HEIGHTS, 0, INT16_MAX);
        if (mode == UPPER)
            SPECIALISED(s->costs, OWN(block_steps), &at, count, UPPER);
        else if (mode == SYMMETRIC)
            SPECIALISED_UNPENALISED(s->costs, OWN(block_steps), &at, count, SYMMETRIC);
        else
            SPECIALISED_UNPENALISED(s->costs, OWN(block_steps), &at, count, LOWER);
    }

    const int exact = OWN(all_exact)(below + LANES, count) &&
                      OWN(all_exact)(at.x + AT(LATEST), DEPTH * LANES) &&
                      OWN(all_exact)(at.x + AT(EARLIER), DEPTH * LANES);
    if (!exact && !sure)
        return 0;
    for (int64_t t = 0; t < count; t++)
        above[t] = at.below[-t];
    OWN(widen_totals)(tile->below, above, count, zero, exact);
    for (int place = EARLIER; place <= LATEST; place += MAX_ROWS) {
        OWN(widen_totals)(all, at.x + AT(place), DEPTH * LANES, zero, exact);
        OWN(scatter)(all, tile->x + place);
    }
    return 1;
}

#undef PART_LANES
#undef TILE_PARTS
