"""Stage 2: one plain value that gives each column its role, or the reason that it has none."""

from __future__ import annotations

import numbers
import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from rledtw._io.cells.numbers import LISTS
from rledtw._io.options import ReadOptions, is_range
from rledtw._io.sources import dialect
from rledtw._io.sources.table import (
    EMPTY,
    NESTED,
    NUMBER,
    TEXT,
    TIME,
    TIME_NAMES,
    Head,
    plain,
)
from rledtw._io.time_columns import (
    NAMED_LIKE_A_TIME,
    TimeColumn,
    TimeColumns,
    named,
    unit_of_part,
)
from rledtw._series.times import slots
from rledtw._system.diagnostics import refusal

# Plain names, in order of preference.
LENGTHS = ("length", "lengths", "len", "runlength")
_VALUES = ("value", "values")
_ENTITIES = ("entityid", "entity", "sensor", "sensorid", "device", "deviceid")
_LIKE_AN_ID = re.compile(
    "(tag|item|topic|case|meter|channel|series|site|station|subject|patient|user|key|sensor"
    "|device|entity|account|customer|household|)(id|no|number|code|)|.*name"
)
_ENDS_IN_ID = re.compile(r"([\W_][Ii][Dd]|[a-z]I[Dd])$")
_LIKE_A_STATUS = re.compile(
    "status|quality|flag|note|comment|remark|state|mode|tariff|rate|day"
)
_COUNTS_ROWS = re.compile(r"|index|idx|row|n|nr|unnamed0|x")
_LIKE_A_SPAN = re.compile("duration|length|seconds|minutes|hours")


class Layout(NamedTuple):
    values: list[int]
    begin: TimeColumn | None = None  # each row's time
    finish: TimeColumn | None = None  # if the rows are intervals
    duration: int | None = None  # likewise
    length: int | None = None
    entity: int | None = None
    by: int | None = None
    watched: Sequence[int] = ()  # which may yet turn out to tell sensors apart
    offered: Sequence[int] = ()  # which may be the values of intervals
    rivals: Sequence[int] = ()  # of text, which lost to a guess of the values

    @property
    def is_intervals(self) -> bool:
        return self.finish is not None or self.duration is not None

    def roles(self, head: Head) -> list[str]:
        """What each column is for, or why it is not used."""
        why = {
            EMPTY: "not used, as it is empty",
            NESTED: "not used, as it holds lists",
            TIME: "not used, as another column has the times",
            TEXT: "not used, as it holds text; labels need columns= and states=",
            NUMBER: "not used; columns= would take it",
        }
        found = [why[kind] for kind in head.kinds]
        if _is_row_number(head, 0):
            found[0] = "not used, as it numbers the rows"
        start = "start" if self.is_intervals else "time"
        for timed, role in (self.finish, "end"), (self.begin, start):
            if timed is not None and (timed.clock is not None or timed.parts):
                found[timed.column] = f"the date of the {role}"
                for unit, column in (("time of day", timed.clock), *timed.parts):
                    if column is not None:
                        found[column] = f"the {role}'s {unit}".replace("time's ", "")
            elif timed is not None:
                role = "start and end" if timed.half is not None else role
                form = f", in {timed.form}" if timed.form else ""
                found[timed.column] = f"the {role}{form}"
        for column, role in (
            (self.duration, "how long each interval is"),
            (self.length, "the run lengths"),
            (self.entity, "the sensor"),
            (self.by, "the id"),
            *((column, "the values") for column in self.values),
        ):
            if column is not None:
                found[column] = role
        return found


def index(names: Sequence[str], width: int, column: Any) -> int:
    """The place of a column that is given by name or by number."""
    if isinstance(column, str):
        for alike in (str.strip, plain):
            found = [i for i, name in enumerate(names) if alike(name) == alike(column)]
            if len(found) == 1:
                return found[0]
    numbered = isinstance(column, numbers.Integral) and not isinstance(column, bool)
    if numbered and -width <= column < width:
        return int(column) % width
    listed = Head("", list(names), [], []).listed(range(width))
    raise ValueError(f"it has no one column {column!r}, only {listed}")


def places(names: Sequence[str], width: int, given: Any) -> list[int]:
    """Those of one column or several, of which any may be a range."""
    if given is None or given is False:
        return []
    found: list[int] = []
    own: Any
    for own in [given] if isinstance(given, str | slice | numbers.Integral) else given:
        if is_range(own) and own not in names:
            ends: list[Any] = [int(end) if end else None for end in own.split(":")]
            own = slice(*ends)
        found += (
            range(width)[own] if isinstance(own, slice) else [index(names, width, own)]
        )
    return found


