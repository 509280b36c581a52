/* The loop of pack.h, for one type of numbers and one instruction set. */

#define VECTORS (PACK_VECTORS * BITS / 64)
#define WIDTH (VECTORS * LANES)

TARGET INLINE int OWN(all_over)(const num *column, vec limit)
{
    vec least = v_load(column);
    UNROLL_FULLY
    for (int v = 1; v < VECTORS; v++)
        least = v_min(least, v_load(column + v * LANES));
    return v_all_less(limit, least);
}

TARGET INLINE void OWN(close_column)(num *column, vec far)
{
    UNROLL_FULLY
    for (int v = 0; v < VECTORS; v++)
        v_store(column + v * LANES, far);
}

#if BITS == 64
/* A pack of several channels outgrows the nearest cache, so two rows share each load of it. */
#define PRICES (PRICED_ROWS * VECTORS)
#define PRICED_X(x, i) v_all(x[i / VECTORS])
#define PRICED_Y(y, i) v_load(y + i % VECTORS * LANES)
#include "prices.h"

TARGET INLINE void OWN(price_each)(const PackedRows at, int64_t i, int64_t j, int64_t last,
                                   const Costs costs)
{
    for (; j <= last; j++)
        OWN(price)(at.prices + j * PRICED_ROWS * WIDTH, (const double *)at.x + i, at.x_plane,
                   (const double *)at.y + j * WIDTH, at.y_plane, costs);
}

/* Work out the costs of columns j .. last in PRICED_ROWS rows from row i on. */
TARGET static void OWN(price_rows)(const PackedRows *p, int64_t i, int64_t j, int64_t last)
{
    Costs costs = p->costs;
    BY_PRICE(costs, OWN(price_each)(*p, i, j, last, costs))
}
#endif

/* Carry the row across rows i .. stop - 1, or until none of it is left. */
TARGET INLINE void OWN(packed_rows)(PackedRows *p, int64_t i, int64_t stop,
                                    const int walled, const Costs costs)
{
    const PackedRows at = *p; /* a copy that no store can alias */
    const num *const xs = at.x, *const y = at.y, *const walls = at.walls;
    const int profiled = costs.kind == PRICED && has_profiles(&at.costs);
    const int64_t pitch = profiled ? WIDTH : PRICED_ROWS * WIDTH;
    num *const row = at.row;
    const vec far = v_all(at.far), limit = v_all(at.limit);
    const int64_t rows_between_trims = at.hi - at.lo < NARROW_PACK ? ROWS_UNTRIMMED : 0;
    int64_t first = at.first, last = at.last, priced = -1;

    for (; i < stop && first <= last; i++) {
        const int64_t end = i + at.hi < at.n - 1 ? i + at.hi : at.n - 1;
        int64_t j = first > i + at.lo ? first : i + at.lo;
        if (j > last + 1) {
            first = j;
            break;
        }
        j += j < 0;
        vec left[VECTORS], diagonal[VECTORS];
        const vec x = v_all(xs[i]);
        const int64_t turn = i % PRICED_ROWS;
        const num *const prices =
            profiled ? y + (int64_t)xs[i] * at.y_plane : (const num *)at.prices + turn * WIDTH;
        priced = turn && priced >= j ? priced : j - 1;
        UNROLL_FULLY
        for (int v = 0; v < VECTORS; v++) {
            left[v] = far;
            diagonal[v] = j > first ? v_load(row + (j - 1) * WIDTH + v * LANES) : left[v];
        }
        first = j;
        /* The columns below the live ones, and then more for as long as they are live. */
        do {
            if (last < end)
                OWN(close_column)(row + ++last * WIDTH, far);
#if BITS == 64
            if (costs.kind == PRICED && !profiled && priced < last) {
                /* A few ahead, as calls are dear. */
                const int64_t from = priced + 1;
                priced = last + 2 < at.n ? last + 2 : at.n - 1;
                OWN(price_rows)(p, i - turn, from, priced);
            }
#endif
#if BITS == 16
            UNROLL_TWICE /* as counting would take as long as its one vector */
#endif
            for (; j <= last; j++) {
                UNROLL_FULLY
                for (int v = 0; v < VECTORS; v++) {
                    const int64_t place = j * WIDTH + v * LANES;
                    const vec up = v_load(row + place);
                    const num *price = prices + j * pitch + v * LANES;
                    const vec c = OWN(local_cost)(x, v_load(y + place), price, costs);
                    if (walled) {
                        const vec wall = v_load(walls + (place - (i + at.lo) * WIDTH));
                        left[v] = OWN(walled_cell)(c, wall, diagonal[v], up, left[v], costs);
                    } else {
                        left[v] = OWN(cell)(c, diagonal[v], up, left[v], costs);
                    }
                    diagonal[v] = up;
                    v_store(row + place, left[v]);
                }
            }
        } while (last < end && !OWN(all_over)(row + last * WIDTH, limit));

        if (at.limit < at.far && (i & rows_between_trims) == rows_between_trims) {
            while (first <= last && OWN(all_over)(row + first * WIDTH, limit))
                first++;
            while (first < last && OWN(all_over)(row + last * WIDTH, limit))
                last--;
        }
    }
    p->first = first;
    p->last = last;
}

