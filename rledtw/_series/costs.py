"""The series of one call, made ready for its options.

Labels are coded, a window in time becomes samples, and a cost function becomes a table.
"""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rledtw._core.encoded import Encoded, from_runs
from rledtw._core.plain import from_plain
from rledtw._engine import cost_tables
from rledtw._engine.options import Options
from rledtw._series import agreement, mistakes
from rledtw._series.about import About
from rledtw._series.arrays import inputs, libraries
from rledtw._series.arrays.inputs import Floats
from rledtw._series.arrays.states import States
from rledtw._series.intake import about_of, as_encoded
from rledtw._series.runs import Runs, flattened, wrap

Cost = str | ArrayLike | Callable[[Any, Any], Any]
Weights = ArrayLike | None
Window = int | str | dt.timedelta | None
Groups = list[list[Encoded]]
Pair = tuple[Encoded, Encoded, Options]  # what the compiled functions of one pair take

_KNOW_NOTHING = {np.ndarray, list}
_NEVER_FRAMES = {Runs, *_KNOW_NOTHING}


def states_for(cost: Any) -> States | None:
    """A coding for a call's labels, if its cost makes sense for any coding."""
    return States() if isinstance(cost, str) and cost == "mismatch" else None


def encode_pair(
    x: Any, y: Any, states: States | None, names: tuple[str, str] = ("x", "y")
) -> tuple[Encoded, Encoded]:
    """Two series with their labels coded alike, but not yet made ready for a table."""
    if type(x) not in _NEVER_FRAMES:
        mistakes.refuse_reordered(
            libraries.column_names(x), libraries.column_names(y), *names
        )
    first = as_encoded(x, names[0], states)
    second = as_encoded(y, names[1], states)
    _check_channels((x, y), (first, second), names)
    if states is not None:
        ((first, second),) = in_order(states, [[first, second]])
    return first, second


def _check_channels(
    given: tuple[Any, Any], pair: tuple[Encoded, Encoded], names: tuple[str, str]
) -> None:
    channels, others = pair[0].channels, pair[1].channels
    if channels != others:
        raise ValueError(
            f"{names[0]} and {names[1]} must have the same number of channels, but "
            f"{names[0]} has {channels} and {names[1]} has {others}"
        )
    for side in range(2 if channels >= mistakes.MANY_CHANNELS else 0):
        if not isinstance(given[side], Runs):
            mistakes.warn_of_channels_first(pair[side], names[side])


def prepare_pair(
    x: Any, y: Any, options: Options, names: tuple[str, str] = ("x", "y")
) -> Pair:
    """Two series of any kind, ready for the compiled functions."""
    # The usual cases are spelled out, as any more calls would show on a short pair.
    if type(x) is type(y) is Runs:
        alike = options.ready and x._units == y._units
        if alike and (not x._about.is_labels or options.cost == "mismatch"):
            return x._encoded, y._encoded, options
    elif options.ready and type(x) in _KNOW_NOTHING and type(y) in _KNOW_NOTHING:
        first, second = from_plain(x), from_plain(y)
        if first is not None and second is not None:
            if first.channels + second.channels > 2:
                _check_channels((x, y), (first, second), names)
            return first, second, options
    first, second = encode_pair(x, y, states_for(options.cost), names)
    abouts = [
        about_of(x, first.size, first.channels),
        about_of(y, second.size, first.channels),
    ]
    options, ((first,), (second,)) = prepare(
        options, [[first], [second]], abouts, lambda g, _: names[g]
    )
    return first, second, options


def in_order(states: States, groups: Groups) -> Groups:
    """Recode labels in sorted order, so that no result depends on which came first."""
    if not (states.grows and states.codes):
        return groups
    codes = states.put_in_order()
    if np.all(np.diff(codes) > 0):
        return groups
    return [
        [_with_values(x, codes[_rows(x).astype(int)]) for x in group]
        for group in groups
    ]


