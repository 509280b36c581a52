"""The set-up of a strip's wavefront (strip.h), for `full` and for the bounds."""

from libc.math cimport INFINITY
from libc.string cimport memcpy

from rledtw._core.problem cimport lesser
from rledtw._core.scratch cimport aligned, allocate_vectors, fill, tick
from rledtw._kernels.cpu cimport lanes
from rledtw._kernels.double_tiles cimport take_tile
from rledtw._kernels.integer_tiles cimport (
    measure_rows, narrow_columns, slot_of, take_tall_tile, tile_length,
)
from rledtw._kernels.strip cimport LATEST, PART, PER_RUN, PER_RUN_TABLES, Tile
from rledtw._tuning.engine cimport CHUNK, DEPTH

strip_rows = DEPTH * lanes
for row in range(PARTS * strip_rows):
    row_slot[row] = slot_of(row)


cdef int open_strip(
    const Problem* p, Scratch* s, Strip* strip, bint of_blocks, bint tall
) except -1 nogil:
    """Make room for the runs of y or for its samples, as columns from 1.

    A tall strip is for a problem that may go `by_tiles`. The caller writes the columns,
    and then calls `close_columns`.
    """
    cdef int part, parts = PARTS if tall else 1
    strip.costs = p.costs
    strip.height = parts * strip_rows
    strip.abreast = 2 if tall and not of_blocks else 1
    cdef i64 groups = DEPTH if strip.abreast == 1 else DEPTH // 2
    cdef i64 columns = p.y.runs if of_blocks else p.y.size
    strip.pitch = (columns + 2 * (strip.height + DEPTH)) // groups + 1
    strip.plane = groups * strip.pitch
    strip.shift = 0
    strip.masked = False
    strip.kept, strip.profiles, strip.ceiling = NULL, NULL, INFINITY
    cdef i64 rows = (parts - 1) * PART - EARLIER + strip.costs.channels * MAX_ROWS
    cdef i64 slots = rows + (strip.costs.channels + of_blocks) * strip.plane
    strip.x = allocate_vectors(s, slots) - EARLIER
    strip.y = strip.x + EARLIER + rows
    fill(s.thread, strip.x + EARLIER, rows if tall and not of_blocks else slots, 0)
    if tall:  # whose lanes hold only values that the series have
        fill(s.thread, strip.y, strip.plane, p.y.values[0])
        for part in range(parts):
            fill(s.thread, strip.x + part * PART, strip_rows, p.x.values[0])
    return 0


cdef int close_columns(const Problem* p, Scratch* s, Strip* strip) except -1 nogil:
    """Say that all columns have been written."""
    return narrow_columns(p, s, strip) if strip.height > strip_rows else 0


cdef Strip* copy_strip(const Strip* model, void* room) noexcept nogil:
    """A strip with the same columns and rows of its own, in room of `strip_bytes`."""
    cdef Strip* strip = <Strip*>room
    strip[0] = model[0]
    strip.x = aligned(strip + 1) - EARLIER
    memcpy(strip.x + EARLIER, model.x + EARLIER, (model.y - model.x - EARLIER) * sizeof(double))
    return strip


cdef inline bint goes_tall(const Strip* strip) noexcept nogil:
    return strip.rows > strip_rows or strip.profiles  # which doubles read slowly


cdef void start_strip(Strip* strip, int mode, i64 column) noexcept nogil:
    """Prepare the rows that were set for step `column`; they are infinite to its left."""
    cdef int slot, table, part, row
    cdef double* x
    if mode == PER_RUN:
        for table in range(PER_RUN_TABLES):
            for slot in range(strip_rows):
                strip.per_run[table][slot] = INFINITY
        return
    for part in range(PARTS if goes_tall(strip) else 1):
        x = strip.x + part * PART
        for slot in range(strip_rows):
            x[LATEST + slot] = x[EARLIER + slot] = INFINITY
    strip.x[EARLIER + row_slot[DEPTH - 1]] = strip.above[column - 1]
    if goes_tall(strip):
        for row in range(strip.rows, strip.height):
            strip.x[row_slot[row]] = strip.x[row_slot[strip.rows - 1]]
        measure_rows(strip)


cdef int run_strip(Scratch s, Strip* strip, int mode, i64 first, i64 stop) except -1 nogil:
    """Take steps first .. stop - 1 of the wavefront, in one of the modes of strip.h.

    With PER_RUN, or with a place to keep the bounds, the strip must have one part's rows at most.
    """
    cdef Tile tile
    cdef i64 most = CHUNK // strip.costs.channels + 1 if strip.costs.channels > 8 else CHUNK
    cdef double cost = 8 * strip.costs.channels + 100 * (strip.kept != NULL)  # fresh pages
    tile.x, tile.rows = strip.x, strip.rows
    while first < stop:
        tile.step = tile.column = first
        tile.above = strip.above + first
        tile.below = strip.below + (first - lag_of(strip, strip.rows - 1))
        if goes_tall(strip):
            tile.count = tile_length(strip, first, stop - first)
            take_tall_tile(strip, mode, &tile, PARTS)
        else:
            tile.count = min(stop - first, most)
            take_tile(strip, mode, &tile)
        first += tile.count
        tick(s.thread, cost * tile.count)
    return 0


cdef bint all_over(const Strip* strip, double limit) noexcept nogil:
    """Whether all that the wavefront holds of its rows is over a limit."""
    cdef int row
    # The corner above a lane is kept with that lane's last row.
    for row in range((strip.rows + DEPTH - 1) // DEPTH * DEPTH):
        if lesser(strip.x[LATEST + row_slot[row]], strip.x[EARLIER + row_slot[row]]) <= limit:
            return False
    return True
