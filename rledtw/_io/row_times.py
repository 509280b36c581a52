"""The times of a batch's rows, from the columns that a layout gives them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from rledtw._io.cells import dates
from rledtw._io.cells.column import Cells, Faults
from rledtw._io.cells.dates import Dates
from rledtw._io.cells.numbers import Numbers
from rledtw._io.layout import Layout
from rledtw._io.sources.table import Head, RowBatch, words
from rledtw._io.time_columns import TimeColumn
from rledtw._series.events import dating
from rledtw._series.times import times
from rledtw._series.times.times import AWARE, DAY, DURATION, NUMBER, SECOND, Times

# Of durations that are plain numbers, by their column's name. Without one they are seconds.
_UNITS = {
    "ns nanos nanoseconds": 1,
    "us µs micros microseconds": SECOND // 10**6,
    "ms millis milliseconds": SECOND // 1000,
    "s sec secs second seconds": SECOND,
    "min mins minute minutes": 60 * SECOND,
    "h hr hrs hour hours": 3600 * SECOND,
    "d day days": DAY,
}


_PARTS = {  # the least and the greatest of each
    "year": (1, 9999),
    "month": (1, 12),
    "day": (1, 31),
    "hour": (0, 24),
    "minute": (0, 59),
    "second": (0, 61),
}
_AS_COLONS = bytes.maketrans(b".", b":")


def unit_of(name: str) -> int | None:
    """The nanoseconds in the unit that a column's name has."""
    own = words(name)
    return next(
        (unit for names, unit in _UNITS.items() if own & set(names.split())), None
    )


class TimeReader:
    """Each method adds the cells that it cannot read to `faults`."""

    def __init__(
        self, head: Head, layout: Layout, numbers: Sequence[Numbers], dates: Dates
    ) -> None:
        self._head, self._layout = head, layout
        self._numbers, self._dates = numbers, dates

    def _times(self, batch: RowBatch, timed: TimeColumn, faults: list[Any]) -> Times:
        cells = batch.columns[timed.column]
        if not isinstance(cells, Cells):
            found = cells.data
            fault = None if cells.gaps is None else Faults(cells.gaps, "no time")
        elif timed.is_number:
            found, fault = self._numbers[batch.semicolons].times(cells)
        else:
            if timed.is_clock and dates.DOTTED.fullmatch(
                self._head.columns[timed.column][0]
            ):
                cells = cells._replace(data=cells.data.translate(_AS_COLONS))
            found, fault = self._dates.times(
                cells, (timed.column, timed.half), timed.half
            )
        faults.append(fault)
        if timed.form is not None and found.kind == NUMBER:
            numbers, (found, wrong) = found.ticks, dating.as_dates(found, timed.form)
            first = self._head.columns[timed.column][0]
            has = f"the time {numbers[wrong.argmax()]} and the first row has {first}"
            faults.append(Faults(wrong, f"{has}, which are not both in {timed.form}"))
        return times.in_nanoseconds(found)

    def of_column(self, batch: RowBatch, timed: TimeColumn, faults: list[Any]) -> Times:
        parts = {unit: self._part(batch, unit, i, faults) for unit, i in timed.parts}
        found = (
            _from_parts(parts, faults)
            if "year" in parts
            else self._times(batch, timed, faults)
        )
        if timed.clock is not None:
            clock = self._times(batch, TimeColumn(timed.clock, is_clock=True), faults)
        elif "hour" in parts:
            seconds = 3600 * parts["hour"] + 60 * parts.get("minute", 0)
            ticks = np.round((seconds + parts.get("second", 0)) * 1e9).astype(np.int64)
            clock = Times(ticks, 1, DURATION)
        else:
            return found
        if found.kind == AWARE:  # a typed date in a zone, so the time of day is local
            raise ValueError(
                "its dates have a zone, but their times of day are apart; join them"
            )
        kind = found.kind if clock.ahead is None else AWARE
        return Times(found.ticks + clock.ticks, 1, kind, ahead=clock.ahead)

    def _part(self, batch: RowBatch, unit: str, column: int, faults: list[Any]) -> Any:
        numbers = self._times(batch, TimeColumn(column, is_number=True), faults).ticks
        numbers, (least, most) = numbers.astype(float), _PARTS[unit]
        wrong = (numbers < least) | (numbers > most) | (least * numbers % 1 != 0)
        faults.append(
            Faults(wrong, f"'{numbers[wrong.argmax()]:g}', which is no {unit}")
        )
        return np.where(wrong, least, numbers)

    def ends(self, batch: RowBatch, begins: Times, faults: list[Any]) -> Any:
        layout = self._layout
        if layout.duration is not None:
            return begins.ticks + self._durations(
                batch, layout.duration, begins.kind, faults
            )
        if layout.finish is None or layout.begin is None:
            return None
        ends = self.of_column(batch, layout.finish, faults)
        if ends.kind == DURATION and begins.kind not in (DURATION, NUMBER):
            is_local = begins.ahead is not None and ends.ahead is None
            ticks = ends.ticks - (begins.ahead * SECOND if is_local else 0)
            return begins.ticks + (ticks - begins.ticks) % DAY  # the next such time
        if ends.kind != begins.kind:
            raise ValueError(f"the intervals mix {begins.kind} with {ends.kind}")
        is_same_day = (
            layout.finish.clock is not None
            and layout.finish.column == layout.begin.column
        )
        return ends.ticks + DAY * (is_same_day & (ends.ticks < begins.ticks))

    def _durations(
        self, batch: RowBatch, column: int, kind: str, faults: list[Any]
    ) -> Any:
        """In the unit of the times that they follow, which are of some `kind`."""
        cells = batch.columns[column]
        is_number = not any(":" in cell for cell in self._head.columns[column])
        if isinstance(cells, Cells) and not is_number:
            spans, fault = dates.durations(cells)
            faults.append(fault)
        else:
            spans = self._times(batch, TimeColumn(column, is_number=True), faults)
        if spans.kind == NUMBER and kind != NUMBER:
            unit = unit_of(self._head.title(column)) or SECOND
            return np.round(spans.ticks * float(unit)).astype(np.int64)
        if spans.kind != (NUMBER if kind == NUMBER else DURATION):
            raise ValueError(
                f"its times are {kind}, but its durations are {spans.kind}"
            )
        return spans.ticks


def _from_parts(parts: dict[str, Any], faults: list[Any]) -> Times:
    """Years, and any months and days, as dates. Two-digit years are as in text."""
    years = parts["year"] + (parts["year"] < 100) * np.where(
        parts["year"] < 69, 2000, 1900
    )
    months = (
        ((years - 1970) * 12 + parts.get("month", 1) - 1).astype(int).astype("M8[M]")
    )
    days = months.astype("M8[D]") + np.asarray(parts.get("day", 1) - 1, int).astype(
        "m8[D]"
    )
    faults.append(Faults(days.astype("M8[M]") != months, "a day that its month lacks"))
    return times.in_nanoseconds(Times(days.astype(np.int64), DAY, times.NAIVE))
