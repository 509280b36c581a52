"""Block edges as line segments: time that does not depend on the run lengths.

In a block of local cost c, a path may first walk along the edge by which it
entered, at c a sample, and then goes diagonally to the far side. So the edge is
followed while it climbs slower than c and cut short by rays of slope c elsewhere,
and the result arrives either shifted or mirrored. Slopes stay within [0, c] and
pieces are evaluated from their low end, so no sum ever cancels.

A block of equal values makes all its points as cheap as its first, so it reads only the
first point of each edge. Where a meter flickers, such blocks lie like a chessboard's white
squares, and those between them need work out no more than those two points.

With a penalty p, walking costs c + p and slopes lie within [-p, c + p]. The inline
functions take `penalised` and `clipped` (by a window) as constants, so a sweep pays
only for what it has.
"""

from libc.float cimport DBL_MAX
from libc.math cimport INFINITY
from libc.string cimport memcpy, memmove

from rledtw._core.edges cimport (
    CARRIED, EXHAUSTED, Edge, Piece, SWOLLEN, Visit, extend, last_value, least_with_owed, no_edge,
    nothing_to_go, open_all_starts, open_front, pool_end, value_from, within_limit,
)
from rledtw._core.problem cimport (
    CLASSIC, OPEN_ENDS, SQUARED, greater, lesser, local_cost, needs_prices, windowed,
)
from rledtw._core.scratch cimport Buffer, reserve, room_for, tick
from rledtw._core.series cimport window_spans
from rledtw._model.cost_model cimport load_rates
from rledtw._strategies.crossing cimport close, cross, crossing
from rledtw._strategies.strategy cimport declare
from rledtw._tuning.engine cimport CHUNK, PENALISED_PIECE, SPARED_BY_FLICKER, WIDEST_HOLE

cdef extern from *:
    bint unlikely(bint) noexcept nogil  # Cython's own macro


cdef double solve(const Problem* p, Scratch s) except -1 nogil:
    """The total cost. One over the problem's limit may be given as infinity."""
    cdef Front front
    cdef const Span* spans = window_spans(p, &s)
    cdef i64 i
    open_front(p, &s, &front)
    if p.variant.open_begin:
        open_all_starts(p, s, &front)
    for i in range(p.x.runs):
        if advance(p, s, &front, i, spans[i], nothing_to_go) == EXHAUSTED:
            return INFINITY
    return last_value(p, &front)


cdef inline double cheapest_to(Edge edge, double end, double by_corner, double c) noexcept nogil:
    """The least cost of walking along an edge to `end`, without a penalty."""
    cdef const Piece* piece = edge.head
    cdef double last, best = by_corner
    while piece != edge.stop:
        last = piece[1].at - 1
        best = lesser(
            piece.value + lesser(piece.slope, c) * (last - piece.at) + c * (end - last), best
        )
        piece += 1
    return best


cdef inline Edge flat_edge(Piece* room, double start, double end, double value) noexcept nogil:
    room[0] = Piece(start, value, 0)
    room[1].at, room[1].value = end + 1, INFINITY
    return Edge(room, room + 1)


cdef inline i64 cross_flicker(
    const Problem* p, Front* front, i64 i, Span span, RowToGo to_go, double* entry, Piece* cursor
) noexcept nogil:
    """Cross blocks from one of equal values on, while they lie like a chessboard's squares.

    Each gets a flat edge from `cursor` on. `entry` is the first block's, and becomes the flat
    right edge of the last. Gives the first block that was not crossed.
    """
    cdef const i64* b = p.y.ends
    cdef const double* y = p.y.values
    cdef double x = p.x.values[i], next_x = p.x.values[i + 1], left = entry[0]
    cdef i64 j = span.first, a = p.x.ends[i], below = p.x.ends[i + 1]
    cdef i64 last = min(span.last, p.y.runs - 2), reach = p.hi + a
    cdef double own, top, h = below - a, c = 0
    cdef Edge bottom
    if b[j] - p.x.ends[i + 2] < p.lo:  # all these blocks must be inside the window
        return j
    if j < last and y[j + 1] == next_x:
        c = local_cost(p, i, j + 1)
    while j <= last and b[j + 2] <= reach:
        bottom = front.edges[j]
        own = lesser(bottom.head.value, left)
        if own + to_go.costs[j * to_go.stride] > to_go.limit:
            break
        if y[j] == x:
            top = left = own
        elif y[j] == next_x and y[j + 1] == x:
            top = lesser(own + c * h, left)
            left = cheapest_to(bottom, b[j + 1] - a, own + c * (b[j + 1] - b[j]), c)
        else:
            break
        front.spare_edges[j] = flat_edge(cursor, b[j] - below, b[j + 1] - below, top)
        cursor += 2
        j += 1
    entry[0] = left
    return j


