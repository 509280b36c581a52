"""Block edges as line segments: time that does not depend on the run lengths.

In a block of local cost c, a path may first walk along the edge by which it
entered, at c a sample, and then goes diagonally to the far side. So the edge is
followed while it climbs slower than c and cut short by rays of slope c elsewhere,
and the result arrives either shifted or mirrored. Slopes stay within [0, c] and
pieces are evaluated from their low end, so no sum ever cancels.
"""

from libc.math cimport INFINITY
from libc.string cimport memcpy, memmove

from rledtw._core.edges cimport (
    CARRIED, EXHAUSTED, SWOLLEN, Edge, Front, Guide, Piece, Visit, extend, last_value,
    no_edge, no_guide, open_front, pool_end, value_at, within_limit,
)
from rledtw._core.job cimport Job, Span, greater, i64, lesser, local_cost
from rledtw._core.shape cimport window_spans
from rledtw._core.space cimport CHUNK, reserve, tick

cdef extern from *:
    # Clang would call `cross` and keep its state in memory, at a fifth more work.
    """
    #ifdef __clang__
    #undef CYTHON_INLINE
    #define CYTHON_INLINE __inline__ __attribute__((always_inline))
    #endif
    """

cdef enum:
    # Room in a row's pool that an edge may leave unused, in pieces.
    WIDEST_GAP = 16


cdef double solve(Job* job) except -1 nogil:
    """The total cost. One over the job's limit may be given as infinity."""
    cdef Front front
    cdef const Span* spans = window_spans(job)
    cdef i64 i
    open_front(job, &front)
    for i in range(job.x.runs):
        if advance(job, &front, i, spans[i], no_guide) == EXHAUSTED:
            return INFINITY
    return last_value(job, &front)


# One edge's way across a block, in that edge's positions.
cdef struct Crossing:
    double start  # the part of the edge that is inside the window
    double end
    double far  # the block's corner at the edge's end
    double rise  # the cost of reaching the opposite edge
    double last_shifted  # up to here, points arrive on the opposite edge
    double first_mirrored  # from here on, they arrive on the adjacent one


cdef inline Crossing crossing(
    double corner, double far, double across, double lo, double hi, double c
) noexcept nogil:
    # The point where both outgoing edges meet is part of each.
    cdef double split = far - across
    return Crossing(
        greater(corner, lo), lesser(far, hi), far, c * across,
        split - (split == corner), greater(split, corner + (split < corner)),
    )


cdef inline void deliver(
    const Crossing* way, double at, double last, double value, double slope,
    double mirrored_value, double c, Piece** shifted, Piece** mirrored,
) noexcept nogil:
    """Hand the points at .. last on. Shifted ones are appended, mirrored prepended."""
    if at <= way.last_shifted:
        shifted[0][0] = Piece(at, value + way.rise, slope)
        shifted[0] += 1
    if last >= way.first_mirrored:
        mirrored[0] -= 1
        mirrored[0][0] = Piece(-last, mirrored_value, c - slope)


cdef inline void cross(
    Edge edge, Crossing way, double entry, double ceiling, double c, double merge,
    Piece** shifted, Piece** mirrored,
) noexcept nogil:
    """Carry one edge across a block; `entry` is the least value on both edges.

    No path that matters enters above `ceiling`, so a ray takes the place of such pieces.
    """
    cdef const Piece* piece = edge.head
    cdef double ray_at = way.start, ray_value = entry
    cdef double at, last, value, slope, ray, steps
    while piece.value <= ceiling:  # which the edge's marker never is
        at, value, slope = piece.at, piece.value, piece.slope
        piece += 1
        last = piece.at - 1
        ray = ray_value + c * (at - ray_at)
        if slope >= c:
            if value >= ray * merge:
                continue
        elif value * merge > ray:
            if value + slope * (last - at) >= (ray + c * (last - at)) * merge:
                continue
            steps = lesser(<double>(<i64>((value - ray) / (c - slope)) + 1), last - at)
            at += steps
            value += slope * steps
        if at > ray_at:
            deliver(
                &way, ray_at, at - 1, ray_value, c, ray_value + c * (way.far - ray_at), c,
                shifted, mirrored,
            )
        if slope >= c:
            ray_at, ray_value = at, value
            continue
        ray_value = value + slope * (last - at)
        deliver(
            &way, at, last, value, slope, ray_value + c * (way.far - last), c, shifted,
            mirrored,
        )
        ray_at = piece.at
        ray_value += c
    if ray_at <= way.end:
        deliver(
            &way, ray_at, way.end, ray_value, c, ray_value + c * (way.far - ray_at), c,
            shifted, mirrored,
        )


cdef inline void close(Edge* edge, Piece* seam, double end, double merge) noexcept nogil:
    """Finish an edge whose mirrored and shifted pieces meet at `seam`."""
    cdef double value
    edge.stop.at = end + 1
    edge.stop.value = INFINITY
    if seam != edge.stop and seam != edge.head and seam.slope == (seam - 1).slope:
        value = value_at(seam - 1, seam.at)
        if greater(value, seam.value) * merge <= lesser(value, seam.value):
            seam[0] = (seam - 1)[0]
            edge.head += 1
            if seam != edge.head:
                memmove(edge.head, edge.head - 1, <char*>seam - <char*>edge.head)


