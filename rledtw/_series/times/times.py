"""Times and steps of any type, as exact numbers."""

from __future__ import annotations

import datetime as dt
import functools
import math
import numbers
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rledtw._series.arrays import inputs, libraries
from rledtw._series.times import foreign_times, zones

NUMBER = "numbers"
NAIVE = "dates without a time zone"
AWARE = "dates with a time zone"
DURATION = "durations"

NANOSECONDS = {"ns": 1, "us": 10**3, "ms": 10**6, "s": 10**9, "m": 60 * 10**9}
NANOSECONDS |= {"h": 3600 * 10**9, "D": 86400 * 10**9, "W": 7 * 86400 * 10**9}
SECOND, HOUR, DAY, WEEK = (NANOSECONDS[unit] for unit in "shDW")
_SPELLINGS = {
    "ns": "ns nanosecond",
    "us": "us µs μs microsecond",
    "ms": "ms millisecond",
    "s": "s S sec second",
    "m": "m min minute",
    "h": "h H hr hour",
    "D": "d D day",
    "W": "w W week",
}
_EPOCH = dt.datetime(1970, 1, 1)


class Times(NamedTuple):
    """Numbers as they came; any other times as whole ticks of `unit` nanoseconds."""

    ticks: NDArray[Any]  # int64, Python integers or, only for NUMBER, float64
    unit: int
    kind: str
    rounding: float = 0  # relative, of times that came in a narrow float
    zone: zones.Zone | None = None  # of AWARE times, unless they have only offsets
    ahead: Any = None  # those offsets, in seconds


