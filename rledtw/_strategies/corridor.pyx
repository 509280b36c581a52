"""`full`, with a limit that is found first: for series with hardly any runs.

Coarse series of the two series are aligned, and the cells near that path are computed
exactly. This gives the cost of a real path, usually close to the best. The table is
then swept with that cost as its limit, which leaves out every cell that is dearer,
and changes none that the result depends on.

A large table repays an CoarseTable too. `coarse_pass` makes one, for `hybrid` and `rounded`.
"""

from libc.math cimport INFINITY

cimport rledtw._strategies.full as full
from rledtw._bounds.block_table cimport (
    BlockTable, find_to_go, load_band, open_block_table, row_to_go,
)
from rledtw._bounds.blocks cimport unwarped_total
from rledtw._bounds.coarse_table cimport (
    border_spacing, bound_by_ranges, cross_border, look_ahead, next_border, note_suffixes,
    open_coarse_table, rows_to, suffixes_by_blocks,
)
from rledtw._core.coarse cimport cut_by_range, cut_evenly, fill_means
from rledtw._core.edges cimport RowToGo
from rledtw._core.problem cimport (
    ABSOLUTE, MISMATCH, Span, lesser, local_cost, outline_of, run_length, with_slack,
)
from rledtw._core.row cimport open_row, reset_row
from rledtw._core.scaling cimport in_range
from rledtw._core.scratch cimport allocate
from rledtw._core.series cimport mirror_job
from rledtw._kernels.strip cimport UPPER
from rledtw._kernels.wavefront cimport strip_rows
from rledtw._model.cost_model cimport coarse_length, segment_length
from rledtw._model.shape cimport common_divisor, shrink_job, window_spans

# Series with so many cells a block may flicker. To match that up, a path strays from the
# coarse series's by up to the length over this.
cdef double FLICKER_BLOCK = 20
cdef i64 FLICKER_REACH = 20


cdef double solve(Job* job) except -1 nogil:
    """The very total that `square` gives, for a job without a window."""
    cdef i64 divisor = common_divisor(job)
    cdef Strip strip
    cdef Row row
    cdef Outline outline
    shrink_job(job, divisor)
    open_row(job, &row, job.limit)
    full.prepare(job, &strip)
    cdef Job coarse = job[0]
    outline.margin = coarse_length(job.x.size, job.y.size)
    cut_evenly(job, &coarse.x, outline.margin)
    cut_evenly(job, &coarse.y, outline.margin)
    if find_corridor(job, &coarse, &outline):
        row.limit = lesser(job.limit, with_slack(full.finish(job, &strip, &row, &outline)))
        reset_row(job, &row)
    if job.costs.penalised:  # a coarse series is too coarse to see that a small warp does not pay
        row.limit = lesser(row.limit, with_slack(unwarped_total(job)))
    outline = outline_of(job, window_spans(job))
    return full.finish(job, &strip, &row, &outline) * divisor


cdef inline double walk_cost(const Job* job, i64 i, i64 j, i64 rows, i64 columns) noexcept nogil:
    """What UPPER charges for going so far through a block."""
    cdef i64 most = max(rows, columns)
    return local_cost(job, i, j) * most + job.costs.penalty * (most - min(rows, columns))


cdef int find_corridor(Job* job, const Job* coarse, Outline* outline) except -1 nogil:
    """Outline the best path through the segments' means. Give False if the limit will do."""
    cdef Job small = coarse[0]
    cdef BlockTable blocks
    if job.costs.kind == MISMATCH:  # means are hardly ever equal, so measure their gaps
        small.costs.kind, small.limit = ABSOLUTE, INFINITY
        if not in_range(&job.x, &job.y):  # nothing has been rescaled for this cost
            return False
    cdef Span* path = <Span*>allocate(job, small.x.runs, sizeof(Span))
    cdef int used = job.space.used
    fill_means(job, &small.x, &job.x)
    fill_means(job, &small.y, &job.y)
    open_block_table(&small, &blocks, NULL)
    cdef bint found = find_to_go(&small, &blocks, UPPER)
    if found:
        follow(&small, &blocks, path)
    outline[0] = Outline(small.x.ends, small.y.ends, path, small.x.runs, outline.margin)
    job.space.used = used
    return found


