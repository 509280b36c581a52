/* The white blocks of a chessboard, for one type of numbers and one instruction set.
 *
 * Cell (p, q) is two white blocks: B where both series are on their other level, and then A
 * where both are on the shared one. Between whites lie black blocks, whose costs from side to
 * side are in `tall` and `wide`.
 *
 *     B[p,q] = min(A[p-1,q-1],  B[p-1,q] + tall_B[p],  B[p,q-1] + wide_B[q])
 *     A[p,q] = min(B[p,q],      A[p-1,q] + tall_A[p],  A[p,q-1] + wide_A[q])
 *
 * A lane has CHESS_DEPTH rows in one column. The last lane has the first rows, and each lane
 * before it is one column further behind. Arrays have 2 LANES spare entries at both ends.
 */

#define ROWS (CHESS_DEPTH * LANES)
#define Whites OWN(Whites)

typedef struct {
    vec a[CHESS_DEPTH], b[CHESS_DEPTH], corner;
} Whites;

/* Steps t .. stop - 1. On the `edge`, lanes outside the board keep their values, and rows
 * past its last hand on those from above. */
TARGET INLINE void OWN(chess_steps)(Whites *state, const Board *board, const num *rows,
                                    const num *const above[2], num *const below[2], int64_t t,
                                    int64_t stop, const int edge)
{
    const num *const wide_b = board->costs[ALONG_Y][B_WHITE], *const above_b = above[B_WHITE];
    const num *const wide_a = board->costs[ALONG_Y][A_WHITE], *const above_a = above[A_WHITE];
    num *const below_b = below[B_WHITE], *const below_a = below[A_WHITE];
    const vec zero = v_all(0);
    Whites at = *state;
    for (; t < stop; t++) {
        const int64_t q = t - (LANES - 1);
        const vec across_b = v_load(wide_b + q), across_a = v_load(wide_a + q);
        vec diagonal = at.corner;
        vec up_b = v_down(at.b[CHESS_DEPTH - 1], v_load(above_b + t));
        vec up_a = at.corner = v_down(at.a[CHESS_DEPTH - 1], v_load(above_a + t));
        UNROLL_FULLY
        for (int v = 0; v < CHESS_DEPTH; v++) {
            const vec tall_b = v_load(rows + v * LANES), tall_a = v_load(rows + ROWS + v * LANES);
            vec b = v_min(v_min(diagonal, v_add(at.b[v], across_b)), v_add(up_b, tall_b));
            vec a = v_min(v_min(b, v_add(at.a[v], across_a)), v_add(up_a, tall_a));
            if (edge) { /* what is outside costs nothing to cross */
                b = v_if_less(zero, across_a, v_if_less(zero, tall_a, b, up_b), at.b[v]);
                a = v_if_less(zero, across_a, v_if_less(zero, tall_a, a, up_a), at.a[v]);
            }
            diagonal = at.a[v];
            at.b[v] = up_b = b;
            at.a[v] = up_a = a;
        }
        v_store(below_b + q, up_b);
        v_store(below_a + q, up_a);
    }
    *state = at;
}

/* Carry the board's whites across ROWS rows from row `first` on, or as many as are left. */
TARGET static void OWN(chess)(Board *board, int64_t first)
{
    const int64_t count = board->count[ALONG_Y], left = board->count[ALONG_X] + 1 - first;
    const int64_t inner = left < ROWS || count < LANES ? 1 : LANES;
    const int64_t outer = inner == 1 ? 1 : count + 1;
    const num *const above[2] = {board->whites[ALONG_Y][0], board->whites[ALONG_Y][1]};
    num *const below[2] = {board->spare[0], board->spare[1]};
    num rows[2 * ROWS], whites[2][ROWS];
    Whites at;
#define SLOT(row) ((row) % CHESS_DEPTH * LANES + LANES - 1 - (row) / CHESS_DEPTH)
    for (int kind = 0; kind < 2; kind++) {
        const num *own = board->whites[ALONG_X][kind], *tall = board->costs[ALONG_X][kind];
        for (int row = 0; row < ROWS; row++) {
            whites[kind][SLOT(row)] = row < left ? own[first + row] : TOP;
            rows[kind * ROWS + SLOT(row)] = row < left ? tall[first + row] : 0;
        }
    }
    for (int v = 0; v < CHESS_DEPTH; v++) {
        at.b[v] = v_load(whites[B_WHITE] + v * LANES);
        at.a[v] = v_load(whites[A_WHITE] + v * LANES);
    }
    at.corner = v_all(above[A_WHITE][0]);
    OWN(chess_steps)(&at, board, rows, above, below, 1, inner, 1);
    OWN(chess_steps)(&at, board, rows, above, below, inner, outer, 0);
    OWN(chess_steps)(&at, board, rows, above, below, outer, count + LANES, 1);
    for (int v = 0; v < CHESS_DEPTH; v++) {
        v_store(whites[B_WHITE] + v * LANES, at.b[v]);
        v_store(whites[A_WHITE] + v * LANES, at.a[v]);
    }
    for (int kind = 0; kind < 2; kind++) {
        for (int row = 0; row < ROWS && row < left; row++)
            ((num *)board->whites[ALONG_X][kind])[first + row] = whites[kind][SLOT(row)];
        board->spare[kind] = board->whites[ALONG_Y][kind];
        board->whites[ALONG_Y][kind] = below[kind];
    }
#undef SLOT
}

#undef ROWS
#undef Whites

#if BITS == 64
/* The cells of a side's runs, and up to 2 LANES more. Those of a white block are its total. A
 * black one's rise from the white before, up to the total above and the cost of the `last_run`. */
TARGET static void OWN(write_runs)(double *cells, const int64_t *ends, const double *totals,
                                   int64_t runs, double cost, double last_run)
{
    static const double steps[] = {1, 2, 3, 4, 5, 6, 7, 8};
    const vec ramp = v_mul(v_all(cost), v_load(steps)), stride = v_all(cost * LANES);
    for (int64_t run = 0;; run += 2) {
        const vec white = v_all(totals[run]);
        for (int64_t at = ends[run]; at < ends[run + 1]; at += 2 * LANES) {
            v_store(cells + at, white);
            v_store(cells + at + LANES, white);
        }
        if (run + 1 == runs)
            return;
        const vec most = v_all(totals[run + 1] + last_run);
        vec rising = v_add(white, ramp);
        for (int64_t at = ends[run + 1]; at < ends[run + 2]; at += 2 * LANES) {
            v_store(cells + at, v_min(rising, most));
            rising = v_add(rising, stride);
            v_store(cells + at + LANES, v_min(rising, most));
            rising = v_add(rising, stride);
        }
    }
}
#endif
