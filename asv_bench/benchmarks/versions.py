"""Benchmarks run on every commit, including those from before what they time."""

from __future__ import annotations

import inspect
import operator

import rledtw


def need(name: str, *parameters: str) -> None:
    """Skip the benchmark unless rledtw has this name, and it takes these parameters."""
    try:
        found = operator.attrgetter(name)(rledtw)
    except (AttributeError, ImportError):
        raise NotImplementedError(name) from None  # which is how asv skips a case
    if parameters and not set(parameters) <= set(inspect.signature(found).parameters):
        raise NotImplementedError(parameters)
