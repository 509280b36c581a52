"""Predicted time and memory, from the shape of a table, for the sweeps that strategies share.

A time is a sum of counts, each times a fitted rate in nanoseconds. Of the rates, `call` is
paid once, and `run` for each run of x. Names that end in `channel` are paid only by series of
several channels. The dispatcher compares whole tables by these, and `hybrid` compares bands.
"""

from libc.math cimport INFINITY

from rledtw._bounds.block_table cimport block_table_memory
from rledtw._bounds.coarse_pass cimport coarsening, segment_length, suits_coarse_pass
from rledtw._core.problem cimport greater, i64, lesser
from rledtw._core.row cimport row_memory
from rledtw._kernels.cpu cimport active_set
from rledtw._kernels.wavefront cimport strip_rows
from rledtw._tuning.engine cimport (
    BETWEEN_BOARDS, BORDER_WIDTH, COARSENING, COARSE_PASSES, COARSE_SURVIVORS, COARSE_TABLE_BYTES,
    CORRIDOR_SEGMENTS, FIRST_TOLERANCE, MOST_BORDERS, NARROW_CELL, NARROW_TILE, PARTS,
    PROFILED_CELL, SURVIVORS,
)

from rledtw._tuning.rates import RATES


cdef struct BoardRates:
    double block
    double entry  # on a side
    double run  # ... of either series
    double row  # for the strips between boards
    double windowed_row  # ... and on top, for those along a window's edges


cdef BoardRates board_rate
cdef CellRates tall_rate
cdef dict loaded = {}


cdef int load_rates(str name, void* rates, dict guesses) except -1:
    """Fill a struct of doubles, which is also given as a dict. Terms not yet fitted stay."""
    loaded[name] = <size_t>rates, guesses
    set_rates(name, {term: sets[active_set] for term, sets in RATES.get(name, {}).items()})
    return 0


def set_rates(name, rates):
    """Change some rates that are in use, which is how they are fitted."""
    cdef size_t place = loaded[name][0]
    loaded[name][1].update(rates)
    for at, rate in enumerate(loaded[name][1].values()):
        (<double*>place)[<int>at] = rate


def get_rates():
    return {name: dict(rates) for name, (_, rates) in loaded.items()}


load_rates("full", &cell_rate, cell_rate)
load_rates("full in integers", &tall_rate, cell_rate)
load_rates("board", &board_rate, board_rate)
load_rates("bound", &bound_rate, bound_rate)


cdef void estimate_cells(const Shape* shape, Estimate* out) noexcept nogil:
    """The cost of a sweep of cells, by the steps of its wavefronts."""
    cdef bint tall = shape.parts > 1 and shape.m > strip_rows
    cdef double height = strip_rows * (PARTS if tall else 1), lag = height / (1 + tall)
    cdef double filled = <double><i64>(shape.m / height)
    cdef double strips = filled + (filled * height < shape.m)
    cdef double length = shape.cells / shape.m + lag + height * shape.windowed
    cdef double masked = (strips - filled) * length
    if shape.windowed:
        masked += filled * lesser(length, 2 * (height + lag))
    cdef const CellRates* rate = &tall_rate if tall else &cell_rate
    cdef double passes = PARTS / shape.parts if tall else 1
    passes *= PROFILED_CELL if tall and shape.costs.kind == TABLE else 1
    out.setup = (
        rate.call + rate.slot * (shape.n * shape.channels + shape.diagonals)
        + rate.expanded_run * shape.ell * shape.channels
    )
    out.sweep = (
        passes * strips * length * vector_factor(shape, tall)
        * (rate.step + rate.step_channel * extra_channels(shape))
        + passes * rate.masked_step * masked + rate.row * shape.m + rate.run * shape.k
    )
    out.memory = (
        shape.n * (8 * shape.channels + 7 * tall) + row_memory(shape.diagonals) + 16 * shape.k
        + 2 * shape.n * (shape.costs.states if tall and shape.costs.kind == TABLE else 0)
    )


cdef void estimate_boards(const Shape* shape, Estimate* out) noexcept nogil:
    """The cost of a sweep of cells that takes the boards as such."""
    estimate_cells(shape, out)
    if shape.boards:
        out.sweep += shape.boards * (
            board_rate.block * shape.blocks * (1 + (shape.parts == 1)) - out.sweep
            + (board_rate.row + board_rate.windowed_row * shape.windowed) * shape.m
            + shape.cells / shape.side * (
                board_rate.entry + board_rate.run * (shape.ell / shape.n + shape.k / shape.m / 2)
            )
        )


