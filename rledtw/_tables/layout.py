"""Which column of a table holds what."""

from __future__ import annotations

import numbers
import re
import unicodedata
from collections.abc import Sequence
from typing import Any, NamedTuple

from rledtw._tables.sources import dialect as rows
from rledtw._tables.sources.dialect import NUMBER, TEXT, TIME
from rledtw._tables.sources.header import UNUSED, Table

Column = str | int

# Names, in order of preference.
TIMES = ("lastchanged", "time", "timestamp", "datetime", "date", "lastupdated")
LENGTHS = ("length", "lengths", "len", "runlength")
_VALUES = ("value", "values")
_ENTITIES = ("entityid", "entity", "sensor", "sensorid", "device", "deviceid")

_LIKE_A_TIME = re.compile(r"\d:\d\d|\d[-/.]\d\d?[-/.]\d")


class Layout(NamedTuple):
    values: list[int]
    time: int | None
    length: int | None
    entity: int | None
    finish: int | None = None  # if the rows are intervals, which then begin at `time`
    by: int | None = None
    spare: bool = False  # whether some column might yet tell several logs apart


def plain(name: str) -> str:
    """A column's name without its case, punctuation and unit."""
    name = unicodedata.normalize("NFKC", name).casefold()
    return re.sub(r"[(\[].*[)\]]|[\W_]", "", name)


def index(header: Sequence[str], width: int, column: Any) -> int:
    """The place of a column that is given by name or by number."""
    if isinstance(column, str):
        for alike in (str.strip, plain):
            found = [i for i, name in enumerate(header) if alike(name) == alike(column)]
            if len(found) == 1:
                return found[0]
    numbered = isinstance(column, numbers.Integral) and not isinstance(column, bool)
    if numbered and -width <= column < width:
        return int(column) % width
    raise ValueError(
        f"it has no one column {column!r}, only {_list(header, range(width))}"
    )


def find(
    table: Table,
    columns: Any,
    time: Any,
    length: Column | None,
    by: Column | None = None,
) -> Layout:
    def place(column: Any) -> int:
        return index(table.header, len(table.columns), column)

    if time is not None and time is not False and length is not None:
        raise ValueError("a table has either time= or length=, not both")
    chosen, at_by = None, None if by is None else place(by)
    if columns is not None:
        one = isinstance(columns, str | numbers.Integral)
        chosen = [place(column) for column in ([columns] if one else columns)]
        if not chosen:
            raise ValueError("columns is empty")
    free = [
        i
        for i, kind in enumerate(table.kinds)
        if kind != UNUSED and i not in (*(chosen or ()), at_by)
    ]
    if time is None and length is None:
        time = _intervals(table, free)
    at_finish = None
    if isinstance(time, tuple | list):
        if len(time) != 2:
            raise ValueError("time must be one column, or the two of an interval")
        time, at_finish = time[0], place(time[1])

    at_length = None if length is None else place(length)
    at_time = None if time is None or time is False else place(time)
    if time is None and length is None:
        at_time = _time(table, free)
    if at_time is None and length is None:
        at_length = _named(table, LENGTHS, free)
    rest = [i for i in free if i not in (at_time, at_length, at_finish)]
    if len(rest) > 1 and _is_row_number(table, rest[0]):
        del rest[0]
    if at_finish is not None:
        entity = _named(table, _ENTITIES, rest)
        return Layout(chosen or [], at_time, None, entity, at_finish, at_by)
    entity, spare = None, False
    if chosen or len(rest) > 1:
        entity = _named(table, _ENTITIES, rest)
        if entity is None and by is None and at_time is not None:
            entity = _interleaved(table, at_time, rest)
            spare = entity is None and any(_repeats(table.columns[i]) for i in rest)
    if chosen is None:
        has_axis = at_time is not None or at_length is not None
        rest = [i for i in rest if i != entity]
        chosen = _values(table, rest, has_axis, entity if by is None else at_by)
    return Layout(chosen, at_time, at_length, entity, None, at_by, spare)


def _repeats(column: list[str]) -> bool:
    return 2 * len(set(column)) <= len(column)


def _intervals(table: Table, free: list[int]) -> tuple[int, int] | None:
    """Two columns of dates that are named as the ends of an interval, if there is no other."""
    dated = [i for i in free if table.kinds[i] == TIME]
    if len(dated) == 2 and table.header and _named(table, TIMES, dated) is None:
        for begin, finish in dated, dated[::-1]:
            begins = re.search("start|begin|^from$", plain(table.header[begin]))
            if begins and re.search(
                "end|finish|stop|^to$", plain(table.header[finish])
            ):
                return begin, finish
    return None


def _time(table: Table, free: list[int]) -> int | None:
    dated = [i for i in free if table.kinds[i] == TIME]
    named = _named(table, TIMES, dated or free)
    if named is not None or len(dated) == 1:
        return dated[0] if named is None else named
    if dated:
        raise ValueError(
            f"it has several times: {_list(table.header, dated)}; pass time="
        )
    for i in free:
        if table.kinds[i] == TEXT and _LIKE_A_TIME.search(table.columns[i][0]):
            raise ValueError(
                f"{table.where(0)} has {table.columns[i][0]!r}, which looks like a time "
                "but is not one that can be read; write times as ISO 8601, or pass "
                "time=False to take each row as a sample"
            )
    return None


def _interleaved(table: Table, time: int, rest: list[int]) -> int | None:
    """The column that tells several logs apart, if their times keep repeating."""
    times = table.columns[time]
    distinct = len(set(times))
    if 4 * distinct > 3 * len(times):
        return None
    value = _named(table, _VALUES, rest)
    for i in sorted(rest, key=lambda i: table.kinds[i] != TEXT):
        column = table.columns[i]
        apart = len(set(zip(times, column, strict=True))) == len(times)
        if apart and i != value and _repeats(column):
            return i
    return None


def _values(
    table: Table, rest: list[int], has_axis: bool, entity: int | None
) -> list[int]:
    """The value columns, where the table leaves no doubt."""
    numeric = [i for i in rest if table.kinds[i] == NUMBER]
    names = [plain(table.header[i]) for i in numeric if table.header]
    if len(names) > 1 and names == [f"value{i}" for i in range(len(names))]:
        return numeric  # channels, as `write` names them
    named = _named(table, _VALUES if entity is None else (*_VALUES, "state"), rest)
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
    raise ValueError(
        f"it has several columns: {_list(table.header, candidates)}; {advice}"
    )


def _is_row_number(table: Table, i: int) -> bool:
    """An unnamed first column that counts the rows, as pandas and R write it."""
    return i == 0 and table.header[:1] == [""] and rows.is_numbering(table.columns[0])


def _named(table: Table, names: Sequence[str], among: Sequence[int]) -> int | None:
    for name in names:
        found = [i for i in among if table.header and plain(table.header[i]) == name]
        if len(found) > 1:
            raise ValueError(
                f"several columns are called {name!r}; pick by number with columns=, "
                "time= or length="
            )
        if found:
            return found[0]
    return None


def _list(header: Sequence[str], columns: Sequence[int]) -> str:
    shown = [repr(header[i]) if header else str(i) for i in columns[:8]]
    return ", ".join(shown) + (", ..." if len(columns) > 8 else "")
