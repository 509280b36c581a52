"""Which columns of a table say when: the part of its layout that is about times."""

from __future__ import annotations

import re
from typing import NamedTuple

from rledtw._io.cells import dates, numbers
from rledtw._io.cells.dates import CLOCK, DATE, MOMENT, PERIOD
from rledtw._io.options import ReadOptions
from rledtw._io.sources.table import NUMBER, TEXT, TIME, TIME_NAMES, Head
from rledtw._series.events import dating
from rledtw._series.times.times import as_ticks
from rledtw._system.diagnostics import refusal

_LIKE_A_TIME = re.compile(r"\d:\d\d|\d[-/.]\d\d?[-/.]\d")


class TimeColumn(NamedTuple):
    """Where a row has one of its times."""

    column: int
    clock: int | None = None  # its time of day, if `column` is only its date
    half: int | None = None  # which end, if `column` holds periods
    form: str | None = None  # if numbers stand for dates
    is_number: bool = False

    def columns(self) -> list[int]:
        return [self.column] if self.clock is None else [self.column, self.clock]


def named(head: Head, names: tuple[str, ...], among: list[int]) -> int | None:
    """The column with the first of some plain names that any has."""
    for name in names:
        found = [i for i in among if head.plain(i) == name]
        if len(found) > 1:
            raise ValueError(
                f"several columns are called {name!r}; pick by number with columns=, "
                "time= or length="
            )
        if found:
            return found[0]
    return None


class TimeColumns:
    """The times that a head offers, from its columns that are still `free`."""

    def __init__(self, head: Head, free: list[int], options: ReadOptions) -> None:
        self._head, self._free, self._options = head, free, options
        self._kinds = {i: kind for i in free if (kind := self._kind(i))}
        clocks = [i for i in self._kinds if self._kinds[i] == CLOCK]
        clocks = [i for i in clocks if "duration" not in head.plain(i)]
        moving = not all(map(self._at_midnight, clocks))
        days = [
            i
            for i, kind in self._kinds.items()
            if kind == DATE or (kind == MOMENT and moving and self._at_midnight(i))
        ]
        # As many dates as times of day go together in turn, and else all with the first.
        if len(days) != len(clocks):
            days = days[:1] * len(clocks)
        self._days = dict(zip(clocks, days, strict=False))

    def _at_midnight(self, column: int) -> bool:
        return all(map(dates.is_midnight, self._head.columns[column]))

    def _numbers(self, column: int) -> tuple[bool, str | None]:
        """Whether a column's times are numbers, and how those stand for dates if they do."""
        kind, cells = self._head.kinds[column], self._head.columns[column]
        parsed = [] if kind == TIME else [numbers.parse(cell, ".") for cell in cells]
        known = [own for own in parsed if own is not None and own == own]
        if kind != NUMBER and 2 * len(known) <= len(cells):
            return False, None
        if self._head.plain(column) == "date" and all(len(cell) == 8 for cell in cells):
            form = dating.form_of(as_ticks(known), True)
            if form == "YYYYMMDD":
                return True, form
        wanted = self._options.wants_dates()
        may_be_dates = wanted or self._options.step is None
        return True, dating.form_of(as_ticks(known), wanted) if may_be_dates else None

    def _kind(self, column: int) -> str | None:
        if self._head.kinds[column] == TIME:
            if dates.follow_on(self._head.columns[column]):
                return PERIOD
            told = (dates.kind_of(cell) for cell in self._head.columns[column])
            kinds = [kind for kind in told if kind][:50]
            return MOMENT if MOMENT in kinds or not kinds else kinds[0]
        is_named = self._head.plain(column).endswith("date")
        return DATE if is_named and self._numbers(column)[1] == "YYYYMMDD" else None

    def at(self, column: int) -> TimeColumn:
        """The time column that a column is, or is part of."""
        clock = next((c for c, day in self._days.items() if column in (c, day)), None)
        column = column if clock is None else self._days[clock]
        is_number, form = self._numbers(column)
        return TimeColumn(column, clock, None, form, is_number)

    def given(self, columns: list[int]) -> tuple[TimeColumn, TimeColumn | None]:
        """The times that `time=` names: one, or the two of an interval."""
        first, *other = dict.fromkeys(map(self.at, columns))
        if (
            first.clock is not None
            and columns == [first.column]
            and self._options.time is not None
        ):
            # Beside a row for each day, a time of day may be anything, such as the sunrise.
            days = self._head.columns[first.column]
            is_daily = len(set(days)) == len(days) > 1
            if is_daily and self._head.plain(first.clock) not in ("", "time"):
                first = first._replace(clock=None)
        if self._kinds.get(first.column) == PERIOD and not other:
            return first._replace(half=0), first._replace(half=1)
        if len(columns) == 2 and not other and first.clock is None:
            return first, first
        return first, other[0] if other else None

    def guessed(
        self, may_be_intervals: bool
    ) -> tuple[TimeColumn, TimeColumn | None] | None:
        head = self._head
        # A date counts once, with its first time of day.
        dated = list({self.at(i).column: None for i in self._kinds})
        full = [i for i in dated if self._kinds[i] != CLOCK]
        dated = full or dated
        if (
            may_be_intervals
            and len(dated) == 2
            and named(head, TIME_NAMES, dated) is None
        ):
            for begin, finish in dated, dated[::-1]:
                begins = re.search("start|begin|^from$", head.plain(begin))
                if begins and re.search("end|finish|stop|^to$", head.plain(finish)):
                    return self.given([begin, finish])
        column = named(head, TIME_NAMES, dated or self._free)
        if column is None and len(dated) > 1:
            raise refusal(
                f"it has several times: {head.listed(dated)}; pass time=",
                time=head.option(dated[0]),
            )
        if column is not None or dated:
            return self.given([dated[0] if column is None else column])
        for i in self._free:
            if head.kinds[i] == TEXT and _LIKE_A_TIME.search(head.columns[i][0]):
                raise refusal(
                    f"{head.first} has {head.columns[i][0]!r}, which looks like a time "
                    "but is not one that can be read; write times as ISO 8601, or pass "
                    "time=False to take each row as a sample",
                    time=False,
                )
        is_needed = self._options.needs_times() or self._options.columns is None
        if head.index in self._free and head.kinds[head.index] == NUMBER and is_needed:
            return self.given([head.index])
        return None
