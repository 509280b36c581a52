"""One plain value that gives each column its role, or the reason that it has none."""

from __future__ import annotations

import numbers
from collections.abc import Sequence
from typing import Any, NamedTuple

from rledtw._io.options import is_range
from rledtw._io.sources import dialect
from rledtw._io.sources.table import (
    EMPTY,
    NESTED,
    NUMBER,
    TEXT,
    TIME,
    Head,
    plain,
)
from rledtw._io.time_columns import (
    TimeColumn,
)

# Plain names, in order of preference.
LENGTHS = ("length", "lengths", "len", "runlength")
VALUES = ("value", "values")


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
        if is_row_number(head, 0):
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


def is_row_number(head: Head, i: int) -> bool:
    """An unnamed first column that counts the rows, as pandas and R write it.

    It may have lost some of them, if it is beside a column of times.
    """
    if i or head.names[:1] != [""]:
        return False
    cells = head.columns[0]
    are_places = all(map(str.isdigit, cells)) and len(set(cells)) == len(cells)
    return dialect.is_numbering(cells) or (are_places and TIME in head.kinds)
