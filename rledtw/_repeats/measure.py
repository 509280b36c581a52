"""A match's *share*: its total over the query's total against a flat line.

A perfect match has 0, and a flat stretch has 1 or more, whatever the unit of the values.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from rledtw._engine.options import Options
from rledtw._engine.search import MOST_MATCHES
from rledtw._pairs.search import best_matches
from rledtw._series import penalties
from rledtw._series.arrays.inputs import Floats, Ints
from rledtw._series.runs import Runs


class Measure(NamedTuple):
    options: Options  # which are ready for the series
    has_penalty: bool  # or else each query gets its own
    background: bool
    is_sided: bool  # the cost of the call is "one_sided"

    @property
    def power(self) -> int:
        """The power that turns a distance into its total."""
        return 1 + self.options.is_cost("squared")

    @property
    def has_means(self) -> bool:
        return isinstance(self.options.cost, str) and self.options.cost != "mismatch"

    def costs(self, a: Floats, b: Floats) -> Floats:
        return penalties.local_costs(a, b, self.options.cost)

    def usual(self, x: Runs) -> Floats:
        return penalties.usual(
            x.values.reshape(x.n_runs, -1), x.lengths / len(x), self.options.cost
        )

    def flat(self, query: Runs) -> float:
        """A query's total against the constant that suits it best."""
        return len(query) * penalties.spread(query._encoded, self.options)

    def check(self, log: Runs) -> None:
        if self.has_means and log.n_runs > 1 and not 1e-280 < self.flat(log) < 1e280:
            raise ValueError(
                "the values of series are too large or too small to add up their costs; "
                "scale them, as rledtw.normalize does"
            )

    def for_query(self, query: Runs) -> Options:
        if self.has_penalty:
            return self.options
        if self.is_sided:
            penalty = penalties.spread(
                query._encoded, self.options.but(cost="absolute")
            )
        else:
            penalty = penalties.STIFFNESS * penalties.for_query(
                query._encoded, self.options
            )
        return self.options.but(penalty=penalty)

    def for_sketches(self) -> Measure:
        """On one thread, with a symmetric cost, as a tried slice may hold other loads too."""
        options = self.options.but(workers=1)
        return self._replace(
            options=options.but(cost="absolute") if self.is_sided else options
        )

    def share(self, distance: Any, flat: float) -> Any:
        """A distance's share. For amounts it is a ratio of squares, whatever the cost."""
        return (distance / flat ** (1 / self.power)) ** (1 + self.has_means)

    def distance(self, share: Any, flat: float) -> Any:
        return share ** (1 / (1 + self.has_means)) * flat ** (1 / self.power)

    def search(
        self,
        query: Runs,
        logs: list[Runs],
        share: float,
        advance: Callable[[int], object] = int,
    ) -> tuple[Any, Ints, Floats]:
        """All matches within a share, which of the logs each is in, and their shares."""
        flat = self.flat(query)
        options = self.for_query(query).but(cutoff=self.distance(share, flat))
        encoded = [x._encoded for x in logs]
        found, places = best_matches(
            query._encoded, encoded, options, MOST_MATCHES, advance
        )
        return found, places, self.share(found["distance"], flat)
