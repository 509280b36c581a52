"""Times and steps of any type, as exact numbers."""

from __future__ import annotations

import datetime as dt
import functools
import math
import numbers
import re
import sys
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rledtw._series.arrays import inputs, libraries
from rledtw._series.times import zones

NUMBER = "numbers"
NAIVE = "dates without a time zone"
AWARE = "dates with a time zone"
DURATION = "durations"

NANOSECONDS = {"ns": 1, "us": 10**3, "ms": 10**6, "s": 10**9, "m": 60 * 10**9}
NANOSECONDS |= {"h": 3600 * 10**9, "D": 86400 * 10**9, "W": 7 * 86400 * 10**9}
SECOND, HOUR, DAY, WEEK = (NANOSECONDS[unit] for unit in "shDW")
_SPELLINGS = {
    "ns": "ns nano nanosecond",
    "us": "us µs μs micro microsecond",
    "ms": "ms milli millisecond",
    "s": "s S sec second",
    "m": "m min minute",
    "h": "h H hr hour",
    "D": "d D day",
    "W": "w W week",
}
_EPOCH = dt.datetime(1970, 1, 1)


class Times(NamedTuple):
    """Numbers as they came, and any other times in nanoseconds."""

    ticks: NDArray[Any]  # int64, Python integers or, only for NUMBER, float64
    kind: str
    rounding: float = 0  # relative, of times that came in a narrow float
    zone: zones.Zone | None = None  # of AWARE times, unless they have only offsets
    ahead: Any = None  # those offsets, in seconds


def as_times(times: Any, name: str) -> Times:
    """A sequence of times, of which none is missing."""
    known, zone = libraries.identify(times), None
    if known.package and known.shape not in ("column", "array", "frame"):
        raise libraries.unknown(times, name, "a sequence of times")
    if known.package and known.shape != "frame":
        times = known.to_pandas()
        zone = getattr(times, "tz", None)
        times = np.asarray(times if zone is None else times.tz_convert(None))
    if hasattr(times, "__len__") and not isinstance(times, str) and len(times) == 0:
        return Times(np.empty(0, dtype=np.int64), NUMBER)
    array = inputs.as_array(times, name)
    if array.ndim != 1:
        raise ValueError(f"{name} must be one-dimensional, not {array.shape}")
    gaps, array = np.ma.getmaskarray(array), np.asarray(array)
    if array.dtype.kind in "fmM":
        gaps = gaps | ~np.isfinite(array)
    if gaps.any():
        raise ValueError(
            f"{name} has a missing or infinite time at position {gaps.argmax()}"
        )
    if array.dtype.kind in "mM":
        found = _from_numpy(array, name)
        return found if zone is None else found._replace(kind=AWARE, zone=zone)
    if array.dtype.kind in "iu":
        return Times(
            as_ticks(array.tolist() if array.dtype == np.uint64 else array), NUMBER
        )
    return from_floats(array) if array.dtype.kind == "f" else _from_objects(array, name)


def _from_objects(array: NDArray[Any], name: str) -> Times:
    names = [f"{name} at position {i}" for i in range(len(array))]
    items = list(map(_parsed, array, names))
    ticks, kinds = zip(*map(as_time, items, names), strict=True)
    for place in (i for i, kind in enumerate(kinds) if kind != kinds[0]):
        raise TypeError(
            f"{name} mixes {kinds[0]} with {kinds[place]} at position {place}"
        )
    found = Times(as_ticks(ticks), kinds[0])
    if found.kind != AWARE:
        return found
    if all(zone_of(item) == zone_of(items[0]) for item in items):
        return found._replace(zone=zone_of(items[0]))
    return found._replace(
        ahead=as_ticks([int(t.utcoffset().total_seconds()) for t in items])
    )


def from_floats(array: NDArray[Any]) -> Times:
    """Finite numbers as times, which are exact if all are whole."""
    if np.abs(array).max() < inputs.MAX_SAMPLES and not np.any(array % 1):
        return Times(array.astype(np.int64), NUMBER)
    return Times(array.astype(float), NUMBER, float(np.finfo(array.dtype).eps))


def zone_of(time: Any) -> dt.tzinfo:
    """The zone of one date that has any."""
    return getattr(_parsed(time, ""), "tzinfo", None) or dt.UTC


