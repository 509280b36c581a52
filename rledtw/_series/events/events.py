"""The way in for a log that is already in memory: `Runs.from_events` and `from_intervals`."""

from typing import Any

import numpy as np

from rledtw._series.about import About
from rledtw._series.agreement import S
from rledtw._series.arrays import foreign, inputs, libraries
from rledtw._series.arrays.states import coding_of
from rledtw._series.events import dating, logs, markers
from rledtw._series.events.changes import Gatherer
from rledtw._series.events.options import Sampling
from rledtw._series.events.rows import Rows
from rledtw._series.times import times
from rledtw._series.times.times import NUMBER, Times


def _dated(given: Any, name: str, options: Sampling) -> Times:
    numbers = times.as_times(given, name)
    is_date = numbers.kind == NUMBER and options.wants_dates()
    form = dating.form_of(numbers.ticks[:1000], True) if is_date else None
    found, wrong = dating.as_dates(numbers, form)
    for at in np.flatnonzero(wrong):
        raise ValueError(f"{name} has {numbers.ticks[at]} at position {at}, not {form}")
    return found


def _series(
    cls: type[S], like: Times, options: Sampling, names: Any, *fields: Any
) -> S:
    """`fields` are the values and any ends."""
    ids, (values, ends) = np.zeros(len(like.ticks), np.int64), fields
    new = Rows(ids, like.ticks, values, like.ahead, ends=ends)
    batches = [(new, like, "position {}".format)]
    (piece,) = logs.pieces(Gatherer(batches, options), batches, options)
    if piece.skipped:
        raise ValueError(f"the series is empty, as {piece.skipped}")
    about = About(piece.clock, coding_of(options.states), names)
    return cls._build(piece.values, piece.lengths, "drop", "values", about)


def sample(cls: type[S], given: Any, values: Any, options: Sampling) -> S:
    """The samples of events in any order. Of equal times, the last counts."""
    moments, known = _dated(given, "times", options), libraries.identify(values)
    levels = foreign.samples(known, foreign.Argument("values", options.states))
    inputs.refuse_axes(levels, "values")
    count = values.shape[0] if known.shape == "sparse" else len(levels)
    if count != len(moments.ticks):
        raise ValueError(
            f"times has {len(moments.ticks)} events, but values has {count}"
        )
    levels = levels if options.states else markers.blanked(levels, options.na_values)
    inputs.refuse_gaps(levels, "values", missing=options.missing)
    levels, names = (
        np.array(levels, order="C").reshape(count, -1),
        known.channel_names(),
    )
    names = names if len(names or ()) == levels.shape[1] else None
    options = options.but(is_one=options.how != "hold")
    return _series(cls, moments, options, names, levels, None)


def cover(cls: type[S], starts: Any, ends: Any, options: Sampling) -> S:
    """The samples that say whether they are in any of some intervals."""
    begins, stops = _dated(starts, "starts", options), _dated(ends, "ends", options)
    if (count := len(begins.ticks)) != len(stops.ticks):
        raise ValueError(f"starts has {count} times, but ends has {len(stops.ticks)}")
    if not count and (options.start is None or options.end is None):
        raise ValueError("there are no times, so end and start must be given")
    if not count:  # which is the same as one that takes no time
        return cover(cls, [options.start], [options.start], options)
    if begins.kind != stops.kind:
        raise TypeError(f"the intervals mix {begins.kind} with {stops.kind}")
    like = begins._replace(rounding=max(begins.rounding, stops.rounding))
    return _series(cls, like, options, None, np.empty((count, 0)), stops.ticks)
