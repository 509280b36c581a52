"""k-means with DBA's averages as its centres, for the estimator and for the command."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from rledtw._core.encoded import Encoded
from rledtw._engine.options import Options
from rledtw._groups import starts
from rledtw._groups.clusters import Clusters, Counts, Grouping
from rledtw._groups.rounds import Members
from rledtw._groups.sample import Sample
from rledtw._many.pools import Place
from rledtw._series.arrays.inputs import Floats
from rledtw._series.runs import Runs
from rledtw._system import bars, checks

_USUAL_ROUNDS = 10
_SETTLING = 1e-3  # a round's gain, as a share, from which the medoids are worth a try
_CANDIDATES = 16  # for a cluster's medoid
_MOST_SCORED = 2000  # series, on whose pairs a silhouette is taken


class KMeansSettings:
    """The arguments of `sklearn.KMeans` that have the same names, checked."""

    def __init__(
        self,
        n_init: int = 1,
        max_iter: int = 50,
        tol: float = 1e-5,
        max_runs: Any = None,
    ) -> None:
        self.n_init = checks.as_count(n_init, "n_init", 1)
        self.max_iter = checks.as_count(max_iter, "max_iter", 1)
        checks.as_amount(tol, "tol")
        self.tol, self.max_runs = tol, starts.as_most_runs(max_runs)


def cluster(
    runs: list[Runs],
    weights: Floats,
    n_clusters: Any,
    init: str | list[Runs],
    settings: KMeansSettings,
    options: Options,
    place: Place,
    rng: np.random.RandomState,
) -> Grouping:
    """The best of some runs of Lloyd's algorithm."""
    counts, series = Counts(n_clusters, len(runs)), [x._encoded for x in runs]
    options, firsts = starts.settled(
        options, runs, [] if isinstance(init, str) else init
    )
    init = firsts or init
    if isinstance(init, str) and init not in ("k-means++", "random"):
        raise ValueError(
            f'init must be "k-means++", "random" or some series, not {init!r}'
        )
    if not isinstance(init, str) and counts.tried != [len(init)]:
        raise ValueError(
            f"init has {len(init)} series, but n_clusters is {n_clusters!r}"
        )
    sample = Sample(series, weights)
    if counts.is_choice:
        # Each number of clusters gets a copy of the generator, so none affects another.
        sample.thin(_MOST_SCORED, copy.deepcopy(rng))
        sample.measure(options, place)
    with place.pool() as pool:
        members = Members(series, weights, options, pool)
        work = _USUAL_ROUNDS * sum(counts.tried) * members.nanoseconds
        with bars.bar(place.progress, None, work, "round") as advance:

            def fit(count: int) -> Clusters:
                drawn = isinstance(init, str)
                firsts = (
                    _start(members, init, count, rng)
                    for _ in range(settings.n_init if drawn else 1)
                )
                tries = (
                    _lloyd(members, first, settings, drawn, advance) for first in firsts
                )
                return min(tries, key=lambda found: found.inertia)

            found, scores = counts.best(fit, sample.silhouette, rng)
    centres = [
        starts.as_average(
            centre, [runs[i] for i in np.flatnonzero(found.labels == label)] or runs
        )
        for label, centre in enumerate(found.centres)
    ]
    return Grouping(found, centres, scores)


def _start(
    members: Members, init: Any, count: int, rng: np.random.RandomState
) -> list[Encoded]:
    if not isinstance(init, str):
        return [x._encoded for x in init]
    weights = members.weights
    chosen: list[int] = []
    nearest = np.full(len(weights), np.inf)
    for _ in range(count):
        chances = weights.copy()
        chances[chosen] = 0
        spread = (
            init == "k-means++" and bool(chosen) and bool((chances * nearest).any())
        )
        if spread:
            chances *= (nearest / nearest.max()) ** 2
        if not chances.any():
            chances = weights
        # Of a few series that are drawn, k-means++ keeps the one that lowers the cost most.
        draws = rng.uniform(size=2 + int(math.log(count)) if spread else 1)
        drawn = np.searchsorted(np.cumsum(chances), draws * chances.sum(), "right")
        drawn = np.minimum(drawn, np.flatnonzero(chances)[-1])
        best = 0
        if init == "k-means++":
            found = members.distances(drawn, nearest)
            found = np.minimum(found, nearest[:, None])
            best = int(np.argmin(weights @ (found / (found.max() or 1)) ** 2))
            nearest = found[:, best]
        chosen.append(int(drawn[best]))
    return [members.series[index] for index in chosen]


