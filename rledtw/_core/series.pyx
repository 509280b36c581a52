"""A `Series`: its statistics, its parts and its samples."""

from libc.math cimport INFINITY, fabs
from libc.string cimport memcpy

from rledtw._core.problem cimport gcd, greater, lesser, run_length, segment_at, windowed
from rledtw._core.scratch cimport allocate, tick
from rledtw._tuning.engine cimport CHUNK, SAMPLED_STEPS


cdef double usual_step(const Series* series) noexcept nogil:
    """The mean, over some runs, of the largest change that a channel makes there."""
    cdef i64 i = 1, count = 0, channel, channels = series.channels
    cdef double step, total = 0
    cdef const double* values
    while i < series.runs:
        values, step = series.values + i * channels, 0
        for channel in range(channels):
            step = greater(fabs(values[channel] - values[channel - channels]), step)
        total += step
        count += 1
        i += series.runs // SAMPLED_STEPS | 1
    return total / max(count, 1)


cdef void describe(Series* series) noexcept nogil:
    """Fill in the statistics."""
    cdef i64 i, runs = series.runs, channels = series.channels, inner = 0
    cdef double value, smallest = INFINITY, lowest = INFINITY, highest = -INFINITY, undefined = 0
    for i in range(runs * channels):
        value = series.values[i]
        lowest, highest = lesser(lowest, value), greater(highest, value)
        undefined += value - value
        if fabs(value) < smallest and value:
            smallest = fabs(value)
    series.largest = INFINITY if undefined else greater(fabs(lowest), fabs(highest))
    series.smallest, series.lowest, series.highest = smallest, lowest, highest

    series.integer = True
    for i in range(runs * channels):
        value = series.values[i]
        if fabs(value) < 4503599627370496.0 and value != <double><i64>value:
            series.integer = False
            break
    series.usual_step = usual_step(series)

    series.two_valued = True
    for i in range(2, runs):
        if not same(series.values + i * channels, series.values + (i - 2) * channels, channels):
            series.two_valued = False
            break

    for i in range(1, runs - 1):
        inner = gcd(run_length(series, i), inner)
        if inner == 1:
            break
    series.inner_gcd = inner
    cdef i64 longest = 1
    for i in range(runs if runs < series.size else 0):
        longest = max(longest, run_length(series, i))
    series.longest = longest
    series.gcd = gcd(gcd(run_length(series, 0), inner), run_length(series, runs - 1))
    series.layout = 0


cdef i64 run_at(const Series* series, i64 sample) noexcept nogil:
    """The run that holds a sample."""
    return segment_at(series.ends, series.runs, sample)


cdef i64 find_range(const Series* series, i64 run, i64 first, i64 stop, double* out) noexcept nogil:
    """Write the first channel's least and greatest value in some samples.

    They begin in a run or just after it. Gives the one in which they end.
    """
    run += series.ends[run + 1] <= first
    cdef double low = series.values[run * series.channels], high = low
    while series.ends[run + 1] < stop:
        run += 1
        low = lesser(series.values[run * series.channels], low)
        high = greater(series.values[run * series.channels], high)
    out[0], out[1] = low, high
    return run


cdef int view(Scratch* s, Series* series, i64 start, i64 stop) except -1 nogil:
    """Narrow `series` to samples start .. stop - 1, without reading its values.

    What the statistics say of the values stays true, if less sharp.
    """
    cdef i64 i, first = run_at(series, start), runs = run_at(series, stop - 1) - first + 1
    cdef i64* ends = <i64*>allocate(s, runs + 1, sizeof(i64))
    for i in range(1, runs):
        ends[i] = series.ends[first + i] - start
    ends[0], ends[runs] = 0, stop - start
    series.values += first * series.channels
    series.ends, series.runs, series.size = ends, runs, stop - start
    series.longest = min(series.longest, series.size)
    series.gcd = series.inner_gcd = 1
    series.layout = 0
    return tick(s.thread, runs)


