"""What `search` gives."""

from __future__ import annotations

import dataclasses
import operator
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

import numpy as np

from rledtw._series import frames, members
from rledtw._series.arrays.inputs import Floats, Ints
from rledtw._series.collection import Collection, of_stretches, start_key
from rledtw._series.intake import as_runs, is_list_of_runs
from rledtw._series.runs import Runs
from rledtw._series.times.clock import Clock


@dataclass(frozen=True, eq=False, repr=False)
class Matches:
    """What `search` found, best first. It iterates as (start, stop, distance).

    An index gives one of those, and a slice, a mask or positions give fewer `Matches`.

    Attributes
    ----------
    starts, stops
        Match i is `series[starts[i]:stops[i]]`.
    distances
        Each match's `distance` to the query.
    penalty
        The penalty that those include.
    keys
        If a collection was searched, the key or the position of each match's series.
    """

    __module__ = "rledtw"
    starts: Ints
    stops: Ints
    distances: Floats
    penalty: float
    keys: list[Any] | None = None
    _clocks: dict[Any, Clock] = field(default_factory=dict)  # by key, or by None
    _background: bool = False  # for pictures

    def __len__(self) -> int:
        return len(self.starts)

    def __iter__(self) -> Iterator[tuple[int, int, float]]:
        return zip(
            map(int, self.starts),
            map(int, self.stops),
            map(float, self.distances),
            strict=True,
        )

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, slice) or np.ndim(key):
            rows = np.arange(len(self))[key]
            return dataclasses.replace(
                self,
                starts=self.starts[rows],
                stops=self.stops[rows],
                distances=self.distances[rows],
                keys=None if self.keys is None else [self.keys[row] for row in rows],
            )
        i = operator.index(key)
        if not -len(self) <= i < len(self):
            raise IndexError(f"index {i} is outside {len(self)} matches")
        return int(self.starts[i]), int(self.stops[i]), float(self.distances[i])

    def _stretches(self) -> Iterator[tuple[Any, int, int]]:
        """Each match's key, start and stop. A series that is alone has the key None."""
        keys = self.keys or [None] * len(self)
        return zip(keys, map(int, self.starts), map(int, self.stops), strict=True)

    def to_pandas(self) -> Any:
        """A row for each match: start, stop and distance.

        With a clock it also has start_time, stop_time and duration, and for a collection key.
        """
        columns: dict[str, Any] = {} if self.keys is None else {"key": self.keys}
        columns.update(start=self.starts, stop=self.stops, distance=self.distances)
        # Neighbours in one series are timed together.
        groups = groupby(self.keys or [None] * len(self))
        counts = [(key, len(list(own))) for key, own in groups]
        counts = counts or [(key, 0) for key in self._clocks]
        clocks = [self._clocks.get(key) for key, _ in counts]
        cuts = np.cumsum([count for _, count in counts])[:-1]
        start, stop = (
            frames.time_column(clocks, np.split(ends, cuts))
            for ends in (self.starts, self.stops)
        )
        if start is not None:
            columns.update(start_time=start, stop_time=stop, duration=stop - start)
        import pandas as pd

        return pd.DataFrame(columns)

    def cut(self, series: Any) -> Collection:
        """The matches themselves, from what was searched or from anything as long.

        The key of each is its start, as a time if there is a clock. For a collection it is
        (key, start).
        """
        logs = searched(self, series)
        stretches = [(logs[key], start, stop) for key, start, stop in self._stretches()]
        keys = [start_key(x, start) for x, start, _ in stretches]
        if self.keys is not None:
            keys = list(zip(self.keys, keys, strict=True))
        return of_stretches(keys, stretches)

    def __getstate__(self) -> dict[str, Any]:
        clocks = {key: clock.stored() for key, clock in self._clocks.items()}
        return vars(self) | {"_clocks": clocks}

    def __setstate__(self, state: dict[str, Any]) -> None:
        stored = state.get("_clocks", {})  # which version 0.2 lacks
        clocks = {key: Clock.restored(clock) for key, clock in stored.items()}
        vars(self).update(state, _clocks=clocks)

    def __repr__(self) -> str:
        span = (
            f", distance {self.distances.min():g} to {self.distances.max():g}"
            if len(self)
            else ""
        )
        return f"<Matches: {len(self):,}{span}, penalty {self.penalty:g}>"


def is_collection(series: Any) -> bool:
    """Whether what is searched can only be many series, and not one of several channels."""
    if members.is_mapping(series) or is_list_of_runs(series):
        return True
    if isinstance(series, list | tuple) and series and np.ndim(series[0]):
        sizes = {len(x) if hasattr(x, "__len__") else 0 for x in series}
        return np.ndim(series[0]) > 1 or (len(sizes) > 1 and 0 not in sizes)
    return isinstance(series, np.ndarray) and series.ndim == 3


def searched(matches: Matches, series: Any) -> dict[Any, Runs]:
    """The series that some matches are in, by key. One that is alone has the key None."""
    if (matches.keys is not None) != is_collection(series):
        found_in = "one series" if matches.keys is None else "a collection"
        raise TypeError(f"the matches were found in {found_in}, so pass that as series")
    logs: dict[Any, Runs]
    if matches.keys is None:
        logs = {None: as_runs(series, "series", labels=True)}
    else:
        logs = members.by_key(series, members.runs_of(series, "series", labels=True))
    for key, _, stop in matches._stretches():
        if key not in logs:
            raise ValueError(f"a match is in {key!r}, but series has no such key")
        if stop > len(logs[key]):
            raise ValueError(
                f"a match stops at {stop:,}, but series has {len(logs[key]):,} samples"
            )
    for key, then in matches._clocks.items():
        now = logs[key]._about.clock if key in logs else None
        if (
            now
            and now.is_complete
            and not (now.has_step_of(then) and now.is_at(0, then.ticks(0)))
        ):
            raise ValueError(
                f"the matches are in a series from {then.spell(0)}, every {then.spell_step()}, "
                f"but series is from {now.spell(0)}, every {now.spell_step()}"
            )
    return logs
