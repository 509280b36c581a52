"""Input that can be read in several ways: the warning of it, and its refusal."""

from __future__ import annotations

import sys
import warnings
from typing import Any, NamedTuple


class InputWarning(UserWarning):
    """The result may not be what was meant. The message names an option for each reading."""

    __module__ = "rledtw"

    def __init__(self, message: str) -> None:
        super().__init__(message)


class LabelError(ValueError, TypeError):
    """Labels where amounts are needed, which is as much a wrong type as a wrong value."""


def refusal(message: str, **remedy: object) -> ValueError:
    """An error that an option would end. Its `remedy` has one choice, which `inspect` tries."""
    error = ValueError(message)
    vars(error)["remedy"] = remedy
    return error


class Doubt(NamedTuple):
    """The words of an `InputWarning`, and options that would end it, as for a `refusal`."""

    message: str
    remedy: dict[str, Any]


def doubt(message: str, **remedy: object) -> Doubt:
    return Doubt(message, remedy)


def warn(message: str) -> None:
    """Warn at the line that called the library."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("rledtw."):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, InputWarning, stacklevel=level)
