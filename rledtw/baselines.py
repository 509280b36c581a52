"""The algorithms that the paper compares itself with, for study.

Most are not exact, and `rledtw.distance` never uses them. Each takes series and a
`cost` as `rledtw.distance` does, answers on the same scale, and runs on the same
tuned loops as the library's own strategies.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from rledtw._core.encoded import Encoded as _Encoded
from rledtw._engine import baselines as _sweeps
from rledtw._engine.options import Options as _Options
from rledtw._series import runs as _runs
from rledtw._series.arrays import inputs as _inputs
from rledtw._series.costs import Cost as _Cost
from rledtw._series.costs import prepare_pair as _prepare_pair

__all__ = ["awarp", "bdtw", "bsdtw", "sdtw"]


def bdtw(x: Any, y: Any, *, bound: str = "upper", cost: _Cost = "squared") -> float:
    """Blocked DTW (Sharabiani et al. 2018), or Coarse-DTW (Dupont and Marteau 2016).

    O(kl): one entry for each pair of runs, once the first and the last sample of
    each series have runs of their own. Crossing an h by w block diagonally is
    charged max(h, w) samples for the "upper" bound and min(h, w) for the "lower".

    The upper bound is exact on binary series, and when all runs are equally long
    (the paper's last corollary). Both are exact when no value repeats.

    >>> round(bdtw([0, 0, 0, 0], [1, 3, 3]) ** 2)
    21
    """
    return _run(f"bdtw {_checked(bound)}", x, y, cost)


def awarp(x: Any, y: Any, *, bound: str = "upper", cost: _Cost = "squared") -> float:
    """AWarp (Mueen et al. 2016): the recurrence of `bdtw` with only zeros merged.

    O(m1 m2) for m1 and m2 samples that are not zero. The upper bound is exact on
    binary series, and both bounds are when no zeros repeat.
    """
    return _run(f"awarp {_checked(bound)}", x, y, cost)


def sdtw(x: Any, y: Any, *, cost: _Cost = "squared") -> float:
    """Sparse DTW (Hwang and Gelfand 2017): always exact, in O((m1 + m2) n).

    A reconstruction from the paper's description, not the authors' code: the
    "boundary" strategy with only zeros merged, which has that guarantee and cost.
    """
    return _run("sdtw", x, y, cost)


def bsdtw(x: Any, y: Any, *, cost: _Cost = "squared") -> float:
    """Binary Sparse DTW (Hwang and Gelfand 2019): exact, in O(m1 m2).

    Refuses series with any value but 0 and 1. A reconstruction from the paper's
    description, not the authors' code: the upper recurrence of `awarp`, which has
    that guarantee and cost.
    """
    return _run("bsdtw", x, y, cost)


def _why_not_binary(x: _Encoded, y: _Encoded) -> str | None:
    for name, series in ("x", _runs.wrap(x)), ("y", _runs.wrap(y)):
        values = series.values
        if values.ndim > 1:
            return f"one channel, but {name} has {values.shape[1]}"
        others = np.flatnonzero((values != 0) & (values != 1))
        if others.size:
            where = _inputs.position(others[0], values.shape, series.lengths)
            return f"only 0 and 1, but {name} has {values[others[0]]:g} at {where}"
    return None


def _checked(bound: str) -> str:
    if bound not in ("upper", "lower"):
        raise ValueError(f'bound must be "upper" or "lower", not {bound!r}')
    return bound


def _run(name: str, x: Any, y: Any, cost: _Cost) -> float:
    x, y, options = _prepare_pair(x, y, _Options("auto", None, cost))
    fault = _why_not_binary(x, y) if name == "bsdtw" else None
    if fault:
        raise ValueError(f"bsdtw takes {fault}")
    return _sweeps.distance(x, y, name, options)[0]
