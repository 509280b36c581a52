"""From a source's batches to rows of ids, times and values, as a layout says."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from rledtw._io.cells.column import Cells, Faults
from rledtw._io.cells.dates import Dates
from rledtw._io.cells.markers import Markers
from rledtw._io.cells.numbers import Numbers, refuse_missing
from rledtw._io.layout import Layout
from rledtw._io.names import Names
from rledtw._io.options import ReadOptions
from rledtw._io.row_times import TimeReader
from rledtw._io.sources.files import naming
from rledtw._io.sources.source import Source
from rledtw._io.sources.table import IDS, TEXT, TIMES, VALUES, RowBatch
from rledtw._series.arrays.inputs import Floats, Ints
from rledtw._series.arrays.states import as_numbers, composed, listed
from rledtw._series.events.rows import Rows, one_id
from rledtw._series.times.times import DURATION, Times
from rledtw._system.diagnostics import refusal

_MOST_MARKS = 100_000  # distinct cells in a column that is only watched


class RowReader:
    """One pass over a source. What it finds out on the way stays in its attributes."""

    def __init__(
        self,
        source: Source,
        layout: Layout,
        options: ReadOptions,
        orders: Sequence[str],
        decimals: Sequence[str | None],
    ) -> None:
        self.source, self.layout, self.options = source, layout, options
        self.head = source.first().head
        self.markers = Markers(options.na_values)
        # For files without semicolons between their cells and for those with, whose marks differ.
        self.numbers = [
            Numbers(options.decimal or decimals[i], bool(i), self.markers)
            for i in (0, 1)
        ]
        self.dates = Dates(orders)
        self._times = TimeReader(self.head, layout, self.numbers, self.dates)
        self.ids, self.sensors = (Names(self.head.is_workbook) for _ in range(2))
        texts = [i for i in layout.offered if self.head.kinds[i] == TEXT]
        self.marks = {column: Names() for column in (*layout.watched, *texts)}
        self.surprise: tuple[int, str] | None = None  # a part, and a line of it
        self.bad, self.first_bad = 0, ""  # lines
        self.rows = self.nameless = 0  # of all sensors, and of none
        # Each part's first and last time, each with its place.
        self.spans: dict[int, tuple[tuple[Any, str], tuple[Any, str]]] = {}
        self._places: list[tuple[str, Ints]] = []  # of intervals: unit and numbers
        self._has_parts = len(source.parts) > 1
        self._like: Times | None = None
        self._latest = 0  # of times that have no date

    @property
    def has_misread(self) -> bool:
        misread = self.dates.misread or any(own.misread for own in self.numbers)
        return misread or self.surprise is not None

    def __iter__(self) -> Iterator[tuple[Rows, Times | None]]:
        """Each batch's rows, and what their times are like. It ends early if it `has_misread`."""
        layout = self.layout
        wanted: dict[Any, str] = dict.fromkeys(self.marks, IDS)
        wanted |= dict.fromkeys([*layout.values, layout.length], VALUES)
        wanted[layout.duration] = TIMES
        for timed in filter(None, (layout.begin, layout.finish)):
            wanted |= dict.fromkeys(timed.columns(), TIMES)
        wanted |= dict.fromkeys([layout.entity, layout.by], IDS)
        wanted.pop(None, None)
        for part, batch in self.source.batches(wanted):
            if batch.surprise is not None:
                self.surprise = part, batch.surprise
                return
            with naming(self.source.parts[part].name):
                found = self._read(part, batch)
            if self.has_misread:
                return
            if found is not None:
                yield found
        for numbers in self.numbers:
            numbers.finish()
        self._check_sensors()

    def _read(self, part: int, batch: RowBatch) -> tuple[Rows, Times | None] | None:
        layout, options = self.layout, self.options
        self.rows += len(batch.places)
        batch, channels = self._of_sensors(batch)
        if not len(batch.places):
            self._note_bad(part, batch, [])
            return None
        faults: list[Faults | None] = []
        columns = [
            self._values(batch, i, options.states, faults) for i in layout.values
        ]
        values = np.empty((len(batch.places), 0))
        if columns[1:]:
            values = np.column_stack(columns)
        elif columns:
            values = np.ascontiguousarray(columns[0].reshape(len(values), -1))
        like = ends = None
        if layout.begin is not None:
            like = self._times.of_column(batch, layout.begin, faults)
            ticks, ends = like.ticks, self._times.ends(batch, like, faults)
            if options.stamps == "end" and layout.duration is not None:
                ticks, ends = ticks - (ends - ticks), ticks
        elif layout.length is not None:
            ticks = self._values(batch, layout.length, None, faults)
            wrong = ~((ticks >= 0) & (ticks == np.floor(ticks)))
            faults.append(
                Faults(wrong, f"'{ticks[wrong.argmax()]:g}', not a run length")
            )
        else:
            ticks = np.ones(len(values))
        codes = None
        if layout.by is not None:  # an id that has only bad lines must get no code
            is_clean = not any(own is not None and own.rows.any() for own in faults)
            codes = (self.ids if is_clean else Names(self.head.is_workbook)).codes(
                batch.columns[layout.by]
            )
            faults.append(Faults(codes < 0, "no id"))
        if self.has_misread:
            return None
        ids = one_id(len(ticks)) if channels is None else channels
        rows = Rows(ids, ticks, values, like and like.ahead, ends=ends)
        if (bad := self._note_bad(part, batch, faults)) is not None:
            rows, batch = rows.take(~bad), batch.take(~bad)
            if bad.all():
                return None
        if options.states is None and layout.length is None:
            for column, own in zip(layout.values, columns, strict=True):
                name = f"the column {self.head.name(column)}"
                self.markers.watch(own if bad is None else own[~bad], name)
        if options.missing == "error":
            refuse_missing(rows.values, lambda row: f"{batch.unit} {batch.places[row]}")
        if layout.by is not None and codes is not None:
            codes = codes if bad is None else self.ids.codes(batch.columns[layout.by])
            rows = rows._replace(ids=rows.ids + codes * options.n_sensors)
        if like is not None:
            self._check_times(part, batch, rows, like)
        return rows._replace(marks=self._marks(part, batch)), like

    def _of_sensors(self, batch: RowBatch) -> tuple[RowBatch, Ints | None]:
        """The rows of the wanted sensors or of the only one, and the place of each's sensor."""
        if self.layout.entity is None or not len(batch.places):
            return batch, None
        codes = self.sensors.codes(batch.columns[self.layout.entity])
        wanted = self.options.entities
        if not wanted:
            # A fault in the first one's values is beside the point if there are others.
            self._check_sensors()
            return batch, None
        self.nameless += int(np.count_nonzero(codes < 0))
        channels = self.sensors.places_in(wanted)[codes]
        return batch.take(channels >= 0), channels[channels >= 0]

    def _check_sensors(self) -> None:
        if self.layout.entity is None:
            return
        first = Names(self.head.is_workbook)
        first.codes(Cells.of(self.head.columns[self.layout.entity]))
        found = list(dict.fromkeys(map(str, [*first, *self.sensors])))
        wanted = self.options.entities
        lacking = [own for own in wanted if composed(own) not in found]
        if lacking or (not wanted and len(found) > 1):
            column = self.head.name(self.layout.entity)
            raise refusal(
                f"it holds {listed(found)}{f', but not {lacking[0]!r}' if lacking else ''}; pass "
                f"one of them as entity=, or by= with the column {column} for a series each, "
                "or entity=False if they are one",
                **({} if lacking else {"entity": found[0]}),
            )

    def _values(
        self, batch: RowBatch, column: int, states: Any, faults: list[Any]
    ) -> Floats:
        cells = batch.columns[column]
        if isinstance(cells, Cells):
            values, fault = self.numbers[batch.semicolons].values(cells, states)
            faults.append(fault)
            return values
        values = (
            self.markers.blanked(cells.data)
            if cells.data.dtype != object
            else cells.data
        )
        if states is not None or values.dtype == object:
            values = as_numbers(values, f"column {self.head.name(column)}", states)
        infinite: Any = np.isinf(values).reshape(len(values), -1).any(axis=1)
        faults.append(Faults(infinite, "an infinite value"))
        return values

    def _note_bad(self, part: int, batch: RowBatch, faults: list[Faults | None]) -> Any:
        """Refuse or count the lines that cannot be read. Give a mask of such rows, if any."""
        found = [own for own in faults if own is not None and own.rows.any()]
        lines = [
            (batch.places[own.rows.argmax()], own.first, own.remedy) for own in found
        ]
        lines += [(place, fault, None) for place, fault in batch.bad[:1]]
        if not lines:
            return None
        if not self.bad:
            place, fault, remedy = min(lines, key=lambda line: line[0])
            fault = f"{batch.unit} {place} has {batch.explain(int(place), fault)}"
            if self.options.bad_lines != "skip":
                raise refusal(
                    f'{fault}; bad_lines="skip" passes over such lines',
                    **remedy or {"bad_lines": "skip"},
                )
            self.first_bad = self._in_part(part, fault)
        rows = np.any([own.rows for own in found], axis=0) if found else None
        self.bad += len(batch.bad) + (0 if rows is None else int(rows.sum()))
        return rows

    def _check_times(self, part: int, batch: RowBatch, rows: Rows, like: Times) -> None:
        first = self._like = self._like or like
        if like.kind != first.kind:
            raise ValueError(
                f"its times are {like.kind}, but those before them are {first.kind}"
            )
        begin = self.layout.begin
        is_text = begin is not None and isinstance(batch.columns[begin.column], Cells)
        if like.kind == DURATION and is_text and begin is not None:  # bare times of day
            back = np.diff(rows.ticks, prepend=self._latest) < 0
            if back.any() and self.layout.by is None:
                text = batch.columns[begin.column].text(back.argmax())
                raise ValueError(
                    f"{batch.unit} {batch.places[back.argmax()]} has {text!r}, which needs a date"
                )
            self._latest = rows.ticks[-1]
        if rows.ends is not None:
            self._places.append((self._in_part(part, batch.unit), batch.places))
        ends = [
            (rows.ticks[row], f"{batch.unit} {batch.places[row]}")
            for row in (rows.ticks.argmin(), rows.ticks.argmax())
        ] + [*self.spans.get(part, ())]
        self.spans[part] = min(ends), max(ends)

    def extreme_row(self, is_last: bool) -> str:
        """Where the earliest time is, or the latest."""
        part = (max if is_last else min)(
            self.spans, key=lambda p: self.spans[p][is_last]
        )
        return self._in_part(part, self.spans[part][is_last][1])

    def _marks(self, part: int, batch: RowBatch) -> Any:
        """A column of codes for each that is watched, and one for the part if there are several."""
        count = len(batch.places)
        marks = [
            names.codes(batch.columns[i])
            if len(names) < _MOST_MARKS
            else np.zeros(count, int)
            for i, names in self.marks.items()
        ]
        marks += [np.full(count, part)] * self._has_parts
        return np.column_stack(marks).astype(np.int32) if marks else None

    def _in_part(self, part: int, text: str) -> str:
        return f"{self.source.parts[part].name}: {text}" if self._has_parts else text

    def place_of(self, row: int) -> str:
        """Where one of all the intervals is."""
        for unit, places in self._places:
            if row < len(places):
                return f"{unit} {places[row]}"
            row -= len(places)
        raise IndexError(row)
