"""Where samples lie along an axis: at their dates, times of day, durations or numbers."""

from __future__ import annotations

import datetime as dt
from collections import Counter
from collections.abc import Sequence
from itertools import chain, count
from typing import Any

import numpy as np

from rledtw._series.arrays.inputs import Floats, Ints
from rledtw._series.runs import Runs
from rledtw._series.times import zones
from rledtw._series.times.clock import Clock
from rledtw._series.times.times import AWARE, DAY, HOUR, NAIVE, NUMBER, SECOND, WEEK
from rledtw._system import extras

_UNITS = ("d", 86400), ("h", 3600), ("min", 60), ("s", 1), ("ms", 1e-3), ("µs", 1e-6)
# Round numbers of seconds between two ticks, from a second to two days.
_ROUND = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600)
_ROUND += (43200, 86400, 172800)  # type: ignore[assignment]


class Timeline:
    """An axis that counts samples: sample i reaches from i - 0.5 to i + 0.5."""

    name = "sample"

    def place(self, x: Runs, borders: Any) -> Floats:
        """Where x is after so many samples, which need not be whole."""
        return np.asarray(borders) - 0.5

    def dress(self, axis: Any) -> None:
        """Give an axis its ticks and its label."""
        axis.set_label_text(self.name)


class _Clocked(Timeline):
    """An axis in the time of one clock, which stands in for that of a series without any."""

    name = "time"

    def __init__(self, clock: Clock) -> None:
        self.clock = clock

    def _own(self, x: Runs) -> Clock:
        clock = x._about.clock
        if clock and clock.is_complete and clock.kind == self.clock.kind:
            return clock
        return self.clock

    def place(self, x: Runs, borders: Any) -> Floats:
        clock = self._own(x)
        whole, rest = _split(borders, clock)
        return clock.ticks(whole).astype(float) + rest


def _split(borders: Any, clock: Clock) -> tuple[Ints, Floats]:
    """Whole samples, and the ticks that are left over."""
    whole = np.floor(borders).astype(np.int64)
    return whole, (borders - whole) * float(clock.step or 0)


class _Durations(_Clocked):
    """In seconds, from zero or else from the start of each series."""

    def __init__(self, clock: Clock, from_start: bool) -> None:
        self.clock, self._from_start = clock, from_start
        self.name = "time from the start" if from_start else "time"

    def place(self, x: Runs, borders: Any) -> Floats:
        if not self._from_start:
            return super().place(x, borders) / SECOND
        own = x._about.clock
        step = own.step if own and own.step and own.kind != NUMBER else self.clock.step
        return np.asarray(borders) * (float(step or 0) / SECOND)

    def dress(self, axis: Any) -> None:
        ticker = extras.load("matplotlib.ticker", "plot")

        class RoundTimes(ticker.Locator):  # type: ignore[misc, name-defined]
            def __call__(self) -> Floats:
                low, high = sorted(self.axis.get_view_interval())
                step = _round_step(self.axis)
                return np.arange(np.ceil(low / step), np.floor(high / step) + 1) * step

        def spelled(seconds: float, _: int) -> str:
            step = _round_step(axis)
            unit, size = next((u for u in _UNITS if step >= u[1] * 0.99), _UNITS[-1])
            return f"{seconds / size:g} {unit}" if seconds else "0"

        axis.set_major_locator(RoundTimes())
        axis.set_major_formatter(spelled)
        super().dress(axis)


def _round_step(axis: Any) -> float:
    least = np.ptp(axis.get_view_interval()) / np.clip(axis.get_tick_space(), 3, 9)
    tenths = (size * 10.0**power for power in range(-9, 0) for size in (1, 2, 5))
    days = (86400 * size * 10.0**power for power in count() for size in (5, 10, 20))
    return next(step for step in chain(tenths, _ROUND, days) if step >= least)


class _Dates(_Clocked):
    """In Matplotlib's own numbers for dates, so that users can add to the picture."""

    def place(self, x: Runs, borders: Any) -> Floats:
        return _as_date_numbers(super().place(x, borders))

    def dress(self, axis: Any) -> None:
        dates = extras.load("matplotlib.dates", "plot")
        zone = self.clock.zone
        shown = zones.as_tzinfo(zone) or _Observed(zone)
        axis.axis_date(shown)
        locator = _date_locator(axis, shown)

        class Dates(dates.ConciseDateFormatter):  # type: ignore[misc, name-defined]
            def get_offset(self) -> str:
                """The date on which the axis begins, where Matplotlib has its last tick's."""
                low, high = sorted(axis.get_view_interval())
                first = dates.num2date(low + 0.06 * (high - low), shown)
                if high - low > 366:  # days, so the ticks name the years
                    return ""
                return f"{first:%Y}" if high - low > 4 else f"{first:%d %b %Y}"

        formats = ["%Y", "%b", "%d %b", "%H:%M", "%H:%M", "%H:%M:%S.%f"]
        firsts = ["", "%b %Y", "%d %b", "%d %b", "%H:%M", "%H:%M:%S"]
        axis.set_major_locator(locator)
        axis.set_major_formatter(Dates(locator, shown, formats, zero_formats=firsts))
        name = f" ({shown})" if self.clock.kind == AWARE else ""
        axis.set_label_text(f"time{name}")


