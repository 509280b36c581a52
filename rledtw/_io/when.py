"""Which columns of a table say when."""

import re
from itertools import pairwise, takewhile
from typing import Any, NamedTuple

from rledtw._io import dates, numbers
from rledtw._io.options import ReadOptions
from rledtw._io.table import NUMBER, TEXT, TIME, TIME_NAMES, Table, is_like_an_id
from rledtw._series.events import dating
from rledtw._series.times.times import as_ticks
from rledtw._system.diagnostics import refusal

PARTS = re.compile(
    "(?P<year>year|yr|yyyy)|(?P<month>month|mo)|(?P<day>day|dy)|(?P<hour>hour(ending"
    "|beginning|ofday)?|hr|he)|(?P<minute>minute|mn)|(?P<second>second)"
)
UNITS = list(PARTS.groupindex)
LIKE_A_TIME = re.compile("^ts?$|time|stamp|epoch|onset|start|elapsed|seconds")


class When(NamedTuple):
    """Where a row has one of its times."""

    parts: dict[str, int]  # the column of the "date", of the "clock", or of UNITS
    form: str | None = None  # if numbers stand for dates
    half: int | None = None  # which end, if the column holds periods


class Finder:
    """The times that a table offers, from its columns that are still `free`."""

    def __init__(self, table: Table, free: list[int], options: ReadOptions) -> None:
        self._table, self._free, self._options = table, free, options
        self._forms = {i: self._form(i) for i in free if table.kinds[i] == NUMBER}
        found = {i: PARTS.fullmatch(table.plain(i)) for i in list(self._forms)[::-1]}
        self._units = {own.lastgroup: i for i, own in found.items() if own}
        timed = [i for i in free if table.kinds[i] == TIME or self._is_compact(i)]
        self._clocks = list(filter(self._is_clock, timed))
        self._dates = [i for i in timed if i not in self._clocks]
        parts = {i: map(dates.parts_of, table.head[i]) for i in self._dates}
        self._days = [
            i for i in parts if not any(own and own.clock for own in parts[i])
        ]
        # With as many date columns as time columns, they pair up in order. Otherwise every time
        # goes with the first date.
        clocks = [i for i in self._clocks if "duration" not in table.plain(i)]
        days = (
            self._days
            if len(self._days) == len(clocks)
            else self._days[:1] * len(clocks)
        )
        self._pairs = list(zip(days, clocks, strict=False))

    def _form(self, column: int) -> str | None:
        """How a column's numbers would stand for dates."""
        found = map(numbers.parse, self._table.head[column][:200])
        return dating.form_of(
            as_ticks([own for own in found if own == own and own]), True
        )

    def _is_compact(self, column: int) -> bool:
        is_named = self._table.plain(column).endswith("date")
        return is_named and self._forms.get(column) == "YYYYMMDD"

    def _is_clock(self, column: int) -> bool:
        cells, name = self._table.head[column][:50], self._table.plain(column)
        if all(map(dates.DOTTED.fullmatch, cells)):  # such as 10.11.12
            is_second = (
                self._table.kinds[:column].count(TIME) % 2 and "date" not in name
            )
            return bool(is_second) or any(".00." in cell for cell in cells)
        return {own.day for cell in cells if (own := dates.parts_of(cell))} == {""}

    def _at(self, column: int) -> When:
        """The time that a column is, or is part of."""
        day, clock = next((own for own in self._pairs if column in own), (column, None))
        parts = {"clock" if day in self._clocks else "date": day}
        form, options = self._forms.get(day), self._options
        # Without a timed step, numbers are dates only if they can hardly be anything else.
        is_sure = options.step is None and (form or "").startswith("YYYYMMDDhhmm")
        form = (
            form if is_sure or options.wants_dates() or self._is_compact(day) else None
        )
        return When(parts if clock is None else parts | {"clock": clock}, form)

    def _named(self, units: list[str]) -> dict[str, int]:
        """The columns that are named after some units, up to the first that lacks."""
        return {
            own: self._units[own] for own in takewhile(self._units.__contains__, units)
        }

    def _count(self, when: When) -> int:
        """How many of the first rows a time tells apart, together with any ids."""
        names, head = self._table.names, self._table.head
        ids = [i for i, own in enumerate(head) if len(set(own)) < len(own)]
        columns = [*when.parts.values(), *(i for i in ids if is_like_an_id(names[i]))]
        return len(set(zip(*(head[i] for i in columns), strict=True)))

    def given(self, columns: list[int]) -> list[When]:
        """The times that `time=` names: one, or the two of an interval."""
        counts = [i for i in columns if i not in self._dates + self._clocks]
        parts = {
            "date" if i in self._dates else "clock": i for i in {*columns} - {*counts}
        }
        named = {unit: i for unit, i in self._units.items() if i in counts}
        if (
            counts
            and columns[1:]
            and ("date" in parts or "year" in named or counts[2:])
        ):
            units = UNITS[3 * ("date" in parts) : 3 if "clock" in parts else None]
            if len(units) < len(counts):
                raise ValueError(
                    "time has more parts than a date and a time of day have"
                )
            found = dict(zip(units, counts, strict=False))
            parts |= (
                {u: named[u] for u in found} if named.keys() == found.keys() else found
            )
            return [When(parts, self._forms.get(parts.get("date", -1)))]
        first, *other = map(self._at, columns)
        if other[1:]:
            raise ValueError(
                "time must be one column, its parts, or those of an interval"
            )
        cells, clock = (
            self._table.head[columns[0]],
            first.parts.get("clock", columns[0]),
        )
        # Beside a row for each day, a time of day may be anything, such as the sunrise.
        is_daily = self._options.time is not None and len(set(cells)) == len(cells) > 1
        if is_daily and clock not in columns and self._table.plain(clock) not in "time":
            return [When({"date": columns[0]}, first.form)]
        # A cell such as "2025-01-01 01:00-02:00" is a period only if the next follows on.
        ends = [dates.halves(cell) for cell in cells[:20]]
        follow = ends[1:] and all(b[0].endswith(a[1] or "?") for a, b in pairwise(ends))
        if not other and (follow or (ends[0][0] and not dates.parts_of(cells[0]))):
            return [first._replace(half=half) for half in (0, 1)]
        return (
            [first] if first in other and columns[0] != columns[1] else [first, *other]
        )

    def guessed(self) -> list[When]:
        table, options = self._table, self._options
        is_needed = options.needs_times() or options.columns is None
        dated = self._finest(self._dates or self._clocks)
        column, named = table.named(TIME_NAMES, dated or self._free), self._named(UNITS)
        if (
            len(named) > 2
            and is_needed
            and not self._dates
            and (dated or column is None)
        ):
            return self.given([*named.values()][: 3 if dated else None] + dated[:1])
        if len(dated) == 2 and column is None and options.duration is None:
            for own in dated, dated[::-1]:
                names = " ".join(map(table.plain, own))
                if re.search(
                    r"(start|begin|^from\b).* .*(end|finish|stop|\bto$)", names
                ):
                    return self.given(own)
            if [day for day, _ in self._pairs] == dated:
                return self.given(dated)
        if column is None and dated[1:]:
            choices = ({"time": table.option(i)} for i in dated)
            raise refusal(
                f"it has several times: {table.listed(dated)}; pass time=", *choices
            )
        if column is not None or dated:
            found = self.given(dated[:1] if column is None else [column])
            hours = found[0]._replace(parts=found[0].parts | self._named(UNITS[3:]))
            is_day = set(found[0].parts.values()) <= set(self._days)
            return (
                [hours]
                if is_day and self._count(hours) > self._count(found[0])
                else found
            )
        for cell in (table.head[i][0] for i in self._free if table.kinds[i] == TEXT):
            if re.search(r"\d:\d\d|\d[-/.]\d\d?[-/.]\d", cell):
                fault = f"{cell!r} looks like a time, but cannot be read as one"
                raise refusal(f"{fault}; write it as in ISO 8601, or pass time=False")
        unix = [
            i for i in self._free if table.names[1:] and self._is_unix(i, is_needed)
        ]
        # An index without a name only counts, unless periods are wanted of those numbers.
        is_counted = options.every is not None and not options.wants_dates()
        index = [
            i for i in table.index if is_needed and (is_counted or i not in table.spare)
        ]
        return self.given((unix + index)[:1]) if unix or index else []

    def _is_unix(self, column: int, is_needed: Any = True) -> Any:
        """Whether a column's numbers are dates that are named so, or that move on."""
        cells, name = self._table.head[column], self._table.plain(column)
        moves = sorted(cells) in (cells, cells[::-1]) and cells[0] != cells[-1]
        is_meant = LIKE_A_TIME.search(name) or (moves and not name)
        return is_needed and self._forms.get(column) and is_meant

    def _finest(self, dated: list[int]) -> list[int]:
        """Of some time columns and any Unix ones, the finest; or several if none plainly is."""
        unix = [i for i in self._forms if self._forms[i] and i not in dated]
        unix = [
            i for i in unix if self._is_unix(i) or self._table.plain(i).endswith("at")
        ]
        if not dated or len(dated + unix) < 2:
            return dated
        counts = {i: self._count(self._at(i)) for i in dated + unix}
        most, rough = max(counts.values()), {*self._days} - {*dict(self._pairs)}
        kept = [
            i for i in dated if (1 + (i not in rough)) * counts[i] > most - (i in rough)
        ]
        kept += [i for i in dated if self._table.plain(i) == TIME_NAMES[0]] * (not kept)
        return kept or [i for i in unix if counts[i] == most]
