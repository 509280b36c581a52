"""Whether `rledtw cluster` makes averages or picks medoids."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from rledtw._engine.options import Options
from rledtw._groups import kmeans, medoids
from rledtw._groups.clusters import Grouping
from rledtw._many.pools import Place
from rledtw._series.costs import Weights, Window
from rledtw._series.runs import Runs


def group(
    series: list[Runs],
    n_clusters: int | Sequence[int],
    by_medoids: bool,
    seed: int,
    window: Window = None,
    cost: str | None = None,
    penalty: float = 0,
    steps: str = "symmetric1",
    normalized: bool = False,
    channels: str = "together",
    channel_weights: Weights = None,
    max_runs: int | None = None,
    workers: int | None = None,
    progress: bool | None = None,
) -> Grouping:
    """k-means, unless medoids are asked for or the distance has no average."""
    has_labels = any(x._about.is_labels for x in series)
    cost = cost or ("mismatch" if has_labels else "squared")
    options = Options(
        "auto",
        window,
        cost,
        None,
        penalty,
        steps,
        normalized,
        channels,
        channel_weights,
    )
    weights, rng = np.ones(len(series)), np.random.RandomState(seed)
    place = Place(workers, progress, None)
    kind = cost, steps, normalized, channels, channel_weights
    has_average = not has_labels and kind == (
        "squared",
        "symmetric1",
        False,
        "together",
        None,
    )
    if has_average and not by_medoids:
        settings = kmeans.Settings(max_runs=max_runs)
        return kmeans.cluster(
            series, weights, n_clusters, "k-means++", settings, options, place, rng
        )
    if max_runs is not None:
        raise ValueError("--max-runs limits averages, but these centres are medoids")
    return medoids.cluster(series, weights, n_clusters, options, place, rng)
