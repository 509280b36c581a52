"""A dense row across one run of x, in a time that hardly depends on the run's height h.

A path enters at some column and goes diagonally. It makes up the rows that are left by walking
down the cheapest column that it has met. So each entry is a ray: what its path costs so far, and
a slope for each row that is left. A stack holds the rays that may still be the least, the oldest
at the bottom, which is the one that leaves the run in the current column.

Sums of costs are never taken from one another, so that small totals stay exact.
"""

from libc.math cimport INFINITY

from rledtw._core.problem cimport lesser, local_cost, run_length
from rledtw._core.scratch cimport allocate, tick
from rledtw._tuning.engine cimport FEW_ROWS


cdef struct Ray:
    i64 entry  # its column
    double value  # before that
    double between  # the costs from the entry of the ray below up to its own
    double slope
    double first  # the column from which it would leave for less than the rays below


cdef struct Rays:
    Ray* bottom
    Ray* stop
    double height
    double columns


cdef inline bint is_hidden(const Rays* rays, const Ray* top, const Ray* ray) noexcept nogil:
    """Whether a ray is no corner of the lower hull, after one that stays to the last column."""
    cdef const Ray* below = top - 1
    if top == rays.bottom or top.slope != ray.slope or below.entry + rays.height <= rays.columns:
        return False
    return (top.value + ray.between) * (ray.entry - below.entry) >= (
        (below.value + top.between + ray.between) * (ray.entry - top.entry)
        + ray.value * (top.entry - below.entry)
    )


cdef inline void push(Rays* rays, Ray ray, double column) noexcept nogil:
    """Add a ray that is at least as steep as all others, in place of those that it is under."""
    cdef Ray* top
    cdef double last, early, own, rival
    ray.first = column
    while rays.stop > rays.bottom:
        top = rays.stop - 1
        last = top.entry + rays.height - 1  # by which that one has left
        early = last - (top.first if top.first > column else column)
        own, rival = ray.value + ray.slope * (ray.entry - top.entry), top.value + ray.between
        if own + ray.slope * early > rival + top.slope * early and not is_hidden(rays, top, &ray):
            ray.first = last + 1
            if own < rival:
                ray.first = last - <i64>lesser((rival - own) / (ray.slope - top.slope), early)
            break
        ray.between += top.between
        rays.stop = top
    rays.stop[0] = ray
    rays.stop += 1


cdef int cross_by_rays(
    const Problem* p, Scratch s, double height, const double* costs, double* row
) except -1 nogil:
    cdef i64 at, j, summed = 0, n = p.y.size
    cdef Ray* ray = <Ray*>allocate(&s, n, sizeof(Ray))
    cdef Rays rays = Rays(ray, ray, height, n)
    cdef Ray* stop
    # The costs from a column up to `summed`, and those after that.
    cdef double* sums = <double*>allocate(&s, n + 2, sizeof(double))
    cdef double since = 0, entry = INFINITY, diagonal = row[0], slope, spare
    for j in range(1, n + 1):
        slope = costs[j] + p.costs.penalty
        entry = lesser(diagonal, lesser(row[j], entry + costs[j - 1]) + p.costs.penalty)
        stop = ray = rays.stop
        while ray > rays.bottom and (ray - 1).slope > slope:
            ray -= 1
        rays.stop = ray
        tick(s.thread, 10 * (1 + stop - ray))
        while ray < stop:
            ray.slope = slope
            push(&rays, ray[0], j)
            ray += 1
        push(&rays, Ray(j, entry, costs[j - 1], slope, 0), j)
        while rays.bottom + 1 < rays.stop and rays.bottom[1].first <= j:
            rays.bottom += 1
        ray, since = rays.bottom, since + costs[j]
        if ray.entry > summed:
            summed, since, sums[j + 1] = j, 0, 0
            for at in range(j, ray.entry - 1, -1):
                sums[at] = sums[at + 1] + costs[at]
        diagonal, spare = row[j], height - (j + 1 - ray.entry)
        row[j] = ray.value + (sums[ray.entry] + since) + ray.slope * spare
    return 0


cdef int cross_one_run(const Problem* p, Scratch s, i64 i, double* row) except -1 nogil:
    """Carry columns 0 .. n of a row across run i."""
    cdef i64 j, column, _, n = p.y.size, height = run_length(&p.x, i)
    cdef double* costs = <double*>allocate(&s, n + 5, sizeof(double))
    cdef double c, left, up, diagonal, penalty = p.costs.penalty
    costs[0] = 0
    for j in range(p.y.runs):
        c, column = local_cost(p, i, j), p.y.ends[j]
        while column < p.y.ends[j + 1]:  # most runs take one turn, so no branch is guessed wrong
            costs[column + 1] = costs[column + 2] = costs[column + 3] = costs[column + 4] = c
            column += 4
    if height > FEW_ROWS:
        cross_by_rays(p, s, height, costs, row)
    for _ in range(height if height <= FEW_ROWS else 0):
        left, diagonal, row[0] = INFINITY, row[0], INFINITY
        for j in range(1, n + 1):
            up = row[j]
            left = lesser(lesser(diagonal, up + penalty) + costs[j], left + (costs[j] + penalty))
            diagonal, row[j] = up, left
    row[0] = INFINITY
    return tick(s.thread, 3 * n)
