"""Block edges as line segments: time that does not depend on the run lengths.

Crossing a block of local cost c takes two steps. `relax` lets each incoming edge
be walked along at c a sample. `leave` then moves every point diagonally to the
far side, which mirrors or shifts the pieces. Slopes stay within [0, c] and pieces
are evaluated from their low end, so no sum ever cancels.
"""

from libc.math cimport INFINITY
from libc.string cimport memcpy

from rledtw._core.edges cimport (
    Front, Guide, Piece, Visit, last_value, no_guide, open_front, value_at
)
from rledtw._core.job cimport Buffer, Job, Span, greater, i64, lesser, local_cost
from rledtw._core.shape cimport TERMS, Estimate, Shape, load_rates, price, window_spans
from rledtw._core.space cimport reserve, tick

cdef double RATES[TERMS]
load_rates("frontier", RATES)


cdef void estimate(const Shape* shape, Estimate* out) noexcept nogil:
    price(
        out, RATES, shape.k + shape.l, shape.blocks, shape.blocks * shape.pieces,
        shape.blocks * (shape.channels - 1), 0,
    )
    out.memory = 16 * (shape.k + shape.l) + 48 * shape.pieces * shape.blocks / shape.k


cdef double solve(Job* job) except -1 nogil:
    cdef Front front
    cdef const Span* spans = window_spans(job)
    cdef i64 i
    open_front(job, &front)
    for i in range(job.x.runs):
        advance(job, &front, i, spans[i], no_guide())
        if front.least > job.limit:
            return INFINITY
    return last_value(job, &front)


cdef inline Piece* put(Piece* out, double at, double value, double slope) noexcept nogil:
    out.at = at
    out.value = value
    out.slope = slope
    return out + 1


cdef inline Piece* relax(
    const Piece* piece, const Piece* stop, double start, double end, double entry,
    double c, double budget, double merge, Piece* out,
) noexcept nogil:
    """Write min(edge(t), result(t - 1) + c) on start .. end. Give its marker.

    The result follows the edge while that climbs slower than c, and otherwise a
    ray of slope c from the last point it followed.
    """
    cdef double ray_at = start, ray_value = entry
    cdef double at, value, slope, ray, length, top, steps
    cdef bint on_ray = False
    at = start
    if piece == stop or piece.at > start:
        on_ray = True
        if entry < INFINITY:
            out = put(out, start, entry, c)
    while piece < stop:
        at = piece.at
        value = piece.value
        slope = piece.slope
        if value > budget:
            break
        piece += 1
        ray = ray_value + c * (at - ray_at)
        if slope >= c:
            if not on_ray or value < ray * merge:
                ray_at = at
                ray_value = lesser(value, ray)
                out = put(out, at, ray_value, c)
                on_ray = True
            continue
        length = piece.at - at - 1
        top = value + slope * length
        if value * merge > ray:
            if not on_ray:
                out = put(out, at, ray, c)
                on_ray = True
            if top >= (ray + c * length) * merge:
                continue
            steps = lesser(<double><i64>((value - ray) / (c - slope)) + 1, length)
            at += steps
            value += slope * steps
        out = put(out, at, value, slope)
        ray_at = piece.at - 1
        ray_value = top
        on_ray = False
    if not on_ray and piece.at <= end:
        ray = ray_value + c * (piece.at - ray_at)
        if ray < INFINITY:
            out = put(out, piece.at, ray, c)
    out.at = end + 1
    return out


cdef inline Piece* leave(
    const Piece* own, const Piece* own_stop, const Piece* other, const Piece* other_stop,
    double start, double end, double far, double c, double merge, Piece* out,
) noexcept nogil:
    """Write the edge that faces `own`, up to position `end`. Give its marker.

    The other edge runs from -start to `far`. It arrives mirrored, and covers
    the positions before `start`; from there on `own` arrives shifted.
    """
    cdef Piece* first = out
    cdef double last, value, near = greater(1 - start, -end), rise = c * (far + start)
    cdef double reach = 0
    while other_stop > other and other_stop.at > near:
        last = other_stop.at - 1
        other_stop -= 1
        out = put(
            out, -last, value_at(other_stop, last) + c * (far - last), c - other_stop.slope
        )
        reach = 1 - other_stop.at
    if own < own_stop and own.at <= end:
        reach = own_stop.at
        if out > first and (out - 1).slope == own.slope:
            value = value_at(out - 1, own.at)
            if value * merge <= own.value + rise and (own.value + rise) * merge <= value:
                own += 1
        while own < own_stop and own.at <= end:
            out = put(out, own.at, own.value + rise, own.slope)
            own += 1
    out.at = lesser(reach, end + 1)
    return out


