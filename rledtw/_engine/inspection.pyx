"""What tests and benchmarks look at inside the engine: its bounds, and its bare estimates."""

from rledtw._bounds.block_table cimport (
    BlockTable, find_to_go, load_band, open_block_table, row_to_go,
)
from rledtw._bounds.coarse_pass cimport coarse_pass
from rledtw._bounds.coarse_table cimport plan_borders, usual_spacing
from rledtw._bounds.cost_to_go cimport CostToGo
from rledtw._bounds.narrow_pass cimport prune_narrowly
from rledtw._core.borders cimport Borders
from rledtw._core.edges cimport RowToGo
from rledtw._core.encoded cimport Encoded
from rledtw._core.numbers cimport numbers_of
from rledtw._core.problem cimport Problem, Span, i64, windowed
from rledtw._core.scratch cimport Scratch, Workspace
from rledtw._core.series cimport window_spans
from rledtw._engine.choice cimport estimates
from rledtw._engine.dispatch cimport open_problem
from rledtw._engine.options cimport Options
from rledtw._kernels.flicker cimport Flicker, find_flicker
from rledtw._kernels.strip cimport LOWER, PER_RUN, UPPER
from rledtw._kernels.wavefront cimport strip_rows
from rledtw._model.cost_model cimport Estimate, estimate_boards, estimate_bound
from rledtw._model.shape cimport Shape, measure
from rledtw._strategies.pack cimport estimate_pack

import numpy as np


def all_estimates(Encoded x, Encoded y, Options options):
    """The estimate of each strategy, a bound, a pack and boards, with nothing restated."""
    cdef Problem p
    cdef Shape shape
    cdef Estimate one_bound, pack, boards
    cdef Workspace workspace = open_problem(&p, x, y, options)
    measure(&p, workspace.scratch, &shape)
    estimate_bound(&shape, &one_bound)
    estimate_pack(&shape, &pack)
    estimate_boards(&shape, &boards)
    return estimates(&shape) | {"bound": one_bound, "pack": pack, "board": boards}


def to_go(Encoded x, Encoded y, Options options):
    """Whether the table is that of (y, x); each bound by blocks; and each kind of coarse table."""
    cdef Problem p
    cdef CostToGo narrow
    cdef Flicker flicker
    cdef double limit
    cdef Workspace workspace = open_problem(&p, x, y, options)
    cdef Scratch s = workspace.scratch
    modes = {"lower": LOWER, "per run": PER_RUN, "upper": UPPER}
    blocks, coarse_tables = {}, {}
    for name, mode in modes.items():
        blocks[name] = by_blocks(&p, s, mode)
    if numbers_of(&p).fit_floats:
        prune_narrowly(&narrow, &p, &s, True, False, &limit)
        coarse_tables["narrow"] = written(&p, narrow.borders)
    find_flicker(&p, &s, &flicker)
    cdef Borders* borders = plan_borders(&p, &s, &flicker)
    if not windowed(&p) and coarse_pass(&p, s, borders, usual_spacing(&p), 0, True, &limit):
        coarse_tables["ranges"] = written(&p, borders)
    return p.x.ends != x.series.ends, blocks, coarse_tables


cdef object by_blocks(const Problem* p, Scratch s, int mode):
    """What `row_to_go` says of each block, with NaN outside the window."""
    cdef BlockTable blocks
    cdef RowToGo ahead
    cdef i64 i, j
    cdef const Span* spans = window_spans(p, &s)
    table = np.full((p.x.runs, p.y.runs), np.nan)
    cdef double[:, ::1] out = table
    open_block_table(p, &s, &blocks, spans if windowed(p) else NULL)
    find_to_go(p, s, &blocks, mode)
    for i in range(p.x.runs):
        if i % strip_rows == 0:
            load_band(p, s, &blocks, i // strip_rows, spans[i].first)
        ahead = row_to_go(p, &blocks, i)
        for j in range(spans[i].first, spans[i].last + 1):
            out[i, j] = ahead.costs[j * ahead.stride]
    return table


cdef tuple written(const Problem* p, const Borders* borders):
    """By the rows up to each border, the lower bound of each column; and all upper bounds."""
    cdef i64 border, at, rows, first
    lowers, suffixes = {}, []
    for border in range(borders.count):
        rows, first = borders.rows[border], border * borders.width
        lowers[rows] = [
            borders.lowers[first + (at >> borders.shift)] for at in range(1, p.y.size + 1)
        ]
        for at in range(borders.known[border].first, borders.known[border].last + 1):
            suffixes.append((rows, at << borders.shift, borders.uppers[first + at]))
    return lowers, suffixes
