"""From the columns of a chunk to values, times and ids. A bad cell is noted in the chunk."""

import re
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from rledtw._io import dates, numbers
from rledtw._io.numbers import distinct
from rledtw._io.options import ReadOptions
from rledtw._io.table import NESTED, NUMBER, TEXT, TIME, Chunk, Table, words
from rledtw._io.when import When
from rledtw._series.arrays.inputs import MAX_SAMPLES, Floats, Ints
from rledtw._series.arrays.states import composed
from rledtw._series.events import dating, markers
from rledtw._series.times import times
from rledtw._series.times.times import AWARE, DAY, DURATION, NAIVE, SECOND, Times

_NO_ID = re.compile(r"|<NA>|NaT|None|(?i:nan|#?n/a|null)|#[A-Z/0]+[!?]|#NV")
_COUNTRY = re.compile(" *(?!NA)[A-Z]{2} *")
_MOST = {"year": 9999, "month": 12, "day": 31, "hour": 24, "minute": 59, "second": 61}


class Names(dict[Any, int]):
    """The ids in a column, which get codes from 0 as they come."""

    def codes(self, column: Any) -> Ints:
        """Each row's code, or -1 if it has no id."""
        places, cells = pd.factorize(column)
        found = list(map(self.get, cells := cells.tolist()))
        for at in [i for i, code in enumerate(found) if code is None]:
            name = composed(numbers.stripped(cells[at]))
            name = int(name) if type(name) is float and name % 1 == 0 else name
            is_id = not _NO_ID.fullmatch(str(name))
            # Namibia beside other countries, or else R's missing value.
            if name == "NA":
                is_id = any(map(_COUNTRY.fullmatch, map(str, [*self, *cells])))
            found[at] = self.setdefault(name, len(self)) if is_id else -1
        return np.array([*found, -1])[places]


