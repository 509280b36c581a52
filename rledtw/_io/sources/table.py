"""What every source gives: the head of its table, and batches of the wanted columns."""

from __future__ import annotations

import functools
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

from rledtw._series.arrays.inputs import Ints
from rledtw._system.diagnostics import Doubt

HEAD = 1000  # rows from which the layout is worked out

# What a column mostly holds.
NUMBER, TIME, TEXT, EMPTY, NESTED = "numbers", "times", "text", "nothing", "lists"
# What a column is wanted as.
VALUES, TIMES, IDS = "values", "times", "ids"

# Plain names of a column of times, in order of preference.
TIME_NAMES = ("lastchanged", "time", "timestamp", "datetime", "date", "lastupdated")


@functools.lru_cache(maxsize=1 << 10)
def plain(name: str) -> str:
    """A column's name without its case, punctuation and unit."""
    name = unicodedata.normalize("NFKC", name).casefold()
    return re.sub(r"[(\[].*[)\]]|[\W_]", "", name)


def words(name: str) -> set[str]:
    """The words of a column's name, in lower case."""
    return set(re.sub(r"(?<=[a-z])(?=[A-Z])|[\W_]", " ", name).lower().split())


@dataclass
class Head:
    """The first rows of a table as text."""

    format: str  # for people to read
    names: list[str]  # empty if there are none
    columns: list[list[str]]
    kinds: list[str]
    first: str = "row 0"  # where the first of them is
    passed: dict[int, str] = field(default_factory=dict)  # why some lines are no rows
    index: int | None = None  # a column that was a frame's index, and may be its times
    doubt: Doubt | None = None
    partitions: Sequence[int] = ()  # columns that stand for folders
    is_workbook: bool = False

    def title(self, column: int) -> str:
        """A column's name, or "" if it has none."""
        return self.names[column] if self.names else ""

    def plain(self, column: int) -> str:
        return plain(self.title(column))

    def name(self, column: int) -> str:
        """A column for a message."""
        return repr(self.title(column) or column)

    def listed(self, columns: Sequence[int]) -> str:
        return ", ".join(map(self.name, columns[:8])) + ", ..." * (len(columns) > 8)

    def option(self, column: int) -> str | int:
        """A column as an option takes it."""
        name = self.title(column)
        return name if name and self.names.count(name) == 1 else column


class Typed(NamedTuple):
    """A column that is not text: an array, or `Times`, with anything at its gaps."""

    data: Any
    gaps: Any = None  # a mask of the times that are missing

    def take(self, rows: Any) -> Typed:
        data = self.data
        if hasattr(data, "ticks"):
            ahead = None if data.ahead is None else data.ahead[rows]
            data = data._replace(ticks=data.ticks[rows], ahead=ahead)
        else:
            data = data[rows]
        return Typed(data, None if self.gaps is None else self.gaps[rows])


class Ids(NamedTuple):
    """A column of ids of any type: each row's place among the distinct ones, or -1."""

    places: Ints
    distinct: list[Any]

    def take(self, rows: Any) -> Ids:
        return self._replace(places=self.places[rows])


class RowBatch(NamedTuple):
    """Some rows. A column is `Cells`, `Typed` or `Ids`."""

    columns: dict[int, Any]
    places: Ints  # each row's number in its file
    unit: str = "row"
    semicolons: bool = False  # between its cells
    # The lines that are no rows and should be: each one's number, and what it "has".
    bad: Sequence[tuple[int, str]] = ()
    # Gives what a line "has", from its number and the fault of one of its cells.
    explain: Callable[[int, str], str] = lambda place, fault: fault
    surprise: str | None = None  # a line that the head did not allow for

    def take(self, rows: Any) -> RowBatch:
        columns = {i: own.take(rows) for i, own in self.columns.items()}
        return self._replace(columns=columns, places=self.places[rows])


class Table(Protocol):
    head: Head

    def batches(self, wanted: dict[int, str]) -> Iterator[RowBatch]: ...
