"""When the samples of a series were taken. Compiled code knows nothing of this."""

from __future__ import annotations

import datetime as dt
import math
import re
from collections.abc import Sequence
from itertools import accumulate, count
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rledtw._series.times import times, zones
from rledtw._series.times.times import AWARE, DAY, DURATION, NAIVE, NUMBER, SECOND
from rledtw._system import checks

Number = int | float

_NEAR = 1e-6  # of a step: floating-point times this close are the same


class Clock(NamedTuple):
    """A start and a step, as plain numbers or in nanoseconds. Either may be unknown."""

    kind: str  # of the start, or else of the step
    start: Number | None
    step: Number | None
    zone: zones.Zone | None = None
    # The samples keep to one time of day when the clocks change. `start` is then local.
    daily: bool = False

    @classmethod
    def given(cls, start: Any, step: Any) -> Clock | None:
        """The clock for the arguments of `Runs`."""
        if start is None and step is None:
            return None
        if start is None:
            kind = NUMBER if times.size_of(step, "step")[1] == NUMBER else DURATION
            return cls(kind, None, times.as_step(step, kind))
        first, kind = times.as_time(start, "start")
        size = None if step is None else times.as_step(step, kind)
        zone = times.zone_of(start) if kind == AWARE else None
        if zone is not None and size and times.is_in_days(step) and size % DAY == 0:
            return cls(kind, zones.to_local(zone, first), size, zone, True)
        return cls(kind, first, size, zone)

    @property
    def is_complete(self) -> bool:
        """Whether every sample has a time."""
        return self.start is not None and self.step is not None

    def ticks(self, samples: Any) -> Any:
        """The times of a sample or of an array of them. Dates with a zone are in UTC."""
        assert self.start is not None
        step = self.step or 0
        if isinstance(samples, np.ndarray):
            reach = abs(self.start) + (int(np.abs(samples).max(initial=0)) + 1) * step
            if isinstance(reach, int) and reach >= 2**62:
                samples = samples.astype(object)
        found = self.start + samples * step
        return zones.from_local(self.zone, found) if self.daily else found

    def time(self, sample: int) -> Any:
        """A sample's time as a number, a `timedelta` or a `datetime`."""
        return times.to_python(self.ticks(sample), self.kind, self.zone)

    def times(self, samples: NDArray[Any]) -> list[Any]:
        ticks = self.ticks(samples).tolist()
        return [times.to_python(time, self.kind, self.zone) for time in ticks]

    def spell(self, sample: int) -> str:
        return times.spell(self.ticks(sample), self.kind, self.zone)

    def array(self, samples: NDArray[Any]) -> NDArray[Any]:
        """The times of some samples as NumPy has them, and so without their zone."""
        ticks = self.ticks(samples)
        if self.kind == NUMBER:
            return ticks
        assert self.start is not None
        if ticks.dtype == object and ticks.size:
            # Refuse a time that Python cannot hold either.
            times.to_python(max(ticks.flat, key=abs), self.kind, None)
        letter = "m" if self.kind == DURATION else "M"
        if self.start % 1000 or (self.step or 0) % 1000:
            return ticks.astype(np.int64).astype(f"{letter}8[ns]")
        return (ticks // 1000).astype(np.int64).astype(f"{letter}8[us]")

    def duration(self) -> Any:
        """The step as a number or a `timedelta`, or NumPy's if that would round it."""
        if self.step is None or self.kind == NUMBER:
            return self.step
        if self.step % 1000:
            return np.timedelta64(int(self.step), "ns")
        return dt.timedelta(microseconds=self.step // 1000)

    def spell_step(self) -> str:
        assert self.step is not None
        return times.spell_step(self.step, self.kind)

    def moment(self, given: Any, name: str) -> Number:
        """Any time as `ticks` would give it. One without a zone is in this clock's."""
        if self.kind == DURATION and isinstance(given, str):
            if not re.fullmatch(r"\d\d:[\d:.]+", given):
                return times.size_of(given, name)[0]
            given = dt.time.fromisoformat(given)
        time, kind = times.as_time(given, name)
        if (kind, self.kind) == (NAIVE, AWARE):
            return zones.first_from_local(self.zone, int(time))
        if kind != self.kind:
            raise TypeError(
                f"{name} is {given!r}, but the series' times are {self.kind}; pass one "
                f"like its start, {self.spell(0)}"
            )
        return time

    def first_from(self, time: Number, size: int) -> int:
        """The first sample that is not before a time. Far from 0 .. size it is rough."""
        assert self.start is not None and self.step is not None
        sample = -whole_steps(self.start - time, self.step)
        if not self.daily or not -3 < sample < size + 3:
            return sample
        return next(i for i in count(sample - 2) if self.ticks(i) >= time)

    def last_until(self, time: Number, size: int) -> int:
        """The last sample that is not after a time, likewise."""
        sample = self.first_from(time, size)
        return sample - (0 <= sample <= size and not self.is_at(sample, time))

    def is_at(self, sample: int, time: Number) -> bool:
        gap = self.ticks(sample) - time
        return abs(gap) <= (_NEAR * (self.step or 0) if isinstance(gap, float) else 0)

    def moved(self, first: int, stride: int = 1) -> Clock | None:
        """The clock of the samples first, first + stride, and so on."""
        if self.step is None:
            return self if first == 0 and stride > 0 else None
        step = self.step * abs(stride)
        if self.start is None or stride < 0:
            return self._replace(step=step).unplaced()
        start = self.start + first * self.step
        return Clock(self.kind, start, step, self.zone, self.daily)

    def unplaced(self) -> Clock | None:
        """The step alone."""
        kind = NUMBER if self.kind == NUMBER else DURATION
        return None if self.step is None else Clock(kind, None, self.step)

    def has_step_of(self, other: Clock) -> bool:
        mine, theirs = self.step, other.step
        is_alike = (self.kind == NUMBER) == (other.kind == NUMBER)
        if mine is None or theirs is None or not is_alike:
            return False
        if isinstance(mine + theirs, float):  # which may have been inferred
            return math.isclose(mine, theirs, rel_tol=_NEAR)
        return mine == theirs

    def stored(self) -> dict[str, Any]:
        """Plain values for a pickle."""
        kind = next(key for key, own in _STORED_KINDS.items() if own == self.kind)
        return self._asdict() | {"kind": kind, "zone": zones.stored(self.zone)}

    @classmethod
    def restored(cls, stored: dict[str, Any]) -> Clock:
        kind, zone = _STORED_KINDS[stored["kind"]], stored["zone"]
        zone = zones.Offsets(*map(np.array, zone)) if isinstance(zone, list) else zone
        return cls(kind, stored["start"], stored["step"], zone, stored["daily"])


_STORED_KINDS = {"number": NUMBER, "duration": DURATION, "naive": NAIVE, "aware": AWARE}


def whole_steps(span: Number, step: Number) -> int:
    """How many steps fit, rounded down."""
    if isinstance(span + step, float):
        return math.floor(span / step + _NEAR)
    return int(span // step)


def running(clock: Clock | None, wanted: str) -> Clock:
    """A clock that gives each sample a time, or else an error about what is `wanted`."""
    if clock is None or not clock.is_complete:
        lacks = "clock" if clock is None else "start" if clock.step else "step"
        raise ValueError(
            f"{wanted}, but the series has no {lacks}; read it from a log, or pass "
            "start= and step= to rledtw.Runs. A log loses its start if samples are dropped"
        )
    return clock


def in_samples(span: Any, clock: Clock | None, name: str, up: bool = False) -> int:
    """A time such as "1h" in whole steps, rounded down or `up`."""
    size, kind = times.size_of(span, name)
    if kind != DURATION:
        raise TypeError(
            f'{name} must be a whole number of samples or a time such as "1h", not {span!r}'
        )
    if size < 0:
        raise ValueError(f"{name} must be 0 or more, not {span!r}")
    if clock is None or clock.step is None or clock.kind == NUMBER:
        raise ValueError(
            f"{name} is {span!r}, but the series' step is not known as a time; give it in "
            'samples, or pass a step such as step="1s" when you read or make the series'
        )
    return -whole_steps(-size, clock.step) if up else whole_steps(size, clock.step)


def as_samples(
    span: Any, clock: Clock | None, name: str, least: int = 0, up: bool = False
) -> int:
    """A length that is given as a number of samples or as a time."""
    samples = in_samples(span, clock, name, up) if checks.is_time(span) else span
    return checks.as_count(samples, name, least)


def common_step(clocks: Sequence[Clock | None]) -> Clock | None:
    """The step that all of some series are known to have."""
    first = clocks[0]
    if first is None or not all(own and own.has_step_of(first) for own in clocks):
        return None
    return first.unplaced()


def end_to_end(clocks: Sequence[Clock | None], sizes: Sequence[int]) -> Clock | None:
    """The clock of some series that are joined. Unless each follows on, it has no start."""
    step = common_step(clocks)
    placed = [own for own in clocks if own and own.is_complete]
    if step is None or len(placed) < len(clocks) or len({c.kind for c in placed}) > 1:
        return step
    whole = placed[0]
    if whole.kind == AWARE:
        seconds = [own.ticks(0) // SECOND for own in placed]
        whole = whole._replace(zone=zones.in_turn([c.zone for c in placed], seconds))
    follows = (
        whole.is_at(before + sample, own.ticks(sample))
        for own, before, size in zip(
            placed, accumulate([0, *sizes]), sizes, strict=False
        )
        for sample in (0, size - 1)
    )
    return whole if all(follows) else step
