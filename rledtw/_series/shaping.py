"""Joining series, and bringing them to one scale."""

from __future__ import annotations

from typing import Any

import numpy as np

from rledtw._series import agreement
from rledtw._series.arrays import inputs
from rledtw._series.intake import one_series
from rledtw._series.members import runs_of
from rledtw._series.runs import Runs, build
from rledtw._series.times import clock as clocks

_ROUNDING = 1e-14  # of values near 1, which averaging may leave in a flat series


def concatenate(X: Any) -> Runs:
    """The series of a collection, end to end.

    The result keeps its start if each series begins where the one before it ends.

    >>> concatenate([[0, 5], [5, 5, 1]])
    Runs([0, 5, 1], [1, 3, 1])
    """
    series = runs_of(X, "X")
    lengths = inputs.as_lengths(
        np.concatenate([x.lengths for x in series]), "the series of X"
    )
    abouts = [x._about for x in series]
    clock = clocks.end_to_end([own.clock for own in abouts], list(map(len, series)))
    about = agreement.shared(abouts).but(clock=clock)
    return build(np.concatenate([x.values for x in series]), lengths, about=about)


def normalize(x: Any) -> Runs:
    """A series with mean 0 and standard deviation 1 in each channel, over its samples.

    A channel that is flat, but for rounding in its last digits, becomes zeros.

    >>> normalize([3, 3, 7, 7])
    Runs([-1, 1], [2, 2])
    """
    runs = one_series(x, "x")
    values, shares = runs.values.reshape(runs.n_runs, -1), runs.lengths / len(runs)
    are_exact = np.all(values % 1 == 0, axis=0)
    # Powers of two keep the squares in range, and measuring from a value keeps the digits.
    values = np.ldexp(values, -np.frexp(np.abs(values).max(axis=0))[1])
    gaps = values - values[runs.lengths.argmax()]
    gaps *= are_exact | (np.abs(gaps).max(axis=0) > _ROUNDING)
    gaps -= shares @ gaps
    spread = np.sqrt(shares @ gaps**2)
    about = agreement.as_amounts(runs._about, "x")
    return build(gaps / np.where(spread > 0, spread, 1), runs.lengths, about=about)
