"""The CostToGo of a large table, which has bounds only after every few hundred rows.

A sweep of cells drops the ends of its row where these lower bounds take it over the limit.
It also lowers the limit, as its exact row meets the costs of real paths on from there.
The bounds come from a small table of ranges, or from the table itself, swept from its last
corner. A row of such a sweep is called mirrored.
"""

from libc.float cimport DBL_MAX
from libc.math cimport INFINITY

from rledtw._bounds.block_table cimport (
    BlockTable, find_to_go, load_band, open_block_table, row_to_go,
)
from rledtw._bounds.blocks cimport BlockGrid, cross_runs, first_row, open_grid
from rledtw._bounds.cost_to_go cimport BY_COARSE_TABLE
from rledtw._core.coarse cimport fill_ranges
from rledtw._core.edges cimport Front, RowToGo, nothing_to_go, value_from
from rledtw._core.last_row cimport LastRow
from rledtw._core.problem cimport Outline, lesser, with_slack
from rledtw._core.row cimport to_go_from, trim
from rledtw._core.scratch cimport allocate, fill, next_buffer, room_for, tick
from rledtw._core.series cimport run_at
from rledtw._kernels.cells cimport advance_cells
from rledtw._kernels.double_tiles cimport extend
from rledtw._kernels.strip cimport PER_RUN, UPPER, Strip
from rledtw._kernels.wavefront cimport strip_rows
from rledtw._tuning.engine cimport BORDER_WIDTH, MOST_BORDERS, PARTS, SUFFIXES, WIDTH_A_BORDER


