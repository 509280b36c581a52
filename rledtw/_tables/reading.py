"""The four stages in order, and the one loop that reads a table again.

A pass ends early, or is not trusted, if a late row overturns something that it assumed.
It then says what to assume instead. Each assumption can change only so often.
"""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from rledtw._arrays import inputs
from rledtw._arrays.states import States, coding_of, filler
from rledtw._logs import changes, intervals, periods, sampling
from rledtw._logs import rows as row_arrays
from rledtw._logs.rows import Log, Rows
from rledtw._logs.survey import Gap, Survey
from rledtw._series.about import About, Names
from rledtw._series.collection import Collection
from rledtw._series.runs import build, wrap
from rledtw._system import bars
from rledtw._system.doubts import refusal
from rledtw._tables import doubts
from rledtw._tables import layout as layouts
from rledtw._tables import names as ids
from rledtw._tables.cells import dates
from rledtw._tables.layout import Layout
from rledtw._tables.options import ReadOptions
from rledtw._tables.rows import RowReader
from rledtw._tables.sources.files import naming
from rledtw._tables.sources.source import Source
from rledtw._tables.sources.table import IDS, NESTED, NUMBER, Head
from rledtw._times import times

_NANOSECONDS_A_BYTE = 5


class Assumed(NamedTuple):
    options: ReadOptions
    orders: Sequence[str]  # of day, month and year
    in_order: bool = True  # of time


