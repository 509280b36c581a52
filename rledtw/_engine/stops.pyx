"""The least cost of a match that stops at each sample of a log.

The query is x and the log is y, so those are the table's last row. A match is the slice
start .. stop - 1. The log is swept in chunks, each of which begins as far back as its matches
can. A round of chunks is planned from the rounds before, and threads then share it.
"""

from libc.math cimport INFINITY
from libc.string cimport memcpy

from rledtw._core.heap cimport Entry, pop, push
from rledtw._core.lines cimport Best, Line, best_of, better, line_of, open_lines
from rledtw._core.problem cimport (
    TABLE, gap_cost, greater, lesser, run_length, weight_of, with_slack,
)
from rledtw._core.scratch cimport Buffer, atomic_add, atomic_get, next_buffer, room_for
from rledtw._core.series cimport find_range, run_at, view
from rledtw._core.team cimport share_out, wait_for, workers_for
from rledtw._strategies.tasks cimport add_last_row
from rledtw._tuning.engine cimport (
    CHUNK_OVERLAPS, FALLING_FAST, FIRST_CHUNK, LAST_CHUNK, MANY_RUNS, ROUND_CHUNKS, SEARCHED_BLOCK,
    TIGHT_CHUNK,
)


cdef struct Chunk:
    i64 start
    i64 after  # the stops up to here belong to the chunk before
    i64 stop
    i64 head  # its lines, among those of its round
    i64 count


cdef struct Round:
    const Problem* p
    double limit
    Chunk* chunks
    Lines found  # in the order in which chunks end
    i64 asked  # turns to add to those
    i64 served
    i64 swept  # samples, in all rounds
    Progress* progress


# The cheapest places so far, as far apart as two queries are long.
cdef struct Places:
    i64 wanted
    Buffer* heap  # the dearest first
    i64 count
    Best latest  # in the place that is not complete yet


cdef i64 longest_match(const Problem* p, double total) noexcept nogil:
    """The most samples in a match of this cost: each past the query's pays the penalty."""
    if not p.costs.penalised:
        return p.y.size
    return <i64>lesser(p.x.size + with_slack(total) / p.costs.penalty + 1, p.y.size)


cdef double least_total(const Problem* p, i64 start, i64 stop) noexcept nogil:
    """A lower bound on a match in start .. stop - 1: the cost of reaching that range of values."""
    cdef double[2] y
    cdef double x, total = 0
    cdef i64 i
    if start == stop:
        return INFINITY
    find_range(&p.y, run_at(&p.y, start), start, stop, y)
    for i in range(p.x.runs if p.costs.kind != TABLE else 0):
        x = p.x.values[i * p.x.channels]
        total += gap_cost(greater(y[0], lesser(x, y[1])) - x, &p.costs) * run_length(&p.x, i)
    return weight_of(&p.costs, 0) * total


cdef int add_end_costs(
    const Problem* parent, Scratch s, Lines* costs, i64 start, i64 stop, i64 after, double limit
) except -1 nogil:
    """Append the costs of the matches inside start .. stop - 1 that stop past `after`."""
    cdef Problem p = parent[0]
    if limit < INFINITY and least_total(parent, start, stop) > with_slack(limit):
        return 0
    view(&s, &p.y, start, stop)
    p.hi, p.limit, p.variant.open_begin = p.y.size, limit, True
    return add_last_row(&p, s, costs, start, after)


cdef i64 end_of_chunk(const Problem* p, i64 done, i64 runs, i64 reach) noexcept nogil:
    """Where a chunk of about so many runs ends, if matches are at most `reach` long.

    It ends with a long run, which the next one sweeps again cheaply. The middle of a run that no
    match can cross is on its own. That is one block a row, while a dense sweep of its neighbours
    would pay by the sample.
    """
    cdef const i64* ends = p.y.ends
    cdef i64 j, first = run_at(&p.y, done), stop = min(first + runs, p.y.runs), longest = stop - 1
    for j in range(first, stop if p.x.runs >= MANY_RUNS else 0):
        if run_length(&p.y, j) > 2 * reach:
            return ends[j] + reach if done < ends[j] + reach else ends[j + 1]
        if 2 * (j - first) > runs and run_length(&p.y, j) > run_length(&p.y, longest):
            longest = j
    return ends[stop if stop == p.y.runs else longest + 1]