def as_times(times: Any, name: str) -> Times:
    if isinstance(times, Times):
        return times
    times, zone = foreign_times.column(times, name)
    if hasattr(times, "__len__") and not isinstance(times, str) and len(times) == 0:
        return Times(np.empty(0, dtype=np.int64), 1, NUMBER)
    array = inputs.as_array(times, name)
    if array.ndim != 1:
        raise ValueError(f"{name} must be one-dimensional, not {array.shape}")
    if np.ma.is_masked(array):
        raise _unknown(name, int(np.argmax(np.ma.getmaskarray(array))))
    array = np.asarray(array)
    if array.dtype.kind in "mM":
        found = _from_numpy(array, name)
        return found if zone is None else found._replace(kind=AWARE, zone=zone)
    if array.dtype.kind in "iu":
        return Times(
            integers(array.tolist() if array.dtype == np.uint64 else array), 1, NUMBER
        )
    if array.dtype.kind == "f":
        if not np.isfinite(array).all():
            raise _unknown(name, int(np.argmin(np.isfinite(array))))
        return from_floats(array)
    items = [as_time(item, f"{name} at position {i}") for i, item in enumerate(array)]
    for index, (_, kind) in enumerate(items):
        if kind != items[0][1]:
            raise TypeError(
                f"{name} mixes {items[0][1]} with {kind} at position {index}"
            )
    found = Times(as_ticks([value for value, _ in items]), 1, items[0][1])
    if found.kind != AWARE:
        return found
    dates = list(map(_as_date, array))
    if all(zone_of(date) == zone_of(dates[0]) for date in dates):
        return found._replace(zone=zone_of(dates[0]))
    ahead = [(d.utcoffset() if hasattr(d, "tzinfo") else dt.timedelta()) for d in dates]
    return found._replace(
        ahead=np.array([own // dt.timedelta(seconds=1) for own in ahead])
    )


def from_floats(array: NDArray[Any]) -> Times:
    """Finite numbers as times, which are exact if all are whole."""
    if (
        np.array_equal(array, np.floor(array))
        and np.abs(array).max() < inputs.MAX_SAMPLES
    ):
        return Times(array.astype(np.int64), 1, NUMBER)
    return Times(array.astype(float), 1, NUMBER, float(np.finfo(array.dtype).eps))


def _as_date(time: Any) -> Any:
    return _from_text(time, "")[0] if isinstance(time, str) else time


def zone_of(time: Any) -> dt.tzinfo:
    """The zone of one date that has any."""
    return getattr(_as_date(time), "tzinfo", None) or dt.UTC


def as_ticks(values: Sequence[int | float]) -> NDArray[Any]:
    floats = any(isinstance(value, float) for value in values)
    return np.array(values, dtype=float) if floats else integers(values)


def widened(ticks: NDArray[Any], room: int | float = 0) -> NDArray[Any]:
    """Python's own integers, if a difference or a sum with `room` could overflow."""
    if ticks.dtype != np.int64:
        return ticks
    reach = max(-int(ticks.min()), int(ticks.max())) + room
    return ticks.astype(object) if reach >= 2**62 else ticks


def integers(values: Any) -> NDArray[Any]:
    """int64 if that holds them, or else Python's own integers."""
    try:
        return np.asarray(values, dtype=np.int64)
    except OverflowError:
        return np.array(values, dtype=object)


def _from_numpy(array: NDArray[Any], name: str) -> Times:
    if np.count_nonzero(np.isnat(array)):
        raise _unknown(name, int(np.argmax(np.isnat(array))))
    unit, count = np.datetime_data(array.dtype)
    if unit in "YM" and array.dtype.kind == "M":
        array, unit, count = array.astype("M8[D]"), "D", 1
    if unit not in NANOSECONDS:
        raise TypeError(
            f"{name} needs a unit from nanoseconds to weeks, not {array.dtype}"
        )
    kind = NAIVE if array.dtype.kind == "M" else DURATION
    ticks = array.view(np.int64) if array.dtype.isnative else array.astype(np.int64)
    return Times(ticks, count * NANOSECONDS[unit], kind)


def _unknown(name: str, index: int) -> ValueError:
    return ValueError(f"{name} has a missing or infinite time at position {index}")


def _extended(text: str) -> str:
    """An ISO 8601 date with all its dashes and colons, which Python 3.10 needs."""
    text = re.sub(r"^(\d{4})(\d\d)(\d\d)(?!\d)", r"\1-\2-\3", text)
    date, time = text[:11], re.sub(r"(?<=[+-]\d\d)$", "00", text[11:])
    return date + re.sub(r"(\d\d)(?=\d)", r"\1:", re.sub("Z$", "+0000", time))


def _from_text(text: str, name: str) -> tuple[dt.datetime, int]:
    """A date, and its nanoseconds, which Python's own parser would cut short."""
    fraction = re.search(r"(?<=\d\d:\d\d:\d\d)[.,](\d+)", text)
    rest = text.replace(fraction[0], "", 1) if fraction else text
    try:
        whole = dt.datetime.fromisoformat(_extended(rest))
    except ValueError:
        raise ValueError(f"{name} is {str(text)!r}, not an ISO 8601 date") from None
    return whole, int(fraction[1][:9].ljust(9, "0")) if fraction else 0


def as_time(time: Any, name: str) -> tuple[int | float, str]:
    """One time as a number or in nanoseconds, and its kind."""
    time, zoned = foreign_times.scalar(time, name)
    if isinstance(time, str):
        whole, fraction = _from_text(time, name)
        ticks, kind = as_time(whole, name)
        return ticks + fraction, kind
    if _is_unset(time):
        raise ValueError(f"{name} is a missing or infinite time")
    zoned |= getattr(time, "tzinfo", None) is not None
    if isinstance(time, np.datetime64 | np.timedelta64):
        found = _from_numpy(np.array([time]), name)
        return int(found.ticks[0]) * found.unit, AWARE if zoned else found.kind
    if isinstance(time, dt.time) and not zoned:  # the time since midnight
        return as_time(dt.datetime.combine(_EPOCH, time) - _EPOCH, name)
    if isinstance(time, dt.timedelta):
        return time // dt.timedelta(microseconds=1) * 1000, DURATION
    if isinstance(time, dt.datetime):
        since = (
            time.replace(tzinfo=None) - _EPOCH - (time.utcoffset() or dt.timedelta())
        )
        return as_time(since, name)[0], AWARE if zoned else NAIVE
    if isinstance(time, dt.date):
        return (time - _EPOCH.date()).days * NANOSECONDS["D"], NAIVE
    real: Any = time
    if isinstance(time, numbers.Number) and not isinstance(time, bool | complex):
        decimal = not isinstance(time, numbers.Real) and real % 1 == 0
        if decimal or isinstance(time, numbers.Integral):
            return int(real), NUMBER
        return float(str(time) if isinstance(time, np.floating) else real), NUMBER
    raise TypeError(f"{name} must be a number, a date or a duration, not {time!r}")


def _is_unset(time: Any) -> bool:
    if isinstance(time, float | np.floating):
        return not math.isfinite(time)
    if isinstance(time, dt.date | np.datetime64 | np.timedelta64):
        return bool(time != time)
    return time is None or time is np.ma.masked


def is_in_days(step: Any) -> bool:
    """Whether a step is written in days or weeks, rather than as so many hours."""
    if isinstance(step, str):
        unit = step.strip().lstrip("0123456789. ").removesuffix("s")
        return unit in f"{_SPELLINGS['D']} {_SPELLINGS['W']}".split()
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
            f"the times are plain numbers, so {name} must be one in their unit, not {step!r}"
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


@functools.lru_cache
def _parse_step(text: str, name: str) -> tuple[int | float, str]:
    from fractions import Fraction

    match = re.fullmatch(
        r"\s*(-?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d{1,2})?)?\s*([^\d\s]*)\s*", text
    )
    if match and match[1] and not match[2]:
        return (int(match[1]) if match[1].isdigit() else float(match[1])), NUMBER
    for unit, spellings in _SPELLINGS.items():
        words = spellings.split()
        words += [word + "s" for word in words if len(word) > 2]
        if match and match[2] in words:
            size = Fraction(match[1] or 1) * NANOSECONDS[unit]
            if size.denominator == 1:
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


def in_nanoseconds(times: Times) -> Times:
    """The same times with a unit of 1."""
    ticks = times.ticks
    if times.unit > 1 and len(ticks):
        wide = max(-int(ticks.min()), int(ticks.max())) * times.unit >= 2**62
        ticks = (ticks.astype(object) if wide else ticks) * times.unit
    return times._replace(ticks=ticks, unit=1)


def to_python(time: int | float, kind: str, zone: zones.Zone | None) -> Any:
    """A number as it is, and nanoseconds as a `timedelta` or a `datetime`."""
    if kind == NUMBER:
        return time
    try:
        return _from_nanoseconds(time, kind, zone)
    except OverflowError:
        raise ValueError(
            "a time is outside the years 1 to 9999, which are all that Python can hold"
        ) from None


def _from_nanoseconds(time: int | float, kind: str, zone: zones.Zone | None) -> Any:
    since = dt.timedelta(microseconds=time // 1000)
    if kind != AWARE:
        return since if kind == DURATION else _EPOCH + since
    moment = _EPOCH.replace(tzinfo=dt.UTC) + since
    if isinstance(zone, zones.Offsets):
        zone = dt.timezone(dt.timedelta(seconds=int(zone.at(time // NANOSECONDS["s"]))))
    local = moment.astimezone(zones.rules(zone or "UTC"))
    # The two turns of a repeated hour would be equal in their zone, so they get its offset.
    if local.replace(fold=1 - local.fold).utcoffset() != local.utcoffset():
        return moment.astimezone(dt.timezone(local.utcoffset() or dt.timedelta()))
    return local


def spell(time: int | float, kind: str, zone: zones.Zone | None) -> str:
    """A time for people to read, and for `start=` to take if it is a date or a number."""
    found = to_python(time, kind, zone)
    return found.isoformat() if isinstance(found, dt.datetime) else str(found)