cdef double between_boards(const Shape* shape) noexcept nogil:
    """The time of the cells that a limit fails to drop, as flicker makes ways round so cheap."""
    cdef Estimate plain
    if shape.boards == 0:
        return 0
    estimate_cells(shape, &plain)
    # The more of the values' range a segment takes, the less the bounds tell segments apart.
    cdef double share = lesser(1, BETWEEN_BOARDS + FIRST_TOLERANCE * shape.roughness)
    return share * shape.boards * (1 - shape.boards) * plain.sweep


cdef void estimate_coarse_pass(const Shape* shape, Estimate* out) noexcept nogil:
    """The cost of `full` with a coarse table, the coarse pass included."""
    cdef Shape other = shape[0]
    cdef Estimate part
    cdef double length = segment_length(shape.m, shape.n)
    if not suits_coarse_pass(shape.features, shape.m, shape.n):
        out.setup, out.sweep, out.memory = 0, INFINITY, 0
        return
    estimate_boards(shape, out)
    out.sweep = greater(COARSE_SURVIVORS, shape.unseen) * out.sweep + between_boards(shape)
    other.cells = lesser(shape.cells, CORRIDOR_SEGMENTS * length * shape.m)
    estimate_boards(&other, &part)
    out.setup += total_time(&part) + COARSENING * (shape.k + shape.ell) * shape.channels
    length *= coarsening(shape.boards)
    other.k, other.ell = shape.m / length, shape.n / length
    estimate_bound(&other, &part)
    out.setup += COARSE_PASSES * total_time(&part)
    out.memory += out.memory + block_table_memory(other.k, 3 * other.ell) + COARSE_TABLE_BYTES


cdef double time_in_floats(const Shape* shape) noexcept nogil:
    """That of the narrow pass's own sweep, if nothing prunes it."""
    cdef Shape plain = shape[0]
    cdef Estimate cells
    plain.parts = 1
    plain.cells += 3 * NARROW_TILE * shape.m * shape.windowed  # whose edges take masked tiles
    estimate_cells(&plain, &cells)
    return NARROW_CELL * cells.sweep if shape.numbers.fit_floats else INFINITY


cdef void estimate_narrow_pass(const Shape* shape, Estimate* out) noexcept nogil:
    """The cost of `full` after the narrow pass, that pass included."""
    cdef Shape other = shape[0]
    cdef Estimate thin
    cdef double share
    other.parts, other.boards = 1, 0
    if suits_coarse_pass(shape.features, shape.m, shape.n):
        estimate_coarse_pass(&other, out)
        # Floats take flicker cell by cell, and it makes ways round too cheap to drop.
        share = greater(COARSE_SURVIVORS, shape.unseen)
        out.sweep = (share + (1 - share) * shape.boards) * time_in_floats(shape)
    else:
        estimate_cells(&other, out)
        out.sweep, out.memory = time_in_floats(shape), 2 * out.memory + COARSE_TABLE_BYTES
    # The corridor is no thinner than a tile, the spacing of the borders and one of their bounds.
    cdef double width = greater(NARROW_TILE, lesser(NARROW_TILE * shape.ties, SURVIVORS * shape.n))
    width += other.m / MOST_BORDERS + other.n / BORDER_WIDTH
    other.cells = lesser(other.cells, width * other.m)
    estimate_cells(&other, &thin)
    out.setup += total_time(&thin)


cdef void estimate_bound(const Shape* shape, Estimate* out) noexcept nogil:
    """The cost of one pass of a lower or an upper bound over the blocks."""
    cdef double bands = <i64>((shape.k - 1) / strip_rows) + 1, columns = shape.ell
    if shape.windowed:
        columns = lesser(columns, (shape.blocks + strip_rows * shape.ell) / shape.k)
    cdef double steps = bands * columns + shape.k
    out.setup = bound_rate.call + bound_rate.prepared_run * (shape.k + shape.ell)
    out.sweep = (
        steps * (
            bound_rate.step + bound_rate.step_channel * extra_channels(shape)
        ) + bound_rate.run * shape.k
    )
    if shape.costs.kind == TABLE:  # a block takes about two cells' work besides
        out.sweep *= (LOOKED_UP_CELL + 1) / 2
    out.memory = 8 * shape.ell * (shape.channels + 2)
