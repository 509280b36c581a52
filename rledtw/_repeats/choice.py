"""Which of the slices that were tried are motifs, and where their matches end."""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from rledtw._repeats import extent
from rledtw._repeats.ranges import Ranges
from rledtw._repeats.sketch import Trial
from rledtw._series.arrays.inputs import Floats, Ints
from rledtw._tuning import motifs as tuned


class Choice(NamedTuple):
    trial: Trial
    weight: float
    near: Ints  # which of its matches are occurrences


def _jumps(shares: Floats, beyond: float) -> tuple[Floats, Floats]:
    """The logarithm of the factor from each share to the next; and that, or 0 if it is chance.

    Among unrelated slices, the jump after the j-th match shrinks as 1 / j.
    """
    sizes = np.diff(np.log(np.append(shares, beyond) + tuned.BLUR))
    return sizes, sizes * (sizes * np.arange(1, len(sizes) + 1) >= tuned.SURPRISE)


def _count(shares: Floats) -> int:
    """How many matches in a sketch come before the first wide jump, or else the widest."""
    clear = np.minimum(
        _jumps(shares, tuned.BEYOND)[1][shares <= tuned.NEAR], tuned.WIDE
    )
    return int(clear.argmax()) + 1 if np.any(clear >= tuned.JUMP) else 0


def count_near(shares: Floats, beyond: float, expected: int) -> int:
    """How many matches in the log come before a jump, near to the sketch's count."""
    sizes, clear = _jumps(shares, beyond)
    scores = sizes - tuned.STRAY * np.abs(
        np.log(np.arange(1, len(sizes) + 1) / expected)
    )
    scores[:-1][sizes[:-1] <= 0] = -np.inf
    best = int(scores.argmax())
    return int(np.append(clear[:best] >= tuned.WIDE, True).argmax()) + 1


def is_free(trial: Trial, starts: Any, stops: Any, free: Ranges) -> Any:
    """Whether most of each stretch of a trial's sketch is in one free range."""
    width = trial.sketch.width
    firsts, lasts = free.clip(width * starts, width * stops)
    return lasts - firsts >= tuned.FREE * width * (stops - starts)


def _weigh(
    trial: Trial, free: Ranges, radius: float | None, shortest: int
) -> Choice | None:
    """A trial's weight. It grows with the active time, so that a whole cycle beats its parts.

    A slice with as much activity around it may hold several cycles. There the `shortest` wins.
    """
    near = np.flatnonzero(is_free(trial, trial.starts, trial.stops, free))
    near = near[: _count(trial.shares[near])]
    shares = trial.shares[near]
    if radius is not None:
        shares = shares[trial.sketch.measure.distance(shares, trial.flat) <= radius]
    if not len(shares):
        return None
    weight = trial.busy * np.maximum(1 - shares / tuned.NEAR, 0.01).sum()
    if trial.is_crowded:
        weight *= (shortest / (trial.sketch.width * (trial.stop - trial.start))) ** 2
    return Choice(trial, math.log(trial.flat) + math.log(weight), near)


def _beats_noise(choice: Choice, tried: int) -> bool:
    """Whether so many matches would be rare in noise, even for the best of all that were tried."""
    trial, count = choice.trial, len(choice.near)
    for expected in filter(
        None, trial.sketch.by_chance(trial, trial.shares[choice.near[-1]])
    ):
        surprise = count * math.log(count / expected) - count + expected  # for Poisson
        if count <= tuned.ODDS * expected or surprise <= 1 + math.log(tried):
            return False
    return True


def ranked(
    trials: list[Trial], free: Ranges, radius: float | None, shortest: int
) -> Iterator[Choice]:
    """The motifs among some trials, weightiest first.

    A trial that comes to the top is first fitted to what its matches agree on, and tried again.
    That replaces it in the list.
    """
    queue: list[tuple[float, int, Choice]] = []
    known = {(t.sketch, t.start, t.stop): t for t in trials}

    def offer(place: int) -> None:
        if choice := _weigh(trials[place], free, radius, shortest):
            heapq.heappush(queue, (-choice.weight, place, choice))

    for place in range(len(trials)):
        offer(place)
    while queue:
        _, place, choice = heapq.heappop(queue)
        trial, sketch = choice.trial, choice.trial.sketch
        if trial.is_fitted:
            if _beats_noise(choice, len(trials)):
                yield choice
            continue
        start, stop = extent.agreed(trial, choice.near)
        span = sketch.framed((start, stop), free)
        if span is None or stop - start < tuned.FILLED * sketch.shortest - 2:
            continue
        fitted = known.get((sketch, *span)) or sketch.try_out(*span)
        if fitted and not fitted.is_fitted:
            trials[place] = known[(sketch, *span)] = fitted._replace(is_fitted=True)
            offer(place)