def with_labels(series: list[Runs], states: States | None) -> list[Runs]:
    """Some series that were coded together, each knowing the labels if there are any."""
    if states is None or not states.codes:
        return series
    (encoded,) = in_order(states, [[x._encoded for x in series]])
    coding = states.coding()
    return [
        wrap(own, x._about.but(coding=coding))
        for own, x in zip(encoded, series, strict=True)
    ]


def prepare(
    options: Options,
    groups: Groups,
    abouts: Sequence[About],
    name: Callable[[int, int], str],
) -> tuple[Options, Groups]:
    """Options that hold no function and no time, and series that hold codes for a table.

    `abouts` has what each series knows, group after group. `name` spells a series for a
    message, from its group and its place there.
    """

    def by_place(place: int) -> str:
        group = 0
        while place >= len(groups[group]):
            group, place = group + 1, place - len(groups[group])
        return name(group, place)

    options = agreement.settled(options, abouts, by_place)
    if options.weights is not None and any(groups):
        return _weighted(options, groups, by_place(0))
    if isinstance(options.cost, str) or not any(groups):
        return options, groups
    if callable(options.cost):
        return _tabulate(options, groups)
    states = len(options.cost)
    for number, group in enumerate(groups):
        for index, x in enumerate(group):
            if not x.fits_table(states):
                runs = wrap(x)
                at = int(np.argmin(np.isin(runs.values, np.arange(states))))
                raise ValueError(
                    f"{name(number, index)} has {runs.values.flat[at]:g} at "
                    f"{inputs.position(at, runs.values.shape, runs.lengths)}, but cost is a "
                    f"table for the codes 0 to {states - 1}"
                )
    return options, groups


def _weighted(options: Options, groups: Groups, first: str) -> tuple[Options, Groups]:
    """Leave out the channels of no weight, which would only break the others' runs up."""
    weights, channels = options.weights, next(chain(*groups)).channels
    if len(weights) != channels:
        raise ValueError(
            f"channel_weights= needs a weight for each channel, but it has {len(weights)} "
            f"and {first} has {channels}"
        )
    if weights.all() or options.channels == "apart":
        return options, groups
    return options.but(channel_weights=weights[weights > 0]), [
        [_with_values(x, _rows(x)[:, weights > 0]) for x in group] for group in groups
    ]


def _tabulate(options: Options, groups: Groups) -> tuple[Options, Groups]:
    series = list(chain(*groups))
    rows = np.concatenate([_rows(x) for x in series])
    each = rows.shape[1] if options.channels == "apart" else 1  # codes for a run
    rows = rows.reshape(len(rows) * each, -1)
    if rows.shape[1] == 1:  # which is far faster
        distinct, codes = np.unique(rows, return_inverse=True)
    else:
        distinct, codes = np.unique(rows, axis=0, return_inverse=True)
    table = _function_table(options.cost, distinct.reshape(len(distinct), -1))
    ends = np.cumsum([x.runs for x in series])
    parts = np.split(codes.reshape(-1, each).astype(float), ends)
    coded = map(_with_values, series, parts)
    return options.but(cost=table), [[next(coded) for _ in group] for group in groups]


def _function_table(function: Callable[[Any, Any], Any], values: Floats) -> Floats:
    """The checked costs between some values, which have a row each."""
    count, channels = values.shape
    cost_tables.require_room(count, channels)
    table = np.asanyarray(function(values[:, None].copy(), values[None].copy()))
    if table.shape != (count, count) and (
        channels > 1 or table.shape != (count, count, 1)
    ):
        raise ValueError(
            f"cost was called on arrays of shapes {(count, 1, channels)} and "
            f"{(1, count, channels)}, so it must give one of shape {(count, count)}, not "
            f"{table.shape}; the last axis is the channels"
        )
    shown = values.tolist() if channels > 1 else values.ravel().tolist()
    return cost_tables.checked(
        table.reshape(count, count),
        lambda row, column: f"cost({shown[row]}, {shown[column]})",
        computed=True,
    )


def _rows(x: Encoded) -> Floats:
    return np.frombuffer(x.values).reshape(x.runs, -1)


def _with_values(x: Encoded, values: Floats) -> Encoded:
    return from_runs(flattened(values), wrap(x).lengths)
