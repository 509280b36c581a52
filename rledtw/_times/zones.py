"""Time zones as tables of offsets, so that whole arrays of times can be converted."""

from __future__ import annotations

import datetime as dt
from typing import Any, NamedTuple

import numpy as np

from rledtw._arrays.inputs import Ints

_EPOCH = dt.datetime(1970, 1, 1, tzinfo=dt.timezone.utc)
_DAY = 86400
_EARLIEST = -(2**62)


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
    return Offsets(np.array([_EARLIEST, *seconds[changes[1:]]]), ahead[changes])


def rules(zone: dt.tzinfo | str) -> dt.tzinfo:
    """A zone from its name, such as "Europe/Berlin", or from an offset such as "+01:00"."""
    if isinstance(zone, dt.tzinfo):
        return zone
    import zoneinfo

    if not isinstance(zone, str):
        raise TypeError(f"zone must be a name or a tzinfo, not {zone!r}")
    try:
        if zone.upper() in ("UTC", "Z"):
            return dt.timezone.utc
        if zone.startswith(("+", "-")):
            return dt.datetime.strptime(zone, "%z").tzinfo or dt.timezone.utc
        return zoneinfo.ZoneInfo(zone)
    except (KeyError, ValueError, OSError):
        raise ValueError(
            f'the time zone {zone!r} is not known; write it as in "Europe/Berlin". A '
            "system without zone data needs the tzdata package"
        ) from None


def offsets(zone: Zone, first: int, last: int) -> Offsets:
    """A zone's offsets, from some days before `first` to some days after `last`."""
    if isinstance(zone, Offsets):
        return zone
    known = rules(zone)

    def ahead(second: int) -> int:
        moment = (_EPOCH + dt.timedelta(seconds=second)).astimezone(known)
        return int((moment.utcoffset() or dt.timedelta()).total_seconds())

    since, values = [_EARLIEST], [ahead(first - 9 * _DAY)]
    for day in range(first - 9 * _DAY, last + 9 * _DAY, _DAY):
        low, high = day, day + _DAY
        if ahead(high) != values[-1]:
            while high - low > 1:
                middle = (low + high) // 2
                low, high = (
                    (middle, high) if ahead(middle) == values[-1] else (low, middle)
                )
            since.append(high)
            values.append(ahead(high))
    return Offsets(np.array(since), np.array(values))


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
