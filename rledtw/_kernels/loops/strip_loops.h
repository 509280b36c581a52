/* The wavefront of strip.h, for one type of numbers and one instruction set. */

/* The same bytes from `x` as in a strip of doubles. */
#define AT(place) ((place) * (64 / BITS))
#define Cursor OWN(Cursor)

/* Where a wavefront is. Kept apart from its Strip, so that it stays in registers. */
typedef struct {
    num *x;
    const num *y[DEPTH], *above;
    /* Integers go here backwards, with room for a vector before each. */
    num *below;
    num *kept;
    const num *prices; /* DEPTH vectors for each column or, in a tall strip, for each step */
    int64_t plane, last_slot;
    num offset;
    int masked;
} Cursor;

/* The place of a row's lane among the vectors of a step. */
TARGET INLINE int64_t OWN(slot)(int row) { return row % DEPTH * LANES + row / DEPTH; }

/* Point each group of rows at its place in `y`, for the first row to be in `column`. */
TARGET INLINE void OWN(find_columns)(Cursor *at, const Strip *s, const num *y, int64_t column)
{
    UNROLL_FULLY
    for (int group = 0; group < DEPTH; group++)
        at->y[group] = y + (s->abreast == 1 ? column_slot(s, column - group, 1)
                                            : column_slot(s, column - group % 3, 2));
}

TARGET INLINE void OWN(next_column)(Cursor *at, const int abreast)
{
    /* Written out, since clang turns a loop into a stalling memmove. */
    const num *fresh = at->y[DEPTH / abreast - 1] - 1;
    if (abreast == 1) {
        at->y[5] = at->y[4];
        at->y[4] = at->y[3];
        at->y[3] = at->y[2];
    }
    at->y[2] = at->y[1];
    at->y[1] = at->y[0];
    at->y[0] = fresh;
    at->offset += 2;
}

/* Vector v of a step, with `others` in the lanes that are outside the window. */
TARGET INLINE vec OWN(in_window)(const Cursor *at, int v, vec values, vec others)
{
    const vec reach = v_abs(v_sub(v_all(at->offset), v_load(at->x + AT(MIDDLES) + v * LANES)));
    return v_if_less(v_load(at->x + AT(WIDTHS) + v * LANES), reach, others, values);
}

/* The local costs of vector v at step t. */
TARGET INLINE vec OWN(step_cost)(const Cursor *at, int64_t t, int v, const int abreast,
                                 const Costs costs)
{
    if (costs.kind == PRICED)
        return v_load(at->prices + ((abreast == 1 ? t - v : t) * DEPTH + v) * LANES);
    const vec x = v_load(at->x + v * LANES), y = v_load(at->y[v / abreast]);
    return OWN(local_cost)(x, y, 0, costs);
}

/* Vector v of a step of UPPER, SYMMETRIC or LOWER. */
TARGET INLINE vec OWN(block)(const Cursor *at, int64_t t, int v, vec c, vec diagonal, vec left,
                             vec up, const int mode, const Costs costs)
{
    const vec h = v_load(at->x + AT(HEIGHTS) + v * LANES);
    const vec w = v_load(at->y[v] + costs.channels * at->plane);
    vec tall = v_mul(c, h), wide = v_mul(c, w);
    if (mode == UPPER || mode == SYMMETRIC) {
        vec across = v_max(tall, wide);
        if (mode == UPPER && costs.penalised) {
            const vec p = v_all(costs.penalty);
            across = v_add(across, v_mul(p, v_abs(v_sub(h, w))));
            tall = v_add(tall, v_mul(p, h));
            wide = v_add(wide, v_mul(p, w));
        }
        const vec best =
            mode == UPPER
                ? v_min(v_min(v_add(left, wide), v_add(up, tall)), v_add(diagonal, across))
                : v_min(v_add(left, wide), v_add(v_min(up, v_add(diagonal, wide)), tall));
        if (BITS == 64 && at->kept)
            v_store(at->kept + (t * DEPTH + v) * LANES, best);
        return best;
    }
    const vec beside = v_min(diagonal, left), over = v_min(diagonal, up);
    if (mode == LOWER_KEPT)
        v_store(at->kept + (t * DEPTH + v) * LANES, v_min(beside, over));
    return v_min(v_add(beside, wide), v_add(over, tall));
}

/* Step t of a tile. `now` holds the last step's results and `next` those of the step
 * before, which this one replaces; the caller swaps the two, so no vector is ever copied.
 * `corner` is the row above lane 0 as the last step saw it. Always inlined with a
 * constant `mode` and `abreast`. */
