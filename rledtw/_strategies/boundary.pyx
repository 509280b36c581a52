"""The cells on block boundaries only: O(kn + lm) time, O(m + n) memory.

Along a run the table never falls by more than the penalty a sample, so a block is two
independent scans, both leading away from the diagonal of its first cell.
"""

from libc.math cimport INFINITY

from rledtw._core.problem cimport CLASSIC, OPEN_ENDS, lesser, local_cost, run_length
from rledtw._core.row cimport last_cell, narrow, open_row, row_memory, trim
from rledtw._core.scratch cimport tick
from rledtw._core.series cimport window_spans
from rledtw._kernels.cpu cimport active_set
from rledtw._model.cost_model cimport load_rates
from rledtw._strategies.strategy cimport declare
from rledtw._tuning.engine cimport CHUNK, SHORTEST_VECTOR_SCAN

cdef extern from * nogil:
    """
    #define LOOPS "scan_loops.h"
    #include "each_set.h"
    typedef double (*Scan)(double *, int, int64_t, double, double, double, double, double);
    static const Scan scans[] = IN_EACH_SET(scan_f64);
    """
    double (*scans[3])(double*, int, i64, double, double, double, double, double) noexcept


cdef double solve(const Problem* p, Scratch s) except -1 nogil:
    """The total cost. One over the problem's limit may be given as infinity."""
    cdef Row row
    open_row(p, &s, &row, p.limit)
    cdef const Span* spans = window_spans(p, &s)
    advance(p, s, &row, spans, 0, p.x.runs)
    return last_cell(p, &row)


cdef inline int scan(
    const Problem* p, Scratch s, double* table, int direction, i64 corner, i64 near, i64 far,
    double carry, double c, i64 length, i64 across,
) except -1 nogil:
    """Update the diagonals `near` .. `far` steps from `corner`, along one edge."""
    cdef i64 t
    cdef double rest = length - near, rise = c + p.costs.penalty
    if far - near < SHORTEST_VECTOR_SCAN:
        for t in range(near, far + 1):
            carry = lesser(carry + rise, table[corner + direction * t])
            table[corner + direction * t] = carry + c * lesser(across, rest)
            rest -= 1
        return 0
    while True:
        carry = scans[active_set](
            table + (corner + direction * near), direction,
            min(far - near + 1, CHUNK), carry, c, rise, across, length - near,
        )
        near += CHUNK
        if near > far:
            return 0
        tick(s.thread, CHUNK)


cdef inline int account(const Problem* p, Scratch s, i64 entries) except -1 nogil:
    s.thread.work += entries
    return tick(s.thread, entries * (2 + p.x.channels))


cdef int advance(
    const Problem* p, Scratch s, Row* row, const Span* spans, i64 first, i64 stop
) except -1 nogil:
    """Carry `row` across runs first .. stop - 1. Give whether any of it is left."""
    cdef const i64* b = p.y.ends
    cdef double* table = row.table
    cdef i64 i, j, a, h, w, start, corner, lo = p.lo, hi = p.hi
    cdef i64 right, down, entries = 0
    cdef double c, entry, penalty = p.costs.penalty
    for i in range(first, stop):
        a = p.x.ends[i]
        h = run_length(&p.x, i)
        start = spans[i].first
        while start < spans[i].last and b[start + 1] - a < row.first:
            start += 1
        # The diagonals left of the first block now stand for its left edge.
        narrow(s, row, max(row.first, b[start] - a), row.last)
        for j in range(start, spans[i].last + 1):
            corner = b[j] - a
            w = b[j + 1] - b[j]
            c = local_cost(p, i, j)
            entry = INFINITY
            if lo <= corner <= hi:
                entry = lesser(table[corner + 1], table[corner - 1]) + penalty
                entry = lesser(entry, table[corner])
                table[corner] = entry + c * min(h, w)
            right = min(w - 1, hi - corner)
            down = min(h - 1, corner - lo)
            scan(p, s, table, 1, corner, max(1, lo - corner), right, entry, c, w, h)
            scan(p, s, table, -1, corner, max(1, corner - hi), down, entry, c, h, w)
            entries += right + down + 1
            if entries > CHUNK:
                account(p, s, entries)
                entries = 0
        account(p, s, entries)
        entries = 0
        corner = b[spans[i].last + 1] - a
        row.first = max(b[start] + 1 - a - h, lo)
        row.last = max(row.last, min(corner, hi))
        narrow(s, row, row.first, min(corner - h, hi))
        # A cutoff may end the sweep at any row; other limits wait for the last.
        if row.limit == p.limit and not trim(p, s, row, a + h):
            return False
    return trim(p, s, row, p.x.ends[stop])


load_rates("boundary", &rate, rate)


cdef void estimate(const Shape* shape, Estimate* out) noexcept nogil:
    """The cost of `boundary`, by its blocks and the entries on their boundaries."""
    cdef double scalar = lesser(shape.entries, 2 * SHORTEST_VECTOR_SCAN * shape.blocks)
    out.setup = rate.call + rate.diagonal * shape.diagonals
    out.sweep = (
        shape.blocks * (rate.block + rate.block_channel * (shape.channels - 1))
        + rate.entry * shape.entries + rate.scalar_entry * scalar + rate.run * shape.k
    )
    out.memory = row_memory(shape.diagonals) + 16 * shape.k


STRATEGY = declare(solve, estimate, "entries", supports=CLASSIC | OPEN_ENDS, needs=0, traits=0)