cdef int copy_part(Scratch* s, Series* series, i64 start, i64 stop, bint backwards) except -1 nogil:
    """`excerpt`, without new statistics."""
    cdef i64 first = run_at(series, start), last = run_at(series, stop - 1)
    cdef i64 i, channel, done = 0, runs = last - first + 1, channels = series.channels
    cdef i64 way = -1 if backwards else 1, origin = stop if backwards else start
    cdef const double* old_values = series.values + (last if backwards else first) * channels
    cdef const i64* old_ends = series.ends + (last + 1 if backwards else first)
    cdef double* values = <double*>allocate(s, runs * channels, sizeof(double))
    cdef i64* ends = <i64*>allocate(s, runs + 1, sizeof(i64))
    while done < runs:
        last = min(runs, done + CHUNK // channels + 1)
        for channel in range(channels):
            for i in range(done, last):
                values[i * channels + channel] = old_values[way * i * channels + channel]
        for i in range(done, last):
            ends[i] = way * (old_ends[way * i] - origin)
        tick(s.thread, 20 * channels * (last - done))
        done = last
    ends[0], ends[runs] = 0, stop - start
    series.values, series.ends, series.runs, series.size = values, ends, runs, stop - start
    series.layout = 0
    return 0


cdef int excerpt(Scratch* s, Series* series, i64 start, i64 stop, bint backwards) except -1 nogil:
    """Replace `series` by a scratch copy of samples start .. stop - 1."""
    copy_part(s, series, start, stop, backwards)
    describe(series)
    return 0


cdef int thin_out(Scratch* s, Series* series, i64 step) except -1 nogil:
    """Replace `series` by a scratch copy of every `step`-th sample."""
    cdef i64 i, end, runs = 0, channels = series.channels
    cdef double* values = <double*>allocate(s, series.runs * channels, sizeof(double))
    cdef i64* ends = <i64*>allocate(s, series.runs + 1, sizeof(i64))
    cdef const double* own
    ends[0] = 0
    for i in range(series.runs):
        own, end = series.values + i * channels, (series.ends[i + 1] - 1) // step + 1
        if end > ends[runs]:
            if runs == 0 or not same(own, values + (runs - 1) * channels, channels):
                memcpy(values + runs * channels, own, channels * sizeof(double))
                runs += 1
            ends[runs] = end
        tick(s.thread, 10 * channels)
    series.values, series.ends, series.runs, series.size = values, ends, runs, ends[runs]
    describe(series)
    return 0


cdef int keep_channel(const Problem* p, Scratch* s, Series* series, i64 channel) except -1 nogil:
    """Replace `series` by a scratch copy of one channel, in its own runs."""
    cdef double* values = <double*>allocate(s, series.runs, sizeof(double))
    cdef i64* ends = <i64*>allocate(s, series.runs + 1, sizeof(i64))
    cdef i64 i, runs = 0
    for i in range(series.runs):
        values[runs], ends[runs] = series.values[i * series.channels + channel], series.ends[i]
        runs += runs == 0 or values[runs] != values[runs - 1]
    ends[runs] = series.size
    tick(s.thread, 20 * series.runs)
    series.values, series.ends, series.runs, series.channels = values, ends, runs, 1
    describe(series)
    series.two_valued &= not p.scaling.shift  # their difference might then underflow
    return 0


cdef int mirror(Problem* p, Scratch* s) except -1 nogil:
    """Reverse both series of a problem, and its window with them."""
    cdef i64 last = p.y.size - p.x.size
    p.lo, p.hi = max(-p.x.size, last - p.hi), min(p.y.size, last - p.lo)
    copy_part(s, &p.x, 0, p.x.size, True)
    return copy_part(s, &p.y, 0, p.y.size, True)


cdef int expand(
    Scratch s, const Series* series, i64 channel, double* out, i64 direction
) except -1 nogil:
    """Write one channel's samples forwards (1) or backwards (-1) from `out`.

    Up to OVERRUN more of the series' values may follow them.
    """
    cdef i64 stop, first = 0
    while first < series.size:
        stop = min(first + CHUNK, series.size)
        expand_part(s, series, channel, first, stop, out + first * direction, direction)
        first = stop
    return 0


cdef int expand_part(
    Scratch s, const Series* series, i64 channel, i64 first, i64 stop, double* out, i64 direction
) except -1 nogil:
    """`expand`, for samples first .. stop - 1, which are at most a CHUNK."""
    cdef const double* values = series.values + channel
    cdef const i64* ends = series.ends
    cdef i64 i, end, at = first, channels = series.channels
    cdef double value
    cdef double* place
    if series.runs < series.size:
        i = run_at(series, first) if first else 0
        while at < stop:
            value, end = values[i * channels], min(ends[i + 1], stop)
            # Four at a time: most runs then take one turn, and no branch is guessed wrong.
            while True:
                place = out + (at - first) * direction
                place[0] = place[direction] = place[2 * direction] = place[3 * direction] = value
                at += 4
                if at >= end:
                    break
            at = end
            i += 1
    elif channels == 1 and direction == 1:
        memcpy(out, values + first, (stop - first) * sizeof(double))
    else:
        for i in range(stop - first):
            out[i * direction] = values[(first + i) * channels]
    return tick(s.thread, 4 * (stop - first))


cdef Span* window_spans(const Problem* p, Scratch* s) except NULL nogil:
    """For each run of x, the blocks that touch the window, if only at a corner."""
    cdef Span* spans = <Span*>allocate(s, p.x.runs, sizeof(Span))
    cdef i64 i, first = 0, last = 0 if windowed(p) else p.y.runs - 1
    for i in range(p.x.runs):
        while p.y.ends[first + 1] - p.x.ends[i] < p.lo:
            first += 1
        while last + 1 < p.y.runs and p.y.ends[last + 1] - p.x.ends[i + 1] <= p.hi:
            last += 1
        spans[i].first = first
        spans[i].last = last
        if i % CHUNK == CHUNK - 1:
            tick(s.thread, 20 * CHUNK)
    return spans