def as_ticks(values: Any) -> NDArray[Any]:
    """Floats if any is one; else int64 if that holds them, or Python's own integers."""
    if not isinstance(values, np.ndarray) and float in map(type, values):
        return np.array(values, dtype=float)
    try:
        return np.asarray(values, dtype=np.int64)
    except OverflowError:
        return np.array(values, dtype=object)


def widened(ticks: NDArray[Any], room: int | float = 0, unit: int = 1) -> NDArray[Any]:
    """Python's own integers, if a difference or a sum with `room` could overflow."""
    if ticks.dtype != np.int64 or not len(ticks):
        return ticks
    reach = max(-int(ticks.min()), int(ticks.max())) * unit + room
    return ticks.astype(object) if reach >= 2**62 else ticks


def _from_numpy(array: NDArray[Any], name: str) -> Times:
    unit, count = np.datetime_data(array.dtype)
    if unit in "YM" and array.dtype.kind == "M":
        array, unit, count = array.astype("M8[D]"), "D", 1
    if unit not in NANOSECONDS:
        raise TypeError(
            f"{name} needs a unit from nanoseconds to weeks, not {array.dtype}"
        )
    kind = NAIVE if array.dtype.kind == "M" else DURATION
    size = count * NANOSECONDS[unit]
    return Times(widened(array.astype(np.int64), 0, size) * size, kind)


def _parsed(time: Any, name: str) -> Any:
    """One time, from ISO 8601 text or from another library's scalar."""
    _, package, shape = libraries.identify(time)
    if shape == "scalar":
        return libraries.identify(sys.modules["pyarrow"].repeat(time, 1)).to_pandas()[0]
    if (package == "xarray" or isinstance(time, np.ndarray)) and time.ndim == 0:
        return np.asanyarray(time)[()]
    if not isinstance(time, str):
        return time.start_time if shape == "period" else time
    import pandas as pd

    try:
        dt.datetime.fromisoformat(time)  # as pandas would guess at any other spelling
        return pd.Timestamp(time.replace(",", "."))
    except ValueError:
        raise ValueError(f"{name} is {str(time)!r}, not an ISO 8601 date") from None


def as_time(time: Any, name: str) -> tuple[int | float, str]:
    """One time as a number or in nanoseconds, and its kind."""
    time = _parsed(time, name)
    is_endless = isinstance(time, float | np.floating) and not math.isfinite(time)
    is_unset = isinstance(time, dt.date | np.generic) and time != time
    if is_endless or is_unset or inputs.is_null(time):
        raise ValueError(f"{name} is a missing or infinite time")
    zoned, time = getattr(time, "tzinfo", None) is not None, getattr(time, "asm8", time)
    if isinstance(time, np.datetime64 | np.timedelta64):
        found = _from_numpy(np.array([time]), name)
        return int(found.ticks[0]), AWARE if zoned else found.kind
    if isinstance(time, dt.time) and not zoned:  # the time since midnight
        time = dt.datetime.combine(_EPOCH, time) - _EPOCH
    if isinstance(time, dt.timedelta):
        return time // dt.timedelta(microseconds=1) * 1000, DURATION
    if isinstance(time, dt.datetime):
        since = time - _EPOCH.replace(tzinfo=dt.UTC if zoned else None)
        return as_time(since, name)[0], AWARE if zoned else NAIVE
    if isinstance(time, dt.date):
        return (time - _EPOCH.date()).days * DAY, NAIVE
    real: Any = time
    if isinstance(time, numbers.Number) and not isinstance(time, bool | complex):
        decimal = not isinstance(time, numbers.Real) and real % 1 == 0
        if decimal or isinstance(time, numbers.Integral):
            return int(real), NUMBER
        return float(str(time) if isinstance(time, np.floating) else real), NUMBER
    raise TypeError(f"{name} must be a number, a date or a duration, not {time!r}")


def is_in_days(step: Any) -> bool:
    """Whether a step is written in days or weeks, rather than as so many hours."""
    if isinstance(step, str):
        return unit_of(step.strip().lstrip("0123456789. ")) in (DAY, WEEK)
    is_offset = libraries.identify(step).shape == "offset"
    return is_offset and type(step).__name__ in ("Day", "Week")


