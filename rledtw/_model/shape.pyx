"""The statistics of a pair's table, from which each strategy predicts its cost."""

from rledtw._core.numbers cimport DOUBLES, dearest_cell, numbers_of, usual_move
from rledtw._core.problem cimport (
    ALWAYS, ONE_SIDED, Series, TWO_VALUES, by_differences, gcd, greater, lesser, options_of,
    run_length, spread_of, windowed,
)
from rledtw._core.scaling cimport common_divisor
from rledtw._core.scratch cimport mark_memo, memo_holds, reserve
from rledtw._core.series cimport window_spans
from rledtw._kernels.flicker cimport Flicker, board_share, find_flicker
from rledtw._tuning.engine cimport (
    COARSE_SURVIVORS, DEAREST_IN_16, DEAREST_MIXED, FEWEST_FOR_BOARDS, FEWEST_IN_BAND,
    FEWEST_PIECES, FEWEST_SAMPLED, FIRST_TOLERANCE, LARGEST_FOR_BOARDS, MOST_BY_DRIFT, PARTS,
    PIECES_BY_DRIFT, RUNS_TO_SWELL, SAMPLED_BLOCKS,
)


cdef void measure_band(
    const Problem* p, const Span* spans, i64 first, i64 stop, Shape* shape
) noexcept nogil:
    """Count the blocks, cells and entries that `spans` leave in some runs of x."""
    cdef i64 i
    cdef double height, width, count, diagonals = p.hi - p.lo + 1
    shape.k = stop - first
    shape.m = p.x.ends[stop] - p.x.ends[first]
    shape.blocks = shape.cells = shape.entries = 0
    for i in range(first, stop):
        height = run_length(&p.x, i)
        width = p.y.ends[spans[i].last + 1] - p.y.ends[spans[i].first]
        count = spans[i].last - spans[i].first + 1
        shape.blocks += count
        shape.cells += height * lesser(width, diagonals)
        shape.entries += (lesser(width, diagonals) + count * (lesser(height, diagonals) - 1))


cdef inline double occupied(double slots, double throws) noexcept nogil:
    """About how many slots get at least one of `throws` random throws."""
    cdef double load = throws / slots
    return slots * (1 - 1 / (1 + load * (1 + load / 2)))


cdef void guess_intersections(const Problem* p, Shape* shape) noexcept nogil:
    # Block corners lie on a lattice of diagonals, `step` apart. For uniform
    # lengths m' and n', a block has (m' + n') / step = lcm/n' + lcm/m' entries on
    # it, which is the paper's lemma. The first and last runs only shift the lattice.
    cdef double step = greater(shape.gcd, gcd(p.x.inner_gcd, p.y.inner_gcd))
    cdef double slots = greater(1, shape.diagonals / step)
    # With a window, a block's corner is inside it about as often as this.
    cdef double corners = lesser(
        shape.blocks, 2 * shape.k * shape.ell * shape.diagonals / (shape.m + shape.n)
    )
    shape.offsets = occupied(slots, corners + 1)
    if step > shape.gcd:
        shape.offsets += corners / shape.k + corners / shape.ell
    shape.kappa = greater(
        shape.blocks,
        (shape.entries + shape.blocks) * shape.offsets / shape.diagonals - shape.blocks,
    )


cdef inline void guess_pieces(const Problem* p, Shape* shape) noexcept nogil:
    cdef double spread = spread_of(&p.x, &p.y)
    shape.roughness = 1  # of values that are only names
    if by_differences(&p.costs):
        shape.roughness = lesser((p.x.usual_step + p.y.usual_step) / (2 * spread), 1)
    # The first block of each row and of each column lacks an edge.
    cdef double edges = greater(0.5, 1 - (shape.k + shape.ell) / (2 * shape.blocks))
    cdef double by_drift = lesser(PIECES_BY_DRIFT / shape.roughness, MOST_BY_DRIFT)
    cdef double depth = lesser(lesser(shape.k, shape.ell) / RUNS_TO_SWELL, 1)
    shape.pieces = FEWEST_PIECES * edges + by_drift * depth


cdef double flicker_in(const Problem* p, Span rows, Span columns) noexcept nogil:
    """From a few of some blocks, the share that match, or lie between two that do."""
    cdef const double* x = p.x.values
    cdef const double* y = p.y.values
    cdef i64 at, i, j, found = 0
    cdef i64 height = rows.last - rows.first, width = columns.last - columns.first
    if p.costs.penalised or p.x.channels > 1 or height * <double>max(width, 0) < FEWEST_IN_BAND:
        return 0
    for at in range(SAMPLED_BLOCKS):
        i = rows.first + height * at // SAMPLED_BLOCKS
        j = columns.first + width * (at * 13 % SAMPLED_BLOCKS) // SAMPLED_BLOCKS
        found += (x[i] == y[j]) | (x[i + 1] == y[j]) & (x[i] == y[j + 1])
    return <double>found / SAMPLED_BLOCKS


cdef double flicker_length(const Series* series) noexcept nogil:
    """From a few runs, the mean length of those after which the value comes back; else 1."""
    cdef i64 at, i, found = 0, channels = series.channels
    for at in range(SAMPLED_BLOCKS if series.runs > 2 else 0):
        i = (series.runs - 2) * at // SAMPLED_BLOCKS * channels
        found += series.values[i] == series.values[i + 2 * channels]
    return 1 + (<double>series.size / series.runs - 1) * found / SAMPLED_BLOCKS


