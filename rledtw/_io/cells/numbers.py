"""Numbers as people and spreadsheets write them."""

from __future__ import annotations

import functools
import math
import re
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rledtw._io.cells import scan
from rledtw._io.cells.column import Cells, Faults, unbroken
from rledtw._io.cells.markers import Markers
from rledtw._series.arrays.inputs import MAX_SAMPLES, Floats, Ints
from rledtw._series.arrays.states import States, listed
from rledtw._series.times import times
from rledtw._series.times.times import NUMBER, Times
from rledtw._system.diagnostics import refusal

LISTS = (
    "a list in one cell; give each item a row with pandas' explode, and pass that frame"
)
DASHES = {"-", "--", "\u2013", "\u2014"}
MISSING = {"", "?", "nan", "na", "n/a", "#n/a", "null", "none", *DASHES}
MISSING |= {"unavailable", "unknown"}  # as Home Assistant writes them
_STATES: dict[str, float] = {"on": 1, "off": 0, "true": 1, "false": 0}
_STATES |= {
    sign + word: np.inf for sign in ("", "+", "-") for word in ("inf", "infinity")
}
_LOOKALIKES = {0x2212: "-"} | {code + 0xFEE0: chr(code) for code in b"0123456789+-.,"}

_PLAIN = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_GROUPED = re.compile(
    r"[-+]?[1-9]\d{0,2}(?P<group>[.,'’ \xa0\u202f])\d{3}(?:(?P=group)\d{3})*"
    r"(?:(?!(?P=group))[.,]\d*)?",
    re.ASCII,
)


def parse(cell: str, decimal: str) -> int | float | None:
    """A cell's number, NaN if it is missing, or None if it is anything else."""
    text = cell if cell.isascii() else cell.translate(_LOOKALIKES)
    if not (decimal == "." and _PLAIN.fullmatch(text)):
        grouped = _GROUPED.fullmatch(text)
        if grouped and grouped["group"] != decimal:
            text = text.replace(grouped["group"], "")
        if decimal == ",":
            text = text.translate({ord(","): ".", ord("."): ","})
        if not _PLAIN.fullmatch(text):
            return np.nan if cell.lower() in MISSING else _STATES.get(cell.lower())
    return int(text) if len(text) < 40 and text.lstrip("+-").isdigit() else float(text)


@functools.lru_cache(maxsize=1 << 12)
def is_number(cell: str) -> bool:
    return parse(cell, ".") is not None or parse(cell, ",") is not None


def as_label(cell: str) -> int | str:
    """An id or a label: a number if it is a whole one and written as nothing else is."""
    return int(cell) if re.fullmatch("0|-?[1-9][0-9]{0,37}", cell) else cell


