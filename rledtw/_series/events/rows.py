"""The rows of a log as arrays, for all of its ids at once."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rledtw._series.arrays import inputs
from rledtw._series.arrays.inputs import Floats, Ints
from rledtw._series.events import counting
from rledtw._series.events.account import Account
from rledtw._series.events.options import Sampling
from rledtw._series.times import times, zones
from rledtw._series.times.times import SECOND, Times
from rledtw._tuning import work


class Rows(NamedTuple):
    """Each field has an entry for each row, or is None."""

    ids: NDArray[Any]  # from 0; see `one_id`
    ticks: NDArray[Any]  # numbers or nanoseconds; run lengths if there are no times
    values: Floats  # with NaN for the missing
    ahead: Any = None  # the seconds by which each time was written ahead of UTC
    marks: Any = None  # codes of whatever might tell several logs apart
    late: Any = None  # whether a row takes effect only just after its time
    ends: Any = None  # of intervals

    def take(self, rows: Any) -> Rows:
        if isinstance(rows, slice):
            return Rows._make(own if own is None else own[rows] for own in self)
        rows = rows.nonzero()[0] if rows.dtype == bool else rows
        return Rows._make(
            own if own is None else own.take(rows, axis=0) for own in self
        )

    def are_firsts(self) -> NDArray[np.bool_]:
        """Whether each row, in order of id, is its id's first."""
        found = np.zeros(len(self.ids), bool)
        if len(found) and self.ids[0] != self.ids[-1]:
            np.not_equal(self.ids[1:], self.ids[:-1], out=found[1:])
        found[:1] = True
        return found

    def bounds(self) -> Ints:
        """Where each id's rows begin, in order of id, and where the last one's stop."""
        if not self.ids[-1]:
            return np.array([0, len(self.ids)])
        return np.searchsorted(self.ids, np.arange(self.ids[-1] + 2))

    def filled(self, missing: inputs.Missing) -> Rows:
        """With its missing values held, also across rows that no sample falls on, or set."""
        if missing in ("error", "drop") or not np.isnan(self.values).any():
            return self
        if missing == "hold":
            return self._replace(
                values=inputs.fill_forward(self.values, self.are_firsts())
            )
        return self._replace(values=np.nan_to_num(self.values, nan=float(missing)))


def one_id(count: int) -> NDArray[Any]:
    """The ids of a log that has only one, in the type that costs least to carry along."""
    return np.zeros(count, np.uint8)


def joined(parts: Sequence[Rows]) -> Rows:
    if len(parts) == 1:
        return parts[0]
    fields = zip(*parts, strict=True)
    return Rows._make(None if own[0] is None else np.concatenate(own) for own in fields)


def order_of(rows: Rows, by_time: bool = True) -> Ints | None:
    """The stable order by id and then time. None if the rows are in it."""
    ids, ticks, order = rows.ids, rows.ticks, None
    several = ids.dtype != np.uint8 and ids.any()
    if several and np.any(ids[1:] < ids[:-1]):
        order = np.empty(len(ids), np.int64)
        least = ids.min()
        counting.sort(ids, least, np.zeros(ids.max() + 1 - least, np.int64), order)
    if not by_time:
        return order
    ids, ticks = (ids, ticks) if order is None else (ids[order], ticks[order])
    back = ticks[1:] < ticks[:-1]
    if not np.count_nonzero(back & (ids[1:] == ids[:-1]) if several else back):
        return order
    return np.lexsort((rows.ticks, rows.ids))


def in_order(rows: Rows, by_time: bool = True) -> Rows:
    order = order_of(rows, by_time)
    return rows if order is None else rows.take(order)


