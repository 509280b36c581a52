"""symmetric2 steps, on a table of the rows and columns that matter: O(kl) on any data.

With these steps a path pays a block's cost c for each row and each column that it advances
there, so only where it crosses the edges matters. The table keeps the first and the last
sample of each run, and those at which a window's edge meets one of the other series. With
u and v the distances to the row and the column before:

    G[p, q] = min(G[p-1, q] + u c, G[p, q-1] + v c, G[p-1, q-1] + (u + v) c)

That is the wavefront of the bounds, with a "run" of length u for each row. They are listed
from the last to the first, since the bounds and their checkpoints go backwards.
"""

from libc.math cimport INFINITY

from rledtw._bounds.block_table cimport (
    BlockTable, find_to_go, load_band, open_block_table, row_to_go,
)
from rledtw._bounds.blocks cimport BlockGrid, cross_runs, first_row, open_grid
from rledtw._core.corners cimport Cell, Passage, pass_backwards
from rledtw._core.edges cimport RowToGo
from rledtw._core.problem cimport (
    COST_TABLE, MULTICHANNEL, SYMMETRIC2, WINDOW, Series, Span, i64, lesser, local_cost, run_length,
    windowed,
)
from rledtw._core.scratch cimport allocate, tick
from rledtw._kernels.strip cimport SYMMETRIC
from rledtw._kernels.wavefront cimport strip_rows
from rledtw._model.cost_model cimport estimate_bound
from rledtw._strategies.strategy cimport declare


cdef double solve(const Problem* p, Scratch s) except -1 nogil:
    return sweep(p, s, False)


cdef double solve_by_cells(const Problem* p, Scratch s) except -1 nogil:
    """`solve`, with every row and every column."""
    return sweep(p, s, True)


cdef inline i64 border(const Series* series, i64 number) noexcept nogil:
    """The first and the last sample of each run, in order."""
    return series.ends[(number + 1) >> 1] - (number & 1)


cdef int keep_samples(
    const Problem* p, Scratch* s, Series* kept, const Series* other, Span shifts, bint every
) except -1 nogil:
    """Reduce a series. Under a window, it also keeps the other's borders, with each shift."""
    cdef Series own = kept[0]
    cdef i64 extra = 2 * other.runs * windowed(p), channels = own.channels
    cdef i64 most = own.size if every else min(own.size, 2 * (own.runs + extra))
    cdef double* values = <double*>allocate(s, most * channels, sizeof(double))
    cdef i64* ends = <i64*>allocate(s, most + 1, sizeof(i64))
    cdef i64 channel, before, count = 0, i = own.runs - 1, sample = own.size - 1
    cdef i64[2] left = [extra, extra]
    cdef i64[2] shift = [shifts.first, shifts.last]
    cdef int side
    while sample >= 0:
        i -= sample < own.ends[i]
        ends[count] = own.size - 1 - sample
        for channel in range(channels):
            values[count * channels + channel] = own.values[i * channels + channel]
        count += 1
        before = sample - 1 if every or sample == own.ends[i] else own.ends[i]
        for side in range(2):
            while left[side] and border(other, left[side] - 1) + shift[side] >= sample:
                left[side] -= 1
            if left[side]:
                before = max(before, border(other, left[side] - 1) + shift[side])
        sample = before
        tick(s.thread, 10 * channels)
    ends[count] = own.size
    kept.values, kept.ends, kept.runs, kept.layout = values, ends, count, 0
    return 0


cdef const Span* reduce(const Problem* p, Scratch* s, Problem* table, bint every) except NULL nogil:
    """Make the reduced table. Give the columns of each row that are inside the window."""
    table[0] = p[0]
    keep_samples(p, s, &table.x, &p.y, Span(-p.lo, -p.hi), every)
    keep_samples(p, s, &table.y, &p.x, Span(p.lo, p.hi), every)
    cdef Span* spans = <Span*>allocate(s, table.x.runs, sizeof(Span))
    cdef Span span = Span(0, 0 if windowed(p) else table.y.runs - 1)
    cdef i64 i, row
    for i in range(table.x.runs):
        row = table.x.ends[i] + p.y.size - p.x.size
        while table.y.ends[span.first] < row - p.hi:
            span.first += 1
        while span.last + 1 < table.y.runs and table.y.ends[span.last + 1] <= row - p.lo:
            span.last += 1
        spans[i] = span
        tick(s.thread, 5)
    return spans


cdef double sweep(const Problem* p, Scratch s, bint every) except -1 nogil:
    cdef Problem table
    cdef BlockGrid grid
    cdef const Span* spans = reduce(p, &s, &table, every)
    open_grid(&table, &s, &grid, True, spans if windowed(p) else NULL)
    cdef double* row = first_row(&table, &s, &grid, SYMMETRIC)
    cdef double surplus = local_cost(p, 0, 0)  # as the first cell is entered diagonally
    cdef i64 j, first, stop = table.x.runs, columns = table.y.runs
    while stop:
        first = max(0, stop - grid.strip.height)
        cross_runs(&table, s, &grid, SYMMETRIC, row, first, stop, columns)
        s.thread.work += <double>(stop - first) * (spans[stop - 1].last + 1 - spans[first].first)
        stop = first
        for j in range(spans[first].last, spans[first].first - 1, -1):
            if row[columns - j] - surplus <= p.limit:
                break
        else:
            return INFINITY
    return row[columns] - surplus


