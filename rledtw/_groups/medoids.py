"""k-medoids by FasterPAM, for the estimator and for the command."""

from __future__ import annotations

from collections.abc import Callable, Sequence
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
    options.require_symmetry("a clustering")
    counts = Counts(n_clusters, len(runs))
    options, series = costs.prepare(options, runs, "series {} of X".format)
    sample = Sample(series, weights)
    if len(sample.places) > _MOST_PAIRED:
        sample.thin(max(_SAMPLED, _SAMPLED_A_CLUSTER * counts.tried[-1]), rng)
    sample.measure(options, place)
    with place.pool() as pool:
        members = Members(series, weights, options, pool)

        def assign(medoids: Ints) -> tuple[Floats, Ints]:
            distances, labels = members.nearest([series[i] for i in medoids])
            centres = [runs[i] for i in medoids]
            return distances, keep_centres(runs, distances, labels, centres, labels)

        found = _best(sample, counts, weights, assign, rng)
    return found._replace(centres=[runs[i] for i in found.clusters.centres])


def of_matrix(
    matrix: Floats, weights: Floats, n_clusters: Any, rng: np.random.RandomState
) -> Grouping:
    """The same from a square matrix of distances."""
    sample = Sample([], weights)
    sample.take(matrix[np.ix_(sample.places, sample.places)])

    def assign(medoids: Ints) -> tuple[Floats, Ints]:
        return matrix[:, medoids].min(axis=1), matrix[:, medoids].argmin(axis=1)

    return _best(sample, Counts(n_clusters, len(matrix)), weights, assign, rng)


def _best(
    sample: Sample,
    counts: Counts,
    weights: Floats,
    assign: Callable[[Ints], tuple[Floats, Ints]],
    rng: np.random.RandomState,
) -> Grouping:
    """The best clusters, whose centres are the places of their medoids."""
    kmedoids = extras.load("kmedoids", "sklearn")

    def fit(count: int) -> Clusters:
        chosen, rounds = _choose(kmedoids, sample, count, rng)
        # With too few distinct series, some clusters get a repeat, and stay empty.
        spare = np.setdiff1d(np.arange(count), chosen)[: count - len(chosen)]
        distances, labels = assign(medoids := np.concatenate([chosen, spare]))
        with np.errstate(over="ignore"):
            inertia = float(np.sum(weights * distances))
        return Clusters(medoids.tolist(), labels, distances, inertia, rounds)

    found, scores = counts.best(fit, sample.silhouette, rng)
    return Grouping(found, [], scores, np.array(found.centres))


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
