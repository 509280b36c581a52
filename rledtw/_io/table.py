"""What every source gives: the names and first rows of its table, and chunks of its columns."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from rledtw._io import dates, numbers
from rledtw._io.options import as_list

NOTES = re.compile("note|comment|remark", re.IGNORECASE)
STORED = re.compile(
    r"rledtw (\d+) (\{.*)"
)  # the last cell of the header that `write` saves
HEAD = 1000  # rows from which the roles of the columns are worked out

# What a column mostly holds. It may also be wanted as the first three.
NUMBER, TIME, TEXT, EMPTY, NESTED = "numbers", "times", "text", "nothing", "lists"

# Plain names, in order of preference.
TIME_NAMES = ("lastchanged", "time", "timestamp", "datetime", "date", "lastupdated")
LENGTHS = ("length", "lengths", "len", "runlength")
LABEL_NAMES = ("state", "stage", "label", "value", "activity", "mode", "status")
_LIKE_AN_ID = re.compile(
    "(tag|item|topic|case|meter|channel|series|site|station|subject|patient|user|key|sensor"
    "|device|entity|account|customer|household|)(id|no|number|code|)|.*name|.*type|kind"
)


def plain(name: str) -> str:
    """A column's name without its case, punctuation and unit."""
    return re.sub(
        r"[(\[].*[)\]]|[\W_]", "", unicodedata.normalize("NFKC", name).lower()
    )


def words(name: str) -> list[str]:
    return re.sub(r"(?<=[a-z])(?=[A-Z])|[\W_]", " ", name).lower().split()


def is_like_an_id(name: str) -> bool:
    return bool(_LIKE_AN_ID.fullmatch(plain(name) or "?")) or "id" in words(name)[-1:]


def kind_of(cell: str, labels: Container[str] = ()) -> str:
    if cell in labels or (cell.strip("-–—") and numbers.is_number(cell)):
        return NUMBER
    return TIME if dates.is_time(cell) else TEXT if cell else EMPTY


def usual_kind(cells: Sequence[str], labels: Container[str]) -> str:
    """A column with any of the known `labels` holds values."""
    told = [cell for cell in cells if cell.lower() not in numbers.MISSING]
    counts = Counter(kind_of(cell, labels) for cell in told[:100])
    if not told or any(cell in labels and kind_of(cell) == TEXT for cell in told):
        return NUMBER if any(cells) else EMPTY
    return max(counts, key=lambda kind: (counts[kind], kind != TEXT))


def is_numbering(cells: Sequence[str]) -> bool:
    """Whether cells count from 0 or from 1, as unnamed columns and rows are labelled."""
    counted = enumerate(cells, "1" in cells[:1])
    return bool(cells) and all(cell == str(number) for number, cell in counted)


class Chunk(NamedTuple):
    """Some rows. A column is an array of any type, or of cells that are text or numbers."""

    columns: dict[int, Any]
    places: Any  # each row's number in its file
    faults: dict[int, str]  # what the lines that cannot be read have, by their numbers

    def take(self, rows: Any) -> "Chunk":
        columns = {i: own[rows] for i, own in self.columns.items()}
        return Chunk(columns, self.places[rows], self.faults)

    def fault(self, rows: Any, has: str, cells: Any = None) -> None:
        """Note that some rows cannot be read. `has` may have a {} for one of the `cells`."""
        if len(at := rows.nonzero()[0]):
            has = has.format(*() if cells is None else [numbers.as_text(cells[at[0]])])
            self.faults.update(
                dict.fromkeys(self.places[at].tolist(), has) | self.faults
            )


@dataclass
class Table:
    format: str  # for people to read
    names: list[str]  # empty text for a column that has none
    head: list[list[str]]  # the first cells of each column, as text
    kinds: list[str]
    chunks: Callable[
        [dict[int, str]], Iterator[Chunk]
    ]  # of some columns, as some kinds
    passed: dict[int, str] = field(default_factory=dict)  # why some lines are no rows
    unit: str = "line"
    spare: Sequence[int] = ()  # columns that stand for an unnamed index or for folders
    index: Sequence[int] = ()  # a column that was the index, and may be the times
    delimiter: str | None = ","
    decimal: str | None = None  # until a cell needs it

    def plain(self, column: int) -> str:
        return plain(self.names[column])

    def option(self, column: int) -> str | int:
        """A column as an option takes it."""
        name = self.names[column]
        return name if name and self.names.count(name) == 1 else column

    def listed(self, columns: Iterable[int]) -> str:
        return ", ".join([repr(self.names[i] or i) for i in columns][:8])

    def named(self, names: Sequence[str], among: Sequence[int]) -> int | None:
        """The column with the first of some plain names that any has."""
        for name in names:
            if len(found := [i for i in among if self.plain(i) == name]) > 1:
                raise ValueError(f"several columns are called {name!r}; pick by number")
            if found:
                return found[0]
        return None


def places(names: Sequence[str], given: Any) -> list[int]:
    """The places of one column or several, each given by name, by number or as a range."""
    found: list[int] = []
    for own in as_list(given):
        if own not in names and re.fullmatch(r"(-?\d*:){1,2}-?\d*", str(own)):
            own = slice(*(int(end) if end else None for end in own.split(":")))
        alike: Any = range(len(names))[own] if isinstance(own, slice) else ()
        if hasattr(own, "__index__") and -len(names) <= own < len(names):
            alike = [int(own) % len(names)]
        for key in (str.strip, plain) if isinstance(own, str) else ():
            same = [i for i, name in enumerate(names) if key(name) == key(own)]
            alike = alike or same * (len(same) == 1)
        if not alike:
            shown = ", ".join(repr(name or i) for i, name in enumerate(names[:8]))
            raise ValueError(f"it has no one column {own!r}, only {shown}")
        found += alike
    return found