# One row of the table, with the columns that it has.
cdef struct Totals:
    RowToGo of_columns
    Span span


cdef inline double total_at(const Totals* row, i64 j) noexcept nogil:
    if row.span.first <= j <= row.span.last:
        return row.of_columns.costs[j * row.of_columns.stride]
    return INFINITY


cdef int look_below(
    const Problem* table, Scratch s, BlockTable* blocks, const Span* spans, i64 i, i64 j,
    Totals* here, Totals* below,
    double* room,
) except -1 nogil:
    """Find row i + 1, from column j on. If it is in another band, `here` moves to `room`."""
    cdef i64 column
    if i + 1 == table.x.runs:
        below.span = Span(0, -1)
        return 0
    if (i + 1) % strip_rows == 0:
        for column in range(j, here.span.last + 1):
            room[column] = total_at(here, column)
        here.of_columns = RowToGo(room, 1, 0)
        load_band(table, s, blocks, (i + 1) // strip_rows, j)
    below[0] = Totals(row_to_go(table, blocks, i + 1), spans[i + 1])
    return 0


cdef inline Cell cell_at(const Problem* table, i64 i, i64 j) noexcept nogil:
    return Cell(table.x.size - 1 - table.x.ends[i], table.y.size - 1 - table.y.ends[j])


cdef double trace(const Problem* p, Scratch s, Path* path) except -1 nogil:
    """Add a best path to an empty one, and give its total."""
    cdef Problem table
    cdef BlockTable blocks
    cdef const Span* spans = reduce(p, &s, &table, False)
    open_block_table(&table, &s, &blocks, spans if windowed(p) else NULL)
    find_to_go(&table, s, &blocks, SYMMETRIC)
    cdef double* room = <double*>allocate(&s, table.y.runs, sizeof(double))
    cdef Passage* passages = <Passage*>allocate(&s, p.x.runs + p.y.runs, sizeof(Passage))
    cdef i64 count = 0, i = 0, j = 0, x_run = p.x.runs - 1, y_run = p.y.runs - 1
    cdef Totals here, below
    cdef Cell cell, last = cell_at(&table, 0, 0)
    cdef double c, tall, wide, by_row, by_column, by_both
    cdef bint rises, shifts
    load_band(&table, s, &blocks, 0, 0)
    here = Totals(row_to_go(&table, &blocks, 0), spans[0])
    look_below(&table, s, &blocks, spans, 0, 0, &here, &below, room)
    while i + 1 < table.x.runs or j + 1 < table.y.runs:
        c = local_cost(&table, i, j)
        tall, wide = c * run_length(&table.x, i), c * run_length(&table.y, j)
        by_row, by_column = total_at(&below, j) + tall, total_at(&here, j + 1) + wide
        by_both = total_at(&below, j + 1) + wide + tall
        rises = min(by_both, by_row) <= by_column
        shifts = not rises or by_both <= by_row
        i += rises
        j += shifts
        if rises:
            here = below
            look_below(&table, s, &blocks, spans, i, j, &here, &below, room)
        cell = cell_at(&table, i, j)
        if cell.row < p.x.ends[x_run] or cell.column < p.y.ends[y_run]:
            passages[count] = Passage(Cell(cell.row + rises, cell.column + shifts), last, c)
            count += 1
            x_run -= cell.row < p.x.ends[x_run]
            y_run -= cell.column < p.y.ends[y_run]
            last = cell
        tick(s.thread, 20 * p.x.channels)
    passages[count] = Passage(Cell(0, 0), last, 0)
    pass_backwards(path, passages, count + 1)
    return blocks.lower - local_cost(p, 0, 0)


cdef void estimate_kept(const Shape* shape, double k, double ell, Estimate* out) noexcept nogil:
    """The cost of a table that keeps so many rows and columns."""
    cdef Shape table = shape[0]
    table.k, table.ell = lesser(k, shape.m), lesser(ell, shape.n)
    table.blocks = table.k * table.ell * (shape.cells / (shape.m * shape.n))
    estimate_bound(&table, out)
    out.memory += 8 * (table.k + table.ell) * (shape.channels + 2)


cdef void estimate(const Shape* shape, Estimate* out) noexcept nogil:
    """The cost of `reduced`, by the rows and columns that it keeps."""
    cdef double k = 2 * shape.k, ell = 2 * shape.ell
    estimate_kept(shape, k + 2 * ell * shape.windowed, ell + 2 * k * shape.windowed, out)


STRATEGY = declare(
    solve, estimate, "cells", supports=WINDOW | COST_TABLE | MULTICHANNEL | SYMMETRIC2,
    needs=SYMMETRIC2, traits=0,
)
