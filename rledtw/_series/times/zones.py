"""Time zones as tables of offsets, so that whole arrays of times can be converted."""

from __future__ import annotations

import datetime as dt
import functools
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from rledtw._series.arrays.inputs import Ints

_EPOCH = dt.datetime(1970, 1, 1, tzinfo=dt.UTC)
_DAY = 86400
_SECOND = 10**9
_EARLIEST = -(2**62)
_STRETCH = 128 * _DAY  # whose changes of the clocks are looked for at once
_FIRST_CHANGE = -5_400_000_000  # no zone has one before 1800
# The years 2 to 9998, which Python can hold in any zone.
_YEARS = -62_104_060_800, 253_370_764_800


class Offsets(NamedTuple):
    """From `since[i]` on, clocks are `ahead[i]` of UTC. All in seconds, since 1970."""

    since: Ints
    ahead: Ints

    def at(self, seconds: Any) -> Any:
        return self.ahead[np.searchsorted(self.since, seconds, "right") - 1]


# A zone's rules or its name, or just the offsets that were written beside some times.
Zone = dt.tzinfo | str | Offsets


def observed(seconds: Ints, ahead: Ints) -> Offsets:
    """The offsets of some times, each taken to hold until the next."""
    order = np.argsort(seconds, kind="stable")
    changes = order[np.flatnonzero(np.diff(ahead[order], prepend=_EARLIEST))]
    return changing(seconds[changes], ahead[changes])


def changing(since: Ints, ahead: Ints) -> Offsets:
    """Offsets that take over at these times. The first has always held."""
    return Offsets(np.append(_EARLIEST, since[1:]), np.array(ahead))


def rules(zone: dt.tzinfo | str) -> dt.tzinfo:
    """A zone from its name, such as "Europe/Berlin", or from an offset such as "+01:00"."""
    if isinstance(zone, dt.tzinfo):
        return zone
    import zoneinfo

    if not isinstance(zone, str):
        raise TypeError(f"zone must be a name or a tzinfo, not {zone!r}")
    try:
        if zone.upper() in ("UTC", "Z"):
            return dt.UTC
        if zone.startswith(("+", "-")):
            return dt.datetime.strptime(zone, "%z").tzinfo or dt.UTC
        return zoneinfo.ZoneInfo(zone)
    except (KeyError, ValueError, OSError):
        raise ValueError(
            f'the time zone {zone!r} is not known; write it as in "Europe/Berlin". A '
            "system without zone data needs the tzdata package"
        ) from None


def offsets(zone: Zone | None, first: int, last: int) -> Offsets:
    """A zone's offsets, from some days before `first` to some days after `last`."""
    if isinstance(zone, Offsets):
        return zone
    known = rules(zone or "UTC")
    if isinstance(known, dt.timezone):
        return Offsets(np.array([_EARLIEST]), np.array([_ahead(known, 0)]))
    if first < _YEARS[0] or last >= _YEARS[1]:
        raise ValueError(
            f"a time is before the year 2 or after 9998, so it cannot be placed in {known}; "
            "if it stands for an unknown time, remove its row"
        )
    low, high = (max(first, _FIRST_CHANGE) - 9 * _DAY) // _STRETCH, last + 9 * _DAY
    find = _changes if type(known).__hash__ is None else _remembered_changes
    found = [(_EARLIEST, _ahead(known, low * _STRETCH))]
    for start in range(low * _STRETCH, high, _STRETCH):
        found += find(known, start)
    return Offsets(*np.array(found).T)


def _ahead(zone: dt.tzinfo, second: int) -> int:
    moment = (_EPOCH + dt.timedelta(seconds=second)).astimezone(zone)
    return int((moment.utcoffset() or dt.timedelta()).total_seconds())


def _changes(zone: dt.tzinfo, start: int) -> list[tuple[int, int]]:
    """When the clocks change in one stretch, and how far ahead they are then."""
    found, before = [], _ahead(zone, start)
    for day in range(start, start + _STRETCH, _DAY):
        low, high = day, day + _DAY
        if _ahead(zone, high) != before:
            while high - low > 1:
                middle = (low + high) // 2
                same = _ahead(zone, middle) == before
                low, high = (middle, high) if same else (low, middle)
            before = _ahead(zone, high)
            found.append((high, before))
    return found


