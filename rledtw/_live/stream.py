"""From calls of `feed` and `event` to the samples of one log, checked against its clock."""

from __future__ import annotations

import numbers
from collections.abc import Sequence, Sized
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from rledtw._engine.options import Options
from rledtw._series import agreement, costs
from rledtw._series.about import About, Names
from rledtw._series.arrays import libraries
from rledtw._series.arrays.inputs import Floats
from rledtw._series.arrays.states import Coding, States, listed
from rledtw._series.intake import as_runs
from rledtw._series.runs import Runs, build, wrap
from rledtw._series.times import times
from rledtw._series.times.clock import Clock, Number
from rledtw._series.times.times import AWARE, NUMBER
from rledtw._tuning.work import PIECES_KEPT

FORMAT = 2  # of a pickled Tracker or Matcher
_LONGEST = 2**53


Pieces = tuple[Runs, ...]  # of a log, in order


def joined(pieces: Pieces) -> Runs | None:
    if len(pieces) < 2:
        return next(iter(pieces), None)
    values = np.concatenate([x.values for x in pieces])
    return build(values, np.concatenate([x.lengths for x in pieces]))


def with_piece(
    pieces: Pieces, x: Runs | None, start: int = 0, stop: int = _LONGEST
) -> Pieces:
    """With any samples of `x[start:stop]`. Many pieces are joined, to spare memory."""
    if x is None or start >= min(stop, len(x)):
        return pieces
    pieces = (*pieces, x[start:stop] if start or stop < len(x) else x)
    return pieces if len(pieces) <= PIECES_KEPT else with_piece((), joined(pieces))


class Change(NamedTuple):
    """What a call makes of a stream."""

    stream: Stream
    settled: Runs | None = None  # new samples
    latest: Runs | None = (
        None  # ... and then one that a reading of the same time may replace
    )
    replaces: bool = False  # the stream's latest