cdef i64 border_spacing(const Problem* p) noexcept nogil:
    """The rows from one border to the next, which fill whole strips."""
    cdef i64 tall = PARTS * strip_rows
    return tall * (p.x.size // (MOST_BORDERS * tall) + 1)


cdef CoarseTable* open_coarse_table(
    CostToGo* to_go, const Problem* p, Scratch* s, i64 first
) except NULL nogil:
    """Make room for the lower bounds, with the first border after 1 .. `border_spacing` rows."""
    cdef i64 border
    cdef CoarseTable* table = <CoarseTable*>allocate(s, 1, sizeof(CoarseTable))
    to_go[0] = CostToGo(BY_COARSE_TABLE, table, False, NULL, NULL, for_run, carry_cells)
    table.by_runs_to = 0
    table.first, table.every = first, border_spacing(p)
    table.count = (p.x.size - 1 - first + table.every) // table.every
    table.shift = 2
    while p.y.size >> table.shift > min(BORDER_WIDTH, WIDTH_A_BORDER * table.count):
        table.shift += 1
    table.width = (p.y.size >> table.shift) + 1
    cdef i64 doubles = (table.count + 1) * table.width + p.y.runs
    table.ahead = <double*>allocate(s, doubles, sizeof(double))
    table.by_runs = table.ahead + table.width
    table.lowers = table.by_runs + p.y.runs
    table.suffixes, table.suffix_count, table.spare = next_buffer(s), 0, 0
    table.own_suffixes = <Span*>allocate(s, table.count, sizeof(Span))
    table.suffix_runs = <i64*>allocate(s, table.count, sizeof(i64))
    for border in range(table.count):
        table.own_suffixes[border], table.suffix_runs[border] = Span(0, -1), -1
    fill(s.thread, table.lowers, table.count * table.width, INFINITY)
    return table


cdef inline i64 steps_owed(
    const Problem* p, const CoarseTable* table, i64 done, i64 at
) noexcept nogil:
    """The fewest straight steps that are left, from the columns of one lower bound."""
    cdef i64 goal = p.y.size - p.x.size + done
    return max(0, (at << table.shift) - goal, goal - ((at + 1) << table.shift))


cdef int bound_by_ranges(
    const Problem* p, Scratch s, CoarseTable* table, const Problem* coarse
) except -1 nogil:
    """Find the lower bounds on coarse series whose segments of x end at each border.

    A block costs the gap between its two ranges, which is no more than any of its cells.
    Gives whether the total can be within the problem's limit.
    """
    cdef Problem small = coarse[0]
    cdef BlockTable blocks
    cdef RowToGo ahead
    cdef i64 i, j, at, border = 0
    cdef double* lowers = table.lowers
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
        if border < table.count and small.x.ends[i + 1] == rows_to(table, border):
            ahead = row_to_go(&small, &blocks, i)
            for j in range(small.y.runs):
                for at in range((ends[j] + 1) >> table.shift, (ends[j + 1] >> table.shift) + 1):
                    lowers[at] = lesser(ahead.costs[j * ahead.stride], lowers[at])
            for at in range(table.width if p.costs.penalised else 0):
                lowers[at] += p.costs.penalty * steps_owed(p, table, small.x.ends[i + 1], at)
            tick(s.thread, 3 * small.y.runs)
            border += 1
            lowers += table.width
    return True


cdef int note_lowers(
    const Problem* p, CoarseTable* table, i64 border, const Row* row
) except -1 nogil:
    """Take a border's bounds from the mirrored row below it."""
    cdef i64 at, done = rows_to(table, border)
    cdef i64 turn = p.y.size - p.x.size + done  # entry d is the rest after column turn - d
    cdef double[2] extent
    cdef Span own
    for at in range(max(0, turn - row.last) >> table.shift, table.width):
        # A path goes down from the last of these columns, or diagonally from any.
        own.first = max(row.first, turn + 1 - ((at + 1) << table.shift))
        own.last = min(row.last, turn + 1 - (at << table.shift))
        if own.last < row.first:
            break
        extent[0], extent[1] = INFINITY, 0
        extend(extent, row.table + own.first, own.last + 1 - own.first)
        table.lowers[border * table.width + at] = extent[0]
    return 0


cdef Suffix* new_suffixes(CoarseTable* table, i64 border, i64 count) except NULL nogil:
    """Room for the suffixes of a border, in place of those that it has."""
    table.own_suffixes[border] = Span(table.suffix_count, table.suffix_count + count - 1)
    table.suffix_count += count
    cdef Suffix* room = <Suffix*>room_for(table.suffixes, table.suffix_count, sizeof(Suffix))
    return room + table.own_suffixes[border].first


cdef int note_suffixes(
    const Problem* p, CoarseTable* table, i64 border, const Row* row
) except -1 nogil:
    """Take some real paths from the mirrored row below a border."""
    cdef i64 at, d, turn = p.y.size - p.x.size + rows_to(table, border)
    cdef Suffix* suffixes = new_suffixes(table, border, SUFFIXES)
    for at in range(SUFFIXES):
        d = row.first + (row.last - row.first) * at // (SUFFIXES - 1)
        suffixes[at] = Suffix(turn - d, row.table[d])
    return 0


cdef int suffixes_by_blocks(
    const Problem* p, Scratch s, CoarseTable* table, const Span* spans
) except -1 nogil:
    """Give some borders the paths of UPPER within some spans. The problem has no penalty.

    A border may lie inside a run of x. The rest of that run costs no more than all of it.
    """
    cdef BlockGrid grid
    open_grid(p, &s, &grid, True, spans)
    cdef double* row = first_row(p, &s, &grid, UPPER)
    cdef i64 border, i, j, stop = p.x.runs
    cdef Suffix* suffixes
    for border in range(table.count - 1, -1, -1):
        i = run_at(&p.x, rows_to(table, border))
        if stop - i >= 2 * grid.strip.height or border == 0 and i < stop:
            cross_runs(p, s, &grid, UPPER, row, i, stop, p.y.runs)
            stop = table.suffix_runs[border] = i
            suffixes = new_suffixes(table, border, spans[i].last + 1 - spans[i].first)
            for j in range(spans[i].first, spans[i].last + 1):
                suffixes[j - spans[i].first] = Suffix(p.y.ends[j], row[p.y.runs - j])
    return 0


cdef void weigh_table(CoarseTable* table, double weight, double spare) noexcept nogil:
    """Multiply all costs, and keep so much to spare beyond that of a real path."""
    cdef i64 at
    for at in range(table.count * table.width):
        table.lowers[at] *= weight
    for at in range(table.suffix_count):
        (<Suffix*>table.suffixes.data)[at].cost *= weight
    table.spare = spare


cdef void look_ahead(CoarseTable* table, i64 border, Row* row) noexcept nogil:
    """Let a row know what is left to pay anywhere above a border."""
    cdef i64 at
    cdef double least = INFINITY
    row.to_go, row.shift = NULL, table.shift
    if border < table.count:
        for at in range(table.width - 1, -1, -1):
            least = table.ahead[at] = lesser(table.lowers[border * table.width + at], least)
        row.to_go = table.ahead


cdef int cross_border(
    const Problem* p, Scratch s, const CoarseTable* table, i64 border, Row* row
) except -1 nogil:
    """Lower the limit of the row at a border, and trim it. Give whether any of it is left."""
    cdef i64 at, d, done = rows_to(table, border)
    cdef double best = INFINITY
    cdef const Suffix* suffixes = <Suffix*>table.suffixes.data
    for at in range(table.own_suffixes[border].first, table.own_suffixes[border].last + 1):
        d = suffixes[at].column - done
        if row.first <= d <= row.last:
            best = lesser(row.table[d] + suffixes[at].cost, best)
    row.limit = lesser(with_slack(best + table.spare), row.limit)
    row.to_go = table.lowers + border * table.width
    cdef bint left = trim(p, s, row, done)
    row.to_go = NULL
    tick(s.thread, 2 * table.width)
    return left


cdef int carry_cells(
    CostToGo* to_go, const Problem* p, Scratch s, Strip* strip, Row* row, const Outline* outline,
    i64 done, i64 stop,
) except -1 nogil:
    cdef CoarseTable* table = <CoarseTable*>to_go.table
    cdef i64 border, end
    cdef bint left = True
    while left and done < stop:
        border = next_border(table, done)
        end = rows_to(table, border) if border < table.count else stop + 1
        look_ahead(table, border, row)
        left = advance_cells(p, s, strip, row, outline, done, min(end, stop))
        row.to_go = NULL
        if left and end <= stop:
            left = cross_border(p, s, table, border, row)
        done = end
    return left


cdef double limit_at_run(
    const Problem* p, const CoarseTable* table, i64 i, const Front* front
) noexcept nogil:
    """A limit from the suffixes that begin with run i, which a front has reached; or infinity."""
    cdef i64 at, j, done = p.x.ends[i], border = next_border(table, done - 1)
    cdef const Suffix* suffixes = <Suffix*>table.suffixes.data
    cdef double best = INFINITY
    while border < table.count and rows_to(table, border) < p.x.ends[i + 1]:
        if table.suffix_runs[border] == i:
            j = run_at(&p.y, suffixes[table.own_suffixes[border].first].column)
            for at in range(table.own_suffixes[border].first, table.own_suffixes[border].last + 1):
                if front.first <= j <= front.last:
                    best = lesser(value_from(front.edges[j], 0, 0) + suffixes[at].cost, best)
                j += 1
        border += 1
    return with_slack(best + table.spare)


cdef RowToGo for_run(CostToGo* to_go, const Problem* p, LastRow* row, i64 i) noexcept nogil:
    """The bounds of the border below the run's band, which hold for all its blocks."""
    cdef CoarseTable* table = <CoarseTable*>to_go.table
    cdef i64 j, stop = min(p.x.runs, (i // strip_rows + 1) * strip_rows)
    cdef Row above
    if i:
        row.cells.limit = lesser(limit_at_run(p, table, i, row.pieces), row.cells.limit)
    if p.costs.penalised:  # a RowToGo must leave out what is `owed`, and these bounds have it
        return RowToGo(nothing_to_go.costs, 0, lesser(row.cells.limit, DBL_MAX))
    if table.by_runs_to != stop:
        table.by_runs_to = stop
        look_ahead(table, next_border(table, p.x.ends[stop] - 1), &above)
        for j in range(row.pieces.first, p.y.runs):
            table.by_runs[j] = to_go_from(&above, p.y.ends[j] + 1)
    return RowToGo(table.by_runs, 1, lesser(row.cells.limit, DBL_MAX))