_remembered_changes = functools.lru_cache(maxsize=1 << 15)(_changes)


def _around(zone: Zone | None, ticks: Any) -> tuple[Offsets, Any]:
    """The offsets near one time or many in nanoseconds, and those in seconds."""
    seconds = np.asarray(ticks // _SECOND).astype(np.int64)
    ends = (seconds.min(), seconds.max()) if seconds.size else (0, 0)
    return offsets(zone, *map(int, ends)), seconds


def _later(ticks: Any, seconds: Any) -> Any:
    """Some times plus some seconds. A Python integer stays one."""
    return (
        ticks + (seconds if isinstance(ticks, np.ndarray) else int(seconds)) * _SECOND
    )


def to_local(zone: Zone | None, ticks: Any) -> Any:
    """What a zone's clocks show at one time or many, in nanoseconds."""
    table, seconds = _around(zone, ticks)
    return _later(ticks, table.at(seconds))


def from_local(zone: Zone | None, ticks: Any) -> Any:
    """When a zone's clocks first show some times. A skipped one moves on with the clocks."""
    table, seconds = _around(zone, ticks)
    return _later(ticks, -ahead_on_wall(table, seconds))


def first_from_local(zone: Zone | None, time: int) -> int:
    """The first moment at which a zone's clocks show a time or a later one."""
    if not _YEARS[0] <= time // _SECOND < _YEARS[1]:
        return time  # so far from any series that hours do not matter
    table, second = _around(zone, time)
    if shifts(table, second) > 0:
        return int(table.since[_on_wall(table, second) + 1]) * _SECOND
    return from_local(zone, time)


def in_turn(zones: Sequence[Zone | None], seconds: Sequence[int]) -> Zone:
    """One zone for some that take over at these times: the first with rules, if any."""
    for zone in zones:
        if not isinstance(zone, Offsets | None) and rules(zone).utcoffset(None) is None:
            return zone
    since, ahead = [], []
    for zone, first, stop in zip(zones, seconds, [*seconds[1:], 2**62], strict=True):
        table = offsets(zone, first, first)
        inside = (first < table.since) & (table.since < stop)
        since += [first, *table.since[inside]]
        ahead += [table.at(first), *table.ahead[inside]]
    return observed(np.array(since), np.array(ahead))


def as_tzinfo(zone: Zone | None) -> dt.tzinfo | None:
    """A zone as other libraries take it. None for offsets that change, which they do not."""
    if not isinstance(zone, Offsets):
        return rules(zone or "UTC")
    if len(zone.ahead) > 1:
        return None
    return dt.timezone(dt.timedelta(seconds=int(zone.ahead[0])))


def stored(zone: Zone | None) -> Any:
    """A zone for a pickle: its name or two lists, unless it has neither."""
    if isinstance(zone, Offsets):
        return [zone.since.tolist(), zone.ahead.tolist()]
    return getattr(zone, "key", None) or getattr(zone, "zone", None) or zone


def restored(zone: Any) -> Zone | None:
    return Offsets(*map(np.array, zone)) if isinstance(zone, list) else zone


def _on_wall(table: Offsets, wall: Any) -> Any:
    """The offset of each local time: of a repeated one its first, of a skipped one the old."""
    takes_over = table.since[1:] + np.maximum(table.ahead[:-1], table.ahead[1:])
    return np.searchsorted(takes_over, wall, "right")


def ahead_on_wall(table: Offsets, wall: Any) -> Any:
    """How far local times in seconds are ahead of UTC, each as it first occurs."""
    return table.ahead[_on_wall(table, wall)]


def shifts(table: Offsets, wall: Ints) -> Ints:
    """For each local time, how far the clocks move if it is in a change; 0 if it is not.

    A repeated time has a negative shift, and a skipped one a positive shift.
    """
    at = _on_wall(table, wall)
    after = np.minimum(at + 1, len(table.ahead) - 1)
    before, then = table.ahead[at], table.ahead[after]
    return np.where(
        wall >= table.since[after] + np.minimum(before, then), then - before, 0
    )