cdef int follow(Job* job, BlockTable* blocks, Span* path) except -1 nogil:
    """Write the blocks that the path of UPPER takes in each row."""
    cdef i64 i, j = 0, h, w, last = job.y.runs - 1
    cdef RowToGo ahead
    for i in range(job.x.runs):
        if i % strip_rows == 0:
            load_band(job, blocks, i // strip_rows, j)
        ahead = row_to_go(job, blocks, i)
        if i and j < last:
            h, w = run_length(&job.x, i - 1), run_length(&job.y, j)
            j += (
                ahead.costs[(j + 1) * ahead.stride] + walk_cost(job, i - 1, j, h, w)
                <= ahead.costs[j * ahead.stride] + walk_cost(job, i - 1, j, h, 0)
            )
        path[i].first = j
        while j < last and (
            ahead.costs[(j + 1) * ahead.stride] + walk_cost(job, i, j, 0, run_length(&job.y, j))
            <= ahead.costs[j * ahead.stride] * (1 + 1e-14)
        ):
            j += 1
        path[i].last = j
    path[job.x.runs - 1].last = last
    return 0


cdef int mirror_outline(Job* job, Outline* outline, i64 runs) except -1 nogil:
    """Turn an outline round. y has so many segments."""
    cdef i64 at, k = outline.count
    cdef i64* x_ends = <i64*>allocate(job, k + runs + 2, sizeof(i64))
    cdef i64* y_ends = x_ends + k + 1
    cdef Span* spans = <Span*>allocate(job, k, sizeof(Span))
    for at in range(k + 1):
        x_ends[at] = job.x.size - outline.x_ends[k - at]
    for at in range(runs + 1):
        y_ends[at] = job.y.size - outline.y_ends[runs - at]
    for at in range(k):
        spans[k - 1 - at].first = runs - 1 - outline.spans[at].last
        spans[k - 1 - at].last = runs - 1 - outline.spans[at].first
    outline[0] = Outline(x_ends, y_ends, spans, k, outline.margin)
    return 0


cdef double sweep_backwards(Job* job, const Outline* outline, CoarseTable* table) except -1 nogil:
    """The total within a mirrored outline. Its rows give the coarse table real paths."""
    cdef Job mirror = job[0]
    cdef Strip strip
    cdef Row row
    cdef i64 border, stop, done = 0
    mirror_job(&mirror)
    open_row(&mirror, &row, job.limit)
    full.prepare(&mirror, &strip)
    for border in range(table.count - 1, -2, -1):
        stop = job.x.size - (rows_to(table, border) if border >= 0 else 0)
        if not full.advance(&mirror, &strip, &row, outline, done, stop):
            return INFINITY
        if border >= 0:
            note_suffixes(job, table, border, &row)
        done = stop
    job.work = mirror.work
    return row.table[job.y.size - job.x.size]


cdef inline bint worth_matching_runs(const Job* job) noexcept nogil:
    """Whether there is flicker, which a coarse series cannot match up and a path of blocks can."""
    cdef double cells = <double>job.x.size * job.y.size
    return not job.costs.penalised and cells > FLICKER_BLOCK * job.x.runs * job.y.runs


cdef const Span* runs_within(Job* job, const Outline* outline) except NULL nogil:
    """For each run of x, the runs of y that meet an outline."""
    cdef Span* spans = <Span*>allocate(job, job.x.runs, sizeof(Span))
    cdef Span span = Span(0, 0)
    cdef i64 i, start, end, segment = 0
    for i in range(job.x.runs):
        segment += job.x.ends[i] == outline.x_ends[segment + 1]
        start = outline.y_ends[outline.spans[segment].first] - outline.margin
        while outline.x_ends[segment + 1] < job.x.ends[i + 1]:
            segment += 1
        end = min(outline.y_ends[outline.spans[segment].last + 1] + outline.margin, job.y.size)
        while job.y.ends[span.first + 1] <= start:
            span.first += 1
        while job.y.ends[span.last + 1] < end:
            span.last += 1
        spans[i] = span
    return spans


cdef double coarse_pass(Job* job, CoarseTable* table, bint needs_limit) except -2 nogil:
    """Make a coarse table. Give a limit, or -1 if the job's cannot be met. There is no window."""
    cdef Job coarse = job[0]
    cdef Outline outline, backwards
    cdef double total = INFINITY
    open_coarse_table(job, table, border_spacing(job))
    cdef int used = job.space.used
    cdef i64 length = segment_length(job.x.size, job.y.size)
    cut_by_range(job, &coarse.x, job.x.size // length + 1, table.every)
    cut_by_range(job, &coarse.y, job.y.size // length + 1, table.every)
    cdef bint possible = bound_by_ranges(job, table, &coarse)
    outline.margin = length
    if possible and needs_limit:
        total = unwarped_total(job)
        if find_corridor(job, &coarse, &outline):
            backwards = outline
            mirror_outline(job, &backwards, coarse.y.runs)
            total = lesser(total, sweep_backwards(job, &backwards, table))
            if worth_matching_runs(job):
                outline.margin = job.y.size // FLICKER_REACH
                suffixes_by_blocks(job, table, runs_within(job, &outline))
    job.space.used = used
    return lesser(job.limit, with_slack(total)) if possible else -1


cdef int advance(
    Job* job, Strip* strip, Row* row, const Outline* outline, CoarseTable* table, i64 done, i64 stop
) except -1 nogil:
    """`full.advance`, with the help of a coarse table unless that is NULL."""
    if table == NULL:
        return full.advance(job, strip, row, outline, done, stop)
    cdef i64 border, end
    cdef bint left = True
    while left and done < stop:
        border = next_border(table, done)
        end = rows_to(table, border) if border < table.count else stop + 1
        look_ahead(table, border, row)
        left = full.advance(job, strip, row, outline, done, min(end, stop))
        row.to_go = NULL
        if left and end <= stop:
            left = cross_border(job, table, border, row)
        done = end
    return left
