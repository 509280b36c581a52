"""The rows of a text table, a block at a time and only the wanted columns.

NumPy's parser takes each block that is regular. Any other is split line by line, which
also finds the line that a fault is in. Both give the same.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rledtw._arrays.inputs import Floats, Ints
from rledtw._arrays.states import spellings
from rledtw._tables import layout
from rledtw._tables.cells import dates
from rledtw._tables.cells.numbers import Numbers
from rledtw._tables.options import ReadOptions
from rledtw._tables.sources import dialect as rows
from rledtw._tables.sources import files as text
from rledtw._tables.sources import header as table
from rledtw._tables.sources import regular
from rledtw._tables.sources.header import HEAD, TIMES, Table
from rledtw._times.times import NUMBER, Times


class TextTable:
    """A table in a text file. It remembers what earlier passes have found out."""

    def __init__(self, file: text.File, options: ReadOptions) -> None:
        self._file, self._options = file, options
        self._numbers = Numbers(options.decimal, None, options.states)
        self._orders = [options.date_order] if options.date_order else [*dates.ORDERS]
        self._dates: dict[int, dates.Dates] = {}
        self._read_head(HEAD)

    def _read_head(self, most: int | None) -> None:
        options, file = self._options, self._file
        lines, self.complete = rows.head(file, most)
        if text.has_attributes(lines):
            raise ValueError("it holds many series; use read_collection")
        picked = (options.columns, options.time, options.length, options.by)
        several = any(option is not None and option is not False for option in picked)
        found = rows.find(
            lines, options.delimiter, options.decimal, several, file.lines
        )
        self.head: Table = table.parse(found, options.header, spellings(options.states))

    def need_all_rows(self) -> None:
        """Start over with the whole file as its head, unless it is that already."""
        if not self.complete:
            self._read_head(None)
            raise text.Again

    def date_orders(self) -> list[str]:
        """The orders of day, month and year that the last pass left, its own first."""
        rivals = [order for own in self._dates.values() for order in own.rivals()]
        return list(dict.fromkeys([self._orders[0], *rivals]))

    def use_order(self, order: str) -> None:
        self._orders, self._dates = [order], {}

    def _common_orders(self) -> list[str]:
        columns = self._dates.values()
        return [o for o in self._orders if all(o in own.orders for own in columns)]

    def batches(self, wanted: dict[int, str]) -> Iterator[TextBatch]:
        head, states = self.head, self._options.states
        self._orders = self._common_orders()
        dated = [i for i in wanted if wanted[i] == TIMES and self._is_dated(i)]
        self._dates = {i: dates.Dates(self._orders) for i in dated}
        self._numbers = Numbers(self._numbers.decimal, head.delimiter, states)
        if not wanted.keys().isdisjoint(head.joined):
            wanted = wanted | dict.fromkeys(head.joined, TIMES)
        parser = regular.Parser(head, wanted, {*dated, *head.joined}, self._numbers)
        for first, block in self._file.blocks(head.lines[0]):
            if columns := parser.columns(block):
                count = len(next(iter(columns.values())))
                yield self._batch(columns, np.arange(first, first + count))
            elif numbered := list(rows.content(block.split("\n"), first)):
                columns = self._by_line(numbered, wanted)
                yield self._batch(columns, np.array([n for n, _ in numbered]))
        self._numbers.finish()
        if not self._common_orders():
            raise ValueError(
                "its columns of dates have day and month in different orders"
            )
        if len({own.orders[0] for own in self._dates.values()}) > 1:
            raise text.Again
        self._orders = self._common_orders()

    def _is_compact(self, column: int) -> bool:
        """Under the name "date", 20240131 is one, and not a number."""
        header, cells = self.head.header, self.head.columns[column]
        named = bool(header) and layout.plain(header[column]) == "date"
        return named and all(len(cell) == 8 and cell.isdigit() for cell in cells)

    def _is_dated(self, column: int) -> bool:
        return self.head.kinds[column] != rows.NUMBER or self._is_compact(column)

    def _batch(self, columns: regular.Columns, lines: Ints) -> TextBatch:
        if self.head.joined and self.head.joined[0] in columns:
            day, clock = (columns[i] for i in self.head.joined)
            if day.dtype == object:
                joined: NDArray[Any] = day + " " + clock
            else:
                joined = np.char.add(np.char.add(day, b" "), clock)
            columns |= dict.fromkeys(self.head.joined, joined)
        for column in filter(self._is_compact, self._dates):
            texts = map(str.strip, columns[column].astype(str).tolist())
            dashed = [f"{text[:4]}-{text[4:6]}-{text[6:]}" for text in texts]
            columns[column] = np.array(dashed, dtype=object)
        return TextBatch(columns, lines, self._numbers, self._dates)

    def _by_line(
        self, numbered: Sequence[tuple[int, str]], wanted: dict[int, str]
    ) -> regular.Columns:
        head = self.head
        try:
            columns = list(zip(*(head.cells(*row) for row in numbered), strict=True))
        except ValueError:
            if head.delimiter == "\t" and head.unused():  # tabs may be lining it up
                self.need_all_rows()
            raise
        if any(any(columns[i]) for i in head.unused()):
            self.need_all_rows()
        return {i: np.array(columns[i], dtype=object) for i in wanted}


@dataclass
class TextBatch:
    """Some rows of a text table."""

    columns: regular.Columns
    lines: Ints
    numbers: Numbers
    dates: dict[int, dates.Dates]  # the readers of the columns that hold dates

    def __len__(self) -> int:
        return len(self.lines)

    def where(self, row: int) -> str:
        return f"line {self.lines[row]}"

    def select(self, kept: Any) -> TextBatch:
        columns = {i: cells[kept] for i, cells in self.columns.items()}
        return replace(self, columns=columns, lines=self.lines[kept])

    def names(self, column: int) -> NDArray[Any]:
        return self.columns[column]

    def values(self, column: int, as_states: bool = True) -> Floats:
        cells = self.columns[column]
        if cells.dtype.kind == "f":
            return cells
        return self.numbers.values(cells, self.where, as_states)

    def times(self, column: int) -> Times:
        cells = self.columns[column]
        if column in self.dates:
            return self.dates[column].times(cells, self.where)
        if cells.dtype.kind in "if":
            return Times(cells, 1, NUMBER)
        return self.numbers.times(cells, self.where)
