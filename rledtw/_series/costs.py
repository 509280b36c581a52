"""The series of one call, made ready for its options.

They are matched, a window in time becomes samples, and a cost function becomes a table.
"""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rledtw._core.encoded import Encoded
from rledtw._core.plain import from_plain
from rledtw._engine import cost_tables
from rledtw._engine.labelled_costs import LabelledCosts, has_labels
from rledtw._engine.options import Options
from rledtw._series import agreement, members, mistakes
from rledtw._series.agreement import Namer
from rledtw._series.arrays import inputs, libraries
from rledtw._series.arrays.inputs import Floats
from rledtw._series.arrays.states import Coding, Found
from rledtw._series.intake import as_runs
from rledtw._series.runs import Runs, build
from rledtw._series.series import rows_of
from rledtw._series.times import clock as clocks

Cost = str | ArrayLike | Mapping[Any, Any] | Callable[[Any, Any], Any]
Weights = ArrayLike | None
Window = int | str | dt.timedelta | None
Pair = tuple[Encoded, Encoded, Options]  # what the compiled functions of one pair take


def takes_labels(cost: Any) -> bool:
    """Whether a cost makes sense for labels, whatever their codes."""
    return cost == "mismatch" if isinstance(cost, str) else has_labels(cost)


def encode_pair(
    x: Any, y: Any, labels: bool, names: tuple[str, str] = ("x", "y")
) -> list[Runs]:
    """Two series of any kind, matched."""
    pair = [as_runs(x, names[0], labels=labels), as_runs(y, names[1], labels=labels)]
    side = len(pair[1]) > len(pair[0])
    found = agreement.matched(pair, names.__getitem__)
    mistakes.refuse_channels_first((x, y)[side], pair[side], names[side])
    return found


def prepare_pair(
    x: Any, y: Any, options: Options, names: tuple[str, str] = ("x", "y")
) -> Pair:
    """Two series of any kind, ready for the compiled functions."""
    # The usual cases are spelled out, as any more calls would show on a short pair.
    if type(x) is type(y) is Runs:
        alike = options.ready and x._units == y._units
        if alike and (not x._about.is_labels or options.cost == "mismatch"):
            return x._encoded, y._encoded, options
    elif (first := from_plain(x)) and (second := from_plain(y)):
        few = first.channels < mistakes.MANY_CHANNELS or first.channels < first.size
        if options.ready and first.channels == second.channels and few:
            return first, second, options
    pair = encode_pair(x, y, takes_labels(options.cost), names)
    options, (first, second) = prepare(options, pair, names.__getitem__)
    return first, second, options


class Collections:
    """The collections of one call, by name: first counted, and then encoded together."""

    def __init__(self, options: Options, **given: Any) -> None:
        self.options, self._labels = options, takes_labels(options.cost)
        columns = [libraries.identify(own).column_names() for own in given.values()]
        if mistakes.is_reordered(columns[0], columns[-1]):
            raise ValueError(
                f"{' and '.join(given)} have their columns in another order, and those "
                "are the samples; put them in the same order"
            )
        self._members = {
            name: members.members(each, name, self._labels)
            for name, each in given.items()
        }
        self.counts = tuple(map(len, self._members.values()))

    def _name(self, place: int) -> str:
        group = int(place >= self.counts[0])
        return (
            f"series {place - group * self.counts[0]} of {list(self._members)[group]}"
        )

    def encode(self) -> tuple[Options, list[list[Encoded]]]:
        """The options to run with, and the series of each collection."""
        series: list[Runs] = []
        for name, each in self._members.items():
            series += members.encode_all(each, name, self._labels)
        self.series = agreement.matched(series, self._name)
        options, ready = prepare(self.options, self.series, self._name)
        groups = [ready[: self.counts[0]], ready[self.counts[0] :]]
        return options, groups[: len(self.counts)]


