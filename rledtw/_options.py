"""The options of `distance`, checked and coded for the compiled core."""

from __future__ import annotations

import math

from rledtw._engine import choice
from rledtw._series import inputs

METHODS: tuple[str, ...] = choice.METHODS
COSTS = ("squared", "absolute", "mismatch")  # in the order of simd/strip.h

_METHOD_CODES = {"auto": -1} | {name: code for code, name in enumerate(METHODS)}
_COST_CODES = {name: code for code, name in enumerate(COSTS)}

Options = tuple[int, int, int, float]


def check(
    method: str = "auto",
    cost: str = "squared",
    window: int | None = None,
    cutoff: float | None = None,
) -> Options:
    """The codes for (method, cost, window, cutoff)."""
    try:
        method_code, cost_code = _METHOD_CODES[method], _COST_CODES[cost]
    except (KeyError, TypeError):
        if isinstance(method, str) and method in _METHOD_CODES:
            raise ValueError(f"cost must be one of {COSTS}, not {cost!r}") from None
        raise ValueError(
            f"method must be one of {tuple(_METHOD_CODES)}, not {method!r}"
        ) from None
    if window is None:
        window = -1
    elif type(window) is not int or not 0 <= window <= inputs.MAX_SAMPLES:
        window = min(inputs.as_count(window, "window", 0), inputs.MAX_SAMPLES)
    if cutoff is None:
        cutoff = math.inf
    elif type(cutoff) is not float or not cutoff >= 0:
        cutoff = inputs.as_amount(cutoff, "cutoff")
    return method_code, cost_code, window, cutoff
