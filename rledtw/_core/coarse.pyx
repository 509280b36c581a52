"""A series in few segments, whose table is small enough to look at first.

A coarse series begins as a copy of its series. It is cut into segments, which become its runs,
and these are then given the means or the ranges of their samples.
"""

from libc.math cimport INFINITY, pow, sqrt

from rledtw._core.problem cimport gap_cost, greater, lesser
from rledtw._core.scratch cimport allocate, fill, tick
from rledtw._tuning.engine cimport CUTTING_TRIES, FIRST_TOLERANCE, MOST_EXCESS, TOLERANCE_POWER


cdef void set_segments(Series* coarse, const i64* ends, i64 count) noexcept nogil:
    coarse.ends, coarse.runs = ends, count
    coarse.integer, coarse.layout = False, 0


cdef int cut_evenly(Scratch* s, Series* series, i64 length) except -1 nogil:
    """Cut a series after every `length` samples."""
    cdef i64 at, count = (series.size - 1) // length + 1
    cdef i64* ends = <i64*>allocate(s, count + 1, sizeof(i64))
    for at in range(count + 1):
        ends[at] = min(at * length, series.size)
    set_segments(series, ends, count)
    return 0


cdef i64 cut_within(
    const Problem* p, Scratch s, const Series* series, double tolerance, i64 length,
    const i64* cuts, const i64* cuts_end, double* extents, i64* ends,
) except -1 nogil:
    """Count the segments whose range costs at most `tolerance` over all their samples."""
    cdef i64 channel, stop, i = 0, count = 0, done = 0, border = length
    cdef const double* values
    cdef double low, high, cost
    cdef bint fresh = True
    ends[0] = 0
    while done < series.size:
        border = min(border, cuts[0]) if cuts != cuts_end else border
        stop, values, cost = min(series.ends[i + 1], border), series.values + i * series.channels, 0
        for channel in range(series.channels):
            low = values[channel] if fresh else lesser(extents[2 * channel], values[channel])
            high = values[channel] if fresh else greater(extents[2 * channel + 1], values[channel])
            extents[2 * channel], extents[2 * channel + 1] = low, high
            cost += gap_cost(high - low, &p.costs)
        fresh = cost * (stop - ends[count]) > tolerance
        if not fresh:
            i += stop == series.ends[i + 1]
            done = stop
            fresh = stop == border or stop == series.size
            border += length * (stop == border)
            cuts += cuts != cuts_end and stop == cuts[0]
        if fresh:
            count += 1
            ends[count] = done
    tick(s.thread, 5 * series.runs * series.channels)
    return count


cdef int cut_by_range(
    const Problem* p, Scratch* s, Series* series, i64 count, i64 length, const i64* cuts,
    i64 cut_count,
) except -1 nogil:
    """Cut a series at some places and every `length` samples on, and about `count` times more.

    Flicker goes in long segments, and bursts in short ones.
    """
    cdef i64 even = max(series.size // length, cut_count) + 1
    cdef i64* ends = <i64*>allocate(s, series.runs + 2 * even + 1, sizeof(i64))
    cdef int tries = 0
    cdef double* extents = <double*>allocate(s, 2 * series.channels, sizeof(double))
    cdef double excess, tolerance = 0, too_low = 0, too_high = INFINITY
    if series.runs > count:
        tolerance = gap_cost(FIRST_TOLERANCE * series.usual_step, &p.costs) * series.size / count
    cdef i64 found
    while True:
        found = cut_within(
            p, s[0], series, tolerance, length, cuts, cuts + cut_count, extents, ends
        )
        excess = <double>found / (count + even)
        tries += 1
        if excess >= MOST_EXCESS:
            too_low = tolerance
        elif excess * MOST_EXCESS > 1 or tries >= CUTTING_TRIES or series.runs <= count:
            break
        else:
            too_high = tolerance
        if too_low and too_high < INFINITY:  # bisect, since flicker makes the count jump
            tolerance = too_high if tries >= CUTTING_TRIES else sqrt(too_low) * sqrt(too_high)
        else:
            tolerance = greater(
                tolerance * pow(excess, TOLERANCE_POWER * (1 + tries // CUTTING_TRIES)), 1e-300
            )
    set_segments(series, ends, found)
    return 0


cdef int fill_means(Scratch* s, Series* coarse, const Series* series) except -1 nogil:
    """Give each segment the mean of its samples."""
    cdef i64 at, channel, stop, i = 0, done = 0, channels = series.channels
    cdef double* means = <double*>allocate(s, coarse.runs * channels, sizeof(double))
    cdef double share
    fill(s.thread, means, coarse.runs * channels, 0)
    for at in range(coarse.runs):
        share = 1.0 / (coarse.ends[at + 1] - done)
        while done < coarse.ends[at + 1]:
            stop = min(series.ends[i + 1], coarse.ends[at + 1])
            for channel in range(channels):
                means[at * channels + channel] += (
                    series.values[i * channels + channel] * (share * (stop - done))
                )
            i += stop == series.ends[i + 1]
            done = stop
    coarse.values = means
    return tick(s.thread, 2 * series.runs * channels)


cdef int fill_ranges(Scratch* s, Series* coarse, const Series* series, bint as_x) except -1 nogil:
    """Give each segment its range, as two channels for each: see `of_ranges` in costs.h."""
    cdef i64 at, channel, i, first = 0, channels = series.channels
    cdef double* ranges = <double*>allocate(s, 2 * coarse.runs * channels, sizeof(double))
    cdef double low, high
    coarse.values, coarse.channels = ranges, 2 * channels
    for at in range(coarse.runs):
        while series.ends[first + 1] <= coarse.ends[at]:
            first += 1
        for channel in range(channels):
            low, high, i = INFINITY, -INFINITY, first
            while series.ends[i] < coarse.ends[at + 1]:
                low = lesser(series.values[i * channels + channel], low)
                high = greater(series.values[i * channels + channel], high)
                i += 1
            ranges[0], ranges[1] = (high, -low) if as_x else (low, -high)
            ranges += 2
    return tick(s.thread, 3 * series.runs * channels)