def prepare(
    options: Options, series: list[Runs], name: Namer
) -> tuple[Options, list[Encoded]]:
    """For matched series: options that hold no function and no time, and the runs to sweep."""
    if isinstance(options.cost, str) and not takes_labels(options.cost):
        for place in (i for i, x in enumerate(series) if x._about.is_labels):
            agreement.as_amounts(series[place]._about, name(place))
    if (window := options.timed_window) is not None:
        step = agreement.one_step([x._about for x in series], name)
        window = clocks.in_samples(window, step, "window") if series else None
        options = options.but(window=window)
    if options.weights is not None and series:
        options, series = _weighted(options, series, name(0))
    elif not isinstance(options.cost, str) and series:
        options, series = _tabled(options, series, name)
    return options, [x._encoded for x in series]


def _weighted(
    options: Options, series: list[Runs], first: str
) -> tuple[Options, list[Runs]]:
    """Leave out the channels of no weight, which would only break the others' runs up."""
    weights, channels = options.weights, series[0]._encoded.channels
    if len(weights) != channels:
        raise ValueError(
            f"channel_weights= needs a weight for each channel, but it has {len(weights)} "
            f"and {first} has {channels}"
        )
    if weights.all() or options.channels == "apart":
        return options, series
    kept = [build(rows_of(x)[:, weights > 0], x.lengths) for x in series]
    return options.but(channel_weights=weights[weights > 0]), kept


def by_label(
    options: Options, series: list[Runs], name: Namer
) -> tuple[Options, list[Runs]]:
    """Labelled costs as a plain table, and labelled series as the codes of its rows."""
    cost, found = options.cost, []
    if not isinstance(cost, LabelledCosts) or not any(x.states for x in series):
        return options, series
    for place, x in enumerate(series):
        labels = x._about.coding.names() if x._about.coding else {}
        used, places = np.unique(x.values, return_inverse=True)
        codes = cost.codes((labels.get(own, own) for own in used.tolist()), name(place))
        values = np.array(codes, float)[places].reshape(x.values.shape)
        about = x._about.but(coding=Coding(cost.labels))
        found.append(build(values, x.lengths, about=about))
    return options.but(cost=cost.table), found


def _tabled(
    options: Options, series: list[Runs], name: Namer
) -> tuple[Options, list[Runs]]:
    """The cost as a table, and the series as the codes of its rows."""
    options, series = by_label(options, series, name)
    if any(isinstance(x._about.coding, Found) for x in series):
        raise ValueError(
            "the series have different codes for their labels, and cost goes by code; "
            "read them with the same states="
        )
    if callable(options.cost):
        return _tabulate(options, series)
    states = len(options.cost)
    for place, x in enumerate(series):
        if not x._encoded.fits_table(states):
            at = int(np.argmin(np.isin(x.values, np.arange(states))))
            raise ValueError(
                f"{name(place)} has {x.values.flat[at]:g} at "
                f"{inputs.position(at, x.values.shape, x.lengths)}, but cost is a table "
                f"for the codes 0 to {states - 1}"
            )
    return options, series


def _tabulate(options: Options, series: list[Runs]) -> tuple[Options, list[Runs]]:
    rows = np.concatenate(list(map(rows_of, series)))
    each = rows.shape[1] if options.channels == "apart" else 1  # codes for a run
    rows = rows.reshape(len(rows) * each, -1)
    axis = 0 if rows.shape[1] > 1 else None  # which is far faster
    distinct, codes = np.unique(rows, axis=axis, return_inverse=True)
    table = _function_table(options.cost, distinct.reshape(len(distinct), -1))
    ends = np.cumsum([x.n_runs for x in series])
    parts = np.split(codes.reshape(-1, each).astype(float), ends)
    return options.but(cost=table), list(map(build, parts, (x.lengths for x in series)))


def _function_table(function: Callable[[Any, Any], Any], values: Floats) -> Floats:
    """The checked costs between some values, which have a row each."""
    count, channels = values.shape
    cost_tables.require_room(count, channels)
    table = np.asanyarray(function(values[:, None].copy(), values[None].copy()))
    if table.shape not in [(count, count), (count, count, channels == 1)]:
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
