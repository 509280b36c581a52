"""The options that say how a log is sampled."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass
from typing import Any

import numpy as np

from rledtw._series.arrays import inputs
from rledtw._series.events import dating
from rledtw._series.times import times, zones
from rledtw._series.times.times import AWARE, NAIVE, NUMBER, Times
from rledtw._system import checks

HOWS = ("hold", "mean")


@dataclass(frozen=True)
class Sampling:
    """These have the meanings that `read` and `split` give them."""

    step: Any = None
    start: Any = None
    end: Any = None
    missing: inputs.Missing = "error"
    how: str = "hold"
    max_gap: Any = None
    zone: dt.tzinfo | str | None = None
    every: Any = None
    partial: bool = False
    coverage: float | None = None
    states: Any = None

    def __post_init__(self) -> None:
        if not isinstance(self.how, str) or self.how not in HOWS:
            raise ValueError(f"how must be one of {HOWS}, not {self.how!r}")
        if self.states is not None and self.how == "mean":
            raise ValueError(
                'states have no mean, so how="mean" does not go with states='
            )
        if self.zone is not None:
            zones.rules(self.zone)
        if self.coverage is not None:
            if checks.as_amount(self.coverage, "coverage") > 1:
                raise ValueError(
                    f"coverage is a share from 0 to 1, not {self.coverage}"
                )
            if self.every is None:
                raise ValueError(
                    "coverage= is a share of each period, so it needs every="
                )
            if isinstance(self.missing, str) and self.missing == "error":
                object.__setattr__(self, "missing", "hold")

    def needs_times(self) -> bool:
        given = self.step, self.start, self.end, self.max_gap, self.zone, self.every
        return self.how != "hold" or any(option is not None for option in given)

    def wants_dates(self) -> bool:
        """Whether times that are plain numbers can only be meant as dates."""
        if self.step is not None:
            return times.size_of(self.step, "step")[1] != NUMBER
        return self.zone is not None or (
            isinstance(self.every, str) and self.every[-1:].isalpha()
        )

    def limit(self, name: str, log_kind: str) -> int | float | None:
        """`start` or `end`, as a log's times have it."""
        if getattr(self, name) is None:
            return None
        time, kind = times.as_time(getattr(self, name), name)
        if kind == NUMBER and log_kind in (NAIVE, AWARE):
            one = Times(np.array([time]), 1, kind)
            one = dating.as_dates(one, dating.form_of(one.ticks, True))[0]
            time, kind = one.ticks.tolist()[0], one.kind
        if kind == NAIVE and self.zone is not None:
            time, kind = zones.first_from_local(self.zone, int(time)), AWARE
        if kind != log_kind:
            hint = '; a zone is written as in "2025-01-31T00:00Z"' * (
                AWARE in (log_kind, kind)
            )
            raise TypeError(
                f"the times, start and end mix {log_kind} with {kind}{hint}"
            )
        return time