def _lloyd(
    members: Members,
    centres: list[Encoded],
    settings: KMeansSettings,
    may_restart: bool,
    advance: Callable[[int], object],
) -> Clusters:
    """Rounds that move the centres and then the series, and never raise the inertia."""
    limit, tried = settings.max_runs, list[Encoded]()
    if limit is not None:
        centres = [starts.within(centre, limit) for centre in centres]
    found = _assign(members, centres, limit, 0, None)
    moving = np.ones(len(centres), dtype=bool)
    settling = max(settings.tol, _SETTLING)
    for rounds in range(1, settings.max_iter + 1):
        most_runs = [
            _most_runs(members, centre, found.labels == label, limit)
            for label, centre in enumerate(found.centres)
        ]
        centres, _ = members.among(moving[found.labels]).improve(
            found.centres, found.labels, found.distances, most_runs
        )
        before, found = found, _assign(members, centres, limit, rounds, found)
        if may_restart and found.inertia >= before.inertia * (1 - settling):
            settling = settings.tol
            found = _restarted(members, found, settings, tried)
        advance(1)
        if found.inertia >= before.inertia * (1 - settings.tol):
            break
        # A cluster rests if it has kept its members, and has stopped gaining.
        moving = _costs(members, found) < _costs(members, before) * (1 - settings.tol)
        changed = found.labels != before.labels
        moving[found.labels[changed]] = moving[before.labels[changed]] = True
    return found


def _restarted(
    members: Members, found: Clusters, settings: KMeansSettings, tried: list[Encoded]
) -> Clusters:
    """With the average from a cluster's medoid as its centre, wherever that is better.

    DBA never adds a burst that its start lacks, so a poor start would stay for good.
    """
    centres, limit = list(found.centres), settings.max_runs
    for label, own_cost in enumerate(_costs(members, found)):
        if own_cost == 0:
            continue
        own = found.labels == label
        cluster, to_beat = members.among(own), own_cost * (1 - settings.tol)
        medoid = cluster.medoid(_CANDIDATES)
        if any(medoid is other for other in tried):
            continue
        tried.append(medoid)
        most_runs = _most_runs(members, medoid, own, limit)
        trial = cluster.averages(starts.within(medoid, most_runs), most_runs)
        for left in reversed(range(_USUAL_ROUNDS)):
            average, cost, earlier = next(trial)
            if cost < to_beat:
                centres[label] = average
            # Gains shrink from round to round, so the last one shows what is in reach.
            if cost < to_beat or cost - left * (earlier - cost) >= to_beat:
                break
    if all(new is old for new, old in zip(centres, found.centres, strict=True)):
        return found
    return _assign(members, centres, limit, found.rounds, found)


def _costs(members: Members, found: Clusters) -> Floats:
    """Each cluster's part of the inertia."""
    with np.errstate(over="ignore"):
        own = members.weights * found.distances**2
    return np.bincount(found.labels, own, len(found.centres)).astype(float)


def _most_runs(members: Members, centre: Encoded, own: Any, limit: int | None) -> int:
    """A centre may keep the runs that it has, or a round could raise the cost."""
    if limit is not None:
        return limit
    places = np.flatnonzero(own & (members.weights > 0))
    chosen = [members.series[index] for index in places]
    return max(centre.runs, starts.usual_runs(chosen) if chosen else 1)


def _assign(
    members: Members,
    centres: list[Encoded],
    limit: int | None,
    rounds: int,
    before: Clusters | None,
) -> Clusters:
    """Give each series its nearest centre. An empty cluster takes the farthest series."""
    distances, labels = members.nearest(centres, before)
    centres, tried = list(centres), np.zeros(len(labels), dtype=bool)
    for _ in centres:  # filling one cluster may empty another
        empty = np.flatnonzero(np.bincount(labels, members.weights, len(centres)) == 0)
        reach = np.where(tried | (members.weights == 0), 0, distances)
        if not (empty.size and reach.any()):
            break
        farthest = int(np.argmax(reach))
        tried[farthest] = True
        centres[empty[0]] = starts.within(
            members.series[farthest], limit or members.series[farthest].runs
        )
        distances, labels = members.nearest(centres)
    with np.errstate(over="ignore"):
        inertia = float(np.sum(members.weights * distances**2))
    return Clusters(centres, labels, distances, inertia, rounds)
