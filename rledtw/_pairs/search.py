"""Every occurrence of a pattern in a long series."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from rledtw._arrays.inputs import Floats, Ints
from rledtw._engine import dispatch
from rledtw._engine.options import Options
from rledtw._engine.search import MOST_MATCHES, find
from rledtw._series.costs import Cost, prepare_pair
from rledtw._series.runs import Runs, wrap
from rledtw._system import bars, checks

_DEFAULT_SHARE = 0.1
_NANOSECONDS_A_BLOCK = 10  # roughly; it only decides whether a bar is worth loading
_MATCH = np.dtype([("start", np.int64), ("stop", np.int64), ("distance", np.float64)])


@dataclass(frozen=True, eq=False, repr=False)
class Matches:
    """What `search` found, best first. It iterates as (start, stop, distance).

    Attributes
    ----------
    starts, stops
        Match i is `series[starts[i]:stops[i]]`.
    distances
        Each match's `distance` to the query.
    penalty
        The penalty that those include.
    """

    __module__ = "rledtw"
    starts: Ints
    stops: Ints
    distances: Floats
    penalty: float

    def __len__(self) -> int:
        return len(self.starts)

    def __iter__(self) -> Iterator[tuple[int, int, float]]:
        return zip(
            map(int, self.starts),
            map(int, self.stops),
            map(float, self.distances),
            strict=True,
        )

    def __repr__(self) -> str:
        span = (
            f", distance {self.distances[0]:g} to {self.distances[-1]:g}"
            if len(self)
            else ""
        )
        return f"<Matches: {len(self):,}{span}, penalty {self.penalty:g}>"


def search(
    query: Any,
    series: Any,
    k: int | None = 1,
    *,
    cost: Cost = "squared",
    penalty: float | None = None,
    cutoff: float | None = None,
    progress: bool | None = None,
) -> Matches:
    """Find the k slices of a series that are nearest to a query, exactly.

    The first match is the slice with the least `distance` to the query. Each next one
    is the best slice that shares no sample with those before. Of equal ones the
    earliest stop wins, and then the latest start.

    Parameters
    ----------
    query, series
        `Runs`, or anything that `encode` takes.
    k
        The most matches to give. None takes all within `cutoff`. Over ten million
        matches are a ValueError.
    cost
        As for `distance`.
    penalty
        As for `distance`. By default it is a tenth of the query's cost a sample against
        its best constant, which for "squared" is a tenth of its variance. With 0, a
        short blip matches a long cycle as well as another cycle does.
    cutoff
        Give no match whose distance is greater.
    progress
        As for `pdist`.

    >>> list(search([0, 7, 7, 0], [0, 7, 0, 0, 0, 7, 7, 0, 0]))
    [(4, 8, 0.0)]
    """
    options = Options(
        cost=cost, cutoff=cutoff, penalty=0 if penalty is None else penalty
    )
    if k is None and cutoff is None:
        raise ValueError("k=None takes every match within cutoff=, so it needs one")
    wanted = MOST_MATCHES + 1
    if k is not None:
        wanted = min(wanted, checks.as_count(k, "k", 1))
    bars.check(progress)
    x, y, options = prepare_pair(query, series, options, ("query", "series"))
    if penalty is None:
        options = options.with_penalty(_default_penalty(wrap(x), options.cost))
    work = _NANOSECONDS_A_BLOCK * x.runs * y.runs
    with bars.bar(progress, y.size, work, "sample") as advance:
        packed, rescaled = find(x, y, options, wanted, advance)
    found = np.frombuffer(packed, _MATCH)
    starts, stops, distances = (
        found[name].copy() for name in ("start", "stop", "distance")
    )
    if rescaled and len(found):  # refuse a best distance that has underflowed
        dispatch.distance(x, wrap(y)[starts[0] : stops[0]]._encoded, options)
    return Matches(starts, stops, distances, options.penalty)


def _default_penalty(query: Runs, cost: Any) -> float:
    values, shares = query.values.reshape(query.n_runs, -1), query.lengths / len(query)
    with np.errstate(over="ignore", under="ignore", invalid="ignore"):
        penalty = _DEFAULT_SHARE * _spread(values, shares, cost)
    if query.n_runs == 1 or not 0 < penalty < math.inf:
        fault = (
            "is flat" if query.n_runs == 1 or penalty == 0 else "has values too large"
        )
        raise ValueError(
            f"the query {fault}, so there is no default penalty; pass penalty="
        )
    return float(penalty)


def _spread(values: Floats, shares: Floats, cost: Any) -> float:
    """The mean cost of some values against the constant that suits them best."""
    if not isinstance(cost, str):
        counts = (np.bincount(own.astype(int), shares, len(cost)) for own in values.T)
        return sum((count @ cost).min() for count in counts)
    if cost == "mismatch":
        states = np.unique(values, axis=0, return_inverse=True)[1].ravel()
        return shares[states != np.bincount(states, shares).argmax()].sum()
    if cost == "squared":
        gaps = values - values[0]
        return (shares @ (gaps - shares @ gaps) ** 2).sum()
    order = np.argsort(values, axis=0)
    middle = np.argmax(np.cumsum(shares[order], axis=0) >= 0.5, axis=0)
    channels = np.arange(values.shape[1])
    return (shares @ np.abs(values - values[order[middle, channels], channels])).sum()
