"""`encode`, the one way in: every series that a function takes goes through here."""

from __future__ import annotations

import numbers
from collections.abc import ValuesView
from typing import Any

import numpy as np

from rledtw._core.encoded import Encoded
from rledtw._core.plain import from_plain
from rledtw._series import about as _about
from rledtw._series import mistakes
from rledtw._series.about import NOTHING, About
from rledtw._series.arrays import foreign, inputs
from rledtw._series.arrays.states import States, as_numbers, filler
from rledtw._series.runs import Runs, build, encode_values, wrap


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
    Runs([0, 2], [2, 1])
    """
    coding = States.given(states)
    filler(missing, coding)
    return as_runs(x, "x", missing, coding)


def as_runs(
    x: Any, name: str, missing: inputs.Missing = "error", states: States | None = None
) -> Runs:
    """`encode`, for an argument that errors should call `name`."""
    if states is None:
        if isinstance(x, Runs):
            return x
        if (encoded := from_plain(x)) is not None:
            return wrap(encoded)
    values, lengths = _unpacked(x, name, states)
    size = len(values) if lengths is None else int(lengths.sum())
    about = about_of(x, size, values.size // len(values))
    if states is not None:
        values, missing = states.in_order(values), filler(missing, states)
        about = about.but(coding=states.coding())
    return build(values, lengths, missing, name, about)


def as_encoded(x: Any, name: str, states: States | None = None) -> Encoded:
    """The compiled form of any series. Without `states`, it cannot have labels."""
    if states is None or states.grows:
        encoded = x._encoded if isinstance(x, Runs) else from_plain(x)
        if encoded is not None:
            if states is not None:
                states.note_numbers(name)
            return encoded
    return encode_values(*_unpacked(x, name, states), "error", name)


def about_of(x: Any, size: int, channels: int) -> About:
    """What any series of this shape knows."""
    if type(x) is np.ndarray or type(x) is list:
        return NOTHING
    return x._about if isinstance(x, Runs) else _about.of_foreign(x, size, channels)


def _unpacked(x: Any, name: str, states: States | None) -> foreign.Column:
    if isinstance(x, Runs):
        return as_numbers(x.values, name, states), x.lengths
    unpacked = foreign.unpack(x, foreign.Argument(name, states))
    if unpacked is None:
        if is_list_of_runs(x) and len(x) > 1:
            raise TypeError(
                f"{name} holds several series, where one is wanted; rledtw.stack makes "
                "them the channels of one, and rledtw.cdist compares each with each"
            )
        mistakes.refuse_pairs(x, name)
        array = inputs.as_array(x, name)
        array = array[0] if array.shape[:-1] == (1,) else array
        unpacked = as_numbers(array, name, states), None
    values, lengths = unpacked
    inputs.refuse_axes(values, name)
    if values.ndim == 2 and (len(values) if lengths is None else lengths.sum()) == 1:
        # One row is one channel, in any container.
        values, lengths = values[0 if lengths is None else lengths.argmax()], None
    mistakes.warn_of_change_log(x, name)
    return values, lengths


def is_list_of_runs(x: Any) -> bool:
    """Whether x is a sequence with a `Runs` among its items."""
    objects = isinstance(x, np.ndarray) and x.dtype == object and x.ndim == 1
    if not (objects or isinstance(x, list | tuple | ValuesView)) or not len(x):
        return False
    if isinstance(next(iter(x)), numbers.Number | str):
        return False
    return any(issubclass(kind, Runs) for kind in set(map(type, x)))
