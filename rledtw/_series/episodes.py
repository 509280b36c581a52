"""`episodes`: the stretches in which something was on."""

from __future__ import annotations

from itertools import compress
from typing import Any

import numpy as np

from rledtw._series.arrays import inputs
from rledtw._series.arrays.inputs import Ints
from rledtw._series.collection import Collection, of_stretches, start_key
from rledtw._series.intake import one_series
from rledtw._series.runs import Runs
from rledtw._series.series import ends_of
from rledtw._series.times import clock as clocks
from rledtw._system import checks


def episodes(
    x: Any, *, above: Any, gap: Any = 0, shortest: Any = 0, margin: Any = 0
) -> Collection:
    """The stretches of a series that are over a threshold, such as each run of a machine.

    The key of each is its start: a time, or a sample's number if there is no clock.

    Parameters
    ----------
    above
        The threshold, or one for each channel. A sample counts if any channel is over its.
    gap
        Stretches are joined across pauses of up to this.
    shortest
        Those that then last less than this are left out.
    margin
        The rest are widened by this on both sides, as far as the series goes.

    The last three are numbers of samples, or times such as "15min".

    >>> dict(episodes([0, 9, 0, 9, 0, 0, 9], above=5, gap=1, shortest=2))
    {1: Runs([9, 0, 9], [1, 1, 1])}
    """
    runs = one_series(x, "x")
    starts, stops, is_cut_off = (
        own.tolist() for own in find(runs, above, gap, shortest, margin)
    )
    found = of_stretches(
        [start_key(runs, start) for start in starts],
        [(runs, start, stop) for start, stop in zip(starts, stops, strict=True)],
    )
    found._cut_off = set(compress(found, is_cut_off))
    found._why_empty = "" if found else why_none(runs, above, shortest)
    return found


def why_none(x: Runs, above: Any, shortest: Any) -> str:
    levels, above = _thresholds(x, above), str(above).removesuffix(".0")
    if np.any(x.values > levels):
        return f"no stretch is over {above} for as long as shortest={shortest!r}"
    return f"no value is over {above}, and the greatest is {x.values.max():g}"


def find(
    x: Runs, above: Any, gap: Any, shortest: Any, margin: Any
) -> tuple[Ints, Ints, Any]:
    """Each episode's start and stop, and whether it is at an end of x without its margin."""
    gap, margin = _in_samples(x, gap, "gap"), _in_samples(x, margin, "margin")
    shortest = _in_samples(x, shortest, "shortest", up=True)
    is_on = (x.values.reshape(x.n_runs, -1) > _thresholds(x, above)).any(axis=1)
    starts, stops = stretches(x, is_on, gap)
    kept = stops - starts >= shortest
    starts, stops = starts[kept], stops[kept]
    # Starts are keys, so those that the series' own start holds back stay a sample apart.
    earliest = np.arange(len(starts))
    is_cut_off = (starts == 0) | (stops == len(x))
    return (
        np.maximum(starts - margin, earliest),
        np.minimum(stops + margin, len(x)),
        is_cut_off,
    )


def stretches(x: Runs, is_on: Any, gap: int) -> tuple[Ints, Ints]:
    """The starts and stops of some marked runs, joined across pauses of up to `gap`."""
    borders = ends_of(x)[np.flatnonzero(np.diff(is_on, prepend=False, append=False))]
    starts, stops = borders[::2], borders[1::2]
    joined = np.flatnonzero(starts[1:] - stops[:-1] <= gap)
    return np.delete(starts, joined + 1), np.delete(stops, joined)


def _thresholds(x: Runs, above: Any) -> Any:
    channels = x._encoded.channels
    if (
        isinstance(above, str)
        or np.ndim(above) > 1
        or np.size(above) not in (1, channels)
    ):
        raise TypeError(
            f"above must be a number, or one for each channel, not {above!r}"
        )
    levels = inputs.as_floats(np.ravel(above), "above")
    if np.isnan(levels).any():
        raise ValueError(f"above must be a number, not {above!r}")
    return levels


def _in_samples(x: Runs, span: Any, name: str, up: bool = False) -> int:
    if checks.is_time(span):
        samples = clocks.in_samples(span, x._about.clock, name, up)
    else:
        samples = checks.as_count(span, name, 0)
    return min(samples, len(x) + 1)
