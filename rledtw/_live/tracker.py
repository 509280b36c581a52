"""Which of some past cycles is running, and how far it has got."""

import math
from dataclasses import asdict, dataclass
from typing import Any

from rledtw._engine.last_rows import row_bytes
from rledtw._engine.options import Options
from rledtw._live.cycle import FINISHED, IDLE, RUNNING, Cycle, Follower
from rledtw._live.stream import Change, Stream, check_format
from rledtw._series import agreement, costs, members, penalties
from rledtw._series.costs import Cost
from rledtw._series.episodes import thresholds
from rledtw._series.runs import Runs
from rledtw._series.times.clock import as_samples
from rledtw._system import checks, memory


@dataclass(frozen=True)
class Guess:
    """The template that a running cycle is most like so far.

    Attributes
    ----------
    key
        Its key or its place; or None if `cost` is over the tracker's limit.
    distance
        From the samples so far to it, with an open end. Pauses are left out.
    cost
        The mean cost of one of those samples.
    position, progress
        How many of its samples are done, and their share from 0 to 1.
    remaining
        The rest: a timedelta if the templates have a step, or else samples.
    state
        "running"; or "paused" while the machine rests where the template does not. A tracker
        with a threshold is "idle" before the first cycle, and "finished" after each.
    """

    __module__ = "rledtw.live"
    key: Any
    distance: float
    cost: float
    position: int
    progress: float
    remaining: Any
    state: str = RUNNING