class _TimesOfDay(_Clocked):
    """What the local clocks showed, with all series moved to the first one's day."""

    def __init__(self, clock: Clock, weekdays: bool) -> None:
        self.clock, self._weekdays = clock, weekdays
        self.name = "day of the week" if weekdays else "time of day"

    def place(self, x: Runs, borders: Any) -> Floats:
        clock = self._own(x)
        whole, rest = _split(borders, clock)
        days = _local(self.clock, 0) // DAY - _local(clock, 0) // DAY
        ticks = (_local(clock, whole) + days * DAY).astype(float)
        return _as_date_numbers(ticks + rest)

    def dress(self, axis: Any) -> None:
        dates, utc = extras.load("matplotlib.dates", "plot"), dt.UTC
        axis.axis_date(utc)
        axis.set_major_locator(_date_locator(axis, utc))

        def spelled(number: float, _: int) -> str:
            time = dates.num2date(number, utc)
            clock = f"{time:%H:%M:%S}" if time.second else f"{time:%H:%M}"
            return (
                f"{time:%a} {clock}".removesuffix(" 00:00") if self._weekdays else clock
            )

        axis.set_major_formatter(spelled)
        super().dress(axis)


def _date_locator(axis: Any, zone: dt.tzinfo) -> Any:
    most = int(np.clip(0.6 * axis.get_tick_space(), 6, 11))
    dates = extras.load("matplotlib.dates", "plot")
    return dates.AutoDateLocator(zone, minticks=2 if most < 8 else 3, maxticks=most)


class _Observed(dt.tzinfo):
    """The offsets that were written beside a log's times, as Matplotlib takes a zone."""

    def __init__(self, offsets: Any = None) -> None:
        self._offsets = offsets

    def utcoffset(self, time: dt.datetime | None) -> dt.timedelta:
        ahead = zones.on_wall(self._offsets, int(_seconds(time)) * SECOND)[0]
        return dt.timedelta(seconds=int(ahead))

    def fromutc(self, time: dt.datetime) -> dt.datetime:
        return time + dt.timedelta(
            seconds=int(zones.ahead(self._offsets, _seconds(time)))
        )

    def dst(self, time: dt.datetime | None) -> None:
        return None

    def tzname(self, time: dt.datetime | None) -> str:
        return "local"

    def __str__(self) -> str:
        return "local"


def _seconds(time: dt.datetime | None) -> float:
    return time.replace(tzinfo=dt.UTC).timestamp() if time else 0


def _as_date_numbers(nanoseconds: Floats) -> Floats:
    epoch = extras.load("matplotlib.dates", "plot").date2num(np.datetime64(0, "s"))
    return epoch + nanoseconds / DAY


def _local(clock: Clock, samples: Any) -> Any:
    return zones.to_local(clock.zone, clock.ticks(samples))


def _clocks(series: Sequence[Runs]) -> list[Clock]:
    """The clocks of some series, if all have one and they are of one kind."""
    found = [clock for x in series if (clock := x._about.clock) and clock.is_complete]
    alike = len(found) == len(series) and len({clock.kind for clock in found}) == 1
    return found if alike else []


def in_time(series: Sequence[Runs]) -> Timeline:
    """An axis on which each series lies at its own time, as far as that is known."""
    clocks = _clocks(series)
    if not clocks:
        return from_start(series)
    if clocks[0].kind in (NAIVE, AWARE):
        return _Dates(clocks[0])
    if clocks[0].kind == NUMBER:
        return _Clocked(clocks[0])
    return _Durations(clocks[0], from_start=False)


def from_start(series: Sequence[Runs]) -> Timeline:
    """An axis on which all the series start together."""
    for x in series:
        clock = x._about.clock
        if clock and clock.step and clock.kind != NUMBER:
            return _Durations(clock, True)
    return Timeline()


def overlaid(series: Sequence[Runs]) -> Timeline:
    """An axis for series that are laid over each other: by the clock if they keep to it."""
    clocks = _clocks(series)
    if len({clock.ticks(0) for clock in clocks}) == 1:
        return in_time(series)
    if not clocks or clocks[0].kind not in (NAIVE, AWARE):
        return from_start(series)
    starts = [_local(clock, 0) for clock in clocks]
    spans = [
        len(x) * (clock.step or 0) for x, clock in zip(series, clocks, strict=True)
    ]
    period = DAY if max(spans) <= 1.5 * DAY else WEEK
    usual = Counter(start % period for start in starts).most_common(1)[0][0]
    like = next(
        c for c, start in zip(clocks, starts, strict=True) if start % period == usual
    )
    together = all(start % period == usual for start in starts)
    # Whole days, and parts of days.
    days = max(spans) >= DAY - HOUR and all(
        start % DAY + span <= DAY + HOUR
        for start, span in zip(starts, spans, strict=True)
    )
    if (together or days) and max(spans) <= WEEK + HOUR:
        return _TimesOfDay(like, period == WEEK)
    return from_start(series)
