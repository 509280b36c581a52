"""The CostToGo that has bounds only at borders, which come from a small table of ranges."""

from libc.float cimport DBL_MAX
from libc.math cimport INFINITY

from rledtw._bounds.block_table cimport (
    BlockTable, find_to_go, load_band, open_block_table, row_to_go,
)
from rledtw._bounds.cost_to_go cimport BY_COARSE_TABLE
from rledtw._core.borders cimport border_from, open_borders
from rledtw._core.coarse cimport fill_ranges
from rledtw._core.edges cimport RowToGo, nothing_to_go
from rledtw._core.last_row cimport LastRow
from rledtw._core.problem cimport lesser
from rledtw._core.scratch cimport Buffer, allocate, next_buffer, room_for, tick
from rledtw._kernels.flicker cimport Stretch, plan_band
from rledtw._kernels.strip cimport PER_RUN
from rledtw._kernels.wavefront cimport strip_rows
from rledtw._tuning.engine cimport MOST_BORDERS, PARTS


cdef struct CoarseTable:
    double* by_runs  # a bound for each run of y,
    i64 by_runs_to  # ... for so many runs of x


cdef i64 border_spacing(const Problem* p, i64 height) noexcept nogil:
    """The rows from one border to the next outside flicker, which fill strips of a height."""
    return height * (p.x.size // (MOST_BORDERS * height) + 1)


cdef i64 usual_spacing(const Problem* p) noexcept nogil:
    """The spacing that `plan_borders` takes."""
    return border_spacing(p, PARTS * strip_rows)


cdef Borders* plan_borders(const Problem* p, Scratch* s, const Flicker* flicker) except NULL nogil:
    """Borders with infinite lower bounds, which leave bands with boards whole."""
    cdef Buffer* rows = next_buffer(s)
    cdef const Stretch* stretch
    cdef i64 done = 0, count = 0
    while done < p.x.size:
        done = plan_band(p, flicker, done, p.x.size, usual_spacing(p), &stretch)
        count += 1
        (<i64*>room_for(rows, count, sizeof(i64)))[count - 1] = done
    return open_borders(p, s, <i64*>rows.data, count - 1, True)


cdef int prune_by_borders(
    CostToGo* to_go, const Problem* p, Scratch* s, Borders* borders
) except -1 nogil:
    """Make a CostToGo of some borders."""
    cdef CoarseTable* table = <CoarseTable*>allocate(
        s, 1, sizeof(CoarseTable) + p.y.runs * sizeof(double)
    )
    table[0] = CoarseTable(<double*>(table + 1), 0)
    to_go.kind, to_go.table, to_go.borders = BY_COARSE_TABLE, table, borders
    to_go.for_run = for_run
    return 0


cdef inline i64 steps_owed(const Problem* p, int shift, i64 done, i64 at) noexcept nogil:
    """The fewest straight steps that are left, from the columns of one lower bound."""
    cdef i64 goal = p.y.size - p.x.size + done
    return max(0, (at << shift) - goal, goal - ((at + 1) << shift))


cdef int bound_by_ranges(
    const Problem* p, Scratch s, Borders* borders, const Problem* coarse
) except -1 nogil:
    """Find the lower bounds on coarse series whose segments of x end at each border.

    A block costs the gap between its two ranges, which is no more than any of its cells.
    Gives whether the total can be within the problem's limit.
    """
    cdef Problem small = coarse[0]
    cdef BlockTable blocks
    cdef RowToGo ahead
    cdef i64 i, j, at, border = 0
    cdef int shift = borders.shift
    cdef double* lowers = borders.lowers
    cdef const i64* ends = small.y.ends
    small.costs, small.limit = p.costs, p.limit
    small.costs.of_ranges = True
    small.costs.channels *= 2
    fill_ranges(&s, &small.x, &p.x, True)
    fill_ranges(&s, &small.y, &p.y, False)
    open_block_table(&small, &s, &blocks, NULL)
    if not find_to_go(&small, s, &blocks, PER_RUN):
        return False
    for i in range(small.x.runs):
        if i % strip_rows == 0:
            load_band(&small, s, &blocks, i // strip_rows, 0)
        if border < borders.count and small.x.ends[i + 1] == borders.rows[border]:
            ahead = row_to_go(&small, &blocks, i)
            for j in range(small.y.runs):
                for at in range((ends[j] + 1) >> shift, (ends[j + 1] >> shift) + 1):
                    lowers[at] = lesser(ahead.costs[j * ahead.stride], lowers[at])
            for at in range(borders.width if p.costs.penalised else 0):
                lowers[at] += p.costs.penalty * steps_owed(p, shift, small.x.ends[i + 1], at)
            tick(s.thread, 3 * small.y.runs)
            border += 1
            lowers += borders.width
    return True


cdef RowToGo for_run(CostToGo* to_go, const Problem* p, LastRow* row, i64 i) noexcept nogil:
    """The bounds of the border below the run's band, which hold for all its blocks."""
    cdef CoarseTable* table = <CoarseTable*>to_go.table
    cdef const Borders* borders = to_go.borders
    cdef i64 j, at = borders.width, stop = min(p.x.runs, (i // strip_rows + 1) * strip_rows)
    cdef i64 border = border_from(borders, p.x.ends[stop])
    cdef double least = INFINITY, limit = lesser(row.cells.limit, DBL_MAX)
    # A RowToGo must leave out what is `owed`, and these bounds have it.
    if p.costs.penalised or border == borders.count:
        return RowToGo(nothing_to_go.costs, 0, limit)
    if table.by_runs_to != stop:
        table.by_runs_to = stop
        for j in range(p.y.runs - 1, row.pieces.first - 1, -1):
            while at > p.y.ends[j] + 1 >> borders.shift:
                at -= 1
                least = lesser(borders.lowers[border * borders.width + at], least)
            table.by_runs[j] = least
    return RowToGo(table.by_runs, 1, limit)
