"""The columns that tell a series, a match or an episode from the others."""

from __future__ import annotations

import datetime as dt
from argparse import Namespace
from typing import Any

from rledtw._cli import sources, times
from rledtw._cli.output import Verbatim
from rledtw._pairs.matches import Matches
from rledtw._series.collection import integrals
from rledtw._series.runs import Runs

Row = dict[str, Any]


def of_key(key: Any, arguments: Namespace) -> Row:
    """A series' id and the start of its period, which are the last parts of its key."""
    flags = {"id": arguments.by, "start": arguments.every}
    names = [name for name, given in flags.items() if given is not None]
    parts = key[len(key) - len(names) :] if names else ()
    row = dict(zip(names, map(sources.spelled, parts), strict=True))
    return row | ({"start": Verbatim(row["start"])} if "start" in row else {})


def of_cycle(x: Runs) -> Row:
    """How long a stretch is, in seconds if it has a clock, and its integral."""
    duration = len(x) * (x.step or 1)
    if not isinstance(duration, int | float):
        duration = duration / dt.timedelta(seconds=1)
    return {
        "duration": int(duration) if duration % 1 == 0 else duration,
        **integrals(x),
    }


def _of_match(x: Runs, match: tuple[int, int, float], as_cycle: bool) -> Row:
    start, stop, distance = match
    row = {"start": start, "stop": stop, "distance": distance} | times.as_times(
        x, start, stop
    )
    return row | (of_cycle(x[start:stop]) if as_cycle else {})


def of_matches(found: Matches, log: Any, as_cycles: bool = False) -> list[Row]:
    """A row for each match in a series, or in a dict of them."""
    if found.keys is None:
        return [_of_match(log, match, as_cycles) for match in found]
    return [
        {"name": sources.spelled(key)} | _of_match(log[key], match, as_cycles)
        for key, match in zip(found.keys, found, strict=True)
    ]


def header_of_matches(log: Any, as_cycles: bool = False) -> list[str]:
    logs, first = ([log], []) if isinstance(log, Runs) else (log.values(), ["name"])
    return [
        *first,
        *{name: None for x in logs for name in _of_match(x, (0, 1, 0), as_cycles)},
    ]
