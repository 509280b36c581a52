"""Which columns of a table say whose a row is."""

from __future__ import annotations

import re
from collections.abc import Callable

from rledtw._io.layout import VALUES, Layout
from rledtw._io.options import ReadOptions
from rledtw._io.sources.table import (
    TEXT,
    Head,
)
from rledtw._io.time_columns import (
    TimeColumn,
    named,
)

_ENTITIES = ("entityid", "entity", "sensor", "sensorid", "device", "deviceid")
_LIKE_AN_ID = re.compile(
    "(tag|item|topic|case|meter|channel|series|site|station|subject|patient|user|key|sensor"
    "|device|entity|account|customer|household|)(id|no|number|code|)|.*name"
)
_ENDS_IN_ID = re.compile(r"([\W_][Ii][Dd]|[a-z]I[Dd])$")
_LIKE_A_STATUS = re.compile(
    "status|quality|flag|note|comment|remark|state|mode|tariff|rate|day"
)


def find_entity(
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


def may_be_ids(head: Head, column: int) -> bool:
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
    value = named(head, VALUES, rest)
    for i in sorted(rest, key=lambda i: head.kinds[i] != TEXT):
        column = head.columns[i]
        apart = len(set(zip(times, column, strict=True))) == len(times)
        if apart and i != value and 2 * len(set(column)) <= len(column):
            return i
    return None