/* Carry some vectors of a whole row across STACKED_ROWS rows from row i on. The rows between
 * stay in registers. */
TARGET INLINE void OWN(stack)(const PackedRows *at, int64_t i, int64_t place, const Costs costs)
{
    enum { SIDE = VECTORS < STACKED_VECTORS ? VECTORS : STACKED_VECTORS };
    const num *const y = at->y, *profiles[STACKED_ROWS];
    num *const row = at->row;
    vec x[STACKED_ROWS], left[STACKED_ROWS][SIDE], corner[SIDE];
    UNROLL_FULLY
    for (int r = 0; r < STACKED_ROWS; r++) {
        const num value = ((const num *)at->x)[i + r];
        x[r] = v_all(value);
        profiles[r] = costs.kind == PRICED ? y + (int64_t)value * at->y_plane : y;
        UNROLL_FULLY
        for (int v = 0; v < SIDE; v++) {
            left[r][v] = v_all(at->far);
            corner[v] = v_all(i ? at->far : 0);
        }
    }
    const int64_t stop = at->n * WIDTH;
    for (; place < stop; place += WIDTH) {
        UNROLL_FULLY
        for (int v = 0; v < SIDE; v++) {
            const int64_t own = place + v * LANES;
            vec diagonal = corner[v], up = corner[v] = v_load(row + own);
            UNROLL_FULLY
            for (int r = 0; r < STACKED_ROWS; r++) {
                const vec c = OWN(local_cost)(x[r], v_load(y + own), profiles[r] + own, costs);
                const vec before = left[r][v];
                up = left[r][v] = OWN(cell)(c, diagonal, before, up, costs);
                diagonal = before;
            }
            v_store(row + own, up);
        }
    }
}

/* Take rows that need no window, limit or prices, from row i on. Give the first that is left. */
TARGET static int64_t OWN(stacked_rows)(PackedRows *p, int64_t i, int64_t stop)
{
    const PackedRows at = *p;
    for (; i + STACKED_ROWS <= stop; i += STACKED_ROWS) {
        for (int64_t j = 0; i == 0 && j < at.n; j++)
            OWN(close_column)((num *)at.row + j * WIDTH, v_all(at.far));
        p->first = 0;
        p->last = at.n - 1;
        for (int v = 0; v < VECTORS; v += STACKED_VECTORS)
            SPECIALISED(at.costs, OWN(stack), &at, i, v * LANES);
    }
    return i;
}

TARGET static void OWN(pack)(PackedRows *p, int64_t first, int64_t stop)
{
    if (p->whole_rows)
        first = OWN(stacked_rows)(p, first, stop);
    if (p->walls)
        SPECIALISED(p->costs, OWN(packed_rows), p, first, stop, 1);
    else
        SPECIALISED(p->costs, OWN(packed_rows), p, first, stop, 0);
}

#undef VECTORS
#undef WIDTH
