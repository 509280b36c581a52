"""Lower bounds on a pair's total from envelopes, in about O(k + l).

A series' envelope is its least and its greatest value within the window's reach. Every
sample of a candidate is matched with a value inside the query's envelope, so it costs
at least the way there (Keogh's bound). The candidate, once moved there, must still be
matched with every sample of the query, and that share comes on top (Lemire's). As in
Webb's bound, envelopes that do not depend on the pair stand in for the moved series'.

Envelopes are kept for bins of samples. Series with short runs get a bin for each sample
and a vector loop; others get a few bins a run, so that nothing is expanded.
"""

from libc.math cimport INFINITY
from libc.string cimport memcpy

from rledtw._core.problem cimport (
    Costs, MISMATCH, NO_WINDOW, gap_cost, greater, lesser, run_length, weight_of,
)
from rledtw._core.scratch cimport allocate, fill, tick
from rledtw._core.series cimport OVERRUN, expand
from rledtw._kernels.cpu cimport active_set
from rledtw._tuning.engine cimport (
    BINS_A_RUN, BINS_IN_REACH, ENVELOPE_BYTES, LONGEST_MEAN_RUN, LONGEST_WITHOUT_WINDOW,
)

cdef extern from * nogil:
    """
    #define LOOPS "excess_loops.h"
    #include "each_set.h"
    typedef double (*Excess)(const double *, const double *const *, int64_t, Costs);
    static const Excess loops[] = IN_EACH_SET(excess_f64);
    """
    double (*loops[3])(const double*, const double**, i64, Costs) noexcept


