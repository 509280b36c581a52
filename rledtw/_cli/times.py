"""Between the times that the command takes and prints, and the samples of a series."""

from __future__ import annotations

from typing import Any

import rledtw
from rledtw._cli.output import Verbatim
from rledtw._series.events.options import Sampling
from rledtw._series.times.times import AWARE, NAIVE, spell


def as_times(x: rledtw.Runs, start: int, stop: int) -> dict[str, Verbatim]:
    clock = x._about.clock
    if clock is None or not clock.is_complete:
        return {}
    return {
        "start_time": Verbatim(clock.spell(start)),
        "stop_time": Verbatim(clock.spell(stop)),
    }


def sample_at(x: rledtw.Runs, given: Any, flag: str) -> int | None:
    """The sample for a time of a log, or for a number that counts the samples of any other file."""
    clock = x._about.clock
    if given is None or (clock is None and isinstance(given, int) and given >= 0):
        return given
    if clock is None:
        raise ValueError(
            f"the query's file has no times, so {flag} counts samples from 0"
        )
    if not clock.is_complete:
        raise ValueError(
            f"{flag} needs each sample's time, so drop none, and pass --date-order"
        )
    # Dates may be given as numbers, as the log's own may be.
    if clock.kind in (NAIVE, AWARE) and not isinstance(given, str):
        time = Sampling(start=given).limit("start", clock.kind)
        given = spell(time or 0, clock.kind, None)
    return min(max(clock.first_from(clock.moment(given, flag), len(x)), 0), len(x))
