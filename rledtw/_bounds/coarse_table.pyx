"""Bounds on what is left to pay after a few hundred rows of a large table.

A sweep of cells drops the ends of its row where these lower bounds take it over the limit.
It also lowers the limit, as its exact row meets the costs of real paths on from there.
The bounds come from a small table of ranges, or from the table itself, swept from its last
corner. A row of such a sweep is called mirrored.
"""

from libc.float cimport DBL_MAX
from libc.math cimport INFINITY

from rledtw._bounds.blocks cimport Grid, cross_runs, first_row, open_grid
from rledtw._kernels.double_tiles cimport extend
from rledtw._core.edges cimport Front, Guide, no_guide, value_from
from rledtw._core.problem cimport Job, Span, i64, lesser, with_slack
from rledtw._bounds.block_table cimport Pruner, find_rests, guide, load_band, open_pruner
from rledtw._core.row cimport Row, rest_from, trim
from rledtw._core.series cimport run_at
from rledtw._core.coarse cimport fill_ranges
from rledtw._core.scratch cimport allocate, fill, next_buffer, reserve, tick
from rledtw._kernels.strip cimport PAID, PARTS, UPPER
from rledtw._kernels.wavefront cimport strip_rows

cdef i64 MOST_BORDERS = 256
cdef i64 MOST_WIDTH = 1400
cdef i64 WAYS = 32  # that a mirrored row gives


