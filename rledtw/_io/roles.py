"""Stage 2: from a table's head and the options to its layout."""

from __future__ import annotations

from collections.abc import Callable

from rledtw._io.id_columns import find_entity, is_like_an_id, may_be_ids
from rledtw._io.layout import LENGTHS, Layout, index, is_row_number, places
from rledtw._io.options import ReadOptions
from rledtw._io.sources.table import (
    EMPTY,
    NESTED,
    TIME,
    Head,
)
from rledtw._io.time_columns import (
    TimeColumns,
    named,
)
from rledtw._io.value_columns import with_values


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
    if len(rest) > 1 - layout.is_intervals and is_row_number(head, rest[0]):
        del rest[0]
    layout = layout._replace(entity=find_entity(head, layout, rest, options, holder))
    rest = [i for i in rest if i != layout.entity]
    if options.columns is None:
        layout = with_values(head, layout, rest, options)
    if options.entity is False:
        return layout
    rest = [i for i in rest if i not in layout.values and i not in layout.offered]
    return layout._replace(watched=[i for i in rest if may_be_ids(head, i)])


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
