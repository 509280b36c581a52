"""The options that say how a log is sampled."""

import datetime as dt
import re
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from rledtw._series.arrays import inputs
from rledtw._series.arrays.states import States, filler
from rledtw._series.events import dating, markers
from rledtw._series.times import times, zones
from rledtw._series.times.times import AWARE, DURATION, NAIVE, NUMBER, Times
from rledtw._system import checks
from rledtw._system.checks import HOLD, START

HOWS = ("hold", "mean", "sum", "increase")
STAMPS = ("start", "end")


class Phase(NamedTuple):
    """Where periods begin: so long after midnight, or at a date and whole periods from it."""

    ticks: Any
    is_date: bool


@dataclass(frozen=True)
class Sampling:
    """These have the meanings that `read` and `split` give them."""

    step: Any = None
    start: Any = None
    end: Any = None
    missing: inputs.Missing = "error"
    how: str = HOLD
    max_gap: Any = None
    zone: dt.tzinfo | str | None = None
    every: Any = None
    partial: bool = False
    coverage: float | None = None
    states: Any = None
    stamps: str = START
    origin: Any = None
    na_values: Any = None
    is_one: bool = False  # whether rows of one time are known to be of one sensor
    sensors: int = 1  # ids that are the channels of one series

    def __post_init__(self) -> None:
        if not isinstance(self.states, States):
            object.__setattr__(self, "states", States.given(self.states))
        filler(self.missing, self.states)
        object.__setattr__(self, "na_values", markers.as_markers(self.na_values))
        for name, choices in ("how", HOWS), ("stamps", STAMPS):
            given = getattr(self, name)
            if not isinstance(given, str) or given not in choices:
                raise ValueError(f"{name} must be one of {choices}, not {given!r}")
        if self.states is not None and self.how != "hold":
            raise ValueError(f'states have no {self.how}, so they need how="hold"')
        for name in ("origin", "coverage") if self.every is None else ():
            if getattr(self, name) is not None:
                raise ValueError(f"{name}= is about periods, so it needs every=")
        if self.zone is not None:
            zones.rules(self.zone)
        if self.coverage is not None:
            if checks.as_amount(self.coverage, "coverage") > 1:
                raise ValueError(f"coverage must be from 0 to 1, not {self.coverage}")
            if isinstance(self.missing, str) and self.missing == "error":
                object.__setattr__(self, "missing", "hold")

    def but(self, **changed: Any) -> Self:
        return replace(self, **changed)

    @property
    def labels_grow(self) -> bool:
        return self.states is not None and self.states.grows

    def needs_times(self) -> bool:
        given = self.step, self.start, self.end, self.max_gap, self.zone, self.every
        is_plain = self.how == "hold" and self.stamps == "start"
        return not is_plain or any(option is not None for option in given)

    @property
    def needs_all_rows(self) -> bool:
        """Whether rows that repeat a value still say something."""
        return self.how == "increase" or self.stamps == "end"

    @property
    def may_thin(self) -> bool:
        """Whether the samples may need fewer changes than the log has."""
        is_cut = self.start is not None or self.end is not None
        return is_cut or not isinstance(self.how, checks.Unsaid)

    def wants_dates(self) -> bool:
        """Whether times that are plain numbers can only be meant as dates."""
        if self.step is not None:
            return times.size_of(self.step, "step")[1] != NUMBER
        return self.zone is not None or (
            checks.is_time(self.every) and str(self.every)[-1].isalpha()
        )

    def limit(self, name: str, log_kind: str, zone: zones.Zone | None = None) -> Any:
        """`start`, `end` or a dated `origin`, as the times of a log in some zone have it."""
        if getattr(self, name) is None:
            return None
        time, kind = times.as_time(getattr(self, name), name)
        if kind == NUMBER and log_kind in (NAIVE, AWARE):
            one = Times(np.array([time]), kind)
            one = dating.as_dates(one, dating.form_of(one.ticks, True))[0]
            time, kind = one.ticks.tolist()[0], one.kind
        if (kind, log_kind) == (NAIVE, AWARE):
            time, kind = zones.first_from_local(zone, int(time)), AWARE
        if kind != log_kind:
            hint = "; pass zone= with the place of the times" * (kind == AWARE)
            raise TypeError(f"the times and {name} mix {log_kind} with {kind}{hint}")
        return time

    def phase(self, kind: str, zone: zones.Zone | None) -> Phase:
        """`origin`, on the local clock."""
        given = self.origin
        if given is None:
            return Phase(0, False)
        if isinstance(given, str) and kind != NUMBER:
            if clock := re.fullmatch(r"(\d\d?):([0-5]\d)(?::([0-5]\d))?", given):
                hours, minutes, seconds = map(int, clock.groups("0"))
                given = dt.timedelta(0, 3600 * hours + 60 * minutes + seconds)
            elif given[-1:].isalpha() and ":" not in given:
                return Phase(times.size_of(given, "origin")[0], False)
        if kind != NUMBER and (own := times.as_time(given, "origin"))[1] == DURATION:
            return Phase(own[0], False)
        time = self.limit("origin", kind, zone)
        return Phase(zones.to_local(zone, time) if kind == AWARE else time, True)

    @classmethod
    def among(cls, arguments: dict[str, Any]) -> Self:
        """Those of a function's arguments that are options."""
        names = arguments.keys() & cls.__dataclass_fields__
        return cls(**{name: arguments[name] for name in names})
