"""The centres of `rledtw cluster`: averages or medoids, and their files."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np

import rledtw
from rledtw._cli.output import note
from rledtw._engine.options import options_in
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
    options = options_in(locals())
    weights, rng = np.ones(len(series)), np.random.RandomState(seed)
    place = Place(workers, progress, None)
    is_classic = (cost, steps, channels) == ("squared", "symmetric1", "together")
    has_average = is_classic and not (has_labels or normalized)
    if has_average and channel_weights is None and not by_medoids:
        settings = kmeans.KMeansSettings(max_runs=max_runs)
        return kmeans.cluster(
            series, weights, n_clusters, "k-means++", settings, options, place, rng
        )
    if max_runs is not None:
        raise ValueError("--max-runs limits averages, but these centres are medoids")
    return medoids.cluster(series, weights, n_clusters, options, place, rng)


def save(centres: list[Runs], folder: str) -> None:
    """Write a file for each centre, and say what the files alone would not."""
    Path(folder).mkdir(parents=True, exist_ok=True)
    paths = [Path(folder, f"centre-{number}.csv") for number in range(len(centres))]
    for path, centre in zip(paths, centres, strict=True):
        rledtw.write(path, centre)
    if centres[0]._about.is_labels:
        note(f"the centres hold the codes of the labels {centres[0].states}")
    if others := sorted(set(Path(folder).glob("centre-*.csv")) - set(paths)):
        names = ", ".join(path.name for path in others)
        note(f"{folder} also has centres from an earlier run: {names}", "warning")
