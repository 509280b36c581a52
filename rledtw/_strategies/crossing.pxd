# How `frontier` carries one edge across one block.

from libc.math cimport INFINITY
from libc.string cimport memmove

from rledtw._core.edges cimport Edge, Piece, value_at
from rledtw._core.problem cimport greater, i64, lesser

cdef extern from *:
    # A compiler would call `cross` and keep its state in memory, at a fifth more work.
    """
    #ifdef __GNUC__
    #undef CYTHON_INLINE
    #define CYTHON_INLINE __inline__ __attribute__((always_inline))
    #endif
    """


# One edge's way across a block, in that edge's positions.
cdef struct Crossing:
    double start  # the part of the edge that is inside the window
    double end
    double far  # the block's corner at the edge's end
    double rise  # the cost of reaching the opposite edge
    double last_shifted  # up to here, points arrive on the opposite edge
    double first_mirrored  # from here on, they arrive on the adjacent one


cdef inline Crossing crossing(
    double corner, double far, double across, double lo, double hi, double c, bint clipped
) noexcept nogil:
    """The way of an edge from `corner` to `far`, over a block that is so far `across`."""
    # The point where both outgoing edges meet is part of each.
    cdef double split = far - across
    return Crossing(
        greater(corner, lo) if clipped else corner, lesser(far, hi) if clipped else far,
        far, c * across, split - (split == corner),
        greater(split, lesser(corner + 1, corner + (corner - split))),
    )


cdef inline void deliver(
    const Crossing* way, double at, double last, double value, double slope,
    double mirrored_value, double c, Piece** shifted, Piece** mirrored, bint penalised,
) noexcept nogil:
    """Hand the points at .. last on. Shifted ones are appended, mirrored prepended.

    `value` is that at the low end, and `mirrored_value` what `last` arrives with.
    """
    cdef double point, shifted_value = value + way.rise
    if penalised and slope < 0:
        shifted_value += slope * lesser(0, way.last_shifted - last)
    if penalised and slope > c:  # it falls once mirrored
        point = greater(at, way.first_mirrored)
        mirrored_value = value + slope * (point - at) + c * (way.far - point)
    # Both are written, and kept if they count, so that there is no branch to guess.
    shifted[0][0] = Piece(at, shifted_value, slope)
    shifted[0] += at <= way.last_shifted
    (mirrored[0] - 1)[0] = Piece(-last, mirrored_value, c - slope)
    mirrored[0] -= last >= way.first_mirrored


cdef inline double meeting_point(
    double at, double last, double value, double slope, double ray, double walk
) noexcept nogil:
    """The first point at which a falling piece is under the ray that is `ray` at `at`."""
    cdef double point = at + <double>(<i64>((value - slope * (last - at) - ray) / (walk - slope)))
    # The piece's high end may be vast, so the quotient can be off, and a search corrects it.
    cdef double low = lesser(greater(at, point - 1), last), high = last, stride = 1
    while low < high:
        point = low + <double>(<i64>lesser(stride - 1, (high - low) / 2))
        stride *= 2
        if value - slope * (last - point) > ray + walk * (point - at):
            low = point + 1
        else:
            high = point
    return low


cdef inline void cross(
    Edge edge, Crossing way, double entry, double ceiling, double c, double walk,
    double merge, Piece** shifted, Piece** mirrored, bint penalised,
) noexcept nogil:
    """Carry one edge across a block. Its first point can be reached for `entry`.

    No path that matters enters above `ceiling`. With a penalty pieces are many, so it pays
    to let a ray take the place of those.
    """
    cdef const Piece* piece = edge.head
    cdef double ray_at = way.start, ray_value = entry
    cdef double at, last, value, slope, ray, steps
    cdef bint falls
    while piece != edge.stop:
        at, value, slope = piece.at, piece.value, piece.slope
        piece += 1
        if penalised and value > ceiling:
            continue
        last = piece.at - 1
        ray = ray_value + walk * (at - ray_at)
        falls = penalised and slope < 0
        if slope >= walk:
            if value >= ray * merge:
                continue
        elif falls:
            if (value - slope * (last - at)) * merge > ray:
                if value >= (ray + walk * (last - at)) * merge:
                    continue
                at = meeting_point(at, last, value, slope, ray, walk)
        elif value * merge > ray:
            if value + slope * (last - at) >= (ray + walk * (last - at)) * merge:
                continue
            steps = lesser(<double>(<i64>((value - ray) / (walk - slope)) + 1), last - at)
            at += steps
            value += slope * steps
        if at > ray_at:
            deliver(
                &way, ray_at, at - 1, ray_value, walk, ray_value + c * (way.far - ray_at), c,
                shifted, mirrored, penalised,
            )
        if slope >= walk:
            ray_at, ray_value = at, value
            continue
        ray_value = value if falls else value + slope * (last - at)
        deliver(
            &way, at, last, value, slope, ray_value + c * (way.far - last), c, shifted,
            mirrored, penalised,
        )
        ray_at = piece.at
        ray_value += walk
    if ray_at <= way.end:
        deliver(
            &way, ray_at, way.end, ray_value, walk, ray_value + c * (way.far - ray_at), c,
            shifted, mirrored, penalised,
        )


cdef inline void close(
    Edge* edge, Piece* seam, double end, double merge, bint penalised
) noexcept nogil:
    """Finish an edge whose mirrored and shifted pieces meet at `seam`."""
    cdef double own, extended
    cdef Piece joined
    edge.stop.at = end + 1
    edge.stop.value = INFINITY
    if seam != edge.stop and seam != edge.head and seam.slope == (seam - 1).slope:
        joined = (seam - 1)[0]
        if penalised and seam.slope < 0:
            own, extended = joined.value, value_at(seam, seam.at - 1)
            joined.value = seam.value
        else:
            own, extended = seam.value, joined.value + joined.slope * (seam.at - joined.at)
        if greater(own, extended) * merge <= lesser(own, extended):
            seam[0] = joined
            edge.head += 1
            if seam != edge.head:
                memmove(edge.head, edge.head - 1, <char*>seam - <char*>edge.head)