TARGET INLINE void OWN(step)(Cursor *at, int64_t t, const vec *now, vec *next, vec *corner,
                             const int mode, const int abreast, const Costs costs)
{
#if BITS == 64
    const vec fed = v_set_first(v_rotate(now[DEPTH - 1]), at->above[t]);
#else
    const vec fed = v_up(now[DEPTH - 1], v_load(at->above + t - (LANES - 1)));
#endif
    num results[DEPTH * LANES];

    UNROLL_FULLY
    for (int turn = 0; turn < DEPTH; turn++) {
        /* The last group first, and within a group the first row. */
        const int group = (DEPTH - 1 - turn) / abreast, follows = turn % abreast;
        const int v = group * abreast + follows, before = v ? v - 1 : 0;
        const vec up = follows ? next[before] : v ? now[before] : fed;
        const vec diagonal = follows ? now[before] : v ? next[before] : *corner;
        vec c = OWN(step_cost)(at, t, v, abreast, costs);
        if (mode == EDGE_CELLS) /* early, where nothing waits for it */
            c = OWN(in_window)(at, v, c, v_all(TOP));
        vec result = mode <= SIDE_CELLS
                         ? OWN(cell)(c, diagonal, now[v], up, costs)
                         : OWN(block)(at, t, v, c, diagonal, now[v], up, mode, costs);
        if (mode == SIDE_CELLS)
            result = OWN(in_window)(at, v, result, now[v]);
        FINISH(result);
        next[v] = result;
    }
    if (at->masked) {
        UNROLL_FULLY
        for (int v = 0; v < DEPTH; v++)
            next[v] = OWN(in_window)(at, v, next[v], v_all(TOP));
    }
    if (mode != CELLS) {
        UNROLL_FULLY
        for (int v = 0; v < DEPTH; v++)
            v_store(results + v * LANES, next[v]);
    }
    *corner = fed;
#if BITS == 64
    at->below[t] = mode == CELLS ? v_first(v_rotate(next[DEPTH - 1])) : results[at->last_slot];
#else
    if (mode == CELLS)
        v_store(at->below - t - (LANES - 1), next[DEPTH - 1]);
    else
        at->below[-t] = results[at->last_slot];
#endif
    OWN(next_column)(at, abreast);
}

TARGET INLINE void OWN(save)(num *x, const vec *latest, const vec *earlier, vec corner,
                             const int abreast)
{
    UNROLL_FULLY
    for (int v = 0; v < DEPTH; v++) {
        const int needed = (v + 1) % abreast == 0;
        v_store(x + AT(LATEST) + v * LANES, latest[v]);
        v_store(x + AT(EARLIER) + v * LANES,
                v == DEPTH - 1 ? corner : needed ? earlier[v] : latest[v]);
    }
}

/* Take `count` steps, at least one. If `bare`, blocks are not masked, and only LOWER_KEPT
 * keeps any. */
TARGET INLINE void OWN(steps)(const Cursor *start, int64_t count, const int mode,
                              const int abreast, const int bare, const Costs costs)
{
    Cursor at = *start;
    vec even[DEPTH], odd[DEPTH], corner = v_load(at.x + AT(EARLIER) + (DEPTH - 1) * LANES);
    at.masked &= !bare;
    at.kept = bare && mode != LOWER_KEPT ? 0 : at.kept;
    UNROLL_FULLY
    for (int v = 0; v < DEPTH; v++) {
        even[v] = v_load(at.x + AT(LATEST) + v * LANES);
        odd[v] = v_load(at.x + AT(EARLIER) + v * LANES);
    }
    /* An exit between the two steps spares the build a third, but spills AVX2's registers. */
    const int in_pairs = BITS == 64 && mode == CELLS;
    for (int64_t t = 0; t + in_pairs < count; t += 2) {
        OWN(step)(&at, t, even, odd, &corner, mode, abreast, costs);
        if (!in_pairs && t + 1 == count)
            break;
        OWN(step)(&at, t + 1, odd, even, &corner, mode, abreast, costs);
    }
    if (count % 2) {
        if (in_pairs)
            OWN(step)(&at, count - 1, even, odd, &corner, mode, abreast, costs);
        OWN(save)(at.x, odd, even, corner, abreast);
    } else {
        OWN(save)(at.x, even, odd, corner, abreast);
    }
}

/* The steps of a bound. A test for the window in each spills AVX2's registers, so the
 * quickest costs get a copy without. Copies for all would add much to the build's time. */
TARGET INLINE void OWN(block_steps)(const Cursor *at, int64_t count, const int mode,
                                    const Costs costs)
{
    const int quickest = BITS == 64 && costs.kind != PRICED && !costs.penalised;
    if (quickest && !at->masked && (mode == LOWER_KEPT || !at->kept))
        OWN(steps)(at, count, mode, 1, 1, costs);
    else
        OWN(steps)(at, count, mode, 1, 0, costs);
}

TARGET INLINE void OWN(by_mode)(const Cursor *at, int64_t count, int mode, const Costs costs)
{
    if (mode != CELLS)
        OWN(steps)(at, count, SIDE_CELLS, 2, 1, costs);
    else
        OWN(steps)(at, count, CELLS, 2, 1, costs);
}

#include "profiles.h"

/* The cells of a tall strip, which has one channel. */
TARGET static void OWN(cells_abreast)(const Strip *s, const Cursor *at, const Tile *tile, int mode)
{
    const int64_t count = tile->count;
    Costs costs = s->costs;
    costs.channels = 1;
    if (s->profiles) {
        OWN(profiled_cells)(s, *at, tile, mode);
    } else if (costs.penalised || (BITS == 64 && mode != CELLS)) {
        costs.penalised = 1; /* which may be by 0, to spare the build a copy that seldom runs */
        BY_KIND(costs, OWN(by_mode)(at, count, mode, costs))
    } else {
        BY_KIND(costs, OWN(by_mode)(at, count, mode, costs))
    }
}

#if BITS == 64
#include "double_tiles.h"
#else
#include "integer_tiles.h"
#endif

#undef AT
#undef Cursor
