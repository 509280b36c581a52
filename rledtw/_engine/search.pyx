"""The slices of a log that are nearest to a query, no two of them sharing a sample.

One sweep of the log gives the least cost of stopping at each sample (lines.pyx).
The best stop is taken, and a sweep backwards from it finds the match's start. That
splits the free part of the log. Costs left of the match still hold. Those right of it
are only lower bounds, and are swept again if one of them would be taken next.
"""

from cpython.bytes cimport PyBytes_FromStringAndSize
from cpython.object cimport PyObject
from libc.math cimport INFINITY

from rledtw._core.heap cimport Entry, pop, push
from rledtw._core.problem cimport Problem, greater, i64, integer_costs, is_exact, lesser, with_slack
from rledtw._core.scaling cimport refuse_range, rescale, to_distance, to_limit
from rledtw._core.scratch cimport Buffer, Scratch, Workspace, next_buffer, open_workspace, room_for
from rledtw._core.series cimport Encoded, run_at
from rledtw._engine.dispatch cimport apply_settings
from rledtw._engine.lines cimport (
    Best, Line, Lines, add_end_costs, best_of, best_start, better, index_lines, look_up, scan,
)
from rledtw._engine.options cimport Options
from rledtw._tuning.engine cimport (
    CHUNK_OVERLAPS, FALLING_FAST, FIRST_CHUNK, LAST_CHUNK, LOOKING_BACK, MANY_RUNS,
)

cdef i64 MOST = 10_000_000
MOST_MATCHES = MOST

# Sweeps that round differently agree to this.
cdef double ROUNDING = 1e-11


cdef struct Match:
    i64 start
    i64 stop
    double distance


# Samples start .. stop - 1 of the log, which no match has yet.
cdef struct FreeRange:
    i64 start
    i64 stop
    i64 exact  # costs are exact for the stops up to here, and lower bounds after
    i64 swept  # stops up to here have their costs among `again`, not `first`
    i64 line  # ... where they are these
    i64 lines


cdef struct Search:
    Problem p
    Scratch s
    i64 wanted
    double cutoff
    double limit  # stops that cost more are not known
    PyObject* advance
    i64 reported  # samples
    Lines first  # from the sweep of the whole log
    const i64* index
    Lines again
    Buffer* gaps
    i64 gap_count
    Buffer* queue  # of entries (cost, stop, gap)
    i64 waiting
    Buffer* matches
    i64 found


def find(Encoded query, Encoded log, Options options, i64 wanted, advance):
    """Up to `wanted` matches, best first, and whether the values had to be rescaled.

    A match is its start and stop as int64, and its distance. `advance` is called with
    each number of samples that has been swept.
    """
    cdef Workspace workspace = open_workspace(None)
    cdef Search search
    cdef Problem* p = &search.p
    apply_settings(p, &options.settings, query.series.channels)
    p.x, p.y, p.lo, p.open_end = query.series, log.series, -query.series.size, True
    rescale(p, &workspace.scratch)
    search.s = workspace.scratch
    search.wanted, search.cutoff = wanted, options.settings.cutoff
    search.advance, search.reported = <PyObject*>advance, 0
    with nogil:
        run(&search)
    matches = PyBytes_FromStringAndSize(<char*>search.matches.data, search.found * sizeof(Match))
    return matches, p.scaling.shift != 0


def too_many():
    return ValueError(
        f"there are more than {MOST:,} matches, which is the most that a search gives; "
        "lower cutoff= or k="
    )


cdef int run(Search* search) except -1 nogil:
    cdef const Problem* p = &search.p
    cdef Scratch* s = &search.s
    search.first.buffer, search.again.buffer = next_buffer(s), next_buffer(s)
    search.gaps, search.queue, search.matches = next_buffer(s), next_buffer(s), next_buffer(s)
    cdef double limit = to_limit(p, search.cutoff)
    cdef int attempt
    for attempt in range(2):
        search.limit = limit
        sweep_log(search, attempt == 0 and search.wanted < MOST)
        take_matches(search)
        if search.found == search.wanted or search.limit == limit:
            break
    return 0