class Cells:
    """Reads the cells of one file. `own` has its place for each column of the first file."""

    def __init__(
        self,
        table: Table,
        own: dict[int, int],
        options: ReadOptions,
        order: Callable[[], str],
    ) -> None:
        self._table, self._own, self._options, self._order = table, own, options, order
        self.hours: set[int] = set()  # whether 0:00 and 24:00 have been met
        # Most files show their mark at once, and pandas can then read their numbers.
        head = (table.head[i][:100] for i in own.values() if table.kinds[i] == NUMBER)
        texts = (cell for cells in head for cell in cells if isinstance(cell, str))
        marks = (numbers.mark_in(cell) for cell in texts if not cell.isdigit())
        table.decimal = (
            options.decimal or table.decimal or next(filter(None, marks), None)
        )

    def _mark(self, cells: list[Any]) -> str | None:
        """The decimal mark. It is looked for in the whole file once some cells need it."""
        table, texts = self._table, (own for own in cells if isinstance(own, str))
        if table.decimal is None and any(re.search(r"[.,]\d", own) for own in texts):
            wanted = {i: TEXT for i in self._own.values() if table.kinds[i] == NUMBER}
            chunks = table.chunks(wanted) if wanted else ()
            columns = (own for chunk in chunks for own in chunk.columns.values())
            every = (cell for own in columns for cell in distinct(own)[0])
            table.decimal = numbers.find_mark(every, table.delimiter)
        return table.decimal

    def values(self, chunk: Chunk, column: int, states: Any = None) -> Floats:
        """A column as float64, with NaN for the missing."""
        cells, options = chunk.columns[column], self._options
        if self._table.kinds[self._own[column]] == NESTED:
            return np.array(list(cells), float)
        if (
            states is None
            and isinstance(cells.dtype, np.dtype)
            and cells.dtype.kind in "biuf"
        ):
            values = markers.blanked(np.asarray(cells, float), options.na_values)
            if not np.any(abs(values) >= MAX_SAMPLES):
                return values
        found, places = distinct(cells)
        mark = self._mark(found)
        found = [numbers.value_of(cell, mark, options, states) for cell in found]
        wrong, read = (
            np.array([type(own) is str for own in found]),
            np.array(found, object),
        )
        chunk.fault(wrong[places], "{}", read[places] if wrong.any() else None)
        return np.where(wrong, 0, read).astype(float)[places]

    def _numbers(self, chunk: Chunk, column: int) -> Times:
        """Times that are plain numbers, exact if all are whole."""
        cells = ticks = np.asarray(chunk.columns[column])
        if cells.dtype.kind not in "if":
            found, places = distinct(cells)
            found = [numbers.parse(cell, self._mark([cell])) for cell in found]
            ticks = np.array([np.nan if own is None else own for own in found], object)[
                places
            ]
        if cells.dtype.kind != "i":
            chunk.fault(
                wrong := ~np.isfinite(ticks.astype(float)), "no time, but {!r}", cells
            )
            ticks = np.where(wrong, 0 if wrong.all() else ticks[wrong.argmin()], ticks)
        if ticks.dtype == object:
            ticks = times.as_ticks(
                [own if type(own) is int else float(own) for own in ticks]
            )
        return times.as_times(ticks, "")

    def days(self, whens: list[When]) -> Iterator[list[Any]]:
        """The parts of all dates that are text, a chunk at a time."""
        columns = (self._own[i] for own in whens for i in own.parts.values())
        wanted = {i: TIME for i in columns if self._table.kinds[i] == TIME}
        for chunk in self._table.chunks(wanted):
            texts = (
                own for own in chunk.columns.values() if own.dtype.kind not in "mM"
            )
            yield [
                own
                for cells in texts
                for own in dates.cut(cells, whens[0].half)[0]
                if own
            ]

    def _column(self, chunk: Chunk, column: int, *how: Any) -> tuple[Times, Any]:
        """A column's times, and their times of day as text has them. `how` is for `cut`."""
        cells, head = chunk.columns[column], self._table.head[self._own[column]]
        if cells.dtype.kind in "mM":
            chunk.fault(gaps := np.asarray(cells.isna()), "no time")
            found = times.as_times(
                0 * gaps if gaps.all() else cells.fillna(cells.max()), ""
            )
            return found, found.ticks * (found.kind == DURATION)
        if self._table.kinds[self._own[column]] != TIME:
            return self._numbers(chunk, column), -1
        parts, places, since = dates.cut(cells, *how)
        like = next(
            filter(None, dates.cut(np.array(head[:20], object), *how)[0] + parts), None
        )
        found, clocks, wrong = dates.as_times(parts, like, self._order)
        clocks = clocks[places] + since
        wrong = wrong[places] | ((clocks > DAY) & (found.kind != DURATION))
        chunk.fault(wrong, "{!r}, which is no time like the others", cells)
        ahead = None if found.ahead is None else found.ahead[places]
        return found._replace(ticks=found.ticks[places] + since, ahead=ahead), clocks

    def times(self, chunk: Chunk, when: When) -> Times:
        parts, counts = when.parts, {"month": 1, "day": 1, "minute": 0, "second": 0}
        for unit in parts.keys() & _MOST:
            own = self._numbers(chunk, parts[unit]).ticks.astype(float)
            wrong = (
                (own < 0)
                | (own > _MOST[unit])
                | ((own % 1 > 0) & (unit in "yearmonthday"))
            )
            chunk.fault(wrong, f"'{{}}', which is no {unit}", own)
            counts[unit] = own * ~wrong
        found, clock = Times(np.zeros(1, int), DURATION), None
        if "year" in parts:  # two-digit ones are as in text
            years = np.where(
                counts["year"] < 100, (counts["year"] + 31) % 100 + 1969, counts["year"]
            )
            ticks, wrong = dating.from_days(
                10000 * years + 100 * counts["month"] + counts["day"]
            )
            chunk.fault(wrong, "a day that its month lacks")
            found, hours = Times(ticks, NAIVE), -1
        elif "date" in parts:
            found, hours = self._column(chunk, parts["date"], when.half)
        if when.form is not None and found.kind == times.NUMBER:
            ticks, (found, wrong) = found.ticks, dating.as_dates(found, when.form)
            chunk.fault(
                wrong, f"the time {{}} and the first row is in {when.form}", ticks
            )
        if "clock" in parts:
            clock, hours = self._column(chunk, parts["clock"], when.half, True)
        elif "hour" in parts:
            minutes: Any = 60 * counts["hour"] + counts["minute"]
            seconds = 60 * minutes + counts["second"]
            clock = Times(hours := np.round(seconds * 1e9).astype(np.int64), DURATION)
        if found.kind != DURATION:
            self.hours |= {own for own in (0, 24) if np.any(hours == own * times.HOUR)}
        if clock is None:
            return found
        if found.kind == AWARE:  # a typed date in a zone, so the time of day is local
            raise ValueError(
                "its dates have a zone, but not their times of day; join them"
            )
        kind = found.kind if clock.ahead is None or found.kind == DURATION else AWARE
        return Times(found.ticks + clock.ticks, kind, ahead=clock.ahead)

    def durations(self, chunk: Chunk, column: int, kind: str) -> Any:
        """In the unit of the times that they follow, which are of some `kind`."""
        spans, name = (
            self._column(chunk, column)[0],
            self._table.names[self._own[column]],
        )
        if spans.kind == (kind if kind == times.NUMBER else DURATION):
            return spans.ticks
        if spans.kind != times.NUMBER:
            raise ValueError(
                f"its times are {kind}, but its durations are {spans.kind}"
            )
        unit, seconds = (
            next(filter(None, map(times.unit_of, words(name))), 0),
            spans.ticks * 86400.0,
        )
        # Whole seconds that are saved as days have more digits than people type.
        are_days = np.any(abs(seconds / 864 - np.round(seconds / 864)) > 1e-6)
        are_days &= (
            np.allclose(seconds, seconds.round(), 0, 1e-3) and spans.ticks.max() < 7
        )
        if are_days and not unit and "workbook" in self._table.format:
            fault = f"the column {name!r} could be seconds, or durations in days"
            raise ValueError(f'{fault}; name it "{name} (days)" or "{name} (s)"')
        return np.round(spans.ticks * float(unit or SECOND)).astype(np.int64)
