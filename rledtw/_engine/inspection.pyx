"""The bounds that sweeps are pruned by, written out so that tests can check each one."""

cimport rledtw._strategies.corridor as corridor
cimport rledtw._strategies.rounded as rounded
from rledtw._core.edges cimport Guide
from rledtw._core.problem cimport Job, Span, i64, windowed
from rledtw._bounds.coarse_table cimport Outlook, Way, rows_to
from rledtw._bounds.block_table cimport Pruner, find_rests, guide, load_band, open_pruner
from rledtw._core.series cimport Encoded
from rledtw._model.shape cimport window_spans
from rledtw._core.scratch cimport Workspace, return_workspace
from rledtw._kernels.strip cimport LOWER, PAID, UPPER
from rledtw._kernels.wavefront cimport strip_rows
from rledtw._engine.dispatch cimport open_job
from rledtw._engine.options cimport Options

import numpy as np


def rests(Encoded x, Encoded y, Options options):
    """Whether the table is that of (y, x); each bound by blocks; and each kind of outlook."""
    cdef Job job
    cdef Outlook outlook
    cdef Workspace workspace = open_job(&job, x, y, options)
    modes = {"lower": LOWER, "paid": PAID, "upper": UPPER}
    blocks, outlooks = {}, {}
    for name, mode in modes.items():
        blocks[name] = by_blocks(&job, mode)
    rounded.look_back(&job, &outlook)
    outlooks["rounded"] = written(&job, &outlook)
    if not windowed(&job):
        corridor.survey(&job, &outlook, True)
        outlooks["ranges"] = written(&job, &outlook)
    return_workspace(workspace)
    return job.x.ends != x.series.ends, blocks, outlooks


cdef object by_blocks(Job* job, int mode):
    """What `guide` says of each block, with NaN outside the window."""
    cdef int used = job.space.used
    cdef Pruner pruner
    cdef Guide ahead
    cdef i64 i, j
    cdef const Span* spans = window_spans(job)
    table = np.full((job.x.runs, job.y.runs), np.nan)
    cdef double[:, ::1] out = table
    open_pruner(job, &pruner, spans if windowed(job) else NULL)
    find_rests(job, &pruner, mode)
    for i in range(job.x.runs):
        if i % strip_rows == 0:
            load_band(job, &pruner, i // strip_rows, spans[i].first)
        ahead = guide(job, &pruner, i)
        for j in range(spans[i].first, spans[i].last + 1):
            out[i, j] = ahead.rest[j * ahead.stride]
    job.space.used = used
    return table


cdef tuple written(const Job* job, const Outlook* outlook):
    """By the rows up to each border, the lower bound of each column; and all ways."""
    cdef i64 border, at, rows
    cdef const double* own
    cdef const Way* all_ways = <Way*>outlook.ways.data
    lowers, ways = {}, []
    for border in range(outlook.count):
        rows, own = rows_to(outlook, border), outlook.lowers + border * outlook.width
        lowers[rows] = [own[at >> outlook.shift] for at in range(1, job.y.size + 1)]
        for at in range(outlook.own_ways[border].first, outlook.own_ways[border].last + 1):
            ways.append((rows, all_ways[at].column, all_ways[at].cost))
    return lowers, ways
