"""Time averages and clusters beside other libraries, and see how good they are.

python -m asv_bench.averaging [averages] [days] [classes] [medoids] [scale]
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

# The adjusted Rand index of k-means with DBA, from tsml-eval.
PUBLISHED = {"SmallKitchenAppliances": 0.268, "LargeKitchenAppliances": 0.139}
LABELS = {"cost": "mismatch", "window": 12}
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


def days() -> Iterator[Row]:
    plugs, series = zip(*workloads.plug_days(), strict=True)
    began = time.perf_counter()
    model = KMeans(3, random_state=0).fit(series)
    yield (
        f"{len(series)} days in three clusters, seconds",
        time.perf_counter() - began,
        "",
    )
    yield "inertia", model.inertia_, ""
    agreement = adjusted_rand_score(plugs, model.labels_)
    yield "adjusted Rand index with the plugs", agreement, ""
    yield "MB", report.own_megabytes(), "target: under 500"


def classes() -> Iterator[Row]:
    for name, published in PUBLISHED.items():
        X, labels = workloads.ucr(name, "TEST"), workloads.labels(name, "TEST")
        models = [KMeans(3, random_state=seed, n_jobs=-1).fit(X) for seed in range(10)]
        yield f"{name}, mean inertia", np.mean([m.inertia_ for m in models]), ""
        scores = [adjusted_rand_score(labels, model.labels_) for model in models]
        yield f"{name}, adjusted Rand index", np.mean(scores), f"published {published}"


def medoids() -> Iterator[Row]:
    from kmedoids import fasterpam
    from scipy.spatial.distance import squareform

    X = workloads.activity()
    matrix = squareform(rledtw.pdist(X, **LABELS))
    model = rledtw.sklearn.KMedoids(range(2, 7), random_state=0, **LABELS)
    seconds = timing.seconds(partial(model.fit, X))
    yield f"{len(X):,} days of activities in 2 to 6 clusters, seconds", seconds, ""
    for count in range(2, 7):
        ours = model.set_params(n_clusters=count).fit(X).inertia_
        best = min(fasterpam(matrix, count, random_state=s).loss for s in range(10))
        what = f"{count} clusters, our loss over FasterPAM's best of ten"
        yield what, ours / best, "target: at most 1.02"


def group_made_up_days(count: int) -> None:
    model = rledtw.sklearn.KMedoids(5, random_state=0, **LABELS)
    model.fit(workloads.made_up_activity(count))


def scale() -> Iterator[Row]:
    times = []
    for count in 10_000, 100_000:
        began = time.perf_counter()
        code = f"from asv_bench import averaging; averaging.group_made_up_days({count})"
        yield (
            f"{count:,} made-up days, MB",
            report.peak_megabytes(code),
            "target: under 1,000",
        )
        times.append(time.perf_counter() - began)
        yield f"{count:,} made-up days, seconds", times[-1], ""
    yield "ten times the days, times as long", times[1] / times[0], "target: at most 12"


if __name__ == "__main__":
    report.main(__doc__, averages, days, classes, medoids, scale)
