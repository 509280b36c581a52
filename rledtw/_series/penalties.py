"""The default penalties. Each is a multiple of a series' `spread`."""

from __future__ import annotations

import math
import statistics
from collections.abc import Sequence
from typing import Any

import numpy as np

from rledtw._core.encoded import Encoded
from rledtw._engine.options import BELOW_FACTOR, Options, options_in
from rledtw._series import costs
from rledtw._series.arrays.inputs import Floats
from rledtw._series.runs import Runs, wrap

_SHARE = 0.1
STIFFNESS = 5  # times the default keeps a burst apart from a long cycle


def for_query(query: Encoded, options: Options) -> float:
    """The default of `search`. The options are ready for the query."""
    return _median([query], options, "the query is", "the query has")


def is_auto(penalty: Any) -> bool:
    if isinstance(penalty, str) and penalty != "auto":
        raise ValueError(f'penalty must be a number or "auto", not {penalty!r}')
    return isinstance(penalty, str)


def options_before(arguments: dict[str, Any]) -> Options:
    """The Options among a function's arguments, with 0 in place of penalty="auto"."""
    return options_in(
        arguments | {"penalty": 0} if is_auto(arguments["penalty"]) else arguments
    )


def for_all(series: list[Runs], options: Options, name: str) -> float:
    """The median of that default over the series that vary."""
    ready, (coded,) = costs.Collections(options, **{name: series}).encode()
    return _median(
        coded, ready, f"all series of {name} are", f"the series of {name} have"
    )


def for_groups(series: list[Runs], options: Options, name: str) -> float:
    """What penalty="auto" is for the clusterers and the matrices."""
    if all(x.n_runs == 1 and not x.states for x in series) and isinstance(
        options.cost, str
    ):
        # Square bursts are flat, so they are measured with a sample at rest.
        series = [Runs([x[0], 0 * x[0]], [1, 1]) for x in series]
    return STIFFNESS * for_all(series, options, name)


def for_outliers(series: list[Runs], options: Options) -> float:
    """The median `spread`. For the absolute cost it is the median standard deviation.

    A cycle is flat for most of its time, so its absolute spread would be too small.
    """
    if options.is_cost("absolute"):
        return math.sqrt(for_outliers(series, options.but(cost="squared")))
    return for_groups(series, options, "X") / (STIFFNESS * _SHARE)


def _median(series: Sequence[Encoded], options: Options, are: str, have: str) -> float:
    share = _SHARE
    if options.is_cost("one_sided"):  # or a path would warp to dodge other loads
        share, options = BELOW_FACTOR, options.but(cost="absolute")
    found = [share * spread(x, options) for x in series if x.runs > 1]
    penalty = statistics.median([own for own in found if own] or [0.0])
    if not 0 < penalty < math.inf:
        fault = f"{are} flat" if penalty == 0 else f"{have} values too large"
        raise ValueError(f"{fault}, so there is no default penalty; pass penalty=")
    return penalty


def spread(x: Encoded, options: Options) -> float:
    """The mean cost between a series and the flat line that fits it best."""
    own = wrap(x)
    values, shares = own.values.reshape(x.runs, -1), own.lengths / x.size
    if options.weights is not None:
        values = values * options.weights ** (0.5 if options.cost == "squared" else 1)
    with np.errstate(over="ignore", under="ignore", invalid="ignore"):
        return float(_spread(values, shares, options.cost))


def _spread(values: Floats, shares: Floats, cost: Any) -> float:
    if isinstance(cost, str) and cost == "squared":
        gaps = values - values[0]
        return (shares @ (gaps - shares @ gaps) ** 2).sum()
    return float(shares @ local_costs(values, usual(values, shares, cost), cost))


def usual(values: Floats, shares: Floats, cost: Any) -> Floats:
    """The row that costs least against some rows. For "squared" it is their median."""
    if not isinstance(cost, str):
        counts = (np.bincount(own.astype(int), shares, len(cost)) for own in values.T)
        return np.array([(count @ cost).argmin() for count in counts], float)
    if cost == "mismatch":
        rows, states = np.unique(values, axis=0, return_inverse=True)
        return rows[np.bincount(states.ravel(), shares).argmax()]
    order = np.argsort(values, axis=0)
    rank = BELOW_FACTOR / (BELOW_FACTOR + 1) if cost == "one_sided" else 0.5
    middle = np.argmax(np.cumsum(shares[order], axis=0) >= rank, axis=0)
    channels = np.arange(values.shape[1])
    return values[order[middle, channels], channels]


def local_costs(a: Floats, b: Floats, cost: Any) -> Floats:
    """The costs between arrays that broadcast, channels last. `cost` is a name or a table."""
    if not isinstance(cost, str):
        return np.asarray(cost)[a.astype(int), b.astype(int)].sum(axis=-1)
    if cost == "mismatch":
        return 1.0 * (a != b).any(axis=-1)
    if cost == "one_sided":
        return np.maximum(BELOW_FACTOR * (a - b), b - a).sum(axis=-1)
    return (np.abs(a - b) ** (2 if cost == "squared" else 1)).sum(axis=-1)
