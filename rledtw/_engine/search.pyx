"""The slices of a log that are nearest to a query, no two of them sharing a sample.

One sweep of the log gives the least cost of stopping at each sample (stops.pyx).
The best stop is taken, and a sweep backwards from it finds the match's start. That
splits the free part of the log. Costs left of the match still hold. Those right of it
are only lower bounds, and are swept again if one of them would be taken next. If too few
matches are within the sweep's limit, the gaps between them are swept with a higher one.

Limits steer the first sweep, and so its rounding. The backward one, which gives the distance,
does not depend on them.
"""

from cpython.bytes cimport PyBytes_FromStringAndSize
from cpython.object cimport PyObject
from libc.math cimport INFINITY

from rledtw._core.encoded cimport Encoded
from rledtw._core.heap cimport Entry, pop, push
from rledtw._core.lines cimport Best, Lines, better, index_lines, look_up, open_lines, rank_of, scan
from rledtw._core.numbers cimport numbers_of
from rledtw._core.problem cimport Problem, greater, i64, is_over_guess, lesser, with_slack
from rledtw._core.restating cimport restate_in_integers
from rledtw._core.scaling cimport original_total, refuse_range, rescale, to_distance, to_limit
from rledtw._core.scratch cimport (
    Buffer, Scratch, Workspace, allocate, next_buffer, open_workspace, room_for,
)
from rledtw._core.series cimport excerpt, run_at, thin_out
from rledtw._core.team cimport share_out, workers_for
from rledtw._engine.choice cimport AUTO, solve
from rledtw._engine.dispatch cimport apply_settings
from rledtw._engine.ends cimport best_start
from rledtw._engine.options cimport Options
from rledtw._engine.stops cimport Progress, add_end_costs, least_total, longest_match, sweep_log
from rledtw._tuning.engine cimport (
    CLEAR_MATCH, LOOKING_FURTHER, MANY_RUNS, THINNED_FROM, THINNED_QUERY,
)

cdef i64 MOST = 10_000_000
MOST_MATCHES = MOST

# Sweeps that round differently agree to this.
cdef double ROUNDING = 2e-11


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
    Progress progress
    Lines first  # from the sweep of the whole log
    const i64* index
    Lines again
    Buffer* gaps
    i64 gap_count
    Buffer* queue  # of entries (cost, stop, gap)
    i64 waiting
    Buffer* matches
    i64 found


# A search in every `step`-th sample of a problem.
cdef struct Thinned:
    const Problem* p
    i64 step
    Search search


def find(Encoded query, Encoded log, Options options, i64 wanted, advance):
    """Up to `wanted` matches, best first, and whether the values had to be rescaled.

    A match is its start and stop as int64, and its distance. `advance` is called with
    each number of samples that has been swept.
    """
    cdef Workspace workspace = open_workspace(None)
    cdef Search search
    cdef Problem* p = &search.p
    apply_settings(p, &options.settings, query.series.channels)
    p.x, p.y, p.lo = query.series, log.series, -query.series.size
    p.variant.open_end = True
    rescale(p, &workspace.scratch)
    workspace.scratch.thread.workers = options.settings.workers
    search.s = workspace.scratch
    search.wanted, search.cutoff = wanted, options.settings.cutoff
    search.progress = Progress(<PyObject*>advance, 0)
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
    cdef Problem* p = &search.p
    cdef Scratch* s = &search.s
    search.gaps, search.queue, search.matches = next_buffer(s), next_buffer(s), next_buffer(s)
    p.limit = to_limit(p, search.cutoff)
    cdef Problem restated = p[0]
    if (
        p.x.runs >= MANY_RUNS and not numbers_of(p).by_tiles and restate_in_integers(&restated, s)
        and numbers_of(&restated).by_tiles
    ):
        p[0] = restated
    search.first, search.again = open_lines(p, next_buffer(s)), open_lines(p, next_buffer(s))
    cdef double limits[3]
    cdef double few
    cdef int stage
    guess_limits(p, s[0], search.wanted if search.wanted < MOST else 0, limits)
    search.found, search.limit, limits[2] = 0, -1, p.limit
    for stage in range(3):
        few = search.wanted - search.found
        while search.found < search.wanted and search.limit < lesser(limits[stage], p.limit):
            sweep_gaps(search, lesser(limits[stage], p.limit), few)
            take_matches(search)
            few *= LOOKING_FURTHER
    return 0