def find(
    head: Head, options: ReadOptions, holder: Callable[[list[int]], int]
) -> Layout:
    """`holder` says which of some columns has the wanted sensor, from all the rows."""
    width = max(i + 1 for i, kind in enumerate(head.kinds) if kind != EMPTY or not i)

    chosen, timed = (
        places(head.names, width, own) for own in (options.columns, options.time)
    )
    by, duration, length = (
        None if own is None else index(head.names, width, own)
        for own in (options.by, options.duration, options.length)
    )
    if options.columns is not None and options.columns is not False and not chosen:
        raise ValueError("columns is empty")
    if length is not None and (timed or duration is not None):
        raise ValueError("a table has either time= or length=, not both")
    if options.time is not None and options.time is not False and not timed:
        raise ValueError("time is empty")
    taken = {*chosen, by, duration, length}
    free = [
        i
        for i, kind in enumerate(head.kinds)
        if kind not in (EMPTY, NESTED) and i not in taken
    ]

    ids = [
        i
        for i, cells in enumerate(head.columns)
        if (i == by or is_like_an_id(head, i)) and len(set(cells)) < len(cells)
    ]
    columns_of_times, when = TimeColumns(head, free, ids, options), None
    if timed:
        when = columns_of_times.given(timed)
    elif options.time is None and length is None:
        when = columns_of_times.guessed(duration is None)
    begin, finish = when or (None, None)
    layout = Layout(chosen, begin, finish, duration, length, None, by)
    if when is None and length is None:
        layout = layout._replace(length=named(head, LENGTHS, free))
    _check(layout, options)
    used = {layout.length, *(i for own in when or () if own for i in own.columns())}
    rest = [i for i in free if i not in used and head.kinds[i] != TIME]
    if len(rest) > 1 - layout.is_intervals and _is_row_number(head, rest[0]):
        del rest[0]
    layout = layout._replace(entity=_entity(head, layout, rest, options, holder))
    rest = [i for i in rest if i != layout.entity]
    if options.columns is None:
        layout = _with_values(head, layout, rest, options)
    if options.entity is False:
        return layout
    rest = [i for i in rest if i not in layout.values and i not in layout.offered]
    return layout._replace(watched=[i for i in rest if _may_be_ids(head, i)])


def _check(layout: Layout, options: ReadOptions) -> None:
    if layout.duration is not None and (
        layout.begin is None or layout.finish is not None
    ):
        raise ValueError(
            "duration= needs the one column at which intervals begin; pass time="
        )
    if options.columns is False and not layout.is_intervals:
        raise ValueError(
            "columns=False is for intervals; pass time= with two columns, or duration="
        )
    lacks_times = layout.begin is None and options.needs_times()
    if lacks_times and (options.every or options.by is not None):
        raise ValueError("it has no column of times; pass time= if it has")


def _entity(
    head: Head,
    layout: Layout,
    rest: list[int],
    options: ReadOptions,
    holder: Callable[[list[int]], int],
) -> int | None:
    """The column that names sensors."""
    if options.entity is False:
        return None
    found = None
    if layout.values or len(rest) > 1 or layout.is_intervals:
        found = named(head, _ENTITIES, rest)
        is_one_log = layout.by is None and not layout.is_intervals
        if found is None and is_one_log and layout.begin:
            found = _interleaved(head, layout.begin, rest)
    wanted = options.entities
    if found is not None or not wanted:
        return found
    ids = [
        i for i, kind in enumerate(head.kinds) if kind == TEXT or is_like_an_id(head, i)
    ]
    holders = [i for i in ids if not set(wanted).isdisjoint(head.columns[i])]
    return holders[0] if holders else holder(ids)


def is_like_an_id(head: Head, column: int) -> bool:
    name = head.plain(column)
    is_known = name and _LIKE_AN_ID.fullmatch(name)
    return bool(is_known or _ENDS_IN_ID.search(head.title(column)))


def is_like_a_status(head: Head, column: int) -> bool:
    return bool(_LIKE_A_STATUS.search(head.plain(column)))


