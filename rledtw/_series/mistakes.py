"""Input that can be read as a series, but is probably not the one that was meant."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

from rledtw._arrays import libraries
from rledtw._times import times
from rledtw._times.times import NANOSECONDS

_DAY = NANOSECONDS["D"]
_LONG_WEEKEND = 4 * _DAY


def refuse_pairs(x: Any, name: str) -> None:
    """Refuse what could be an encoding just as well as two channels."""
    if not isinstance(x, list | tuple) or not x or not hasattr(x[0], "__len__"):
        return
    if isinstance(x[0], str | bytes) or getattr(x[0], "ndim", 1) == 0:
        return
    if isinstance(x, tuple) and len(x) == 2:
        runs, channels = "Runs(values, lengths)", f"numpy.column_stack({name})"
    elif all(isinstance(item, tuple) and len(item) == 2 for item in x):
        runs, channels = f"Runs(*zip(*{name}))", f"numpy.array({name})"
    else:
        return
    raise TypeError(
        f"{name} could be values with their run lengths, or two channels; write "
        f"rledtw.{runs} for the first or {channels} for the second"
    )


def is_reordered(one: Sequence[str] | None, other: Sequence[str] | None) -> bool:
    """Whether the columns that two frames share come in different orders."""
    if one is None or other is None:
        return False
    shared = set(one) & set(other)
    return [n for n in one if n in shared] != [n for n in other if n in shared]


def refuse_reordered(
    one: Sequence[str] | None, other: Sequence[str] | None, name: str, other_name: str
) -> None:
    if is_reordered(one, other):
        raise ValueError(
            f"{other_name} has the columns of {name} in another order, and they are "
            "matched by place; put them in the same order"
        )


def warn_of_change_log(x: Any, name: str) -> None:
    """Warn if most of the time in x's index passes in gaps that are not its usual step."""
    index = libraries.index_of(x)
    if index is None or len(index) < 3 or not _holds_times(index):
        return
    try:
        found = times.as_times(index, name)
    except (ValueError, TypeError):
        return  # the index is not used, so its faults do not matter
    moments = np.sort(found.ticks, kind="stable") * float(found.unit)
    starts, gaps = moments[:-1], np.diff(moments)
    if not gaps.any():
        return
    usual = np.quantile(gaps[gaps > 0], 0.5, method="lower")
    odd = gaps > 2.5 * usual
    if found.kind != times.DURATION:
        sunday = starts + (3 * _DAY - starts) % (7 * _DAY)  # 1970 began on a Thursday
        weekend = (sunday <= starts + gaps) & (gaps >= _DAY)
        odd &= ~(weekend & (gaps <= _LONG_WEEKEND + usual))
    if gaps[odd].sum() > gaps.sum() / 2:
        warnings.warn(
            f"{name} has unevenly spaced times, but each row is taken as one sample. If it "
            'is a log of changes, sample it: rledtw.Runs.from_events(times, values, "1s")',
            stacklevel=_frames_to_caller(),
        )


def _holds_times(index: Any) -> bool:
    if libraries.identify(index).package == "pyarrow":
        return str(index.type).startswith(("timestamp", "duration", "date"))
    periods = type(index).__name__ == "PeriodIndex"
    return periods or (
        index.dtype.kind in "mM" and getattr(index, "freq", None) is None
    )


def _frames_to_caller() -> int:
    level = 1
    while sys._getframe(level).f_globals.get("__name__", "").startswith("rledtw."):
        level += 1
    return level