def merged(parts: Sequence[Rows]) -> Rows:
    """Parts that are each in order of id, as one. A few ids at a time stay in the cache."""
    parts = [part for part in parts if len(part.ids)]
    count = max(int(part.ids[-1]) for part in parts) + 1
    size = sum(len(part.ids) for part in parts)
    shares = min(count, size // work.AT_ONCE)
    if shares < 2:
        return in_order(joined(parts), False)
    like = joined([part.take(slice(1)) for part in parts])
    found = Rows._make(
        a if a is None else np.empty((size, *a.shape[1:]), a.dtype) for a in like
    )
    cuts = [
        part.ids.searchsorted(np.arange(shares + 1) * count // shares) for part in parts
    ]
    done = 0
    for share in range(shares):
        spans = (slice(cut[share], cut[share + 1]) for cut in cuts)
        own = joined(list(map(Rows.take, parts, spans)))
        for whole, piece in zip(found, in_order(own, False), strict=True):
            if whole is not None:
                whole[done : done + len(piece)] = piece
        done += len(own.ids)
    return found


def ranges(starts: Ints, counts: Ints) -> Ints:
    """So many whole numbers from each start, one range after another."""
    stops = np.cumsum(counts)
    return np.repeat(starts - stops + counts, counts) + np.arange(stops[-1])


def differ(values: Floats) -> NDArray[np.bool_]:
    """Whether each row but the first has other bits than the one before it."""
    bits = values.view(np.int64)
    unequal = bits[1:] != bits[:-1]
    return unequal[:, 0] if unequal.shape[1] == 1 else unequal.any(axis=1)


def offset_changes(rows: Rows, is_first: NDArray[np.bool_]) -> Rows:
    """Each id's first row, and those whose written offset is not that of the one before."""
    shifts = np.where(is_first, 0, np.diff(rows.ahead, prepend=0)) * SECOND
    at = np.flatnonzero(is_first | (shifts != 0))
    # A row long after the one before is not in the hour that the change repeats.
    is_past = (shifts[at] < 0) & (rows.ticks[at] - rows.ticks[at - 1] > -2 * shifts[at])
    ticks = rows.ticks[at] + shifts[at] * is_past
    return Rows(rows.ids[at], ticks, rows.values[at], rows.ahead[at])


class Log(NamedTuple):
    """The changes of all ids, in order of id and time."""

    changes: Rows
    like: Times  # the kind of the times, and their zone unless each id has its own
    lasts: NDArray[Any]  # the last time that each id covers
    account: Account
    offsets: Rows | None = None  # the rows at which an id's written offset changes
    closed: bool = True  # whether `lasts` are themselves covered
    before: float = np.nan  # the value before an id's first change
    firsts: Any = None  # the first time that each id covers, if not that change's
    per_step: bool = (
        False  # whether the values are amounts a step, which samples average
    )

    def by_zone(self) -> list[tuple[zones.Zone | None, Ints]]:
        """Each zone, and the ids whose calendar it is."""
        if self.offsets is None:
            return [(self.like.zone, np.arange(len(self.lasts)))]
        rows, bounds = self.offsets, self.offsets.bounds().tolist()
        seconds = np.where(rows.are_firsts(), 0, rows.ticks // SECOND).astype(np.int64)
        table = np.column_stack([seconds, rows.ahead])
        groups: dict[bytes, list[int]] = {}
        for id_ in range(len(self.lasts)):
            key = table[bounds[id_] : bounds[id_ + 1]].tobytes()
            groups.setdefault(key, []).append(id_)
        tables = (np.frombuffer(key, np.int64).reshape(-1, 2).T for key in groups)
        found = (zones.changing(*own) for own in tables)
        return list(zip(found, map(np.array, groups.values()), strict=True))

    def limits(self, options: Sampling, side: str) -> NDArray[Any] | None:
        """Each id's "start" or "end", if that is given."""
        if getattr(options, side) is None:
            return None
        groups, which = self.by_zone(), np.empty(len(self.lasts), int)
        for place, (_, ids) in enumerate(groups):
            which[ids] = place
        found = [options.limit(side, self.like.kind, zone) for zone, _ in groups]
        return times.as_ticks(found)[which]

    def spell(self, time: Any) -> str:
        time = time.item() if isinstance(time, np.generic) else time
        return times.spell(time, self.like.kind, self.by_zone()[0][0])
