"""Which column of a table holds what."""

from __future__ import annotations

import numbers
import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from rledtw._files.table import NUMBER, TEXT, TIME, Table

Column = str | int

# Names, in order of preference.
TIMES = (
    "lastchanged",
    "time",
    "timestamp",
    "datetime",
    "date",
    "lastupdated",
    "t",
    "ts",
)
LENGTHS = ("length", "lengths", "len", "runlength")
_VALUES = ("value", "values", "state")
_ENTITIES = ("entityid", "entity", "sensor", "sensorid", "device", "deviceid")


class Layout(NamedTuple):
    values: list[int]
    time: int | None
    length: int | None
    entity: int | None


def plain(name: str) -> str:
    """A column's name without its case, punctuation and unit."""
    name = unicodedata.normalize("NFKC", name).casefold()
    return re.sub(r"[(\[].*[)\]]|[\W_]", "", name)


def find(
    table: Table,
    columns: Column | Sequence[Column] | None,
    time: Column | None,
    length: Column | None,
) -> Layout:
    if time is not None and length is not None:
        raise ValueError("a table has either time= or length=, not both")
    chosen = None
    if columns is not None:
        many = not isinstance(columns, str | numbers.Integral)
        chosen = [_index(table, c) for c in (columns if many else [columns])]  # type: ignore[union-attr, arg-type]
        if not chosen:
            raise ValueError("columns is empty")
    free = [i for i in range(len(table.columns)) if i not in (chosen or ())]

    at_time = None if time is None else _index(table, time)
    at_length = None if length is None else _index(table, length)
    if at_time is None and at_length is None:
        dated = [i for i in free if table.kinds[i] == TIME]
        at_time = _named(table, TIMES, dated or free)
        if at_time is None and len(dated) > 1:
            raise ValueError(f"it has several times: {_list(table, dated)}; pass time=")
        if at_time is None and dated:
            at_time = dated[0]
        if at_time is None:
            at_length = _named(table, LENGTHS, free)
    entity = _named(table, _ENTITIES, free)
    rest = [i for i in free if i not in (at_time, at_length, entity)]
    known = at_time is not None or at_length is not None
    return Layout(chosen or _values(table, rest, known), at_time, at_length, entity)


def _values(table: Table, rest: list[int], has_axis: bool) -> list[int]:
    """The value columns, where the table leaves no doubt."""
    rest = [i for i in rest if not _is_row_number(table, i) or len(rest) == 1]
    numeric = [i for i in rest if table.kinds[i] == NUMBER]
    names = [plain(table.header[i]) for i in numeric if table.header]
    if len(names) > 1 and names == [f"value{i}" for i in range(len(names))]:
        return numeric  # channels, as `write` names them
    named = _named(table, _VALUES, rest)
    if named is not None and (has_axis or set(numeric) <= {named}):
        return [named]
    candidates = numeric or [i for i in rest if table.kinds[i] == TEXT]
    if len(candidates) == 1:
        return candidates
    if not candidates:
        raise ValueError("it has no column of values")
    advice = "pass columns= to pick the values"
    if not has_axis:
        advice += ", and time= or length= if one holds times or run lengths"
        if len(candidates) > 4:
            advice += "; for a series in each row, use read_collection"
    raise ValueError(f"it has several columns: {_list(table, candidates)}; {advice}")


def _is_row_number(table: Table, i: int) -> bool:
    """An unnamed first column that counts the rows, as pandas and R write it."""
    column = table.columns[i]
    if i or not table.header or table.header[0] or column[0] not in ("0", "1"):
        return False
    return all(cell == str(row) for row, cell in enumerate(column, int(column[0])))


def _named(table: Table, names: Sequence[str], among: Sequence[int]) -> int | None:
    for name in names:
        found = {i for i in among if table.header and plain(table.header[i]) == name}
        if len(found) > 1:
            raise ValueError(
                f"several columns are called {name!r}; pick by number with columns=, "
                "time= or length="
            )
        if found:
            return found.pop()
    return None


def _index(table: Table, column: Column) -> int:
    everything = range(len(table.columns))
    if isinstance(column, str):
        for alike in (str.strip, plain):
            found = {
                i for i, name in enumerate(table.header) if alike(name) == alike(column)
            }
            if len(found) == 1:
                return found.pop()
    elif isinstance(column, numbers.Integral) and -len(everything) <= column < len(
        everything
    ):
        return everything[column]
    raise ValueError(
        f"it has no one column {column!r}, only {_list(table, everything)}"
    )


def _list(table: Table, columns: Sequence[int]) -> str:
    shown = [repr(table.header[i]) if table.header else str(i) for i in columns[:8]]
    return ", ".join(shown) + (", ..." if len(columns) > 8 else "")
