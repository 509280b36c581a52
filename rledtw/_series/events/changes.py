"""From rows in batches to the changes of all ids. Rows that repeat a value are not kept."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from rledtw._series.events import amounts, checks, dating, markers, rows, thinning
from rledtw._series.events.grid import ROUNDING
from rledtw._series.events.options import Sampling
from rledtw._series.events.rows import Log, Rows
from rledtw._series.events.survey import Survey
from rledtw._series.times import times, zones
from rledtw._series.times.times import AWARE, NAIVE, NUMBER, SECOND, Times
from rledtw._system.checks import Unsaid
from rledtw._tuning import work

# Each batch has its rows, what their times are like, and what names a row in a message.
Batches = Iterable[tuple[Rows, Times, Callable[[Any], str]]]


class Gatherer:
    """Takes a log's rows as they come. If some come too late, it reads and holds them all.

    `reach` stands in for `max_gap`. It has a limit for each id, or 0 for none, and how long a
    value stays known before a gap that is over that limit.
    """

    def __init__(self, batches: Batches, options: Sampling, reach: Any = None) -> None:
        self._options, self._reach = options, reach
        if not self._take(batches, work.AT_ONCE):
            self._take(batches, np.inf)

    def _take(self, batches: Batches, due: float) -> bool:
        self.survey, self._changes_due = Survey(), work.THIN_FROM
        waiting: list[Rows] = []
        self._latest: list[Rows] = []  # each id's last row
        self._parts: list[Rows] = []
        self._offsets: list[Rows] = []
        for batch, like, name in batches:
            zone = self._begin(like)
            if self.like.kind != AWARE or self.like.zone is not None:
                batch = batch._replace(ahead=None)
            elif batch.ahead is None:
                ahead = zones.ahead(like.zone, (batch.ticks // SECOND).astype(np.int64))
                batch = batch._replace(ahead=ahead)
            outer = batch.ticks.argmin(), batch.ticks.argmax()
            ends = *self.survey.ends, *((batch.ticks[at], name(at)) for at in outer)
            self.survey.ends, waiting = [min(ends), max(ends)], [*waiting, batch]
            is_due = (due := due - len(batch.ids)) <= 0 and batch.ends is None
            # An hour that repeats can be read only as a whole.
            if is_due and not zones.on_wall(zone, batch.ticks[-1:])[1].any():
                if not self._gather(rows.joined(waiting), zone):
                    return False
                due, waiting = max(work.AT_ONCE, 4 * self.survey.ids), []
        self.spans = None if batch.ends is None else self._spans(waiting, zone)
        return (
            bool(self.spans) or not waiting or self._gather(rows.joined(waiting), zone)
        )

    def _begin(self, like: Times) -> Any:
        """Note what the times are like. Give the zone in which they are local, if any."""
        options = self._options
        if not self.survey.ends:
            self.like = like._replace(ticks=like.ticks[:0])
        if options.zone is not None:
            if like.kind not in (NAIVE, AWARE):
                raise ValueError(f"the times are {like.kind}, so zone= does not apply")
            self.like = self.like._replace(kind=AWARE, zone=options.zone)
        if options.max_gap is not None:
            limit = times.as_step(options.max_gap, like.kind, "max_gap")
            self._reach = [times.as_ticks([limit])] * 2
        half = checks.half_period(options, like.kind)
        self._floor = None if like.kind == NUMBER else int(min(checks.FELT, half))
        return options.zone if like.kind == NAIVE else None

    def _reach_of(self, ids: Any) -> list[Any]:
        return [
            own.take(ids, mode="clip") for own in self._reach or np.zeros((2, 1), int)
        ]

    def _gather(self, new: Rows, zone: Any) -> bool:
        """Take some rows, unless one is earlier than a row of its id that has been taken."""
        if zone is not None:
            new = new._replace(ticks=dating.in_utc(zone, new.ids, new.ticks))
        old = np.arange(self.survey.ids)
        new, room = rows.joined([*self._latest, new]), self._reach_of(old)[0].tolist()
        new = new._replace(ticks=times.widened(new.ticks, max(room, default=0)))
        if (order := new.order()) is not None:
            new, old = new.take(order), np.flatnonzero(order < len(old))
        is_first, is_new = new.are_firsts(), new.are_new()
        if not is_first[old].all():
            return False
        self._latest = [new.take(np.roll(is_first, -1))]
        gaps, new = self._note(new, is_new, len(old)), Rows(*new[:3])
        tied = np.flatnonzero((gaps == 0) & is_new[1:])
        tied = tied[~np.isnan(new.values[tied]).all(axis=1)]
        self.survey.overwritten.append(new.take(tied))
        if order is not None and self.like.kind == NAIVE:
            back = (order[1:] < order[:-1]) & (gaps >= 0)
            fewer = min(back, ~back & (gaps >= 0), key=np.count_nonzero)
            self.survey.disorder.append(new.take(fewer))
        if self._options.how == "sum" or self._options.needs_all_rows:
            is_new |= self._options.needs_all_rows | new.values.any(axis=1)
        is_new[old] = False
        if self._reach and not self._options.needs_all_rows:
            limit, keep = self._reach_of(new.ids[1:])
            is_new[(cut := np.flatnonzero((gaps > limit) & (limit > 0))) + 1] = True
            new, is_new = _cut(new, cut, keep[cut]), np.insert(is_new, cut + 1, True)
        self._keep(new.take(is_new))
        return True

    def _keep(self, new: Rows) -> None:
        self._parts.append(new)
        self.survey.extremes.append(markers.extremes(new.values))
        log = self._as_log(new)
        self.survey.changes += log.are_wanted(new.ids, new.ticks, self._options).sum()
        self._changes_due -= len(new.ids)
        if self._changes_due < 0 and new.ends is None and self._options.may_thin:
            self._parts = [thinning.thinned(self.so_far(), self._options)]
            self._changes_due = max(work.THIN_FROM, len(self._parts[0].ids))

    def _note(self, new: Rows, is_new: Any, known: int) -> Any:
        """Survey some rows in order. Give the gap after each but the last, or -1."""
        gaps, firsts = np.diff(new.ticks), new.bounds()[:-1]
        gaps[firsts[1:] - 1] = -1
        self.survey.add_rows(new, is_new, known)
        self.survey.add_gaps(new, gaps, self._floor)
        if new.ahead is not None:
            shifts = np.diff(new.ahead, prepend=0) * SECOND * ~new.are_firsts()
            at = np.union1d(firsts[known:], np.flatnonzero(shifts))
            # A row long after the one before is not in the hour that the change repeats.
            is_past = (shifts[at] < 0) & (np.append(0, gaps)[at] > -2 * shifts[at])
            own = Rows(*new[:4]).take(at)
            self._offsets.append(own._replace(ticks=own.ticks + shifts[at] * is_past))
        return gaps

    def _spans(self, parts: list[Rows], zone: Any) -> Rows:
        """Intervals are held whole. If they have `late`, their lengths were given."""
        if self._options.max_gap is not None or self._options.how == "increase":
            raise ValueError('max_gap= and how="increase" do not apply to intervals')
        new = rows.joined(parts)
        ticks, ends = times.widened(new.ticks), times.widened(new.ends)
        if zone is not None and new.late is not None:
            ticks = dating.in_utc(zone, new.ids, ticks)
            ends = ends + (ticks - new.ticks)
        elif zone is not None:
            both = np.column_stack([ticks, ends]).ravel()
            ticks, ends = (
                dating.in_utc(zone, new.ids.repeat(2), both, 2).reshape(-1, 2).T
            )
        if np.any(is_wrong := ends < ticks):
            raise ValueError(f"ends is before starts at position {is_wrong.argmax()}")
        new = new._replace(ticks=ticks, ends=ends, late=None)
        new = new.take(np.lexsort((ends, ticks, new.ids)))
        if new.ends.dtype.kind == "f":  # a rounded sum may miss the next start
            near = np.isclose(new.ends[:-1], new.ticks[1:], rtol=ROUNDING, atol=0)
            new.ends[:-1][near] = new.ticks[1:][near]
        self._note(new, new.are_new(), 0)
        self.survey.add_gaps(new, new.ends - new.ticks, self._floor)
        self.survey.long = [self.survey.gaps().take(np.arange(0))]  # none is an outage
        self._latest = [new._replace(ticks=new.ends).take(new.bounds()[1:] - 1)]
        self._keep(new)
        return new

    def _as_log(self, changes: Rows) -> Log:
        offsets = rows.in_order(*self._offsets) if self._offsets else None
        lose = self.survey.lose if isinstance(self._options.how, Unsaid) else None
        log = Log(changes, self.like, self._latest[0].ticks, offsets, lose=lose)
        return log._replace(before=0) if self._options.how == "sum" else log

    def so_far(self) -> Log:
        """The rows that are kept, whatever they stand for."""
        self._parts = [rows.in_order(*self._parts)]
        return self._as_log(self._parts[0])

    def log(self, options: Sampling) -> Log:
        """The changes. The options are those that it was made with, and a step."""
        log, last = self.so_far(), Rows(*self._latest[0][:3])
        limit, keep = self._reach_of(last.ids)
        if self.spans is not None:
            return amounts.of_intervals(self.spans, log, options)
        if options.needs_all_rows:
            return amounts.of_readings(log, options, limit, keep)
        if options.coverage is not None and options.end is None:
            # An id without a limit is known until the last of its series' channels ends.
            step = times.as_step(options.step, self.like.kind) * (options.how != "hold")
            ends = last.ticks.reshape(-1, options.sensors).max(axis=1)
            ends = np.where(limit > 0, last.ticks, ends.repeat(options.sensors))
            last, keep, limit = (
                last._replace(ticks=ends),
                np.where(limit, keep, step),
                1,
            )
        if not np.any(limit):
            return log
        last = last._replace(ticks=times.widened(last.ticks, max(keep.tolist())))
        at = np.flatnonzero(limit + 0 * last.ids)
        ending, own = _cut(last, at, keep[at]), log.changes
        own = (
            own._replace(late=np.zeros(len(own.ids), bool)) if own.late is None else own
        )
        return log._replace(changes=rows.in_order(own, ending.take(ending.late)))


def _cut(new: Rows, after: Any, keep: Any) -> Rows:
    """Add a missing value just over `keep` after some rows."""
    ticks = new.ticks + np.sum(0 * keep)  # as floats, if that is one
    return Rows(
        np.insert(new.ids, after + 1, new.ids[after]),
        np.insert(ticks, after + 1, ticks[after] + keep),
        np.insert(new.values, after + 1, np.nan, axis=0),
        late=np.insert(np.zeros(len(ticks), bool), after + 1, True),
    )
