"""What a whole pass shows to be doubtful."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import Any

import numpy as np

from rledtw._io import id_columns
from rledtw._io.cells import numbers
from rledtw._io.layout import Layout
from rledtw._io.row_times import unit_of
from rledtw._io.rows import RowReader
from rledtw._io.sources import dialect
from rledtw._io.sources.table import NUMBER, Head, words
from rledtw._series.arrays.states import listed
from rledtw._series.events.statistics import Statistics
from rledtw._system.checks import Unsaid
from rledtw._system.diagnostics import Doubt, doubt, refusal

_ENDS = {"end", "ending", "ended", "endtime", "enddate", "finish", "until", "to", "he"}


def of_table(reader: RowReader) -> list[Doubt]:
    return [
        *filter(None, [reader.head.doubt]),
        *_of_lines(reader),
        *_of_columns(reader),
        *_of_times(reader),
        *_of_spellings(reader),
        *reader.markers.doubts(),
    ]


def of_merging(reader: RowReader, statistics: Statistics) -> list[Doubt]:
    return [*_of_sensors(reader, statistics), *_of_files(reader, statistics)]


def _of_lines(reader: RowReader) -> Iterator[Doubt]:
    """The lines that were skipped, and a file of several that may be cut off."""
    if (place := reader.source.cut_off()) is not None:
        name = reader.source.parts[place].name
        fault = f"{name} ends inside a line, unlike the other files"
        if reader.options.bad_lines != "skip":
            raise refusal(
                f"{fault}, so it may be cut off; end it with a line break, or pass "
                'bad_lines="skip" to take it as it is',
                bad_lines="skip",
            )
        if not reader.bad:
            yield doubt(f"{fault}, so its last value may be cut short")
    if reader.bad:
        lines = (
            "1 bad line was" if reader.bad == 1 else f"{reader.bad:,} bad lines were"
        )
        yield doubt(f"{lines} skipped. The first: {reader.first_bad}")
    if reader.nameless and reader.layout.entity is not None:
        yield doubt(
            f"{reader.nameless:,} rows have no sensor in the column "
            f"{reader.head.name(reader.layout.entity)}, and were skipped; fill it down"
        )


def _of_sensors(reader: RowReader, statistics: Statistics) -> Iterator[Doubt]:
    """A column that has no role, and seems to tell several sensors apart."""
    head, layout = reader.head, reader.layout
    for place, column in enumerate(layout.watched):
        names = reader.marks[column]
        switches, ties = statistics.switches[place], statistics.ties[place]
        if not switches or not len(names):
            continue
        message = (
            f"the column {head.name(column)} has {listed(names)}, which look like different "
            "sensors; pass entity= with one of them, by= with that column for a series each, "
            "or entity=False if the rows are one series. If they are the values, pass columns= "
            "and states="
        )
        repeats = len(names) < statistics.rows
        if layout.begin is not None and repeats and 4 * ties >= statistics.rows:
            raise refusal(message, entity=str(next(iter(names))))
        alternate = (
            switches >= max(3, statistics.pairs / 4)
            and 2 * len(names) <= statistics.rows
        )
        # Numbers that never come back may be a meter's own count.
        is_number = head.kinds[column] == NUMBER
        may_count = is_number and "id" not in head.name(column).lower()
        returns = switches >= len(names) if may_count else repeats
        by_name = id_columns.is_like_an_id(head, column) and (returns or ties)
        is_status = id_columns.is_like_a_status(head, column) or _is_beside_one(
            head, layout, column
        )
        if by_name or (alternate and not is_status):
            remedy: dict[str, Any] = {"entity": str(next(iter(names)))}
            if column in layout.rivals and _only_count(head, layout.values[0]):
                remedy = {"columns": head.option(column), "states": "auto"}
            yield Doubt(message, remedy)
            return


def _only_count(head: Head, column: int) -> bool:
    """Whether a column numbers some stretches of rows, such as nights."""
    return dialect.is_numbering([cell for cell, _ in groupby(head.columns[column])])


def _is_beside_one(head: Head, layout: Layout, column: int) -> bool:
    """Whether the head's values are one series, however a column such as the wind's changes.

    Those of several sensors take turns, or jump more from one to another than within each.
    """
    marks = np.unique(head.columns[column], return_inverse=True)[1]
    switched = np.diff(marks) != 0
    if not layout.values or switched.sum() < 10 or switched.mean() > 0.9:
        return False
    cells = (cell.replace(",", ".") for cell in head.columns[layout.values[0]])
    values = np.nan_to_num(
        np.array([numbers.parse(cell, ".") for cell in cells], float)
    )
    order = np.argsort(marks, kind="stable")
    within = abs(np.diff(values[order]))[np.diff(marks[order]) == 0]
    return bool(
        within.size and abs(np.diff(values))[switched].mean() <= 2 * within.mean()
    )


def _of_files(reader: RowReader, statistics: Statistics) -> Iterator[Doubt]:
    """Files that cover the same time with different rows."""
    count = len(reader.spans)
    if count < 2 or reader.options.entity is False:
        return
    turns = statistics.switches[-1] - 2 * statistics.ties[-1]
    is_twice = reader.options.how == "sum" and statistics.ties[-1]
    if (
        is_twice
        or statistics.clashes[-1] >= count
        or turns > count * max(1, len(reader.ids))
    ):
        parts = pairwise(sorted(reader.spans, key=reader.spans.__getitem__))
        pair = next(
            (a, b) for a, b in parts if reader.spans[b][0][0] <= reader.spans[a][1][0]
        )
        one, other = (reader.source.parts[place].name for place in pair)
        yield doubt(
            f"{one} and {other} cover the same time, and their rows are merged; "
            "if they are different sensors, read each alone, and if not pass entity=False",
            entity=False,
        )


def _of_columns(reader: RowReader) -> Iterator[Doubt]:
    """Columns that are not used, though they seem to say what or how long a row is."""
    head, layout, options = reader.head, reader.layout, reader.options
    varying = [
        i for i in layout.offered if i not in reader.marks or len(reader.marks[i]) > 1
    ]
    if varying:
        option = (
            "columns=" if head.kinds[varying[0]] == NUMBER else "columns= and states="
        )
        yield doubt(
            f"the intervals are read as 1 and 0, without {head.listed(varying)}; pass "
            f"{option} for their values, or columns=False for 1 and 0",
            columns=head.option(varying[0]),
        )
    spans = [i for i in range(len(head.names)) if head.plain(i).startswith("duration")]
    unused = [i for i in spans if i not in (*layout.values, layout.duration)]
    if unused and layout.begin and not layout.is_intervals and options.columns is None:
        yield doubt(
            f"each value holds until the next row, whatever {head.listed(unused)} says; pass "
            "duration= with that column, or columns= to take the rows as they are",
            duration=head.option(unused[0]),
        )
    rivals = [i for i in layout.rivals if len(reader.marks.get(i, ())) > 1]
    if rivals and reader.markers.is_constant():
        yield doubt(
            f"the column {head.listed(layout.values)} is taken for the values, but never "
            f"changes, and {head.listed(rivals)} does; pass columns= with either",
            columns=head.option(rivals[0]),
        )


def _of_spellings(reader: RowReader) -> Iterator[Doubt]:
    """Labels that differ only in case, width or a full stop, and ids that do in width."""
    labels = reader.options.states.codes if reader.options.labels_grow else ()
    for names, are_labels in (labels, True), (reader.ids, False):
        seen: dict[str, str] = {}
        for name in (own for own in names if isinstance(own, str)):
            key = unicodedata.normalize("NFKC", name)
            other = seen.setdefault(
                key.casefold().rstrip(".") if are_labels else key, name
            )
            if other != name:
                advice = ", or pass states= with a code for each" * are_labels
                yield doubt(
                    f"{other!r} and {name!r} are taken for two {'labels' if are_labels else 'ids'}"
                    f"; spell them alike if they are one{advice}"
                )
                return


def _of_times(reader: RowReader) -> Iterator[Doubt]:
    """Times that may be ends, and durations that may be days."""
    head, layout, begin = reader.head, reader.layout, reader.layout.begin
    if begin is None:
        return
    options = reader.options
    if (
        isinstance(options.stamps, Unsaid)
        and not layout.finish
        and options.how != "increase"
    ):
        hour = dict(begin.parts).get("hour", begin.clock or begin.column)
        spelled = "\n".join(head.columns[hour])
        first, last = (
            "24" in spelled
            and re.search(rf"(^|[ T]){own}(:00(:00)?|\.0)?$", spelled, re.M)
            for own in ("00?", 24)
        )
        named = [i for i in begin.columns() if _ENDS & words(head.title(i))]
        if named or (last and not first and not (begin.is_number and not begin.parts)):
            why = f"are in {head.listed(named)}" if named else "run up to 24:00"
            yield doubt(
                f"its times {why}, but each value is taken to hold from its time on; pass "
                'stamps="end" if it is for the time before, or stamps="start" if not',
                stamps="end",
            )
    if head.is_workbook and layout.duration is not None and not begin.is_number:
        name, cells = head.title(layout.duration), head.columns[layout.duration]
        days = np.array([numbers.parse(cell, ".") or 0 for cell in cells], float)
        seconds = np.nan_to_num(days) * 86400
        are_days = np.any(seconds % 86400) and np.allclose(
            seconds, seconds.round(), 0, 1e-3
        )
        if are_days and unit_of(name) is None:
            yield doubt(
                f"the column {name!r} is taken as seconds, but a workbook counts durations in "
                f'days; give its name the unit, as in "{name} (days)" or "{name} (s)"'
            )