def _may_be_ids(head: Head, column: int) -> bool:
    cells = head.columns[column]
    if head.kinds[column] == TEXT or not all(cell.isdigit() for cell in cells):
        return head.kinds[column] == TEXT
    few = len(set(cells)) <= min(10, len(cells) // 2)
    return is_like_an_id(head, column) if head.names else few


def _interleaved(head: Head, time: TimeColumn, rest: list[int]) -> int | None:
    """The column that tells several logs apart, if their times keep repeating."""
    times = list(zip(*(head.columns[i] for i in time.columns()), strict=True))
    if 4 * len(set(times)) > 3 * len(times):
        return None
    value = named(head, _VALUES, rest)
    for i in sorted(rest, key=lambda i: head.kinds[i] != TEXT):
        column = head.columns[i]
        apart = len(set(zip(times, column, strict=True))) == len(times)
        if apart and i != value and 2 * len(set(column)) <= len(column):
            return i
    return None


def _with_values(
    head: Head, layout: Layout, rest: list[int], options: ReadOptions
) -> Layout:
    """The value columns, where the table leaves no doubt."""
    has_axis = layout.begin is not None or layout.length is not None
    others = [i for i in rest if not _describes_rows(head, i, layout)]
    if any(head.kinds[i] == NUMBER or not is_like_an_id(head, i) for i in others):
        rest = others
    numeric = [i for i in rest if head.kinds[i] == NUMBER]
    texts = [i for i in rest if head.kinds[i] == TEXT]
    plain_names = [head.plain(i) for i in numeric]
    if len(numeric) > 1 and plain_names == [f"value{i}" for i in range(len(numeric))]:
        return layout._replace(values=numeric)  # channels, as `write` names them
    if layout.is_intervals:
        numeric = [i for i in numeric if not _LIKE_A_SPAN.match(head.plain(i))]
        numeric = [i for i in numeric if not is_like_an_id(head, i)]
    unnamed = [i for i in texts if not is_like_an_id(head, i)] or texts
    if options.states is not None:  # whose own column goes before any of numbers
        labelled = [
            i
            for i in numeric
            if any(
                dialect.kind_of(c) == TEXT
                for c in head.columns[i][:50]
                if c in options.states.codes
            )
        ]
        numeric = labelled or ([] if options.states.grows and texts else numeric)
    if layout.is_intervals and (options.states is None or not (numeric or texts)):
        return layout._replace(
            offered=numeric
            or ([] if options.entity is False and unnamed is texts else texts)
        )
    has_ids = layout.entity is not None or layout.by is not None
    found = named(head, (*_VALUES, "state") if has_ids else _VALUES, rest)
    if found is not None and (has_axis or set(numeric) <= {found}):
        return layout._replace(values=[found])
    candidates = numeric or unnamed
    if len(candidates) == 1:
        rivals = [
            i for i in texts if not is_like_an_id(head, i) and i not in candidates
        ]
        return layout._replace(values=candidates, rivals=rivals)
    if not candidates:
        if NESTED in head.kinds:
            raise ValueError(
                f"the column {head.name(head.kinds.index(NESTED))} has {LISTS}"
            )
        raise ValueError("it has no column of values")
    raise several(head, candidates, has_axis)


def _describes_rows(head: Head, column: int, layout: Layout) -> bool:
    """Whether a column is a partition, a row's number, or more of its time."""
    name, cells = head.plain(column), head.columns[column]
    if head.names and dialect.is_numbering(cells) and len(cells) > 1:
        return bool(_COUNTS_ROWS.fullmatch(name)) or is_like_an_id(head, column)
    is_time = (
        name in (*TIME_NAMES, "ts", "epoch") or unit_of_part(head, column) is not None
    )
    return column in head.partitions or (is_time and layout.begin is not None)


def _unlikeliness(head: Head, column: int) -> tuple[bool, ...]:
    """Of being the values. Codes are few whole numbers of one width."""
    cells = set(head.columns[column])
    are_codes = all(map(str.isdigit, cells)) and len({*map(len, cells)}) == 1
    is_few = 2 * len(cells) <= len(head.columns[column])
    return is_like_an_id(head, column), len(cells) == 1, are_codes and is_few


def several(head: Head, candidates: Sequence[int], has_axis: bool = True) -> ValueError:
    advice, is_wide = (
        "pass columns= to pick the values",
        len(slots.find(head.names)) > 4,
    )
    if not has_axis:
        advice += ", and time= or length= if one holds times or run lengths"
    if is_wide or (not has_axis and len(candidates) > 4):
        advice += "; for a series in each row, use read_collection"
    likely = sorted(candidates, key=lambda i: _unlikeliness(head, i))
    remedy: dict[str, Any] = {"columns": head.option(likely[0])}
    likely = [i for i in likely if not is_like_an_id(head, i)] or likely
    likely.sort(key=lambda i: not NAMED_LIKE_A_TIME.search(head.plain(i)))
    if not has_axis and NAMED_LIKE_A_TIME.search(head.plain(likely[0])):
        spans = [i for i in likely[1:] if head.plain(i).startswith("duration")]
        remedy = {"time": head.option(likely[0])}
        if spans:
            remedy["duration"] = head.option(spans[0])
        if TEXT in head.kinds and len(likely) == 1 + len(spans):
            remedy["states"] = "auto"
    return refusal(
        f"it has several columns: {head.listed(candidates)}; {advice}", **remedy
    )


def _is_row_number(head: Head, i: int) -> bool:
    """An unnamed first column that counts the rows, as pandas and R write it.

    It may have lost some of them, if it is beside a column of times.
    """
    if i or head.names[:1] != [""]:
        return False
    cells = head.columns[0]
    are_places = all(map(str.isdigit, cells)) and len(set(cells)) == len(cells)
    return dialect.is_numbering(cells) or (are_places and TIME in head.kinds)
