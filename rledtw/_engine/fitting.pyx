"""The second half of a round of DBA: an average of few runs that fits its targets.

The best fit would take quadratic time. Instead, the neighbours that are cheapest to
merge are merged until few enough are left, and each border is then moved to its best
place. The old average's borders get the same polish, and the better fit is taken. So
the fit is never worse than the old average, and a round never raises the cost.
"""


from rledtw._core.encoded cimport Encoded, encode_runs
from rledtw._core.heap cimport Entry, make_heap, pop, push
from rledtw._core.problem cimport Series, i64
from rledtw._core.scratch cimport Scratch, Workspace, allocate, open_workspace, tick
from rledtw._engine.targets cimport STOP, SUMS, WEIGHT

cdef int POLISHING_PASSES = 3


# Stretches of samples, each with a total weight and a mean in each channel.
cdef struct Points:
    i64* ends  # from 0, as in a Series
    double* weights
    double* means
    i64 count
    i64 channels


# Segment s is the points firsts[s] .. firsts[s + 1] - 1.
cdef struct Fit:
    i64* firsts
    Points segments


def fit(bytes targets, Encoded old, i64 channels, i64 most):
    """A series of at most `most` runs that is no further from the targets than `old`."""
    cdef Workspace workspace = open_workspace(None)
    cdef Scratch scratch = workspace.scratch
    cdef const double* rows = <const double*><char*>targets
    cdef i64 s, count = len(targets) // ((SUMS + channels) * sizeof(double))
    cdef const Series* kept = &old.series if old is not None and old.series.runs <= most else NULL
    cdef Points points
    cdef Fit merged, stayed
    with nogil:
        read_points(&scratch, rows, count, channels, kept, &points)
        merge_cheapest(&scratch, &points, most, &merged)
        if merged.segments.count < points.count:
            polish(scratch, &points, &merged)
            if kept:
                keep_borders(&scratch, &points, kept, &stayed)
                polish(scratch, &points, &stayed)
                if error_of(&points, &stayed) <= error_of(&points, &merged):
                    merged = stayed
    cdef i64* lengths = merged.segments.ends
    for s in range(merged.segments.count):
        lengths[s] = points.ends[merged.firsts[s + 1]] - points.ends[merged.firsts[s]]
    average = encode_runs(merged.segments.means, lengths, merged.segments.count, channels)
    return average


cdef int open_points(Scratch* scratch, Points* points, i64 count, i64 channels) except -1 nogil:
    points.ends = <i64*>allocate(scratch, count + 1, sizeof(i64))
    points.weights = <double*>allocate(scratch, count * (1 + channels), sizeof(double))
    points.means = points.weights + count
    points.count, points.channels = count, channels
    return 0


cdef int read_points(
    Scratch* scratch, const double* row, i64 count, i64 channels, const Series* old, Points* points
) except -1 nogil:
    """A point for each target, cut also where a run of the old average ends."""
    cdef i64 channel, stop, made = 0, run = 1
    cdef const double* end = row + count * (SUMS + channels)
    open_points(scratch, points, count + (old.runs if old else 0), channels)
    points.ends[0] = 0
    while row < end:
        stop = <i64>row[<int>STOP]
        if old and old.ends[run] <= stop:
            stop = old.ends[run]
            run += 1
        points.weights[made] = row[<int>WEIGHT] * (stop - points.ends[made])
        for channel in range(channels):
            points.means[made * channels + channel] = row[SUMS + channel] / row[<int>WEIGHT]
        made += 1
        points.ends[made] = stop
        row += (SUMS + channels) * (stop == row[<int>STOP])
    points.count = made
    return tick(scratch.thread, 10 * made)


cdef inline double apart(const double* one, const double* other, i64 channels) noexcept nogil:
    cdef i64 channel
    cdef double total = 0
    for channel in range(channels):
        total += (one[channel] - other[channel]) * (one[channel] - other[channel])
    return total


cdef inline void absorb(Points* into, i64 s, const Points* points, i64 p) noexcept nogil:
    """Add a point to a segment. Equal means stay exactly as they are."""
    cdef i64 channel, channels = points.channels
    into.weights[s] += points.weights[p]
    for channel in range(channels):
        into.means[s * channels + channel] += (
            points.means[p * channels + channel] - into.means[s * channels + channel]
        ) * (points.weights[p] / into.weights[s])


