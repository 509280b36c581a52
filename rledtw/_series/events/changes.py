"""Stage 3: from rows in batches to the changes of all ids. Rows that repeat are not kept."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from rledtw._series.events import amounts, dating, rows, thinning
from rledtw._series.events.account import Account
from rledtw._series.events.grid import ROUNDING
from rledtw._series.events.options import Sampling
from rledtw._series.events.rows import Log, Rows
from rledtw._series.events.statistics import Statistics
from rledtw._series.times import times, zones
from rledtw._series.times.times import AWARE, NAIVE, SECOND, Times
from rledtw._tuning import work

_LAST = np.array([-1])


class Gatherer:
    """Takes a log's rows. If it is `streaming`, it hopes that no id's times go back far.

    Where they do, `in_order` turns false, and the log has to be read again and held whole.
    """

    def __init__(
        self,
        options: Sampling,
        statistics: Statistics | None = None,
        streaming: bool = False,
        may_thin: bool = False,
        reaches: Any = None,
    ) -> None:
        """`reaches` stand in for `max_gap`: one for each id, and 0 for none."""
        self._options, self._statistics = options, statistics
        self._streaming, self._reaches = streaming, reaches
        self._may_thin = (
            may_thin and options.how in ("hold", "mean") and not options.needs_all_rows
        )
        self.in_order, self.account = True, Account()
        # Then ends are so long after their starts, whatever the clocks do.
        self.ends_are_durations = False
        self._like: Times | None = None
        self._waiting: list[Rows] = []
        self._latest: Rows | None = None  # each id's last row
        self._parts: list[Rows] = []
        self._offsets: list[Rows] = []
        self._rows_due, self._changes_due = work.AT_ONCE, work.THIN_FROM

    @property
    def has_rows(self) -> bool:
        return self._like is not None

    @property
    def like(self) -> Times:
        """What the times are like, once there are any."""
        assert self._like is not None
        return self._like

    def add(self, batch: Rows, like: Times) -> None:
        """Take some rows, whose times are of the same kind as all before."""
        if self._like is None:
            self._like = like._replace(ticks=like.ticks[:0])
            self._is_local = like.kind == NAIVE and self._options.zone is not None
            if self._options.zone is not None:
                if like.kind not in (NAIVE, AWARE):
                    raise ValueError(
                        f"the times are {like.kind}, so zone= does not apply"
                    )
                self._like = self._like._replace(kind=AWARE, zone=self._options.zone)
        if self._like.kind != AWARE or self._like.zone is not None:
            batch = batch._replace(ahead=None)
        elif batch.ahead is None:
            ahead = (zones.to_local(like.zone, batch.ticks) - batch.ticks) // SECOND
            batch = batch._replace(ahead=ahead.astype(np.int64))
        self._waiting.append(batch)
        self._rows_due -= len(batch.ids)
        if self._streaming and self._rows_due <= 0 and batch.ends is None:
            self._gather(False)

    def _take_waiting(self, final: bool) -> list[Rows]:
        """The rows that are ready, with their times in UTC if they were local."""
        parts, zone, self._waiting = self._waiting, self._options.zone, []
        if not self._is_local or zone is None:
            return parts
        new = rows.joined(parts)
        if not final and (later := dating.unfinished(zone, new.ids, new.ticks)).any():
            self._waiting, new = [new.take(later)], new.take(~later)
        if new.ends is not None and self.ends_are_durations:
            ticks = dating.in_utc(zone, new.ids, new.ticks)
            new = new._replace(ticks=ticks, ends=new.ends + (ticks - new.ticks))
        elif new.ends is not None:
            both = np.column_stack([new.ticks, new.ends]).ravel()
            both = dating.in_utc(zone, np.repeat(new.ids, 2), both, 2)
            new = new._replace(ticks=both[::2], ends=both[1::2])
        elif len(new.ids):
            new = new._replace(ticks=dating.in_utc(zone, new.ids, new.ticks))
        return [new]

    def _gather(self, final: bool) -> None:
        known = 0 if self._latest is None else len(self._latest.ids)
        new = rows.joined([*filter(None, [self._latest]), *self._take_waiting(final)])
        self._rows_due = max(work.AT_ONCE, 4 * known)
        if len(new.ids) == known:
            return
        reach = self._reach(new.ids)
        reach = max(reach.tolist()) if isinstance(reach, np.ndarray) else reach
        new = new._replace(ticks=times.widened(new.ticks, reach or 0))
        is_plain = new.ids.dtype == np.uint8 and not np.count_nonzero(
            new.ticks[1:] <= new.ticks[:-1]
        )
        order = None if is_plain else rows.order_of(new)
        old = np.arange(known) if order is None else np.flatnonzero(order < known)
        new = new if order is None else new.take(order)
        is_first = new.are_firsts()
        if known and not is_first[old].all():
            self.in_order = False
            return
        lasts = np.roll(is_first.nonzero()[0], -1) - 1 if new.ids[-1] else _LAST
        self._latest = new.take(lasts)
        self._note(new, is_first, known)
        if not is_plain:
            self._count_disorder(new, is_first, order)
        self._parts.append(self._changes(Rows(*new[:3]), is_first, old))
        self._changes_due -= len(self._parts[-1].ids)
        has_all_ids = len(lasts) > new.ids[-1]  # none has only waited
        if self._changes_due < 0 and has_all_ids and not final:
            self._parts = [thinning.trimmed(self._log(), self._options)]
            if self._may_thin:
                self._parts = [thinning.thinned(self._log(), self._options)]
            self._changes_due = max(work.THIN_FROM, len(self._parts[0].ids))

    def _note(self, new: Rows, is_first: Any, known: int) -> None:
        if self._statistics is not None:
            self._statistics.add_rows(new, is_first, known)
            self._statistics.add_times(new, is_first)
        if new.ahead is not None:
            self._offsets.append(rows.offset_changes(new, is_first))

    def _wanted(self, ticks: Any) -> Any:
        """Those of some times that are from `start` to `end`, roughly if zones differ."""
        if self._options.start is self._options.end is None:
            return ticks
        zone = self.like.zone
        if self._offsets:
            zone = zones.changing(np.zeros(1, int), self._offsets[-1].ahead[:1])
        for side, is_inside in ("start", np.greater_equal), ("end", np.less_equal):
            if (limit := self._options.limit(side, self.like.kind, zone)) is not None:
                ticks = ticks[is_inside(ticks, times.as_ticks([limit])).astype(bool)]
        return ticks

    def _count_disorder(self, new: Rows, is_first: Any, order: Any) -> None:
        """Account for the rows, now in `order`, that shared a time or went back in it."""
        tied = (new.ticks[1:] == new.ticks[:-1]).nonzero()[0]
        odd = []
        if len(tied):
            values, later = new.values[tied], new.values[tied + 1]
            lost = ((values != later) & ~np.isnan(values)).any(axis=1)
            odd.append(self._wanted(new.ticks[tied[lost & ~is_first[tied + 1]]]))
            self.account.add_overwritten(odd[0])
        if order is not None and self.like.kind == NAIVE:
            back = (order[1:] < order[:-1]) & ~is_first[1:]
            fewer = min(back, ~(back | is_first[1:]), key=np.count_nonzero)
            odd.append(self._wanted(new.ticks[:-1][fewer]))
        for ticks in odd if self.like.kind == NAIVE else ():
            self.account.add_disorder(ticks)

    def _changes(self, new: Rows, is_first: Any, old: Any) -> Rows:
        """Those of some rows in order that change a value, and are not `old`."""
        is_change = (
            np.ones_like(is_first) if self._options.needs_all_rows else is_first.copy()
        )
        if self._options.how == "sum":
            is_change |= new.values.any(axis=1)
        is_change[old] = False
        reach = self._reach(new.ids[1:])
        if reach is not None and not self._options.needs_all_rows:
            is_cut = (np.diff(new.ticks) > reach) & (reach > 0) & ~is_first[1:]
            cut = np.flatnonzero(is_cut)
            new = _with_outages(new, cut, self._reach(new.ids[cut]))
            is_change = np.insert(is_change, cut + 1, False)
            is_first = np.insert(is_first, cut + 1, False)
        is_change[1:] |= rows.differ(new.values) & ~is_first[1:]
        if np.count_nonzero(is_change) < len(is_change):
            new = new.take(is_change)
        self.account.changes += len(self._wanted(new.ticks))
        return new if self._options.needs_all_rows else self._with_known(new)

    def _reach(self, ids: Any) -> Any:
        """`max_gap`: None, one for all ids, or one for each of these."""
        given = self._options.max_gap
        if given is None:
            return None if self._reaches is None else self._reaches[ids]
        return times.as_step(given, self.like.kind, "max_gap")

    def _with_known(self, new: Rows) -> Rows:
        """For `coverage`, a last channel says whether the others were known."""
        if self._options.coverage is None:
            return new
        known = ~np.isnan(new.values).any(axis=1)
        late = np.zeros(len(new.ids), bool) if new.late is None else new.late
        return new._replace(values=np.column_stack([new.values, known]), late=late)

    def _log(self) -> Log:
        assert self._latest is not None
        changes = rows.merged(self._parts) if self._parts[1:] else self._parts[0]
        self._parts = [changes]
        return self._as_log(changes, self._latest.ticks)

    def _as_log(self, changes: Rows, lasts: Any) -> Log:
        offsets = None
        if self._offsets:  # among which each batch repeats the one that it began with
            offsets = rows.in_order(rows.joined(self._offsets), False)
            offsets = offsets.take(
                offsets.are_firsts() | (np.diff(offsets.ahead, prepend=0) != 0)
            )
        before = 0 if self._options.how == "sum" else np.nan
        return Log(changes, self.like, lasts, self.account, offsets, before=before)

    def finish(self) -> None:
        """Take the last rows, after which `in_order` and the statistics are complete."""
        if self._waiting:
            self._gather(True)

    def log(self, options: Sampling, channels: int = 1) -> Log:
        """The changes. The options are those that it was made with, and a step.

        Each so many ids will be the `channels` of one series.
        """
        assert self._latest is not None
        last = Rows(*self._latest[:3])
        reach = self._reach(last.ids)
        if options.needs_all_rows:
            if options.step is None:
                return self._log()
            reach = np.zeros(len(last.ids), int) + (0 if reach is None else reach)
            return amounts.of_readings(self._log(), options, reach)
        if (
            options.max_gap is None
            and options.coverage is not None
            and options.end is None
        ):
            # An id without a reach is known until the last of its series' channels ends.
            step = times.as_step(options.step, self.like.kind) * (options.how != "hold")
            _, firsts, series = np.unique(last.ids // channels, True, True)
            own = np.zeros(len(last.ids), bool) if reach is None else reach > 0
            ends = np.maximum.reduceat(last.ticks, firsts)[series]
            last = last._replace(ticks=np.where(own, last.ticks, ends))
            reach = step if reach is None else np.where(own, reach, step)
        elif np.ndim(reach):
            last, reach = last.take(reach > 0), reach[reach > 0]
        if reach is not None:  # nothing is known from just after that
            last = last._replace(ticks=times.widened(last.ticks, np.max(reach)))
            ending = _with_outages(last, np.arange(len(last.ids)), reach)
            self._parts.append(self._with_known(ending.take(slice(1, None, 2))))
        return self._log()

    def intervals(self, name: Callable[[int], str]) -> Log:
        """A log of all the rows, if they are intervals. `name` spells one by its place."""
        if self._options.max_gap is not None:
            raise ValueError(
                "intervals say where their gaps are, so max_gap= does not apply"
            )
        if self._options.how == "increase":
            raise ValueError(
                'a running total is read at moments; pass one column as time=, or how="sum"'
            )
        found = rows.joined(self._take_waiting(True))
        if np.any(found.ends < found.ticks):
            raise ValueError(name(int(np.argmax(found.ends < found.ticks))))
        found = found._replace(
            ticks=times.widened(found.ticks), ends=times.widened(found.ends)
        )
        found = found.take(np.lexsort((found.ends, found.ticks, found.ids)))
        if found.ends.dtype.kind == "f":  # a rounded sum may miss the next start
            near = np.isclose(found.ends[:-1], found.ticks[1:], rtol=ROUNDING, atol=0)
            found.ends[:-1][near] = found.ticks[1:][near]
        self._note(found, found.are_firsts(), 0)
        self.account.changes = 2 * len(self._wanted(found.ticks))
        return self._as_log(
            found._replace(marks=None), found.ends[found.bounds()[1:] - 1]
        )


def _with_outages(new: Rows, after: Any, longest: Any) -> Rows:
    """Add a missing value just over `longest` after some rows."""
    ticks = new.ticks + np.sum(0 * longest)  # as floats, if that is one
    return Rows(
        np.insert(new.ids, after + 1, new.ids[after]),
        np.insert(ticks, after + 1, ticks[after] + longest),
        np.insert(new.values, after + 1, np.nan, axis=0),
        late=np.insert(np.zeros(len(ticks), bool), after + 1, True),
    )


def as_runs(batch: Rows, statistics: Statistics) -> Rows:
    """Rows that have lengths in place of times, in order of id and with equal ones merged."""
    batch = rows.in_order(batch, False)
    is_first = batch.are_firsts()
    statistics.add_rows(batch._replace(ticks=np.arange(len(is_first))), is_first)
    if batch.ticks.sum() >= 2**53:  # whose sums might be rounded
        return batch._replace(marks=None)
    starts = np.flatnonzero(is_first | np.append(False, rows.differ(batch.values)))
    return Rows(
        batch.ids[starts], np.add.reduceat(batch.ticks, starts), batch.values[starts]
    )
