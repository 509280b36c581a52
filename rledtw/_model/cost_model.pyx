"""Each strategy's predicted time and memory, from the shape of a table.

A time is a sum of counts, each times its fitted rate (rates.pxd). The dispatcher
compares whole tables by these, and `hybrid` compares bands. A strategy that cannot
take a table has an infinite time.
"""

from libc.math cimport INFINITY

from rledtw._bounds.block_table cimport block_table_memory
from rledtw._core.problem cimport TABLE, greater, lesser
from rledtw._core.row cimport row_memory
from rledtw._kernels.cpu cimport lanes
from rledtw._kernels.strip cimport PARTS
from rledtw._kernels.wavefront cimport strip_rows
from rledtw._model.rates cimport (
    BinaryRates, BoundRates, BoundaryRates, DiagonalRates, FrontierRates, FullRates, KappaRates,
    PackRates,
)
from rledtw._model.shape cimport shrink_shape

cdef extern from "diagonals.h":
    enum:
        HELD_VECTORS

cdef extern from "pack.h":
    enum:
        PACK_VECTORS

# How many times as long these take with a penalty.
cdef double PENALISED_CELL = 1.1
cdef double PENALISED_PIECE = 1.8
# ... and on top of that in `rounded`, whose costs have a weight.
cdef double WEIGHTED_CELL = 1.15
# ... and with a table of costs.
cdef double LOOKED_UP_CELL = 6
# A step in integers, with its share of the copying, over one in doubles; and the steps
# that it is worth to begin a tile.
cdef double TALL_STEP = 1.1
cdef double TILE_STEPS = 40
# The share of its time that `frontier` is spared in a block of flicker.
cdef double SPARED = 0.87
cdef double NEAREST_CACHE = 1 << 15  # bytes
# The share of the table that is expected to be within the limit that `corridor` finds.
# That is for one channel. With more, all cells cost more alike, and fewer are dropped.
cdef double CORRIDOR_SURVIVORS = 0.5
# ... and to be left by a coarse table.
cdef double COARSE_SURVIVORS = 0.35
# The passes of a bound that a coarse pass's coarse series is worth.
cdef double COARSE_PASSES = 9
cdef double COARSENING = 50  # nanoseconds a run
cdef double CORRIDOR_SEGMENTS = 12  # its usual width
cdef double FEWEST_SEGMENTS = 70  # in a coarse series that is of any use
cdef double COARSE_TABLE_BYTES = 3e6


cdef inline double extra_channels(const Shape* shape) noexcept nogil:
    """The channels that a vector loop prices ahead; one channel needs none of that."""
    return shape.channels * (shape.channels > 1)


cdef inline double vector_factor(const Shape* shape) noexcept nogil:
    """How much longer a vector of cells takes than at the costs that the rates are for."""
    if shape.costs.kind == TABLE:
        return LOOKED_UP_CELL
    return PENALISED_CELL if shape.costs.penalised else 1


cdef void estimate_full(const Shape* shape, Estimate* out) noexcept nogil:
    """The cost of `full`, by the steps of its wavefronts."""
    cdef const FullRates* rate = &shape.rates.full
    cdef bint tall = shape.parts > 1 and shape.m > strip_rows
    cdef double height = strip_rows * (PARTS if tall else 1), lag = height / (1 + tall)
    cdef double filled = <double><i64>(shape.m / height)
    cdef double strips = filled + (filled * height < shape.m)
    cdef double length = shape.cells / shape.m + lag + height * shape.windowed
    cdef double masked = (strips - filled) * length
    if shape.windowed:
        masked += filled * lesser(length, 2 * (height + lag))
    cdef double passes = 1
    if tall:
        passes = TALL_STEP * PARTS / shape.parts
        length += TILE_STEPS * (1 + 2 * shape.windowed)
    out.setup = (
        rate.call + rate.slot * (shape.n * (shape.channels + 2 * tall) + shape.diagonals)
        + rate.expanded_run * shape.ell * shape.channels
    )
    out.sweep = (
        passes * strips * length * vector_factor(shape)
        * (rate.step + rate.step_channel * extra_channels(shape))
        + passes * rate.masked_step * masked + rate.row * shape.m / (1 + tall)
        + rate.run * shape.k
    )
    out.memory = (
        shape.n * (8 * shape.channels + 7 * tall) + row_memory(shape.diagonals) + 16 * shape.k
    )


