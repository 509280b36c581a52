"""Where a best path with open ends begins and ends in y."""

from rledtw._core.lines cimport Lines, open_lines, scan
from rledtw._core.problem cimport with_slack
from rledtw._core.scaling cimport rescale
from rledtw._core.scratch cimport next_buffer
from rledtw._core.series cimport excerpt
from rledtw._engine.choice cimport AUTO, solve
from rledtw._strategies.tasks cimport add_last_row


cdef int best_stop(const Problem* p, Scratch s, Best* best) except -1 nogil:
    """The cheapest cell of the last row, and of equal ones the first."""
    cdef Lines lines = open_lines(p, next_buffer(&s))
    add_last_row(p, s, &lines, 0, 0)
    best[0] = scan(&lines, 0, lines.count, 1, p.y.size)
    return 0


cdef int best_start(
    const Problem* parent, Scratch s, i64 start, i64 stop, double limit, Best* best
) except -1 nogil:
    """Of the slices that stop at `stop` and begin at `start` or later, the best.

    Of equal ones it is the shortest, and `best.stop` is its length.
    """
    cdef Problem p = parent[0]
    excerpt(&s, &p.x, 0, p.x.size, True)
    excerpt(&s, &p.y, start, stop, True)
    p.hi, p.limit = p.y.size, limit
    p.variant.open_begin, p.variant.open_end = False, True
    return best_stop(&p, s, best)


cdef int best_slice(const Problem* parent, Scratch s, Span* matched) except -1 nogil:
    """Write the samples of y that a best path has. It ends earliest, and then begins latest."""
    cdef Problem p = parent[0]
    cdef Best best = Best(0, p.y.size)
    rescale(&p, &s)
    p.limit = with_slack(solve(&p, s, AUTO))
    if p.variant.open_end:
        best_stop(&p, s, &best)
    matched[0] = Span(0, best.stop - 1)
    if p.variant.open_begin:
        best_start(&p, s, 0, best.stop, p.limit, &best)
        matched.first = matched.last + 1 - best.stop
    return 0
