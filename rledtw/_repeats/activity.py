"""Where a sketch is active: its cost against the value that is usual around there."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from rledtw._repeats.measure import Measure
from rledtw._series import episodes
from rledtw._series.arrays.inputs import Floats, Ints
from rledtw._series.runs import Runs
from rledtw._series.series import ends_of
from rledtw._tuning import motifs as tuned


class Activity:
    def __init__(self, x: Runs, shortest: int, longest: int, measure: Measure) -> None:
        self._x, self._shortest, self._longest = x, shortest, longest
        rows, ends = x.values.reshape(x.n_runs, -1), ends_of(x)
        self._block = block = max(tuned.BLOCK * longest, len(x) // tuned.MOST_BLOCKS)
        nearby = (
            x[max(0, at - block) : at + 2 * block] for at in range(0, len(x), block)
        )
        self._idle = np.array(list(map(measure.usual, nearby)))
        self._of_runs = measure.costs(rows, self.idle((ends[:-1] + ends[1:]) // 2))
        self._power = measure.power
        self._find_levels()

    def _find_levels(self) -> None:
        order = np.argsort(self._of_runs)
        ranks = np.cumsum(self._x.lengths[order] * (self._of_runs[order] > 0))
        levels = self._of_runs[order][
            np.searchsorted(ranks, ranks[-1] * np.array(tuned.RANKS))
        ]
        self.flicker = tuned.FLICKER**self._power * levels[-1]
        self._levels = np.maximum(
            [*levels, *levels[-1] * np.array(tuned.LEVELS)], self.flicker
        )

    def turn_to_faint(self) -> bool:
        """Keep only what had passed for flicker beside the rest. Give whether there is any."""
        self._of_runs = self._of_runs * (self._of_runs <= self.flicker)
        self._find_levels()
        return bool(self._of_runs.any())

    def idle(self, samples: Any) -> Floats:
        return self._idle[samples // self._block]

    def seeds(self, starts: Ints, stops: Ints) -> Iterator[list[int]]:
        """The stretches to try: these, and episodes over several levels and pauses."""
        x, activity, shortest = self._x, self._of_runs, self._shortest
        groups = [
            episodes.stretches(x, activity > level, gap)
            for level in set(self._levels)
            for gap in {int(share * shortest) for share in tuned.PAUSES}
        ]
        spans = np.concatenate([*groups, (starts, stops)], axis=1).T
        spans = spans[np.lexsort(spans.T)]
        spans = spans[tuned.FILLED * np.diff(spans)[:, 0] <= self._longest]
        grain = max(1, shortest // tuned.GRAIN)
        spans = spans[np.unique(spans // grain, axis=0, return_index=True)[1]]
        totals = np.interp(
            spans, ends_of(x), np.append(0, activity * x.lengths).cumsum()
        )
        weights = np.sqrt(
            np.diff(totals).clip(0) * np.minimum(np.diff(spans), shortest)
        )
        # A draw by weight, so that one strong machine does not take every place.
        draws = weights[:, 0] / np.random.default_rng(0).exponential(size=len(spans))
        return map(
            np.ndarray.tolist, spans[np.argsort(-draws)[: np.count_nonzero(draws)]]
        )