@dataclass
class Reading:
    """What a read has found out. `inspect` looks at it even if the read is refused."""

    is_inspection: bool = False  # so the times are always surveyed, and nothing warns
    source: Source | None = None
    head: Head | None = None
    layout: Layout | None = None
    reader: RowReader | None = None
    survey: Survey | None = None
    log: Log | None = None
    _outage: Gap | None = None
    doubts: list[str] = field(default_factory=list)

    @property
    def name(self) -> str | None:
        """What its errors begin with."""
        return self.source.name if self.source else None

    def run(self, source: Source, options: ReadOptions) -> Collection:
        """The series by key. That of a whole table is ()."""
        self.source, reached = source, 0
        work = _NANOSECONDS_A_BYTE * source.size
        shown = options.progress if source.size else False
        with bars.bar(shown, source.size, work, "B") as advance, naming(source.name):

            def advance_to(done: int) -> None:
                nonlocal reached
                advance(max(0, done - reached))
                reached = max(done, reached)

            source.advance = advance_to
            try:
                return self._in_any_order(source, options)
            except ValueError as error:
                if source.guessed and not str(error).isascii():
                    error.args = (f"{error}; if letters look wrong, pass encoding=",)
                raise

    def _in_any_order(self, source: Source, options: ReadOptions) -> Collection:
        """The series, if every order of day, month and year that fits gives the same."""
        orders = [options.date_order] if options.date_order else dates.ORDERS
        found = self._outcome(source, Assumed(options, orders))
        assert self.reader is not None
        read = self.reader.dates
        for order in read.rivals():
            other = None  # as `inspect` prints times, which always differ
            if not self.is_inspection:
                other = _gist(
                    Reading(source=source)._outcome(source, Assumed(options, [order]))
                )
            if other != _gist(found):
                raise refusal(
                    f"the order of day, month and year in dates such as {read.example!r} is "
                    'unclear, and changes the result; pass date_order="dmy", "mdy" or "ymd"',
                    date_order=read.orders[0],
                )
            if isinstance(found, Collection):  # equal samples need not have equal times
                found.update(
                    {k: wrap(x._encoded, x._about.unplaced()) for k, x in found.items()}
                )
        if isinstance(found, Exception):
            raise found
        return found

    def _outcome(self, source: Source, assumed: Assumed) -> Collection | Exception:
        """One reading. An error in sampling is a result, as another reading's may differ."""
        found: Any = assumed
        while isinstance(found, Assumed):
            assumed, found = found, self._gather(source, found)
        try:
            return self._series(*found)
        except (ValueError, MemoryError) as error:
            return error

    def _gather(
        self, source: Source, assumed: Assumed
    ) -> Assumed | tuple[Any, ReadOptions]:
        """Stages 1 to 3. Give the rows and the options to sample them with, or what to assume."""
        options = assumed.options
        head = self.head = source.first().head
        layout = self.layout = layouts.find(
            head, options, lambda own: _holder(source, own, options)
        )
        reader = self.reader = RowReader(source, layout, options, assumed.orders)
        survey = self.survey = Survey(
            options.step is None, self.is_inspection or options.every is not None
        )
        is_auto = options.states is not None and options.states.grows
        may_thin = not is_auto and len(options.entities or ()) < 2
        thinning = (
            options
            if is_auto
            else _but(options, missing=filler(options.missing, options.states))
        )
        gatherer, runs = (
            changes.Gatherer(thinning, survey, assumed.in_order, may_thin),
            [],
        )
        for rows, like in reader:
            if like is None:
                runs.append(changes.as_runs(rows, survey))
            else:
                gatherer.add(rows, like)
            if not gatherer.in_order:
                break
        if reader.surprise is not None:
            source.surprise(*reader.surprise)
        if reader.has_misread:
            decimal = reader.numbers.decimal
            return assumed._replace(
                options=_but(options, decimal=decimal), orders=reader.dates.orders
            )
        if not (runs or gatherer.has_rows):
            raise ValueError(
                f"none of its rows can be read. The first: {reader.first_bad}"
            )
        found: Any = gatherer
        if runs:
            found = row_arrays.in_order(row_arrays.joined(runs), False)
        elif layout.is_intervals:
            found = gatherer.intervals(
                lambda row: f"{reader.place_of(row)} ends before it starts"
            )
            offered = [i for i in layout.offered if head.kinds[i] == NUMBER]
            if offered and intervals.leave_no_gap(
                found[0]
            ):  # so 1 and 0 would say nothing
                if len(offered) > 1:
                    raise layouts.several(head, offered)
                return assumed._replace(options=_but(options, columns=offered[0]))
        elif gatherer.in_order:
            gatherer.finish()
        if not gatherer.in_order:
            return assumed._replace(in_order=False)
        self.doubts = [
            *filter(None, [head.doubt, *doubts.of_lines(source, reader, options)]),
            *doubts.of_sensors(head, layout, reader, survey),
            *doubts.of_columns(head, layout, reader, options),
            *(
                doubts.of_files(source, reader, survey)
                if options.entity is not False
                else ()
            ),
        ]
        outages = []
        if found is gatherer and options.every is not None and options.max_gap is None:
            outages = survey.outages(periods.length_of(options.every, gatherer.kind))
        if (
            outages and options.coverage is not None
        ):  # which could otherwise never be short
            longest = times.spell_step(
                int(10 * (survey.usual() or 0)) or 1, gatherer.kind
            )
            return assumed._replace(options=_but(options, max_gap=longest))
        self._outage = outages[0] if outages else None
        return found, options

    def _series(self, found: Any, options: ReadOptions) -> Collection:
        """Stage 4."""
        assert self.reader and self.layout and self.head and self.source and self.survey
        keys = self.reader.ids.keys() if self.layout.by is not None else [()]
        channels, states = len(options.entities or "1"), options.states
        if isinstance(found, Rows):
            if channels > 1:
                raise ValueError(
                    "it has no column of times, by which to line its sensors up"
                )
            values, missing = _in_order(found.values, states, options)
            about = About(
                None, coding_of(states), _names(self.head, self.layout, options)
            )
            series = _without_times(found._replace(values=values), keys, missing, about)
            return self._checked(series, states)
        kind = found[1].kind if isinstance(found, tuple) else found.kind
        if options.step is None:
            options = _but(options, step=self._only_step(kind, found, options))
        log = self.log = (
            intervals.as_log(found[0], found[1], options)
            if isinstance(found, tuple)
            else found.log(options)
        )
        if self._outage is not None:
            self.doubts.append(doubts.of_outage(self._outage, log))
        if states is not None and states.grows:
            labels = log.changes.values[
                :, : -1 if options.coverage is not None else None
            ]
            labels[:] = states.in_order(labels)
        missing = filler(options.missing, states)
        if channels > 1:
            log = changes.as_channels(
                log, channels, len(keys), options.coverage is not None
            )
        coding, names = coding_of(states), _names(self.head, self.layout, options)
        series, abouts = Collection(), {}

        def name(id_: int) -> str:
            return "" if options.by is None else f"id {keys[id_]!r}: "

        for piece in sampling.pieces(log, _but(options, missing=missing), name):
            key = keys[piece.id]
            if options.every is not None:
                key = piece.period if options.by is None else (key, piece.period)
            if piece.skipped is not None:
                series.skipped[key] = piece.skipped
                continue
            if id(piece.clock) not in abouts:
                abouts[id(piece.clock)] = About(piece.clock, coding, names)
            series[key] = build(
                piece.values,
                piece.lengths,
                piece.missing,
                "it",
                abouts[id(piece.clock)],
            )
        return self._checked(series, states)

    def _only_step(self, kind: str, found: Any, options: ReadOptions) -> Any:
        """The step of a log whose times are all evenly spaced."""
        assert self.survey is not None
        size = self.survey.even_step()
        if size is not None:
            return size if kind == times.NUMBER else times.spell_step(size, kind)
        step: Any = self.survey.fitting_step(
            1 if kind == times.NUMBER else times.SECOND
        )
        step = step if kind == times.NUMBER else times.spell_step(step, kind)
        if not isinstance(found, tuple) and options.coverage is None:
            self.log = found.log(options)
        fault = (
            "times are not evenly spaced"
            if self.survey.least is not None
            else "one row has no step"
        )
        example = "1" if kind == times.NUMBER else '"1s"'
        raise refusal(f"its {fault}; pass step=, as in step={example}", step=step)

    def _checked(self, series: Collection, states: States | None) -> Collection:
        assert self.source is not None
        found = [*series, *(states.codes if states and states.grows else ())]
        if self.source.guessed and not all(str(own).isascii() for own in found):
            what = "ids" if any(not str(key).isascii() for key in series) else "labels"
            raise refusal(
                f'its {what} are not UTF-8; pass encoding=, as in encoding="cp1252"',
                encoding="cp1252",
            )
        return series


