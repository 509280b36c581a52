"""Which of some past cycles is running, and how far it has got."""

import math
from dataclasses import asdict, dataclass
from typing import Any

from rledtw._engine.last_rows import LastRows, row_bytes
from rledtw._engine.options import Options
from rledtw._live.stream import Change, Stream, check_format
from rledtw._series import costs, members, penalties
from rledtw._series.costs import Cost
from rledtw._series.runs import Runs, wrap
from rledtw._system import checks, memory


@dataclass(frozen=True)
class Guess:
    """The template that a running cycle is most like so far.

    Attributes
    ----------
    key
        Its key or its place; or None if `cost` is over the tracker's limit.
    distance
        From the samples so far to it, with an open end.
    cost
        That distance's total, before any root, for each sample so far.
    position, progress
        How many of its samples are done, and their share from 0 to 1.
    remaining
        The rest: a timedelta if the templates have a step, or else samples.
    """

    __module__ = "rledtw.live"
    key: Any
    distance: float
    cost: float
    position: int
    progress: float
    remaining: Any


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
        As for `distance`. "auto" is the median over the templates of the penalty that
        `search` would take. It is kept as `penalty_`.
    limit
        A cycle whose `Guess.cost` is over this is none of the templates.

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
    ) -> None:
        is_auto = penalties.is_auto(penalty)
        options = Options(cost=cost, penalty=0 if is_auto else penalty, open_end=True)
        self.limit = limit
        series = members.runs_of(templates, "templates", costs.takes_labels(cost))
        memory.require(  # two rows of each are kept, while the next two are made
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
        self._open(members.by_key(templates, series), options.cost)

    def _open(self, templates: dict[Any, Runs], cost: Any) -> None:
        self._templates, series = templates, list(templates.values())
        self._options = Options(cost=cost, penalty=self.penalty_, open_end=True)
        self._encoded = [x._encoded for x in series]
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
        """Begin the next cycle."""
        self._state = (
            self._empty,
            LastRows(),
            LastRows(),
        )  # the rows without the latest, and with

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
        keys = list(self._templates)
        rows = [
            asdict(self._guess(at, None)) | {"key": keys[at]} for at in self._ranked()
        ]
        import pandas as pd

        return pd.DataFrame(rows)

    def _take(self, change: Change) -> Guess:
        _, settled, rows = self._state
        if change.settled is not None or change.latest is not None:
            settled = self._after(settled if change.replaces else rows, change.settled)
            rows = self._after(settled, change.latest)
        self._state = change.stream, settled, rows
        best = self._ranked()[0]
        return self._guess(best, list(self._templates)[best])

    def _after(self, rows: LastRows, x: Runs | None) -> LastRows:
        if x is None:
            return rows
        options, series = self._options, [x._encoded, *self._encoded]
        if callable(options.cost):
            options, series = costs.prepare(options, list(map(wrap, series)), str)
        return rows.after(series[0], series[1:], options)

    def _ranked(self) -> list[int]:
        totals = self._state[2].totals or [0] * len(self._encoded)
        return sorted(range(len(totals)), key=totals.__getitem__)

    def _guess(self, at: int, key: Any) -> Guess:
        stream, _, rows = self._state
        total, position = (rows.totals[at], rows.stops[at]) if stream.size else (0.0, 0)
        size, clock = self._encoded[at].size, self._empty.about.clock
        cost = total / max(stream.size, 1)
        is_known = stream.size and (self.limit is None or cost <= self.limit)
        is_squared = (
            isinstance(self._options.cost, str) and self._options.cost == "squared"
        )
        return Guess(
            key if is_known else None,
            math.sqrt(total) if is_squared else total,
            cost,
            position,
            position / size,
            (size - position) * (clock.duration() if clock else 1),
        )

    def __getstate__(self) -> dict[str, Any]:
        options = {
            "cost": self._options.cost,
            "penalty": self.penalty_,
            "limit": self.limit,
        }
        return self._state[0].stored() | options | {"templates": self._templates}

    def __setstate__(self, stored: dict[str, Any]) -> None:
        check_format(stored)
        self.penalty_, self.limit = stored["penalty"], stored["limit"]
        self._open(stored["templates"], stored["cost"])
        stream = self._empty.restored(stored)
        if (seen := stream.samples()) is not None:
            self._take(Change(stream, seen[:-1] if len(seen) > 1 else None, seen[-1:]))

    def __repr__(self) -> str:
        return f"<Tracker: {len(self._encoded):,} templates, {self._state[0].size:,} samples>"
