"""What a series knows besides its values: its clock, its labels and its channels' names."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from rledtw._series.arrays import libraries
from rledtw._series.arrays.states import Coding, States, coding_of
from rledtw._series.times import times, zones
from rledtw._series.times.clock import Clock
from rledtw._series.times.times import AWARE, DAY, NUMBER

Names = tuple[str, ...]

_FORMAT = 2  # of a pickled series that knows any of this
_KEEP: Any = object()


class About:
    """An immutable value. No distance depends on it."""

    __slots__ = ("clock", "coding", "is_labels", "names", "units")

    def __init__(
        self,
        clock: Clock | None = None,
        coding: Coding | None = None,
        names: Names | None = None,
    ) -> None:
        self.clock, self.coding, self.names = clock, coding, names
        self.is_labels = coding is not None and coding.amounts is None
        # What the series of one call should agree in.
        step = clock and clock.step
        self.units = step, bool(clock and step and clock.kind == NUMBER), coding

    def but(self, *, clock: Any = _KEEP, coding: Any = _KEEP) -> About:
        clock = self.clock if clock is _KEEP else clock
        return About(clock, self.coding if coding is _KEEP else coding, self.names)

    def moved(self, first: int, stride: int = 1) -> About:
        """About the samples first, first + stride, and so on."""
        if self.clock is None:
            return self
        return self.but(clock=self.clock.moved(first, stride))

    def unplaced(self) -> About:
        """About samples that are as far apart, but at times that are not known."""
        return self.but(clock=self.clock.unplaced()) if self.clock else self

    def stored(self) -> dict[str, Any] | None:
        """Plain values for a pickle, or None if nothing is known."""
        if not (self.clock or self.coding or self.names):
            return None
        return {
            "format": _FORMAT,
            "clock": self.clock and self.clock.stored(),
            "states": self.coding and self.coding.as_given(),
            "names": self.names,
        }

    @classmethod
    def restored(cls, stored: dict[str, Any]) -> About:
        if stored["format"] > _FORMAT:
            raise ValueError(
                f"this series was pickled in format {stored['format']}, which needs a "
                "later version of rledtw"
            )
        states = States.given(stored["states"])
        clock = stored["clock"] and Clock.restored(stored["clock"])
        return cls(clock, coding_of(states), stored["names"])


NOTHING = About()


def as_names(names: Any, channels: int) -> Names | None:
    """The `names=` of a series with so many channels."""
    if names is None:
        return None
    is_one = isinstance(names, str) or not isinstance(names, Iterable)
    checked = (names,) if is_one else tuple(names)
    if not all(isinstance(name, str) for name in checked):
        raise TypeError(f"names must be text, one for each channel, not {names!r}")
    if len(checked) != channels:
        raise ValueError(
            f"names must have one name for each of {channels} channels, not {len(checked)}"
        )
    return tuple(map(str, checked))


def of_foreign(x: Any, size: int, channels: int) -> About:
    """What a series or a frame of another library says of so many samples and channels."""
    package, shape = libraries.identify(x)
    if package is None or shape == "sparse" or len(x) != size:
        return NOTHING
    clock, names = _clock_of(libraries.index_of(x)), names_of(x, channels)
    return About(clock, None, names) if clock or names else NOTHING


def names_of(x: Any, channels: int) -> Names | None:
    """The names of a frame's columns or of a series, if there is one for each channel."""
    if libraries.identify(x).package is None:
        return None
    names: list[Any] = libraries.column_names(x) or [getattr(x, "name", "")]
    named = len(names) == channels and all(isinstance(n, str) and n for n in names)
    return as_names(names, channels) if named else None


def _clock_of(index: Any) -> Clock | None:
    """The clock of an index of evenly spaced times."""
    if index is None or not libraries.holds_times(index):
        return None
    try:
        found = times.in_nanoseconds(times.as_times(index, "the index"))
        if len(index) == 1:
            return Clock.given(index[0], getattr(index, "freq", None))
        freq = getattr(index, "freq", None)
        if found.kind == AWARE and (freq is None or times.is_in_days(freq)):
            local = zones.to_local(found.zone, found.ticks)
            step = _even_step(local)
            if step and step % DAY == 0:
                return Clock(AWARE, int(local[0]), step, found.zone, True)
    except (ValueError, TypeError):
        return None  # the samples do not depend on it, so its faults do not matter
    step = _even_step(found.ticks)
    return Clock(found.kind, int(found.ticks[0]), step, found.zone) if step else None


def _even_step(ticks: Any) -> int | None:
    steps = np.diff(ticks)
    return int(steps[0]) if steps[0] > 0 and np.all(steps == steps[0]) else None
