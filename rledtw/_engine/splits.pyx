"""Hirschberg splits: where a best path crosses some rows of a large table.

One sweep keeps those rows. Then each crossing is found from the one after it, by a short
sweep backwards that meets the kept row.
"""

from libc.math cimport INFINITY

from rledtw._core.edges cimport CARRIED, Front, open_front
from rledtw._core.lines cimport Junction, Line, add_lines, line_of, meet, open_lines
from rledtw._core.problem cimport NEVER, lesser, with_slack
from rledtw._core.scratch cimport allocate, atomic_add, next_buffer, reserve, tick
from rledtw._core.series cimport excerpt
from rledtw._kernels.wavefront cimport strip_rows
from rledtw._strategies.hybrid_model cimport Sweep
from rledtw._strategies.hybrid_sweep cimport add_last_row, carry, open_sweep
from rledtw._tuning.engine cimport FEWEST_PARTS, MOST_LINES, MOST_PARTS, USUAL_PARTS


cdef int lose_path() except -1 nogil:
    """Raise the error for a sweep that has dropped every path."""
    with gil:
        raise RuntimeError("rledtw lost the optimal path; please report this")


cdef int cut_out(
    const Problem* parent, Scratch* s, Subtable part, bint backwards, Problem* p
) except -1 nogil:
    """Make a problem of one part of a table."""
    p[0] = parent[0]
    if backwards or part.stop.row - part.start.row < p.x.size:  # else it is the whole
        excerpt(s, &p.x, part.start.row, part.stop.row, backwards)
        excerpt(s, &p.y, part.start.column, part.stop.column, backwards)
    cdef i64 first = part.start.column - part.start.row
    cdef i64 last = part.stop.column - part.stop.row
    p.lo = max(-p.x.size, last - parent.hi if backwards else parent.lo - first)
    p.hi = min(p.y.size, last - parent.lo if backwards else parent.hi - first)
    p.limit = with_slack(part.total)
    return 0


cdef inline i64 count_pieces(const Front* front) noexcept nogil:
    cdef i64 j, count = 0
    for j in range(front.first, front.last + 1):
        count += front.edges[j].stop - front.edges[j].head
    return count


cdef int keep_rows(
    const Problem* p, Scratch s, Lines* lines, KeptRow* rows, i64 parts, double* limit
) except -1 nogil:
    """Sweep a table, keep some evenly spaced rows, and give how many. Note its last limit."""
    cdef int count = 0
    cdef Front front
    cdef Sweep sweep
    open_front(p, &s, &front)
    if not open_sweep(p, &s, &sweep, &front):
        lose_path()
    if sweep.flicker.x_count:  # each kept row cuts the boards short
        parts = min(parts, max(FEWEST_PARTS, p.x.size // sweep.flicker.side))
    cdef i64 every = strip_rows * (p.x.runs // (parts * strip_rows) + 1)
    cdef i64 place, places = (p.x.runs - 1) // every
    if p.x.runs < 2 * strip_rows:
        every, places = p.x.runs // 2, 1
    for place in range(places):
        if carry(p, &s, &sweep, place * every, (place + 1) * every) != CARRIED:
            lose_path()
        if place == places // 2 or (
            lines.count + count_pieces(&front) <= MOST_LINES * (place + 1) // places
        ):
            rows[count].done, rows[count].head = sweep.row.done, lines.count
            add_lines(p, s, &front, sweep.row.done, lines, 0, 0)
            rows[count].stop = lines.count
            count += 1
    limit[0] = lesser(p.limit, sweep.row.cells.limit)
    return count


cdef int meet_row(
    const Problem* p, Scratch s, const Line* lines, KeptRow row, Subtable* before, Subtable* after
) except -1 nogil:
    """Divide the part `before`, which begins at the table's origin, at a kept row."""
    cdef Problem mirrored
    cdef Lines met = open_lines(p, next_buffer(&s))
    cdef double least = INFINITY
    cdef i64 down, first
    for down in range(row.head, row.stop):
        least = lesser(least, lines[down].value)
    if least == INFINITY:
        lose_path()
    first = max(lines[row.head].first - 1, row.done + p.lo)
    after[0] = Subtable(Cell(row.done, first), before.stop, before.total)
    cut_out(p, &s, after[0], True, &mirrored)
    mirrored.limit -= least
    mirrored.variant.open_end, mirrored.overrides.pruning = True, NEVER  # the limit alone is tight
    add_last_row(&mirrored, s, &met, 0, 0)
    cdef Junction best = meet(p, lines + row.head, row.stop - row.head, &met, after.stop.column)
    before.stop, before.total = Cell(row.done, best.column), best.before
    after.start.column, after.total = best.column - 1 + best.diagonal, best.after
    tick(s.thread, 5 * (row.stop - row.head + met.count))
    return 0 if best.total < INFINITY else lose_path()


cdef int open_division(
    const Problem* p, Scratch* s, Buffer* room, Division* division
) except -1 nogil:
    """Sweep a table of several runs of x, which says how many parts it gets in `room`."""
    # Under a window, a part that is taller than it is wide would spare no cells.
    cdef i64 parts = max(USUAL_PARTS, min(3 * p.x.size // (p.hi - p.lo + 1), MOST_PARTS))
    division.rows = <KeptRow*>allocate(s, parts, sizeof(KeptRow))
    division.parts = <Subtable*>reserve(room, parts, sizeof(Subtable))
    division.p, division.lines, division.found = p, open_lines(p, next_buffer(s)), 0
    division.parts[0] = Subtable(Cell(0, 0), Cell(p.x.size, p.y.size), INFINITY)
    division.count = 1 + keep_rows(
        p, s[0], &division.lines, division.rows, parts, &division.parts[0].total
    )
    return 0


cdef int divide(Division* division, Scratch s) except -1 nogil:
    """Find the parts, from the last to the first."""
    cdef i64 at
    for at in range(division.count - 1, -1, -1):
        if at:
            meet_row(
                division.p, s, line_of(&division.lines, 0), division.rows[at - 1], division.parts,
                division.parts + at,
            )
        atomic_add(&division.found, 1)
    return 0
