"""What an average or a clustering is given, checked; and where an average starts."""

from __future__ import annotations

from typing import Any

import numpy as np

from rledtw._arrays import inputs
from rledtw._arrays.inputs import Floats
from rledtw._arrays.states import States
from rledtw._core.series import Encoded
from rledtw._engine import fitting
from rledtw._series.members import encode_nonempty
from rledtw._series.runs import build, ends_of, wrap
from rledtw._system import checks

_FEWEST_RUNS = 16  # that an average may always have


def encode_numbers(X: Any, name: str, like: Encoded | None = None) -> list[Encoded]:
    """A collection that is not empty, and has no labels."""
    states = States()
    series = encode_nonempty(X, name, like, states)
    if states.labelled:
        raise TypeError(
            f"{states.labelled} has labels, which have no average; cluster them around "
            'medoids, from pdist(X, cost="mismatch") and the kmedoids package'
        )
    return series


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
