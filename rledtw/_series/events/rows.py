"""The rows of a log as arrays, for all of its ids at once."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from rledtw._series.arrays import inputs
from rledtw._series.arrays.inputs import Floats, Ints
from rledtw._series.events.options import Sampling
from rledtw._series.times import times, zones
from rledtw._series.times.times import SECOND


class Rows(NamedTuple):
    """Each field has an entry for each row, or is None."""

    ids: Ints  # from 0
    ticks: NDArray[Any]  # numbers or nanoseconds; run lengths if there are no times
    values: Floats  # with NaN for the missing
    ahead: Any = None  # the seconds by which each time was written ahead of UTC
    marks: Any = None  # codes of whatever might tell several logs apart
    late: Any = None  # whether a row takes effect only just after its time
    ends: Any = None  # of intervals

    def take(self, rows: Any) -> Self:
        rows = rows.nonzero()[0] if rows.dtype == bool else rows
        return type(self)._make(a if a is None else a.take(rows, axis=0) for a in self)

    def are_firsts(self) -> NDArray[np.bool_]:
        """Whether each row, in order of id, is its id's first."""
        return np.append(True, self.ids[1:] != self.ids[:-1])

    def are_new(self) -> NDArray[np.bool_]:
        """Whether each row is its id's first, or has other bits than the one before."""
        found = self.are_firsts()
        for bits in self.values.view(np.int64).T:
            found[1:] |= bits[1:] != bits[:-1]
        return found

    def bounds(self) -> Ints:
        """Where each id's rows begin, in order of id, and where the last one's stop."""
        return np.searchsorted(self.ids, np.arange(self.ids[-1] + 2))

    def filled(self, missing: inputs.Missing) -> Self:
        """With its missing values held, also across rows that no sample falls on, or set."""
        if missing in ("error", "drop") or not np.isnan(self.values).any():
            return self
        if missing != "hold":
            return self._replace(values=np.nan_to_num(self.values, nan=float(missing)))
        return self._replace(values=inputs.fill_forward(self.values, self.are_firsts()))

    def order(self, by_time: bool = True) -> Ints | None:
        """The stable order by id and then time. None if the rows are in it."""
        ids, ticks, order = self.ids, self.ticks, None
        if np.any(ids[1:] < ids[:-1]):  # NumPy sorts 16 bits in linear time
            halves = [ids, ids >> 16] if ids.max() >> 16 else [ids]
            order = np.lexsort([own.astype(np.uint16) for own in halves])
            ids, ticks = ids[order], ticks[order]
        if by_time and np.any((ticks[1:] < ticks[:-1]) & (ids[1:] == ids[:-1])):
            return np.lexsort((self.ticks, self.ids))
        return order


def joined(parts: Sequence[Rows]) -> Rows:
    fields = zip(*parts, strict=True)
    whole = (None if own[0] is None else np.concatenate(own) for own in fields)
    return Rows._make(whole) if parts[1:] else parts[0]


def in_order(*parts: Rows, by_time: bool = False) -> Rows:
    order = (whole := joined(parts)).order(by_time)
    return whole if order is None else whole.take(order)


def ranges(starts: Ints, counts: Ints) -> Ints:
    """So many whole numbers from each start, one range after another."""
    stops = np.cumsum(counts)
    return np.repeat(starts - stops + counts, counts) + np.arange(stops[-1])


class Log(NamedTuple):
    """The changes of all ids, in order of id and time."""

    changes: Rows
    like: (
        times.Times
    )  # the kind of the times, and their zone unless each id has its own
    lasts: NDArray[Any]  # the last time that each id covers
    offsets: Rows | None = None  # the rows at which an id's written offset changes
    closed: bool = True  # whether `lasts` are themselves covered
    before: float = np.nan  # the value before an id's first change
    firsts: Any = None  # the first time that each id covers, if not that change's
    per_step: bool = False  # whether the values are amounts a step
    outages: Rows | None = None  # as intervals, whose periods are left out
    unfilled: Rows | None = None  # the changes with all their gaps, for `coverage`
    lose: Any = None  # is told of changes that fall between two samples; see `Survey`

    def by_zone(self) -> list[tuple[zones.Zone | None, Ints]]:
        """Each zone, and the ids whose calendar it is."""
        if (rows := self.offsets) is None:
            return [(self.like.zone, np.arange(len(self.lasts)))]
        seconds = np.where(rows.are_firsts(), 0, rows.ticks // SECOND).astype(np.int64)
        table, groups = np.column_stack([seconds, rows.ahead]), dict[bytes, list[int]]()
        for id_, own in enumerate(np.split(table, rows.bounds()[1:-1])):
            groups.setdefault(own.tobytes(), []).append(id_)
        return [
            (
                zones.observed(*np.frombuffer(key, np.int64).reshape(-1, 2).T),
                np.array(ids),
            )
            for key, ids in groups.items()
        ]

    def limits(self, options: Sampling, side: str) -> NDArray[Any] | None:
        """Each id's "start" or "end", if that is given."""
        if getattr(options, side) is None:
            return None
        found = np.empty(len(self.lasts), object)
        for zone, ids in self.by_zone():
            found[ids] = options.limit(side, self.like.kind, zone)
        return times.as_ticks(found.tolist())

    def are_wanted(self, ids: Ints, ticks: Any, options: Sampling) -> Any:
        """Whether some times of some ids are from `start` to `end`."""
        starts, ends = (self.limits(options, side) for side in ("start", "end"))
        is_early = starts is not None and ticks < starts[ids]
        is_late = ends is not None and ticks > ends[ids]
        return np.ones(len(ids), bool) & ~np.asarray(is_early | is_late, bool)

    def spell(self, time: Any) -> str:
        time = time.item() if isinstance(time, np.generic) else time
        return times.spell(time, self.like.kind, self.by_zone()[0][0])