cdef i64 border_spacing(const Job* job) noexcept nogil:
    """The rows from one border to the next, which fill whole strips."""
    cdef i64 tall = PARTS * strip_rows
    return tall * (job.x.size // (MOST_BORDERS * tall) + 1)


cdef int open_outlook(Job* job, Outlook* outlook, i64 first) except -1 nogil:
    """Make room for the lower bounds, with the first border after 1 .. `border_spacing` rows."""
    cdef i64 border
    outlook.first, outlook.every = first, border_spacing(job)
    outlook.count = (job.x.size - 1 - first + outlook.every) // outlook.every
    outlook.shift = 2
    while job.y.size >> outlook.shift > min(MOST_WIDTH, 8 * outlook.count):
        outlook.shift += 1
    outlook.width = (job.y.size >> outlook.shift) + 1
    cdef i64 doubles = (outlook.count + 1) * outlook.width + job.y.runs
    outlook.ahead = <double*>allocate(job, doubles, sizeof(double))
    outlook.by_runs = outlook.ahead + outlook.width
    outlook.lowers = outlook.by_runs + job.y.runs
    outlook.ways, outlook.way_count, outlook.spare = next_buffer(job), 0, 0
    outlook.own_ways = <Span*>allocate(job, outlook.count, sizeof(Span))
    outlook.way_runs = <i64*>allocate(job, outlook.count, sizeof(i64))
    for border in range(outlook.count):
        outlook.own_ways[border], outlook.way_runs[border] = Span(0, -1), -1
    return fill(job, outlook.lowers, outlook.count * outlook.width, INFINITY)


cdef inline i64 steps_owed(const Job* job, const Outlook* outlook, i64 done, i64 at) noexcept nogil:
    """The fewest straight steps that are left, from the columns of one lower bound."""
    cdef i64 goal = job.y.size - job.x.size + done
    return max(0, (at << outlook.shift) - goal, goal - ((at + 1) << outlook.shift))


cdef int bound_by_ranges(Job* job, Outlook* outlook, const Job* sketch) except -1 nogil:
    """Find the lower bounds on a sketch whose segments of x end at each border.

    A block costs the gap between its two ranges, which is no more than any of its cells.
    Gives whether the total can be within the job's limit.
    """
    cdef int used = job.space.used
    cdef Job coarse = sketch[0]
    cdef Pruner pruner
    cdef Guide ahead
    cdef i64 i, j, at, border = 0
    cdef double* lowers = outlook.lowers
    cdef const i64* ends = coarse.y.ends
    coarse.costs, coarse.limit = job.costs, job.limit
    coarse.costs.of_ranges = True
    coarse.costs.channels *= 2
    fill_ranges(job, &coarse.x, &job.x, True)
    fill_ranges(job, &coarse.y, &job.y, False)
    open_pruner(&coarse, &pruner, NULL)
    if not find_rests(&coarse, &pruner, PAID):
        job.space.used = used
        return False
    for i in range(coarse.x.runs):
        if i % strip_rows == 0:
            load_band(&coarse, &pruner, i // strip_rows, 0)
        if border < outlook.count and coarse.x.ends[i + 1] == rows_to(outlook, border):
            ahead = guide(&coarse, &pruner, i)
            for j in range(coarse.y.runs):
                for at in range((ends[j] + 1) >> outlook.shift, (ends[j + 1] >> outlook.shift) + 1):
                    lowers[at] = lesser(ahead.rest[j * ahead.stride], lowers[at])
            for at in range(outlook.width if job.costs.penalised else 0):
                lowers[at] += job.costs.penalty * steps_owed(job, outlook, coarse.x.ends[i + 1], at)
            tick(job, 3 * coarse.y.runs)
            border += 1
            lowers += outlook.width
    job.space.used = used
    return True


cdef void note_lowers(
    const Job* job, Outlook* outlook, i64 border, const Row* row, double weight
) noexcept nogil:
    """Take a border's bounds from the mirrored row below it, whose costs have a weight."""
    cdef i64 at, done = rows_to(outlook, border)
    cdef i64 turn = job.y.size - job.x.size + done  # entry d is the rest after column turn - d
    cdef double[2] extent
    cdef Span own
    for at in range(max(0, turn - row.last) >> outlook.shift, outlook.width):
        # A path goes down from the last of these columns, or diagonally from any.
        own.first = max(row.first, turn + 1 - ((at + 1) << outlook.shift))
        own.last = min(row.last, turn + 1 - (at << outlook.shift))
        if own.last < row.first:
            break
        extent[0], extent[1] = INFINITY, 0
        extend(extent, row.table + own.first, own.last + 1 - own.first)
        outlook.lowers[border * outlook.width + at] = extent[0] / weight


cdef Way* new_ways(Outlook* outlook, i64 border, i64 count) except NULL nogil:
    """Room for the ways of a border, in place of those that it has."""
    outlook.own_ways[border] = Span(outlook.way_count, outlook.way_count + count - 1)
    outlook.way_count += count
    if outlook.ways.size < outlook.way_count * sizeof(Way):
        reserve(outlook.ways, 2 * outlook.way_count, sizeof(Way))
    return <Way*>outlook.ways.data + outlook.own_ways[border].first


cdef int note_ways(Job* job, Outlook* outlook, i64 border, const Row* row) except -1 nogil:
    """Take some real paths from the mirrored row below a border."""
    cdef i64 at, d, turn = job.y.size - job.x.size + rows_to(outlook, border)
    cdef Way* ways = new_ways(outlook, border, WAYS)
    for at in range(WAYS):
        d = row.first + (row.last - row.first) * at // (WAYS - 1)
        ways[at] = Way(turn - d, row.table[d])
    return 0


cdef int ways_by_blocks(Job* job, Outlook* outlook, const Span* spans) except -1 nogil:
    """Give some borders the paths of UPPER within some spans. The job has no penalty.

    A border may lie inside a run of x. The rest of that run costs no more than all of it.
    """
    cdef int used = job.space.used
    cdef Grid grid
    open_grid(job, &grid, True, spans)
    cdef double* room = <double*>allocate(job, grid.plane, sizeof(double))
    cdef double* row = first_row(job, &grid, UPPER, room)
    cdef i64 border, i, j, stop = job.x.runs
    cdef Way* ways
    for border in range(outlook.count - 1, -1, -1):
        i = run_at(&job.x, rows_to(outlook, border))
        if stop - i >= 2 * grid.strip.height or border == 0 and i < stop:
            cross_runs(job, &grid, UPPER, row, i, stop, job.y.runs)
            stop = outlook.way_runs[border] = i
            ways = new_ways(outlook, border, spans[i].last + 1 - spans[i].first)
            for j in range(spans[i].first, spans[i].last + 1):
                ways[j - spans[i].first] = Way(job.y.ends[j], row[job.y.runs - j])
    job.space.used = used
    return 0


cdef void weigh_outlook(Outlook* outlook, double weight, double spare) noexcept nogil:
    """Multiply all costs, and keep so much to spare beyond that of a real path."""
    cdef i64 at
    for at in range(outlook.count * outlook.width):
        outlook.lowers[at] *= weight
    for at in range(outlook.way_count):
        (<Way*>outlook.ways.data)[at].cost *= weight
    outlook.spare = spare


cdef void look_ahead(Outlook* outlook, i64 border, Row* row) noexcept nogil:
    """Let a row know what is left to pay anywhere above a border."""
    cdef i64 at
    cdef double least = INFINITY
    row.rests, row.shift = NULL, outlook.shift
    if border < outlook.count:
        for at in range(outlook.width - 1, -1, -1):
            least = outlook.ahead[at] = lesser(outlook.lowers[border * outlook.width + at], least)
        row.rests = outlook.ahead


cdef int cross_border(Job* job, const Outlook* outlook, i64 border, Row* row) except -1 nogil:
    """Lower the limit of the row at a border, and trim it. Give whether any of it is left."""
    cdef i64 at, d, done = rows_to(outlook, border)
    cdef double best = INFINITY
    cdef const Way* ways = <Way*>outlook.ways.data
    for at in range(outlook.own_ways[border].first, outlook.own_ways[border].last + 1):
        d = ways[at].column - done
        if row.first <= d <= row.last:
            best = lesser(row.table[d] + ways[at].cost, best)
    row.limit = lesser(with_slack(best + outlook.spare), row.limit)
    row.rests = outlook.lowers + border * outlook.width
    cdef bint left = trim(job, row, done)
    row.rests = NULL
    tick(job, 2 * outlook.width)
    return left


cdef Guide guide_by_outlook(
    const Job* job, Outlook* outlook, i64 stop, i64 first_live, double limit
) noexcept nogil:
    """What is left to pay after any block in the first `stop` runs of x."""
    cdef Row row
    cdef i64 j
    if job.costs.penalised:  # a guide must leave out what is `owed`, and these bounds have it
        return Guide(no_guide.rest, 0, lesser(limit, DBL_MAX))
    look_ahead(outlook, next_border(outlook, job.x.ends[stop] - 1), &row)
    for j in range(first_live, job.y.runs):
        outlook.by_runs[j] = rest_from(&row, job.y.ends[j] + 1)
    return Guide(outlook.by_runs, 1, lesser(limit, DBL_MAX))


cdef double limit_at_run(
    const Job* job, const Outlook* outlook, i64 i, const Front* front
) noexcept nogil:
    """A limit from the ways that begin with run i, which a front has reached; or infinity."""
    cdef i64 at, j, done = job.x.ends[i], border = next_border(outlook, done - 1)
    cdef const Way* ways = <Way*>outlook.ways.data
    cdef double best = INFINITY
    while border < outlook.count and rows_to(outlook, border) < job.x.ends[i + 1]:
        if outlook.way_runs[border] == i:
            j = run_at(&job.y, ways[outlook.own_ways[border].first].column)
            for at in range(outlook.own_ways[border].first, outlook.own_ways[border].last + 1):
                if front.first <= j <= front.last:
                    best = lesser(value_from(front.edges[j], 0, 0) + ways[at].cost, best)
                j += 1
        border += 1
    return with_slack(best + outlook.spare)
