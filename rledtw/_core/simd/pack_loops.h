/* The loop of pack.h, for one instruction set. */

#define WIDTH (PACK_VECTORS * LANES)

TARGET INLINE int OWN(all_over)(const double *column, vec limit)
{
    vec least = v_load(column);
    UNROLL_FULLY
    for (int v = 1; v < PACK_VECTORS; v++)
        least = v_min(least, v_load(column + v * LANES));
    return v_less_bits(limit, least) == (1 << LANES) - 1;
}

TARGET INLINE void OWN(close_column)(double *column)
{
    UNROLL_FULLY
    for (int v = 0; v < PACK_VECTORS; v++)
        v_store(column + v * LANES, v_all(INFINITY));
}

/* Carry the row across rows i .. stop - 1, or until none of it is left. */
TARGET INLINE void OWN(packed_rows)(PackedRows *p, int64_t i, int64_t stop,
                                    const int walled, const Costs costs)
{
    const PackedRows at = *p; /* a copy that no store can alias */
    const vec limit = v_all(at.limit);
    /* Looking at the ends of a narrow row costs as much as computing it. */
    const int64_t rows_between_trims = at.hi - at.lo < 16 ? 3 : 0;
    int64_t first = at.first, last = at.last;

    for (; i < stop && first <= last; i++) {
        const int64_t end = i + at.hi < at.n - 1 ? i + at.hi : at.n - 1;
        int64_t j = first > i + at.lo ? first : i + at.lo;
        if (j > last + 1) {
            first = j;
            break;
        }
        j += j < 0;
        vec left[PACK_VECTORS], diagonal[PACK_VECTORS];
        double x[1] = {at.x[i]};
        UNROLL_FULLY
        for (int v = 0; v < PACK_VECTORS; v++) {
            left[v] = v_all(INFINITY);
            diagonal[v] = j > first ? v_load(at.row + (j - 1) * WIDTH + v * LANES) : left[v];
        }
        first = j;
        /* The columns below the live ones, and then more for as long as they are live. */
        do {
            if (last < end)
                OWN(close_column)(at.row + ++last * WIDTH);
            for (; j <= last; j++) {
                UNROLL_FULLY
                for (int v = 0; v < PACK_VECTORS; v++) {
                    const int64_t place = j * WIDTH + v * LANES;
                    const vec up = v_load(at.row + place);
                    vec c = OWN(local_cost)(costs.channels == 1 ? x : at.x + i, at.x_plane, 1,
                                            at.y + place, at.y_plane, costs);
                    if (walled)
                        c = v_add(c, v_load(at.walls + (place - (i + at.lo) * WIDTH)));
                    left[v] = OWN(cell)(c, diagonal[v], up, left[v], costs);
                    diagonal[v] = up;
                    v_store(at.row + place, left[v]);
                }
            }
        } while (last < end && !OWN(all_over)(at.row + last * WIDTH, limit));

        if (at.limit < INFINITY && (i & rows_between_trims) == rows_between_trims) {
            while (first <= last && OWN(all_over)(at.row + first * WIDTH, limit))
                first++;
            while (first < last && OWN(all_over)(at.row + last * WIDTH, limit))
                last--;
        }
    }
    p->first = first;
    p->last = last;
}

TARGET static void OWN(pack)(PackedRows *p, int64_t first, int64_t stop)
{
    if (p->walls)
        SPECIALISED(p->costs, OWN(packed_rows), p, first, stop, 1);
    else
        SPECIALISED(p->costs, OWN(packed_rows), p, first, stop, 0);
}

#undef WIDTH
