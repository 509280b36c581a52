/* A chessboard: what its loop and its caller share. See chess_loops.h. */
#ifndef RLEDTW_CHESS_H
#define RLEDTW_CHESS_H

#include <stdint.h>
#include "loops.h"

enum { ALONG_X, ALONG_Y };
enum { B_WHITE, A_WHITE };

/* Each side has `count` cells, from 1 on, and the corner as A of cell 0. The arrays hold the
 * numbers of the loop's type. `whites` are the left and the top side at first, and then the
 * right and the bottom one. */
typedef struct {
    int64_t count[2];
    void *whites[2][2];
    void *costs[2][2]; /* of the black block before each white, and 0 outside the board */
    void *spare[2];    /* room for another top side */
} Board;

#endif