cdef inline i64 longest_match(const Problem* p, double total) noexcept nogil:
    """The most samples in a match of this cost: each past the query's pays the penalty."""
    if not p.costs.penalised:
        return p.y.size
    return <i64>lesser(p.x.size + with_slack(total) / p.costs.penalty + 1, p.y.size)


cdef i64 cut_at_long_run(const Problem* p, i64 done, i64 stop, double limit) noexcept nogil:
    """End a chunk early, so that the middle of a run that no match can cross is on its own.

    Alone it is one block a row, while a dense sweep of its neighbours would pay by the sample.
    """
    cdef i64 j = run_at(&p.y, done), reach = longest_match(p, limit)
    cdef const i64* ends = p.y.ends
    while ends[j] < stop and p.x.runs >= MANY_RUNS:
        if ends[j + 1] - ends[j] > 2 * reach:
            return ends[j] + reach if done < ends[j] + reach else ends[j + 1]
        j += 1
    return stop


cdef int sweep_log(Search* search, bint guess) except -1 nogil:
    """Find the cost of each stop. If `guess`, the best ones so far lower the limit.

    The limit is then the cost that twice as many separate places reach as matches are
    wanted, since one match may show in two. For one match that is sure to be enough.
    """
    cdef const Problem* p = &search.p
    cdef const Line* line
    cdef Best best, lowest = Best(INFINITY, 0)
    cdef i64 at, again, stop, done = 0, start = 0, runs = FIRST_CHUNK, n = p.y.size
    cdef i64 places = 2 * search.wanted - 1, width = 2 * p.x.size
    cdef double earlier = search.limit
    search.first.count = search.waiting = 0
    while done < n:
        at = run_at(&p.y, done)
        again = at - run_at(&p.y, start)
        again *= 1 if search.limit < FALLING_FAST * earlier else CHUNK_OVERLAPS
        stop = p.y.ends[min(at + max(runs, again), p.y.runs)]
        stop = cut_at_long_run(p, done, stop, search.limit)
        at, earlier = search.first.count, search.limit
        add_end_costs(p, search.s, &search.first, start, stop, done, search.limit)
        for at in range(at, search.first.count):
            line = <Line*>search.first.buffer.data + at
            best = best_of(line, 0, n)
            # Best paths do not cross, so later matches start no earlier than this one.
            start = max(start, best.stop - longest_match(p, best.value))
            if guess and best.stop // width != lowest.stop // width:
                note_place(search, lowest.value, places)
                lowest = best
            lowest = better(lowest, best)
        if guess and places == 1:
            note_place(search, lowest.value, places)
        start = max(start, stop - longest_match(p, search.limit))
        done, runs = stop, min(2 * runs, LAST_CHUNK)
        if done > search.reported:
            with gil:
                (<object>search.advance)(done - search.reported)
            search.reported = done
    return 0


cdef int note_place(Search* search, double cost, i64 places) except -1 nogil:
    """Keep the cheapest `places` costs in the queue, and the dearest of them as the limit."""
    if cost > search.limit:
        return 0
    cdef Entry* heap = <Entry*>room_for(search.queue, search.waiting + 1, sizeof(Entry))
    push(heap, &search.waiting, Entry(-cost, 0, 0))
    if search.waiting > places:
        pop(heap, &search.waiting)
    if search.waiting == places:
        search.limit = lesser(search.limit, with_slack(-heap[0].key))
    return 0


cdef int offer(Search* search, FreeRange gap, i64 place) except -1 nogil:
    """Queue a gap by its best stop, if that is within the limit. Keep it at `place`."""
    cdef Best best = look_up(
        <Line*>search.first.buffer.data, search.index, search.first.count,
        max(gap.start, gap.swept) + 1, gap.stop,
    )
    if gap.lines:
        best = better(best, scan(
            <Line*>search.again.buffer.data + gap.line, gap.lines, gap.start + 1, gap.stop
        ))
    if best.value < INFINITY and best.value <= search.limit:
        search.gap_count = max(search.gap_count, place + 1)
        (<FreeRange*>room_for(search.gaps, search.gap_count, sizeof(FreeRange)))[place] = gap
        push(
            <Entry*>room_for(search.queue, search.waiting + 1, sizeof(Entry)), &search.waiting,
            Entry(best.value, best.stop, place),
        )
    return 0


