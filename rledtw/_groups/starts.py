"""What an average or a clustering is given, checked; and where an average starts."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from rledtw._core.encoded import Encoded
from rledtw._engine import fitting
from rledtw._engine.options import Options
from rledtw._series import agreement, costs
from rledtw._series.arrays import inputs
from rledtw._series.arrays.inputs import Floats
from rledtw._series.members import runs_of
from rledtw._series.runs import Runs, build, wrap
from rledtw._series.series import ends_of
from rledtw._system import checks

_FEWEST_RUNS = 16  # that an average may always have


def numeric(X: Any, name: str) -> list[Runs]:
    """A collection that is not empty, and has no labels."""
    series = runs_of(X, name, labels=True)
    for place, x in enumerate(series):
        agreement.as_amounts(x._about, f"series {place} of {name}")
    return series


def settled(
    options: Options, series: list[Runs], firsts: list[Runs]
) -> tuple[Options, list[Runs]]:
    """The options for averaging some series, and the caller's `firsts` matched with those."""

    def name(place: int) -> str:
        return f"series {place} of X" if place < len(series) else "init"

    both = agreement.matched(series + firsts, name)
    return costs.prepare(options, both, name)[0], both[len(series) :]


def as_average(average: Encoded, series: Sequence[Runs]) -> Runs:
    """An average, with what is true of it and of all its series."""
    about = agreement.shared([x._about for x in series]).but(coding=None)
    sizes = list(map(len, series))
    if not min(sizes) <= average.size <= max(sizes):  # it has been stretched
        about = about.but(clock=None)
    elif about.clock and min(sizes) == max(sizes):
        clocks = [x._about.clock for x in series]
        if len({c and c.is_complete and (c.kind, c.ticks(0)) for c in clocks}) == 1:
            about = about.but(clock=clocks[0])
    return wrap(average, about)


def as_weights(weights: Any, count: int, name: str) -> Floats:
    """A weight for each series, of which some are above 0."""
    if weights is None:
        return np.ones(count)
    values = inputs.as_floats(inputs.as_array(weights, name), name)
    if values.shape != (count,):
        raise ValueError(
            f"{name} has shape {values.shape}, but there are {count} series"
        )
    wrong = np.flatnonzero(~((values >= 0) & (values < np.inf)))
    if wrong.size:
        raise ValueError(
            f"{name} must be finite and 0 or more, but has {values[wrong[0]]:g} "
            f"at position {wrong[0]}"
        )
    if not values.any():
        raise ValueError(f"{name} must have at least one weight that is not zero")
    return values


def as_most_runs(max_runs: Any) -> int | None:
    if max_runs is None:
        return None
    return min(checks.as_count(max_runs, "max_runs", 1), inputs.MAX_SAMPLES)


def usual_runs(series: list[Encoded]) -> int:
    """The default limit on the runs of these series' average."""
    return max(_FEWEST_RUNS, int(2 * np.median([x.runs for x in series])))


def stretched(x: Encoded, length: int) -> Encoded:
    """A series with its runs scaled to another length."""
    runs = wrap(x)
    ends = [
        (2 * end * length + x.size) // (2 * x.size) for end in ends_of(runs).tolist()
    ]
    return build(runs.values, np.diff(ends))._encoded


def within(x: Encoded, most_runs: int) -> Encoded:
    """A series, or a fit of it if it has too many runs."""
    if x.runs <= most_runs:
        return x
    runs = wrap(x)
    targets = np.column_stack([ends_of(runs)[1:], np.ones(x.runs), runs.values])
    return fitting.fit(targets.tobytes(), None, x.channels, most_runs)
