"""A collection that stays with a pool, and the steps of DBA and of k-means on it."""

from __future__ import annotations

import copy
import math
import operator
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rledtw._core.encoded import Encoded
from rledtw._engine import averages, fitting
from rledtw._engine.options import Options
from rledtw._groups.clusters import Clusters
from rledtw._many.pools import Pool
from rledtw._many.tiles import PairTile, Task, as_slice, weigh
from rledtw._series.arrays.inputs import Floats, Ints
from rledtw._tuning.work import ALIGNING

_MOST_BLOCKS = 256
_RUNS_A_BLOCK = 4000  # at least, unless that leaves too few blocks to share out
_FEWEST_BLOCKS = 8
_MOST_REMEMBERED = 1000  # series, whose distances to each other fit 8 MB


class Members:
    """Weighted series in blocks. The blocks do not depend on the workers, so no sum does."""

    def __init__(
        self, series: list[Encoded], weights: Floats, options: Options, pool: Pool
    ) -> None:
        self.series = series
        self.weights = weights
        self.options = options
        self._pool = pool
        self._known: dict[int, Floats] = {}  # a series' distances, infinite if unknown
        runs = np.cumsum([x.runs for x in series])
        count = np.clip(runs[-1] // _RUNS_A_BLOCK, _FEWEST_BLOCKS, _MOST_BLOCKS)
        cuts = np.searchsorted(runs, np.linspace(0, runs[-1], count + 1)[1:-1])
        borders = np.unique([0, *cuts, len(series)]).tolist()
        self._blocks = [range(*ends) for ends in pairwise(borders)]
        all_pairs = float(weigh(series, options).sum()) ** 2
        self.nanoseconds = all_pairs / len(series)  # for all against one

    def among(self, chosen: NDArray[np.bool_]) -> Members:
        """The same blocks, in which only some series have any weight."""
        some = copy.copy(self)
        some.weights = np.where(chosen, self.weights, 0)
        return some

    def _each_block(self, calls: Iterator[tuple[Any, ...]], passes: float) -> list[Any]:
        orders = (
            (block, call, [self._pool.hold(self.series, block)])
            for block, call in zip(self._blocks, calls, strict=True)
        )
        results: dict[range, Any] = {}
        self._pool.carry_out(orders, passes * self.nanoseconds, results.__setitem__)
        return [results[block] for block in self._blocks]

    def _against(self, task: Task, centres: list[Encoded], *known: Any) -> list[Any]:
        calls = (
            (
                _against,
                task,
                block,
                tuple(own[as_slice(block)] for own in known),
                centres,
            )
            for block in self._blocks
        )
        return self._each_block(calls, len(centres))

    def distances(self, places: Ints, cutoffs: Any = np.inf) -> Floats:
        """Of each series to those at some places. One over its row's cutoff may be infinite.

        A series without weight gets zeros.
        """
        blank, distinct = np.full(len(self.series), np.inf), np.unique(places)
        table = np.column_stack(
            [self._known.get(at, blank) for at in distinct.tolist()]
        )
        cutoffs, skipped = np.where(self.weights > 0, cutoffs, -1.0), table < np.inf
        if (cutoffs[distinct] == np.inf).all():  # each of these pairs comes twice
            skipped[distinct] |= ~np.tri(len(distinct), dtype=bool)
        task = Task(self.options, ("X", "the centres"))
        centres = [self.series[at] for at in distinct]
        table = np.minimum(
            table, np.vstack(self._against(task, centres, cutoffs, blank, skipped))
        )
        table[distinct] = np.minimum(table[distinct], table[distinct].T)
        if len(self.series) <= _MOST_REMEMBERED:
            self._known.update(zip(distinct.tolist(), table.T, strict=True))
        table = table[:, distinct.searchsorted(places)]
        return np.where(cutoffs[:, None] < 0, 0, table)

    def medoid(self, candidates: int) -> Encoded:
        """Of so many series, evenly spread, the one with the least squared distances."""
        places = np.flatnonzero(self.weights)
        spread = np.linspace(0, len(places) - 1, min(len(places), candidates))
        tried = places[spread.round().astype(int)]
        distances = self.distances(tried)
        scale = distances.max() or 1  # whose square might not fit
        return self.series[tried[np.argmin(self.weights @ (distances / scale) ** 2)]]

    def nearest(
        self, centres: list[Encoded], before: Clusters | None = None
    ) -> tuple[Floats, Ints]:
        """Each series' distance to its nearest centre, and which that is.

        A centre that has not moved since `before` cannot be nearer than the series' own centre was
        then.
        """
        task, known = Task(self.options, ("X", "the centres"), 1), list[Any]()
        if before:
            rests = np.array(list(map(operator.is_, centres, before.centres)))
            stays, was = rests[before.labels], before.distances
            known = [np.where(stays, was, np.inf), np.where(stays, np.inf, was)]
            known.append(np.broadcast_to(rests, (len(was), len(rests))))
        found = zip(*self._against(task, centres, *known), strict=True)
        distances, labels = (np.vstack(own)[:, 0] for own in found)
        if before:
            stays &= (distances > was) | (distances == was) & (before.labels < labels)
            distances[stays], labels[stays] = was[stays], before.labels[stays]
        return distances, labels

    def improve(
        self,
        centres: list[Encoded],
        labels: Ints,
        distances: Floats,
        most_runs: Sequence[int],
    ) -> tuple[list[Encoded], float]:
        """One round of DBA for each centre that has members, and the cost before it.

        The series' distances to their centres prune the alignments, or are infinite.
        """
        calls = (
            (
                _gather,
                self.options,
                centres,
                labels[own],
                self.weights[own],
                distances[own],
            )
            for own in map(as_slice, self._blocks)
        )
        parts: dict[int, list[bytes]] = defaultdict(list)
        cost = 0.0
        for gathered in self._each_block(calls, ALIGNING):
            for label, (targets, own_cost) in gathered.items():
                parts[label].append(targets)
                cost += own_cost
        improved = list(centres)
        for label, own in parts.items():
            old = centres[label]
            targets = averages.combine(own, old.channels)
            improved[label] = fitting.fit(targets, old, old.channels, most_runs[label])
        if not (math.isfinite(cost) and all(centre.finite for centre in improved)):
            raise ValueError(
                "the sum of squared distances overflows float64; scale the values down"
            )
        return improved, cost

    def averages(
        self, average: Encoded, most_runs: int
    ) -> Iterator[tuple[Encoded, float, float]]:
        """Rounds of DBA without end: each average, and the costs of the two before it."""
        labels, cost = np.zeros(len(self.series), int), math.inf
        while True:
            earlier = cost
            (average,), cost = self.improve(
                [average], labels, labels + np.inf, [most_runs]
            )
            yield average, cost, earlier


def _against(
    task: Task,
    block: range,
    known: tuple[Any, ...],
    centres: list[Encoded],
    series: list[Encoded],
    stop: Any,
) -> Any:
    return task(
        PairTile(block, range(len(centres)), False), series, centres, stop, known
    )


def _gather(
    options: Options,
    centres: list[Encoded],
    labels: Ints,
    weights: Floats,
    distances: Floats,
    series: list[Encoded],
    stop: Any,
) -> dict[int, tuple[bytes, float]]:
    gathered = {}
    for label in np.unique(labels[weights > 0]).tolist():
        own = np.flatnonzero((labels == label) & (weights > 0))
        chosen = [series[index] for index in own]
        gathered[label] = averages.gather(
            centres[label], chosen, weights[own], distances[own], options, stop
        )
    return gathered
