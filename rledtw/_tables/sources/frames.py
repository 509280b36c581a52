"""pandas, Polars and Arrow tables, and Parquet files, read as a text table's rows are."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rledtw._arrays import foreign, inputs, libraries
from rledtw._arrays.inputs import Floats, Ints
from rledtw._arrays.states import States, spellings
from rledtw._system import extras
from rledtw._tables.sources import dialect as rows
from rledtw._tables.sources import files as text
from rledtw._tables.sources.header import HEAD, Table
from rledtw._times import foreign_times
from rledtw._times import times as _times

Columns = list[tuple[Any, Any]]

_PARQUET_ROWS = 1 << 16


class FrameTable:
    """A table whose columns have types. `parts` gives some of its columns, a stretch at a time."""

    complete = False  # its head may be only the first rows

    def __init__(
        self,
        first: Columns,
        parts: Callable[[list[int]], Iterator[list[Any]]],
        states: States | None,
    ) -> None:
        self._names = [str(name) for name, _ in first]
        self._parts, self._states = parts, states
        if not first or not len(first[0][1]):
            raise ValueError("it holds no data")
        sliced = (own.iloc if hasattr(own, "iloc") else own for _, own in first)
        cells = [_as_objects(column[:HEAD]) for column in sliced]
        self.head = Table(
            self._names,
            [list(map(str, column)) for column in cells],
            [_kind(column, spellings(states)) for column in cells],
            list(range(len(cells[0]))),
        )

    def need_all_rows(self) -> None:
        """Its types leave nothing to find out."""

    def date_orders(self) -> list[str]:
        return []

    def use_order(self, order: str) -> None:
        """Dates as text must be ISO 8601."""

    def batches(self, wanted: dict[int, str]) -> Iterator[FrameBatch]:
        done = 0
        for columns in self._parts(list(wanted)):
            count = len(columns[0])
            named = {
                i: (column, f"column {self._names[i]!r}")
                for i, column in zip(wanted, columns, strict=True)
            }
            yield FrameBatch(named, np.arange(count), done, self._states)
            done += count


def from_frame(data: Any, states: States | None) -> FrameTable:
    package, shape = libraries.identify(data)
    if package == "pandas" and hasattr(data, "to_frame") and hasattr(data, "index"):
        data = data.to_frame("value" if data.name is None else data.name)
        shape = "frame"
    if shape != "frame":
        raise libraries.unknown(data, "data", "a file name, a table or a pandas series")
    columns, index = libraries.columns(data), libraries.index_of(data)
    if package == "pandas" and index.nlevels > 1:
        return from_frame(data.reset_index(), states)
    if index is not None and len(index):
        name = getattr(index, "name", None)
        if name is not None or _kind(_as_objects(index[:1]), set()) == rows.TIME:
            columns.insert(0, ("time" if name is None else name, index))
    return FrameTable(
        columns, lambda wanted: iter([[columns[i][1] for i in wanted]]), states
    )


def from_parquet(file: text.File, states: States | None) -> FrameTable:
    parquet = extras.load("pyarrow.parquet", "arrow")

    def read(names: list[str] | None, size: int) -> Iterator[Any]:
        try:
            source = parquet.ParquetFile(file.raw)
            for batch in source.iter_batches(size, columns=names):
                file.advance(file.raw.tell())
                yield batch
        except (OSError, ValueError, NotImplementedError) as error:
            raise ValueError(f"it is not a readable Parquet file ({error})") from None

    first = next(read(None, HEAD), None)
    if first is None:
        raise ValueError("it holds no data")
    # An index that pandas stored is a column only if it has a name or holds times.
    columns = [
        (name, column)
        for name, column in zip(first.schema.names, first.columns, strict=True)
        if not name.startswith("__index_level_")
        or _kind(_as_objects(column), set()) == rows.TIME
    ]

    def parts(wanted: list[int]) -> Iterator[list[Any]]:
        names = [columns[i][0] for i in wanted]
        for batch in read(names, _PARQUET_ROWS):
            yield [batch.column(name) for name in names]

    return FrameTable(columns, parts, states)


def _as_objects(column: Any) -> NDArray[Any]:
    package = libraries.identify(column).package
    if package == "pyarrow" and str(column.type).startswith(("timestamp", "duration")):
        return np.asarray(foreign_times.column(column, "it")[0])  # with nanoseconds
    items = column.to_pylist() if package == "pyarrow" else column.to_list()
    return np.fromiter(items, object, len(items))


def _kind(cells: NDArray[Any], labels: set[str]) -> str:
    if cells.dtype.kind in "mM":
        return rows.TIME
    cell = next((c for c in cells if not inputs.is_null(c) and c == c), 0)
    if isinstance(cell, str):
        if cell in labels:
            return rows.NUMBER
        return rows.TIME if rows.kind_of(cell) == rows.TIME else rows.TEXT
    try:
        plain = isinstance(cell, bool) or _times.as_time(cell, "")[1] == _times.NUMBER
        return rows.NUMBER if plain else rows.TIME
    except (TypeError, ValueError):
        return rows.NUMBER if hasattr(cell, "__float__") else rows.TEXT


@dataclass
class FrameBatch:
    """Some rows of a table with types."""

    columns: dict[int, tuple[Any, str]]  # the cells, and their name in errors
    kept: Ints
    before: int  # the rows of earlier batches
    states: States | None

    def __len__(self) -> int:
        return len(self.kept)

    def where(self, row: int) -> str:
        return f"row {self.before + self.kept[row]}"

    def select(self, kept: Any) -> FrameBatch:
        return replace(self, kept=self.kept[kept])

    def _column(self, column: int) -> tuple[Any, str]:
        cells, name = self.columns[column]
        if len(self.kept) == len(cells):
            return cells, name
        is_polars = libraries.identify(cells).package == "polars"
        return cells[self.kept] if is_polars else cells.take(self.kept), name

    def names(self, column: int) -> NDArray[Any]:
        names = _as_objects(self._column(column)[0])
        for row, name in enumerate(names):
            if inputs.is_null(name) or name != name:
                raise ValueError(f"{self.where(row)} has no id")
        return names

    def values(self, column: int, as_states: bool = True) -> Floats:
        cells, name = self._column(column)
        states = self.states if as_states else None
        values = foreign.samples(cells, foreign.Argument(name, states))
        inputs.refuse_gaps(values, name, missing="drop")
        return values

    def times(self, column: int) -> _times.Times:
        return _times.as_times(*self._column(column))
