"""What a series knows besides its values: its clock, its labels and its channels' names."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from rledtw._series.arrays.states import Coding, Found, States, coding_of
from rledtw._series.times.clock import Clock
from rledtw._series.times.times import NUMBER

Names = tuple[str, ...]

_FORMAT = 2  # of a pickled series that knows any of this


class About:
    """An immutable value."""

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
        is_number = bool(clock and step and clock.kind == NUMBER)
        self.units = step, is_number, coding, names if names and names[1:] else None

    def but(self, **changed: Any) -> About:
        own: Any = {"clock": self.clock, "coding": self.coding, "names": self.names}
        return About(**own | changed)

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
        } | ({"found": True} if isinstance(self.coding, Found) else {})

    @classmethod
    def restored(cls, stored: dict[str, Any]) -> About:
        if stored["format"] > _FORMAT:
            raise ValueError(
                f"this series was pickled in format {stored['format']}, which needs a "
                "later version of rledtw"
            )
        coding = coding_of(States.given(stored["states"]))
        coding = Found(coding.labels) if coding and "found" in stored else coding
        clock = stored["clock"] and Clock.restored(stored["clock"])
        return cls(clock, coding, stored["names"])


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