cdef int record(Front* front, i64 i, i64 j, Edge bottom, Edge left) except -1 nogil:
    cdef Visit visit = Visit(i, j, front.logged, 0, 0)
    visit.left = visit.bottom + (bottom.stop - bottom.head) + 1
    visit.stop = front.logged = visit.left + (left.stop - left.head) + 1
    front.visited += 1
    (<Visit*>room_for(front.visits, front.visited, sizeof(Visit)))[front.visited - 1] = visit
    cdef Piece* log = <Piece*>room_for(front.log, front.logged, sizeof(Piece))
    memcpy(log + visit.bottom, bottom.head, (visit.left - visit.bottom) * sizeof(Piece))
    memcpy(log + visit.left, left.head, (visit.stop - visit.left) * sizeof(Piece))
    return 0


cdef inline i64 bytes_of(Edge edge) noexcept nogil:
    """An edge's size. To count its pieces would take a division in every block."""
    return <char*>edge.stop - <char*>edge.head


cdef inline Piece* past(Piece* start, i64 size) noexcept nogil:
    return <Piece*>(<char*>start + size)


cdef inline i64 half_of(const Buffer* buffer) noexcept nogil:
    """The bytes of the whole pieces in each half. An earlier use may have left any size."""
    return buffer.size // (2 * sizeof(Piece)) * sizeof(Piece)


