"""Checks of arguments that are single numbers or words."""

from __future__ import annotations

import datetime as dt
import numbers
import re
from typing import Any

import numpy as np


def is_time(value: Any) -> bool:
    """Whether a length that could count samples is given as a time, such as "1h"."""
    pandas_offset = hasattr(value, "freqstr")
    return pandas_offset or isinstance(value, str | dt.timedelta | np.timedelta64)


def as_count(value: Any, name: str, least: int) -> int:
    """A whole number of at least `least`, however it is typed."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    if value % 1 != 0 or value < least:
        raise ValueError(
            f"{name} must be a whole number of {least} or more, not {value!r}"
        )
    return int(value)  # type: ignore[call-overload]


def as_amount(value: Any, name: str) -> float:
    """A number of 0 or more, infinity included."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {value!r}")
    if not value >= 0:  # type: ignore[operator]
        raise ValueError(f"{name} must be 0 or more, not {value!r}")
    try:
        return float(value)
    except OverflowError:
        return float("inf")


def as_percent(text: str, name: str) -> float:
    if (
        not re.fullmatch(r"\s*(\d+\.?\d*|\.\d+)(e-\d+)?\s*%\s*", text)
        or (percent := float(text.rstrip()[:-1])) > 100
    ):
        raise ValueError(f'{name} must be from "0%" to "100%", not {text!r}')
    return percent


def as_flag(value: Any, name: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


class Unsaid(str):
    """A default value, which `is` tells apart from the same word passed by the caller."""


HOLD, START = Unsaid("hold"), Unsaid("start")
