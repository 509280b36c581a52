"""Time symmetric2 steps and several channels beside other libraries, on one thread.

python -m asv_bench.variants [symmetric2] [channels]
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from statistics import geometric_mean

import numpy as np

import rledtw
from asv_bench import report
from asv_bench.against import over_pairs
from asv_bench.benchmarks import timing, workloads
from asv_bench.report import Row

OPTIONS = {"steps": "symmetric2", "cost": "absolute"}  # dtw-python's defaults
# By samples and channels.
TARGETS = {
    100: dict.fromkeys(workloads.CHANNELS, 4),
    1000: {2: 12, 3: 10, 12: 7, 128: 5},
}


def against_dtw_python(series: list[rledtw.Runs]) -> float:
    from dtw import dtw

    ours = over_pairs(rledtw.distance, [series], **OPTIONS)
    theirs = over_pairs(dtw, [[x.decode() for x in series]], distance_only=True)
    np.testing.assert_allclose(ours(), [one.distance for one in theirs()], rtol=1e-9)
    mine, other = timing.interleaved([ours, theirs], 3)
    return other / mine


def nanoseconds_a_cell(series: list[rledtw.Runs]) -> float:
    """Of the reduced table, which has the first and the last sample of each run."""
    sides = [np.minimum(x.lengths, 2).sum() for x in series]
    seconds = timing.seconds(over_pairs(rledtw.distance, [series], **OPTIONS))
    return 1e9 * seconds / sum(rows * columns for rows, columns in pairwise(sides))


def stretching(series: list[rledtw.Runs], share: float | None) -> float:
    """The time with runs 1,000 times as long, over that with the runs as they are."""
    longer = [rledtw.Runs(x.values, 1000 * x.lengths) for x in series]
    calls = [
        over_pairs(rledtw.distance, [s], share, **OPTIONS) for s in (longer, series)
    ]
    slow, quick = timing.interleaved(calls, 9)
    return slow / quick


def symmetric2() -> Iterator[Row]:
    papers = [workloads.paper(name, 0.9) for name in workloads.PAPER_SETS]
    ratio = geometric_mean(map(against_dtw_python, papers))
    yield "rho 0.9, dtw-python's time over ours", ratio, "target 500"
    days = {f"{name} days": [workloads.days(name, 3)] for name in ("kettle", "washer")}
    for name, sets in {"rho 0.9": papers, **days}.items():
        rate = geometric_mean(map(nanoseconds_a_cell, sets))
        yield f"{name}, ns a cell", rate, "target: at most 0.4"
        for share in None, 0.05:
            ratio = geometric_mean(stretching(series, share) for series in sets)
            what = f"{name}, window {share}, runs 1,000 times as long"
            yield what, ratio, "target: at most 1.2"


def channels() -> Iterator[Row]:
    from aeon.distances import dtw_distance, dtw_pairwise_distance
    from dtaidistance import dtw_ndim

    def row(name: str, calls: list[partial[float]], target: int) -> Row:
        ours, aeon, dtaidistance = (call() for call in calls)
        aeon = aeon[np.triu_indices(len(aeon), 1)] if np.ndim(aeon) else aeon
        np.testing.assert_allclose([np.sqrt(aeon), dtaidistance], [ours] * 2, rtol=1e-9)
        mine, *theirs = timing.interleaved(calls, 9)
        return name, min(theirs) / mine, f"target {target}; {1e6 * mine:,.0f} us"

    for size, targets in TARGETS.items():
        for count, target in targets.items():
            pair = workloads.walks(size, count)
            calls = [
                partial(rledtw.distance, *pair),
                partial(dtw_distance, *(np.ascontiguousarray(x.T) for x in pair)),
                partial(dtw_ndim.distance_fast, *pair),
            ]
            yield row(f"{size:,} samples in {count} channels", calls, target)
    X = workloads.basic_motions()
    calls = [
        partial(rledtw.pdist, X, workers=1),
        partial(dtw_pairwise_distance, np.ascontiguousarray(X.transpose(0, 2, 1))),
        partial(dtw_ndim.distance_matrix_fast, X, parallel=False, compact=True),
    ]
    yield row("pdist of BasicMotions", calls, 8)


if __name__ == "__main__":
    report.main(__doc__, symmetric2, channels)
