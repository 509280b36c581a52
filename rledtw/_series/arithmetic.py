"""Arithmetic on the values of series, without expanding them."""

from __future__ import annotations

import numbers
from collections.abc import Callable
from typing import Any

import numpy as np

from rledtw._series import agreement
from rledtw._series.about import About
from rledtw._series.agreement import S
from rledtw._series.arrays import inputs
from rledtw._series.arrays.inputs import Floats, Ints
from rledtw._series.series import Series

_SIDES = ("the left series", "the right series")


def operator(operation: np.ufunc, is_right: bool = False) -> Callable[[S, Any], S]:
    """A method such as `__add__`, or such as `__radd__` if the series `is_right`."""
    what = "a quotient" if operation is np.divide else "the result"
    order = -1 if is_right else 1

    def method(x: S, other: Any) -> S:
        if isinstance(other, Series):
            return _combined(operation, [x, other][::order], what)
        if not isinstance(other, numbers.Real | np.bool_):
            return NotImplemented
        try:
            number = float(other)
        except OverflowError:
            raise ValueError("the number is too large for float64") from None
        return mapped(x, lambda values: operation(*[values, number][::order]), what)

    return method


def finite(like: S, values: Floats, lengths: Ints, about: About, what: str) -> S:
    if (is_bad := ~np.isfinite(values)).any():
        at = int(is_bad.argmax())
        where = inputs.position(at, values.shape, lengths)
        raise ValueError(
            f"{what} is {values.flat[at]} at {where}, but a series must be finite"
        )
    return like._build(values, lengths, about=about)


def mapped(x: S, function: Callable[[Any], Any], what: str) -> S:
    about = agreement.as_amounts(x._about, "the series")
    with np.errstate(all="ignore"):
        found = np.asanyarray(function(x.values.copy()))
    if found.shape[:1] != (x.n_runs,) or found.ndim > 2 or not found.size:
        raise ValueError(
            f"the function got values of shape {x.values.shape}, so it must give a value or a "
            f"row for each of {x.n_runs:,} runs, not an array of shape {found.shape}"
        )
    about = about if found.size == x.values.size else About(about.clock)
    return finite(x, inputs.as_floats(found, what), x.lengths, about, what)


def _combined(operation: np.ufunc, pair: list[Any], what: str) -> Any:
    left, right = pair
    for x, name in zip(pair, _SIDES, strict=True):
        agreement.as_amounts(x._about, name)
    channels = left._encoded.channels, right._encoded.channels
    if min(channels) > 1:  # one channel goes with any number
        left, right = agreement.matched(pair, _SIDES.__getitem__)
    both, lengths, clock = agreement.side_by_side([left, right], _SIDES.__getitem__)
    with np.errstate(all="ignore"):
        values = operation(both[:, : channels[0]], both[:, channels[0] :])
    named = {x.names for x in (left, right) if len(x.names or ()) == max(channels)}
    about = About(clock, None, named.pop() if len(named) == 1 else None)
    return finite(left, values, lengths, about, what)