cdef double expected_parts(const Problem* p) noexcept nogil:
    """How many times as many cells as of doubles a vector will hold, on average."""
    if not numbers_of(p).by_tiles:
        return 1
    if p.costs.penalty > DEAREST_IN_16:  # the row then slopes too steeply
        return 2
    if dearest_cell(&p.costs, spread_of(&p.x, &p.y)) < DEAREST_IN_16:
        return PARTS
    return 3 if usual_move(&p.costs, &p.x, &p.y) < DEAREST_MIXED else 2


cdef bint share_two_values(const Problem* p) noexcept nogil:
    if not (p.x.two_valued and p.y.two_valued) or p.costs.kind == ONE_SIDED:
        return False
    cdef i64 i, j, channel, channels = p.x.channels
    cdef i64 x_levels = min(p.x.runs, 2), y_levels = min(p.y.runs, 2)
    cdef i64 levels = x_levels + y_levels
    for i in range(x_levels):
        for j in range(y_levels):
            for channel in range(channels):
                if p.x.values[i * channels + channel] != p.y.values[
                    j * channels + channel
                ]:
                    break
            else:
                levels -= 1
    return levels <= 2


cdef int measure(const Problem* p, Scratch s, Shape* shape) except -1 nogil:
    """Describe a whole table: O(k + l) if it is large or has a window, else O(1)."""
    cdef Flicker flicker
    if memo_holds(&s.thread.shape, p):
        shape[0] = (<Shape*>s.thread.shape.buffer.data)[0]
    else:
        shape.k = p.x.runs
        shape.ell = p.y.runs
        shape.m = p.x.size
        shape.n = p.y.size
        shape.channels = p.x.channels
        shape.gcd = common_divisor(p)
        shape.longest = max(p.x.longest, p.y.longest)
        shape.diagonals = p.hi - p.lo + 1
        shape.windowed = windowed(p)
        if shape.windowed:
            measure_band(p, window_spans(p, &s), 0, p.x.runs, shape)
        else:
            shape.blocks = shape.k * shape.ell
            shape.cells = shape.m * shape.n
            shape.entries = shape.k * shape.n + shape.ell * shape.m - shape.blocks
        guess_intersections(p, shape)
        if p.x.layout and p.y.layout:
            (<Shape*>reserve(&s.thread.shape.buffer, 1, sizeof(Shape)))[0] = shape[0]
            mark_memo(&s.thread.shape, p)
    shape.costs = &p.costs
    guess_pieces(p, shape)
    shape.flicker = shape.boards = shape.unseen = 0
    shape.ties = 1
    if shape.blocks > FEWEST_FOR_BOARDS and not p.costs.penalised:
        shape.ties = flicker_length(&p.x) + flicker_length(&p.y) - 1
    if p.costs.penalised and p.x.integer and p.y.integer:
        shape.unseen = 1 - p.costs.penalty
    if p.overrides.bands == ALWAYS or (
        FEWEST_FOR_BOARDS < shape.blocks and shape.cells < LARGEST_FOR_BOARDS * shape.blocks
    ):
        find_flicker(p, &s, &flicker)
        shape.boards, shape.side = board_share(&flicker, 0, p.x.size), flicker.side
    if by_differences(&p.costs) and not (shape.boards or p.costs.penalised):
        # The range of a segment hides the steps within it.
        shape.unseen = lesser(1, COARSE_SURVIVORS + FIRST_TOLERANCE * shape.roughness)
    if shape.blocks > FEWEST_SAMPLED:
        shape.flicker = flicker_in(p, Span(0, p.x.runs - 1), Span(0, p.y.runs - 1))
    shape.features = options_of(&p.costs, p.variant, shape.windowed)
    shape.features |= TWO_VALUES * share_two_values(p)
    shape.numbers, shape.parts = numbers_of(p), expected_parts(p)
    return 0


cdef void dense_shape(Shape* shape, const Costs* costs, i64 m, i64 n, i64 diagonals) noexcept nogil:
    """Describe a table without runs in O(1), as far as the sweeps of cells need it."""
    # The window is as wide on both sides, so it cuts two equal triangles off.
    cdef double side = greater(0, (m + n - 1 - diagonals) / 2.0)
    shape.k = shape.m = m
    shape.ell = shape.n = n
    shape.channels = costs.channels
    shape.diagonals = diagonals
    shape.windowed = diagonals <= m + n
    shape.cells = shape.m * shape.n - side * (side + 1)
    shape.numbers.narrowest, shape.parts = DOUBLES, 1
    shape.costs = costs


cdef void shrink_shape(Shape* shape) noexcept nogil:
    """The shape that `shrink` leaves."""
    cdef double divisor = shape.gcd
    if divisor > 1:
        shape.m /= divisor
        shape.n /= divisor
        shape.longest /= divisor
        shape.diagonals = (shape.diagonals - 1) / divisor + 1
        shape.cells = greater(shape.m, shape.cells / (divisor * divisor))
        shape.entries = greater(
            shape.blocks, (shape.entries + shape.blocks) / divisor - shape.blocks
        )
        shape.gcd = 1
