"""`encode`, the one way in: every series that a function takes goes through here."""

from __future__ import annotations

import numbers
from collections.abc import ValuesView
from typing import Any

import numpy as np

from rledtw._core.plain import from_plain
from rledtw._series import indexes, mistakes
from rledtw._series.about import NOTHING
from rledtw._series.arrays import foreign, inputs, libraries
from rledtw._series.arrays.states import States, as_numbers, filler
from rledtw._series.runs import Runs, build, wrap


def encode(x: Any, *, missing: inputs.Missing = "error", states: Any = None) -> Runs:
    """Run-length encode a series, without loss.

    Takes sequences, NumPy arrays, pandas and Polars series and frames, Arrow arrays
    and tables, and SciPy sparse arrays. Sparse and run-end encoded input is never
    expanded. Time is the first axis; (n,), (n, 1) and (1, n) are all one channel.

    `missing` says what becomes of NaN, masked and null values: "error", "hold"
    (repeat the value before), "drop" (leave the sample out), or a number to fill in.

    `states` turns labels into numbers. It is a sequence, in which a label's place is its
    code, a mapping from labels to numbers, or "auto" for the labels that occur, sorted.
    `missing` may then be a label.

    The result keeps the labels, the names of columns, and an index of evenly spaced times.

    >>> encode([1, 0, 0, 4, 1])
    Runs([1, 0, 4, 1], [1, 2, 1, 1])
    >>> encode(["W", "W", "N2"], states=["W", "N1", "N2"])
    Runs([0, 2], [2, 1], states=('W', 'N1', 'N2'))
    """
    coding = States.given(states)
    filler(missing, coding)
    return as_runs(x, "x", missing, coding)


def as_runs(
    x: Any,
    name: str,
    missing: inputs.Missing = "error",
    states: States | None = None,
    labels: bool = False,
) -> Runs:
    """`encode`, for what errors call `name`. With `labels`, text needs no `states`."""
    if states is None:
        if isinstance(x, Runs):
            return x
        if (encoded := from_plain(x)) is not None:
            return wrap(encoded)
        states = States() if labels else None
    lengths: Any
    if isinstance(x, Runs):
        values, lengths = as_numbers(x.values, name, states), x.lengths
        about = x._about
    else:
        known, about = libraries.identify(x), NOTHING
        if known.package is not None:
            known, about = indexes.described(known, name)
        values, lengths = _unpacked(known, name, states)
        size = len(values) if lengths is None else lengths.sum()
        if values.ndim == 2 and size == 1 and not about.names:
            # One row is one channel, unless its columns have the names of channels.
            values = values[0 if lengths is None else lengths.argmax()]
            lengths, about = None, NOTHING
        if about.names and len(about.names) != values.size // len(values):
            about = about.but(names=None)
    if states is not None and states.codes:
        values, missing = states.in_order(values), filler(missing, states)
        about = about.but(coding=states.coding())
    return build(values, lengths, missing, name, about)


def one_series(x: Any, name: str, labels: bool = False) -> Runs:
    """`as_runs`, for a function that has no other series to show which axis is time."""
    runs = as_runs(x, name, labels=labels)
    mistakes.refuse_channels_first(x, runs, name, is_alone=True)
    return runs


def _unpacked(
    known: libraries.Known, name: str, states: States | None
) -> foreign.Column:
    x, unpacked = known.x, foreign.unpack(known, foreign.Argument(name, states))
    if unpacked is not None:
        inputs.refuse_axes(unpacked[0], name)
        return unpacked
    if is_list_of_runs(x) and len(x) > 1:
        raise TypeError(
            f"{name} holds several series, where one is wanted; rledtw.stack makes "
            "them the channels of one, and rledtw.cdist compares each with each"
        )
    mistakes.refuse_pairs(x, name)
    array = inputs.as_array(x, name)
    return as_numbers(array, name, states), None


def is_list_of_runs(x: Any) -> bool:
    """Whether x is a sequence with a `Runs` among its items."""
    objects = isinstance(x, np.ndarray) and x.dtype == object and x.ndim == 1
    if not (objects or isinstance(x, list | tuple | ValuesView)) or not len(x):
        return False
    if isinstance(next(iter(x)), numbers.Number | str):
        return False
    return any(issubclass(kind, Runs) for kind in set(map(type, x)))