def size_of(step: Any, name: str) -> tuple[int | float, str]:
    if isinstance(step, str):
        return _parse_step(step, name)
    if libraries.identify(step).shape != "offset":
        return as_time(step, name)
    # The `freq` of a pandas index.
    if type(step).__name__ == "Week":
        return step.n * NANOSECONDS["W"], DURATION
    try:
        return step.nanos, DURATION
    except ValueError:
        raise ValueError(f"{name} is {step!r}, which has no fixed length") from None


def as_step(step: Any, kind: str, name: str = "step") -> int | float:
    """The step for times of this kind: a number, or else nanoseconds."""
    size, own = size_of(step, name)
    if kind == NUMBER and own != NUMBER:
        raise TypeError(
            f"the times are plain numbers, so {name} must be one in their unit, not {step!r}; "
            "if they are Excel's serial days, format them as dates and save the file again"
        )
    if kind != NUMBER and own != DURATION:
        raise TypeError(
            f'the times are {kind}, so {name} needs a unit, as in "1s" or "5min", '
            f"not {step!r}"
        )
    if isinstance(size, float) and size.is_integer():
        size = int(size)
    if size <= 0:
        raise ValueError(f"{name} must be greater than 0, not {step!r}")
    return size


def unit_of(word: str) -> int | None:
    """The nanoseconds in a unit such as "min" or "hours"."""
    word = word.removesuffix("s") if len(word) > 2 else word
    units = (unit for unit, words in _SPELLINGS.items() if word in words.split())
    return next(map(NANOSECONDS.get, units), None)


@functools.lru_cache
def _parse_step(text: str, name: str) -> tuple[int | float, str]:
    from fractions import Fraction

    match = re.fullmatch(
        r"\s*(-?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d{1,2})?)?\s*([^\d\s]*)\s*", text
    )
    if match and match[1] and not match[2]:
        return (int(match[1]) if match[1].isdigit() else float(match[1])), NUMBER
    if (
        match
        and (unit := unit_of(match[2]))
        and (size := Fraction(match[1] or 1) * unit) % 1 == 0
    ):
        return int(size), DURATION
    raise ValueError(
        f'{name} is {text!r}; write a number and a unit from "ns" to "week", as in '
        '"250ms", "1s" or "5min"'
    )


def spell_step(size: int | float, kind: str) -> str:
    """A step as `as_step` would read it."""
    if kind == NUMBER:
        return f"{size:.12g}" if isinstance(size, float) else str(size)
    unit = next(unit for unit in reversed(NANOSECONDS) if size % NANOSECONDS[unit] == 0)
    return f"{size // NANOSECONDS[unit]}{'min' if unit == 'm' else unit.lower()}"


def to_python(time: int | float, kind: str, zone: zones.Zone | None) -> Any:
    """A number as it is, and nanoseconds as a `timedelta` or a `datetime`."""
    if kind == NUMBER:
        return time
    try:
        since = dt.timedelta(microseconds=time // 1000)
        if kind != AWARE:
            return since if kind == DURATION else _EPOCH + since
        moment = _EPOCH.replace(tzinfo=dt.UTC) + since
        if isinstance(zone, zones.Offsets):
            zone = dt.timezone(dt.timedelta(0, int(zones.ahead(zone, time // SECOND))))
        local = moment.astimezone(zones.rules(zone or "UTC"))
    except OverflowError:
        raise ValueError(
            "a time is outside the years 1 to 9999, which are all that Python can hold"
        ) from None
    # The two turns of a repeated hour would be equal in their zone, so they get its offset.
    if local.replace(fold=1 - local.fold).utcoffset() != local.utcoffset():
        return moment.astimezone(dt.timezone(local.utcoffset() or dt.timedelta()))
    return local


def spell(time: int | float, kind: str, zone: zones.Zone | None) -> str:
    """A time for people to read, and for `start=` to take if it is a date or a number."""
    found = to_python(time, kind, zone)
    return found.isoformat() if isinstance(found, dt.datetime) else str(found)


def as_option(span: int | float, kind: str) -> Any:
    """A length of time as `step=` takes it."""
    return span if kind == NUMBER else spell_step(int(span), kind)
