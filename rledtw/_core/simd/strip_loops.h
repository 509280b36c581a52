/* The wavefront of strip.h, for one instruction set. */

TARGET INLINE Cursor OWN(open_cursor)(const Strip *s, int64_t first)
{
    const int last = s->rows - 1;
    Cursor at;
    at.x = s->x;
    at.above = s->table + (s->above + first);
    at.below = s->table + (s->below + first - last);
    at.kept = s->kept ? s->kept + first * (DEPTH * LANES) : 0;
    at.plane = DEPTH * s->pitch;
    at.last_slot = last % DEPTH * LANES + last / DEPTH;
    at.offset = (double)first - s->middle;
    at.masked = s->masked;
    UNROLL_FULLY
    for (int v = 0; v < DEPTH; v++)
        at.y[v] = s->y + column_slot(first - v, s->pitch);
    return at;
}

TARGET INLINE void OWN(next_column)(Cursor *at)
{
    /* Written out, since clang turns a loop into a stalling memmove. */
    const double *fresh = at->y[5] - 1;
    at->y[5] = at->y[4];
    at->y[4] = at->y[3];
    at->y[3] = at->y[2];
    at->y[2] = at->y[1];
    at->y[1] = at->y[0];
    at->y[0] = fresh;
    at->offset += 1;
}

/* Vector v of a step, with infinity in the lanes that are outside the window. */
TARGET INLINE vec OWN(in_window)(const Cursor *at, int v, vec values)
{
    vec reach = v_abs(v_add(v_load(at->x + SKEWS + v * LANES), v_all(at->offset)));
    return v_if_less(v_load(at->x + RADII + v * LANES), reach, v_all(INFINITY), values);
}

/* Step t of a call that began at step `first`. `now` holds the last step's
 * results and `next` those of the step before, which this one replaces; the
 * caller swaps the two, so no vector is ever copied. `corner` is the row above
 * lane 0 as the last step saw it. Always inlined with a constant `mode`. */
TARGET INLINE void OWN(step)(Cursor *at, int64_t t, const vec *now,
                             vec *next, vec *corner, const int mode, const Costs costs)
{
    const vec fed = v_set_first(v_rotate(now[DEPTH - 1]), at->above[t]);
    double results[DEPTH * LANES];

    UNROLL_FULLY
    for (int v = DEPTH - 1; v >= 0; v--) {
        const int before = v ? v - 1 : 0;
        const vec left = now[v], up = v ? now[before] : fed;
        const vec diagonal = v ? next[before] : *corner;
        vec c = OWN(local_cost)(at->x + v * LANES, MAX_ROWS, 0, at->y[v], at->plane, costs);
        if (mode == EDGE_CELLS)
            c = OWN(in_window)(at, v, c);
        if (mode == CELLS || mode == EDGE_CELLS) {
            next[v] = OWN(cell)(c, diagonal, left, up, costs);
        } else {
            const vec h = v_load(at->x + HEIGHTS + v * LANES);
            const vec w = v_load(at->y[v] + costs.channels * at->plane);
            vec tall = v_mul(c, h), wide = v_mul(c, w);
            if (mode == UPPER) {
                vec across = v_max(tall, wide);
                if (costs.penalised) {
                    const vec p = v_all(costs.penalty);
                    across = v_add(across, v_mul(p, v_abs(v_sub(h, w))));
                    tall = v_add(tall, v_mul(p, h));
                    wide = v_add(wide, v_mul(p, w));
                }
                vec straight = v_min(v_add(left, wide), v_add(up, tall));
                next[v] = v_min(straight, v_add(diagonal, across));
            } else {
                vec beside = v_min(diagonal, left), over = v_min(diagonal, up);
                if (mode == LOWER_KEPT)
                    v_store(at->kept + (t * DEPTH + v) * LANES, v_min(beside, over));
                next[v] = v_min(v_add(beside, wide), v_add(over, tall));
            }
        }
        FINISH(next[v]);
    }
    if (at->masked) {
        UNROLL_FULLY
        for (int v = 0; v < DEPTH; v++)
            next[v] = OWN(in_window)(at, v, next[v]);
    }
    if (mode != CELLS) {
        UNROLL_FULLY
        for (int v = 0; v < DEPTH; v++)
            v_store(results + v * LANES, next[v]);
    }
    *corner = fed;
    at->below[t] =
        mode == CELLS ? v_first(v_rotate(next[DEPTH - 1])) : results[at->last_slot];
    OWN(next_column)(at);
}

