"""Hirschberg splits: where a best path crosses some rows of a large table.

One sweep keeps those rows. Then each crossing is found from the one after it, by a short
sweep backwards that meets the kept row.
"""

from libc.math cimport INFINITY

from rledtw._core.lines cimport Junction, Line, Lines, line_of, meet, open_lines
from rledtw._core.problem cimport NEVER, lesser, with_slack
from rledtw._core.scratch cimport allocate, atomic_add, next_buffer, reserve, tick
from rledtw._core.series cimport excerpt
from rledtw._strategies.tasks cimport KeptRow, add_last_row, keep_rows, lose_path
from rledtw._tuning.engine cimport MOST_PARTS, USUAL_PARTS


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
    cdef KeptRows* kept = &division.kept
    kept.rows = <KeptRow*>allocate(s, parts, sizeof(KeptRow))
    kept.lines = open_lines(p, next_buffer(s))
    keep_rows(p, s[0], kept, parts)
    division.p, division.count, division.found = p, kept.count + 1, 0
    division.parts = <Subtable*>reserve(room, parts, sizeof(Subtable))
    division.parts[0] = Subtable(Cell(0, 0), Cell(p.x.size, p.y.size), kept.limit)
    return 0


cdef int divide(Division* division, Scratch s) except -1 nogil:
    """Find the parts, from the last to the first."""
    cdef i64 at
    for at in range(division.count - 1, -1, -1):
        if at:
            meet_row(
                division.p, s, line_of(&division.kept.lines, 0), division.kept.rows[at - 1],
                division.parts, division.parts + at,
            )
        atomic_add(&division.found, 1)
    return 0
