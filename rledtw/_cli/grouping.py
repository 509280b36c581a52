"""The steps of `rledtw cluster`: its episodes, its groups, and what it says and saves of them."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

import rledtw
from rledtw._cli import flags, sources, tables, times
from rledtw._cli.output import name_values, note, picture
from rledtw._cli.sources import Named
from rledtw._groups import kmeans, medoids
from rledtw._groups.clusters import Grouping
from rledtw._io import saving
from rledtw._many.pools import Place
from rledtw._pictures import clusters
from rledtw._series import episodes, penalties
from rledtw._series.collection import start_key
from rledtw._series.costs import Weights, Window
from rledtw._series.runs import Runs


def episodes_of(logs: Named, arguments: Namespace) -> tuple[Named, list[tables.Row]]:
    """The episodes of some logs, and the columns that describe each."""
    found, facts = Named([], [], None), []
    options = {name: getattr(arguments, name) for name in flags.EPISODES}
    for key, x in zip(logs.keys, logs.series, strict=True):
        columns = (own.tolist() for own in episodes.find(x, **options))
        for start, stop, is_cut_off in zip(*columns, strict=True):
            found.series.append(x[start:stop])
            found.keys.append(
                (*(key if len(logs.keys) > 1 else ()), start_key(x, start))
            )
            facts.append(
                tables.of_key(key, arguments)
                | {"start": times.as_times(x, start, stop).get("start_time", start)}
                | tables.of_cycle(found.series[-1])
                | {"cut_off": is_cut_off}
            )
    if not facts:
        highest = max(logs.series, key=lambda x: x.values.max())
        raise ValueError(episodes.why_none(highest, **options))
    return found, facts


def group(
    series: list[Runs],
    n_clusters: int | Sequence[int],
    by_medoids: bool,
    seed: int,
    window: Window = None,
    cost: Any = None,
    penalty: float | str = 0,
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
    options = penalties.options_before(locals())
    if penalties.is_auto(penalty):
        options = options.but(
            penalty=penalties.for_groups(series, options, "the input")
        )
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


def report(
    grouped: Grouping, series: list[Runs], keys: list[Any], arguments: Namespace
) -> None:
    """Print the notes, and save the files that were asked for."""
    found, centres, scores, _ = grouped
    paths = _paths(arguments.centres, len(centres)) if arguments.centres else []
    sources.protect(arguments, paths)
    for count, score in scores.items():
        best = ", the best" * (count == len(centres) and isinstance(arguments.k, range))
        note(f"{count} clusters have a silhouette of {score:.3f}{best}")
    if (distinct := len(np.unique(found.labels))) < len(centres):
        note(f"only {distinct} of the {len(centres)} clusters have series", "warning")
    if arguments.plot:
        with picture(arguments.plot, (10, 0.5 + 1.7 * len(centres))) as figure:
            panels = figure.subplots(len(centres), sharex=True, sharey=True)
            clusters.draw(series, keys, found.labels, centres, 0, np.ravel(panels))
            is_scaled = arguments.standardize
            name_values(
                figure, "standard deviations" if is_scaled else "value", is_scaled
            )
    for path, centre in zip(paths, centres, strict=False):
        path.parent.mkdir(parents=True, exist_ok=True)
        rledtw.write(path, centre)
    if arguments.silhouettes:
        with saving.replacing(arguments.silhouettes) as file:
            rows = (f"{count},{score}\n" for count, score in scores.items())
            file.write("".join(["clusters,silhouette\n", *rows]).encode())


def _paths(folder: str, count: int) -> list[Path]:
    """A file for each centre, in a folder that would then hold no others."""
    paths = [Path(folder, f"centre-{number}.csv") for number in range(count)]
    if others := sorted(set(Path(folder).glob("centre-*.csv")) - set(paths)):
        raise ValueError(
            f"{folder} has {others[0].name} from an earlier run, which would pass for one of "
            f"these {count} centres; remove the old centres, or name another folder"
        )
    return paths