TARGET INLINE void OWN(steps)(Strip *s, int64_t first, int64_t stop, const int mode,
                              const int masked, const Costs costs)
{
    const int64_t count = stop - first;
    vec even[DEPTH], odd[DEPTH], corner = v_load(s->earlier + (DEPTH - 1) * LANES);
    Cursor at = OWN(open_cursor)(s, first);
    at.masked = masked;
    UNROLL_FULLY
    for (int v = 0; v < DEPTH; v++) {
        even[v] = v_load(s->latest + v * LANES);
        odd[v] = v_load(s->earlier + v * LANES);
    }

    for (int64_t t = 0; t + 1 < count; t += 2) {
        OWN(step)(&at, t, even, odd, &corner, mode, costs);
        OWN(step)(&at, t + 1, odd, even, &corner, mode, costs);
    }
    if (count % 2)
        OWN(step)(&at, count - 1, even, odd, &corner, mode, costs);

    double *even_home = count % 2 ? s->earlier : s->latest;
    double *odd_home = count % 2 ? s->latest : s->earlier;
    UNROLL_FULLY
    for (int v = 0; v < DEPTH; v++) {
        v_store(even_home + v * LANES, even[v]);
        v_store(odd_home + v * LANES, odd[v]);
    }
    v_store(s->earlier + (DEPTH - 1) * LANES, corner);
}

/* The steps of a bound. A test for the window in each spills AVX2's registers, so the
 * quickest costs get a copy without. Copies for all would add much to the build's time. */
TARGET INLINE void OWN(block_steps)(Strip *s, int64_t first, int64_t stop, const int mode,
                                    const Costs costs)
{
    if (costs.kind != TABLE && costs.channels == 1 && !costs.penalised && !s->masked)
        OWN(steps)(s, first, stop, mode, 0, costs);
    else
        OWN(steps)(s, first, stop, mode, s->masked, costs);
}

/* The steps of PAID. A DUE table is the running minimum of its PAID table along the run
 * before, so it covers the diagonal move too, and one step's results are all it needs. */
TARGET INLINE void OWN(paid_steps)(Strip *s, int64_t first, int64_t stop, const Costs costs)
{
    const int64_t plane = s->table_plane;
    Cursor at = OWN(open_cursor)(s, first);
    vec state[PAID_TABLES][DEPTH], fed[PAID_PLANES];
    double results[PAID_PLANES][DEPTH * LANES];

    for (int table = 0; table < PAID_TABLES; table++)
        for (int v = 0; v < DEPTH; v++)
            state[table][v] = v_load(s->paid[table] + v * LANES);
    for (int64_t t = 0; t < stop - first; t++) {
        UNROLL_FULLY
        for (int table = 0; table < PAID_PLANES; table++)
            fed[table] = v_set_first(v_rotate(state[table][DEPTH - 1]), at.above[table * plane + t]);
        UNROLL_FULLY
        for (int v = DEPTH - 1; v >= 0; v--) {
#define UP(table) (v ? state[table][v ? v - 1 : 0] : fed[table])
            const vec c = OWN(local_cost)(at.x + v * LANES, MAX_ROWS, 0, at.y[v], at.plane, costs);
            const vec tall = v_mul(c, v_load(at.x + HEIGHTS + v * LANES));
            const vec wide = v_mul(c, v_load(at.y[v] + costs.channels * at.plane));
            const vec row_due = v_min(UP(ROW_PAID), state[ROW_DUE][v]);
            const vec column_due = v_min(state[COLUMN_PAID][v], UP(COLUMN_DUE));
            vec row_paid = v_min(v_add(row_due, tall), state[ROW_PAID][v]);
            vec column_paid = v_min(v_add(column_due, wide), UP(COLUMN_PAID));
#undef UP
            if (at.masked) {
                row_paid = OWN(in_window)(&at, v, row_paid);
                column_paid = OWN(in_window)(&at, v, column_paid);
            }
            if (at.kept)
                v_store(at.kept + (t * DEPTH + v) * LANES, v_max(row_due, column_due));
            state[ROW_DUE][v] = row_due;
            state[ROW_PAID][v] = row_paid;
            state[COLUMN_DUE][v] = column_due;
            state[COLUMN_PAID][v] = column_paid;
            UNROLL_FULLY
            for (int table = 0; table < PAID_PLANES; table++)
                v_store(results[table] + v * LANES, state[table][v]);
        }
        UNROLL_FULLY
        for (int table = 0; table < PAID_PLANES; table++)
            at.below[table * plane + t] = results[table][at.last_slot];
        OWN(next_column)(&at);
    }
    for (int table = 0; table < PAID_TABLES; table++)
        for (int v = 0; v < DEPTH; v++)
            v_store(s->paid[table] + v * LANES, state[table][v]);
}

TARGET static void OWN(wave)(Strip *s, int mode, int64_t first, int64_t stop)
{
    switch (mode == LOWER && s->kept ? LOWER_KEPT : mode) {
    case CELLS: SPECIALISED(s->costs, OWN(steps), s, first, stop, CELLS, 0); break;
    case EDGE_CELLS: SPECIALISED(s->costs, OWN(steps), s, first, stop, EDGE_CELLS, 0); break;
    case UPPER: SPECIALISED(s->costs, OWN(block_steps), s, first, stop, UPPER); break;
    case LOWER: SPECIALISED_UNPENALISED(s->costs, OWN(block_steps), s, first, stop, LOWER); break;
    case LOWER_KEPT:
        SPECIALISED_UNPENALISED(s->costs, OWN(block_steps), s, first, stop, LOWER_KEPT);
        break;
    default: SPECIALISED_UNPENALISED(s->costs, OWN(paid_steps), s, first, stop);
    }
}
