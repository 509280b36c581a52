"""Numbers as people and spreadsheets write them."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from rledtw._series.inputs import MAX_SAMPLES, Floats

MISSING = {
    "",
    "?",
    "nan",
    "na",
    "n/a",
    "#n/a",
    "null",
    "none",
    "unavailable",
    "unknown",
}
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


def find_decimal(cells: Iterable[str], delimiter: str | None) -> str:
    """The decimal mark, from the cells that only one mark can explain."""
    doubtful = None
    for cell in cells:
        if "," in cell or "." in cell:
            by_point, by_comma = parse(cell, "."), parse(cell, ",")
            if (by_point is None) != (by_comma is None):
                return "," if by_point is None else "."
            # A point is the default, except beside the semicolons that go with commas.
            if by_point != by_comma and ("," in cell or delimiter == ";"):
                doubtful = doubtful or cell
    if doubtful:
        raise ValueError(
            f"the mark in {doubtful!r} could be decimal or group thousands; pass "
            'decimal="," or decimal="." to name the decimal mark'
        )
    return "."


def parse_all(
    cells: Sequence[str], decimal: str, where: Callable[[int], str]
) -> Floats:
    """Cells as float64, with NaN for the missing. `where` names a cell by its index."""
    known: dict[str, float] = {}
    for cell in dict.fromkeys(cells):
        value = parse(cell, decimal)
        if value is None:
            raise ValueError(f"{where(cells.index(cell))} has {cell!r}, not a number")
        if abs(value) > MAX_SAMPLES and (
            float(value) != value or np.isinf(float(value))
        ):
            raise ValueError(
                f"{where(cells.index(cell))} has {cell}, which float64 cannot hold "
                "as a finite number"
            )
        known[cell] = value
    return np.fromiter(map(known.__getitem__, cells), np.float64, len(cells))


def refuse_missing(values: Floats, where: Callable[[int], str]) -> None:
    gaps = np.isnan(values).reshape(len(values), -1).any(axis=1)
    if gaps.any():
        raise ValueError(
            f"{where(int(np.argmax(gaps)))} has a missing value; pass "
            'missing="hold" or missing="drop"'
        )
