"""Arithmetic on the values of `Runs`, without expanding them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from rledtw._series import agreement, mistakes, stacking
from rledtw._series.about import About
from rledtw._series.arrays import inputs
from rledtw._series.arrays.inputs import Floats, Ints
from rledtw._series.runs import Runs, build, ends_of

_SIDES = ("the left series", "the right series")


def of_amounts(x: Runs, name: str, job: str = "arithmetic") -> About:
    """About what is worked out from a series, which must not hold labels."""
    if x._about.is_labels:
        raise TypeError(
            f"{name} holds labels, but {job} needs amounts; give states= as a mapping to "
            "numbers, or take the codes with rledtw.Runs(x.values, x.lengths)"
        )
    return x._about.but(coding=None) if x._about.coding else x._about


def finite(values: Floats, lengths: Ints, about: About, what: str) -> Runs:
    is_bad = ~np.isfinite(values)
    if is_bad.any():
        at = int(is_bad.argmax())
        raise ValueError(
            f"{what} is {values.flat[at]} at {inputs.position(at, values.shape, lengths)}, but "
            "a series must be finite"
        )
    return build(values, lengths, about=about)


def mapped(
    x: Runs, function: Callable[[Any], Any], what: str = "the function's result"
) -> Runs:
    about = of_amounts(x, "the series")
    with np.errstate(all="ignore"):
        found = np.asanyarray(function(x.values.copy()))
    if found.shape[:1] != (x.n_runs,) or found.ndim > 2 or not found.size:
        raise ValueError(
            f"the function got values of shape {x.values.shape}, so it must give a value or a "
            f"row for each of {x.n_runs:,} runs, not an array of shape {found.shape}"
        )
    if found.size != x.values.size:
        about = About(about.clock)
    return finite(inputs.as_floats(found, what), x.lengths, about, what)


def _as_float(number: Any) -> float:
    try:
        return float(number)
    except OverflowError:
        raise ValueError("the number is too large for float64") from None


def combined(operation: np.ufunc, left: Any, right: Any) -> Runs:
    """Of two series, or of a series and a number."""
    what = "a quotient" if operation is np.divide else "the result"
    if not isinstance(right, Runs):
        return mapped(left, lambda values: operation(values, _as_float(right)), what)
    if not isinstance(left, Runs):
        return mapped(right, lambda values: operation(_as_float(left), values), what)
    abouts = list(map(of_amounts, (left, right), _SIDES))
    step = agreement.one_step(abouts, _SIDES.__getitem__, "arithmetic needs one step")
    channels = left._encoded.channels, right._encoded.channels
    if min(channels) not in (1, max(channels)):
        raise ValueError(
            f"{_SIDES[0]} has {channels[0]} channels, but {_SIDES[1]} has {channels[1]}"
        )
    named = [
        x.names
        for x in (left, right)
        if x._encoded.channels == max(channels) and x.names
    ]
    if len(named) == 2:
        mistakes.refuse_reordered(list(named[0]), list(named[1]), *_SIDES)
    series, clock = stacking.in_common([left, right], _SIDES.__getitem__)
    both, lengths = inputs.side_by_side([(x.values, ends_of(x)[1:]) for x in series])
    with np.errstate(all="ignore"):
        values = operation(both[:, : channels[0]], both[:, channels[0] :])
    names = named[0] if len(set(named)) == 1 else None
    return finite(values, lengths, About(clock or step, None, names), what)
