"""Values that stand for no reading: those of `na_values`, and those that look like it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from numbers import Real
from typing import Any

import numpy as np

from rledtw._series.arrays.inputs import Floats
from rledtw._system.diagnostics import Doubt, doubt

# Nines, the limits of integers and floats, and the fill values of scientific formats.
_USUAL = re.compile(
    r"-?9{3,}(\.9+)?|-99(\.9+)?|-?3276\.?[78]|6553\.?5|-?214748364[78]|4294967295"
    r"|-?(1e\+[23]0|9\.9692\d*e\+36|3\.4028\d*e\+38)"
)
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


def as_markers(given: Any) -> tuple[Any, ...]:
    """The option `na_values`, checked."""
    several = isinstance(given, Iterable) and not isinstance(
        given, str | bytes | Mapping
    )
    found = tuple(given) if several else (given,)
    if not all(isinstance(own, str | Real) for own in found):
        raise TypeError(f"na_values must be a list of numbers or text, not {given!r}")
    return found


class Markers:
    """Takes the values of a table, a column and a batch at a time."""

    def __init__(self, given: tuple[Any, ...] | None) -> None:
        self._is_watching = given != ()
        self.texts = {own.strip() for own in given or () if isinstance(own, str)}
        numbers = [
            float(own)
            for own in given or ()
            if not isinstance(own, str) or _NUMBER.fullmatch(own)
        ]
        # A column of float32 has them rounded.
        self.numbers = {
            *numbers,
            *(float(np.float32(own)) for own in numbers if abs(own) < 3.4028235e38),
        }
        self._ranges: dict[str, tuple[float, float]] = {}  # without the suspects
        self._suspects: dict[str, set[float]] = {}

    def blanked(self, values: Floats) -> Floats:
        """With NaN for the numbers that were given."""
        if not self.numbers:
            return values
        return np.where(np.isin(values, list(self.numbers)), np.nan, values)

    def watch(self, values: Floats, name: str) -> None:
        """Look for the usual markers in some values of what errors call `name`."""
        values = values.ravel()
        while self._is_watching and len(values):
            low, high = np.fmin.reduce(values), np.fmax.reduce(values)
            if low != low:
                return
            suspects = [own for own in (low, high) if _is_usual(own)]
            if not suspects:
                least, greatest = self._ranges.get(name, (low, high))
                self._ranges[name] = min(least, low), max(greatest, high)
                return
            self._suspects.setdefault(name, set()).update(map(float, suspects))
            values = values[~np.isin(values, suspects)]

    def is_constant(self) -> bool:
        """Whether all the values that were watched are one number."""
        ends = {end for own in self._ranges.values() for end in own}
        return len(ends.union(*self._suspects.values())) == 1

    def doubts(self) -> Iterator[Doubt]:
        for name, suspects in self._suspects.items():
            low, high = self._ranges.get(name, (-np.inf, np.inf))
            far = sorted(
                own for own in suspects if max(low - own, own - high) > abs(own) / 2
            )
            if far:
                far = [
                    int(own) if abs(own) < 1e15 and own % 1 == 0 else own for own in far
                ]
                yield doubt(
                    f"{name} has {far[0]}, far from its other values, as if it marked no "
                    f"reading; pass na_values={far} if so, or na_values=[] if it is a value",
                    na_values=far,
                )
                return


def _is_usual(value: float) -> bool:
    is_large = 99 <= abs(value) < np.inf
    return is_large and any(
        _USUAL.fullmatch(f"{value:.{digits}g}") for digits in (7, 12)
    )