class Numbers:
    """Reads cells as numbers or as states, and finds the decimal mark as it goes.

    The first cell that only one mark can explain decides. Until then, it is a point.
    """

    def __init__(
        self,
        decimal: str | None,
        semicolons: bool = False,
        markers: Markers | None = None,
    ) -> None:
        self._markers = markers or Markers(())
        self.decimal, self._semicolons = decimal, semicolons
        self._doubtful: str | None = None
        self._assumed = False  # whether a mark has been read before it was known

    @property
    def misread(self) -> bool:
        """Whether earlier cells were read with the wrong mark."""
        return self._assumed and self.decimal == ","

    def look_at(self, cells: Iterable[str]) -> None:
        """Take note of what some cells say of the decimal mark."""
        marked = False
        for cell in () if self.decimal else cells:
            if "," in cell or "." in cell:
                by_point, by_comma = parse(cell, "."), parse(cell, ",")
                if (by_point is None) != (by_comma is None):
                    self.decimal = "," if by_point is None else "."
                    return
                marked |= by_point is not None
                # A point is the default, except beside the semicolons that go with commas.
                if by_point != by_comma and ("," in cell or self._semicolons):
                    self._doubtful = self._doubtful or cell
        self._assumed |= marked

    def finish(self) -> None:
        """Refuse a doubt that no cell has settled."""
        if self._doubtful and not self.decimal:
            raise refusal(
                f"the mark in {self._doubtful!r} could be decimal or group thousands; pass "
                'decimal="," or decimal="." to name the decimal mark',
                decimal="," if self._semicolons else ".",
            )

    def _plain(self, cells: Cells) -> tuple[Floats, Ints, NDArray[np.uint8]]:
        """What the quick parser makes of some cells, once they have shown their mark."""
        count, decimal = len(cells.starts), self.decimal
        found = np.empty(count), np.empty(count, np.int64), np.empty(count, np.uint8)
        scan.numbers(*cells[:3], ord(decimal or "\n"), *found)
        if decimal is None and not found[2].all():
            self.look_at(cells.take(found[2] == scan.OTHER).distinct()[0])
        return found if decimal == self.decimal else self._plain(cells)

    def values(
        self, cells: Cells, states: States | None
    ) -> tuple[Floats, Faults | None]:
        """Cells as float64, with NaN for the missing."""
        if states is None:
            values, _, kinds = self._plain(cells)
            if kinds.all() and max(values.max(), -values.min()) < MAX_SAMPLES:
                return self._markers.blanked(values), None
            values[kinds == scan.OTHER] = np.inf
            rest = np.flatnonzero(np.abs(values) >= MAX_SAMPLES)
        else:
            values, rest = np.empty(len(cells.starts)), np.arange(len(cells.starts))
        texts, codes = cells.take(rest).distinct()
        self.look_at(texts)
        found = [self._value(text, states) for text in texts]
        levels = np.array([np.inf if isinstance(own, str) else own for own in found])
        values[rest] = levels[codes]
        values = values if states else self._markers.blanked(values)
        fault = next((own for own in found if isinstance(own, str)), None)
        if fault is None:
            return values, None
        remedy = {"states": "auto"} if fault.endswith("states=") else None
        return values, Faults(values == np.inf, fault, remedy)

    def _value(self, cell: str, states: States | None) -> float | str:
        """A cell's number, or else what is wrong with it."""
        value: Any = parse(cell, self.decimal or ".")
        if cell in self._markers.texts or value in self._markers.numbers:
            return np.nan
        if states is not None and (known := states.known(unbroken(cell))) is not None:
            return known
        if states is not None and value == value:
            is_number = value is not None and cell[-1:].isdigit() and not cell.isdigit()
            label = value if is_number or not states.grows else as_label(unbroken(cell))
            code = None if label is None else states.code(label)
            if code is None:
                return f"{cell!r}, but states has only {listed(states.codes)}"
            return code
        if value is None and re.match(r"[\[({].*\d.*[\])}]$", cell):
            return f"{cell[:40]!r}, {LISTS}"
        if value is None:
            return (
                f"{cell!r}, not a number" + "; labels need states=" * cell[:1].isalpha()
            )
        if abs(value) > MAX_SAMPLES and (float(value) != value or math.isinf(value)):
            return f"{cell}, which float64 cannot hold as a finite number"
        return float(value)

    def times(self, cells: Cells) -> tuple[Times, Faults | None]:
        """Cells as times that are plain numbers, exact if all are whole."""
        floats, ticks, kinds = self._plain(cells)
        if kinds.min() == kinds.max() == scan.WHOLE:
            return Times(ticks, 1, NUMBER), None
        rest = np.flatnonzero(kinds == scan.OTHER)
        texts, codes = cells.take(rest).distinct()
        parsed: list[Any] = [parse(text, self.decimal or ".") for text in texts]
        wrong = np.array([own is None or not abs(own) < np.inf for own in parsed], bool)
        others = times.as_ticks(
            [0 if w else own for w, own in zip(wrong, parsed, strict=True)]
        )
        whole = kinds.max() < scan.FRACTION and others.dtype != float
        found = ticks.astype(others.dtype) if whole else floats
        found[rest] = others[codes]
        faults = None
        if wrong.any():
            rows = np.zeros(len(found), bool)
            rows[rest] = wrong[codes]
            faults = Faults(rows, f"{texts[wrong.argmax()]!r}, not a time")
        return Times(found, 1, NUMBER) if whole else times.from_floats(found), faults


def refuse_missing(values: Floats, where: Callable[[int], str]) -> None:
    """`where` names a row."""
    if np.isnan(values).any():
        raise refusal(
            f"{where(int(np.isnan(values).any(axis=1).argmax()))} has a missing value; pass "
            'missing="hold", missing="drop" or a number to fill in',
            missing="hold",
        )