class Stream(NamedTuple):
    """An immutable value, so that a call that fails changes nothing."""

    about: About
    channels: int
    options: Options
    size: int = 0
    kept: Pieces = ()  # the last samples, or all
    time: Number | None = None  # of the last call, if that was an event,
    value: Floats | None = None  # ... and what holds from then on

    @classmethod
    def like(cls, series: Sequence[Runs], options: Options) -> Stream:
        about = agreement.shared([x._about for x in series])
        return cls(about, series[0]._encoded.channels, options)

    @property
    def has_latest(self) -> bool:
        """Whether the last sample may still be replaced."""
        clock = self.about.clock
        return bool(
            clock and self.time is not None and clock.is_at(self.size - 1, self.time)
        )

    def samples(self) -> Runs | None:
        """Those that are kept."""
        return joined(self.kept)

    def keeping(self, x: Runs | None) -> Stream:
        return self._replace(kept=() if x is None else (x,))

    def ended(self) -> Stream:
        """Without its samples, of which no reading can replace the last any more."""
        return self._replace(kept=(), time=None if self.has_latest else self.time)

    def fed(self, x: Any) -> Change:
        if (
            isinstance(x, Sized)
            and not isinstance(x, str)
            and not getattr(x, "shape", [len(x)])[0]
        ):
            return Change(self)
        runs, coding = self._coded(x, "x")
        if runs._about.clock is None and libraries.identify(x).time_index() is not None:
            raise ValueError(
                "the times of x are not evenly spaced; pass each reading to event, or make "
                "samples of them with rledtw.Runs.from_events"
            )
        about = self.about.but(clock=self._clock_with(runs._about.clock), coding=coding)
        later = self._replace(about=about, time=None, value=runs.values[-1:])
        return later.grown(wrap(runs._encoded))

    def with_event(self, time: Any, value: Any) -> Change:
        row = list(value) if isinstance(value, tuple) else value
        if any(map(_is_missing, np.ravel(np.array(row, object)))):
            raise ValueError(
                "value has a missing value (NaN or None); leave the reading out, and the one "
                "before it holds"
            )
        names = None
        if libraries.identify(value)[1:] == ("pandas", "column"):  # a row of a frame
            names = tuple(map(str, getattr(value, "index", ()))) or None
        rows = [value] if self.channels == 1 else [row, row]
        runs, coding = self._coded(rows, "value", names)
        if len(runs) != min(self.channels, 2):
            raise ValueError(f"value must be one reading, not {value!r:.60}")
        ticks, kind = times.as_time(time, "time")
        clock = self.about.clock or Clock(NUMBER, None, 1)
        if (clock.kind == NUMBER) != (kind == NUMBER):
            fault = (
                "a step that is a time" if kind == NUMBER else "no step that is a time"
            )
            raise TypeError(
                f"time is {time!r}, but the series to match have {fault}; pass "
                f"{'a datetime' if kind == NUMBER else 'numbers, or give them a step='}"
            )
        zone = times.zone_of(time) if kind == AWARE else None
        clock = self._placed(clock, Clock(kind, ticks, None, zone), "time")
        sample = clock.first_from(ticks, _LONGEST)
        replaces = self.has_latest and clock.is_at(self.size - 1, ticks)
        if not replaces and (
            sample < self.size or (self.time is not None and ticks < self.time)
        ):
            last = clock.ticks(self.size - 1) if self.time is None else self.time
            raise ValueError(
                f"the reading of {times.spell(ticks, kind, clock.zone)} is late: the log has "
                f"got to {times.spell(last, kind, clock.zone)}"
            )
        values, held = runs.values[:1], None
        if self.value is not None and sample > self.size:
            held = build(self.value, np.array([min(sample - self.size, _LONGEST)]))
        latest = (
            build(values, np.ones(1, np.int64)) if clock.is_at(sample, ticks) else None
        )
        about = self.about.but(clock=clock, coding=coding)
        return self._replace(about=about, time=ticks, value=values).grown(
            held, latest, replaces
        )

    def grown(
        self, settled: Runs | None, latest: Runs | None = None, replaces: bool = False
    ) -> Change:
        new = tuple(x for x in (settled, latest) if x is not None)
        size, kept = self.size - replaces + sum(map(len, new)), self.kept
        if size > _LONGEST:
            raise ValueError("the log would have over 2^53 samples")
        if replaces:
            kept = (*kept[:-1], kept[-1][:-1]) if len(kept[-1]) > 1 else kept[:-1]
        later = self._replace(size=size, kept=reduce(with_piece, new, kept))
        return Change(later, settled, latest, replaces)

    def _coded(
        self, x: Any, name: str, names: Names | None = None
    ) -> tuple[Runs, Coding | None]:
        """A series in the stream's codes, and the coding with any label that is new."""
        coding, states = self.about.coding, None
        if coding and not isinstance(x, Runs):
            are_numbers = all(isinstance(own, numbers.Real) for own in coding.labels)
            states = States.given("auto") if are_numbers else States()
        runs = as_runs(x, name, states=states)
        if len(runs) == self.channels > runs._encoded.channels and np.ndim(x) == 2:
            about = About(coding=runs._about.coding)  # one row is one sample
            runs = build(runs.decode()[None], None, about=about)
        if runs._encoded.channels != self.channels:
            raise ValueError(
                f"{name} has {runs._encoded.channels} channels, but the series to match have "
                f"{self.channels}"
            )
        runs = wrap(runs._encoded, runs._about.but(names=names)) if names else runs
        runs = agreement.by_name(runs, self.about.names, name)
        if coding and runs._about.coding and runs._about.coding != coding:
            runs, coding = self._recoded(runs, coding, name)
        if not (self.options.ready or callable(self.options.cost)):
            costs.prepare(self.options, [wrap(runs._encoded)], lambda _: name)
        return runs, coding

    def _recoded(self, x: Runs, coding: Coding, name: str) -> tuple[Runs, Coding]:
        """The codes that the stream has stay, as the samples so far are in them."""
        may_grow = self.about.is_labels and costs.takes_labels(self.options.cost)
        states, values = States(coding.codes(), may_grow), x.values.copy()
        assert x._about.coding
        for label, old in x._about.coding.codes().items():
            if (places := x.values == old).any():
                if (code := states.code(label)) is None:
                    raise ValueError(
                        f"{name} has the label {label!r}, but the series to match have only "
                        f"{listed(coding.labels)}"
                    )
                values[places] = code
        grown = Coding(tuple(states.codes)) if may_grow else coding
        return build(values, x.lengths, about=x._about), grown

    def _clock_with(self, own: Clock | None) -> Clock | None:
        """The clock once samples with their own have followed, which they must do directly."""
        clock = self.about.clock or (own and own.unplaced())
        if own is None or clock is None:
            return clock
        if own.step is not None and not own.has_step_of(clock):
            raise ValueError(
                f"x has a sample every {own.spell_step()}, but the series to match and the log "
                f"every {clock.spell_step()}; read them with the same step="
            )
        if own.start is None:
            return clock
        clock = self._placed(clock, own, "the start of x")
        if not clock.is_at(self.size, own.ticks(0)):
            fault = (
                "is late" if own.ticks(0) < clock.ticks(self.size) else "leaves a gap"
            )
            raise ValueError(
                f"x {fault}: it starts at {own.spell(0)}, but the log's next sample is at "
                f"{clock.spell(self.size)}"
            )
        return clock

    def _placed(self, clock: Clock, own: Clock, name: str) -> Clock:
        """The clock with a start. If it has none yet, its next sample is at that of `own`."""
        if clock.start is None:
            assert own.start is not None and clock.step is not None
            return own._replace(
                start=own.start - self.size * clock.step, step=clock.step
            )
        if own.kind != clock.kind:
            raise TypeError(
                f"{name} is {own.spell(0)}, but the log's times are {clock.kind}, such as "
                f"{clock.spell(0)}"
            )
        return clock

    def stored(self) -> dict[str, Any]:
        """Plain values and `Runs`, for a pickle."""
        value = None if self.value is None else self.value.tolist()
        fields = {
            "size": self.size,
            "kept": self.samples(),
            "time": self.time,
            "value": value,
        }
        return {"format": FORMAT, "about": self.about.stored(), **fields}

    def restored(self, stored: dict[str, Any]) -> Stream:
        about = About.restored(stored["about"]) if stored["about"] else self.about
        value = None if stored["value"] is None else np.array(stored["value"])
        later = self._replace(
            about=about, size=stored["size"], time=stored["time"], value=value
        )
        return later.keeping(stored["kept"])


def _is_missing(value: Any) -> bool:
    return value is None or (
        isinstance(value, float | np.floating) and bool(np.isnan(value))
    )


def check_format(stored: dict[str, Any]) -> None:
    if stored["format"] > FORMAT:
        raise ValueError(
            f"this was pickled in format {stored['format']}, which needs a later version of rledtw"
        )
