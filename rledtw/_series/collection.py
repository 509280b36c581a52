"""`Collection`: series by key."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from rledtw._series import frames
from rledtw._series.arrays.inputs import Floats
from rledtw._series.intake import as_runs
from rledtw._series.runs import Runs
from rledtw._series.series import ends_of
from rledtw._series.times.times import DAY, NUMBER


class Collection(dict[Any, Runs]):
    """A dict of series, which can also be picked from by position.

    A key gives its series. An array or a list of positions, a mask or a slice gives a
    smaller `Collection`, so scikit-learn's splitters and searches take one as it is.

    Attributes
    ----------
    skipped
        The reason for each key that was left out.

    >>> Collection(a=Runs([1], [2]), b=Runs([5], [3]))[[1]]
    <Collection: 1 series, 'b'>
    """

    __module__ = "rledtw"

    def __init__(self, *series: Any, **named: Any) -> None:
        super().__init__(*series, **named)
        self.skipped: dict[Any, str] = {}
        # The sample at which each began, for series cut from one that has no clock.
        self._firsts: dict[Any, int] = {}
        self._cut_off: set[Any] | None = None  # the episodes at an end of their log
        self._why_empty = ""

    @property
    def shape(self) -> tuple[int]:
        return (len(self),)

    def __getitem__(self, key: Any) -> Any:
        if type(key) is tuple and len(key) == 2 and key[1] is Ellipsis:
            key = key[0]  # as scikit-learn indexes what has a shape
        elif not isinstance(key, slice | range) and type(key).__hash__ is not None:
            return super().__getitem__(key)
        keys = list(self)
        ends = (key.start, key.stop, key.step) if isinstance(key, slice) else ()
        if not all(end is None or hasattr(end, "__index__") for end in ends):
            raise TypeError(
                "a slice of a Collection counts positions; to pick by key, pass a mask such "
                "as [first <= key < stop for key in X]"
            )
        return self._only(keys[key] if isinstance(key, slice) else _picked(keys, key))

    def _only(self, keys: Iterable[Any]) -> Collection:
        keys = list(keys)
        part = Collection(zip(keys, map(self.get, keys), strict=True))
        part.skipped = dict(self.skipped)
        part._firsts = {key: self._firsts[key] for key in self._firsts if key in part}
        part._cut_off = None if self._cut_off is None else self._cut_off & part.keys()
        return part

    def copy(self) -> Collection:
        return self._only(self)

    def to_pandas(self) -> Any:
        """A row for each series: start, end, duration, runs, min, mean, max and integral.

        The integral is the values times hours, so watts give watt-hours. Without clocks it
        and the first three count samples. Several channels have the last four each, as in
        `mean_volts`, and labels have NaN. Episodes also have `cut_off`, which says that one
        touches an end of its log, even without its margin.
        """
        import pandas

        series = [as_runs(x, f"series {key!r}") for key, x in self.items()]
        ends = [np.array([0, len(x)]) for x in series]
        borders = frames.time_column([x._about.clock for x in series], ends)
        if borders is None:
            firsts = np.array(
                [self._firsts.get(key, 0) for key in self], dtype=np.int64
            )
            borders = np.repeat(firsts, 2) + np.array(ends, dtype=np.int64).ravel()
        columns = {"start": borders[::2], "end": borders[1::2]}
        columns["duration"] = columns["end"] - columns["start"]
        columns["runs"] = np.array([x.n_runs for x in series], dtype=np.int64)
        summaries = (
            pandas.DataFrame(
                list(map(summary, series)), columns=None if series else names
            )
            for summary, names in ((amounts, _SUMMARY), (integrals, ["integral"]))
        )
        frame = pandas.concat([pandas.DataFrame(columns), *summaries], axis=1)
        if self._cut_off is not None:
            frame["cut_off"] = np.array([key in self._cut_off for key in self], bool)
        return frame.set_axis(pandas.Index(list(self)))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),), vars(self)

    def __repr__(self) -> str:
        ends = dict.fromkeys([*list(self)[:1], *list(self)[-1:]])
        parts = [f"{len(self):,} series", " to ".join(map(_shown, ends))]
        parts.append(self._why_empty * (not self))
        parts.append(f"{len(self.skipped):,} skipped" * bool(self.skipped))
        return f"<Collection: {', '.join(filter(None, parts))}>"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """IPython would otherwise list every series, as it does for a dict."""
        printer.text(repr(self))


_SUMMARY = ["min", "mean", "max"]
_HOUR = DAY // 24


def _picked(keys: list[Any], positions: Any) -> list[Any]:
    array = np.asarray(positions)
    if array.ndim != 1 or (array.size and array.dtype.kind not in "biu"):
        raise TypeError(
            "a Collection takes one key, or else positions, a mask or a slice; for "
            "several keys, write Collection((key, X[key]) for key in keys)"
        )
    if array.dtype == bool:
        if len(array) != len(keys):
            raise IndexError(f"the mask has {len(array)} places, not {len(keys)}")
        array = np.flatnonzero(array)
    outside = (array < -len(keys)) | (array >= len(keys))
    if outside.any():
        raise IndexError(f"position {array[outside][0]} is outside {len(keys)} series")
    picked = [keys[position] for position in array.tolist()]
    if len(set(picked)) < len(picked):
        raise ValueError(
            "a position comes twice, but a Collection holds each key once; pick from "
            "list(X.values()) instead"
        )
    return picked


def amounts(x: Runs) -> dict[str, float]:
    """A series' least, mean and greatest value, by their names in a table."""
    values = x.values.reshape(x.n_runs, -1)
    low, high = values.min(0), values.max(0)
    return _by_name(
        x, _SUMMARY, [low, np.clip(_sums(x, x.lengths, len(x)), low, high), high]
    )