cdef Bins choose_bins(const Series* series, i64 count, i64 radius) noexcept nogil:
    """Bins that serve every pair of some series. Unequal lengths widen the reach."""
    cdef i64 at, shortest = series.size, longest = series.size
    cdef double runs = 0
    for at in range(count):
        shortest, longest = min(shortest, series[at].size), max(longest, series[at].size)
        runs += series[at].runs
    runs /= count
    cdef i64 reach = longest if radius == NO_WINDOW else radius + longest - shortest
    cdef double most = ENVELOPE_BYTES / (8.0 * PLANES * series.channels * count)
    cdef i64 width = 1
    cdef double mean_run = LONGEST_MEAN_RUN if reach < longest else LONGEST_WITHOUT_WINDOW
    if longest > lesser(mean_run * runs, most):
        most = lesser(lesser(most, BINS_A_RUN * runs), BINS_IN_REACH * longest / (reach + 1))
        width = longest if reach >= longest else <i64>(longest / greater(most, 1)) + 1
    cdef i64 bins = (longest - 1) // width + 1
    cdef i64 plane = (bins + OVERRUN + 7) // 8 * 8 if width == 1 else bins
    return Bins(width, bins, min(bins, (reach + width - 1) // width), plane)


cdef int keep_samples(
    Scratch s, const Bins* bins, const Series* series, double* kept
) except -1 nogil:
    """Write what `candidate_share` needs of a series, in PLANES planes for each channel."""
    cdef i64 channel
    for channel in range(series.channels if bins.width == 1 else 0):
        expand(s, series, channel, plane_of(bins, kept, series, SAMPLES, channel), 1)
    return 0


cdef inline double* plane_of(
    const Bins* bins, const double* kept, const Series* series, int which, i64 channel
) noexcept nogil:
    return <double*>kept + (which * series.channels + channel) * bins.plane


cdef int spread(
    Scratch s, const Bins* bins, const double* source, double sign, double* out, double* room
) except -1 nogil:
    """Write the greatest entry within reach of each, or with a sign of -1 the least."""
    cdef i64 at, step, span = 1, reach = bins.reach, size = bins.count + 2 * reach
    cdef double greatest = -INFINITY
    if reach >= bins.count:
        for at in range(bins.count):
            greatest = greater(greatest, sign * source[at])
        return fill(s.thread, out, bins.count, sign * greatest)
    fill(s.thread, room, size, -INFINITY)
    for at in range(bins.count):
        room[reach + at] = sign * source[at]
    while span <= 2 * reach:  # each entry is the greatest of the next `span`
        step = min(span, 2 * reach + 1 - span)
        size -= step
        for at in range(size):
            room[at] = greater(room[at], room[at + step])
        span += step
        tick(s.thread, size)
    for at in range(bins.count):
        out[at] = sign * room[at]
    return 0


cdef int find_extremes(
    Scratch s, const Bins* bins, const Series* series, i64 channel, const double* samples,
    double* lows, double* highs,
) except -1 nogil:
    """Write each bin's least and greatest value. Those past the series' end are empty."""
    cdef i64 i, at = 0, border = bins.width
    cdef double value
    if bins.width == 1:
        memcpy(lows, samples, series.size * sizeof(double))
        memcpy(highs, samples, series.size * sizeof(double))
        at = series.size
    fill(s.thread, lows + at, bins.plane - at, INFINITY)
    fill(s.thread, highs + at, bins.plane - at, -INFINITY)
    for i in range(series.runs if bins.width > 1 else 0):
        value = series.values[i * series.channels + channel]
        while True:
            if series.ends[i] < border:
                lows[at], highs[at] = lesser(lows[at], value), greater(highs[at], value)
            if series.ends[i + 1] <= border:
                break
            at += 1
            border += bins.width
    return tick(s.thread, 3 * series.runs)


cdef int keep_envelope(
    Scratch s, const Bins* bins, const Series* series, double* kept, bint of_query
) except -1 nogil:
    """Write a series' envelope beside its kept samples. A query needs QUERY_PLANES planes."""
    cdef double* room = <double*>allocate(&s, bins.count + 2 * bins.reach, sizeof(double))
    cdef double* lows
    cdef double* highs
    cdef i64 channel
    for channel in range(series.channels):
        lows = plane_of(bins, kept, series, LOWS, channel)
        highs = plane_of(bins, kept, series, HIGHS, channel)
        find_extremes(
            s, bins, series, channel, plane_of(bins, kept, series, SAMPLES, channel), lows, highs
        )
        spread(s, bins, lows, -1, lows, room)
        spread(s, bins, highs, 1, highs, room)
        if of_query:
            spread(s, bins, highs, -1, plane_of(bins, kept, series, INNER_LOWS, channel), room)
            spread(s, bins, lows, 1, plane_of(bins, kept, series, INNER_HIGHS, channel), room)
    return 0


cdef inline double excess_at(
    const double** envelopes, i64 at, double value, const Costs* costs
) noexcept nogil:
    cdef double low = lesser(envelopes[0][at], envelopes[2][at])
    cdef double high = greater(envelopes[1][at], envelopes[3][at])
    return gap_cost(value - lesser(greater(value, low), high), costs)


cdef inline double excess_in_one_bin(
    const Problem* p, const Series* series, i64 channel, const double** envelopes
) noexcept nogil:
    cdef const double* values = series.values + channel
    cdef double low = lesser(envelopes[0][0], envelopes[2][0])
    cdef double high = greater(envelopes[1][0], envelopes[3][0])
    cdef double value, total = 0
    cdef i64 i
    for i in range(series.runs):
        value = values[i * series.channels]
        if value < low or value > high:  # which is rare, as the bin spans the whole series
            total += excess_at(envelopes, 0, value, &p.costs) * run_length(series, i)
    return total


cdef double excess(
    const Problem* p, const Bins* bins, const Series* series, const double* own, i64 channel,
    const double** envelopes,
) noexcept nogil:
    """The cost of bringing one channel's samples into the wider of two envelopes."""
    cdef const double* samples = plane_of(bins, own, series, SAMPLES, channel)
    cdef i64 i, stop, at = 0, done = series.size // 8 * 8, border = bins.width
    cdef double value, total = 0
    if bins.width == 1:
        total = loops[active_set](samples, envelopes, done, p.costs)
        for at in range(done, series.size):
            total += excess_at(envelopes, at, samples[at], &p.costs)
        return total
    if bins.count == 1:
        return excess_in_one_bin(p, series, channel, envelopes)
    done = 0
    for i in range(series.runs):
        value = series.values[i * series.channels + channel]
        while done < series.ends[i + 1]:
            stop = min(border, series.ends[i + 1])
            total += excess_at(envelopes, at, value, &p.costs) * (stop - done)
            done = stop
            at += stop == border
            border += (stop == border) * bins.width
    return total


cdef double candidate_share(
    const Problem* p, const Bins* bins, const Series* candidate, const double* own,
    const double* query,
) noexcept nogil:
    """A bound from the candidate's kept samples and the query's envelope."""
    cdef const double* envelopes[4]
    cdef i64 channel
    cdef double share, total = 0
    for channel in range(candidate.channels):
        envelopes[0] = envelopes[2] = plane_of(bins, query, candidate, LOWS, channel)
        envelopes[1] = envelopes[3] = plane_of(bins, query, candidate, HIGHS, channel)
        share = excess(p, bins, candidate, own, channel, envelopes)
        share *= weight_of(&p.costs, channel)
        # A sample is one mismatch, however many channels differ.
        total = greater(total, share) if p.costs.kind == MISMATCH else total + share
    return total


cdef double with_query_share(
    const Problem* p, const Bins* bins, const Series* query, const double* own,
    const double* candidate, double share,
) noexcept nogil:
    """A tighter bound than the candidate's `share`, once its envelope is kept too."""
    cdef const double* envelopes[4]
    cdef i64 channel
    for channel in range(query.channels):
        envelopes[0] = envelopes[2] = plane_of(bins, candidate, query, LOWS, channel)
        envelopes[1] = envelopes[3] = plane_of(bins, candidate, query, HIGHS, channel)
        if p.costs.kind == MISMATCH:  # one mismatch may settle both shares
            share = greater(share, excess(p, bins, query, own, channel, envelopes))
        else:
            envelopes[2] = plane_of(bins, own, query, INNER_LOWS, channel)
            envelopes[3] = plane_of(bins, own, query, INNER_HIGHS, channel)
            share += weight_of(&p.costs, channel) * excess(p, bins, query, own, channel, envelopes)
    return share
