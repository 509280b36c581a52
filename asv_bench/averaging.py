"""Time averages and k-means beside other libraries, and see how good they are.

python -m asv_bench.averaging [averages] [days] [classes]
"""

from __future__ import annotations

import time
from collections.abc import Iterator
from functools import partial
from statistics import geometric_mean

import numpy as np
from sklearn.metrics import adjusted_rand_score

import rledtw
from asv_bench import report
from asv_bench.benchmarks import timing, workloads
from asv_bench.report import Row
from rledtw.sklearn import KMeans

PLUGS = ("kettle", "toaster", "washer")
ROUNDS = 30
PEER_ROUNDS = 2  # all of aeon's rounds take the same time, so these are scaled


def one_class(X: np.ndarray) -> tuple[float, float]:
    """Our cost over tslearn's from the medoid, and the faster peer's time over ours."""
    from aeon.clustering.averaging import elastic_barycenter_average
    from tslearn import barycenters

    start = rledtw.barycenter(X, max_iter=0, max_runs=X.shape[1]).decode()
    ours = partial(rledtw.barycenter, X, init=start, max_iter=ROUNDS, workers=1)
    tslearn = partial(
        barycenters.dtw_barycenter_averaging, X, init_barycenter=start[:, None]
    )
    aeon = partial(
        elastic_barycenter_average, X[:, None], init_barycenter=start[None], tol=0
    )
    tslearn(max_iter=1), aeon(max_iters=1)  # which compiles them
    began = time.perf_counter()
    theirs = tslearn(max_iter=ROUNDS)
    whole = time.perf_counter() - began
    # A peer's whole run is tslearn's, shortened by as much as aeon's rounds are faster.
    rounds = [
        partial(tslearn, max_iter=PEER_ROUNDS),
        partial(aeon, max_iters=PEER_ROUNDS),
    ]
    slow, other = timing.interleaved(rounds, 1)
    mine, cost = (np.sum(rledtw.cdist([a], X) ** 2) for a in (ours(), theirs))
    return mine / cost, whole * min(1, other / slow) / timing.seconds(ours)


def averages() -> Iterator[Row]:
    for names, target in (
        (("SmallKitchenAppliances", "LargeKitchenAppliances"), 20),
        (("GunPoint",), 4),
    ):
        found = [
            one_class(workloads.ucr(name)[workloads.labels(name) == label][:40])
            for name in names
            for label in np.unique(workloads.labels(name))
        ]
        costs, speeds = zip(*found, strict=True)
        what = "the kitchen sets" if len(names) > 1 else names[0]
        remark = f"target: at most 1.01 (worst {max(costs):.3f})"
        yield f"{what}, our cost over tslearn's", geometric_mean(costs), remark
        remark = f"target {target} (least {min(speeds):.0f})"
        yield f"{what}, the faster peer over ours", geometric_mean(speeds), remark


def cluster_days(penalty: float) -> tuple[int, float]:
    """How many days there are, and how well three clusters agree with their plugs."""
    days = [(plug, day) for plug in PLUGS for day in workloads.days(plug, None)]
    model = KMeans(3, penalty=penalty, random_state=0, n_jobs=-1).fit(
        [day for _, day in days]
    )
    return len(days), adjusted_rand_score([plug for plug, _ in days], model.labels_)


def days() -> Iterator[Row]:
    began = time.perf_counter()
    count, agreement = cluster_days(0)
    yield f"{count} days in three clusters, seconds", time.perf_counter() - began, ""
    yield "adjusted Rand index with the plugs", agreement, ""
    code = "from asv_bench.averaging import cluster_days; cluster_days(0)"
    yield "MB", report.peak_megabytes(code), "target: under 500"


def classes() -> Iterator[Row]:
    case = "SmallKitchenAppliances", "TEST"
    scores = [
        adjusted_rand_score(
            workloads.labels(*case),
            KMeans(3, random_state=seed, n_jobs=-1).fit_predict(workloads.ucr(*case)),
        )
        for seed in range(5)
    ]
    yield (
        f"{case[0]}, adjusted Rand index",
        np.mean(scores),
        " ".join(f"{s:.2f}" for s in scores),
    )


if __name__ == "__main__":
    report.main(__doc__, averages, days, classes)
