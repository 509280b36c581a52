"""The rows of a text table, a block at a time and only the wanted columns.

NumPy's parser takes each block that is regular. Any other is split line by line, which
also finds the line that a fault is in. Both give the same.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rledtw._files import dates, layout, rows, table, text
from rledtw._files.numbers import Numbers
from rledtw._files.options import Options
from rledtw._files.table import UNUSED, Table
from rledtw._series.inputs import MAX_SAMPLES, Floats
from rledtw._series.times import NUMBER, Times

HEAD = 1000  # rows from which the layout is worked out

# What a column is wanted as.
VALUES, TIMES, NAMES = "values", "times", "names"
_SWAPPED_MARKS = str.maketrans(".,", ",.")
_SWAPPED_BYTES = bytes.maketrans(b".,", b",.")
_BLANKS = [*range(33), *map(ord, rows.BLANKS)]


class TextTable:
    """A table in a text file. It remembers what earlier passes have found out."""

    def __init__(self, file: text.File, options: Options) -> None:
        self._file, self._options = file, options
        self._numbers = Numbers(options.decimal, None, options.states)
        self._orders = (
            [options.date_order] if options.date_order else list(dates.ORDERS)
        )
        self.dates: dict[int, dates.Dates] = {}
        self._read_head(HEAD)

    def _read_head(self, most: int | None) -> None:
        options = self._options
        lines, self.complete = rows.head(self._file, most)
        if text.has_attributes(lines):
            raise ValueError("it holds many series; use read_collection")
        picked = (options.columns, options.time, options.length, options.by)
        several = any(option is not None and option is not False for option in picked)
        found = rows.find(
            lines, options.delimiter, options.decimal, several, self._file.lines
        )
        self.head: Table = table.parse(found, options.header, self._numbers.labels())

    def need_all_rows(self) -> None:
        """Start over with the whole file as its head, unless it is that already."""
        if not self.complete:
            self._read_head(None)
            raise text.Again

    def date_orders(self) -> list[str]:
        """The orders of day, month and year that the last pass left, its own first."""
        rivals = [order for own in self.dates.values() for order in own.rivals()]
        return list(dict.fromkeys([self._orders[0], *rivals]))

    def use_order(self, order: str) -> None:
        self._orders, self.dates = [order], {}

    def batches(self, wanted: dict[int, str]) -> Iterator[TextBatch]:
        head = self.head
        self._orders = [
            o
            for o in self._orders
            if all(o in own.orders for own in self.dates.values())
        ]
        self.dates = {
            i: dates.Dates(self._orders)
            for i, role in wanted.items()
            if role == TIMES and self._is_dated(i)
        }
        self._numbers = Numbers(
            self._numbers.decimal, head.delimiter, self._options.states
        )
        line = 1
        for block in self._file.blocks():
            lines = block.split("\n")
            skipped = min(len(lines), max(0, head.lines[0] - line))
            first, line = line + skipped, line + len(lines)
            if skipped:
                del lines[:skipped]
                block = "\n".join(lines)
            batch = self._by_numpy(block, lines, first, wanted)
            batch = batch or self._by_line(lines, first, wanted)
            if batch is not None:
                yield batch
        self._numbers.finish()
        left = [
            o
            for o in self._orders
            if all(o in own.orders for own in self.dates.values())
        ]
        if not left:
            raise ValueError(
                "its columns of dates have day and month in different orders"
            )
        if len({own.orders[0] for own in self.dates.values()}) > 1:
            raise text.Again
        self._orders = left

    def _is_compact(self, column: int) -> bool:
        """Under the name "date", 20240131 is one, and not a number."""
        named = (
            bool(self.head.header) and layout.plain(self.head.header[column]) == "date"
        )
        return named and all(
            len(cell) == 8 and cell.isdigit() for cell in self.head.columns[column]
        )

    def _is_dated(self, column: int) -> bool:
        return self.head.kinds[column] != rows.NUMBER or self._is_compact(column)

    def _batch(self, columns: dict[int, Any], lines: Any) -> TextBatch:
        if self.head.joined and set(self.head.joined) <= set(columns):
            day, clock = (columns[i] for i in self.head.joined)
            space = b" " if day.dtype.kind == "S" else " "
            joined = (
                day + space + clock
                if day.dtype == object
                else np.char.add(np.char.add(day, space), clock)
            )
            columns |= dict.fromkeys(self.head.joined, joined)
        for column in filter(self._is_compact, self.dates):
            texts = columns[column].astype(str).tolist()
            columns[column] = np.array(
                [f"{t[:4]}-{t[4:6]}-{t[6:]}" for t in map(str.strip, texts)],
                dtype=object,
            )
        return TextBatch(columns, np.asarray(lines), self._numbers, self.dates)

    def _with_parts(self, wanted: dict[int, str]) -> dict[int, str]:
        joined = self.head.joined or ()
        return wanted | dict.fromkeys(
            joined if set(joined) & set(wanted) else (), TIMES
        )

    def _unused(self) -> list[int]:
        kinds = [*self.head.kinds, *[UNUSED] * self.head.width][: self.head.width]
        return [
            i
            for i, kind in enumerate(kinds)
            if kind == UNUSED and i not in (self.head.joined or ())
        ]

    def _by_line(
        self, lines: Sequence[str], first: int, wanted: dict[int, str]
    ) -> TextBatch | None:
        numbered = list(rows.content(lines, first))
        if not numbered:
            return None
        try:
            columns = list(
                zip(*(self.head.cells(*row) for row in numbered), strict=True)
            )
        except ValueError:
            if (
                self.head.delimiter == "\t" and self._unused()
            ):  # tabs may be lining it up
                self.need_all_rows()
            raise
        if any(any(columns[i]) for i in self._unused()):
            self.need_all_rows()
        kept = {i: np.array(columns[i], dtype=object) for i in self._with_parts(wanted)}
        return self._batch(kept, [line for line, _ in numbered])

    def _by_numpy(
        self, whole: str, lines: list[str], first: int, wanted: dict[int, str]
    ) -> TextBatch | None:
        head = self.head
        if not whole or "#" in whole or head.delimiter == rows.TABS or head.ragged:
            return None
        if '"' in whole and (head.delimiter in (None, " ") or ' "' in whole):
            return None
        wanted, decimal = self._with_parts(wanted), self._numbers.decimal
        # Numbers are parsed at once where there is no doubt about them, and else kept as text.
        plain = self._options.states is None and NAMES not in wanted.values()
        swap = decimal == "," and head.delimiter != "," and plain
        plain &= decimal == "." or swap or (decimal is None and "." not in whole)
        for direct in (True, False) if plain else (False,):
            kinds = [
                self._dtype(i, wanted.get(i), direct, decimal)
                for i in range(head.width)
            ]
            given = (
                whole.translate(_SWAPPED_MARKS).split("\n")
                if direct and swap
                else lines
            )
            columns = _parse(
                given, kinds, head.delimiter or "\0", wanted, self._unused()
            )
            if columns is not None:
                for i, cells in columns.items() if direct and swap else ():
                    if cells.dtype.kind == "S":
                        columns[i] = np.frombuffer(
                            cells.tobytes().translate(_SWAPPED_BYTES), cells.dtype
                        )
                return self._batch(columns, np.arange(first, first + len(lines)))
        return None

    def _dtype(
        self, column: int, role: str | None, direct: bool, decimal: str | None
    ) -> str:
        if role is None:
            return "U1"
        cells = self.head.columns[column][:HEAD]
        dated = column in self.dates or column in (self.head.joined or ())
        if direct and not dated:
            return "i8" if role == TIMES and cells[-1].isdigit() else "f8"
        return f"{'S' if dated else 'U'}{max(map(len, cells)) + (1 if dated else 8)}"


def _parse(
    lines: list[str],
    kinds: list[str],
    delimiter: str,
    wanted: dict[int, str],
    unused: list[int],
) -> dict[int, NDArray[Any]] | None:
    """The wanted columns, or None unless every line is one row and every cell is intact."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter(
                "error"
            )  # some versions only warn of 1.5 as an integer
            found = np.loadtxt(
                lines,
                [(str(i), kind) for i, kind in enumerate(kinds)],
                comments=None,
                delimiter=None if delimiter == " " else delimiter,
                quotechar=None if delimiter == " " else '"',
                ndmin=1,
            )
    except (ValueError, TypeError, Warning):
        return None
    if len(found) != len(lines) or any((found[str(i)] != "").any() for i in unused):
        return None
    columns = {i: np.ascontiguousarray(found[str(i)]) for i in wanted}
    for i, cells in columns.items():
        if cells.dtype.kind in "SU":
            # A full cell may have been cut short, and an empty one may be an empty row.
            letters = cells.view("u1" if cells.dtype.kind == "S" else "u4").reshape(
                len(cells), -1
            )
            initials = letters[:, 0].copy()
            if letters[:, -1].any() or np.isin(initials, _BLANKS).any():
                return None
        elif cells.dtype.kind == "f" and not np.abs(cells).max() < MAX_SAMPLES:
            return None
        elif wanted[i] == TIMES and cells.dtype.kind == "f" and not (cells % 1).any():
            return None  # only the text says whether these are integers
    return columns


class TextBatch:
    """Some rows of a text table."""

    def __init__(
        self,
        columns: dict[int, Any],
        lines: Any,
        numbers: Numbers,
        readers: dict[int, dates.Dates],
    ) -> None:
        self._columns, self._lines, self._numbers, self._dates = (
            columns,
            lines,
            numbers,
            readers,
        )

    def __len__(self) -> int:
        return len(self._lines)

    def where(self, row: int) -> str:
        return f"line {self._lines[row]}"

    def select(self, kept: Any) -> TextBatch:
        columns = {i: cells[kept] for i, cells in self._columns.items()}
        return TextBatch(columns, self._lines[kept], self._numbers, self._dates)

    def names(self, column: int) -> NDArray[Any]:
        return self._columns[column]

    def values(self, column: int, as_states: bool = True) -> Floats:
        cells = self._columns[column]
        return (
            cells
            if cells.dtype.kind == "f"
            else self._numbers.values(cells, self.where, as_states)
        )

    def times(self, column: int) -> Times:
        cells = self._columns[column]
        if column in self._dates:
            return self._dates[column].times(cells, self.where)
        return (
            Times(cells, 1, NUMBER)
            if cells.dtype.kind in "if"
            else self._numbers.times(cells, self.where)
        )