cdef int report(Progress* progress, i64 swept) except -1 nogil:
    if progress.advance and swept > progress.reported:
        with gil:
            (<object>progress.advance)(swept - progress.reported)
        progress.reported = swept
    return 0


cdef int sweep_chunk(void* shared, i64 index, Scratch s) except -1 nogil:
    cdef Round* own = <Round*>shared
    cdef Chunk* chunk = own.chunks + index
    cdef Lines lines = open_lines(own.p, next_buffer(&s))
    add_end_costs(own.p, s, &lines, chunk.start, chunk.stop, chunk.after, own.limit)
    wait_for(s.thread, &own.served, atomic_add(&own.asked, 1))
    chunk.head, chunk.count = own.found.count, lines.count
    append(&own.found, &lines, 0, lines.count)
    atomic_add(&own.served, 1)
    atomic_add(&own.swept, chunk.stop - chunk.after)
    return 0 if s.thread.is_helper else report(own.progress, atomic_get(&own.swept))


cdef int append(Lines* lines, const Lines* others, i64 head, i64 count) except -1 nogil:
    if count:
        room_for(lines.buffer, lines.count + count, sizeof(Line))
        memcpy(line_of(lines, lines.count), line_of(others, head), count * sizeof(Line))
        lines.count += count
    return 0


cdef double close_place(Places* places, double limit) except -1 nogil:
    """Add the latest place. Give the total that enough places are within, or else `limit`."""
    if places.latest.value > limit:
        return limit
    cdef Entry* heap = <Entry*>room_for(places.heap, places.count + 1, sizeof(Entry))
    push(heap, &places.count, Entry(-places.latest.value, 0, 0))
    if places.count > places.wanted:
        pop(heap, &places.count)
    return lesser(limit, with_slack(-heap[0].key)) if places.count == places.wanted else limit


cdef double sweep_log(
    const Problem* p, Scratch s, Lines* costs, i64 start, i64 n, double limit, i64 wanted,
    bint is_tight, Progress* progress,
) except -1 nogil:
    """Append the costs within a limit of the matches in start .. n - 1, and give that limit.

    Unless no matches are `wanted`, the best stops so far lower it: to the cost that twice as many
    places reach, since one match may show in two. For one match that is sure to be enough. If
    the limit `is_tight` already, no round waits for that.
    """
    cdef Chunk[ROUND_CHUNKS] chunks
    cdef Round own = Round(p, limit, &chunks[0], open_lines(p, next_buffer(&s)), 0, 0, 0, progress)
    cdef Places places = Places(2 * wanted - 1, next_buffer(&s), 0, Best(INFINITY, 0))
    cdef Best best
    cdef i64 at, count, before, again, reach, stop, done = start
    cdef i64 runs = TIGHT_CHUNK if is_tight else FIRST_CHUNK, width = 2 * p.x.size
    cdef bint falling = False
    while done < n:
        count, before, reach = 0, run_at(&p.y, done), longest_match(p, limit)
        while done < n and count < ROUND_CHUNKS and (
            count == 0 or is_tight or run_at(&p.y, done) + runs <= 2 * before
        ):
            start = max(start, done - reach)
            again = (run_at(&p.y, done) - run_at(&p.y, start)) * (1 if falling else CHUNK_OVERLAPS)
            stop = min(n, end_of_chunk(p, done, max(runs, again), reach))
            chunks[count], done = Chunk(start, done, stop, 0, 0), stop
            count += 1
        own.limit, own.found.count = limit, 0
        share_out(s, sweep_chunk, &own, count, workers_for(
            s.thread, SEARCHED_BLOCK * p.x.runs * (run_at(&p.y, done - 1) + 1 - before)
        ))
        report(progress, done)
        before = costs.count
        for at in range(count):
            append(costs, &own.found, chunks[at].head, chunks[at].count)
        for at in range(before, costs.count):
            best = best_of(line_of(costs, at), 0, n)
            # Best paths do not cross, so later matches start no earlier than this one.
            start = max(start, best.stop - longest_match(p, best.value))
            if wanted and best.stop // width != places.latest.stop // width:
                limit, places.latest = close_place(&places, limit), best
            places.latest = better(costs, places.latest, best)
        if wanted == 1:
            limit = close_place(&places, limit)
        falling = limit < FALLING_FAST * own.limit
        runs = runs if is_tight else min(2 * runs, LAST_CHUNK)
    return limit
