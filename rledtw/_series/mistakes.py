"""Input that can be read as a series, but is probably not the one that was meant."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from rledtw._core.encoded import Encoded
from rledtw._series.arrays import libraries
from rledtw._series.times import slots, times
from rledtw._series.times.times import DAY
from rledtw._system import diagnostics

MANY_CHANNELS = 8
_FEWEST_SAMPLES = 5  # in a row of a frame, for it to be a series rather than channels
_FEWEST_SLOTS = 12  # numbered columns that are no few sensors
_LONG_WEEKEND = 4 * DAY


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
    if index is None or len(index) < 3 or not libraries.holds_times(index):
        return
    if getattr(index, "freq", None) and type(index).__name__ != "PeriodIndex":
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
        sunday = starts + (3 * DAY - starts) % (7 * DAY)  # 1970 began on a Thursday
        weekend = (sunday <= starts + gaps) & (gaps >= DAY)
        odd &= ~(weekend & (gaps <= _LONG_WEEKEND + usual))
    if gaps[odd].sum() > gaps.sum() / 2:
        diagnostics.warn(
            f"{name} has unevenly spaced times, but each row is taken as one sample. If it "
            'is a log of changes, sample it: rledtw.Runs.from_events(times, values, "1s"). '
            "If its rows are samples, pass its values alone"
        )


def warn_of_channels_first(x: Encoded, name: str) -> None:
    """Warn of a series that looks as if its channels were its rows, as aeon has them."""
    if x.channels >= max(MANY_CHANNELS, 2 * x.size):
        diagnostics.warn(
            f"{name} is taken as {x.size} samples of {x.channels} channels, as time is "
            "the first axis. If its channels come first, swap the last two axes; if not, "
            "pass it through rledtw.encode"
        )


def check_panel(frame: Any, name: str) -> None:
    """Doubt a frame with a row for each id and time, in place of one for each series."""
    index = libraries.index_of(frame)
    if getattr(index, "nlevels", 1) < 2 or index.droplevel(-1).is_unique:
        return
    if index.levels[-1].dtype.kind not in "iufmM" and not libraries.holds_times(
        index.levels[-1]
    ):
        return
    by = index.names[0] or 0
    advice = f"rledtw.split({name}, by={by!r}) makes a series for each id"
    if len(frame.columns) < _FEWEST_SAMPLES:
        raise ValueError(
            f"{name} is indexed by id and time, so its rows are not series; {advice}"
        )
    if all(isinstance(own, str) and own[:1].isalpha() for own in frame.columns):
        diagnostics.warn(
            f"{name} is indexed by id and time, but each row is taken as a series. "
            f"{advice}; if the rows are series, pass {name}.to_numpy()"
        )


def warn_of_series_in_columns(frame: Any, name: str) -> None:
    """Doubt a frame whose rows are times, unless its columns are the slots of each day."""
    index = libraries.index_of(frame)
    if index is None or len(index) < 2 or not libraries.holds_times(index):
        return
    names = [str(label) for label, _ in libraries.columns(frame)]
    numbered = slots.find(names)
    if len(numbered) == len(names) and (":" in names[0] or len(names) >= _FEWEST_SLOTS):
        return
    diagnostics.warn(
        f"{name} has times down its index, but each row is taken as a series. If each column "
        f"is one, pass {name}.T; if the rows are series, pass {name}.to_numpy()"
    )


def warn_of_distances(table: Any, name: str) -> None:
    """Doubt a square array that mirrors itself about zeros."""
    count = len(table)
    if table.shape != (count, count) or count < 3 or table.dtype.kind not in "iuf":
        return
    if table.diagonal().any() or not np.allclose(table[0], table[:, 0]):
        return
    is_full = table.min() == 0 and 2 * np.count_nonzero(table) > table.size
    if is_full and all(
        np.allclose(table[i], table[:, i]) for i in range(0, count, count // 64 + 1)
    ):
        diagnostics.warn(
            f"{name} looks like a matrix of distances, but its rows are taken as series, and "
            f"warped. Pass the series themselves; if these are they, pass list({name})"
        )
