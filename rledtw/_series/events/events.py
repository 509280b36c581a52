"""The way in for a log that is already in memory: `Runs.from_events` and `from_intervals`."""

from __future__ import annotations

from typing import Any

import numpy as np

from rledtw._series.arrays.inputs import Floats
from rledtw._series.events import amounts, dating, sampling
from rledtw._series.events.changes import Gatherer
from rledtw._series.events.options import Sampling
from rledtw._series.events.rows import Log, Rows, one_id
from rledtw._series.times import times
from rledtw._series.times.times import NUMBER, Times
from rledtw._system import checks, diagnostics


def _dated(given: Times, name: str, options: Sampling) -> Times:
    if given.kind != NUMBER or not options.wants_dates():
        return times.in_nanoseconds(given)
    form = dating.form_of(given.ticks[:1000], True)
    found, wrong = dating.as_dates(given, form)
    if wrong.any():
        raise ValueError(
            f"{name} has {given.ticks[wrong.argmax()]} at position {wrong.argmax()}, but "
            f"the first is in {form}"
        )
    return found


def _only_piece(log: Log, options: Sampling) -> sampling.Sampled:
    (piece,) = sampling.pieces(log, options)
    if piece.skipped:
        raise ValueError(f"the series is empty, as {piece.skipped}")
    ties = diagnostics.doubt("") if isinstance(options.how, checks.Unsaid) else None
    for found in log.account.doubts(options, log.spell, ties):
        diagnostics.warn(found.message)
    return piece


def sample(moments: Times, values: Floats, options: Sampling) -> sampling.Sampled:
    """The samples of events in any order. Of equal times, the last counts."""
    moments, count = _dated(moments, "times", options), len(values)
    values = np.ascontiguousarray(values).reshape(count, -1)
    gatherer = Gatherer(options)
    gatherer.add(Rows(one_id(count), moments.ticks, values, moments.ahead), moments)
    gatherer.finish()
    return _only_piece(gatherer.log(options), options)


def cover(starts: Any, ends: Any, options: Sampling) -> sampling.Sampled:
    """The samples that say whether they are in any of some intervals."""
    begins, finishes = times.as_times(starts, "starts"), times.as_times(ends, "ends")
    count = len(begins.ticks)
    if count != len(finishes.ticks):
        raise ValueError(
            f"starts has {count} times, but ends has {len(finishes.ticks)}"
        )
    if not count:  # which is the same as one that takes no time
        for name in ("start", "end"):
            if getattr(options, name) is None:
                raise ValueError(f"there are no times, so {name} must be given")
        return cover([options.start], [options.start], options)
    begins = _dated(begins, "starts", options)
    finishes = _dated(finishes, "ends", options)
    if begins.kind != finishes.kind:
        raise TypeError(f"the intervals mix {begins.kind} with {finishes.kind}")
    spans = Rows(one_id(count), begins.ticks, np.empty((count, 0)), begins.ahead)
    gatherer = Gatherer(options)
    like = begins._replace(rounding=max(begins.rounding, finishes.rounding))
    gatherer.add(spans._replace(ends=finishes.ticks), like)
    log = gatherer.intervals("ends is before starts at position {}".format)
    return _only_piece(amounts.of_intervals(log.changes, log, options), options)