def _but(options: ReadOptions, **changed: Any) -> ReadOptions:
    return dataclasses.replace(options, **changed)


def _gist(outcome: Collection | Exception) -> Any:
    if isinstance(outcome, Exception):
        return repr(outcome)
    return [(key, x, x.step) for key, x in outcome.items()]


def _holder(source: Source, columns: list[int], options: ReadOptions) -> int:
    """Which of some columns has a wanted sensor anywhere. The only one is taken on trust."""
    wanted, seen = set(options.entities or ()), {i: ids.Names() for i in columns}
    if len(columns) == 1:
        return columns[0]
    for _, batch in source.batches(dict.fromkeys(columns, IDS)) if columns else ():
        for i in columns:
            seen[i].codes(batch.columns[i])
            if not wanted.isdisjoint(map(str, seen[i])):
                return i
    raise ValueError(f"it has no entity_id column, and no other holds {min(wanted)!r}")


def _in_order(
    values: Any, states: States | None, options: ReadOptions
) -> tuple[Any, Any]:
    """The values with their labels' final codes, and the value for the missing."""
    return values if states is None else states.in_order(values), filler(
        options.missing, states
    )


def _names(head: Head, layout: Layout, options: ReadOptions) -> Names | None:
    """What the channels are called: after their sensors, or else their columns."""
    columns = [head.names[i] if head.names else "" for i in layout.values]
    sensors = options.entities or []
    if not sensors and layout.entity is not None and layout.by is None:
        sensors = head.columns[layout.entity][:1]
    if len(sensors) > 1 and len(columns) > 1:
        return tuple(
            f"{sensor} {column}".strip() for sensor in sensors for column in columns
        )
    if (
        len(columns) < 2
        and (len(sensors) > 1 or options.columns is None)
        and any(sensors)
    ):
        return tuple(sensors)
    stored = layout.length is not None and all(
        name.startswith("value") for name in columns
    )
    single = all(head.kinds[i] != NESTED for i in layout.values)
    return (
        tuple(columns) if columns and all(columns) and single and not stored else None
    )


def _without_times(
    rows: Rows, keys: list[Any], missing: Any, about: About
) -> Collection:
    series, bounds = Collection(), rows.bounds().tolist()
    for key, start, stop in zip(keys, bounds, bounds[1:], strict=False):
        lengths = inputs.as_lengths(rows.ticks[start:stop], "the lengths")
        if not lengths.any():
            raise ValueError("all its lengths are 0")
        series[key] = build(rows.values[start:stop], lengths, missing, "it", about)
    return series