cdef void estimate_diagonal(const Shape* shape, Estimate* out) noexcept nogil:
    """The cost of `diagonal`, by its steps and the vectors in each."""
    cdef const DiagonalRates* rate = &shape.rates.diagonal
    cdef double samples = shape.m + shape.n, steps = samples / 2, width = lanes << shape.narrowest
    cdef double vectors = <double><i64>(lesser(shape.diagonals, samples - 1) / (2 * width)) + 1
    cdef bint staged = vectors > HELD_VECTORS
    if staged:
        vectors = lesser(vectors, (shape.cells / samples + STAGE_STEPS) / width + 1)
    out.setup = rate.call + rate.sample * samples * shape.channels + rate.expanded_run * (
        shape.k * (shape.k < shape.m) + shape.ell * (shape.ell < shape.n)
    ) * shape.channels
    out.setup += (width > lanes) * samples
    out.sweep = steps * vector_factor(shape) * (
        rate.step + rate.staged_step * staged
        + vectors * (rate.vector + rate.vector_channel * extra_channels(shape))
    )
    out.memory = 8 * (samples * shape.channels + shape.diagonals)


cdef void estimate_pack(const Shape* shape, Estimate* out) noexcept nogil:
    """The cost of a whole pack of such tables, side by side."""
    cdef const PackRates* rate = &shape.rates.pack
    cdef double parts = 1 << shape.narrowest
    cdef double column = 8 * PACK_VECTORS * lanes * (shape.channels + 1)
    cdef bint far = column * shape.cells > NEAREST_CACHE * shape.m * parts
    out.setup = rate.call
    out.sweep = rate.row * shape.m + shape.cells * vector_factor(shape) / parts * (
        rate.cell + rate.cell_channel * extra_channels(shape) + rate.far_cell * far
    )
    out.memory = column * (shape.n + shape.diagonals)


cdef void estimate_boundary(const Shape* shape, Estimate* out) noexcept nogil:
    """The cost of `boundary`, by its blocks and the entries on their boundaries."""
    cdef const BoundaryRates* rate = &shape.rates.boundary
    cdef double scalar = lesser(shape.entries, 2 * SHORTEST_VECTOR_SCAN * shape.blocks)
    out.setup = rate.call + rate.diagonal * shape.diagonals
    out.sweep = (
        shape.blocks * (rate.block + rate.block_channel * (shape.channels - 1))
        + rate.entry * shape.entries + rate.scalar_entry * scalar + rate.run * shape.k
    )
    out.memory = row_memory(shape.diagonals) + 16 * shape.k


cdef void estimate_kappa(const Shape* shape, Estimate* out) noexcept nogil:
    """The cost of `kappa`: listing the diagonals, then visiting their intersections."""
    cdef const KappaRates* rate = &shape.rates.kappa
    cdef bint by_sorting = shape.diagonals > BITS_A_BLOCK * shape.blocks
    cdef double listed = (4 * shape.blocks if by_sorting else shape.diagonals / 64 + shape.offsets)
    out.setup = rate.call + rate.listed * listed
    out.sweep = (
        shape.blocks * (rate.block + rate.block_channel * (shape.channels - 1))
        + rate.intersection * shape.kappa
        + rate.early_intersection * lesser(shape.kappa, 8 * shape.blocks)
        + rate.run * shape.k
    )
    out.memory = 16 * (shape.k + shape.offsets) + (
        16 * shape.blocks if by_sorting else shape.diagonals / 8
    )


cdef void estimate_square(const Shape* shape, Estimate* out) noexcept nogil:
    """The cost of `square`, which is `full` on a smaller table."""
    cdef Shape shrunk = shape[0]
    shrink_shape(&shrunk)
    estimate_full(&shrunk, out)
    out.setup += shape.k + shape.ell
    out.memory += 8 * (shape.k + shape.ell)


cdef void estimate_frontier(const Shape* shape, Estimate* out) noexcept nogil:
    """The cost of `frontier`, if its blocks hold `shape.pieces` each."""
    cdef const FrontierRates* rate = &shape.rates.frontier
    out.setup = rate.call + rate.prepared_run * (shape.k + shape.ell)
    out.sweep = rate.run * shape.k + shape.blocks * (
        rate.block + rate.piece * shape.pieces + rate.block_channel * (shape.channels - 1)
    )
    out.sweep *= PENALISED_PIECE if shape.costs.penalised else 1 - SPARED * shape.flicker
    out.memory = 16 * (shape.k + shape.ell) + 48 * shape.pieces * shape.blocks / shape.k


cdef void estimate_binary(const Shape* shape, Estimate* out) noexcept nogil:
    """The cost of `binary`, which needs two shared values, no window and no penalty."""
    cdef const BinaryRates* rate = &shape.rates.binary
    cdef double longer = greater(shape.k, shape.ell)
    out.setup = rate.call + rate.prepared_run * longer
    out.sweep = rate.surplus_run * (2 * longer - shape.k - shape.ell) + rate.run * shape.k
    out.memory = 40 * longer
    if shape.windowed or shape.costs.penalised or not shape.two_valued:
        out.sweep = INFINITY


