"""From a source's chunks to rows of ids, times and values, as a layout says."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from rledtw._io import dates
from rledtw._io.cells import Cells, Names
from rledtw._io.files import naming
from rledtw._io.options import ReadOptions
from rledtw._io.roles import Layout
from rledtw._io.source import Source
from rledtw._io.table import NUMBER, TEXT, TIME, Chunk
from rledtw._series.arrays.states import listed
from rledtw._series.events.rows import Rows
from rledtw._series.times import times
from rledtw._series.times.times import DAY, DURATION, HOUR, NAIVE, SECOND
from rledtw._system.diagnostics import missing_value, refusal


class RowReader:
    """Each iteration is one pass over the source. What it finds stays in its attributes."""

    def __init__(self, source: Source, layout: Layout, options: ReadOptions) -> None:
        self.source, self.layout, self.options = source, layout, options
        self.table, self._order = source.first(), options.date_order
        self.hours: set[int] = set()
        self.ids, self.sensors, kinds = Names(), Names(), self.table.kinds
        texts = [i for i in layout.offered if kinds[i] == TEXT]
        self.marks = {column: Names() for column in (*layout.watched, *texts)}
        self._wanted = {i: TIME if kinds[i] == TIME else NUMBER for i in layout.roles()}
        named = layout.entity, layout.by, *layout.values * bool(options.states)
        self._wanted |= {i: TEXT for i in (*self.marks, *named) if i is not None}
        self.spans: dict[int, Any] = {}  # the first and the last time of each part
        self.advance: Any = None  # is called after each chunk

    def _each(self) -> Iterator[tuple[int, Any, dict[int, int], Cells]]:
        for part, table in self.source.tables():
            with naming(self.source.names[part]):
                own = self.source.places_in(table, self._wanted)
            yield part, table, own, Cells(table, own, self.options, self._date_order)

    def _date_order(self) -> str:
        days = (
            own for *_, cells in self._each() for own in cells.days(self.layout.times)
        )
        self._order = self._order or dates.find_order(days)
        return self._order

    def __iter__(self) -> Iterator[tuple[Rows, Any, Any]]:
        """The batches that a `Gatherer` takes."""
        self.bad, self.first_bad, self.seen = 0, "", 0
        self._last: Any = None  # the kind of the last time, and that time
        for part, table, own, cells in self._each():
            with naming(self.source.names[part]):
                for chunk in table.chunks({own[i]: self._wanted[i] for i in own}):
                    chunk = chunk._replace(
                        columns={i: chunk.columns[own[i]] for i in own}
                    )
                    yield from self._read(part, chunk, cells)
                    self.advance()
            self.hours |= cells.hours
        for name in set(self.options.entities) - set(map(str, self.sensors)):
            also = ", or encoding=" * (not name.isascii())
            raise ValueError(
                f"it holds {listed(self.sensors)}, not {name!r}; check entity={also}"
            )
        if self._last is None:
            raise ValueError(
                f"none of its rows can be read. The first: {self.first_bad}"
            )

    def several(self, column: int, names: Names) -> ValueError:
        message = (
            f"the column {self.table.listed([column])} has {listed(names)}, which look like "
            "different sensors; pass entity= with one of them, by= with that column for a "
            "series each, or entity=False if the rows are one series"
        )
        choices = ({"entity": str(name)} for name in list(names)[:8])
        return refusal(
            message, *choices, {"by": self.table.option(column)}, {"entity": False}
        )

    def _read(self, part: int, chunk: Chunk, cells: Cells) -> Iterator[Any]:
        layout, options, ids = (
            self.layout,
            self.options,
            np.zeros(len(chunk.places), int),
        )
        self.seen, wanted = self.seen + len(ids), options.entities
        if layout.entity is not None and len(ids):
            codes = self.sensors.codes(chunk.columns[layout.entity])
            if not wanted and len(self.sensors) > 1:
                raise self.several(layout.entity, self.sensors)
            if wanted:
                chunk.fault(codes < 0, "no sensor")
                known = {name: place for place, name in enumerate(wanted)}
                ids = np.array([known.get(str(n), -1) for n in [*self.sensors, None]])[
                    codes
                ]
                chunk, ids = chunk.take(ids >= 0), ids[ids >= 0]
        rows, like = self._rows(chunk, cells, ids) if len(ids) else (None, None)
        if layout.by is not None and rows:  # an id that has only bad lines gets no code
            codes = (Names() if chunk.faults else self.ids).codes(
                chunk.columns[layout.by]
            )
            chunk.fault(codes < 0, "no id")
        file = f"{self.source.names[part]}: " * (len(self.source.files) > 1)
        if chunk.faults:
            self._refuse(file, f"{self.table.unit} {min(chunk.faults)}", chunk)
            is_good = ~np.isin(chunk.places, list(chunk.faults))
            rows, chunk = rows and rows.take(is_good), chunk.take(is_good)
        if rows is None or not len(chunk.places):
            return
        if layout.by is not None:
            codes = self.ids.codes(chunk.columns[layout.by]) if chunk.faults else codes
            rows = rows._replace(ids=rows.ids + codes * options.sensors)
        if (
            options.missing == "error"
            and (gaps := np.isnan(rows.values).any(axis=1)).any()
        ):
            place = chunk.places[gaps.argmax()]
            raise missing_value(f"{self.table.unit} {place} has a missing value")
        if like and self._last and like.kind != self._last[0]:
            raise ValueError(f"its times are {like.kind}, and others {self._last[0]}")
        own = [*self.spans.get(part, ()), rows.ticks.min(), rows.ticks.max()]
        self.spans[part] = min(own), max(own)
        self._last = like and like.kind, rows.ticks[-1]
        marks = [
            names.codes(chunk.columns[i])
            for i, names in self.marks.items()
            if len(names) < 1e5
        ]
        marks += [0 * rows.ids] * (len(self.marks) - len(marks)) + [
            0 * rows.ids + part
        ] * bool(file)
        rows = rows._replace(marks=np.column_stack(marks) if marks else None)
        yield rows, like, lambda row: f"{file}{self.table.unit} {chunk.places[row]}"

    def _refuse(self, file: str, place: str, chunk: Chunk) -> None:
        """Refuse or count the lines that cannot be read."""
        fault = f"{place} has {chunk.faults[min(chunk.faults)]}"
        if self.options.bad_lines != "skip":
            are_labels = (
                "states=" in fault and self.table.kinds[self.layout.values[0]] == TEXT
            )
            choices = (
                [{"states": "auto"}] if are_labels else [{"bad_lines": "skip"}, {}]
            )
            advice = 'bad_lines="skip" passes over such lines, and skip= over the first'
            raise refusal(f"{fault}; {advice}", *choices)
        self.bad, self.first_bad = (
            self.bad + len(chunk.faults),
            self.first_bad or file + fault,
        )

    def _rows(self, chunk: Chunk, cells: Cells, ids: Any) -> tuple[Rows, Any]:
        """The rows with their times or intervals, or else with their lengths."""
        layout, options, empty = self.layout, self.options, np.empty((len(ids), 0))
        values = [cells.values(chunk, i, options.states) for i in layout.values]
        rows = Rows(ids, np.ones(len(ids)), np.column_stack([empty, *values]))
        if layout.length is not None:
            sizes = cells.values(chunk, layout.length)
            chunk.fault(
                ~(sizes >= 0) | (sizes % 1 > 0), "'{}', not a run length", sizes
            )
            return rows._replace(ticks=sizes), None
        if not layout.times:
            return rows, None
        like, *other = (cells.times(chunk, own) for own in layout.times)
        ticks, ends, is_given = like.ticks, None, None
        if layout.duration is not None:
            spans = cells.durations(chunk, layout.duration, like.kind)
            ticks, is_given = ticks - spans * (options.stamps == "end"), ids >= 0
            ends = ticks + spans
        for found in other:
            first, last = (own.parts for own in layout.times)
            is_clock = found.kind == DURATION and like.kind not in (
                DURATION,
                times.NUMBER,
            )
            if found.kind != like.kind and not is_clock:
                raise ValueError(f"the intervals mix {like.kind} with {found.kind}")
            ends = found.ticks
            if is_clock:  # the next such time
                ends = ends - (0 if like.ahead is None else like.ahead * SECOND)
                ends = ticks + (ends - ticks) % DAY
            elif "clock" in last and first.get("date") == last.get("date"):
                ends = ends + DAY * (ends < ticks)
        if ends is not None:  # local times may go back by an hour
            slack = HOUR * (
                like.kind == NAIVE and options.zone is not None and is_given is None
            )
            chunk.fault(ends + slack < ticks, "an interval that ends before it starts")
        elif (
            like.kind == DURATION
            and self.table.unit == "line"
            and layout.by is layout.entity
        ):
            back = np.diff(ticks, prepend=self._last[1] if self._last else ticks[0]) < 0
            for place in chunk.places[
                back & ~np.isin(chunk.places, list(chunk.faults))
            ]:
                raise ValueError(
                    f"line {place} goes back in the day, which needs a date"
                )
        return Rows(ids, ticks, rows.values, like.ahead, None, is_given, ends), like
