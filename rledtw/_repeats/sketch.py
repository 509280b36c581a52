"""A *sketch*: the log averaged to a coarse step, for quick searches of one band of lengths."""

from __future__ import annotations

import functools
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from rledtw._repeats.activity import Activity
from rledtw._repeats.measure import Measure
from rledtw._repeats.ranges import Ranges, fit
from rledtw._series import resampling
from rledtw._series.arrays.inputs import Floats, Ints
from rledtw._series.runs import Runs, build
from rledtw._series.series import ends_of
from rledtw._tuning import motifs as tuned


class Trial(NamedTuple):
    """A slice of a sketch, and its matches there, best first and without itself."""

    sketch: Sketch
    start: int
    stop: int
    flat: float  # its total against its best constant, for as many real samples
    busy: float  # the real samples that its activity would fill at its full strength
    is_crowded: bool  # by activity on its sides
    starts: Ints
    stops: Ints
    shares: Floats  # of that total
    is_fitted: bool = False


class Sketch:
    """A sample of `x` stands for `width` real ones."""

    def __init__(
        self, log: Runs, band: tuple[int, int], width: int, measure: Measure
    ) -> None:
        self.width, self.measure = width, measure
        self.shortest, self.longest = (-(-n // width) for n in band)
        self.x = resampling.resample(
            log, width, "mean" if measure.has_means else "hold"
        )
        self._rows = self.x.values.reshape(self.x.n_runs, -1)
        self.activity = Activity(self.x, self.shortest, self.longest, measure)
        affordable = tuned.SWEPT / (self.x.n_runs * min(self.longest, self.x.n_runs))
        self.in_play = int(np.clip(affordable, tuned.FEWEST_TRIED, tuned.MOST_TRIED))

    def at(self, samples: Any, outside: Floats) -> Floats:
        """The values of some samples, channels last."""
        runs = np.searchsorted(ends_of(self.x), samples, "right") - 1
        is_inside = (runs >= 0) & (runs < self.x.n_runs)
        return np.where(is_inside[..., None], self._rows[runs * is_inside], outside)

    def _activity_of(self, start: int, stop: int) -> tuple[Runs, Floats]:
        x, idle = self.x[start:stop], self.activity.idle((start + stop) // 2)
        return x, self.measure.costs(x.values.reshape(x.n_runs, -1), idle)

    def framed(self, span: Sequence[int], free: Ranges) -> tuple[int, int] | None:
        """A stretch with a margin on both sides, at a length of the band, if there is room."""
        start, stop = max(0, span[0]), min(span[1], len(self.x))
        if start >= stop:
            return None
        x, activity = self._activity_of(start, stop)
        is_square = self.measure.flat(x) < tuned.SQUARE * float(x.lengths @ activity)
        least = 1 if self.width == 1 else 2  # as an edge may lie inside a sample
        length = len(x) + 2 * max(least, round(tuned.MARGIN * len(x) * is_square))
        middle = (start + stop) * self.width // 2
        first, last = free.around(middle)
        room = first // self.width, -(-last // self.width)
        return fit(start, stop, length, (self.shortest, self.longest), room)

    def try_out(self, start: int, stop: int) -> Trial | None:
        query, activity = self._activity_of(start, stop)
        if not (flat := self.measure.flat(query)):
            return None
        found, _, shares = self.measure.search(query, [self.x], tuned.FARTHEST)
        middles = (found["start"] + found["stop"]) // 2
        is_other = (middles < start) | (middles >= stop)
        size = len(query)
        wider, around = self._activity_of(
            max(0, start - size), min(stop + size, len(self.x))
        )
        is_crowded = wider.lengths @ around > (1 + tuned.CROWDED) * (
            query.lengths @ activity
        )
        activity /= activity.max()
        busy = float((query.lengths @ activity) ** 2 / (query.lengths @ activity**2))
        others = (own[is_other] for own in (found["start"], found["stop"], shares))
        return Trial(
            self,
            start,
            stop,
            flat * self.width,
            busy * self.width,
            bool(is_crowded),
            *others,
        )

    @functools.cached_property
    def _noise(self) -> Runs:
        """Noise that has the log's values, and changes as often as the log does."""
        rng, shares = np.random.default_rng(0), self.x.lengths / len(self.x)
        states = np.unique(self._rows, axis=0, return_inverse=True)[1].ravel()
        # Equal draws merge into longer runs. Otherwise the noise of a mostly idle log would have
        # only short bursts.
        unequal = max(0.5, 1 - float(np.sum(np.bincount(states, shares) ** 2)))
        held = np.clip(unequal * len(self.x) / self.x.n_runs, 1, self.longest)
        drawn = rng.choice(len(self._rows), tuned.NOISE, p=shares)
        return build(self._rows[drawn], rng.geometric(1 / held, tuned.NOISE))

    @functools.cached_property
    def _wanders(self) -> bool:
        """Whether the log keeps moving away from where it was, as a random walk does."""
        samples = np.linspace(0, len(self.x) - 1, tuned.NOISE).astype(int)
        now, soon, later = (
            self.at(samples + lag, np.nan * self._rows[0])
            for lag in (0, self.shortest, 4 * self.shortest)
        )
        near, far = (
            np.nansum(np.abs(own - now)[later == later]) for own in (soon, later)
        )
        return self.measure.has_means and bool(far > tuned.WANDERING * near)

    @functools.cached_property
    def _walk(self) -> Runs:
        """The log's steps in a random order, bent to meet the log once in each longest length."""
        rng, size = np.random.default_rng(0), self.longest
        knots = self.at(np.arange(0, len(self.x), size), self._rows[-1])
        knots = np.vstack([knots, self._rows[-1]])
        blocks = rng.integers(len(knots) - 1, size=max(1, tuned.WALK // size))
        samples = rng.integers(1, len(self.x), (len(blocks), size))
        after, before = (self.at(samples - back, self._rows[0]) for back in (0, 1))
        steps = after - before
        steps += (knots[blocks + 1] - knots[blocks] - steps.sum(axis=1))[:, None] / size
        return build(np.concatenate(knots[blocks, None] + steps.cumsum(axis=1)), None)

    def by_chance(self, trial: Trial, share: float) -> Iterator[float]:
        """How many matches within a share are to be expected of noise, and of a random walk."""
        query = self.x[trial.start : trial.stop]
        logs = [(self._noise, share * (1 + 1e-9))]
        if self._wanders:  # there the near misses count too
            logs.append((self._walk, share * tuned.LOOK))
        for log, reach in logs:
            yield (
                len(self.measure.search(query, [log], reach)[0])
                * len(self.x)
                / len(log)
            )