cdef double limit_for_few(
    const Search* search, const FreeRange* gaps, Entry* heap, double few
) noexcept nogil:
    """A limit above the present one, whose `least_total` rules out all but about so many gaps."""
    cdef i64 at, count = 0
    cdef double limit
    for at in range(search.found + 1 if LOOKING_FURTHER * few <= search.found else 0):
        push(heap, &count, Entry(least_total(&search.p, gaps[at].start, gaps[at].stop), 0, 0))
    for at in range(count):
        limit = pop(heap, &count).key / with_slack(with_slack(1))
        if at >= few and limit > with_slack(search.limit):
            return limit
    return INFINITY


cdef int sweep_gaps(Search* search, double limit, double few) except -1 nogil:
    """Find the costs between the matches so far, and queue those gaps.

    Most gaps are idle. If a lower limit spares all but a `few`, that is tried instead.
    """
    cdef Scratch s = search.s
    cdef const Match* matches = <Match*>search.matches.data
    cdef Entry* heap = <Entry*>allocate(&s, search.found + 1, sizeof(Entry))
    cdef FreeRange* gaps = <FreeRange*>allocate(&s, search.found + 1, sizeof(FreeRange))
    cdef i64 at, start = 0, count = 0, n = search.p.y.size
    cdef i64 wanted = search.wanted - search.found
    # After the first sweep, the best stops may lower the limit only if that is sure to be enough.
    wanted *= wanted == 1 or search.limit < 0 and wanted < MOST
    cdef bint is_tight = limit < search.p.limit or search.found or not wanted
    cdef Entry taken
    for at in range(search.found):
        push(heap, &count, Entry(matches[at].start, matches[at].stop, 0))
    push(heap, &count, Entry(n, n, 0))
    for at in range(search.found + 1):
        taken = pop(heap, &count)
        gaps[at], start = FreeRange(start, <i64>taken.key, <i64>taken.key, 0, 0, 0), taken.item
    search.limit = lesser(limit_for_few(search, gaps, heap, few), limit)
    search.first.count = search.again.count = search.gap_count = search.waiting = 0
    for at in range(search.found + 1):
        search.limit = sweep_log(
            &search.p, s, &search.first, gaps[at].start, gaps[at].stop, search.limit, wanted,
            is_tight, &search.progress,
        )
    search.s = s
    search.index = index_lines(&search.s, &search.first)
    for at in range(search.found + 1):
        offer(search, gaps[at], search.gap_count)
    return 0


cdef int weigh_match(void* shared, i64 index, Scratch s) except -1 nogil:
    """Replace the distance of a thinned search's match by the total of its real slice."""
    cdef Thinned* thinned = <Thinned*>shared
    cdef Match* match = <Match*>thinned.search.matches.data + index
    cdef Problem p = thinned.p[0]
    excerpt(&s, &p.y, match.start * thinned.step, min(p.y.size, match.stop * thinned.step), False)
    p.hi, p.variant.open_end, p.scaling.factor = p.y.size, False, 1
    match.distance = solve(&p, s, AUTO)
    return 0


