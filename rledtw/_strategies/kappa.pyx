"""The paper's algorithm: only where block diagonals meet block boundaries.

Some optimal path keeps to boundaries and to the diagonals through block corners.
Those diagonals are listed in order with one value each, so the time is O(kappa)
and the memory O(min(kl, m + n)).
"""

from libc.math cimport INFINITY
from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memset

from rledtw._core.problem cimport CLASSIC, Span, i64, lesser, local_cost
from rledtw._core.scratch cimport Memo, allocate, fill, mark_memo, memo_holds, reserve, tick
from rledtw._core.series cimport window_spans
from rledtw._model.cost_model cimport Estimate, load_rates
from rledtw._model.shape cimport Shape
from rledtw._strategies.strategy cimport declare
from rledtw._tuning.engine cimport BITS_A_BLOCK, CHUNK, EARLY_INTERSECTIONS, RADIX_BITS, SORTING

cdef enum:
    BUCKETS = 1 << RADIX_BITS


cdef i64 visit_corners(
    const Problem* p, Scratch s, const Span* spans, uint64_t* bitmap, i64* keys
) except -1 nogil:
    """Put each block corner's diagonal, less `lo`, in the bitmap or among the keys."""
    cdef i64 i, j, key, count = 0, top = p.hi - p.lo
    for i in range(p.x.runs):
        for j in range(spans[i].first, spans[i].last + 1):
            key = p.y.ends[j + 1] - p.x.ends[i + 1] - p.lo
            if 0 <= key <= top:
                if bitmap:
                    bitmap[key >> 6] |= <uint64_t>1 << (key & 63)
                else:
                    keys[count] = key
                    count += 1
        tick(s.thread, 5 * (spans[i].last - spans[i].first + 1))
    return count


cdef inline i64 bits_set(uint64_t word) noexcept nogil:
    word -= (word >> 1) & 0x5555555555555555ULL
    word = (word & 0x3333333333333333ULL) + ((word >> 2) & 0x3333333333333333ULL)
    return (((word + (word >> 4)) & 0x0F0F0F0F0F0F0F0FULL) * 0x0101010101010101ULL) >> 56


cdef int list_by_bitmap(const Problem* p, Scratch s, const Span* spans, Memo* memo) except -1 nogil:
    cdef i64 at, key, count = 0, words = (p.hi - p.lo) // 64 + 1
    cdef uint64_t word
    cdef uint64_t* bitmap = <uint64_t*>allocate(&s, words, sizeof(uint64_t))
    fill(s.thread, <double*>bitmap, words, 0)
    visit_corners(p, s, spans, bitmap, NULL)
    for at in range(3):
        key = 0 if at == 0 else -p.lo if at == 1 else p.hi - p.lo
        bitmap[key >> 6] |= <uint64_t>1 << (key & 63)
    for at in range(words):
        count += bits_set(bitmap[at])
    cdef i64* offsets = <i64*>reserve(&memo.buffer, count, sizeof(i64))
    memo.count = count
    for at in range(words):
        word = bitmap[at]
        while word:
            offsets[0] = p.lo + 64 * at + bits_set((word - 1) & ~word)
            offsets += 1
            word &= word - 1
        if at % 1024 == 1023:
            tick(s.thread, 2 * CHUNK)
    return 0


cdef int list_by_sorting(
    const Problem* p, Scratch s, const Span* spans, i64 blocks, Memo* memo
) except -1 nogil:
    cdef i64* keys = <i64*>allocate(&s, blocks + 3, sizeof(i64))
    cdef i64* spare = <i64*>allocate(&s, blocks + 3, sizeof(i64))
    cdef i64 at, bucket, total, count = visit_corners(p, s, spans, NULL, keys) + 3
    cdef i64 starts[BUCKETS]
    cdef int shift = 0
    keys[count - 3] = 0
    keys[count - 2] = -p.lo
    keys[count - 1] = p.hi - p.lo
    while (p.hi - p.lo) >> shift:
        memset(starts, 0, sizeof(starts))
        for at in range(count):
            starts[(keys[at] >> shift) & (BUCKETS - 1)] += 1
            if at % CHUNK == CHUNK - 1:
                tick(s.thread, CHUNK)
        total = 0
        for bucket in range(BUCKETS):
            starts[bucket], total = total, total + starts[bucket]
        for at in range(count):
            bucket = (keys[at] >> shift) & (BUCKETS - 1)
            spare[starts[bucket]] = keys[at]
            starts[bucket] += 1
            if at % CHUNK == CHUNK - 1:
                tick(s.thread, 8 * CHUNK)
        keys, spare = spare, keys
        shift += RADIX_BITS
    total = 0
    for at in range(count):
        if at == 0 or keys[at] != keys[at - 1]:
            spare[total] = keys[at] + p.lo
            total += 1
        if at % CHUNK == CHUNK - 1:
            tick(s.thread, 2 * CHUNK)
    memo.count = total
    memcpy(reserve(&memo.buffer, total, sizeof(i64)), spare, total * sizeof(i64))
    return 0


cdef Memo* list_offsets(const Problem* p, Scratch s, const Span* spans) except NULL nogil:
    """The block diagonals in the window, in order, with 0 and the window's edges."""
    cdef Memo* memo = &s.thread.offsets
    cdef i64 i, blocks = 0
    if not memo_holds(memo, p):
        for i in range(p.x.runs):
            blocks += spans[i].last - spans[i].first + 1
        if (p.hi - p.lo) // BITS_A_BLOCK < blocks:
            list_by_bitmap(p, s, spans, memo)
        else:
            list_by_sorting(p, s, spans, blocks, memo)
        mark_memo(memo, p)
    return memo


