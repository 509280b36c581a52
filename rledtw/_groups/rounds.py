"""A collection that stays with a pool, and the steps of DBA and of k-means on it."""

from __future__ import annotations

import copy
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rledtw._core.encoded import Encoded
from rledtw._engine import averages, fitting
from rledtw._engine.options import Options
from rledtw._many.pools import Pool
from rledtw._many.tiles import PairTile, Task, as_slice, weigh
from rledtw._series.arrays.inputs import Floats, Ints
from rledtw._tuning.work import ALIGNING

_MOST_BLOCKS = 256
_RUNS_A_BLOCK = 4000  # at least, unless that leaves too few blocks to share out
_FEWEST_BLOCKS = 8


class Members:
    """Weighted series in blocks. These depend on the series alone, and so does each sum."""

    def __init__(
        self, series: list[Encoded], weights: Floats, options: Options, pool: Pool
    ) -> None:
        self.series = series
        self.weights = weights
        self.options = options
        self._pool = pool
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

    def distances(self, centres: list[Encoded]) -> Floats:
        """Of each series to each centre; 0 for a series without weight."""
        task = Task(self.options, ("X", "the centres"))
        calls = (
            (_if_weighted, task, block, self.weights[as_slice(block)] > 0, centres)
            for block in self._blocks
        )
        return np.vstack(self._each_block(calls, len(centres)))

    def medoid(self, candidates: int) -> Encoded:
        """Of so many series, evenly spread, the one with the least squared distances."""
        places = np.flatnonzero(self.weights)
        spread = np.linspace(0, len(places) - 1, min(len(places), candidates))
        tried = [self.series[place] for place in places[spread.round().astype(int)]]
        distances = self.distances(tried)
        scale = distances.max() or 1  # whose square might not fit
        return tried[int(np.argmin(self.weights @ (distances / scale) ** 2))]

    def nearest(self, centres: list[Encoded]) -> tuple[Floats, Ints]:
        """Each series' distance to its nearest centre, and which that is."""
        task = Task(self.options, ("X", "the centres"), 1)
        calls = ((_against, task, block, centres) for block in self._blocks)
        distances, labels = zip(*self._each_block(calls, len(centres)), strict=True)
        return np.vstack(distances)[:, 0], np.vstack(labels)[:, 0]

    def improve(
        self, centres: list[Encoded], labels: Ints, most_runs: Sequence[int]
    ) -> tuple[list[Encoded], float]:
        """One round of DBA for each centre that has members, and the cost before it."""
        calls = (
            (_gather, self.options, centres, labels[own], self.weights[own])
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
            (average,), cost = self.improve([average], labels, [most_runs])
            yield average, cost, earlier


def _against(
    task: Task, block: range, centres: list[Encoded], series: list[Encoded], stop: Any
) -> Any:
    return task(PairTile(block, range(len(centres)), False), series, centres, stop)


def _if_weighted(
    task: Task,
    block: range,
    weighted: NDArray[np.bool_],
    centres: list[Encoded],
    series: list[Encoded],
    stop: Any,
) -> Floats:
    distances = np.zeros((len(block), len(centres)))
    edges = np.flatnonzero(np.diff(weighted, prepend=False, append=False))
    for first, end in edges.reshape(-1, 2).tolist():
        distances[first:end] = _against(
            task, block[first:end], centres, series[first:end], stop
        )
    return distances


def _gather(
    options: Options,
    centres: list[Encoded],
    labels: Ints,
    weights: Floats,
    series: list[Encoded],
    stop: Any,
) -> dict[int, tuple[bytes, float]]:
    gathered = {}
    for label in np.unique(labels[weights > 0]).tolist():
        own = np.flatnonzero((labels == label) & (weights > 0))
        chosen = [series[index] for index in own]
        gathered[label] = averages.gather(
            centres[label], chosen, weights[own], options, stop
        )
    return gathered
