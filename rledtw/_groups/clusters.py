"""What k-means and k-medoids share: their result, and the choice of how many clusters."""

from __future__ import annotations

from collections.abc import Callable, Sequence, Set
from typing import Any, NamedTuple

import numpy as np

from rledtw._series.arrays.inputs import Floats, Ints
from rledtw._series.runs import Runs
from rledtw._system import checks

_MOST_COUNTS = 10_000


class Clusters(NamedTuple):
    centres: list[Any]  # averages, or the places of medoids
    labels: Ints
    distances: Floats  # of each series to its centre
    inertia: float
    rounds: int


class Grouping(NamedTuple):
    """The clusters that a caller gets."""

    clusters: Clusters
    centres: list[Runs]  # with their clocks and labels
    silhouettes: dict[int, float]
    medoids: Ints | None = None


class Counts:
    """The numbers of clusters to try, from `n_clusters`, for so many series."""

    def __init__(self, given: Any, series: int) -> None:
        self.is_choice = (
            isinstance(given, Sequence) and not isinstance(given, str | bytes)
        ) or (isinstance(given, np.ndarray) and given.ndim > 0)
        if isinstance(given, str | Set):
            raise TypeError(
                f"n_clusters must be a number or a sequence such as range(2, 7), not {given!r}"
            )
        if not self.is_choice:
            self.tried = [checks.as_count(given, "n_clusters", 1)]
            if self.tried[0] > series:
                raise ValueError(
                    f"{given} clusters need as many series, but there are only {series} "
                    f"(n_samples={series})"
                )
            return
        if len(given[: _MOST_COUNTS + 1]) > _MOST_COUNTS:
            raise ValueError(f"n_clusters has over {_MOST_COUNTS:,} numbers to try")
        counts = sorted({checks.as_count(k, "each of n_clusters", 1) for k in given})
        self.tried = [count for count in counts if 2 <= count < series]
        if not self.tried:
            raise ValueError(
                f"n_clusters={given!r} has no number with a silhouette. Valid values are "
                f"2 to n_samples - 1 (inclusive), and n_samples={series}"
            )

    def best(
        self,
        fit: Callable[[int], Clusters],
        silhouette: Callable[[Ints], float | None],
        rng: np.random.RandomState,
    ) -> tuple[Clusters, dict[int, float]]:
        """The clusters with the best score, or the fewest of equal ones; and all scores."""
        if not self.is_choice:
            return fit(self.tried[0]), {}
        best, scores, state = None, dict[int, float](), rng.get_state()
        for count in self.tried:
            rng.set_state(state)  # so that the winner is what its number alone gives
            found = fit(count)
            score = silhouette(found.labels)
            if score is not None:
                best = found if score > max(scores.values(), default=-2) else best
                scores[count] = score
        if best is None:
            raise ValueError(
                "the series fall into one cluster, as they are at distance 0, so there is "
                "no silhouette. Valid values are 2 to n_samples - 1 (inclusive)"
            )
        return best, scores
