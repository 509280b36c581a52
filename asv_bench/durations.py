"""Time the penalty and tables of costs, and see what a penalty does to classification.

python -m asv_bench.durations [speed] [table] [accuracy]
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from statistics import geometric_mean

import numpy as np

import rledtw
from asv_bench import report
from asv_bench.benchmarks import timing, workloads
from asv_bench.report import Row

PREFIX = 5000  # samples; aeon keeps the whole table, so it is timed on these and scaled
PENALTIES = (0, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1)  # the sets have a variance of 1


def against_aeon(series: list[rledtw.Runs]) -> float:
    from aeon.distances import adtw_distance

    penalty = np.var([x.decode() for x in series]) / 10
    x, y = (s[:PREFIX].decode() for s in series[:2])
    theirs = partial(adtw_distance, x, y, warp_penalty=penalty)
    np.testing.assert_allclose(
        theirs(), rledtw.distance(x, y, penalty=penalty) ** 2, 1e-9
    )
    ours = [
        partial(rledtw.distance, *pair, penalty=penalty) for pair in pairwise(series)
    ]
    mine, other = timing.interleaved([lambda: [call() for call in ours], theirs], 3)
    return other * (len(series[0]) / len(x)) ** 2 * len(ours) / mine


def speed() -> Iterator[Row]:
    ratios = [against_aeon(workloads.paper(name, 0.5)) for name in workloads.PAPER_SETS]
    yield "rho 0.5, aeon's ADTW over ours", geometric_mean(ratios), "target 15"
    for plug, target in ("kettle", 50_000), ("washer", 300):
        yield (
            f"{plug} days, the same",
            against_aeon(workloads.days(plug)),
            f"target {target}",
        )


def table() -> Iterator[Row]:
    stages = np.arange(5)
    costs = np.sqrt(np.abs(np.subtract.outer(stages, stages)))
    nights = workloads.hypnograms()
    own, plain = timing.interleaved(
        [
            partial(rledtw.pdist, nights, cost=cost, workers=1)
            for cost in (costs, "mismatch")
        ]
    )
    yield "hypnograms, five states over mismatch", own / plain, "target: at most 2"


def accuracy() -> Iterator[Row]:
    for name in ("SmallKitchenAppliances", "LargeKitchenAppliances"):
        (train, known), (test, truth) = (
            (workloads.ucr(name, split), workloads.labels(name, split))
            for split in ("TRAIN", "TEST")
        )
        errors = []
        for penalty in PENALTIES:  # leaving one out
            found = rledtw.nearest(train, train, 2, penalty=penalty)[1]
            other = np.where(
                found[:, 0] == np.arange(len(train)), found[:, 1], found[:, 0]
            )
            errors.append(np.mean(known[other] != known))
        for penalty in (0, PENALTIES[np.argmin(errors)]):
            found = rledtw.nearest(test, train, penalty=penalty)[1][:, 0]
            remark = f"{errors[PENALTIES.index(penalty)]:.3f} on the training set"
            yield (
                f"{name}, 1-NN error at penalty {penalty}",
                np.mean(known[found] != truth),
                remark,
            )


if __name__ == "__main__":
    report.main(__doc__, speed, table, accuracy)
