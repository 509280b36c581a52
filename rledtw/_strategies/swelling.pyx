"""How many pieces `frontier` will come to have, and whether `tree` should take over.

Where costs keep rising along the diagonals, no ray removes a piece. The frontier then *swells*,
until a block has about as many pieces as the series have runs. Two trials on a few of the runs show
that, since twice the runs then give twice the pieces.
"""

from libc.math cimport INFINITY

cimport rledtw._strategies.frontier as frontier
cimport rledtw._strategies.tree as tree
from rledtw._core.problem cimport Series, greater, i64, lesser
from rledtw._core.scratch cimport allocate, memory_limit
from rledtw._core.series cimport window_spans
from rledtw._model.cost_model cimport Estimate, total_time
from rledtw._model.shape cimport measure_band
from rledtw._tuning.engine cimport (
    CROSSINGS_KEPT, MOST_PROBED, PROBED_FOR_MEMORY, PROBED_RUNS, SMALL_MEMORY, SWELLING,
    TREE_MARGIN,
)

from rledtw._system import memory


cdef int keep_runs(Scratch* s, Series* series, i64 most) except -1 nogil:
    """Replace a series by one as long, in which a few of its runs stand for those around them."""
    cdef i64 i, first, own, channel, channels = series.channels, runs = min(most, series.runs)
    cdef double* values = <double*>allocate(s, runs * channels, sizeof(double))
    cdef i64* ends = <i64*>allocate(s, runs + 1, sizeof(i64))
    for i in range(runs):
        first = i * series.runs // runs
        # Out of step with any pattern that the values have.
        own = first + (i * 2654435761LL >> 7) % ((i + 1) * series.runs // runs - first)
        ends[i] = series.ends[first]
        for channel in range(channels):
            values[i * channels + channel] = series.values[own * channels + channel]
    ends[runs] = series.size
    series.values, series.ends, series.runs, series.layout = values, ends, runs, 0
    return 0


cdef int try_out(const Problem* p, Scratch s, Shape* shape) except -1 nogil:
    """Write the blocks, the entries and the pieces a block of a small problem."""
    cdef Problem unlimited = p[0]
    cdef double work = s.thread.work
    unlimited.limit = INFINITY
    measure_band(p, window_spans(p, &s), 0, p.x.runs, shape)
    frontier.solve(&unlimited, s)
    shape.pieces, s.thread.work = (s.thread.work - work) / shape.blocks, work
    return 0


cdef inline double most_pieces(const Shape* shape) noexcept nogil:
    return greater(shape.pieces, CROSSINGS_KEPT * shape.kappa / shape.blocks)


cdef int foresee_from_all(const Problem* p, Scratch s, Shape* shape, i64 runs) except -1 nogil:
    """By trials on so many runs from all over, and on twice as many."""
    cdef Shape[2] trials
    cdef Problem small
    cdef int at
    if shape.ell < 4 * runs:
        return 0
    for at in range(2):
        small = p[0]
        keep_runs(&s, &small.x, runs << at)
        keep_runs(&s, &small.y, runs << at)
        try_out(&small, s, &trials[at])
    if trials[1].pieces <= SWELLING * trials[0].pieces or trials[1].entries <= trials[0].entries:
        return 0
    # Each block adds a vertex, so the pieces of a block grow with the length of all edges.
    cdef double pieces = trials[1].pieces + (trials[1].pieces - trials[0].pieces) * (
        (shape.entries - trials[1].entries) / (trials[1].entries - trials[0].entries)
    )
    shape.pieces = greater(shape.pieces, lesser(pieces, most_pieces(shape)))
    return 0


cdef int foresee_from_start(const Problem* p, Scratch s, Shape* shape) except -1 nogil:
    """By trials on more and more of the first runs, for a swelling that needs each of them."""
    cdef Shape trial
    cdef Problem small = p[0]
    cdef i64 runs = PROBED_RUNS // 2
    cdef double pieces = 0
    while runs <= PROBED_RUNS or runs <= min(MOST_PROBED, p.x.runs // 8):
        small.x.runs = small.y.runs = runs
        small.x.size, small.y.size = p.x.ends[runs], p.y.ends[runs]
        small.lo, small.hi = -small.x.size, small.y.size
        try_out(&small, s, &trial)
        if trial.pieces <= SWELLING * SWELLING * SWELLING * pieces:
            return 0
        pieces, runs = trial.pieces, 2 * runs
    shape.pieces = greater(shape.pieces, lesser(2 * pieces * shape.k / runs, most_pieces(shape)))
    return 0


cdef int foresee(const Problem* p, Scratch s, Shape* shape) except -1 nogil:
    """Raise a shape's pieces to what some small trials foretell."""
    if most_pieces(shape) == shape.pieces or p.variant.symmetric2:
        return 0
    foresee_from_all(p, s, shape, PROBED_RUNS)
    if shape.k >= 2 * PROBED_RUNS and not shape.windowed:
        foresee_from_start(p, s, shape)
    return 0


cdef inline int fits(const Estimate* estimate) except -1 nogil:
    return estimate.memory < SMALL_MEMORY or estimate.memory <= memory_limit()


cdef int foresee_memory(const Problem* p, Scratch s, Shape* shape) except -1 nogil:
    """`foresee` only what is sure, and only if the worst swelling might not fit."""
    cdef Estimate cost
    cdef Shape worst = shape[0]
    worst.pieces = most_pieces(shape)
    tree.estimate(&worst, &cost)
    return 0 if fits(&cost) else foresee_from_all(p, s, shape, PROBED_FOR_MEMORY)


cdef int tree_is_quicker(
    const Problem* p, Scratch s, const Shape* shape, double pieces, double time_left
) except -1 nogil:
    """Whether to start anew with `tree`, once a frontier has so many pieces a block.

    It raises a MemoryError if that frontier is foreseen not to fit either.
    """
    cdef Estimate cost
    cdef Shape swollen = shape[0]
    swollen.pieces = pieces
    tree.estimate(&swollen, &cost)
    if total_time(&cost) > TREE_MARGIN * time_left:
        return False
    foresee_memory(p, s, &swollen)
    tree.estimate(&swollen, &cost)
    if fits(&cost):
        return True
    frontier.estimate(&swollen, &cost)
    with gil:
        memory.require(cost.memory, "this pair, whose frontier swells,", "use fewer runs")
    return False
