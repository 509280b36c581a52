"""From the rows of a log, or from intervals, to changes. Rows may come in batches."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from rledtw._arrays.inputs import Floats
from rledtw._logs import events, periods
from rledtw._logs.events import Changes
from rledtw._logs.grid import ROUNDING, Grid
from rledtw._logs.sampling import Localiser, Sampling, from_unix
from rledtw._times import times as _times
from rledtw._times import zones
from rledtw._times.times import AWARE, NAIVE, NUMBER, Times

_THIN_FROM = 100_000  # changes


class OutOfOrder(Exception):
    """A log's times go back, so it has to be sorted."""


class Log:
    """The changes in rows that come in order of time. Rows that change nothing are not kept."""

    def __init__(self, sampling: Sampling) -> None:
        self._sampling = sampling
        self._localise = None if sampling.zone is None else Localiser(sampling.zone)
        self._parts: list[Changes] = []
        self._latest: Changes | None = None  # the last row
        self._count, self._thin_at = 0, _THIN_FROM
        self._offsets: list[tuple[Any, Any]] = []
        self._spacing = _Spacing() if sampling.step is None else None
        self.rows = self.repeats = 0  # of the time before

    def add(self, times: Times, values: Floats) -> None:
        if self._count > self._thin_at:  # only now, as the last batch is sampled anyway
            self._thin()
        times = _dated(times, self._sampling, self._localise)
        latest, ticks = self._latest, times.ticks
        if isinstance(times.zone, zones.Offsets):
            since = np.maximum(times.zone.since, _times.seconds(times).min())
            self._offsets.append((since, times.zone.ahead))
        if self._spacing is not None:
            self._spacing.add(ticks)
        self.rows += len(ticks)
        if latest is not None:
            ticks = np.append(latest.times.ticks, ticks)
            values = np.vstack([latest.values, values])
        gaps = np.diff(ticks)
        if len(gaps) and gaps.min() <= 0:
            if gaps.min() < 0:
                raise OutOfOrder
            self.repeats += int(np.count_nonzero(gaps == 0))
        rows = _changes_at(times, ticks, values)
        self._latest = rows.part([-1])
        rows = self._with_outages(rows, gaps)
        differs = rows.values[1:].view(np.int64) != rows.values[:-1].view(np.int64)
        self._parts.append(
            rows.part(np.flatnonzero(np.append(latest is None, differs.any(axis=1))))
        )
        self._count += len(self._parts[-1].late)

    def _with_outages(self, rows: Changes, gaps: Any) -> Changes:
        """Add a missing value just over `max_gap` after each row that nothing follows by then."""
        if self._sampling.max_gap is None:
            return rows
        longest = _times.as_step(self._sampling.max_gap, rows.times.kind, "max_gap")
        at = np.flatnonzero(gaps > longest)
        ticks = rows.times.ticks + 0 * longest  # as floats, if that is one
        return rows._replace(
            times=rows.times._replace(
                ticks=np.insert(ticks, at + 1, ticks[at] + longest)
            ),
            values=np.insert(rows.values, at + 1, np.nan, axis=0),
            late=np.insert(rows.late, at + 1, True),
        )

    def _joined(self, *more: Changes) -> Changes:
        parts = [*self._parts, *more]
        times = parts[0].times._replace(
            ticks=np.concatenate([p.times.ticks for p in parts])
        )
        if self._offsets:
            since, ahead = map(np.concatenate, zip(*self._offsets, strict=True))
            times = times._replace(zone=zones.observed(since, ahead))
        first, last = times.ticks[[0, -1]].tolist()
        return Changes(
            times,
            np.vstack([p.values for p in parts]),
            np.concatenate([p.late for p in parts]),
            first,
            last,
        )

    def _thin(self) -> None:
        changes = self._joined().filled(self._sampling.missing)
        self._parts = _thinned(changes, self._sampling)
        self._count = sum(len(part.late) for part in self._parts)
        self._thin_at = max(_THIN_FROM, 2 * self._count)

    def changes(self) -> Changes:
        assert self._latest is not None
        last = self._latest.times.ticks.tolist()[0]
        ending = self._with_outages(self._latest, np.array([np.inf]))
        return self._joined(ending)._replace(last=last)

    def even_step(self) -> int | float | None:
        """The time between all successive rows, if it is always the same."""
        return None if self._spacing is None or self.repeats else self._spacing.step()


def _changes_at(like: Times, ticks: Any, values: Floats) -> Changes:
    late = np.zeros(len(ticks), bool)
    return Changes(like._replace(ticks=ticks), values, late, None, None)


def _thinned(changes: Changes, sampling: Sampling) -> list[Changes]:
    """The changes, with those of whole steps replaced by their samples', which are fewer."""
    origin, ticks = periods.common_origin(changes, sampling), changes.times.ticks
    if origin is None:
        return [changes]
    step = int(_times.as_step(sampling.step, changes.times.kind))
    start = origin - (origin - int(ticks[0])) // step * step
    stop = origin + (int(ticks[-1]) - origin) // step * step
    if start >= stop:
        return [changes]
    grid = Grid(changes.times, sampling.step, start, stop, closed=False)
    values, lengths = events.on_grid(changes, grid, sampling.how)
    new = np.append(True, (values[1:] != values[:-1]).any(axis=1))
    head, tail = np.searchsorted(ticks, [start, stop]).tolist()
    firsts = np.append(start + step * (np.cumsum(lengths) - lengths)[new], stop)
    values = np.vstack([values[new], changes.values[tail - 1]])
    return [
        changes.part(np.arange(head)),
        _changes_at(changes.times, firsts, values),
        changes.part(np.arange(tail, len(ticks))),
    ]


