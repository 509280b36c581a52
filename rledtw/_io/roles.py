"""The role of each column of a table: the time, the id, the sensor or the values."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rledtw._io import numbers, when
from rledtw._io import table as tables
from rledtw._io.options import ReadOptions
from rledtw._io.table import EMPTY, NESTED, NUMBER, TEXT, TIME, Table, is_like_an_id
from rledtw._series.times import slots
from rledtw._system.diagnostics import refusal

_ENTITIES = ("entityid", "entity", "sensor", "sensorid", "device", "deviceid")
_STATUS = re.compile(
    "status|quality|flag|note|comment|remark|state|mode|tariff|rate|day"
)
_ASIDE = re.compile("battery|rssi|signal|linkquality|lqi")
_SPAN = re.compile("duration|length|seconds|minutes|hours")


@dataclass
class Layout:
    values: list[int]
    times: list[when.When]  # a row's time, or the two of an interval
    by: int | None
    duration: int | None
    length: int | None
    entity: int | None = None
    watched: Sequence[int] = ()  # which may yet turn out to tell sensors apart
    offered: Sequence[int] = ()  # which may be the values of intervals

    @property
    def is_intervals(self) -> bool:
        return len(self.times) > 1 or self.duration is not None

    def roles(self) -> dict[int, str]:
        """What each column that is used is for."""
        found: dict[Any, str] = {}
        for own, role in zip(
            self.times[::-1], ("end", "start")[-len(self.times) :], strict=False
        ):
            role = (role if self.is_intervals else "time") + " and end" * (
                own.half == 0
            )
            for part, column in own.parts.items():
                found[column] = f"the {role}" + f"'s {part}" * (len(own.parts) > 1)
                found[column] += f", in {own.form}" * bool(own.form and part == "date")
        found |= {self.duration: "the duration", self.length: "the run lengths"}
        found |= {self.entity: "the sensor", self.by: "the id"}
        found |= dict.fromkeys(self.values, "the values")
        return {column: role for column, role in found.items() if column is not None}


def find(table: Table, options: ReadOptions) -> Layout:
    given = options.columns, options.time, options.by, options.duration, options.length
    chosen, timed, *single = (tables.places(table.names, own) for own in given)
    by, duration, length = (next(iter(own), None) for own in single)
    layout = Layout(chosen, [], by, duration, length)
    if any(own in ([], ()) for own in given if isinstance(own, list | tuple)):
        raise ValueError("a list of columns is empty")
    if layout.length is not None and (timed or layout.duration is not None):
        raise ValueError("a table has either time= or length=, not both")
    usable = [i for i, kind in enumerate(table.kinds) if kind not in (EMPTY, NESTED)]
    free = [i for i in usable if i not in layout.roles()]
    if timed or (options.time is None and layout.length is None):
        finder = when.Finder(table, free, options)
        layout.times = finder.given(timed) if timed else finder.guessed()
    if not layout.times and layout.length is None:
        layout.length = table.named(tables.LENGTHS, free)
    rest = [i for i in free if i not in layout.roles() and i not in table.spare]
    others = [i for i in rest if not _describes_rows(table, i, bool(layout.times))]
    rest = others if others or chosen or layout.is_intervals else rest
    if options.duration is None and len(layout.times) == 1 and (chosen or rest[1:]):
        layout.duration = next(
            (i for i in rest if table.plain(i)[:8] == "duration"), None
        )
    if layout.duration is not None and len(layout.times) != 1:
        raise ValueError("duration= needs the column at which intervals begin as time=")
    if options.columns is False and not layout.is_intervals:
        raise ValueError("columns=False is for intervals; pass two columns as time=")
    if not layout.times and options.needs_times() and (options.every or single[0]):
        raise ValueError("it has no column of times; pass time= if it has")
    rest = [i for i in rest if i != layout.duration and table.kinds[i] != TIME]
    if options.entity is not False and (chosen or rest[1:] or layout.is_intervals):
        layout.entity = table.named(_ENTITIES, rest)
    if options.entities and layout.entity is None:
        layout.entity = _holder(table, rest, set(options.entities))
    if options.columns is None:
        _find_values(table, layout, [i for i in rest if i != layout.entity], options)
    rest = [i for i in rest if i not in (*layout.roles(), *layout.offered)]
    if options.entity is not False:
        layout.watched = [i for i in rest if _may_be_ids(table, layout, i)]
    return layout


def _describes_rows(table: Table, column: int, has_times: bool) -> bool:
    """Whether a column numbers the rows, or is more of their time."""
    name, cells = table.plain(column), table.head[column]
    are_places = (
        has_times and all(map(str.isdigit, cells)) and len({*cells}) == len(cells)
    )
    if any(table.names) and (tables.is_numbering(cells) or (are_places and not name)):
        is_named = re.fullmatch("index|idx|row|n|nr|unnamed0|x", name) or is_like_an_id(
            name
        )
        return bool(is_named and cells[1:]) or not (name or column)
    is_time = name in (*tables.TIME_NAMES, "ts", "epoch") or when.PARTS.fullmatch(name)
    return has_times and bool(is_time)


def _holder(table: Table, columns: list[int], wanted: set[str]) -> int:
    """The column that has one of some sensors; of several, one that is like an id."""
    names, kinds = table.names, table.kinds
    columns = sorted(
        columns, key=lambda i: not is_like_an_id(names[i]) and kinds[i] != TEXT
    )
    for chunk in table.chunks(dict.fromkeys(columns, TEXT)) if columns[1:] else ():
        for i in columns:
            if wanted & {numbers.as_text(own).strip() for own in set(chunk.columns[i])}:
                return i
    raise ValueError(f"it has no entity_id column, and no other holds {min(wanted)!r}")


def _may_be_ids(table: Table, layout: Layout, column: int) -> bool:
    """Whether a column is named like an id, or changes as the sensors of one log would."""
    cells, name = table.head[column], table.names[column]
    is_text, marks = (
        table.kinds[column] == TEXT,
        np.unique(cells, return_inverse=True)[1],
    )
    if not (is_text or all(map(str.isdigit, cells))) or _STATUS.search(name.lower()):
        return False
    if is_like_an_id(name) or (name and not is_text):
        return is_like_an_id(name)
    # The values of several sensors take turns, or jump more between them than within each.
    switched, order = np.diff(marks) != 0, np.argsort(marks, kind="stable")
    if not layout.values or switched.sum() < 10 or switched.mean() > 0.9:
        return is_text or int(marks.max()) < min(10, len(cells) // 2)
    found = [
        numbers.parse(own.replace(",", ".")) for own in table.head[layout.values[0]]
    ]
    values = np.nan_to_num(np.array(found, float))
    within = abs(np.diff(values[order]))[np.diff(marks[order]) == 0]
    return abs(np.diff(values))[switched].mean() * len(within) > 2 * within.sum()


def _find_values(
    table: Table, layout: Layout, rest: list[int], options: ReadOptions
) -> None:
    has_axis = bool(layout.times) or layout.length is not None
    numeric, texts = (
        [i for i in rest if table.kinds[i] == own] for own in (NUMBER, TEXT)
    )
    named = [i for i in rest if not is_like_an_id(table.names[i])]
    words, labels = [i for i in texts if i in named], options.words - {""}
    if layout.is_intervals:
        numeric = [i for i in numeric if i in named and not _SPAN.match(table.plain(i))]
    if options.states is not None:  # whose own column goes before any of numbers
        labels = {own for own in labels if not numbers.is_number(own)}
        labelled = [i for i in numeric if labels & set(table.head[i])]
        numeric = labelled or ([] if options.labels_grow and texts else numeric)
    has_ids = layout.entity is not None or layout.by is not None
    value = table.named(("value", "values", "state")[: 2 + has_ids], rest)
    plain = [i for i in words if not tables.NOTES.search(table.names[i])]
    found = numeric or plain or words or texts
    if numeric[1:] and all(
        table.plain(i) == f"value{n}" for n, i in enumerate(numeric)
    ):
        layout.values = numeric  # channels, as `write` names them
    elif layout.is_intervals and (options.states is None or not found):
        layout.offered = numeric or (words if options.entity is False else texts)
    elif value is not None and (has_axis or set(numeric) <= {value}):
        layout.values = [value]
    elif not found:
        raise ValueError(numbers.LISTS if NESTED in table.kinds else "it has no values")
    else:
        if len(numeric) == 1:  # which may be the lesser part of a log of labels
            is_aside = (
                _ASIDE.search(table.plain(found[0])) or len({*table.head[found[0]]}) < 2
            )
            words = [i for i in words if len(set(table.head[i])) > 1]
            names = tables.LABEL_NAMES[: None if is_aside else -2]
            found = [i for i in words if table.plain(i) in names] + numeric
        if found[1:]:
            raise several(table, found, has_axis)
        layout.values = found


def several(table: Table, found: Sequence[int], has_axis: bool = True) -> ValueError:
    message = (
        f"it has several columns: {table.listed(found)}; pass columns= for the values"
    )
    message += ", and time= or length= if one holds times or run lengths" * (
        not has_axis
    )
    if len(slots.find(table.names)) > 4 or (not has_axis and len(found) > 4):
        message += "; for a series in each row, use read_collection"
    timed = [
        i for i in found if when.LIKE_A_TIME.search(table.plain(i)) and not has_axis
    ]
    choices: Any = [{"time": table.option(i)} for i in timed] or [
        {"columns": table.option(i)}
        | ({"states": "auto"} if table.kinds[i] == TEXT else {})
        for i in [i for i in found if not is_like_an_id(table.names[i])] or found
    ]
    return refusal(message, *choices)