cdef inline void start_segment(Points* into, i64 s, const Points* points, i64 p) noexcept nogil:
    cdef i64 channel, channels = points.channels
    into.weights[s] = points.weights[p]
    for channel in range(channels):
        into.means[s * channels + channel] = points.means[p * channels + channel]


cdef void average_segments(const Points* points, Fit* fit) noexcept nogil:
    cdef i64 s, p
    for s in range(fit.segments.count):
        start_segment(&fit.segments, s, points, fit.firsts[s])
        for p in range(fit.firsts[s] + 1, fit.firsts[s + 1]):
            absorb(&fit.segments, s, points, p)


cdef inline double merging_cost(const Points* groups, i64 one, i64 other) noexcept nogil:
    cdef double a = groups.weights[one], b = groups.weights[other]
    cdef i64 channels = groups.channels
    return a * (b / (a + b)) * apart(
        groups.means + one * channels, groups.means + other * channels, channels
    )


cdef int merge_cheapest(Scratch* scratch, const Points* points, i64 most, Fit* fit) except -1 nogil:
    """Merge neighbours, always those that add the least error, until `most` are left."""
    cdef i64 p, other, count = points.count, left = count, waiting = count - 1
    cdef Points* groups = &fit.segments  # at first, each is kept at its first point
    open_points(scratch, groups, count, points.channels)
    cdef i64* after = <i64*>allocate(scratch, 4 * count + 1, sizeof(i64))
    cdef i64* before = after + count
    cdef i64* versions = before + count  # an entry with another is out of date
    cdef Entry* heap = <Entry*>allocate(scratch, 3 * count if count > most else 0, sizeof(Entry))
    cdef Entry entry
    for p in range(count):
        start_segment(groups, p, points, p)
        after[p], before[p], versions[p] = p + 1, p - 1, 0
    if count > most:
        for p in range(waiting):
            heap[p] = Entry(merging_cost(groups, p, p + 1), p, 0)
        make_heap(heap, waiting)
    while left > most:
        entry = pop(heap, &waiting)
        p = entry.item
        tick(scratch.thread, 100)
        if entry.tag != versions[p]:
            continue
        other = after[p]
        absorb(groups, p, groups, other)
        after[p], versions[other] = after[other], -1
        versions[p] += 1
        left -= 1
        if after[p] < count:
            before[after[p]] = p
            push(heap, &waiting, Entry(merging_cost(groups, p, after[p]), p, versions[p]))
        other = before[p]
        if other >= 0:
            versions[other] += 1
            push(heap, &waiting, Entry(merging_cost(groups, other, p), other, versions[other]))
    fit.firsts = versions + count
    fit.firsts[0], groups.count = 0, left
    for p in range(left):
        fit.firsts[p + 1] = after[fit.firsts[p]]
    average_segments(points, fit)
    return 0


cdef int keep_borders(
    Scratch* scratch, const Points* points, const Series* old, Fit* fit
) except -1 nogil:
    cdef i64 s, p = 0
    open_points(scratch, &fit.segments, old.runs, points.channels)
    fit.firsts = <i64*>allocate(scratch, old.runs + 1, sizeof(i64))
    for s in range(old.runs + 1):
        while points.ends[p] < old.ends[s]:
            p += 1
        fit.firsts[s] = p
    average_segments(points, fit)
    return 0


cdef inline double miss(const Points* points, i64 p, const Fit* fit, i64 s) noexcept nogil:
    cdef i64 channels = points.channels
    return points.weights[p] * apart(
        points.means + p * channels, fit.segments.means + s * channels, channels
    )


cdef int polish(Scratch scratch, const Points* points, Fit* fit) except -1 nogil:
    """Move each border to the best place for the means beside it, and renew those."""
    cdef i64 s, p, best
    cdef double change, least
    cdef int _
    for _ in range(POLISHING_PASSES):
        for s in range(1, fit.segments.count):
            change, least, best = 0, 0, fit.firsts[s - 1] + 1
            for p in range(best, fit.firsts[s + 1] - 1):
                change += miss(points, p, fit, s - 1) - miss(points, p, fit, s)
                if change < least or change == least and p + 1 == fit.firsts[s]:
                    least, best = change, p + 1
            fit.firsts[s] = best
        average_segments(points, fit)
        tick(scratch.thread, 20 * points.count * points.channels)
    return 0


cdef double error_of(const Points* points, const Fit* fit) noexcept nogil:
    cdef i64 s, p
    cdef double total = 0
    for s in range(fit.segments.count):
        for p in range(fit.firsts[s], fit.firsts[s + 1]):
            total += miss(points, p, fit, s)
    return total
