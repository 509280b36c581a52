"""The errors and the warning of input that cannot be taken as it is."""

from __future__ import annotations

import sys
import warnings
from typing import Any


class InputWarning(UserWarning):
    """Something that was asked for has left data out, or has shifted it."""

    __module__ = "rledtw"


class LabelError(ValueError, TypeError):
    """Labels where amounts are needed, which is as much a wrong type as a wrong value."""


def refusal(message: str, *choices: dict[str, Any]) -> ValueError:
    """An error with the options for each meaning of the input, which `inspect` shows.

    A single choice follows from the input. An empty one stands for correcting the input.
    """
    error = ValueError(message)
    vars(error)["choices"] = choices
    return error


def missing_value(fault: str, also: str = "") -> ValueError:
    advice = 'pass missing="hold", missing="drop" or a number to fill in'
    choices = ({"missing": own} for own in ("hold", "drop", 0))
    return refusal(f"{fault}; {advice}{also}", *choices)


def warn(message: str) -> None:
    """Warn at the line that called the library."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("rledtw."):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, InputWarning, stacklevel=level)
