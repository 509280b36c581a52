"""One read of a table, from its source to its series by key."""

import re
from itertools import pairwise
from typing import Any

import numpy as np

from rledtw._io import numbers, roles, stored
from rledtw._io.files import naming
from rledtw._io.options import ReadOptions
from rledtw._io.rows import RowReader
from rledtw._io.source import Source
from rledtw._io.table import NESTED, NUMBER, is_like_an_id, places, words
from rledtw._series.about import About
from rledtw._series.arrays import inputs
from rledtw._series.arrays.states import coding_of, filler
from rledtw._series.collection import Collection
from rledtw._series.events import amounts, logs, markers, rows
from rledtw._series.events.changes import Gatherer
from rledtw._series.events.survey import Survey
from rledtw._series.intake import as_runs
from rledtw._series.runs import build
from rledtw._system import bars, checks, diagnostics
from rledtw._system.diagnostics import refusal
from rledtw._tuning.work import NANOSECONDS_A_BYTE

_ENDS = re.compile(r"\b(end(ing|ed|time|date)?|finish|until)\b|^(to|he)$")


class Reading:
    """One read. Its attributes show `inspect` how far it got, even if it was refused."""

    def __init__(self, data: Any, options: ReadOptions) -> None:
        self.source, self.options = Source(data, options), options
        self.keys: list[Any] = []
        self.reader: Any = None
        self.gathered: Any = None
        self._stored: About | None = None

    @property
    def lacks_times(self) -> bool:
        """Whether some options are for a log, and the table has turned out to be none."""
        return self.gathered is None and self.options.needs_times()

    def run(self) -> Collection:
        """The series in order of key, which is () for a whole table. There may be none."""
        files, done, options = self.source.files, 0, self.options
        size = sum(file.size for file in files)
        work, shown = NANOSECONDS_A_BYTE * size, options.progress if size else False

        def advance() -> None:
            nonlocal done
            move(-done + (done := sum(file.done for file in files)))

        self._advance = advance
        with bars.bar(shown, size, work, "B") as move, naming(self.source.name):
            array = files[0].array() if len(files) == 1 else None
            if array is None and (
                own := stored.recognised(self.source.first(), options)
            ):
                self.options, self._stored = own
                options = self.options
            found = self._of_table(options) if array is None else self._of_array(array)
            if not found and options.every is None:
                raise ValueError("it is empty once its missing values are dropped")
            if len({isinstance(key, str) for key in self.keys}) > 1:
                raise TypeError(
                    "its ids are of several types, so they cannot be sorted"
                )
        return found if (keys := sorted(found)) == list(found) else found._only(keys)

    def _of_array(self, array: Any) -> Collection:
        if (options := self.options).picks_rows():
            raise ValueError("time=, length=, entity=, by= and every= need a table")
        if options.columns is not None:
            array = array.reshape(len(array), -1)
            array = array[:, places([""] * array.shape[1], options.columns)]
        array = markers.blanked(array, options.na_values)
        x = as_runs(array, "it", options.missing, options.states)
        markers.check(np.asarray(x.values if options.states else array, float), options)
        return Collection({(): x})

    def _of_table(self, options: ReadOptions) -> Collection:
        layout = roles.find(table := self.source.first(), options)
        names = (table.names[i] for own in layout.times for i in own.parts.values())
        is_open = (
            isinstance(options.stamps, checks.Unsaid) and options.how != "increase"
        )
        is_open &= len(layout.times) == 1
        if is_open and any(
            _ENDS.search(" ".join(words(n.split("(")[0]))) for n in names
        ):
            return self._of_table(options.but(stamps="end"))
        reader = self.reader = RowReader(self.source, layout, options)
        reader.advance = self._advance
        if not layout.times:
            return self._as_they_are(reader)
        found = self.gathered = Gatherer(reader, options)
        if is_open and reader.hours == {24}:
            return self._of_table(options.but(stamps="end"))
        if not (
            offered := [i for i in layout.offered if len(reader.marks.get(i, "..")) > 1]
        ):
            return self._sampled(reader, self._checked(reader, found.survey))
        # Intervals without gaps would give only ones, so their values are read instead.
        gaps = amounts.without_twins(self.gathered.spans)[1]
        more = {} if table.kinds[offered[0]] == NUMBER else {"states": "auto"}
        if len(gaps) >= found.survey.ids and not gaps.any() and not more:
            if offered[1:]:
                raise roles.several(table, offered)
            return self._of_table(options.but(columns=offered[0]))
        message = (
            f"its intervals could have the values of {table.listed(offered)}; pass columns= "
            "for those, with states= for labels, or columns=False for 1 inside and 0 outside"
        )
        choices = ({"columns": table.option(i)} | more for i in offered)
        raise refusal(message, *choices, {"columns": False})

    def _checked(self, reader: RowReader, survey: Survey) -> list[Any]:
        """The ids by code, once the checks that only a table needs have passed."""
        options, table, files = reader.options, reader.table, self.source.files
        is_log, rows = bool(reader.layout.times), survey.rows
        for place, column in enumerate(reader.layout.watched):
            count, switches = len(reader.marks[column]), survey.switches[place]
            # Numbers that never come back count something, such as batches.
            counts_up = table.kinds[column] == NUMBER and is_log and switches < count
            is_id = (
                is_like_an_id(table.names[column]) and count < rows and not counts_up
            )
            take_turns = switches >= max(3, rows / 4 - 1) and 2 * count <= rows
            are_tied = is_log and count < rows <= 4 * survey.ties[place]
            if switches and count and (is_id or take_turns or are_tied):
                raise reader.several(column, reader.marks[column])
        if files[1:] and is_log and options.entity is not False:
            ties, lost = (
                survey.ties[-1],
                sum(len(own.ids) for own in survey.overwritten),
            )
            is_mixed = survey.switches[-1] - 2 * ties > len(files) * survey.ids
            if (
                is_mixed
                or min(ties, lost) >= len(files)
                or (options.how == "sum" and ties)
            ):
                spans = reader.spans
                pairs = pairwise(sorted(spans, key=spans.__getitem__))
                pair = max(pairs, key=lambda own: spans[own[0]][1] - spans[own[1]][0])
                fault = " and ".join(str(self.source.names[i]) for i in pair)
                advice = "cover the same time; read each alone, or pass entity=False"
                raise refusal(f"{fault} {advice}", {"entity": False}, {})
        texts = [own for own in files if not (own.is_parquet or own.is_workbook)]
        cut, note = [i for i, own in enumerate(files) if not own.is_ended], ""
        if len(cut) == 1 < len(texts):
            note = (
                f"{self.source.names[cut[0]]} ends inside a line, so it may be cut off"
            )
            if options.bad_lines != "skip":
                advice = 'end that line, or pass bad_lines="skip"'
                raise refusal(f"{note}; {advice}", {"bad_lines": "skip"}, {})
        if reader.bad:
            note = f"{reader.bad:,} bad line{'s were' if reader.bad > 1 else ' was'} skipped"
            note += f". The first: {reader.first_bad}"
        if note:
            diagnostics.warn(f"{self.source.name}: {note}".removeprefix("None: "))
        is_guessed = any(file.is_guessed for file in files)
        numbers.check_spellings(reader.ids, is_guessed, False)
        if options.labels_grow:
            numbers.check_spellings(options.states.codes, is_guessed, True)
        self.keys = list(reader.ids)
        if table.unit == "line" or reader.layout.by in table.spare:
            self.keys = numbers.as_ids(self.keys)
        return self.keys or [()]

    def _as_they_are(self, reader: RowReader) -> Collection:
        """Rows that have lengths in place of times."""
        options, survey, parts = reader.options, Survey(), []
        if options.sensors > 1:
            raise ValueError(
                "it has no column of times, by which to line its sensors up"
            )
        for new in (rows.in_order(batch[0]) for batch in reader):
            survey.add_rows(new, is_new := new.are_new())
            is_new |= new.ticks.sum() >= 2**53  # whose sums might be rounded
            sums = np.add.reduceat(new.ticks, np.flatnonzero(is_new))
            parts.append(new.take(is_new)._replace(ticks=sums, marks=None))
        keys, runs, states = (
            self._checked(reader, survey),
            rows.in_order(*parts),
            options.states,
        )
        if reader.layout.length is None:
            markers.check(runs.values, options)
        values = states.in_order(runs.values) if states else runs.values
        missing, about = filler(options.missing, states), _about(reader)
        if self._stored is not None:
            about = self._stored.but(coding=self._stored.coding or about.coding)
        found, bounds = Collection(), runs.bounds().tolist()
        for key, own in zip(keys, map(slice, bounds, bounds[1:]), strict=True):
            if not (lengths := inputs.as_lengths(runs.ticks[own], "the lengths")).any():
                raise ValueError("all its lengths are 0")
            found[key] = build(values[own], lengths, missing, "it", about)
        return found

    def _sampled(self, reader: RowReader, keys: list[Any]) -> Collection:
        options, found, abouts = reader.options, Collection(), dict[int, About]()
        known = (
            self.gathered.so_far().changes.ids
            if options.sensors > 1
            else range(len(keys))
        )
        for lacking in np.setdiff1d(range(options.sensors * len(keys)), known):
            id_, sensor = divmod(lacking, options.sensors)
            raise ValueError(
                f"id {keys[id_]!r} has no row of {options.entities[sensor]!r}"
            )
        pieces = logs.pieces(self.gathered, reader, options, self.keys or None)
        for id_, period, values, lengths, clock, skipped in pieces:
            key = (
                keys[id_]
                if period is None
                else (keys[id_], period)
                if self.keys
                else period
            )
            if skipped is not None:
                found.skipped[key] = skipped
                continue
            if id(clock) not in abouts:  # which keeps the clock alive
                abouts[id(clock)] = next(iter(abouts.values()), None) or _about(reader)
                abouts[id(clock)] = abouts[id(clock)].but(clock=clock)
            found[key] = build(values, lengths, "drop", "it", abouts[id(clock)])
        return found


def _about(reader: RowReader) -> About:
    """The labels; and the channels' names, after their sensors or else their columns."""
    table, layout, options = reader.table, reader.layout, reader.options
    names = [table.names[i] for i in layout.values if table.kinds[i] != NESTED]
    sensors = options.entities or [
        str(own) for own in reader.sensors if layout.by is None
    ]
    if sensors[1:] and names[1:]:
        names = [f"{sensor} {name}".strip() for sensor in sensors for name in names]
    elif sensors and not names[1:] and (sensors[1:] or options.columns is None):
        names = sensors
    elif layout.length is not None and all(name.startswith("value") for name in names):
        names = []  # as `write` has them
    return About(
        None, coding_of(options.states), tuple(names) if all(names or [0]) else None
    )
