# An arc: a stretch of an edge on which the table is concave, and so the least of some lines.
#
# End 0 has the lower diagonal, and all that has two ends is an array of two. No value is
# ever made by subtracting from one that is far greater, so that small ones stay exact.

from libc.math cimport INFINITY, fabs

from rledtw._core.problem cimport greater, lesser


cdef enum:
    MOST_LINES = 4  # of an arc that is kept


cdef struct Line:
    double at[2]  # its values at both ends
    double slope  # towards end 1


cdef struct Arc:
    double ends[2]
    int count
    Line lines[MOST_LINES + 1]


# What is still to be done to all the arcs of some stretch. Each point gains `base`, and
# `rise[e]` for each diagonal between it and the stretch's end e. Each arc also gets a ray from
# its own end e, which gains `ray[e]` a diagonal in place of `rise[e]`.
cdef struct Change:
    double base
    double rise[2]
    double ray[2]


cdef inline Change no_change() noexcept nogil:
    """The change that leaves all as it is."""
    cdef Change change
    change.base = change.rise[0] = change.rise[1] = 0
    change.ray[0] = change.ray[1] = INFINITY
    return change


cdef inline void follow_by(Change* change, const Change* later, double base) noexcept nogil:
    """Make one change of two, with `base` in place of the later one's own."""
    cdef int end
    for end in range(2):
        change.ray[end] = lesser(
            change.ray[end] + later.rise[end], change.rise[1 - end] + later.ray[end]
        )
    for end in range(2):
        change.rise[end] += later.rise[end]
    change.base += base


cdef inline double away(int end, double slope) noexcept nogil:
    """A slope towards end 1 as one away from some end, or the other way round."""
    return -slope if end else slope


cdef inline double value_on(const Line* line, const double* ends, double diagonal) noexcept nogil:
    """A line's value, measured from its lower end."""
    cdef int end = line.slope < 0
    return line.at[end] + line.slope * (diagonal - ends[end])


cdef inline int lowest_line(const Arc* arc, double diagonal) noexcept nogil:
    """Which line gives the arc's value at a diagonal."""
    cdef int at, best = 0
    cdef double value, least = INFINITY
    for at in range(arc.count):
        value = value_on(arc.lines + at, arc.ends, diagonal)
        if value < least:
            best, least = at, value
    return best


cdef inline void tidy(Arc* arc) noexcept nogil:
    """Drop each line that another is under at both ends, and sort the rest from end 0."""
    cdef int at, place, kept = 1
    cdef Line* lines = arc.lines
    for at in range(1, arc.count):
        place = at
        while place and (
            lines[place].at[0] < lines[place - 1].at[0]
            or lines[place].at[0] == lines[place - 1].at[0]
            and lines[place].at[1] < lines[place - 1].at[1]
        ):
            lines[place], lines[place - 1] = lines[place - 1], lines[place]
            place -= 1
    for at in range(1, arc.count):
        lines[kept] = lines[at]
        kept += lines[at].at[1] < lines[kept - 1].at[1]
    arc.count = kept


cdef inline void shorten(Arc* arc, int end, double diagonal) noexcept nogil:
    """Move one end inwards."""
    cdef int at
    for at in range(arc.count):
        arc.lines[at].at[end] = value_on(arc.lines + at, arc.ends, diagonal)
    arc.ends[end] = diagonal
    tidy(arc)


cdef inline void put_ray(
    Arc* arc, int end, double start, double value, double walk
) noexcept nogil:
    """Move one end out to where a ray starts, which is under the arc at that end."""
    cdef int at, kept = 0
    cdef Line line, ray
    ray.at[end], ray.slope = value, away(end, walk)
    ray.at[1 - end] = value + walk * fabs(arc.ends[1 - end] - start)
    for at in range(arc.count):
        line = arc.lines[at]
        if line.at[1 - end] < ray.at[1 - end]:  # so it is over the ray where it is new
            line.at[end] = greater(value, line.at[end] + line.slope * (start - arc.ends[end]))
            arc.lines[kept] = line
            kept += 1
    arc.lines[kept] = ray
    arc.count, arc.ends[end] = kept + 1, start
    tidy(arc)


cdef inline bint halve(Arc* arc, Arc* upper) noexcept nogil:
    """Leave three lines to an arc that has five. Give whether `upper` has the rest of it."""
    cdef double middle, low = arc.ends[0], high = arc.ends[1]
    while high - low > 1:
        middle = low + <long long>((high - low) / 2)
        if lowest_line(arc, middle) < 2:
            low = middle
        else:
            high = middle
    upper[0] = arc[0]
    arc.lines[2], arc.count = arc.lines[lowest_line(arc, high)], 3
    shorten(arc, 1, high)
    upper.lines[0], upper.lines[1], upper.count = upper.lines[3], upper.lines[4], 3
    shorten(upper, 0, high)
    return high < upper.ends[1]
