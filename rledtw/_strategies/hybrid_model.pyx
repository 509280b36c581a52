"""The cost model of `hybrid`: whether to prune a table, and which engine takes a band.

Its choices rest on counts, never on clocks, so they are the same every time.
"""

from libc.math cimport INFINITY, fabs, sqrt

cimport rledtw._strategies.boundary as boundary
cimport rledtw._strategies.frontier as frontier
cimport rledtw._strategies.tree as tree
from rledtw._bounds.block_table cimport block_table_memory
from rledtw._bounds.cost_to_go cimport BY_BLOCKS, BY_COARSE_TABLE, BY_NARROW_PASS, UNPRUNED
from rledtw._core.edges cimport Front
from rledtw._core.problem cimport OPEN_ENDS, greater, lesser
from rledtw._core.scratch cimport memory_limit
from rledtw._kernels.wavefront cimport strip_rows
from rledtw._model.cost_model cimport (
    bound_rate, estimate_boards, estimate_bound, estimate_cells, estimate_coarse_pass,
    estimate_narrow_pass, total_time,
)
from rledtw._tuning.engine cimport (
    AT_STAKE, AT_STAKE_ON_A_GUESS, AT_STAKE_ON_NOISE, BANDS_SERVED, BAND_ROWS, BURST, BURSTY_GAIN,
    CHANGING_FORM, DENSE_PASSES, DRIFTING, FAIR_TRIAL, LOOSE_SURVIVORS, MEASURING, MOSTLY_BOARDS,
    MOST_PRUNED_RUNS, NEAR_FRONTIER, NOISY, OWN_SETUP, PARTS, PASSES, PATIENCE, PRUNED_PATIENCE,
    PRUNING_SETUP, RAGGED, RAGGED_WITH_PENALTY, RUNS_ACROSS, SMALL_MEMORY, SURVIVORS, USUAL_BY_RUNS,
    VAST_RUN, WIDE_WINDOW, WITHOUT_A_WAY_OUT, WITHOUT_BORDERS, WITH_A_WAY_OUT, WORTH_A_WAY_OUT,
    WORTH_PRUNING, YIELDING_PIECES,
)


cdef inline bint has_a_vast_run(const Shape* shape) noexcept nogil:
    """Whether some bands may go far sooner by runs than the whole table's shape suggests."""
    return shape.longest > greater(VAST_RUN * lesser(shape.m, shape.n), BAND_ROWS)


cdef bint is_fair_risk(
    const Shape* shape, double a_pass, double plain, bint by_pieces
) noexcept nogil:
    """Whether pruning that saves nothing would cost little beside the plain sweep."""
    cdef double share = AT_STAKE, width = shape.diagonals - fabs(shape.n - shape.m)
    if width < WIDE_WINDOW * lesser(shape.m, shape.n) or shape.ell >= MOST_PRUNED_RUNS:
        return False
    if by_pieces and not shape.windowed:  # `frontier` drops blocks singly, and nearly always gains
        return True
    if shape.windowed and RUNS_ACROSS * shape.longest > width:
        share = AT_STAKE_ON_NOISE if shape.roughness > NOISY else AT_STAKE_ON_A_GUESS
    return a_pass + PRUNING_SETUP < share * plain


cdef bint worth_pruning(const Shape* shape, Estimate* out) noexcept nogil:
    """Estimate a shrunk table's cost with pruning by blocks or without, whichever is less.

    Gives whether that is with pruning.
    """
    cdef Estimate engines[<int>ENGINES]
    cdef double time, passes, share, height, plain, memory, pruned = INFINITY
    cdef double path = (shape.k + shape.ell) / shape.blocks  # which always survives
    # A window has already left out most of what pruning would.
    cdef double crowding = sqrt(shape.k * shape.ell / shape.blocks) if shape.windowed else 1
    cdef bint bursty = shape.longest * (shape.k + shape.ell) > BURST * (shape.m + shape.n)
    bursty &= shape.boards < MOSTLY_BOARDS or shape.windowed
    cdef int engine
    frontier.estimate(shape, &engines[<int>FRONTIER])
    boundary.estimate(shape, &engines[<int>BOUNDARY])
    estimate_cells(shape, &engines[<int>FULL])
    estimate_boards(shape, out)
    cdef double by_boards = total_time(out)
    # Under a window, boards spare too little to stand in the way of pruning.
    plain, memory = total_time(&engines[<int>FULL]) if shape.windowed else by_boards, out.memory
    estimate_bound(shape, out)
    out.setup -= bound_rate.call  # which the engine's own call includes
    for engine in range(<int>ENGINES):
        if total_time(&engines[engine]) < plain:
            plain, memory = total_time(&engines[engine]), engines[engine].memory
        if engine == FRONTIER:
            passes, share = PASSES, LOOSE_SURVIVORS if bursty else SURVIVORS
        else:
            passes, share = DENSE_PASSES, LOOSE_SURVIVORS
        if engine == FULL and shape.parts > 1:  # whose tall strips follow an outline loosely
            height = PARTS * strip_rows
            share = (share + 2 * height / shape.n) * (1 + PARTS / 2 * shape.k / shape.m)
        time = passes * out.sweep + (share * crowding + path) * engines[engine].sweep
        pruned = lesser(pruned, engines[engine].setup + time)
    cdef bint by_pieces = total_time(&engines[<int>FRONTIER]) == plain
    cdef double to_beat = plain * (BURSTY_GAIN if bursty and not shape.windowed else 1)
    if pruned + out.setup < to_beat and is_fair_risk(shape, out.sweep, plain, by_pieces):
        out.sweep = pruned
        out.memory = memory + block_table_memory(shape.k, shape.ell)
        return True
    # `hybrid` is then worth taking because it can leave a `frontier` that swells.
    out.setup, out.memory, plain = 0, memory, lesser(plain, by_boards)
    if plain > WORTH_A_WAY_OUT and total_time(&engines[<int>FRONTIER]) < NEAR_FRONTIER * plain:
        out.sweep = WITH_A_WAY_OUT * plain
    elif plain > WORTH_A_WAY_OUT and has_a_vast_run(shape):
        out.sweep = (1 - VAST_RUN / 2) * plain
    else:
        out.sweep = WITHOUT_A_WAY_OUT * plain
    return False