cdef int record(Front* front, i64 i, i64 j, Edge bottom, Edge left) except -1 nogil:
    cdef Visit visit = Visit(i, j, front.logged, 0, 0)
    visit.left = visit.bottom + (bottom.stop - bottom.head) + 1
    visit.stop = front.logged = visit.left + (left.stop - left.head) + 1
    front.visited += 1
    if front.log.size < front.logged * sizeof(Piece):
        reserve(front.log, 2 * front.logged, sizeof(Piece))
    if front.visits.size < front.visited * sizeof(Visit):
        reserve(front.visits, 2 * front.visited, sizeof(Visit))
    (<Visit*>front.visits.data)[front.visited - 1] = visit
    cdef Piece* log = <Piece*>front.log.data
    memcpy(log + visit.bottom, bottom.head, (visit.left - visit.bottom) * sizeof(Piece))
    memcpy(log + visit.left, left.head, (visit.stop - visit.left) * sizeof(Piece))
    return 0


cdef Piece* widen_sides(Front* front, const Piece* head, i64 room) except NULL nogil:
    """Enlarge both halves of `sides`. Give the new place of `head`, in the lower."""
    cdef bint inside = head != no_edge.head
    cdef i64 place = head - <Piece*>front.sides.data if inside else 0
    room += <i64>(front.sides.size // sizeof(Piece))
    cdef Piece* sides = <Piece*>reserve(front.sides, 2 * room, sizeof(Piece))
    return sides + place if inside else no_edge.head


cdef int advance(Job* job, Front* front, i64 i, Span span, Guide guide) except -1 nogil:
    """Carry `front` across run i, and give the outcome."""
    cdef const i64* b = job.y.ends
    cdef const Edge* above = front.edges
    cdef Edge* edges = front.spare_edges
    cdef i64 a = job.x.ends[i], first = max(span.first, front.first), j = first
    cdef i64 count, pieces = 0, blocks = 0, live = front.last
    cdef i64 half = front.sides.size // (2 * sizeof(Piece))
    cdef double h = job.x.ends[i + 1] - a, lo = job.lo, hi = job.hi, merge = front.merge
    cdef double c, corner, far, entry, ceiling
    cdef Edge bottom, top, right, left = no_edge
    cdef Piece* cursor = <Piece*>front.spare.data
    cdef Piece* cursor_end = pool_end(front.spare)
    cdef Piece* side = <Piece*>front.sides.data  # the half that `left` is not in
    cdef Piece* other_side = side + half
    cdef Piece* top_seam
    cdef Piece* right_seam

    while j <= span.last:
        bottom = above[j] if j <= live else no_edge
        entry = lesser(bottom.head.value, left.head.value)
        ceiling = guide.limit - guide.rest[j * guide.stride]
        if entry > ceiling:
            if j > live:
                break
            edges[j] = left = no_edge
            j += 1
            continue

        # Each piece gives at most two, and each edge ends with a ray and a marker.
        count = (bottom.stop - bottom.head) + (left.stop - left.head)
        if cursor_end - cursor < 2 * count + 3:
            cursor = extend(edges, front.spare, first, j, cursor, 2 * count + 3)
            cursor_end = pool_end(front.spare)
        if half < 2 * count + 3:
            left.head = widen_sides(front, left.head, 2 * count + 3)
            left.stop = left.head + (count - (bottom.stop - bottom.head))
            half = front.sides.size // (2 * sizeof(Piece))
            other_side = <Piece*>front.sides.data
            side = other_side + half
        if front.log:
            record(front, i, j, bottom, left)

        c = local_cost(job, i, j)
        corner = b[j] - a
        far = b[j + 1] - a
        top.head = top.stop = top_seam = cursor + 2 * (left.stop - left.head) + 1
        right.head = right.stop = right_seam = side + 2 * (bottom.stop - bottom.head) + 1
        cross(
            bottom, crossing(corner, far, h, lo, hi, c), entry, ceiling, c, merge, &top.stop,
            &right.head,
        )
        cross(
            left, crossing(-corner, h - corner, far - corner, -hi, -lo, c), entry, ceiling, c,
            merge, &right.stop, &top.head,
        )
        close(&top, top_seam, lesser(far - h, hi), merge)
        close(&right, right_seam, lesser(h - far, -lo), merge)
        if top.head > cursor + WIDEST_GAP:
            memmove(cursor, top.head, <char*>(top.stop + 1) - <char*>top.head)
            top = Edge(cursor, cursor + (top.stop - top.head))
        edges[j] = top
        left = right
        cursor = top.stop + 1
        side, other_side = other_side, side
        j += 1
        blocks += 1
        pieces += count
        if pieces > CHUNK:
            if account(job, front, blocks, pieces):
                return SWOLLEN
            blocks = pieces = 0

    if account(job, front, blocks, pieces):
        return SWOLLEN
    tick(job, 2 * (j - first))
    front.edges, front.spare_edges = front.spare_edges, front.edges
    front.pool, front.spare = front.spare, front.pool
    while first < j and edges[first].head == edges[first].stop:
        first += 1
    while first < j and edges[j - 1].head == edges[j - 1].stop:
        j -= 1
    front.first = first
    front.last = j - 1
    return CARRIED if within_limit(job, front) else EXHAUSTED


cdef inline int account(Job* job, Front* front, i64 blocks, i64 pieces) except -1 nogil:
    """Count some work. Give whether the front has swollen."""
    front.blocks += blocks
    front.pieces += pieces
    job.work += pieces
    tick(job, (40 if front.log else 8) * pieces + blocks * job.x.channels)
    return front.pieces > front.piece_budget and front.pieces > front.block_budget * front.blocks
