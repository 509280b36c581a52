"""`outliers`: how far each series of a collection is from the others."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from rledtw._many.api import find_nearest
from rledtw._many.pools import Place
from rledtw._many.tiles import Task
from rledtw._series import members, penalties
from rledtw._series.arrays.inputs import Floats, Ints
from rledtw._series.costs import Collections, Cost, Weights, Window
from rledtw._system import checks

_ABSOLUTE = checks.Unsaid("absolute")


@dataclass(frozen=True, eq=False, repr=False)
class Outliers:
    """What `outliers` found. The arrays are in the order of the collection.

    Attributes
    ----------
    scores
        Each series' distance to its `n_neighbors`-th nearest other.
    nearest, distances
        The position of its very nearest other, and the distance to that.
    penalty
        The penalty that the distances include.
    keys
        The collection's keys, or else the positions.
    """

    __module__ = "rledtw"
    scores: Floats
    nearest: Ints
    distances: Floats
    penalty: float
    keys: list[Any]

    def __len__(self) -> int:
        return len(self.scores)

    @property
    def order(self) -> Ints:
        """The positions of the series, oddest first."""
        return np.argsort(-self.scores, kind="stable")

    def to_pandas(self) -> Any:
        """A row for each series, oddest first: key, score, the key of its nearest, and distance."""
        import pandas as pd

        nearest = [self.keys[place] for place in self.nearest]
        columns = {"key": self.keys, "score": self.scores, "nearest": nearest}
        frame = pd.DataFrame(columns | {"distance": self.distances})
        return frame.take(self.order).reset_index(drop=True)

    def __repr__(self) -> str:
        return f"<Outliers: {len(self):,} series, oddest {self.keys[self.order[0]]}>"


def outliers(
    X: Any,
    *,
    n_neighbors: int = 3,
    window: Window = None,
    cost: Cost = _ABSOLUTE,
    penalty: float | str = "auto",
    steps: str = "symmetric1",
    normalized: bool = False,
    channels: str = "together",
    channel_weights: Weights = None,
    workers: int | None = None,
    progress: bool | None = None,
    client: Any = None,
) -> Outliers:
    """Score how odd each series of a collection is, such as the cycles or days of a machine.

    Parameters
    ----------
    n_neighbors
        A score is the distance to the nth nearest other series. So a fault stands out
        even if it has come this many times.
    cost
        As for `distance`. The default weighs a long deviation above a brief spike. For labels
        it is "mismatch".
    penalty
        "auto" is the median of the series' standard deviations. For other costs than "absolute"
        it is twice that of `pdist`, and with symmetric2 steps it is 0.

    The collection and the other options are as for `pdist`.

    >>> outliers([[0, 5, 0], [0, 5, 5, 0], [0, 9, 0], [0, 5, 0]], n_neighbors=1).order[0].item()
    2
    """
    count = checks.as_count(n_neighbors, "n_neighbors", 1)
    series = members.runs_of(X, "X", labels=True)
    if len(series) <= count:
        raise ValueError(
            f"n_neighbors={count} needs over {count} series, but X holds only {len(series)}"
        )
    if cost is _ABSOLUTE:
        cost = "mismatch" if series[0]._about.is_labels else "absolute"
    given = penalties.options_before(locals())
    given.require_symmetry("outliers")
    place = Place(workers, progress, client)
    options, (coded,) = Collections(given, X=series).encode()
    if penalties.is_auto(penalty) and steps == "symmetric1":
        options = options.but(penalty=penalties.for_outliers(series, given))
    distances, nearest = find_nearest(
        Task(options, ("X", "X"), count, True), coded, coded, place
    )
    keys = list(members.by_key(X, series))
    return Outliers(
        distances[:, -1], nearest[:, 0], distances[:, 0], options.penalty, keys
    )
