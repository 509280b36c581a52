"""Lossy ways to get runs out of noisy series. Nothing applies them unasked.

Each takes what `rledtw.encode` takes, with any number of channels, and works on the
runs without expanding them.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from rledtw._engine import segments as _segments
from rledtw._series import agreement as _agreement
from rledtw._series import intake as _intake
from rledtw._series import resampling as _resampling
from rledtw._series import runs as _runs
from rledtw._series.arrays import inputs as _inputs
from rledtw._series.series import ends_of as _ends_of
from rledtw._system import checks as _checks
from rledtw._system import memory as _memory

__all__ = ["apca", "deadband", "paa"]


def apca(x: Any, k: int) -> _runs.Runs:
    """The series of at most k runs with the least squared error.

    This is the adaptive piecewise constant approximation of the paper's experiment.
    For r runs in x it takes O(k r) memory, and O(k r^2) time at worst, though
    usually nearer O(r^2 log k).

    >>> apca([1, 2, 9, 8, 7], 2)
    Runs([1.5, 8], [2, 3])
    """
    runs, k = _intake.one_series(x, "x"), _checks.as_count(k, "k", 1)
    if k >= runs.n_runs:
        return runs
    _memory.require(
        4 * k * (runs.n_runs - k + 1),
        f"the best {k:,} runs of {runs.n_runs:,}",
        "use deadband or paa",
    )
    starts = np.empty(k, dtype=np.int64)
    # A power of two keeps the squares in range and changes no digit.
    exponent = np.frexp(np.abs(runs.values).max())[1]
    scaled = _runs.build(np.ldexp(runs.values, -exponent), runs.lengths)
    if k >= scaled.n_runs:  # values negligible beside the largest have merged
        return _means(runs, _ends_of(scaled)[:-1])
    _segments.best_cuts(scaled._encoded, starts)
    return _means(runs, _ends_of(scaled)[starts])


def paa(x: Any, width: int) -> _runs.Runs:
    """The mean of every `width` samples; the last run may be shorter.

    >>> paa([1, 2, 9, 8, 7], 2)
    Runs([1.5, 8.5, 7], [2, 2, 1])
    """
    runs = _intake.one_series(x, "x")
    width = min(_checks.as_count(width, "width", 1), len(runs))
    return _means(runs, width * _resampling.telling_bins(runs, width))


def deadband(x: Any, tolerance: float) -> _runs.Runs:
    """The fewest runs that stay within `tolerance` of every sample, in linear time.

    Each run's value is midway between its least and its greatest sample.

    >>> deadband([1, 2, 9, 8, 7], 1)
    Runs([1.5, 8], [2, 3])
    """
    runs = _intake.one_series(x, "x")
    tolerance = _checks.as_amount(tolerance, "tolerance")
    middles = np.empty((runs.n_runs, runs._encoded.channels))
    starts = np.empty(runs.n_runs, dtype=np.int64)
    count = _segments.band_cuts(runs._encoded, tolerance, middles, starts)
    lengths = np.diff(_ends_of(runs)[starts[:count]], append=len(runs))
    if count == runs.n_runs:
        return runs
    about = _agreement.as_amounts(runs._about, "x")
    return _runs.build(middles[:count], lengths, about=about)


def _means(runs: _runs.Runs, starts: _inputs.Ints) -> _runs.Runs:
    """The mean of each segment that begins at one of these samples."""
    is_lossless = np.isin(_ends_of(runs)[:-1], starts).all()
    about = runs._about if is_lossless else _agreement.as_amounts(runs._about, "x")
    lengths = np.diff(starts, append=len(runs))
    return _runs.build(_resampling.means(runs, starts), lengths, about=about)
