# The C types that every compiled module shares.
#
# x has m samples in k runs, y has n samples in l runs. Block (i, j) pairs run i
# with run j, counted from 0. Diagonal d is column minus row.

from libc.math cimport fabs
from libc.stdint cimport int64_t

ctypedef int64_t i64

cdef extern from "costs.h":
    enum:
        SQUARED
        ABSOLUTE "ABSOLUTE_COST"
        ONE_SIDED
        MISMATCH
        TABLE
        BELOW

    ctypedef struct Costs:
        int kind
        bint penalised
        int fineness
        bint of_ranges
        i64 channels
        double penalty
        double mismatch
        const double* table
        i64 states
        const double* weights
        double dearest

    bint needs_prices(const Costs* costs) noexcept nogil
    bint has_profiles(const Costs* costs) noexcept nogil

cdef extern from *:
    # Spelled so that compilers emit one instruction, not a branch.
    """
    static inline double lesser(double a, double b) { return a < b ? a : b; }
    static inline double greater(double a, double b) { return a > b ? a : b; }
    """
    double lesser(double a, double b) noexcept nogil
    double greater(double a, double b) noexcept nogil


cdef struct Series:
    const double* values  # runs x channels
    const i64* ends  # ends[0] = 0, and run i covers samples ends[i] .. ends[i + 1] - 1
    i64 runs
    i64 size
    i64 channels
    i64 longest  # run
    i64 gcd  # of the run lengths
    i64 inner_gcd  # without the first and the last run; 0 if there are no others
    i64 layout  # equal and non-zero only for series with the same run lengths
    double largest  # magnitude
    double lowest  # value
    double smallest  # non-zero magnitude
    double highest
    double usual_step  # from one run to the next
    bint integer  # all values are integers
    bint two_valued


cdef extern from *:
    i64 NOWHERE "((int64_t)1 << 60)"  # a column past any other
    # Between these, the square of a difference is a normal number, and so is any total.
    double SMALL "0x1p-400"
    double LARGE "0x1p400"


cdef enum:
    NO_WINDOW = -1  # as a radius
    WIDEST_GAP = 32767  # between two values in integer lanes


cdef enum:
    BY_ESTIMATE
    ALWAYS
    NEVER
    ALWAYS_COARSE  # these two only for pruning
    ALWAYS_NARROW


# What a test fixes, to reach every path on small inputs. Otherwise zeros.
cdef struct Overrides:
    int pruning  # in `hybrid`: BY_ESTIMATE, NEVER, ALWAYS by blocks, or ALWAYS_COARSE
    # Two bits for each band choose its engine: 0 or 3 frontier, 1 boundary, 2 full.
    # With bit 3 set, the frontier soon gives a band up as swollen. Bit 1 chooses
    # the PER_RUN bound.
    i64 schedule
    int bands  # ALWAYS takes boards, steps and threads in the smallest table; NEVER no boards
    int packing  # whether a collection puts pairs in packs, where it may


# The kind of DTW, where it is not the classic one.
cdef struct Variant:
    bint symmetric2  # a diagonal step pays its cell twice
    bint normalized
    bint apart  # each channel is warped alone
    bint open_begin  # a path may begin at any sample of y; there is no window then
    bint open_end  # ... or end at any


# What a problem may have, and a strategy may lack or need.
cdef enum:
    WINDOW = 1
    PENALTY = 2
    COST_TABLE = 4
    MULTICHANNEL = 8  # several, or a weight
    CLASSIC = 15  # all of those
    SYMMETRIC2 = 16
    OPEN_ENDS = 32
    OPTIONS = 63  # all that users choose
    TWO_VALUES = 64  # both series take the same two


# How a problem differs from the user's, and so how its total becomes their distance.
cdef struct Scaling:
    double gcd  # by which all lengths were divided
    double factor  # ... and all costs, to make integers of them
    double divisor  # of the total before any root: m + n if it is normalised, or 1
    int shift  # the distance was multiplied by 2 ** shift, so that its totals fit float64


# What is to be solved. Once it has been handed on as `const Problem* p`, it never changes:
# to restate, shrink or cut one, make a copy.
cdef struct Problem:
    Series x
    Series y
    i64 lo  # the window, as diagonals; -m and n when there is none
    i64 hi
    Costs costs
    Variant variant
    double limit  # a total above this may be reported as infinite
    bint is_long_shot  # its total is most likely over that, as with all but the nearest neighbour
    Scaling scaling
    Overrides overrides


# The runs of y, both included, that matter for one run of x.
cdef struct Span:
    i64 first
    i64 last


# The cells that a sweep may visit: for each of `count` segments of x, a span of those of y
# and so many samples on both sides. The segments may be the runs.
cdef struct Outline:
    const i64* x_ends
    const i64* y_ends
    const Span* spans
    i64 count
    i64 margin


