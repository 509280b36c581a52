"""Between UTC and local time, for one time or an array of them. pandas knows the rules."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from rledtw._series.arrays.inputs import Ints

_EPOCH = dt.datetime(1970, 1, 1, tzinfo=dt.UTC)
_DAY, _SECOND, _EARLIEST = 86400, 10**9, -(2**62)
_TZFILE = re.compile(r"tzfile\('(?:.*zoneinfo/)?([A-Z][\w/+-]*)'\)")
_YEARS = -62_104_060_800, 253_370_764_800  # 2 to 9998, which Python holds in any zone


class Offsets(NamedTuple):
    """From `since[i]` on, clocks are `ahead[i]` of UTC. All in seconds, since 1970."""

    since: Ints
    ahead: Ints


# A zone's rules or its name, or just the offsets that were written beside some times.
Zone = dt.tzinfo | str | Offsets


def observed(seconds: Any, ahead: Any) -> Offsets:
    """The offsets of some times in order. Each holds until the next, and the first always has."""
    changes = np.flatnonzero(np.diff(ahead, prepend=_EARLIEST))
    return Offsets(np.append(_EARLIEST, seconds[changes][1:]), ahead[changes])


def rules(zone: dt.tzinfo | str) -> dt.tzinfo:
    """A zone from its name, such as "Europe/Berlin", or from an offset such as "+01:00"."""
    if isinstance(zone, dt.tzinfo):
        # Not every pandas can use the zones of every dateutil, so those go by their names.
        if not (name := _TZFILE.fullmatch(repr(zone))):
            return zone
        zone = name[1]
    import zoneinfo

    if not isinstance(zone, str):
        raise TypeError(f"zone must be a name or a tzinfo, not {zone!r}")
    try:
        if zone.startswith(("+", "-")):
            return dt.datetime.strptime(zone, "%z").tzinfo or dt.UTC
        return dt.UTC if zone.upper() in ("UTC", "Z") else zoneinfo.ZoneInfo(zone)
    except (KeyError, ValueError, OSError):
        raise ValueError(
            f'the time zone {zone!r} is not known; write it as in "Europe/Berlin"'
        ) from None


def ahead(zone: Zone | None, seconds: Any) -> Any:
    """How many seconds a zone's clocks are ahead at some times in UTC."""
    if isinstance(zone, Offsets):
        return zone.ahead[np.searchsorted(zone.since, seconds, "right") - 1]
    known = rules(zone or "UTC")
    if (fixed := known.utcoffset(None)) is not None:
        return 0 * seconds + int(fixed.total_seconds())
    if np.any(seconds < _YEARS[0]) or np.any(seconds >= _YEARS[1]):
        raise ValueError(
            f"a time is before the year 2 or after 9998, so it cannot be placed in {known}; "
            "if it stands for an unknown time, remove its row"
        )
    if not np.ndim(seconds):
        moment = (_EPOCH + dt.timedelta(seconds=int(seconds))).astimezone(known)
        return int((moment.utcoffset() or dt.timedelta()).total_seconds())
    import pandas as pd

    places, minutes = pd.factorize(seconds.ravel() // 60)
    if type(known).__name__ == "ZoneInfo":  # pandas cannot use every kind of tzinfo
        utc = pd.DatetimeIndex((60 * minutes).astype("M8[s]"), tz="UTC")
        found = utc.tz_convert(known).tz_localize(None).asi8 - utc.asi8
    else:
        found = np.array([ahead(known, own) for own in 60 * minutes], np.int64)
    return found[places].reshape(seconds.shape)


def _seconds(ticks: Any) -> Any:
    return (ticks // _SECOND).astype(np.int64) if np.ndim(ticks) else ticks // _SECOND


def _later(ticks: Any, seconds: Any) -> Any:
    """Some nanoseconds plus some seconds. A Python integer stays one."""
    return ticks + (seconds if np.ndim(ticks) else int(seconds)) * _SECOND


def on_wall(zone: Zone | None, local: Any) -> tuple[Any, Any]:
    """For local times: the offset at which each first occurs, and any shift of the clocks at it.

    The shift is negative if they repeat the time, and positive if they skip it.
    """
    wall = _seconds(local)
    before, after = ahead(zone, wall - _DAY), ahead(zone, wall + _DAY)
    if np.all(before == after):
        return before, 0 * before
    is_old, is_new = (ahead(zone, wall - own) == own for own in (before, after))
    return np.where(is_new > is_old, after, before), (after - before) * (
        is_old == is_new
    )


def to_local(zone: Zone | None, ticks: Any) -> Any:
    """What a zone's clocks show at some times, in nanoseconds."""
    return _later(ticks, ahead(zone, _seconds(ticks)))


def from_local(zone: Zone | None, ticks: Any) -> Any:
    """When a zone's clocks first show some times. A skipped one moves on with the clocks."""
    return _later(ticks, -on_wall(zone, ticks)[0])


def first_from_local(zone: Zone | None, time: int) -> int:
    """The first moment at which a zone's clocks show a time or a later one."""
    if not _YEARS[0] + _DAY <= time // _SECOND < _YEARS[1] - _DAY:
        return time  # so far from any series that hours do not matter
    while on_wall(zone, time)[1] > 0:
        time += 60 * _SECOND - time % (60 * _SECOND)
    return from_local(zone, time)


def in_turn(zones: Sequence[Zone | None], seconds: Sequence[int]) -> Zone:
    """One zone for some that take over at these times: the first with rules, if any."""
    since: list[int] = []
    offsets: list[int] = []
    for zone, first, stop in zip(zones, seconds, [*seconds[1:], 2**62], strict=True):
        if not isinstance(zone, Offsets | None) and rules(zone).utcoffset(None) is None:
            return zone
        changes = zone.since if isinstance(zone, Offsets) else ()
        own = [first, *(time for time in changes if first < time < stop)]
        since, offsets = since + own, [*offsets, *ahead(zone, np.array(own))]
    return observed(np.array(since), np.array(offsets))


def as_tzinfo(zone: Zone | None) -> dt.tzinfo | None:
    """A zone as other libraries take it. None for offsets that change, which they do not."""
    if not isinstance(zone, Offsets):
        return rules(zone or "UTC")
    fixed = dt.timezone(dt.timedelta(seconds=int(zone.ahead[0])))
    return None if len(zone.ahead) > 1 else fixed


def stored(zone: Zone | None) -> Any:
    """A zone for a pickle: its name or two lists, unless it has neither."""
    if isinstance(zone, Offsets):
        return [zone.since.tolist(), zone.ahead.tolist()]
    return getattr(zone, "key", None) or getattr(zone, "zone", None) or zone