def integrals(x: Runs) -> dict[str, float]:
    """The values times hours; or times the step, or samples, if the time has no unit."""
    clock = x._about.clock
    if clock and clock.daily and clock.is_complete:  # whose days differ in length
        return _by_name(
            x, ["integral"], [_sums(x, np.diff(clock.ticks(ends_of(x))), _HOUR)]
        )
    step = (clock and clock.step) or 1
    unit = _HOUR if clock and clock.step and clock.kind != NUMBER else 1
    return _by_name(x, ["integral"], [_sums(x, x.lengths, unit / step)])


def _sums(x: Runs, sizes: Any, divisor: float) -> Floats:
    values = x.values.reshape(x.n_runs, -1)
    shift = 64 * int(np.abs(values).max() > 1e285)  # which keeps the sum finite
    with np.errstate(over="ignore"):
        return np.ldexp(sizes @ np.ldexp(values, -shift) / divisor, shift)


def _by_name(x: Runs, kinds: list[str], rows: list[Floats]) -> dict[str, float]:
    """Each kind's value for each channel."""
    names = frames.channel_names(x._about, len(rows[0]))
    return {
        f"{kind}_{name}" if len(names) > 1 else kind: np.nan
        if x._about.is_labels
        else value
        for name, column in zip(names, np.transpose(rows).tolist(), strict=True)
        for kind, value in zip(kinds, column, strict=True)
    }


def _shown(key: Any) -> str:
    if isinstance(key, tuple):
        return f"({', '.join(map(_shown, key))})"
    text = repr(key) if isinstance(key, str) else str(key)
    return text if len(text) <= 40 else f"{text[:37]}..."


def of_stretches(
    keys: Iterable[Any], stretches: Iterable[tuple[Runs, int, int]]
) -> Collection:
    """The collection of `x[start:stop]` for some series and samples."""
    found = Collection()
    for key, (x, start, stop) in zip(keys, stretches, strict=True):
        if key in found:
            raise ValueError(
                f"two stretches start at {key}, to the microsecond, so they have one key; "
                "take the clock off with rledtw.Runs(x.values, x.lengths)"
            )
        found[key] = x[start:stop]
        if not (x._about.clock and x._about.clock.is_complete):
            found._firsts[key] = start
    return found


def start_key(x: Runs, sample: int) -> Any:
    """The key of a stretch that starts at this sample: its time, or else its number."""
    clock = x._about.clock
    return clock.time(sample) if clock and clock.is_complete else sample
