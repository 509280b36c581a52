"""The bounds that sweeps are pruned by, written out so that tests can check each one."""

cimport rledtw._strategies.corridor as corridor
cimport rledtw._strategies.rounded as rounded
from rledtw._bounds.block_table cimport (
    BlockTable, find_to_go, load_band, open_block_table, row_to_go,
)
from rledtw._bounds.coarse_table cimport CoarseTable, Suffix, rows_to
from rledtw._core.edges cimport RowToGo
from rledtw._core.problem cimport Job, Span, i64, windowed
from rledtw._core.scratch cimport Workspace, return_workspace
from rledtw._core.series cimport Encoded
from rledtw._engine.dispatch cimport open_job
from rledtw._engine.options cimport Options
from rledtw._kernels.strip cimport LOWER, PER_RUN, UPPER
from rledtw._kernels.wavefront cimport strip_rows
from rledtw._model.shape cimport window_spans

import numpy as np


def to_go(Encoded x, Encoded y, Options options):
    """Whether the table is that of (y, x); each bound by blocks; and each kind of coarse table."""
    cdef Job job
    cdef CoarseTable table
    cdef Workspace workspace = open_job(&job, x, y, options)
    modes = {"lower": LOWER, "per_run": PER_RUN, "upper": UPPER}
    blocks, coarse_tables = {}, {}
    for name, mode in modes.items():
        blocks[name] = by_blocks(&job, mode)
    rounded.look_back(&job, &table)
    coarse_tables["rounded"] = written(&job, &table)
    if not windowed(&job):
        corridor.coarse_pass(&job, &table, True)
        coarse_tables["ranges"] = written(&job, &table)
    return_workspace(workspace)
    return job.x.ends != x.series.ends, blocks, coarse_tables


cdef object by_blocks(Job* job, int mode):
    """What `row_to_go` says of each block, with NaN outside the window."""
    cdef int used = job.space.used
    cdef BlockTable blocks
    cdef RowToGo ahead
    cdef i64 i, j
    cdef const Span* spans = window_spans(job)
    table = np.full((job.x.runs, job.y.runs), np.nan)
    cdef double[:, ::1] out = table
    open_block_table(job, &blocks, spans if windowed(job) else NULL)
    find_to_go(job, &blocks, mode)
    for i in range(job.x.runs):
        if i % strip_rows == 0:
            load_band(job, &blocks, i // strip_rows, spans[i].first)
        ahead = row_to_go(job, &blocks, i)
        for j in range(spans[i].first, spans[i].last + 1):
            out[i, j] = ahead.costs[j * ahead.stride]
    job.space.used = used
    return table


cdef tuple written(const Job* job, const CoarseTable* table):
    """By the rows up to each border, the lower bound of each column; and all suffixes."""
    cdef i64 border, at, rows
    cdef const double* own
    cdef const Suffix* all_suffixes = <Suffix*>table.suffixes.data
    lowers, suffixes = {}, []
    for border in range(table.count):
        rows, own = rows_to(table, border), table.lowers + border * table.width
        lowers[rows] = [own[at >> table.shift] for at in range(1, job.y.size + 1)]
        for at in range(table.own_suffixes[border].first, table.own_suffixes[border].last + 1):
            suffixes.append((rows, all_suffixes[at].column, all_suffixes[at].cost))
    return lowers, suffixes