cdef Piece* widen_sides(Front* front, const Piece* head, i64 room) except NULL nogil:
    """Enlarge both halves of `sides`. Give the new place of `head`, in the lower."""
    cdef bint inside = head != no_edge.head
    cdef i64 place = head - <Piece*>front.sides.data if inside else 0
    room += <i64>(front.sides.size // sizeof(Piece))
    cdef Piece* sides = <Piece*>reserve(front.sides, 2 * room, sizeof(Piece))
    return sides + place if inside else no_edge.head


cdef int advance(
    const Problem* p, Scratch s, Front* front, i64 i, Span span, RowToGo to_go
) except -1 nogil:
    """Carry `front` across run i, and give the outcome."""
    if p.costs.penalised:
        return cross_run(p, s, front, i, span, to_go, True, True)
    if windowed(p):
        return cross_run(p, s, front, i, span, to_go, False, True)
    return cross_run(p, s, front, i, span, to_go, False, False)


cdef inline int cross_run(
    const Problem* p, Scratch s, Front* front, i64 i, Span span, RowToGo to_go, bint penalised,
    bint clipped,
) except -1 nogil:
    cdef const i64* b = p.y.ends
    cdef const Edge* above = front.edges
    cdef Edge* edges = front.spare_edges
    cdef i64 a = p.x.ends[i], first = max(span.first, front.first), j = first
    cdef i64 piece = sizeof(Piece), blocks = 0, live = front.last
    cdef i64 incoming, room, read = 0, half = half_of(front.sides)  # in bytes
    cdef double h = p.x.ends[i + 1] - a, lo = p.lo, hi = p.hi, merge = front.merge
    cdef double c, corner, walk, far, entry, ceiling
    cdef bint by_squares = p.costs.kind == SQUARED and not needs_prices(&p.costs)
    cdef const double* y = p.y.values
    cdef double x = p.x.values[i]
    cdef double penalty = p.costs.penalty
    cdef Edge bottom, top, right, left = no_edge
    cdef Piece* cursor = <Piece*>front.spare.data
    cdef Piece* cursor_end = pool_end(front.spare)
    cdef Piece* side = <Piece*>front.sides.data  # the half that `left` is not in
    cdef Piece* other_side = past(side, half)
    cdef bint may_flicker = p.x.channels == 1 and i + 1 < front.complete
    cdef i64 reached
    cdef Piece* top_seam
    cdef Piece* right_seam

    while j <= span.last:
        bottom = above[j] if j <= live else no_edge
        ceiling = to_go.limit - to_go.costs[j * to_go.stride]
        if not penalised:
            entry = lesser(bottom.head.value, left.head.value)
        elif ceiling == DBL_MAX:
            entry = INFINITY if bottom.head == bottom.stop and left.head == left.stop else 0
        else:
            entry = lesser(least_with_owed(p, bottom, 1), least_with_owed(p, left, -1))
        if entry > ceiling:
            if j > live:
                break
            edges[j] = left = no_edge
            j += 1
            continue

        if not penalised and y[j] == x and may_flicker and half >= 2 * piece:
            reached = min(span.last, live, j + min((cursor_end - cursor) // 2, CHUNK) - 1)
            reached = cross_flicker(p, front, i, Span(j, reached), to_go, &entry, cursor)
            if reached > j:
                far = b[reached] - a
                left = flat_edge(side, -far, h - far, entry)
                side, other_side = other_side, side
                cursor += 2 * (reached - j)
                blocks += reached - j
                read += (reached - j) * 2 * piece
                j = reached
                continue

        # Each piece gives at most two, and each edge ends with a ray and a marker.
        incoming = bytes_of(bottom) + bytes_of(left)
        room = 2 * incoming + 3 * piece
        if unlikely(<char*>cursor_end - <char*>cursor < room):
            cursor = extend(edges, front.spare, first, j, cursor, room // piece)
            cursor_end = pool_end(front.spare)
        if unlikely(half < room):
            left.head = widen_sides(front, left.head, room // piece)
            left.stop = past(left.head, incoming - bytes_of(bottom))
            half = half_of(front.sides)
            other_side = <Piece*>front.sides.data
            side = past(other_side, half)
        if unlikely(front.log != NULL):
            record(front, i, j, bottom, left)

        walk = c = local_cost(p, i, j) if unlikely(not by_squares) else (x - y[j]) * (x - y[j])
        corner = b[j] - a
        far = b[j + 1] - a
        if penalised:
            walk += penalty
            entry = lesser(
                value_from(bottom, greater(corner, lo), penalty),
                value_from(left, greater(-corner, -hi), penalty),
            )
        top.head = top.stop = top_seam = past(cursor, 2 * bytes_of(left)) + 1
        right.head = right.stop = right_seam = past(side, 2 * bytes_of(bottom)) + 1
        cross(
            bottom, crossing(corner, far, h, lo, hi, c, clipped), entry, ceiling, c, walk,
            merge, &top.stop, &right.head, penalised,
        )
        cross(
            left, crossing(-corner, h - corner, far - corner, -hi, -lo, c, clipped), entry,
            ceiling, c, walk, merge, &right.stop, &top.head, penalised,
        )
        close(&top, top_seam, lesser(far - h, hi) if clipped else far - h, merge, penalised)
        close(&right, right_seam, lesser(h - far, -lo) if clipped else h - far, merge, penalised)
        if unlikely(top.head > cursor + WIDEST_HOLE):
            memmove(cursor, top.head, <char*>(top.stop + 1) - <char*>top.head)
            top = Edge(cursor, cursor + (top.stop - top.head))
        edges[j] = top
        left = right
        cursor = top.stop + 1
        side, other_side = other_side, side
        j += 1
        blocks += 1
        read += incoming
        if unlikely(read > CHUNK * piece):
            if account(p, s, front, blocks, read // piece):
                return SWOLLEN
            blocks = read = 0

    if account(p, s, front, blocks, read // piece):
        return SWOLLEN
    tick(s.thread, 2 * (j - first))
    front.edges, front.spare_edges = front.spare_edges, front.edges
    front.pool, front.spare = front.spare, front.pool
    while first < j and edges[first].head == edges[first].stop:
        first += 1
    while first < j and edges[j - 1].head == edges[j - 1].stop:
        j -= 1
    front.first = first
    front.last = j - 1
    return CARRIED if within_limit(p, front) else EXHAUSTED


cdef inline int account(
    const Problem* p, Scratch s, Front* front, i64 blocks, i64 pieces
) except -1 nogil:
    """Count some work. Give whether the front has swollen."""
    front.blocks += blocks
    front.pieces += pieces
    s.thread.work += pieces
    tick(s.thread, (40 if front.log else 8) * pieces + blocks * p.x.channels)
    return front.pieces > front.piece_budget and front.pieces > front.block_budget * front.blocks


load_rates("frontier", &rate, rate)


cdef void estimate(const Shape* shape, Estimate* out) noexcept nogil:
    """The cost of `frontier`, if its blocks hold `shape.pieces` each."""
    out.setup = rate.call + rate.prepared_run * (shape.k + shape.ell)
    out.sweep = rate.run * shape.k + shape.blocks * (
        rate.block + rate.piece * shape.pieces + rate.block_channel * (shape.channels - 1)
    )
    out.sweep *= PENALISED_PIECE if shape.costs.penalised else 1 - SPARED_BY_FLICKER * shape.flicker
    out.memory = 16 * (shape.k + shape.ell) + 48 * shape.pieces * shape.blocks / shape.k


STRATEGY = declare(solve, estimate, "pieces", supports=CLASSIC | OPEN_ENDS, needs=0, traits=0)
