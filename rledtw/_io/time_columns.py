"""Which columns of a table say when: the part of its layout that is about times."""

from __future__ import annotations

import re
from collections.abc import Iterable
from itertools import takewhile
from typing import Any, NamedTuple

from rledtw._io.cells import dates, numbers
from rledtw._io.cells.dates import CLOCK, DATE, MOMENT, PERIOD
from rledtw._io.options import ReadOptions
from rledtw._io.sources.table import NUMBER, TEXT, TIME, TIME_NAMES, Head
from rledtw._series.events import dating
from rledtw._series.times import times
from rledtw._series.times.times import Times, as_ticks
from rledtw._system.diagnostics import refusal

_LIKE_A_TIME = re.compile(r"\d:\d\d|\d[-/.]\d\d?[-/.]\d")
NAMED_LIKE_A_TIME = re.compile("^ts?$|time|stamp|epoch|onset|start|elapsed|seconds")
_PARTS = {
    "year": "year|yr|yyyy",
    "month": "month|mo",
    "day": "day|dy",
    "hour": "hour(ending|beginning|ofday)?|hr|he",
    "minute": "minute|mn",
    "second": "second",
}
_PART = re.compile("|".join(f"(?P<{unit}>{names})" for unit, names in _PARTS.items()))


class TimeColumn(NamedTuple):
    """Where a row has one of its times."""

    column: int
    clock: int | None = None  # its time of day, if `column` is only its date
    half: int | None = None  # which end, if `column` holds periods
    form: str | None = None  # if numbers stand for dates
    is_number: bool = False
    is_clock: bool = False  # `column` has only times of day
    parts: tuple[
        tuple[str, int], ...
    ] = ()  # the columns of numbers, each after its unit

    def columns(self) -> list[int]:
        found = [self.column, self.clock, *(column for _, column in self.parts)]
        return [column for column in dict.fromkeys(found) if column is not None]


