"""The checks of costs that users bring: weights, and tables, given or made from a function."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rledtw._system import checks, memory

_MOST_STATES = 46_340  # so that a place in the table fits 31 bits
_COPIES = 4  # that are alive while a table is made and checked
_ROUNDING = 1e-12
# A table with a cost above the first is scaled down, which would lose one below the second.
_HUGE, _TINY = 2.0**900, 2.0**-800
# Between these, a weight cannot take a cost out of the range that scaling.pyx keeps to.
_LIGHTEST, _HEAVIEST = 1e-24, 1e24


def as_weights(given: Any) -> NDArray[np.float64]:
    """A weight for each channel, as a copy."""
    weights = np.array(given, dtype=object)
    if hasattr(given, "keys") and list(given.keys()) != list(range(weights.size)):
        raise TypeError(
            "channel_weights has keys, but channels are matched by place; pass a list or "
            "an array in the order of the channels"
        )
    if weights.ndim != 1:
        raise TypeError(
            f"channel_weights must be a number for each channel, in order, not {given!r}"
        )
    for place, weight in enumerate(weights):
        weight = checks.as_amount(weight, f"channel_weights[{place}]")
        if weight and not _LIGHTEST <= weight <= _HEAVIEST:
            raise ValueError(
                f"channel_weights[{place}] is {weight:g}, but a weight is 0 or from "
                f"{_LIGHTEST:g} to {_HEAVIEST:g}; scale that channel instead"
            )
    if not weights.any():
        raise ValueError("channel_weights must have at least one that is not zero")
    return weights.astype(float)


def require_room(states: int, channels: int = 1) -> None:
    """Refuse a table that cannot fit, before any of it is made."""
    what = f"a table of costs for {states:,} distinct values"
    advice = "round the values, or use one of the named costs"
    memory.require(8 * _COPIES * channels * states**2, what, advice)
    if states > _MOST_STATES:
        size = memory.describe(8 * states**2)
        raise MemoryError(
            f"{what} needs {size}, and {_MOST_STATES:,} is the most; {advice}"
        )


def as_cost_table(cost: Any, names: Sequence[str]) -> NDArray[np.float64]:
    """A square table of sound costs, as a read-only copy."""
    try:
        table = np.asanyarray(cost)
    except ValueError:
        raise ValueError(
            "cost must be a square table, but its rows differ in length"
        ) from None
    if table.ndim == 0:
        raise ValueError(
            f"cost must be one of {names}, a table or a function, not {cost!r}"
        )
    if table.ndim != 2 or table.shape[0] != table.shape[1] or not table.size:
        raise ValueError(f"cost must be a square table, not one of shape {table.shape}")
    require_room(len(table))
    return checked(table, lambda row, column: f"cost[{row}][{column}]")


def checked(
    table: NDArray[Any], name: Callable[[int, int], str], computed: bool = False
) -> NDArray[np.float64]:
    """A square table as read-only float64. `name` spells an entry for an error.

    Rounding errors are mended. They are small beside the largest cost or, if the table
    was `computed` by a function such as one minus the cosine, beside 1.
    """
    if table.dtype.kind not in "biuf":
        raise TypeError(
            f"costs must be real numbers, but {name(0, 0)} is {table.item(0)!r}"
        )
    costs = np.asarray(np.ma.filled(table.astype(np.float64), np.nan)) + 0.0

    def refuse(wrong: Any, rule: str, mirrored: bool = False) -> None:
        if wrong.any():
            row, column = divmod(int(wrong.argmax()), len(costs))
            other = f" and {name(column, row)} is {costs[column, row]}" * mirrored
            raise ValueError(
                f"costs must be {rule}, but {name(row, column)} is {costs[row, column]}{other}"
            )

    refuse(~np.isfinite(costs), "finite")
    precision = np.finfo(table.dtype if table.dtype.kind == "f" else float).eps
    rounding = max(_ROUNDING, 8 * float(precision)) * (table.dtype.kind == "f")
    slack = max(rounding * costs.max(), 8 * float(precision) * computed)
    refuse(costs < -slack, "0 or more")
    refuse(np.diag(costs.diagonal() > slack), "0 between equal values")
    noise = max(costs.diagonal().max(), -costs.min(), 2 * float(precision) * computed)
    costs = np.maximum(costs, 0)
    np.fill_diagonal(costs, 0)
    refuse(costs * (1 - rounding) - 4 * noise > costs.T, "symmetric", mirrored=True)
    if costs.max() > _HUGE:
        refuse(
            (costs > 0) & (costs < _TINY),
            "within 500 orders of magnitude of the largest",
        )
    costs = np.ascontiguousarray(np.minimum(costs, costs.T))
    costs.flags.writeable = False
    return costs
