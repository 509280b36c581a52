"""The times of a batch's rows, from the columns that a layout gives them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from rledtw._io.cells import dates
from rledtw._io.cells.column import Cells, Faults
from rledtw._io.cells.dates import Dates
from rledtw._io.cells.numbers import Numbers
from rledtw._io.layout import Layout
from rledtw._io.sources.table import Head, RowBatch
from rledtw._io.time_columns import TimeColumn
from rledtw._series.events import dating
from rledtw._series.times import times
from rledtw._series.times.times import AWARE, DAY, DURATION, NUMBER, SECOND, Times

# Of durations that are plain numbers, by their column's name. Without one they are seconds.
_UNITS = {
    "ns nanos nanoseconds": 1,
    "us µs micros microseconds": SECOND // 10**6,
    "ms millis milliseconds": SECOND // 1000,
    "min mins minute minutes": 60 * SECOND,
    "h hr hrs hour hours": 3600 * SECOND,
    "d day days": DAY,
}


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
        found = self._times(batch, timed, faults)
        if timed.clock is None:
            return found
        clock = self._times(batch, TimeColumn(timed.clock), faults)
        if found.kind == AWARE:  # a typed date in a zone, so the time of day is local
            raise ValueError(
                "its dates have a zone, but their times of day are apart; join them"
            )
        kind = found.kind if clock.ahead is None else AWARE
        return Times(found.ticks + clock.ticks, 1, kind, ahead=clock.ahead)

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
            name = self._head.title(column)
            words = set(re.sub(r"(?<=[a-z])(?=[A-Z])|[\W_]", " ", name).lower().split())
            unit = next(
                (u for own, u in _UNITS.items() if words & set(own.split())), SECOND
            )
            return np.round(spans.ticks * float(unit)).astype(np.int64)
        if spans.kind != (NUMBER if kind == NUMBER else DURATION):
            raise ValueError(
                f"its times are {kind}, but its durations are {spans.kind}"
            )
        return spans.ticks
