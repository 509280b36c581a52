"""The distances within a collection, or within a sample that stands for a large one."""

from __future__ import annotations

import numpy as np

from rledtw._core.encoded import Encoded
from rledtw._engine.options import Options
from rledtw._many.pools import Place
from rledtw._many.tiles import PairTile, Task, TileWork, as_slice
from rledtw._series.arrays.inputs import Floats, Ints
from rledtw._system import memory


class Sample:
    """Distinct series, each with the weight of those that it stands for.

    Attributes
    ----------
    places
        Where each first comes in the collection.
    weights
        In proportion, the greatest being 1.
    """

    def __init__(self, series: list[Encoded], weights: Floats) -> None:
        """Without series, all that have a weight are distinct."""
        counted = np.flatnonzero(weights)
        firsts: dict[tuple[bytes, bytes], int] = {}
        originals = [
            firsts.setdefault((series[i].values, series[i].ends), i) if series else i
            for i in counted.tolist()
        ]
        self.places, kinds = np.unique(originals, return_inverse=True)
        self.weights = np.bincount(kinds, weights[counted] / weights.max())
        self.weights = np.maximum(self.weights / self.weights.max(), 1e-100)
        self._copies = np.bincount(kinds)
        self._series, self._counted = series, counted

    def thin(self, size: int, rng: np.random.RandomState) -> None:
        """Keep at most so many, by priority sampling: any sum of weights is right on average."""
        if len(self.places) > size:
            priorities = self.weights / (1 - rng.uniform(size=len(self.places)))
            order = np.argsort(-priorities, kind="stable")
            kept = np.sort(order[:size])
            self.places, self._copies = self.places[kept], self._copies[kept]
            self.weights = np.maximum(self.weights[kept], priorities[order[size]])
            self.weights /= self.weights.max()

    def measure(self, options: Options, place: Place) -> None:
        """Fill `losses`: in proportion, what each row's weight pays to reach each column."""
        count = len(self.places)
        memory.require(
            8 * count**2, f"a matrix of {count:,} series", "group fewer of them"
        )
        losses = np.zeros((count, count))

        def store(tile: PairTile, values: Floats) -> None:
            if tile.upper:
                values = np.triu(values, 1)
                values = values + values.T
            losses[as_slice(tile.rows), as_slice(tile.columns)] = values
            losses[as_slice(tile.columns), as_slice(tile.rows)] = values.T

        series = [self._series[i] for i in self.places]
        name = "X" if count == len(self._series) else "a sample of X"
        self._task = Task(options, (name, name))
        place.run(TileWork(self._task, series, series, True, store))
        self.take(losses)

    def take(self, losses: Floats) -> None:
        """The same from the distances between the `places`, which it overwrites."""
        # A power of two keeps the sums in range, and changes no digit.
        self._exponent = -np.frexp(losses.max())[1]
        np.ldexp(losses, self._exponent, out=losses)
        losses *= self.weights[:, None]
        self.losses = losses

    def _to_missed_clusters(self, labels: Ints) -> Floats:
        """How far each is from the clusters that the sample lacks, by a member of each."""
        found, firsts = np.unique(labels[self._counted], return_index=True)
        missed = self._counted[firsts[~np.isin(found, labels[self.places])]]
        if not missed.size:
            return np.full(len(self.places), np.inf)
        rows, columns = (
            [self._series[i] for i in own] for own in (self.places, missed)
        )
        tile = PairTile(range(len(rows)), range(len(columns)), False)
        with np.errstate(over="ignore"):
            least = np.ldexp(
                self._task(tile, rows, columns).min(axis=1), self._exponent
            )
        return np.minimum(least, np.finfo(float).max)

    def silhouette(self, labels: Ints) -> float | None:
        """The mean silhouette for the whole collection's labels; None with one cluster."""
        _, own = np.unique(labels[self.places], return_inverse=True)
        missed = self._to_missed_clusters(labels)
        if not own.any() and np.isinf(missed[0]):
            return None
        rows, totals = np.arange(len(own)), np.bincount(own, self.weights)
        # Not a product of matrices, whose last bits would depend on BLAS and its threads.
        sums = np.array([np.bincount(own, row * self.weights) for row in self.losses])
        sums = sums / self.weights[:, None]
        others = totals[own] - self.weights / self._copies
        within = sums[rows, own] / np.where(others > 0, others, 1)
        sums[rows, own] = np.inf
        beside = np.minimum((sums / totals).min(axis=1), missed)
        larger = np.maximum(within, beside)
        scores = (beside - within) / np.where(larger > 0, larger, 1) * (others > 0)
        return float(np.average(scores, weights=self.weights))