cdef void estimate_corridor(const Shape* shape, Estimate* out) noexcept nogil:
    """The cost of `corridor`: a coarse table, the cells near its path, and a pruned `full`."""
    cdef Shape fine = shape[0]
    cdef Estimate coarse
    shrink_shape(&fine)
    estimate_full(&fine, out)
    # A window leaves little to drop, and the mean of some codes is no code.
    if shape.windowed or shape.costs.kind == TABLE:
        out.sweep = INFINITY
        return
    cdef double group = coarse_length(fine.m, fine.n), height = strip_rows * fine.parts
    cdef double rows = fine.rates.full.row * fine.m  # which both sweeps pay in whole
    out.sweep = 2 * rows + (out.sweep - rows) * (
        1 - (1 - CORRIDOR_SURVIVORS) / fine.channels + (2 * height + 4 * group) / fine.n
        + height / fine.m
    )
    out.setup *= 2
    fine.k, fine.ell = fine.m / group + 1, fine.n / group + 1
    estimate_bound(&fine, &coarse)
    out.setup += 1.5 * total_time(&coarse)
    out.memory += block_table_memory(fine.k, fine.ell) + 16 * (fine.k + fine.ell) * fine.channels


cdef void estimate_coarse_pass(const Shape* shape, Estimate* out) noexcept nogil:
    """The cost of `full` with a coarse table, the coarse pass included."""
    cdef Shape other = shape[0]
    cdef Estimate part
    cdef double length = segment_length(shape.m, shape.n)
    if (
        shape.windowed or shape.costs.kind == TABLE
        or lesser(shape.m, shape.n) < FEWEST_SEGMENTS * length
    ):
        out.setup, out.sweep, out.memory = 0, INFINITY, 0
        return
    estimate_full(shape, out)
    out.sweep *= COARSE_SURVIVORS
    other.cells = lesser(shape.cells, CORRIDOR_SEGMENTS * length * shape.m)
    estimate_full(&other, &part)
    out.setup += total_time(&part) + COARSENING * (shape.k + shape.ell) * shape.channels
    other.k, other.ell = shape.m / length, shape.n / length
    estimate_bound(&other, &part)
    out.setup += COARSE_PASSES * total_time(&part)
    out.memory += out.memory + block_table_memory(other.k, 3 * other.ell) + COARSE_TABLE_BYTES


cdef void estimate_rounded(const Shape* shape, Estimate* out) noexcept nogil:
    """The cost of `rounded`: a sweep in integers, and a thin one in doubles."""
    cdef Shape other = shape[0]
    cdef Estimate thin
    out.setup = out.memory = 0
    out.sweep = INFINITY
    if shape.rounded_parts > 1:
        shrink_shape(&other)
        other.parts = shape.rounded_parts
        if shape.windowed:
            estimate_full(&other, out)
        else:
            estimate_coarse_pass(&other, out)
        out.sweep *= WEIGHTED_CELL
        other.parts = 1
        other.cells = lesser(other.cells, other.m * (other.n / 50 + 16 * strip_rows))
        estimate_full(&other, &thin)
        out.sweep += total_time(&thin)
        out.memory += COARSE_TABLE_BYTES


cdef void estimate_kept(const Shape* shape, double k, double ell, Estimate* out) noexcept nogil:
    cdef Shape table = shape[0]
    table.k, table.ell = lesser(k, shape.m), lesser(ell, shape.n)
    table.blocks = table.k * table.ell * (shape.cells / (shape.m * shape.n))
    estimate_bound(&table, out)
    out.memory += 8 * (table.k + table.ell) * (shape.channels + 2)


cdef void estimate_reduced(const Shape* shape, Estimate* out) noexcept nogil:
    """The cost of `reduced`, by the rows and columns that it keeps."""
    cdef double k = 2 * shape.k, ell = 2 * shape.ell
    estimate_kept(shape, k + 2 * ell * shape.windowed, ell + 2 * k * shape.windowed, out)


cdef void estimate_unreduced(const Shape* shape, Estimate* out) noexcept nogil:
    """The cost of `full` with symmetric2 steps."""
    estimate_kept(shape, shape.m, shape.n, out)


cdef void estimate_bound(const Shape* shape, Estimate* out) noexcept nogil:
    """The cost of one pass of a lower or an upper bound over the blocks."""
    cdef const BoundRates* rate = &shape.rates.bound
    cdef double bands = <i64>((shape.k - 1) / strip_rows) + 1, columns = shape.ell
    if shape.windowed:
        columns = lesser(columns, (shape.blocks + strip_rows * shape.ell) / shape.k)
    cdef double steps = bands * columns + shape.k
    out.setup = rate.call + rate.prepared_run * (shape.k + shape.ell)
    out.sweep = (
        steps * (rate.step + rate.step_channel * extra_channels(shape)) + rate.run * shape.k
    )
    if shape.costs.kind == TABLE:  # a block takes about two cells' work besides
        out.sweep *= (LOOKED_UP_CELL + 1) / 2
    out.memory = 8 * shape.ell * (shape.channels + 2)
