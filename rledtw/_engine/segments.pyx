"""Where to cut a series into constant segments. Neither search ever splits a run."""

from libc.math cimport INFINITY

from rledtw._core.encoded cimport Encoded
from rledtw._core.problem cimport Series, greater, i64, lesser, run_length
from rledtw._core.scratch cimport Scratch, Workspace, allocate, fill, open_workspace, tick


def best_cuts(Encoded x, i64[::1] starts):
    """Write the first run of each segment of the fit with the least squared error."""
    cdef Workspace workspace = open_workspace(None)
    cdef Scratch scratch = workspace.scratch
    with nogil:
        fit(scratch, &x.series, &starts[0], starts.shape[0])


cdef int fit(Scratch scratch, const Series* x, i64* starts, i64 segments) except -1 nogil:
    # Layer s covers runs 0 .. s + t with segments 0 .. s, for t below `width`.
    cdef i64 s, t, width = x.runs - segments + 1
    cdef int* choices = <int*>allocate(&scratch, segments, width * sizeof(int))
    cdef double* before = <double*>allocate(&scratch, width, sizeof(double))
    cdef double* errors = <double*>allocate(&scratch, width, sizeof(double))
    cdef double* sums = <double*>allocate(&scratch, x.channels, sizeof(double))
    cdef double* weights = <double*>allocate(&scratch, x.runs, sizeof(double))
    cdef double mean, gap, size = 0, error = 0
    cdef i64 channel, tried
    for t in range(x.runs):
        weights[t] = run_length(x, t)

    fill(scratch.thread, sums, x.channels, 0)
    for t in range(width):  # one segment, by Welford's update
        size += weights[t]
        for channel in range(x.channels):
            mean = sums[channel]
            gap = x.values[t * x.channels + channel] - x.values[channel] - mean
            sums[channel] = mean + gap * (weights[t] / size)
            error += gap * gap * weights[t] * ((size - weights[t]) / size)
        errors[t] = error

    for s in range(1, segments):
        before, errors = errors, before
        for t in range(width):
            if x.channels == 1:
                tried = last_segment(
                    x.values + s, weights + s, 1, t, before, errors, &mean,
                    choices + s * width,
                )
            else:
                tried = last_segment(
                    x.values + s * x.channels, weights + s, x.channels, t, before, errors,
                    sums, choices + s * width,
                )
            tick(scratch.thread, 3 * tried * x.channels)

    t = width - 1
    for s in range(segments - 1, 0, -1):
        t = choices[s * width + t]
        starts[s] = s + t
    starts[0] = 0
    return 0


cdef inline i64 last_segment(
    const double* values, const double* weights, i64 channels, i64 last,
    const double* before, double* errors, double* sums, int* choices,
) noexcept nogil:
    """Find the best start of a segment that ends at `last`. Give the starts tried.

    Going backwards, no earlier start can beat this layer's own best up to here plus
    the error of the segment so far, since splitting a segment never adds error.
    """
    cdef i64 channel, start = last, choice = last
    cdef double gap, spread, error, size = 0, squares = 0, best = INFINITY
    for channel in range(channels):
        sums[channel] = 0
    while True:
        size += weights[start]
        spread = 0
        for channel in range(channels):
            # Measured from a value of the segment, so that an offset cannot cancel.
            gap = values[start * channels + channel] - values[last * channels + channel]
            sums[channel] += weights[start] * gap
            squares += weights[start] * gap * gap
            spread += sums[channel] * sums[channel]
        error = squares - spread / size
        choice = start if before[start] + error < best else choice
        best = lesser(before[start] + error, best)
        if start == 0 or errors[start - 1] + error >= best:
            break
        start -= 1
    errors[last] = best
    choices[last] = <int>choice
    return last - start + 1


def band_cuts(Encoded x, double tolerance, double[:, ::1] middles, i64[::1] starts):
    """Grow each segment while one value is near all of it. Give how many there are."""
    cdef Workspace workspace = open_workspace(None)
    cdef Scratch scratch = workspace.scratch
    cdef i64 i, channel, count = 0, channels = x.series.channels
    cdef double* lows = <double*>allocate(&scratch, 2 * channels, sizeof(double))
    cdef double* highs = lows + channels
    cdef const double* values = x.series.values
    cdef double low, high
    cdef bint fits
    with nogil:
        for i in range(x.series.runs):
            fits = i > 0
            for channel in range(channels * fits):
                low = lesser(lows[channel], values[channel])
                high = greater(highs[channel], values[channel])
                if greater(high - middle(low, high), middle(low, high) - low) > tolerance:
                    fits = False
            if not fits:
                starts[count] = i
                count += 1
            for channel in range(channels):
                low = high = values[channel]
                if fits:
                    low, high = lesser(low, lows[channel]), greater(high, highs[channel])
                lows[channel], highs[channel] = low, high
                middles[count - 1, channel] = middle(low, high)
            values += channels
            tick(scratch.thread, 10 * channels)
    return count


cdef inline double middle(double low, double high) noexcept nogil:
    return low if low == high else 0.5 * low + 0.5 * high
