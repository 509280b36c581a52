"""`motifs`: the patterns that come again in a log."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from rledtw._engine.options import Options
from rledtw._many.pools import Place
from rledtw._pairs import search
from rledtw._pairs.background import SQUARED, cost_for
from rledtw._pairs.matches import Matches
from rledtw._repeats.finder import Advance, Finder
from rledtw._repeats.measure import Measure
from rledtw._repeats.ranges import Ranges
from rledtw._series import costs, members, shaping
from rledtw._series.costs import Cost
from rledtw._series.intake import one_series
from rledtw._series.runs import Runs, wrap
from rledtw._series.times import clock as clocks
from rledtw._system import bars, checks
from rledtw._tuning.work import NANOSECONDS_A_BLOCK


@dataclass(frozen=True, eq=False, repr=False)
class Motif:
    """A pattern that comes again.

    Attributes
    ----------
    query
        A slice of the series. With a background, the baseline has been taken off it.
    matches
        Its two or more occurrences, best first. The first is the query itself.
    radius, penalty
        The `cutoff` and the `penalty` with which `search` finds those, in what the motifs
        before this one have left.
    """

    __module__ = "rledtw"
    query: Runs
    matches: Matches
    radius: float
    penalty: float

    def __repr__(self) -> str:
        return (
            f"<Motif: {len(self.matches):,} occurrences of {len(self.query):,} samples, "
            f"radius {self.radius:g}, penalty {self.penalty:g}>"
        )


def motifs(
    series: Any,
    length: tuple[Any, Any],
    k: int = 1,
    *,
    radius: float | None = None,
    background: bool = False,
    cost: Cost = SQUARED,
    penalty: float | None = None,
    workers: int | None = None,
    progress: bool | None = None,
) -> list[Motif]:
    """Find up to k patterns that come again in a series, the weightiest first.

    A motif weighs more the stronger, longer, more frequent and more alike its occurrences are.
    Flat stretches and noise are none. Which slices are tried is a heuristic, but each distance
    is exact, and no two occurrences of any motifs share a sample.

    Parameters
    ----------
    series
        One series or a collection, as for `search`.
    length
        `(shortest, longest)` for a motif's query, in samples or as times such as "1h". Its
        other occurrences may be shorter or longer.
    radius
        The greatest distance from a query to its occurrences. By default each motif takes its
        own, inside a jump of its distances. It is kept below that of any flat stretch.
    background, cost
        As for `search`.
    penalty
        As for `distance`. By default it is five times that of `search` for each query, or a
        quarter of it for "one_sided".
    workers, progress
        As for `search`.

    >>> log = Runs([0, 5, 9, 2, 0, 5, 9, 2, 0], [300, 10, 20, 30, 200, 12, 20, 29, 400])
    >>> (found,) = motifs(log, (40, 100))
    >>> sorted(found.matches.starts.tolist())
    [299, 559]
    """
    cost = cost_for(cost, background)
    options = Options(
        cost=cost, penalty=0 if penalty is None else penalty, workers=workers
    )
    place, k = Place(workers, progress, None), checks.as_count(k, "k", 1)
    radius = None if radius is None else checks.as_amount(radius, "radius")
    keys, logs = _logs(series, cost)
    abouts = [x._about for x in logs]
    options, (coded,) = costs.Collections(options, series=logs).encode()
    shortest, longest = _band(length, clocks.common_step([own.clock for own in abouts]))
    log, measure = (
        shaping.concatenate(list(map(wrap, coded))),
        Measure(options, penalty is not None, background, options.is_cost("one_sided")),
    )
    measure.check(log)
    ends = np.cumsum([0, *map(len, logs)])
    band = shortest, min(longest, max(map(len, logs)))
    found: list[Motif] = []
    if band[0] > band[1]:
        return found
    k = min(k, len(log) // band[0])
    work = NANOSECONDS_A_BLOCK * log.n_runs * min(log.n_runs, band[1])
    with bars.bar(progress, k * len(log), work, "sample") as advance:
        finder = Finder(log, Ranges(ends[:-1], ends[1:]), band, measure, place.workers)
        for _ in range(k):
            move = _one_pass(advance, len(log))
            own = finder.next(radius, move)
            move(1)
            if own is None:
                advance((k - len(found) - 1) * len(log))
                break
            places = np.searchsorted(ends, own.matches["start"], "right") - 1
            for name in ("start", "stop"):
                own.matches[name] -= ends[places]
            matches = search.as_matches(
                own.matches, places, own.penalty, keys, abouts, background
            )
            x, (start, stop, _) = logs[places[0]], matches[0]
            query = (x - x.baseline(stop - start) if background else x)[start:stop]
            found.append(Motif(query, matches, own.radius, own.penalty))
    return found


def _one_pass(advance: Callable[[int], object], size: int) -> Advance:
    """What moves a bar by shares of so many samples, and by no more than those in all."""
    left = size

    def move(share: float) -> None:
        nonlocal left
        samples = min(left, round(share * size))
        left -= samples
        advance(samples)

    return move


def _logs(series: Any, cost: Cost) -> tuple[list[Any] | None, list[Runs]]:
    """The series with their labels, and their keys unless there is just the one."""
    keys, given = search.logs_of(series)
    labels = costs.takes_labels(cost)
    if keys is None:
        return None, [one_series(series, "series", labels)]
    return keys, members.runs_of(given, "series", labels)


def _band(length: Any, step: clocks.Clock | None) -> tuple[int, int]:
    """The shortest and the longest length in samples."""
    if not isinstance(length, tuple | list | np.ndarray) or len(length) != 2:
        raise TypeError(
            f'length must be (shortest, longest), such as ("30min", "3h"), not {length!r}'
        )
    shortest, longest = (
        clocks.as_samples(own, step, "length", 1 - checks.is_time(own), up)
        for own, up in zip(length, (True, False), strict=True)
    )
    if longest < max(shortest, 2):
        raise ValueError(
            f"from {length[0]!r} to {length[1]!r} is {shortest:,} to {longest:,} samples, but a "
            "motif's longest length must be at least its shortest, and 2 samples or more"
        )
    return max(shortest, 2), longest
