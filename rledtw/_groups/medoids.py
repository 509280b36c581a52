"""k-medoids by FasterPAM, for the estimator and for the command."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from rledtw._engine.options import Options
from rledtw._groups.clusters import Clusters, Counts, Grouping
from rledtw._groups.rounds import Members
from rledtw._groups.sample import Sample
from rledtw._many.pools import Place
from rledtw._series import costs
from rledtw._series.arrays.inputs import Floats, Ints
from rledtw._series.runs import Runs
from rledtw._system import extras

_MOST_PAIRED = 10_000  # distinct series, whose matrix takes 800 MB
_SAMPLED = 4000  # of a larger collection
_SAMPLED_A_CLUSTER = 4  # at least
_STARTS = 5


def cluster(
    runs: list[Runs],
    weights: Floats,
    n_clusters: Any,
    options: Options,
    place: Place,
    rng: np.random.RandomState,
) -> Grouping:
    """Clusters around the members that have the least weighted sum of distances."""
    kmedoids = extras.load("kmedoids", "sklearn")
    counts = Counts(n_clusters, len(runs))
    options, series = costs.prepare(options, runs, "series {} of X".format)
    sample = Sample(series, weights)
    if len(sample.places) > _MOST_PAIRED:
        sample.thin(max(_SAMPLED, _SAMPLED_A_CLUSTER * counts.tried[-1]), rng)
    sample.measure(options, place)
    medoids: dict[int, Ints] = {}
    with place.pool() as pool:
        members = Members(series, weights, options, pool)

        def fit(count: int) -> Clusters:
            chosen, rounds = _choose(kmedoids, sample, count, rng)
            # With too few distinct series, some clusters get a repeat, and stay empty.
            spare = np.setdiff1d(np.arange(count), chosen)[: count - len(chosen)]
            medoids[count] = np.concatenate([chosen, spare])
            centres = [series[index] for index in medoids[count]]
            distances, labels = members.nearest(centres)
            given = [runs[index] for index in medoids[count]]
            labels = keep_centres(runs, distances, labels, given, labels)
            with np.errstate(over="ignore"):
                inertia = float(np.sum(weights * distances))
            return Clusters(centres, labels, distances, inertia, rounds)

        found, scores = counts.best(fit, sample.silhouette, rng)
    places = medoids[len(found.centres)]
    return Grouping(found, [runs[index] for index in places], scores, places)


def _choose(
    kmedoids: Any, sample: Sample, count: int, rng: np.random.RandomState
) -> tuple[Ints, int]:
    """The places of at most `count` medoids, the heaviest cluster's first; and the rounds."""
    losses, rounds = sample.losses, 1
    if count >= len(losses):
        chosen = np.arange(len(losses))
    elif count == 1:  # for which the package reads the matrix the other way round
        chosen = losses.sum(axis=0).argmin(keepdims=True)
    else:
        seeds = rng.randint(2**31 - 1, size=_STARTS).tolist()
        tries = (
            kmedoids.fasterpam(losses, count, random_state=seed, n_cpu=1)
            for seed in seeds
        )
        best = min(tries, key=lambda found: found.loss)
        chosen, rounds = np.sort(best.medoids).astype(np.int64), best.n_iter
    sizes = np.bincount(losses[:, chosen].argmin(axis=1), sample.weights, len(chosen))
    return sample.places[chosen[np.argsort(-sizes, kind="stable")]], rounds


def keep_centres(
    series: Sequence[Runs],
    distances: Floats,
    labels: Ints,
    centres: Sequence[Runs],
    used: Ints,
) -> Ints:
    """The labels, with each series that is the centre of a `used` cluster put in that one.

    Series that differ can be at distance 0, so an earlier centre may be just as near.
    """
    own = {centres[label]: label for label in np.unique(used)[::-1].tolist()}
    labels = labels.copy()
    for index in np.flatnonzero(distances == 0).tolist():
        labels[index] = own.get(series[index], labels[index])
    return labels
