"""Which matches in a growing log are certain, and which samples can be dropped.

Both rest on one bound. A slice that covers some stretch of the log costs at least as much as that
stretch does against the part of the query that fits it best.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from rledtw._pairs.distance import distance
from rledtw._pairs.matches import Matches
from rledtw._pairs.search import search
from rledtw._series.runs import Runs
from rledtw._series.series import ends_of
from rledtw._tuning.work import KEPT_QUERIES

_ROUNDING = 1 + 1e-9


class Pattern(NamedTuple):
    """What is searched for. The query has no clock and no labels."""

    query: Runs
    cutoff: float
    cost: Any
    penalty: float

    @property
    def _power(self) -> int:
        return 2 if isinstance(self.cost, str) and self.cost == "squared" else 1

    def thinned(self, step: int) -> Pattern:
        """About the same pattern, for every so many samples of the log."""
        cutoff = self.cutoff / step ** (1 / self._power)
        return self._replace(query=self.query[::step], cutoff=cutoff)

    def search(self, log: Runs) -> Matches:
        options = {"cost": self.cost, "penalty": self.penalty, "cutoff": self.cutoff}
        return search(self.query, log, None, progress=False, **options)

    def _longest(self, value: float) -> float:
        """The most samples of a slice within a distance: each past the query's pays a penalty."""
        if not self.penalty or value > 1e150:
            return math.inf
        return len(self.query) + _ROUNDING * value**self._power / self.penalty

    def _is_over(self, stretch: Runs, value: float) -> bool:
        """Whether every slice that covers a stretch is further than this from the query."""
        if len(stretch) > self._longest(value):
            return True
        options = {
            "cost": self.cost,
            "penalty": self.penalty,
            "cutoff": value * _ROUNDING,
        }
        pair = stretch, self.query
        # The two change places here, which negating both makes up for.
        if isinstance(self.cost, str) and self.cost == "one_sided":
            pair = -stretch, -self.query
        return distance(*pair, open_begin=True, open_end=True, **options) == math.inf

    def certain_to(self, log: Runs, found: Matches) -> int:
        """The stop of the last match that is certain, or 0. All before it are then certain too.

        A slice could only displace a match by reaching past the end of the log, or into a better
        match that is not certain itself.
        """
        ranks = np.argsort(-found.starts)
        first = 0
        while first < len(
            ranks
        ):  # the best of the last one, the next one, two, four, ...
            stop = max(1, 2 * first)
            at = first + int(ranks[first:stop].argmin())
            better = ranks[:at][ranks[:at] < ranks[at]]
            reach = found.starts[better[-1]] + 1 if len(better) else len(log)
            _, end, value = found[ranks[at]]
            if (value == 0 and not len(better)) or self._is_over(
                log[end - 1 : reach], value
            ):
                return int(end)
            first = stop
        return 0

    def tied_from(self, log: Runs, found: Matches, stop: int) -> int:
        """The start of the first match in the run before `stop`, if that must be kept.

        Where the penalty is lost in rounding, lengths tie, and that match settles the rest.
        """
        if (
            not stop
            or not 0 < self.penalty < 1e-10 * min(self.cutoff, 1e150) ** self._power
        ):
            return stop
        first = ends_of(log)[ends_of(log).searchsorted(stop) - 1]
        return int(found.starts[found.starts >= first].min(initial=stop))

    def needed_from(self, log: Runs, start: int, reach: int) -> int:
        """The earliest start, from `start` on, of a match that gets as far as `reach`."""
        length = (
            int(min(self._longest(self.cutoff), KEPT_QUERIES * len(self.query))) + 1
        )
        while reach - length > start:
            if self._is_over(log[reach - length : reach], self.cutoff):
                return reach - length
            length *= 2
        return start
