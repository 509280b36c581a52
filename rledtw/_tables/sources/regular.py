"""A block of regular rows through NumPy's parser, which gives up at any doubt."""

from __future__ import annotations

import warnings
from collections.abc import Container
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rledtw._arrays.inputs import MAX_SAMPLES
from rledtw._tables.cells.numbers import Numbers
from rledtw._tables.sources import dialect as rows
from rledtw._tables.sources.header import HEAD, NAMES, TIMES, Table

Columns = dict[int, NDArray[Any]]

_SWAPPED_MARKS = str.maketrans(".,", ",.")
_SWAPPED_BYTES = bytes.maketrans(b".,", b",.")
_BLANKS = [*range(33), *map(ord, rows.BLANKS)]


class Parser:
    """Gives the wanted columns: as numbers where that is safe, and else as text."""

    def __init__(
        self,
        head: Table,
        wanted: dict[int, str],
        dated: Container[int],
        numbers: Numbers,
    ) -> None:
        self._head, self._wanted, self._numbers = head, wanted, numbers
        # A column that is not wanted is cut to one letter, to see whether it is empty.
        self._texts = dict.fromkeys(range(head.width), "U1")
        # Floats are slow to parse, so the first try is with integers, or with bytes
        # of which only the changes are parsed.
        self._floats: dict[int, str] = {}
        self._quick: dict[int, str] = {}
        for i, role in wanted.items():
            cells = head.columns[i][:HEAD]
            longest = max(map(len, cells))
            self._texts[i] = f"S{longest + 1}" if i in dated else f"U{longest + 8}"
            if i in dated:
                continue
            whole = all(cell.lstrip("-").isdigit() for cell in cells)
            flat = role != TIMES and 4 * sum(1 for _ in groupby(cells)) < len(cells)
            self._floats[i] = "i8" if whole and role == TIMES else "f8"
            self._quick[i] = "i8" if whole else f"S{longest + 8}" if flat else "f8"

    def columns(self, block: str) -> Columns | None:
        """None unless each of the block's lines is one row, and each cell is intact."""
        delimiter, decimal = self._head.delimiter, self._numbers.decimal
        if not block or "#" in block or delimiter == rows.TABS or self._head.ragged:
            return None
        if '"' in block and (delimiter in (None, " ") or ' "' in block):
            return None
        plain = self._numbers.states is None and NAMES not in self._wanted.values()
        found = self._as_digits(block) if plain else None
        if found:
            return found
        lines = block.split("\n")
        if plain:
            if decimal == "." or (decimal is None and "." not in block):
                found = self._as_numbers(lines)
            elif decimal == "," and delimiter != ",":
                found = self._as_numbers(block.translate(_SWAPPED_MARKS).split("\n"))
                found = found and {i: _swapped_back(c) for i, c in found.items()}
        return found or self._parse(lines, {})

    def _as_digits(self, block: str) -> Columns | None:
        """Rows of nothing but digits need not be split into lines, which halves the work."""
        head, mark = self._head, self._head.delimiter or ","
        if {self._quick.get(i) for i in self._wanted} != {"i8"} or head.unused():
            return None
        data, row = (block + "\n").encode(), (mark * (head.width - 1) + "\n").encode()
        marks = data.translate(None, b"0123456789")
        count = len(marks) // len(row)
        if marks != row * count or mark not in ",;|\t ":
            return None
        cells = np.fromstring(data.replace(mark.encode(), b" "), np.int64, sep=" ")
        # Too few means that some are empty, and too large that some may have overflowed.
        if len(cells) != count * head.width or cells.max() >= MAX_SAMPLES:
            return None
        return {
            i: cells[i :: head.width].astype(np.int64 if role == TIMES else float)
            for i, role in self._wanted.items()
        }

    def _as_numbers(self, lines: list[str]) -> Columns | None:
        found = self._parse(lines, self._quick)
        if found is None and self._quick != self._floats:
            return self._parse(lines, self._floats)
        return found

    def _parse(self, lines: list[str], numeric: dict[int, str]) -> Columns | None:
        kinds = [(str(i), kind) for i, kind in (self._texts | numeric).items()]
        try:
            found = _load(lines, kinds, self._head.delimiter)
            if any((found[str(i)] != "").any() for i in self._head.unused()):
                return None
            columns = {}
            for i, role in self._wanted.items():
                cells = _intact(np.ascontiguousarray(found[str(i)]), role)
                if i in numeric and role != TIMES and cells.dtype.kind != "f":
                    cells = _intact(_as_floats(cells), role)
                columns[i] = cells
        except (ValueError, TypeError, Warning):
            return None
        return columns


def _load(lines: list[Any], dtype: Any, delimiter: str | None) -> NDArray[Any]:
    with warnings.catch_warnings():
        warnings.simplefilter("error")  # some versions only warn of 1.5 as an integer
        found = np.loadtxt(
            lines,
            dtype,
            comments=None,
            delimiter=None if delimiter == " " else delimiter or "\0",
            quotechar=None if delimiter == " " else '"',
            ndmin=1,
        )
    if len(found) != len(lines):
        raise ValueError("a line is not one row")
    return found


def _as_floats(cells: NDArray[Any]) -> NDArray[Any]:
    if cells.dtype.kind == "i":
        return cells.astype(float)
    starts = np.flatnonzero(np.append(True, cells[1:] != cells[:-1]))
    values = _load(cells[starts].astype(str).tolist(), [("0", float)], " ")["0"]
    return np.repeat(values, np.diff(starts, append=len(cells)))


def _intact(cells: NDArray[Any], role: str) -> NDArray[Any]:
    if cells.dtype.kind in "SU":
        letters = cells.view("u1" if cells.dtype.kind == "S" else "u4")
        letters = letters.reshape(len(cells), -1)
        if letters[:, -1].any() or np.isin(letters[:, 0].copy(), _BLANKS).any():
            raise ValueError("a cell may have been cut short, or its row be empty")
    elif cells.dtype.kind == "f":
        if not np.abs(cells).max() < MAX_SAMPLES:
            raise ValueError("a number may be missing, or have been rounded")
        if role == TIMES and not (cells % 1).any():
            raise ValueError("only their text says whether these times are integers")
    return cells


def _swapped_back(cells: NDArray[Any]) -> NDArray[Any]:
    if cells.dtype.kind != "S":
        return cells
    return np.frombuffer(cells.tobytes().translate(_SWAPPED_BYTES), cells.dtype)