cdef double time_to_beat(const Shape* shape, Pruning pruning, const Estimate* cost) noexcept nogil:
    """What the narrow pass must promise. Sweeps on runs often take less than their estimates."""
    cdef Estimate cells, bound
    estimate_cells(shape, &cells)
    if has_a_vast_run(shape):
        return 0
    if pruning == BY_COARSE_TABLE or total_time(cost) >= WITH_A_WAY_OUT * cells.sweep:
        return total_time(cost)
    estimate_bound(shape, &bound)
    cdef double passes = PASSES * bound.sweep * (pruning == BY_BLOCKS)
    return passes + USUAL_BY_RUNS * (total_time(cost) - passes)


cdef Pruning best_pruning(const Shape* shape, bint may_be_coarse, Estimate* out) noexcept nogil:
    """How to prune a shrunk table, and what it then costs."""
    cdef Estimate other
    cdef Pruning best = BY_BLOCKS if worth_pruning(shape, out) else UNPRUNED
    if not may_be_coarse or total_time(out) < WORTH_PRUNING:
        return best
    estimate_coarse_pass(shape, &other)
    if total_time(&other) < total_time(out):
        out[0], best = other, BY_COARSE_TABLE
    estimate_narrow_pass(shape, &other)
    if total_time(&other) < time_to_beat(shape, best, out):
        out[0], best = other, BY_NARROW_PASS
    return best


cdef void estimate_hybrid(const Shape* shape, Estimate* out) noexcept nogil:
    """The cost of `hybrid` on a whole table."""
    cdef Estimate bare
    if best_pruning(shape, True, out) == UNPRUNED and shape.roughness < DRIFTING:
        # `frontier` may get far more pieces than expected, so being able to leave it is worth any
        # set-up.
        frontier.estimate(shape, &bare)
        if WITH_A_WAY_OUT * total_time(&bare) <= out.sweep:
            return
    tree.estimate(shape, &bare)
    if shape.pieces > YIELDING_PIECES and bare.sweep < out.sweep:  # to which it will yield
        out[0] = bare
    # It measures the table again, and always opens a front.
    out.setup += OWN_SETUP + MEASURING * shape.windowed * (shape.k + shape.ell)


cdef int pick_engine(Sweep* sweep, const Shape* band, double bands_left) except -1 nogil:
    """The cheapest engine for a band, counting the cost of changing to it.

    It sets the budgets within which `frontier` stays the cheapest.
    """
    cdef Estimate cost
    cdef Front* front = sweep.row.pieces
    cdef bint by_blocks = sweep.to_go.kind == BY_BLOCKS
    cdef bint by_borders = sweep.to_go.kind == BY_COARSE_TABLE
    cdef double columns = band.cells / band.m
    cdef double share = 1 / (bands_left if by_borders else lesser(bands_left, BANDS_SERVED))
    frontier.estimate(band, &cost)
    cdef double by_pieces = cost.sweep + sweep.row.dense * CHANGING_FORM * columns
    boundary.estimate(band, &cost)
    cdef double ragged = RAGGED_WITH_PENALTY if band.costs.penalised else RAGGED
    cost.sweep *= ragged if by_blocks else WITHOUT_BORDERS if by_borders else 1
    cdef double by_entries = cost.sweep + (not sweep.has_row) * share * cost.setup
    cdef Shape filled = band[0]  # unless it is pruned by blocks, `full` goes on to further bands
    cdef double bands = 1 if by_blocks else greater(1, lesser(sweep.shape.m, BAND_ROWS) / band.m)
    filled.k, filled.m = bands * band.k, bands * band.m
    filled.blocks, filled.cells = bands * band.blocks, bands * band.cells
    estimate_boards(&filled, &cost)
    cost.sweep *= RAGGED if by_blocks and not band.features & OPEN_ENDS else 1
    cdef double by_cells = cost.sweep / bands + (not sweep.has_cells) * share * cost.setup
    cdef double dense = lesser(by_entries, by_cells)
    if (
        (sweep.swollen or dense < by_pieces) and not sweep.has_cells
        and cost.memory > SMALL_MEMORY and cost.memory > memory_limit() / 4
    ):
        dense = INFINITY  # a dense row would not fit
    dense += (not sweep.row.dense) * CHANGING_FORM * columns
    if by_borders:
        by_pieces *= WITHOUT_BORDERS
    cdef double patience = PRUNED_PATIENCE if by_blocks else PATIENCE
    front.block_budget = patience * band.pieces * dense / by_pieces
    front.piece_budget = front.block_budget * band.blocks * FAIR_TRIAL
    if dense < by_pieces or sweep.swollen and dense < INFINITY:
        return BOUNDARY if by_entries < by_cells else FULL
    return FRONTIER
