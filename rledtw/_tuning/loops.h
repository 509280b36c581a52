/* The hand-set sizes of the vector loops, with their reasons. */
#ifndef RLEDTW_LOOPS_H
#define RLEDTW_LOOPS_H

/* A strip is DEPTH vectors of rows. Six hide the latency of a step, and their
 * twelve vectors of state fit in AVX2's sixteen registers. */
enum { DEPTH = 6, MAX_ROWS = 8 * DEPTH };

/* A tall strip has the rows of so many strips of doubles, its parts. 16-bit lanes cross
 * all of them at once, and 32-bit lanes two. They take at most LONGEST_TILE steps at a time. */
enum { PARTS = 4, LONGEST_TILE = 1024 };

/* The vectors of a strip of floats, if there are 32 registers, and the steps of its tiles. Longer
 * tiles would round more coarsely, and follow the bounds less closely. */
enum { NARROW_DEPTH = 10, NARROW_TILE = 480 };

/* The rows of white blocks in each lane of a chessboard's loop. More would spill on AVX2. */
enum { CHESS_DEPTH = 4 };

/* So many vectors of diagonals stay in registers. */
enum { HELD_VECTORS = 4 };

/* So many vectors of doubles side by side hide the latency of a cell. The same pack is two
 * vectors of 32-bit integers or one of 16-bit ones, which have less latency to hide. */
enum { PACK_VECTORS = 4, WIDEST_PACK = 8 * PACK_VECTORS };

/* Whole rows of a pack go so many at a time, in so many vectors, as AVX2's registers allow. */
enum { STACKED_ROWS = 4, STACKED_VECTORS = 2 };

/* Looking at the ends of a narrower row costs as much as computing it, so some rows skip that. */
enum { NARROW_PACK = 16, ROWS_UNTRIMMED = 3 };

/* Prices are worked out in batches that fit the nearest cache: so many columns of a strip, or
 * pairs of vectors of diagonals. So many steps of diagonals, or rows of a pack, share loads. */
enum { PRICED_COLUMNS = 64, MOST_PRICED = 144, PRICED_TOGETHER = 3, PRICED_ROWS = 2 };

/* More states than this would take more memory in profiles than in all else. A strip reads so
 * many steps of them at a time, which fit the nearest cache. */
enum { MOST_PROFILES = 32, PROFILED_STEPS = 64 };

#endif
