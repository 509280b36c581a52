"""The last rows of a growing series against some templates, kept from one call to the next.

A template with very long runs keeps the pieces of its edges, and `frontier` carries those on.
Any other keeps a cell for each column. Short runs of x cross that as in `full`, and tall or
single ones one at a time.
"""

cimport cython
from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.math cimport INFINITY
from libc.string cimport memcpy

cimport rledtw._strategies.frontier as frontier
from rledtw._core.edges cimport Front, Piece, nothing_to_go, open_front
from rledtw._core.encoded cimport Encoded
from rledtw._core.lines cimport Best, Lines, add_lines, better, open_lines, scan
from rledtw._core.problem cimport (
    Costs, Problem, Series, Span, greater, i64, in_range, lesser, run_length,
)
from rledtw._core.row cimport Row, narrow, open_row
from rledtw._core.scaling cimport costs_in_range
from rledtw._core.scratch cimport (
    Scratch, Workspace, fill, next_buffer, open_workspace, reserve, room_for,
)
from rledtw._core.series cimport view
from rledtw._engine.dispatch cimport set_up
from rledtw._engine.options cimport Options
from rledtw._kernels.cells cimport Cells, advance_cells, open_cells
from rledtw._kernels.one_run cimport cross_one_run
from rledtw._tuning.engine cimport FEW_ROWS, KEPT_DENSE, TALL_RUN


def row_bytes(Encoded template):
    """About how much a template's row takes."""
    cdef const Series* y = &template.series
    return sizeof(double) * y.size if is_kept_dense(y) else 3 * sizeof(Piece) * y.runs


cdef inline bint is_kept_dense(const Series* y) noexcept:
    return y.size <= KEPT_DENSE * y.runs


@cython.final
cdef class LastRows:
    """An immutable value. For each template, the least of its row and the first column with it."""

    cdef list rows
    cdef Series seen  # only the statistics of the values
    cdef Costs costs  # ... and of the costs, as a function's table changes
    cdef readonly list totals, stops

    def after(self, Encoded x, list templates, Options options):
        """The rows once x has followed. The options have an open end, and no window."""
        cdef LastRows later = LastRows()
        cdef Workspace workspace = open_workspace(None)
        cdef Problem p
        cdef Best best
        cdef Encoded y
        later.rows, later.totals, later.stops, later.seen = [], [], [], x.series
        later.costs = options.settings.costs
        if self.rows:
            later.take_in(self)
        for at, y in enumerate(templates):
            set_up(&p, &later.seen, &y.series, &options.settings)
            p.costs.fineness, p.costs.dearest = later.costs.fineness, later.costs.dearest
            if not (in_range(&p.x, &p.y) and costs_in_range(&p.costs)):
                raise ValueError(
                    "a value or a cost is too large or too small to be followed; scale them to "
                    "sizes from 1e-120 to 1e120"
                )
            kept = self.rows[at] if self.rows else None
            if is_kept_dense(&y.series):
                later.rows.append(carry_cells(&p, workspace.scratch, kept, &best))
            else:
                later.rows.append(carry_pieces(&p, workspace.scratch, kept, &best))
            later.totals.append(best.value)
            later.stops.append(best.stop)
        return later

    cdef void take_in(self, LastRows earlier) noexcept:
        """Let the statistics cover earlier samples too, as their costs are in the rows."""
        self.seen.lowest = lesser(self.seen.lowest, earlier.seen.lowest)
        self.seen.highest = greater(self.seen.highest, earlier.seen.highest)
        self.seen.largest = greater(self.seen.largest, earlier.seen.largest)
        self.seen.integer &= earlier.seen.integer
        self.costs.fineness *= earlier.costs.fineness > 0
        self.costs.dearest = greater(self.costs.dearest, earlier.costs.dearest)


cdef bytes carry_cells(const Problem* p, Scratch s, bytes kept, Best* best):
    """Columns 0 .. n after x, from those that were kept, or from the start if that is None."""
    cdef i64 first = 0, stop, n = p.y.size
    cdef bytes later = PyBytes_FromStringAndSize(NULL, (n + 1) * sizeof(double))
    cdef double* row = <double*><char*>later
    if kept is None:
        fill(s.thread, row, n + 1, INFINITY)
        row[0] = 0
    else:
        memcpy(row, <char*>kept, len(kept))
    with nogil:
        while first < p.x.runs:
            stop = first
            while stop < p.x.runs and run_length(&p.x, stop) < TALL_RUN:
                stop += 1
            if p.x.ends[stop] - p.x.ends[first] > FEW_ROWS:
                cross_short_runs(p, s, first, stop, row)
                first = stop
            else:
                cross_one_run(p, s, first, row)
                first += 1
        best[0] = least_cell(p, row)
    return later


cdef int cross_short_runs(
    const Problem* parent, Scratch s, i64 first, i64 stop, double* kept
) except -1 nogil:
    cdef Problem p = parent[0]
    cdef Cells cells
    cdef Row row
    view(&s, &p.x, p.x.ends[first], p.x.ends[stop])
    p.lo = -p.x.size
    open_row(&p, &s, &row, INFINITY)
    if kept[0] == INFINITY:
        narrow(s, &row, 1, p.y.size)
        memcpy(row.table + 1, kept + 1, p.y.size * sizeof(double))
    open_cells(&p, &s, &cells)
    advance_cells(&p, s, &cells, &row, 0, p.x.size)
    memcpy(kept, row.table + p.lo, (p.y.size + 1) * sizeof(double))
    kept[0] = INFINITY
    return 0


cdef Best least_cell(const Problem* p, const double* row) noexcept nogil:
    """Of equal ones it is the first, as for `align`."""
    cdef Lines ties = open_lines(p, NULL)
    cdef Best best = Best(INFINITY, 0)
    cdef i64 column
    for column in range(1, p.y.size + 1):
        if row[column] < best.value:
            best = better(&ties, best, Best(row[column], column))
    return best


cdef bytes carry_pieces(const Problem* p, Scratch s, bytes kept, Best* best):
    """The same for the edges, each with its marker, and placed as if x were to begin anew."""
    cdef Front front
    cdef Lines lines = open_lines(p, next_buffer(&s))
    cdef i64 i, j, count = 0
    cdef Piece* pieces
    open_front(p, &s, &front)
    if kept is not None:
        pieces = <Piece*>memcpy(reserve(front.pool, len(kept), 1), <char*>kept, len(kept))
        for j in range(p.y.runs):
            front.edges[j].head = pieces
            while pieces.value < INFINITY:
                pieces += 1
            front.last, front.edges[j].stop = j, pieces
            pieces += 1
    with nogil:
        for i in range(p.x.runs):
            frontier.advance(p, s, &front, i, Span(0, p.y.runs - 1), nothing_to_go)
        add_lines(p, s, &front, p.x.size, &lines, 0, 0)
        best[0] = scan(&lines, 0, lines.count, 1, p.y.size)
        for j in range(p.y.runs):
            i = front.edges[j].stop - front.edges[j].head + 1
            pieces = <Piece*>room_for(front.spare, count + i, sizeof(Piece))
            memcpy(pieces + count, front.edges[j].head, i * sizeof(Piece))
            count += i
        for i in range(count):
            pieces[i].at += p.x.size
    return PyBytes_FromStringAndSize(<char*>pieces, count * sizeof(Piece))