cdef int take_matches(Search* search) except -1 nogil:
    cdef Problem* p = &search.p
    cdef Entry entry
    cdef FreeRange gap, right
    cdef i64 start, stop
    cdef double distance, before = 0
    search.index = index_lines(&search.s, <Line*>search.first.buffer.data, search.first.count)
    search.again.count = search.gap_count = search.waiting = search.found = 0
    offer(search, FreeRange(0, p.y.size, p.y.size, 0, 0, 0), 0)
    while search.waiting and search.found < search.wanted:
        entry = pop(<Entry*>search.queue.data, &search.waiting)
        gap, stop = (<FreeRange*>search.gaps.data)[entry.tag], entry.item
        if entry.key * (1 + 1e-7) > search.limit:  # the last of the slack is for rounding
            break
        start = -1
        # Just after a match, a low cost is nearly always that match's own.
        if stop <= gap.exact or stop - gap.start > 2 * p.x.size:
            start = find_start(search, &gap, stop, entry.key)
        if start < 0:
            sweep_again(search, &gap, stop)
            offer(search, gap, entry.tag)
            continue
        before = distance = greater(before, to_distance(p, entry.key))
        if distance > search.cutoff:
            search.wanted = search.found
            break
        if distance == INFINITY:
            refuse_range(True)
        right = gap
        right.start = right.exact = record(search, start, stop, gap.stop, distance)
        gap.stop = start
        offer(search, gap, entry.tag)
        offer(search, right, search.gap_count)
    return 0


cdef i64 find_start(Search* search, const FreeRange* gap, i64 stop, double cost) except -2 nogil:
    """The latest start in a gap of a match with this stop and cost, or -1 if it has none."""
    cdef const Problem* p = &search.p
    cdef i64 length = 2 * p.x.size, most = min(stop - gap.start, longest_match(p, cost))
    cdef bint exact = (
        integer_costs(&p.costs, &p.x, &p.y) and is_exact(&p.costs, cost) and not p.scaling.shift
    )
    cdef Best best
    while True:
        length = min(length, most)
        best_start(p, search.s, stop - length, stop, with_slack(cost), &best)
        if best.value <= (cost if exact else cost * (1 + ROUNDING)):
            return stop - best.stop
        if length == most:
            break
        length *= LOOKING_BACK
    if stop > gap.exact:
        return -1
    if best.value == INFINITY:
        with gil:
            raise RuntimeError("rledtw lost the start of a match; please report this")
    return stop - best.stop


cdef int sweep_again(Search* search, FreeRange* gap, i64 stop) except -1 nogil:
    """Make a gap's costs exact to well past a stop, and to the end of a run."""
    cdef const Problem* p = &search.p
    stop = min(gap.stop, max(gap.swept, gap.start + 2 * max(stop - gap.start, p.x.size)))
    gap.exact = gap.swept = min(gap.stop, p.y.ends[run_at(&p.y, stop - 1) + 1])
    gap.line = search.again.count
    add_end_costs(p, search.s, &search.again, gap.start, gap.swept, gap.start, search.limit)
    gap.lines = search.again.count - gap.line
    return 0


cdef i64 record(Search* search, i64 start, i64 stop, i64 free, double distance) except -1 nogil:
    """Add a match, whose gap stops at `free`. Give where the last one added stops.

    A match inside one run is followed by its copies, as far as that run is free.
    """
    cdef const Problem* p = &search.p
    cdef i64 _, length = stop - start
    cdef i64 flat = min(free, p.y.ends[run_at(&p.y, start) + 1]) - start
    cdef i64 count = min(max(1, flat // length), search.wanted - search.found)
    if search.found + count > MOST:
        with gil:
            raise too_many()
    cdef Match* matches = <Match*>room_for(search.matches, search.found + count, sizeof(Match))
    for _ in range(count):
        matches[search.found] = Match(start, start + length, distance)
        search.found += 1
        start += length
    return start
