"""The borders of days, weeks or other periods, by a zone's calendar."""

import math
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rledtw._series.events.options import Phase, Sampling
from rledtw._series.times import times, zones
from rledtw._series.times.times import AWARE, DAY, HOUR, NAIVE, SECOND, WEEK
from rledtw._system import memory

MOST = 10_000_000  # periods of one call, over all ids
MOST_IN_A_ROW = 1_000_000  # from the first time to the last
_BYTES_A_PERIOD = 800
_MONDAY = 4 * DAY  # the first one of 1970


def months_in(every: Any, kind: str) -> int | None:
    dated = isinstance(every, str) and kind in (NAIVE, AWARE)
    found = re.fullmatch(r"\s*([1-9]\d*)?\s*months?\s*", every) if dated else None
    return int(found[1] or 1) if found else None


def length_of(every: Any, kind: str) -> int | float:
    """How long a period is; for months, at least."""
    months = months_in(every, kind)
    return 28 * DAY * months if months else times.as_step(every, kind, "every")


def require_room(count: float, most: int = MOST) -> None:
    what = f"cutting it into {count:,.0f} periods"
    advice = "pass a longer every=, or start= and end= if a time is wrong"
    if count > most:
        raise memory.TooLarge(f"{what} is refused, as {most:,} is the most; {advice}")
    memory.require(_BYTES_A_PERIOD * count, what, advice)


def borders(
    options: Sampling, kind: str, zone: Any, earliest: Any, first: Any, last: Any
) -> NDArray[Any]:
    """The starts of periods, from one at or before `first` to one after `last`.

    Periods of several days count from the day of `earliest`, unless `origin` is a date.
    """
    every, phase = options.every, options.phase(kind, zone)
    length, months = length_of(every, kind), months_in(every, kind)
    require_room((last - first) // length, MOST_IN_A_ROW)
    if kind not in (NAIVE, AWARE):
        return _multiples(phase.ticks, length, first, last)
    if months:
        ends = (zones.to_local(zone, t) for t in (first, last))
        return zones.from_local(zone, _months(months, phase, *ends))
    anchor = phase.ticks
    if not phase.is_date:
        day = (zones.to_local(zone, earliest) - anchor) // DAY * DAY
        if length % WEEK == 0:
            day -= (day - _MONDAY - DAY * (getattr(every, "weekday", 0) or 0)) % WEEK
        anchor += day
    if length > HOUR:  # an hour that repeats is part of one such period
        low, high = (zones.to_local(zone, t) for t in (first, last))
        local = _multiples(anchor, length, low - length, high + length)
        return np.unique(zones.from_local(zone, local))
    if HOUR % length:
        return _multiples(zones.from_local(zone, anchor), length, first, last)
    # Whenever the clocks show a whole period, which they do twice in an hour that repeats.
    days, found = _multiples(0, DAY, first - DAY, last + DAY) // SECOND, []
    for ahead in np.unique(zones.ahead(zone, days.astype(np.int64))).tolist():
        own = _multiples(anchor - ahead * SECOND, length, first - HOUR, last + HOUR)
        found.append(own[zones.to_local(zone, own) == own + ahead * SECOND])
    return np.unique(np.concatenate(found))


def _months(count: int, phase: Phase, first: int, last: int) -> NDArray[Any]:
    """The local starts of periods of so many months."""
    since = np.array(phase.ticks // DAY * phase.is_date, "M8[D]").astype("M8[M]")
    shift = phase.ticks - int(since.astype("M8[D]").astype(int)) * DAY
    if shift >= 28 * DAY:
        raise ValueError("origin is after the 28th, which some months lack")
    ends = np.array([(t - shift) // DAY for t in (first, last)], "M8[D]")
    low, high = (ends.astype("M8[M]") - since).astype(int) // count
    months = since + np.arange(low, high + 2) * np.timedelta64(count, "M")
    return times.as_times(months, "").ticks + shift


def _multiples(anchor: Any, length: Any, first: Any, last: Any) -> NDArray[Any]:
    low, high = (math.floor((time - anchor) // length) for time in (first, last))
    places = np.arange(high + 2 - low)
    if isinstance(length, float):
        return anchor + (low + places) * length
    start = anchor + low * length
    return start + times.widened(places, abs(start) + len(places) * length) * length
