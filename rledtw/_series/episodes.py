"""`episodes`: the stretches in which something was on."""

from __future__ import annotations

from itertools import compress
from typing import Any

import numpy as np

from rledtw._series.arrays import inputs
from rledtw._series.arrays.inputs import Floats, Ints
from rledtw._series.collection import Collection, of_stretches, start_key
from rledtw._series.intake import one_series
from rledtw._series.runs import Runs
from rledtw._series.series import ends_of, rows_of
from rledtw._series.times.clock import as_samples


def episodes(
    x: Any,
    *,
    above: Any,
    gap: Any = 0,
    shortest: Any = 0,
    margin: Any = 0,
    peak: Any = None,
    blip: Any = 0,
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
    peak
        Those that never reach this are left out too. It is one number, or one for each channel.
    blip
        Bursts that last no longer than this neither begin nor prolong an episode, such as the
        turns of a drum after a wash. Inside an episode they count if they are as close together.

    `gap`, `shortest`, `margin` and `blip` are numbers of samples, or times such as "15min".

    >>> dict(episodes([0, 9, 0, 9, 0, 0, 9], above=5, gap=1, shortest=2))
    {1: Runs([9, 0, 9], [1, 1, 1])}
    """
    runs = one_series(x, "x")
    starts, stops, is_cut_off = (
        own.tolist() for own in find(runs, above, gap, shortest, margin, peak, blip)
    )
    found = of_stretches(
        [start_key(runs, start) for start in starts],
        [(runs, start, stop) for start, stop in zip(starts, stops, strict=True)],
    )
    found._cut_off = set(compress(found, is_cut_off))
    found._why_empty = "" if found else why_none(runs, above, shortest, peak, blip)
    return found


def why_none(x: Runs, above: Any, shortest: Any, peak: Any, blip: Any, **_: Any) -> str:
    levels, above = thresholds(x, above, "above"), str(above).removesuffix(".0")
    if not np.any(x.values > levels):
        return f"no value is over {above}, and the greatest is {x.values.max():g}"
    limits = {"shortest": shortest, "peak": peak, "blip": blip}
    given = " and ".join(f"{name}={own!r}" for name, own in limits.items() if own)
    return f"no stretch over {above} passes {given}"


def find(
    x: Runs, above: Any, gap: Any, shortest: Any, margin: Any, peak: Any, blip: Any
) -> tuple[Ints, Ints, Any]:
    """Each episode's start and stop, and whether it is at an end of x without its margin."""
    spans = {"gap": gap, "shortest": shortest, "margin": margin, "blip": blip}
    gap, shortest, margin, blip = (
        min(as_samples(own, x._about.clock, name, up=name == "shortest"), len(x) + 1)
        for name, own in spans.items()
    )
    is_on = (rows_of(x) > thresholds(x, above, "above")).any(axis=1)
    starts, stops = _without_blips(x, is_on, gap, blip)
    kept = stops - starts >= shortest
    if peak is not None:
        peaks = ends_of(x)[:-1][(rows_of(x) >= thresholds(x, peak, "peak")).any(axis=1)]
        kept &= peaks.searchsorted(starts) < peaks.searchsorted(stops)
    starts, stops = starts[kept], stops[kept]
    # Starts are keys, so those that a margin takes back to sample 0 stay one apart.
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
    return _joined(borders[::2], borders[1::2], gap)


def _joined(starts: Ints, stops: Ints, gap: int) -> tuple[Ints, Ints]:
    joined = np.flatnonzero(starts[1:] - stops[:-1] <= gap)
    return np.delete(starts, joined + 1), np.delete(stops, joined)


def _without_blips(x: Runs, is_on: Any, gap: int, blip: int) -> tuple[Ints, Ints]:
    """The episodes' starts and stops. Close blips bridge a pause, but none lies at an end."""
    (firsts, lasts), close = (
        own[:, own[1] - own[0] > blip]
        for own in (
            np.array(stretches(x, is_on, pause)) for pause in (0, min(blip, gap))
        )
    )
    begins, ends = (
        firsts.searchsorted(own) for own in _joined(close[0], close[1], gap)
    )
    return firsts[begins[begins < ends]], lasts[ends[begins < ends] - 1]


def thresholds(x: Runs, given: Any, name: str) -> Floats:
    """A level for all channels of a series, or one for each."""
    sizes = 1, x._encoded.channels
    if isinstance(given, str) or np.ndim(given) > 1 or np.size(given) not in sizes:
        raise TypeError(
            f"{name} must be a number, or one for each channel, not {given!r}"
        )
    levels = inputs.as_floats(np.ravel(given), name)
    if np.isnan(levels).any():
        raise ValueError(f"{name} must be a number, not {given!r}")
    return levels
