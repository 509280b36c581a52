"""Tables whose columns have types, and the frames of pandas and Polars as such."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from rledtw._io.cells.column import Cells, coded
from rledtw._io.options import ReadOptions
from rledtw._io.sources import dialect
from rledtw._io.sources.table import (
    HEAD,
    IDS,
    NESTED,
    NUMBER,
    TEXT,
    TIME,
    TIME_NAMES,
    TIMES,
    Head,
    Ids,
    RowBatch,
    Typed,
    plain,
)
from rledtw._series.arrays import foreign, inputs, libraries
from rledtw._series.times import times
from rledtw._system import checks
from rledtw._tuning import work

# Gives some columns, by their places, so many rows at a time.
Parts = Callable[[list[int], int], Iterator[list[Any]]]


class FrameTable:
    """A table whose columns have types. Those of text are read as a text file's are."""

    def __init__(self, head: Head, parts: Parts, options: ReadOptions) -> None:
        """The head has its format and names, and gets the rest here."""
        places = list(range(len(head.names)))
        first = next(parts(places, HEAD), None) if places else None
        if first is None or not len(first[0]):
            raise ValueError("it holds no data")
        items = list(map(_items, first))
        head.columns = [list(map(_as_text, own)) for own in items]
        head.kinds = [_kind(own, options.words) for own in items]
        for i in head.partitions:  # which are cells, as a text file has them
            head.kinds[i] = (
                dialect.kind_of(head.columns[i][0]) if head.columns[i][0] else TEXT
            )
        self.head, self._parts = head, parts
        self._texts = [
            any(isinstance(item, str | bytes) for item in own) for own in items
        ]
        self._are_blank = [not any(own) for own in head.columns]

    def batches(self, wanted: dict[int, str]) -> Iterator[RowBatch]:
        done = 0
        for part in self._parts(list(wanted), work.ROWS):
            columns = {
                i: self._column(i, own, wanted[i])
                for i, own in zip(wanted, part, strict=True)
            }
            yield RowBatch(columns, np.arange(done, done := done + len(part[0])))

    def _column(self, place: int, column: Any, role: str) -> Cells | Typed | Ids:
        name = f"column {self.head.name(place)}"
        if place in self.head.partitions:
            return Cells.of(column[:1].tolist()).take(np.zeros(len(column), int))
        if role == IDS:
            return _ids(_items(column))
        if self._texts[place] or (self._are_blank[place] and role != TIMES):
            items = _items(column)
            return Cells.of(
                items if set(map(type, items)) == {str} else list(map(_as_text, items))
            )
        if role == TIMES:
            return _times(column, name)
        if self.head.kinds[place] == TEXT:  # labels of some other type
            return Typed(np.fromiter(_items(column), object, len(column)))
        return Typed(
            foreign.samples(libraries.identify(column), foreign.Argument(name))
        )


def _items(column: Any) -> list[Any]:
    package = libraries.identify(column).package
    if package is None:
        return list(column.tolist())
    if package != "pyarrow":
        return list(column.to_list())
    try:
        return list(column.to_pylist())
    except (ValueError, OverflowError):  # times that Python cannot hold
        return list(column.to_numpy(zero_copy_only=False))


def _is_missing(item: Any) -> bool:
    if isinstance(item, list | tuple | dict | np.ndarray):
        return False
    return inputs.is_null(item) or bool(item != item)


def _as_text(item: Any) -> str:
    if isinstance(item, str):
        return item
    if isinstance(item, bytes):
        return item.decode(errors="replace")
    if isinstance(item, dt.timedelta):  # which pandas writes with its days
        return dt.timedelta.__str__(item)
    return "" if _is_missing(item) else str(item)


def _kind(items: list[Any], labels: set[str]) -> str:
    item = next((own for own in items if not _is_missing(own)), 0)
    if isinstance(item, str | bytes):
        if not labels.isdisjoint(map(_as_text, items)):
            return NUMBER
        return TIME if dialect.kind_of(_as_text(item)) == TIME else TEXT
    if isinstance(item, list | tuple | dict | np.ndarray):
        return NESTED
    try:
        is_number = isinstance(item, bool) or times.as_time(item, "")[1] == times.NUMBER
        return NUMBER if is_number else TIME
    except (TypeError, ValueError):
        return NUMBER if hasattr(item, "__float__") else TEXT


def _ids(items: list[Any]) -> Ids:
    known: dict[Any, int] = {}
    places = coded(items, known)
    distinct = list(known)
    missing = list(map(_is_missing, distinct))
    return Ids(np.where(np.array(missing)[places], -1, places), distinct)


def _times(column: Any, name: str) -> Typed:
    try:
        return Typed(times.as_times(column, name))
    except ValueError:
        items = _items(column)
    gaps = np.array([_is_missing(own) or own in (np.inf, -np.inf) for own in items])
    if gaps.all():
        return Typed(times.as_times([0] * len(gaps), name), gaps)
    # Any other row stands in for a gap. The library picks it, so that no digit is lost.
    rows = np.where(gaps, gaps.argmin(), np.arange(len(gaps)))
    filled = column.gather(rows) if hasattr(column, "gather") else column.take(rows)
    return Typed(times.as_times(filled, name), gaps)


def from_frame(data: Any, options: ReadOptions) -> FrameTable:
    _, package, shape = libraries.identify(data)
    if package == "pandas" and hasattr(data, "to_frame") and hasattr(data, "index"):
        data = data.to_frame("value" if data.name is None else data.name)
    elif shape != "frame":
        raise libraries.unknown(data, "data", "file names, a table or a pandas series")
    columns, index = libraries.identify(data).columns(), getattr(data, "index", None)
    levels = [index.get_level_values(i) for i in range(getattr(index, "nlevels", 0))]
    named, example = [(own.name, own) for own in levels], next(iter(levels), None)
    head, columns = with_index(f"a {package} frame", named, columns, example, options)

    def parts(wanted: list[int], size: int) -> Iterator[list[Any]]:
        for at in range(0, len(data), size):
            yield [
                getattr(columns[i], "iloc", columns[i])[at : at + size] for i in wanted
            ]

    return FrameTable(head, parts, options)


def with_index(
    format: str,
    levels: list[Any],
    columns: list[Any],
    example: Any,
    options: ReadOptions,
    first: bool = True,
) -> tuple[Head, list[Any]]:
    """A head's names, and its columns. An index counts if it has a name or may be the times.

    `example` has the first values of the first level, or is None if those only count rows.
    """
    if len(levels) == 1 and levels[0][0] is None:
        if example is not None and _kind(_items(example[:1]), set()) == TIME:
            levels = [("time", levels[0][1])]
        elif options.time is None and _lacks_times(columns, options):
            levels, first = [("index", levels[0][1])], False
        else:
            levels = []
    levels = [
        (f"level_{i}" if n is None else n, own) for i, (n, own) in enumerate(levels)
    ]
    columns = levels + columns if first else columns + levels
    head = Head(format, [str(name) for name, _ in columns], [], [])
    head.index = (len(levels) if first else len(columns)) - 1 if levels else None
    return head, [own for _, own in columns]


def _lacks_times(columns: list[Any], options: ReadOptions) -> bool:
    """Whether periods of plain numbers are wanted, and no column is named as their times."""
    every = options.every
    is_number = every is not None and not checks.is_time(every)
    return is_number and not any(plain(str(name)) in TIME_NAMES for name, _ in columns)