cdef inline i64 rank(const Memo* listed, i64 diagonal) noexcept nogil:
    """How many listed diagonals are less than this one."""
    cdef const i64* offsets = <const i64*>listed.buffer.data
    cdef i64 middle, low = 0, high = listed.count
    while low < high:
        middle = (low + high) // 2
        if offsets[middle] < diagonal:
            low = middle + 1
        else:
            high = middle
    return low


cdef object count_intersections(const Problem* p, Scratch s):
    """The paper's kappa for a problem without a window, as a Python integer."""
    cdef Memo* listed
    cdef i64 i, end
    with nogil:
        listed = list_offsets(p, s, window_spans(p, &s))
    total = -<object>p.x.runs * p.y.runs  # a corner is on two boundaries
    for i in range(p.x.runs):
        end = p.x.ends[i + 1]
        total += rank(listed, p.y.size - end + 1) - rank(listed, 1 - end)
    for i in range(p.y.runs):
        end = p.y.ends[i + 1]
        total += rank(listed, end) - rank(listed, end - p.x.size)
    return total


cdef inline i64 follow(
    const i64* offsets, double* values, i64 at, int direction, i64 edge, i64 corner,
    double across, double c, double rise, double* carry,
) noexcept nogil:
    """Walk a boundary from diagonal `edge` to just short of `corner`.

    Each diagonal takes its steps across the block at c each, or the way along the
    boundary at `rise` a step if that is cheaper.
    Gives the index reached; `carry` gets the cost
    of going on to the corner.
    """
    cdef double best = INFINITY, steps, before = 0
    while direction * offsets[at] < direction * corner:
        steps = direction * (offsets[at] - edge)
        best = lesser(best + rise * (steps - before), values[at] + c * lesser(steps, across))
        values[at] = best
        before = steps
        at += direction
    carry[0] = best + rise * (direction * (corner - edge) - before)
    return at


cdef double solve(const Problem* p, Scratch s) except -1 nogil:
    cdef const Span* spans = window_spans(p, &s)
    cdef const Memo* listed = list_offsets(p, s, spans)
    cdef const i64* offsets = <const i64*>listed.buffer.data
    cdef const i64* b = p.y.ends
    cdef double* values = <double*>allocate(&s, listed.count, sizeof(double))
    fill(s.thread, values, listed.count, INFINITY)
    values[rank(listed, 0)] = 0

    cdef i64 i, j, a, h, start, left, right, at, corner, top = listed.count - 1
    cdef double c, rise, across, from_left, from_right
    for i in range(p.x.runs):
        a = p.x.ends[i + 1]
        h = a - p.x.ends[i]
        start = left = right = rank(listed, b[spans[i].first] - a)
        for j in range(spans[i].first, spans[i].last + 1):
            c = local_cost(p, i, j)
            across = min(h, b[j + 1] - b[j])
            # A corner outside the window: both walks end at the window's edge.
            corner = min(max(b[j + 1] - a, p.lo), p.hi)
            while right < top and offsets[right + 1] <= b[j + 1] - a + h:
                right += 1
            rise = c + p.costs.penalty
            at = follow(offsets, values, left, 1, b[j] - a, corner, across, c, rise, &from_left)
            follow(
                offsets, values, right, -1, b[j + 1] - a + h, corner, across, c, rise,
                &from_right,
            )
            across = lesser(across, min(corner - b[j] + a, b[j + 1] - a + h - corner))
            values[at] = lesser(values[at] + c * across, lesser(from_left, from_right))
            # The two outermost diagonals only touch the block.
            s.thread.work += (
                right - left + 1 - (offsets[left] == b[j] - a)
                - (offsets[right] == b[j + 1] - a + h)
            )
            tick(s.thread, 2 * (right - left) + 5 * p.x.channels)
            left = at
        if p.limit < INFINITY:
            while start <= left and values[start] > p.limit:
                start += 1
            if start > left:
                return INFINITY
    return values[rank(listed, p.y.size - p.x.size)]


cdef struct Rates:
    double call
    double listed  # a word, a key or a diagonal, while the diagonals are listed
    double block
    double intersection
    double early_intersection  # on top, for the first few of each block
    double block_channel
    double run


cdef Rates rate
load_rates("kappa", &rate, rate)


cdef void estimate(const Shape* shape, Estimate* out) noexcept nogil:
    """The cost of `kappa`: listing the diagonals, then visiting their intersections."""
    cdef bint by_sorting = shape.diagonals > BITS_A_BLOCK * shape.blocks
    cdef double listed = shape.diagonals / 64 + shape.offsets
    out.setup = rate.call + rate.listed * (SORTING * shape.blocks if by_sorting else listed)
    out.sweep = (
        shape.blocks * (rate.block + rate.block_channel * (shape.channels - 1))
        + rate.intersection * shape.kappa
        + rate.early_intersection * lesser(shape.kappa, EARLY_INTERSECTIONS * shape.blocks)
        + rate.run * shape.k
    )
    out.memory = 16 * (shape.k + shape.offsets) + (
        16 * shape.blocks if by_sorting else shape.diagonals / 8
    )


STRATEGY = declare(solve, estimate, "intersections", supports=CLASSIC, needs=0, traits=0)
