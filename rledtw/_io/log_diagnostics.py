"""What the times and the values of a sampled log show to be doubtful."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from rledtw._io.options import ReadOptions
from rledtw._io.rows import RowReader
from rledtw._series.events import periods
from rledtw._series.events.paces import OUTAGE, Pace
from rledtw._series.events.rows import Log
from rledtw._series.events.statistics import Gap, Statistics
from rledtw._series.times import times
from rledtw._series.times.times import DAY, NUMBER, SECOND
from rledtw._system.checks import Unsaid
from rledtw._system.diagnostics import Doubt, doubt

_WRONG_YEAR = 300 * DAY  # the least gap that one makes
_FELT = 900 * SECOND  # the shortest outage that a held value makes an episode of
_FELT_GAPS = 50  # ... in usual gaps, if the times have no unit


def of_log(
    reader: RowReader,
    statistics: Statistics,
    log: Log,
    options: ReadOptions,
    merged: bool,
) -> Iterator[Doubt]:
    """`merged` says that there is a doubt of several sensors already."""
    is_unsaid = isinstance(options.how, Unsaid)
    advice = "pass time= if a column has finer times, entity= or by= for several sensors, or "
    ties = doubt(f"{advice}entity=False for one; ", entity=False)
    if options.entities:
        ties = doubt("pass time= if a column has finer times; ", how="hold")
    is_told = merged or options.entity is False or (options.entities and not is_unsaid)
    yield from log.account.doubts(options, log.spell, None if is_told else ties)
    if options.max_gap is None and statistics.most >= OUTAGE * (statistics.least or 0):
        yield from _of_gaps(reader, statistics, log, options)
    if options.every is not None and options.states is None and is_unsaid:
        yield from _of_totals(log, options)


def _of_gaps(
    reader: RowReader, statistics: Statistics, log: Log, options: ReadOptions
) -> Iterator[Doubt]:
    kind = log.like.kind
    if statistics.pairs < OUTAGE and statistics.most < _WRONG_YEAR:
        return
    period = None if options.every is None else periods.length_of(options.every, kind)
    pace = statistics.paces.of_ids(statistics.ids, period)
    starts, ends = (log.limits(options, side) for side in ("start", "end"))
    gaps = [
        gap
        for gap in statistics.longest(OUTAGE * pace.usual)
        if starts is None or gap.after + gap.size / 2 > starts[gap.id]
        if ends is None or gap.after + gap.size / 2 < ends[gap.id]
    ]
    hold = times.spell_step(statistics.most, kind)
    remedy = statistics.most if kind == NUMBER else hold
    if stray := _stray(gaps, pace, kind):
        first = log.changes.ticks[log.changes.bounds()[stray.id]]
        is_last = bool(
            stray.after - first > log.lasts[stray.id] - stray.after - stray.size
        )
        time, near = (
            stray.after + stray.size * is_last,
            stray.after + stray.size * (not is_last),
        )
        yield doubt(
            f"{reader.extreme_row(is_last)} has a time far from the others, which "
            f"{'end' if is_last else 'begin'} at {log.spell(near)}, beside {log.spell(time)}; "
            f"correct that row, pass {'end' if is_last else 'start'}= to leave it out, or "
            f'max_gap="{hold}" to keep it',
            **{
                "end" if is_last else "start": near
                if kind == NUMBER
                else log.spell(near)
            },
        )
        return
    if options.coverage is not None:  # for which outages are unknown
        return
    # Amounts may come at any time, and be equal.
    is_steady = pace.has_outages & (pace.is_regular | (options.how != "sum"))
    for gap in (gap for gap in gaps if is_steady[gap.id]):
        felt = _FELT_GAPS * pace.usual[gap.id] if kind == NUMBER else _FELT
        if 2 * gap.size >= (period or np.inf) or (
            gap.size >= felt and _shows(gap, log, options)
        ):
            taken = {
                "sum": "it is taken for zeros",
                "increase": "the rise is spread over it",
            }
            rest = (
                "missing= to mark it" if period is None else "coverage= to leave it out"
            )
            yield doubt(
                f"it has no row between {log.spell(gap.after)} and "
                f"{log.spell(gap.after + gap.size)}, and "
                f"{taken.get(options.how, 'a value is held through that gap')}; pass "
                f'max_gap= and {rest}, or max_gap="{hold}" to keep that',
                max_gap=remedy,
            )
            return


def _stray(gaps: list[Gap], pace: Pace, kind: str) -> Gap | None:
    """A gap beside which all the rest of its id's time is short."""
    if kind == NUMBER:
        far = [gap for gap in gaps if pace.has_outages[gap.id]]
    else:
        far = [gap for gap in gaps if gap.size >= _WRONG_YEAR]
    if not far:
        return None
    rest = pace.span[far[0].id] - sum(gap.size for gap in far if gap.id == far[0].id)
    return far[0] if far[0].size >= (1000 if kind == NUMBER else 10) * rest else None


def _shows(gap: Gap, log: Log, options: ReadOptions) -> bool:
    """Whether a gap is filled with anything but the level at which the log rests."""
    if options.how == "sum" or options.needs_all_rows:
        return options.how != "increase"
    first, stop = log.changes.bounds()[gap.id : gap.id + 2]
    values = log.changes.values[first:stop]
    least, greatest = np.fmin.reduce(values), np.fmax.reduce(values)
    return bool(np.any(gap.held > least + (greatest - least) / 100))


def _of_totals(log: Log, options: ReadOptions) -> Iterator[Doubt]:
    """Values that only rise, but for a reset, make periods that differ by their date."""
    changes = log.changes
    bounds = changes.bounds()
    span: Any = (log.lasts - changes.ticks[bounds[:-1]]).astype(float).sum()
    count = span / periods.length_of(options.every, log.like.kind)
    for column in changes.values.T[: None if options.coverage is None else -1]:
        if 4 * (np.count_nonzero(column[1:] < column[:-1]) - len(bounds)) > len(column):
            continue  # as for most logs, which need no closer look
        is_first = changes.are_firsts()
        is_known = is_first | ~np.isnan(column)
        values, follows = column[is_known], ~is_first[is_known][1:]
        rises = np.count_nonzero((values[1:] > values[:-1]) & follows)
        falls = np.flatnonzero((values[1:] < values[:-1]) & follows)
        if rises < 3 * max(len(falls), len(bounds) - 1):
            continue
        after, firsts = values[falls + 1], column[bounds[changes.ids[is_known][falls]]]
        are_resets = np.all(2 * after < values[falls]) or rises >= 100 * len(falls)
        if are_resets and (4 * len(falls) < count or np.all(2 * after < firsts)):
            yield doubt(
                "its values only rise, as those of a running total do, so its periods differ "
                'by their date; pass how="increase" for the rise in each step, or how="hold" '
                "for the values as they are",
                how="increase",
            )
            return