cdef int guess_limits(const Problem* p, Scratch s, i64 wanted, double* guesses) except -1 nogil:
    """Write two guesses at a limit, from a search in every few samples of both series.

    The first is enough for the matches that are far better than the rest, and the second for all
    that are wanted. For a small query both are infinite.
    """
    cdef Thinned thinned
    cdef Search* search = &thinned.search
    cdef double cost, clear = 0, most = 0
    cdef i64 at
    guesses[0] = guesses[1] = INFINITY
    if p.x.runs < THINNED_FROM or not 0 < wanted <= p.y.size // p.x.size:
        return 0
    thinned.p, thinned.step, search.p = p, p.x.size // THINNED_QUERY, p[0]
    thin_out(&s, &search.p.x, thinned.step)
    thin_out(&s, &search.p.y, thinned.step)
    search.p.lo, search.s = -search.p.x.size, s
    search.wanted, search.cutoff, search.progress = wanted, INFINITY, Progress(NULL, 0)
    run(search)
    if search.found < wanted:
        return 0
    share_out(search.s, weigh_match, &thinned, wanted, workers_for(s.thread, INFINITY))
    for at in range(wanted):
        most = greater(most, (<Match*>search.matches.data)[at].distance)
    for at in range(wanted):
        cost = (<Match*>search.matches.data)[at].distance
        clear = greater(clear, cost) if cost < CLEAR_MATCH * most else clear
    guesses[0], guesses[1] = with_slack(clear if clear else most), with_slack(most)
    return 0


cdef int offer(Search* search, FreeRange gap, i64 place) except -1 nogil:
    """Queue a gap by its best stop, if that is within the limit. Keep it at `place`."""
    cdef const Lines* first = &search.first
    cdef Best best = better(
        first, look_up(first, search.index, max(gap.start, gap.swept) + 1, gap.stop),
        scan(&search.again, gap.line, gap.line + gap.lines, gap.start + 1, gap.stop),
    )
    if best.value < INFINITY and best.value <= search.limit:
        search.gap_count = max(search.gap_count, place + 1)
        (<FreeRange*>room_for(search.gaps, search.gap_count, sizeof(FreeRange)))[place] = gap
        push(
            <Entry*>room_for(search.queue, search.waiting + 1, sizeof(Entry)), &search.waiting,
            Entry(rank_of(first, best.value), best.stop, place),
        )
    return 0


cdef int take_matches(Search* search) except -1 nogil:
    cdef Problem* p = &search.p
    cdef Entry entry
    cdef FreeRange gap, right
    cdef Best match
    cdef i64 stop
    cdef double distance = 0
    if search.found:
        distance = (<Match*>search.matches.data)[search.found - 1].distance
    while search.waiting and search.found < search.wanted:
        entry = pop(<Entry*>search.queue.data, &search.waiting)
        gap, stop = (<FreeRange*>search.gaps.data)[entry.tag], entry.item
        if is_over_guess(entry.key, search.limit):
            break
        # Just after a match, a low cost is nearly always that match's own.
        if (
            stop > gap.exact and stop - gap.start <= 2 * p.x.size
            or not find_start(search, &gap, stop, entry.key, &match)
        ):
            sweep_again(search, &gap, stop)
            offer(search, gap, entry.tag)
            continue
        distance = greater(distance, to_distance(p, original_total(p, match.value)))
        if distance > search.cutoff:
            search.wanted = search.found
            break
        if distance == INFINITY:
            refuse_range(True)
        right = gap
        right.start = right.exact = record(search, stop - match.stop, stop, gap.stop, distance)
        gap.stop = stop - match.stop
        offer(search, gap, entry.tag)
        offer(search, right, search.gap_count)
    return 0


cdef int find_start(
    Search* search, const FreeRange* gap, i64 stop, double cost, Best* best
) except -1 nogil:
    """Find the `best_start` in a gap of a match with this stop and cost. Give whether any is."""
    cdef const Problem* p = &search.p
    cdef i64 length = 2 * p.x.size, most = min(stop - gap.start, longest_match(p, cost))
    while True:
        length = min(length, most)
        best_start(p, search.s, stop - length, stop, with_slack(cost), best)
        if best.value <= (cost if cost < search.first.exact_to else cost * (1 + ROUNDING)):
            return True
        if length == most:
            break
        length *= LOOKING_FURTHER
    if best.value == INFINITY and stop <= gap.exact:
        with gil:
            raise RuntimeError("rledtw lost the start of a match; please report this")
    return stop <= gap.exact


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
