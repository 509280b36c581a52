"""Numbers as people and spreadsheets write them."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rledtw._arrays.inputs import MAX_SAMPLES, Floats, Ints
from rledtw._arrays.states import States, listed
from rledtw._tables.sources.files import Again
from rledtw._times.times import NUMBER, Times, integers

Cells = Sequence[str] | NDArray[Any]

MISSING = {"", "?", "nan", "na", "n/a", "#n/a", "null", "none"}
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


def is_number(cell: str) -> bool:
    return parse(cell, ".") is not None or parse(cell, ",") is not None


class Numbers:
    """Reads cells as numbers or as states, and finds the decimal mark as it goes.

    The first cell that only one mark can explain decides. Until then, it is a point.
    """

    def __init__(
        self, decimal: str | None, delimiter: str | None, states: States | None = None
    ) -> None:
        self.decimal, self._delimiter, self.states = decimal, delimiter, states
        self._doubtful: str | None = None
        self._assumed = False  # whether a mark has been read before it was known

    def look_at(self, cells: Iterable[str]) -> None:
        """Take note of what some cells say of the decimal mark."""
        marked = False
        for cell in () if self.decimal else cells:
            if "," in cell or "." in cell:
                by_point, by_comma = parse(cell, "."), parse(cell, ",")
                if (by_point is None) != (by_comma is None):
                    self.decimal = "," if by_point is None else "."
                    if self._assumed and self.decimal == ",":
                        raise Again
                    return
                marked = True
                # A point is the default, except beside the semicolons that go with commas.
                if by_point != by_comma and ("," in cell or self._delimiter == ";"):
                    self._doubtful = self._doubtful or cell
        self._assumed |= marked

    def finish(self) -> None:
        """Refuse a doubt that no cell has settled."""
        if self._doubtful and not self.decimal:
            raise ValueError(
                f"the mark in {self._doubtful!r} could be decimal or group thousands; pass "
                'decimal="," or decimal="." to name the decimal mark'
            )

    def values(
        self, cells: Cells, where: Callable[[int], str], as_states: bool = True
    ) -> Floats:
        """Cells as float64, with NaN for the missing. `where` names a cell by its index."""
        texts, firsts, codes = distinct(cells)
        self.look_at(texts)
        states = self.states if as_states else None
        values = np.empty(len(texts))
        for place, cell in enumerate(texts):
            value = parse(cell, self.decimal or ".")
            if states is not None and (cell in states.codes or value == value):
                value = states.codes.get(cell, states.codes.get(value))
            if value is None and states is not None:
                fault = f"{cell!r}, but states has only {listed(states.codes)}"
            elif value is None:
                hint = "; labels need states=" * (as_states and cell[:1].isalpha())
                fault = f"{cell!r}, not a number{hint}"
            elif abs(value) > MAX_SAMPLES and (
                float(value) != value or math.isinf(value)
            ):
                fault = f"{cell}, which float64 cannot hold as a finite number"
            else:
                values[place] = value
                continue
            raise ValueError(f"{where(firsts[place])} has {fault}")
        return values[codes]

    def times(self, cells: Cells, where: Callable[[int], str]) -> Times:
        """Cells as times that are plain numbers, exact if all are integers."""
        texts, firsts, codes = distinct(cells)
        self.look_at(texts)
        parsed = [parse(cell, self.decimal or ".") for cell in texts]
        for place, value in enumerate(parsed):
            if value is None or not abs(value) < np.inf:
                raise ValueError(
                    f"{where(firsts[place])} has {texts[place]!r}, not a time"
                )
        whole = all(isinstance(value, int) for value in parsed)
        ticks = integers(parsed) if whole else np.array(parsed, dtype=float)
        return Times(ticks[codes], 1, NUMBER)


def distinct(cells: Cells) -> tuple[list[Any], list[int], Ints]:
    """The distinct cells in order, where each first is, and which of them each cell is."""
    cells = cells if isinstance(cells, np.ndarray) else np.array(cells, dtype=object)
    starts = np.flatnonzero(np.append(True, cells[1:] != cells[:-1])[: len(cells)])
    items = cells[starts].tolist()
    places = {item: place for place, item in enumerate(dict.fromkeys(items))}
    codes = np.fromiter(map(places.__getitem__, items), np.int64, len(items))
    firsts = starts[np.unique(codes, return_index=True)[1]].tolist()
    texts = [item.strip() if isinstance(item, str) else item for item in places]
    return texts, firsts, np.repeat(codes, np.diff(starts, append=len(cells)))


def refuse_missing(values: Floats, where: Callable[[int], str]) -> None:
    gaps = np.isnan(values).reshape(len(values), -1).any(axis=1)
    if gaps.any():
        raise ValueError(
            f"{where(int(np.argmax(gaps)))} has a missing value; pass "
            'missing="hold", missing="drop" or a number to fill in'
        )