cdef inline i64 segment_at(const i64* ends, i64 count, i64 sample) noexcept nogil:
    """Which of some runs or segments holds a sample."""
    cdef i64 middle, low = 0, high = count - 1
    while low < high:
        middle = (low + high) // 2
        if ends[middle + 1] <= sample:
            low = middle + 1
        else:
            high = middle
    return low


cdef inline double divisor_for(const Problem* p, i64 m, i64 n) noexcept nogil:
    """What the problem's variant divides the total of m and n samples by."""
    return m + n if p.variant.normalized else 1


cdef inline bint windowed(const Problem* p) noexcept nogil:
    """Whether the window leaves any diagonal out."""
    return p.lo > -p.x.size or p.hi < p.y.size


cdef inline bint is_open(Variant variant) noexcept nogil:
    """Whether a path may leave out either end of y."""
    return variant.open_begin or variant.open_end


cdef inline bint is_symmetric(const Costs* costs, Variant variant) noexcept nogil:
    """Whether x and y may change places."""
    return not (is_open(variant) or costs.kind == ONE_SIDED)


cdef inline int options_of(const Costs* costs, Variant variant, bint has_window) noexcept nogil:
    """Which OPTIONS are in use."""
    return (
        WINDOW * has_window | PENALTY * costs.penalised | COST_TABLE * (costs.kind == TABLE)
        | MULTICHANNEL * (
            costs.channels > 1 or costs.weights != NULL
        ) | SYMMETRIC2 * variant.symmetric2 | OPEN_ENDS * is_open(variant)
    )


cdef inline Span window_of(i64 m, i64 n, i64 radius) noexcept nogil:
    """The first and the last diagonal of a window, for series of m and n samples."""
    if radius == NO_WINDOW or radius >= min(m, n) - 1:
        return Span(-m, n)
    return Span(min(0, n - m) - radius, max(0, n - m) + radius)


cdef inline i64 run_length(const Series* series, i64 i) noexcept nogil:
    """The samples in run i."""
    return series.ends[i + 1] - series.ends[i]


cdef inline i64 gcd(i64 a, i64 b) noexcept nogil:
    """The greatest common divisor of numbers that are 0 or more."""
    if a == 1 or b == 1:
        return 1
    while b:
        a, b = b, a % b
    return a


cdef inline bint by_differences(const Costs* costs) noexcept nogil:
    """Whether a cell's cost grows with the difference of its values, and so with their scale."""
    return costs.kind < MISMATCH


cdef inline double gap_cost(double gap, const Costs* costs) noexcept nogil:
    """What one channel adds to a local cost, if y is so far above x.

    For gaps of one size, the positive one is the cheapest and the negative one the dearest.
    """
    if costs.kind == SQUARED:
        return gap * gap
    if costs.kind == ONE_SIDED:
        return greater(-BELOW * gap, gap)
    return fabs(gap) if costs.kind == ABSOLUTE else costs.mismatch * (gap != 0)


cdef inline double weight_of(const Costs* costs, i64 channel) noexcept nogil:
    """The factor on a channel's cost."""
    return costs.weights[channel] if costs.weights else 1


cdef inline double local_cost(const Problem* p, i64 i, i64 j) noexcept nogil:
    """The cost of one cell of block (i, j)."""
    cdef i64 channel, channels = p.x.channels
    cdef double total = 0
    if channels == 1 and by_differences(&p.costs) and p.costs.weights == NULL:
        return gap_cost(p.y.values[j] - p.x.values[i], &p.costs)
    if p.costs.kind == TABLE:
        for channel in range(channels):
            total += p.costs.table[
                <i64>p.x.values[i * channels + channel] * p.costs.states
                + <i64>p.y.values[j * channels + channel]
            ]
        return total
    for channel in range(channels):
        total += weight_of(&p.costs, channel) * gap_cost(
            p.y.values[j * channels + channel] - p.x.values[i * channels + channel], &p.costs
        )
    return lesser(total, p.costs.mismatch) if p.costs.kind == MISMATCH else total


cdef inline double owed(const Problem* p, double diagonal) noexcept nogil:
    """The penalty that any path from a diagonal must still pay, to reach the last one."""
    return 0 if p.variant.open_end else p.costs.penalty * fabs(diagonal - (p.y.size - p.x.size))


cdef inline bint in_range(const Series* x, const Series* y) noexcept nogil:
    """Whether the two series can be compared without rescaling."""
    return greater(x.largest, y.largest) <= LARGE and lesser(x.smallest, y.smallest) >= SMALL


cdef inline double spread_of(const Series* x, const Series* y) noexcept nogil:
    """From the least value of two series to the greatest."""
    return greater(x.highest, y.highest) - lesser(x.lowest, y.lowest)


cdef inline double with_slack(double total) noexcept nogil:
    """A threshold that rounding and underflow cannot push `total` across."""
    return total * (1 + 1e-6) + 1e-270


cdef inline bint is_over_guess(double total, double guess) noexcept nogil:
    """Whether a total is too near a guessed limit to prove that no better path was dropped."""
    return total * (1 + 1e-7) > guess
