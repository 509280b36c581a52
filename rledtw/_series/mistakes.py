"""Input that can be read as a series or a collection in more than one way."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from rledtw._series.arrays import libraries
from rledtw._series.series import Series
from rledtw._series.times import slots

MANY_CHANNELS = 8
_A_DAY_OF_HOURS = 24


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
    one, other = one or (), other or ()
    shared = set(one) & set(other)
    return [n for n in one if n in shared] != [n for n in other if n in shared]


def refuse_channels_first(
    given: Any, x: Series, name: str, is_alone: bool = False
) -> None:
    """Refuse an array that looks as if its rows were its channels, or whole series."""
    channels, size = x._encoded.channels, len(x)
    least = min(size, _A_DAY_OF_HOURS) if is_alone else 2 * size
    is_told = given is x or x._about.names or x._about.clock
    if channels >= max(MANY_CHANNELS, least) and not is_told:
        raise ValueError(
            f"{name} would be {size} samples of {channels} channels, as time is the first "
            "axis. If its rows are channels, swap the last two axes; if they are series, "
            "encode each; and if they are samples, pass it through rledtw.encode"
        )


def check_frame(frame: libraries.Known, name: str) -> None:
    """Refuse a collection whose rows are times, unless its columns are the slots of each."""
    index: Any = getattr(frame.x, "index", None)
    by = None
    if getattr(index, "nlevels", 1) > 1 and not index.droplevel(-1).is_unique:
        last = index.levels[-1]
        if last.dtype.kind in "iuf" or libraries.holds_times(last):
            by = index.names[0] or 0
    if by is None and (len(frame.x) < 2 or frame.time_index() is None):
        return
    names = [str(label) for label, _ in frame.columns()]
    if not slots.name_times(names) and by is None:
        raise ValueError(
            f"{name} has times down its index. If each column is a series, pass {name}.T; "
            f"if each row is one, pass {name}.to_numpy()"
        )
    are_numbers = len(names) > 4 and not re.search(r"[^\d.]", "".join(names))
    if not slots.name_times(names) and not are_numbers:
        raise ValueError(
            f"{name} is indexed by id and time; rledtw.split({name}, by={by!r}) makes a "
            f"series for each id. If each row is a series, pass {name}.to_numpy()"
        )


def refuse_distances(table: Any, name: str) -> None:
    """Refuse a symmetric matrix with a zero diagonal, which most likely holds distances."""
    count = len(table)
    if table.shape != (count, count) or count < 3 or table.dtype.kind not in "iuf":
        return
    if table.diagonal().any() or not np.allclose(table[0], table[:, 0]):
        return
    is_full = table.min() == 0 and 2 * np.count_nonzero(table) > table.size
    rows = range(0, count, count // 64 + 1)
    if is_full and all(np.allclose(table[i], table[:, i]) for i in rows):
        raise ValueError(
            f"{name} looks like a matrix of distances. Pass the series themselves; if "
            f"its rows are the series, pass list({name})"
        )
