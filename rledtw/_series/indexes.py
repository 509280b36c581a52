"""What the index and the names of another library's series say about its samples."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from rledtw._series.about import NOTHING, About
from rledtw._series.arrays.libraries import Known
from rledtw._series.times import slots, times, zones
from rledtw._series.times.clock import Clock
from rledtw._series.times.times import AWARE, DAY, DURATION, Times

_TIME = re.compile("time|timestamp|datetime|date", re.IGNORECASE)
_LONG_WEEKEND = 4 * DAY


def described(known: Known, name: str) -> tuple[Known, About]:
    """A series with its samples in order of time, and its clock and its channels' names."""
    known = known.with_time_first()
    names, index, clock = known.channel_names(), known.time_index(), None
    for own in filter(_TIME.fullmatch, names if names and names[1:] else ()):
        raise ValueError(
            f"{name} has the column {own!r}, which is no channel; rledtw.read({name}) "
            "samples a log by its times, or else leave that column out"
        )
    if names and len(known.x) == 1 and len(slots.find(names)) == len(names):
        names = None  # the row is a series
    try:
        found = None if index is None else times.as_times(index, name)
    except (ValueError, TypeError):  # a time is missing, so the rows keep their order
        found = None
    if found is not None and len(found.ticks):
        if np.any(found.ticks[1:] < found.ticks[:-1]):
            order = np.argsort(found.ticks, kind="stable")
            known, found = known.take(order), found._replace(ticks=found.ticks[order])
        clock = _clock_of(found, getattr(index, "freq", None))
        if clock is None and getattr(index, "freq", None) is None:
            _refuse_change_log(found, name)
    return known, About(clock, None, names) if clock or names else NOTHING


def _clock_of(found: Times, freq: Any) -> Clock | None:
    """The clock of some times in order, if they are evenly spaced."""
    ticks, zone = times.widened(found.ticks), found.zone
    local = zones.to_local(zone, ticks) if found.kind == AWARE else ticks
    steps = np.diff(local)
    if not len(steps):
        try:
            steps = np.array([times.as_step(freq, found.kind)])
        except (ValueError, TypeError):
            return None if freq else Clock(found.kind, int(ticks[0]), None, zone)
    step = int(steps[0])
    if found.kind != DURATION and any(step // DAY in days for days in slots.MONTHS):
        days = (local // DAY).astype("M8[D]")
        next_days = days + np.timedelta64(1, "D")
        dates = (own - own.astype("M8[M]") for own in (days, next_days))
        if any(np.all(own == own[0]) for own in dates):
            return None  # months, of which a few happen to be equally long
    in_days = found.kind == AWARE and (freq is None or times.is_in_days(freq))
    if in_days and step and step % DAY == 0 and np.all(steps == step):
        return Clock(AWARE, int(local[0]), step, zone, True)
    steps = np.diff(ticks) if len(ticks) > 1 else steps
    is_even = steps[0] > 0 and np.all(steps == steps[0])
    return Clock(found.kind, int(ticks[0]), int(steps[0]), zone) if is_even else None


def _refuse_change_log(found: Times, name: str) -> None:
    """Refuse times if most of their span passes in gaps that are not their usual step."""
    moments = found.ticks.astype(float)
    starts, gaps = moments[:-1], np.diff(moments)
    usual = np.quantile(gaps[gaps > 0], 0.5, method="lower") if gaps.any() else 0
    odd = gaps > 2.5 * usual
    if found.kind != DURATION:
        sunday = starts + (3 * DAY - starts) % (7 * DAY)  # 1970 began on a Thursday
        weekend = (sunday <= starts + gaps) & (gaps >= DAY)
        odd &= ~(weekend & (gaps <= _LONG_WEEKEND + usual))
    if gaps[odd].sum() > gaps.sum() / 2:
        raise ValueError(
            f"{name} has unevenly spaced times. If it is a log of changes, sample it: "
            'rledtw.Runs.from_events(times, values, "1s"). If each row is a sample, pass '
            "its values alone"
        )