class _Spacing:
    """Whether increasing times are evenly spaced. Only floats are kept, for their rounding."""

    def __init__(self) -> None:
        self._batches: list[Any] = []
        self._count, self._even = 0, True

    def add(self, ticks: Any) -> None:
        self._count += len(ticks)
        if ticks.dtype.kind == "f" or (
            self._batches and self._batches[0].dtype.kind == "f"
        ):
            if self._batches and self._batches[0].dtype.kind != "f":
                raise OutOfOrder  # so that all are read again as floats
            self._batches.append(ticks.astype(float))
        else:
            ticks = np.concatenate([*self._batches, ticks])
            self._even &= len(ticks) < 3 or bool(np.ptp(np.diff(ticks)) == 0)
            self._batches = [ticks[-2:]]

    def step(self) -> int | float | None:
        ticks = np.concatenate(self._batches)
        if self._count < 2 or not self._even:
            return None
        first, last = ticks[[0, -1]].tolist()
        if ticks.dtype.kind != "f":
            return last - first
        error = np.abs(ticks - np.linspace(first, last, len(ticks))).max()
        even = error <= ROUNDING / 2 * max(abs(first), abs(last))
        return (last - first) / (len(ticks) - 1) if even else None


def _dated(
    times: Times, sampling: Sampling, localise: Localiser | None = None
) -> Times:
    """Times in nanoseconds, read as Unix times or as a zone's where the options say so."""
    if times.kind == NUMBER and sampling.wants_dates() and len(times.ticks):
        times = from_unix(times)
    times = _times.in_nanoseconds(times)
    if sampling.zone is None or not len(times.ticks):
        return times
    if times.kind == NAIVE:
        newest_first = times.ticks[0] > times.ticks[-1]
        if localise is None and newest_first:
            found = Localiser(sampling.zone)(times._replace(ticks=times.ticks[::-1]))
            return found._replace(ticks=found.ticks[::-1])
        return (localise or Localiser(sampling.zone))(times)
    if times.kind != AWARE:
        raise ValueError(f"the times are {times.kind}, so zone= does not apply")
    return times._replace(zone=sampling.zone)


def sorted_log(times: Times, values: Floats, sampling: Sampling) -> Log:
    """The log of rows in any order. Of equal times, the last counts."""
    times = _dated(times, sampling)
    ticks, values = times.ticks, values.reshape(len(times.ticks), -1)
    if np.any(ticks[1:] < ticks[:-1]):
        order = np.argsort(ticks, kind="stable")
        ticks, values = ticks[order], values[order]
    log = Log(sampling)
    log.add(times._replace(ticks=ticks), values)
    return log


def intervals(
    begins: Times,
    finishes: Times,
    values: Floats | None,
    sampling: Sampling,
    where: Callable[[int], str],
) -> Changes:
    """1 inside any interval and 0 outside; or each interval's values, with gaps between.

    `where` names a row for an error.
    """
    count = len(begins.ticks)
    if begins.kind != finishes.kind:
        raise TypeError(f"the intervals mix {begins.kind} with {finishes.kind}")
    if sampling.max_gap is not None:
        raise ValueError(
            "intervals say where their gaps are, so max_gap= does not apply"
        )
    begins, finishes = map(_times.in_nanoseconds, (begins, finishes))
    ticks = np.column_stack([begins.ticks, finishes.ticks]).ravel()
    times = _dated(
        begins._replace(ticks=ticks, rounding=max(begins.rounding, finishes.rounding)),
        sampling,
    )
    if not count and sampling.start is not None:
        kind = _times.as_time(sampling.start, "start")[1]
        times = times._replace(
            kind=AWARE if sampling.zone else kind, zone=sampling.zone
        )
    opens, closes = times.ticks[::2], times.ticks[1::2]
    if np.any(closes < opens):
        raise ValueError(where(int(np.argmax(closes < opens))))
    if values is None:
        order = np.argsort(times.ticks, kind="stable")
        levels = (np.cumsum(1 - 2 * (order % 2)) > 0)[:, None].astype(float)
    else:
        rows = np.lexsort((closes, opens))
        overlaps = np.flatnonzero(opens[rows[1:]] < closes[rows[:-1]])
        if overlaps.size:
            time = _times.spell(
                opens[rows[1:]][overlaps[:1]].tolist()[0], times.kind, times.zone
            )
            raise ValueError(
                f"two intervals overlap at {time}, so it has no one value there"
            )
        order = np.column_stack([2 * rows, 2 * rows + 1]).ravel()
        levels = np.repeat(values[rows], 2, axis=0)
        levels[1::2] = np.nan
    ticks = times.ticks[order]
    first, last = ticks[[0, -1]].tolist() if count else (None, None)
    late = np.zeros(len(ticks), bool)
    return Changes(
        times._replace(ticks=ticks),
        levels,
        late,
        first,
        last,
        values is None,
        0.0 if values is None else np.nan,
    )
