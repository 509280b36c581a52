"""Stages 1 to 3: one pass over a table, under some assumptions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from rledtw._io import diagnostics, log_diagnostics, roles, value_columns
from rledtw._io.names import Names
from rledtw._io.options import ReadOptions
from rledtw._io.rows import RowReader
from rledtw._io.sources.source import Source
from rledtw._io.sources.table import IDS, NUMBER
from rledtw._series.arrays.states import filler
from rledtw._series.events import amounts, changes, intervals, periods
from rledtw._series.events.paces import OUTAGE
from rledtw._series.events.rows import Log, Rows, in_order, joined
from rledtw._series.events.statistics import Statistics
from rledtw._series.times import times
from rledtw._system.diagnostics import Doubt, refusal

_DAYS = {halves * times.HOUR // 2 for halves in range(46, 51)}  # as clocks change


class Assumed(NamedTuple):
    options: ReadOptions
    orders: Sequence[str]  # of day, month and year
    in_order: bool = True  # of time
    decimals: tuple[str | None, str | None] = (None, None)  # see `RowReader.numbers`
    reaches: Any = None  # see `Gatherer`

    def given(self, **options: object) -> Assumed:
        return self._replace(options=self.options.but(**options))


class Pass:
    """Once it has run, it has either `runs`, which have no times, or a log."""

    def __init__(self, source: Source, assumed: Assumed) -> None:
        options = self.options = assumed.options
        self.source, self._assumed, self.head = source, assumed, source.first().head
        self.layout = roles.find(self.head, options, self._holder)
        self.reader = RowReader(
            source, self.layout, options, assumed.orders, assumed.decimals
        )
        self.statistics = Statistics()
        self.runs: Rows | None = None
        self.doubts: list[Doubt] = []
        self.log: Log | None = None
        self._spans: Log | None = None
        self._is_merged = False  # whether it may be several sensors
        # Thinning fills gaps, and needs each id's final grid.
        may_thin = not options.labels_grow and options.n_sensors == 1
        filled = options.but(missing=filler(options.missing, options.states))
        self._gatherer = changes.Gatherer(
            filled, self.statistics, assumed.in_order, may_thin, assumed.reaches
        )
        self._gatherer.ends_are_durations = self.layout.duration is not None

    def _holder(self, columns: list[int]) -> int:
        """Which of some columns has a wanted sensor. The only one is taken on trust."""
        wanted, seen = set(self.options.entities), {i: Names() for i in columns}
        if len(columns) == 1:
            return columns[0]
        batches = self.source.batches(dict.fromkeys(columns, IDS)) if columns else ()
        for _, batch in batches:
            for i in columns:
                seen[i].codes(batch.columns[i])
                if not wanted.isdisjoint(map(str, seen[i])):
                    return i
        raise ValueError(
            f"it has no entity_id column, and no other holds {min(wanted)!r}"
        )

    def run(self) -> Assumed | None:
        """Read the rows. If they overturn an assumption, give what to assume instead."""
        reader, gatherer, runs = self.reader, self._gatherer, []
        for rows, like in reader:
            if like is None:
                runs.append(changes.as_runs(rows, self.statistics))
            else:
                gatherer.add(rows, like)
            if not gatherer.in_order:
                return self._assumed._replace(in_order=False)
        if reader.surprise is not None:
            self.source.surprise(*reader.surprise)
        if reader.has_misread:
            decimals = reader.numbers[0].decimal, reader.numbers[1].decimal
            return self._assumed._replace(orders=reader.dates.orders, decimals=decimals)
        if runs:
            self.runs = in_order(joined(runs), False)
        elif not gatherer.has_rows:
            raise ValueError(
                f"none of its rows can be read. The first: {reader.first_bad}"
            )
        elif learnt := (
            self._end_spans() if self.layout.is_intervals else self._end_log()
        ):
            return learnt
        merging = diagnostics.of_merging(reader, self.statistics)
        self.doubts = [*diagnostics.of_table(reader), *merging]
        self._is_merged = bool(merging)
        return None

    def _end_spans(self) -> Assumed | None:
        """Ones and zeros say nothing of intervals that leave no gap, so those have values."""
        self._spans = self._gatherer.intervals(
            lambda row: f"{self.reader.place_of(row)} ends before it starts"
        )
        offered = [i for i in self.layout.offered if self.head.kinds[i] == NUMBER]
        if not (offered and intervals.leave_no_gap(self._spans.changes)):
            return None
        if len(offered) > 1:
            raise value_columns.several(self.head, offered)
        return self._assumed.given(columns=offered[0])

    def _end_log(self) -> Assumed | None:
        options, gatherer = self.options, self._gatherer
        gatherer.finish()
        if not gatherer.in_order:
            return self._assumed._replace(in_order=False)
        if options.coverage is None or options.max_gap is not None:
            return None
        # Outages must not count as known.
        kind = gatherer.like.kind
        pace = self.statistics.paces.of_ids(
            self.statistics.ids, periods.length_of(options.every, kind)
        )
        if self._assumed.reaches is not None or not pace.has_outages.any():
            return None
        reaches = OUTAGE * pace.usual * pace.has_outages
        if kind != times.NUMBER or not np.any(reaches % 1):
            reaches = times.integers(list(map(round, reaches)))
        return self._assumed._replace(reaches=reaches)

    def _as_option(self, span: float) -> object:
        kind = self._gatherer.like.kind
        return span if kind == times.NUMBER else times.spell_step(int(span), kind)

    def to_sample(self) -> tuple[Log, ReadOptions]:
        """The changes, and options that have a step."""
        options, like = self.options, self._gatherer.like
        if options.step is None:
            step = self.statistics.even_step()
            extremes = {self.statistics.least, self.statistics.most}
            if like.kind == times.AWARE and extremes <= _DAYS:
                step = times.DAY
            if step is None:
                if not self._spans:
                    self.log = self._gatherer.log(options.but(coverage=None))
                raise self._no_step()
            options = options.but(step=self._as_option(step))
            if isinstance(step, float):  # rows are samples, even if their times drift
                like = like._replace(rounding=step / 100 / self.statistics.largest)
        if self._spans:
            log = amounts.of_intervals(self._spans.changes, self._spans, options)
        else:
            log = self._gatherer.log(options, options.n_sensors)
        self.log = log._replace(like=like)
        return self.log, options

    def check_samples(self, options: ReadOptions) -> None:
        """Add the doubts that show once the log has been sampled."""
        assert self.log is not None
        self.doubts += log_diagnostics.of_log(
            self.reader, self.statistics, self.log, options, self._is_merged
        )

    def _no_step(self) -> ValueError:
        is_number = self._gatherer.like.kind == times.NUMBER
        fault = (
            "one row has no step"
            if self.statistics.least is None
            else "times are not evenly spaced"
        )
        example = "1" if is_number else '"1s"'
        step = self._as_option(
            self.statistics.fitting_step(1 if is_number else times.SECOND)
        )
        return refusal(f"its {fault}; pass step=, as in step={example}", step=step)