cdef int record(
    Front* front, i64 i, i64 j, const Piece* bottom, i64 bottoms, const Piece* left,
    i64 lefts,
) except -1 nogil:
    cdef i64 start = front.logged
    front.logged += bottoms + lefts + 2
    front.visited += 1
    if front.log.size < front.logged * sizeof(Piece):
        reserve(front.log, 2 * front.logged, sizeof(Piece))
    if front.visits.size < front.visited * sizeof(Visit):
        reserve(front.visits, 2 * front.visited, sizeof(Visit))
    (<Visit*>front.visits.data)[front.visited - 1] = Visit(i, j, start, bottoms, lefts)
    cdef Piece* log = <Piece*>front.log.data + start
    memcpy(log, bottom, (bottoms + 1) * sizeof(Piece))
    memcpy(log + bottoms + 1, left, (lefts + 1) * sizeof(Piece))
    return 0


cdef int advance(Job* job, Front* front, i64 i, Span span, Guide guide) except -1 nogil:
    """Carry `front` across run i. Give whether any of it is left."""
    cdef const i64* b = job.y.ends
    cdef const i64* starts = front.starts
    cdef const Piece* pool = <const Piece*>front.pool.data
    cdef Buffer* made = front.spare
    cdef double a = job.x.ends[i], h = job.x.ends[i + 1] - job.x.ends[i]
    cdef double lo = job.lo, hi = job.hi, merge = front.merge
    cdef double c, corner, far, entry, budget, cheapest, least = INFINITY
    cdef i64 j, bottoms, lefts = 0, count = 0, room, pieces = 0, blocks = 0
    cdef i64 first = 0, last = -1, live = front.last
    cdef const Piece* bottom
    cdef Piece* left = <Piece*>front.sides.data
    cdef Piece* top
    cdef Piece* along
    cdef Piece* along_stop
    cdef Piece* up
    cdef Piece* up_stop

    for j in range(max(span.first, front.first), span.last + 1):
        bottom = pool
        bottoms = 0
        if j <= live:
            bottom = pool + starts[j]
            bottoms = starts[j + 1] - starts[j] - 1
        elif lefts == 0:
            break

        # Relaxing at most doubles an edge. `sides` holds the left edge, then both
        # relaxed ones; the right edge takes the left one's place.
        room = 2 * (bottoms + lefts) + 6
        if made.size < (count + room) * sizeof(Piece):
            reserve(made, 2 * (count + room), sizeof(Piece))
        if front.sides.size < 2 * room * sizeof(Piece):
            left = <Piece*>reserve(front.sides, 4 * room, sizeof(Piece))
        front.spare_starts[j] = count
        top = <Piece*>made.data + count

        corner = b[j] - a
        entry = cheapest = INFINITY
        if bottoms:
            cheapest = bottom.value
            if bottom.at == corner:
                entry = bottom.value
        if lefts:
            cheapest = lesser(cheapest, left.value)
            if left.at == -corner:
                entry = lesser(entry, left.value)
        budget = guide.limit - guide.rest[j * guide.stride]
        if not cheapest <= budget or cheapest == INFINITY:
            lefts = 0
            count += 1
            continue

        if front.log:
            record(front, i, j, bottom, bottoms, left, lefts)
        pieces += bottoms + lefts
        blocks += 1
        c = local_cost(job, i, j)
        far = b[j + 1] - a
        along = left + room
        along_stop = relax(
            bottom, bottom + bottoms, corner, lesser(far, hi), entry, c, budget, merge,
            along,
        )
        up = along_stop + 1
        up_stop = relax(
            left, left + lefts, -corner, lesser(h - corner, -lo), entry, c, budget, merge,
            up,
        )
        count += 1 + (
            leave(along, along_stop, up, up_stop, corner, far - h, h - corner, c, merge, top)
            - top
        )
        lefts = leave(
            up, up_stop, along, along_stop, -corner, h - far, far, c, merge, left
        ) - left
        if count > front.spare_starts[j] + 1:
            least = lesser(least, top.value)
            if last < 0:
                first = j
            last = j
            front.spare_starts[j + 1] = count
        if pieces > 100000:
            account(job, front, blocks, pieces)
            blocks = pieces = 0

    account(job, front, blocks, pieces)
    front.pool, front.spare = front.spare, front.pool
    front.starts, front.spare_starts = front.spare_starts, front.starts
    front.first = first
    front.last = last
    front.least = least
    return last >= 0


cdef inline int account(Job* job, Front* front, i64 blocks, i64 pieces) except -1 nogil:
    front.blocks += blocks
    front.pieces += pieces
    job.work += pieces
    return tick(job, 8 * pieces + blocks * job.x.channels)
