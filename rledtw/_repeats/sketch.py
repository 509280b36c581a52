"""A log at a coarse step, in which slices of one band of lengths are searched for."""

from __future__ import annotations

import functools
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from rledtw._repeats.measure import Measure
from rledtw._repeats.ranges import Ranges, fit
from rledtw._series import episodes, penalties, resampling
from rledtw._series.arrays.inputs import Floats, Ints
from rledtw._series.runs import Runs, build, ends_of
from rledtw._tuning import motifs as tuned


class Trial(NamedTuple):
    """A slice of a sketch, and its matches there, best first and without itself."""

    sketch: Sketch
    start: int
    stop: int
    flat: float  # its total against its best constant, for as many real samples
    busy: float  # the real samples that its activity would fill at its full strength
    starts: Ints
    stops: Ints
    shares: Floats  # of that total
    is_fitted: bool = False


class Sketch:
    """A sample of `x` stands for `width` real ones. Activity is the cost against `idle`."""

    def __init__(
        self, log: Runs, shortest: int, longest: int, measure: Measure
    ) -> None:
        self.width, self.measure = max(1, shortest // tuned.SAMPLES), measure
        self.shortest, self.longest = (-(-n // self.width) for n in (shortest, longest))
        self.x = resampling.resample(
            log, self.width, "mean" if measure.has_means else "hold"
        )
        self._rows = self.x.values.reshape(self.x.n_runs, -1)
        self._shares = self.x.lengths / len(self.x)
        self.idle = penalties.usual(self._rows, self._shares, measure.options.cost)
        activity = self.activity(self._rows)
        order = np.argsort(activity)
        ranks = np.cumsum(self._shares[order] * (activity[order] > 0))
        self._levels = activity[order][
            np.searchsorted(ranks, ranks[-1] * np.array(tuned.RANKS))
        ]
        self.flicker = (
            tuned.FLICKER**measure.power * self._levels[-1]
        )  # which is not activity
        affordable = tuned.BLOCKS / (self.x.n_runs * min(self.longest, self.x.n_runs))
        self.in_play = int(np.clip(affordable, tuned.FEWEST_TRIED, tuned.MOST_TRIED))

    def activity(self, rows: Floats) -> Floats:
        return self.measure.costs(rows, self.idle)

    def at(self, samples: Any) -> Floats:
        """The values of some samples, channels last. Outside the log they are idle."""
        runs = np.searchsorted(ends_of(self.x), samples, "right") - 1
        is_inside = (runs >= 0) & (runs < self.x.n_runs)
        return np.where(is_inside[..., None], self._rows[runs * is_inside], self.idle)

    def seeds(self, series: Ranges) -> Iterator[list[int]]:
        """The stretches to try: whole series, and episodes over several levels and pauses."""
        activity, top = self.activity(self._rows), self._levels[-1]
        levels = np.maximum(
            [*self._levels, *top * np.array(tuned.LEVELS)], self.flicker
        )
        groups = [
            episodes.stretches(self.x, activity > level, gap)
            for level in set(levels)
            for gap in {int(share * self.shortest) for share in tuned.PAUSES}
        ]
        groups.append((series.starts // self.width, series.stops // self.width))
        spans = np.concatenate(groups, axis=1).T
        spans = spans[np.lexsort(spans.T)]
        spans = spans[tuned.FILLED * np.diff(spans)[:, 0] <= self.longest]
        grain = max(1, self.shortest // tuned.GRAIN)
        spans = spans[np.unique(spans // grain, axis=0, return_index=True)[1]]
        totals = np.interp(
            spans, ends_of(self.x), np.append(0, activity * self._shares).cumsum()
        )
        weights = np.sqrt(
            np.diff(totals).clip(0) * np.minimum(np.diff(spans), self.shortest)
        )
        # A draw by weight, so that one strong machine does not take every place.
        draws = weights[:, 0] / np.random.default_rng(0).exponential(size=len(spans))
        return map(
            np.ndarray.tolist, spans[np.argsort(-draws)[: np.count_nonzero(draws)]]
        )

    def framed(self, span: Sequence[int], free: Ranges) -> tuple[int, int] | None:
        """A stretch with a margin on both sides, at a length of the band, if there is room."""
        start, stop = span
        length = stop - start + 2 * max(1, round(tuned.MARGIN * (stop - start)))
        middle = (start + stop) * self.width // 2
        first, last = free.around(middle)
        room = first // self.width, -(-last // self.width)
        return fit(start, stop, length, (self.shortest, self.longest), room)

    def try_out(self, start: int, stop: int) -> Trial | None:
        query = self.x[start:stop]
        if not (flat := self.measure.flat(query)):
            return None
        found, _, shares = self.measure.search(query, [self.x], tuned.FARTHEST)
        middles = (found["start"] + found["stop"]) // 2
        is_other = (middles < start) | (middles >= stop)
        activity = self.activity(query.values.reshape(query.n_runs, -1))
        activity /= activity.max()
        busy = float((query.lengths @ activity) ** 2 / (query.lengths @ activity**2))
        others = (own[is_other] for own in (found["start"], found["stop"], shares))
        return Trial(self, start, stop, flat * self.width, busy * self.width, *others)

    @functools.cached_property
    def _noise(self) -> Runs:
        """The log's values at random, changing as often and at any time."""
        rng = np.random.default_rng(0)
        states = np.unique(self._rows, axis=0, return_inverse=True)[1].ravel()
        # Equal draws merge. A log that is mostly idle is not taken to have short bursts for that.
        unequal = max(0.5, 1 - float(np.sum(np.bincount(states, self._shares) ** 2)))
        held = np.clip(unequal * len(self.x) / self.x.n_runs, 1, self.longest)
        drawn = rng.choice(len(self._rows), tuned.NOISE, p=self._shares)
        return build(self._rows[drawn], rng.geometric(1 / held, tuned.NOISE))

    def by_chance(self, trial: Trial, share: float) -> float:
        """How many matches within a share are to be expected of noise."""
        query = self.x[trial.start : trial.stop]
        found = self.measure.search(query, [self._noise], share * (1 + 1e-9))[0]
        return len(found) * len(self.x) / len(self._noise)
