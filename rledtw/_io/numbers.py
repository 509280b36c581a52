"""Numbers and labels as people and spreadsheets write them."""

import datetime as dt
import functools
import re
import sys
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from rledtw._io.options import ReadOptions
from rledtw._series.arrays.inputs import MAX_SAMPLES
from rledtw._series.arrays.states import composed, listed
from rledtw._system.diagnostics import refusal

LISTS = "a list in one cell; give each item a row with pandas' explode"
MISSING = {"", "?", "nan", "na", "n/a", "#n/a", "null", "none", "-", "--", "–", "—"}
MISSING |= {"unavailable", "unknown"}  # as Home Assistant writes them
_LARGEST = sys.float_info.max
_WORDS: dict[str, Any] = {"on": 1, "off": 0, "true": 1, "false": 0}
_WORDS |= dict.fromkeys(MISSING, np.nan) | {"inf": np.inf, "-inf": np.inf}
_LOOKALIKES = str.maketrans("−\xa0\u202f", "-  ")
_PLAIN = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_WHOLE = re.compile(r"-?(0|[1-9]\d{0,14})\.0+|\d(\.\d)?E\+0[1-9]|\dE\+00", re.ASCII)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,'’ ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d*)?")


def as_text(item: Any) -> str:
    """Any cell as a text file would hold it."""
    if isinstance(item, str | bytes):
        return item.decode(errors="replace") if isinstance(item, bytes) else str(item)
    if isinstance(item, dt.timedelta):  # whose own text would have its days apart
        hours, rest = divmod(abs(item), dt.timedelta(hours=1))
        return f"{'-' * (item.days < 0)}{hours}{dt.timedelta.__str__(rest)[1:]}"
    if isinstance(item, float):
        return "" if item != item else str(item).removesuffix(".0")
    return "" if item is None or item is pd.NaT or item is pd.NA else str(item)


def stripped(cell: Any) -> Any:
    return as_text(cell).strip() if isinstance(cell, str | bytes) else cell


def distinct(column: Any) -> tuple[list[Any], Any]:
    """A column's distinct cells, with "" last for the missing, and which of them each is."""
    places, found = pd.factorize(column)
    return [*map(stripped, found.tolist()), ""], places


def parse(cell: Any, decimal: str | None = ".") -> Any:
    """A cell's number, NaN if it is missing, or None if it is anything else."""
    if not isinstance(cell, str):
        return cell if hasattr(cell, "__float__") else None
    text = cell if cell.isascii() else composed(cell).translate(_LOOKALIKES)
    if (grouped := _GROUPED.fullmatch(text)) and grouped[1] != (decimal or "."):
        text = text.replace(grouped[1], "")
    if decimal == ",":
        text = text.translate({ord(","): ".", ord("."): ","})
    if not _PLAIN.fullmatch(text):
        return _WORDS.get(cell.lower())
    return int(text) if len(text) < 40 and text.lstrip("+-").isdigit() else float(text)


@functools.lru_cache(maxsize=1 << 12)
def is_number(cell: str) -> bool:
    return parse(cell, ".") is not None or parse(cell, ",") is not None


def as_label(cell: str) -> int | str:
    """An id or a label. It is a number only if it is written as a plain integer: 7, not 007."""
    return int(cell) if re.fullmatch("0|-?[1-9][0-9]{0,37}", cell) else cell


def as_ids(cells: list[Any]) -> list[Any]:
    """Whole numbers if all ids are, also where a spreadsheet wrote 7.0; and else text."""
    found = [as_label(own) if type(own) is str else own for own in cells]
    found = [int(float(own)) if _WHOLE.fullmatch(str(own)) else own for own in found]
    if str in map(type, found) or len(set(found)) < len(found):
        return list(map(as_text, cells))
    return found


def mark_in(cell: Any) -> str | None:
    """The decimal mark, if a cell is a number with only one of the two."""
    by_point, by_comma = parse(cell, "."), parse(cell, ",")
    if (by_point is None) == (by_comma is None):
        return None
    return "," if by_point is None else "."


def find_mark(cells: Iterable[Any], delimiter: str | None) -> str:
    """The decimal mark, from the first cell that shows it. By default it is a point."""
    doubtful, is_odd, has_whole = "", delimiter == ";", False
    for cell in (own.strip() for own in cells if isinstance(own, str)):
        if cell.isdigit():
            # 1.250 beside 980 is how thousands are grouped, and not how fractions are written.
            has_whole |= len(cell) > 1 and delimiter != ","
            continue
        if mark := mark_in(cell):
            return mark
        by_point, by_comma = parse(cell, "."), parse(cell, ",")
        if by_point != by_comma and by_point == by_point:
            doubtful, is_odd = doubtful or cell, is_odd or "," in cell
    if doubtful and (is_odd or has_whole):
        fault = f"the mark in {doubtful!r} could be decimal or group thousands"
        message = f'{fault}; pass decimal="," or decimal="." to name the decimal mark'
        raise refusal(message, {"decimal": "."}, {"decimal": ","})
    return "."


def value_of(cell: Any, decimal: str | None, options: ReadOptions, states: Any) -> Any:
    """A cell's number or its label's code, or else text that says what is wrong with it."""
    value, markers = parse(cell, decimal), options.na_values or ()
    if cell in markers or value in markers:
        return np.nan
    if states is not None and (code := states.known(cell)) is None:
        if value != value and not (states.grows and str(cell).lower() == "none"):
            return np.nan
        is_number = value is not None and (str(cell)[-1].isdigit() or not states.grows)
        is_name = (
            states.grows and isinstance(cell, str) and (cell.isdigit() or not is_number)
        )
        code = states.code(as_label(cell) if is_name else value if is_number else cell)
    if states is not None:
        return (
            f"{cell!r}, but states has only {listed(states.codes)}"
            if code is None
            else code
        )
    if value is None and re.match(r"[\[({].*\d.*[\])}]$", str(cell)):
        return f"{cell!r:.40}, {LISTS}"
    if value is None:
        return (
            f"{cell!r}, not a number" + "; labels need states=" * str(cell)[0].isalpha()
        )
    if abs(value) > MAX_SAMPLES and (abs(value) > _LARGEST or float(value) != value):
        return f"{cell}, which float64 cannot hold as a finite number"
    return float(value)


def check_spellings(names: Iterable[Any], are_guessed: bool, are_labels: bool) -> None:
    """Refuse letters that may be misread, and labels that differ in case or a full stop."""
    seen: dict[str, str] = {}
    for name in (own for own in names if isinstance(own, str)):
        if "\ufffd" in name or (are_guessed and not name.isascii()):
            raise ValueError(f'{name!r} is not UTF-8; pass encoding=, such as "cp1252"')
        if (
            are_labels
            and (other := seen.setdefault(name.lower().rstrip("."), name)) != name
        ):
            fault = f"{other!r} and {name!r} could be one label or two"
            raise ValueError(f"{fault}; pass states= with a code for each")