def unit_of_part(head: Head, column: int) -> str | None:
    """The part of a time that a column is named after."""
    found = _PART.fullmatch(head.plain(column))
    return found.lastgroup if found else None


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

    def __init__(
        self, head: Head, free: list[int], ids: list[int], options: ReadOptions
    ) -> None:
        """The columns of `ids` may tell rows of one time apart."""
        self._head, self._free, self._ids, self._options = head, free, ids, options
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
            if self._is_dotted_clock(column):
                return CLOCK
            told = (dates.kind_of(cell) for cell in self._head.columns[column])
            kinds = [kind for kind in told if kind][:50]
            return MOMENT if MOMENT in kinds or not kinds else kinds[0]
        is_named = self._head.plain(column).endswith("date")
        return DATE if is_named and self._numbers(column)[1] == "YYYYMMDD" else None

    def _is_dotted_clock(self, column: int) -> bool:
        """Whether cells such as 10.11.12 are times of day, and not dates."""
        cells, name = self._head.columns[column], self._head.plain(column)
        if not all(map(dates.DOTTED.fullmatch, cells[:50])):
            return False
        is_beside_dates = (
            self._head.kinds[:column].count(TIME) % 2 and "date" not in name
        )
        return bool(is_beside_dates) or CLOCK in map(dates.kind_of, cells)

    def at(self, column: int) -> TimeColumn:
        """The time column that a column is, or is part of."""
        clock = next((c for c, day in self._days.items() if column in (c, day)), None)
        column = column if clock is None else self._days[clock]
        is_number, form = self._numbers(column)
        return TimeColumn(
            column, clock, None, form, is_number, self._kinds.get(column) == CLOCK
        )

    def _in_parts(self, columns: list[int]) -> TimeColumn | None:
        """The time of a date or a year, and further columns of numbers, if these are such."""
        clocks = [i for i in columns if self._kinds.get(i) == CLOCK]
        days = [i for i in columns if i in self._kinds and i not in clocks]
        counts = [i for i in columns if i not in self._kinds]
        units = list(_PARTS)[3 * len(days) :][: len(counts)]
        names: list[Any] = [unit_of_part(self._head, i) for i in counts]
        if not counts or not (days or "year" in names or len(counts) > 2):
            return None
        if len(units) < len(counts) or (clocks and "hour" in units) or clocks[1:]:
            raise ValueError(
                "a time in parts is a date or its year, month and day, and then a time of "
                "day or its hour, minute and second"
            )
        parts = tuple(
            zip(names if set(names) == set(units) else units, counts, strict=True)
        )
        first = self.at(days[0]) if days else TimeColumn(dict(parts)["year"])
        return first._replace(clock=next(iter(clocks), None), parts=parts)

    def _named_parts(self, units: Iterable[str]) -> list[int]:
        """The columns of numbers that are named after some parts, up to the first that lacks."""
        head = self._head
        own = {
            unit_of_part(head, i): i for i in self._free[::-1] if self._numbers(i)[0]
        }
        return [own[unit] for unit in takewhile(own.__contains__, units)]

    def _distinct(self, timed: TimeColumn) -> int:
        """How many of the first rows a time tells apart."""
        columns = (self._head.columns[i] for i in (*timed.columns(), *self._ids))
        return len(set(zip(*columns, strict=True)))

    def _finest(self, dated: list[int]) -> list[int]:
        """Of some columns and any of Unix times, those that no other is plainly finer than."""
        head = self._head
        unix = [
            i
            for i in (self._free if dated else ())
            if head.kinds[i] == NUMBER and i not in dated and self._is_unix(i, dated[0])
        ]
        if len(dated) + len(unix) < 2:
            return dated
        counts = {i: self._distinct(self.at(i)) for i in (*dated, *unix)}
        most = max(counts.values())
        kept = [
            i
            for i in dated
            if counts[i] == most
            or head.plain(i) == TIME_NAMES[0]  # which says when the value changed
            or (2 * counts[i] > most and not self._is_day(self.at(i)))
        ]
        return kept or [i for i in unix if counts[i] == most]

    def _is_unix(self, column: int, dated: int) -> bool:
        """Whether numbers can be dates, and are named so or have the year of some others."""
        head = self._head
        first = as_ticks([numbers.parse(head.columns[column][0], ".") or 0])
        if (form := dating.form_of(first, True)) is None:
            return False
        time = dating.as_dates(Times(first, 1, times.NUMBER), form)[0].ticks[0]
        year = str(times.to_python(int(time), times.NAIVE, None).year)
        return year in head.columns[dated][0] or bool(
            NAMED_LIKE_A_TIME.search(head.plain(column))
        )

    def _is_day(self, timed: TimeColumn) -> bool:
        is_date = self._kinds.get(timed.column) == DATE or self._at_midnight(
            timed.column
        )
        return is_date and timed.clock is None

    def _with_hours(self, column: int) -> tuple[TimeColumn, TimeColumn | None]:
        """A column's times, with the hours beside it if those are finer."""
        found = self.given([column])
        hours = self._named_parts(list(_PARTS)[3:]) if self._is_day(found[0]) else []
        finer = self._in_parts([column, *hours]) if hours else None
        return (
            (finer, None)
            if finer and self._distinct(finer) > self._distinct(found[0])
            else found
        )

    def given(self, columns: list[int]) -> tuple[TimeColumn, TimeColumn | None]:
        """The times that `time=` names: one, or the two of an interval."""
        if len(columns) > 1 and (parted := self._in_parts(columns)):
            return parted, None
        first, *other = dict.fromkeys(map(self.at, columns))
        if other[1:]:
            raise ValueError(
                "time must be one column, its parts, or the two of an interval"
            )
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
        is_needed = self._options.needs_times() or self._options.columns is None
        parts = self._named_parts(_PARTS) if is_needed and not full else []
        dated = self._finest(full or dated)
        if (
            may_be_intervals
            and len(dated) == 2
            and named(head, TIME_NAMES, dated) is None
        ):
            for begin, finish in dated, dated[::-1]:
                begins = re.search("start|begin|^from$", head.plain(begin))
                if begins and re.search("end|finish|stop|^to$", head.plain(finish)):
                    return self.given([begin, finish])
            if all(self.at(i).clock is not None for i in dated):
                return self.given(dated)
        column = named(head, TIME_NAMES, dated or self._free)
        if parts[2:] and (dated or column is None):
            return self.given([*parts[:3], dated[0]] if dated else parts)
        if column is None and len(dated) > 1:
            own = tuple(map(head.option, self.at(dated[0]).columns()))
            raise refusal(
                f"it has several times: {head.listed(dated)}; pass time=",
                time=own if own[1:] else own[0],
            )
        if column is not None or dated:
            return self._with_hours(dated[0] if column is None else column)
        for i in self._free:
            if head.kinds[i] == TEXT and _LIKE_A_TIME.search(head.columns[i][0]):
                raise refusal(
                    f"{head.first} has {head.columns[i][0]!r}, which looks like a time "
                    "but is not one that can be read; write times as ISO 8601, or pass "
                    "time=False to take each row as a sample",
                    time=False,
                )
        if head.index in self._free and head.kinds[head.index] == NUMBER and is_needed:
            return self.given([head.index])
        return None