class Tracker:
    """Follow one running cycle against a collection of past ones.

    A call that fails changes nothing, and a tracker can be pickled at any time.

    Parameters
    ----------
    templates
        Whole cycles, such as `episodes` gives.
    cost
        As for `distance`.
    penalty
        As for `distance`. "auto" is the median of the templates' default penalties in `search`,
        which is `0.1 * median(variance)` for "squared". It is kept as `penalty_`.
    limit
        A cycle whose `Guess.cost` is over this is none of the templates.
    above
        The machine runs while it is over this, as for `episodes`. The tracker then follows a
        whole log, and begins each cycle by itself.
    gap
        A cycle has finished at the latest after so long a rest, in samples or as a time.

    >>> tracker = Tracker({"short": [9, 9, 1, 1], "long": [9, 9, 5, 5, 5, 1]})
    >>> guess = tracker.feed([9, 9, 5])
    >>> guess.key, guess.remaining
    ('long', 3)
    """

    __module__ = "rledtw.live"

    def __init__(
        self,
        templates: Any,
        *,
        cost: Cost = "squared",
        penalty: float | str = "auto",
        limit: float | None = None,
        above: Any = None,
        gap: Any = None,
    ) -> None:
        is_auto = penalties.is_auto(penalty)
        options = Options(cost=cost, penalty=0 if is_auto else penalty, open_end=True)
        self.limit = limit
        series = members.runs_of(templates, "templates", costs.takes_labels(cost))
        memory.require(  # two rows for each template, and their successors
            4 * sum(row_bytes(x._encoded) for x in series),
            f"a tracker of these {len(series):,} templates",
            "resample them to a longer step, or keep only the medoids of their clusters",
        )
        options, series = costs.by_label(options, series, "template {}".format)
        if is_auto:
            options = options.but(
                penalty=penalties.for_all(series, options, "templates")
            )
        else:
            costs.Collections(options, templates=series).encode()  # for its checks
        self.penalty_ = options.penalty
        if above is not None:
            agreement.as_amounts(series[0]._about, "a template with above=")
            above = thresholds(series[0], above, "above").tolist()
        if gap is not None:
            if above is None:
                raise ValueError(
                    "gap= is the longest rest under a threshold, so it needs above="
                )
            gap = as_samples(gap, series[0]._about.clock, "gap", least=1, up=True)
        self._open(members.by_key(templates, series), options.cost, above, gap)

    def _open(
        self, templates: dict[Any, Runs], cost: Any, above: Any, gap: int | None
    ) -> None:
        self._templates, series = templates, list(templates.values())
        self._options = Options(cost=cost, penalty=self.penalty_, open_end=True)
        self._settings = {"cost": cost, "above": above, "gap": gap}
        self._keys, self._sizes = list(templates), list(map(len, series))
        self._follower = Follower(series, self._options, above, gap or math.inf)
        self._empty = Stream.like(series, self._options)
        self.reset()

    @property
    def limit(self) -> float | None:
        """The greatest `Guess.cost` of a known cycle. It may be changed at any time."""
        return self._limit

    @limit.setter
    def limit(self, limit: float | None) -> None:
        self._limit = None if limit is None else checks.as_amount(limit, "limit")

    def reset(self) -> None:
        """Begin the next cycle or log."""
        # The cycle without the stream's latest sample, and with it.
        self._state = self._empty, self._follower.first, self._follower.first

    def feed(self, x: Any) -> Guess:
        """Add some samples, as any series. If it has a clock, it must follow on directly."""
        return self._take(self._state[0].fed(x))

    def event(self, time: Any, value: Any) -> Guess:
        """Add a reading that holds until the next. Of equal times the last counts.

        The samples so far are those of `Runs.from_events` with the templates' step. If they
        have none, times are numbers of samples.
        """
        return self._take(self._state[0].with_event(time, value))

    def to_pandas(self) -> Any:
        """A row for each template, best first, with the fields of a `Guess`."""
        cycle = self._state[2]
        rows = [
            asdict(self._guess(cycle, at)) | {"key": key}
            for at, key in enumerate(self._keys)
        ]
        import pandas as pd

        return pd.DataFrame(rows).sort_values(
            "distance", kind="stable", ignore_index=True
        )

    def _take(self, change: Change) -> Guess:
        stream, settled, cycle = self._state
        if change.stream is not stream:
            kept = (
                change.latest if change.latest or change.settled else stream.samples()
            )
            stream = change.stream.keeping(kept)
        if change.settled or change.latest:
            settled = self._follower.after(
                settled if change.replaces else cycle, change.settled
            )
            cycle = self._follower.after(settled, change.latest)
        self._state = stream, settled, cycle
        return self._guess(cycle, cycle.best)

    def _guess(self, cycle: Cycle, at: int) -> Guess:
        rows, size, clock = cycle.rows, self._sizes[at], self._empty.about.clock
        total, position = (
            (rows.totals[at], rows.stops[at]) if cycle.counted else (0.0, 0)
        )
        position = size if cycle.state == FINISHED else position
        cost = total / max(cycle.counted, 1)
        is_known = cycle.counted and (self.limit is None or cost <= self.limit)
        return Guess(
            self._keys[at] if is_known else None,
            math.sqrt(total) if self._options.is_cost("squared") else total,
            cost,
            position,
            position / size,
            (size - position)
            * (cycle.state != IDLE)
            * (clock.duration() if clock else 1),
            cycle.state,
        )

    def __getstate__(self) -> dict[str, Any]:
        stream, settled, _ = self._state
        stream = stream._replace(kept=settled.seen + stream.kept)
        own = {
            "penalty": self.penalty_,
            "limit": self.limit,
            "templates": self._templates,
        }
        return stream.stored() | self._settings | own

    def __setstate__(self, stored: dict[str, Any]) -> None:
        check_format(stored)
        self.penalty_, self.limit = stored["penalty"], stored["limit"]
        self._open(stored["templates"], *map(stored.get, ("cost", "above", "gap")))
        stream = self._empty.restored(stored)
        seen, latest = stream.samples(), None
        if seen and stream.has_latest:
            latest, seen = seen[-1:], seen[:-1] if len(seen) > 1 else None
        self._take(Change(stream, seen, latest))

    def __repr__(self) -> str:
        return (
            f"<Tracker: {len(self._keys):,} templates, {self._state[0].size:,} samples>"
        )
