"""Made-up pairs for `rledtw.study`, each the best or the worst case of some strategy.

Each takes a `size` and a NumPy `Generator` or a seed, and gives two `Runs` of `size` runs.

>>> x, y = ramps(4, 0)
>>> x.values.tolist(), y.values.tolist()
([3.0, 2.0, 1.0, 0.0], [40.0, 41.0, 42.0, 43.0])
"""

from __future__ import annotations

from collections.abc import Callable as _Callable
from itertools import combinations as _combinations
from typing import Any

import numpy as np

from rledtw import compress as _compress
from rledtw._series import members as _members
from rledtw._series.runs import Runs as _Runs
from rledtw._system import checks as _checks

__all__ = [
    "binary",
    "compressed",
    "coprime",
    "equal",
    "flicker",
    "noise",
    "ramps",
    "teeth",
    "walks",
]

_Pair = tuple[_Runs, _Runs]


def _begin(size: int, rng: Any) -> tuple[Any, np.random.Generator]:
    """The numbers of the runs, and a generator."""
    return np.arange(_checks.as_count(size, "size", 1)), np.random.default_rng(rng)


def _with_lengths(x: Any, y: Any, rng: Any, shortest: int, longest: int) -> _Pair:
    first, second = rng.integers(shortest, longest + 1, (2, len(x)))
    return _Runs(x, first), _Runs(y, second)


def noise(size: int, rng: Any = None) -> _Pair:
    """Independent normal values, in runs of 1 to 100. Edges keep few pieces: `frontier`'s best."""
    runs, rng = _begin(size, rng)
    x, y = rng.normal(size=(2, len(runs)))
    return _with_lengths(x, y, rng, 1, 100)


def walks(size: int, rng: Any = None) -> _Pair:
    """Random walks, in runs of 1 to 100. Edges swell somewhat, and pruning gains most."""
    runs, rng = _begin(size, rng)
    x, y = rng.normal(size=(2, len(runs))).cumsum(axis=1)
    return _with_lengths(x, y, rng, 1, 100)


def ramps(size: int, rng: Any = None) -> _Pair:
    """Two far ramps that draw apart, in runs of 10^8 to 10^9. All but `tree` are cubic or worse."""
    runs, rng = _begin(size, rng)
    return _with_lengths(runs[::-1], 10 * len(runs) + runs, rng, 10**8, 10**9)


def teeth(size: int, rng: Any = None) -> _Pair:
    """Edges like a saw, all of whose teeth each second block trims: the most rays for `tree`."""
    runs, rng = _begin(size, rng)
    count = len(runs)
    x = np.where(runs % 2, 100 * count**2, runs // 2 - 20 * count)
    short, long = (rng.integers(n, 2 * n, count) for n in (100, 200 * count))
    return _Runs(x, short), _Runs(runs, long)


def equal(size: int, rng: Any = None) -> _Pair:
    """Noise in runs that are all 50 long: the best case of `square` and of `kappa`."""
    runs, rng = _begin(size, rng)
    x, y = rng.normal(size=(2, len(runs)))
    return _with_lengths(x, y, rng, 50, 50)


def coprime(size: int, rng: Any = None) -> _Pair:
    """Noise in runs of 49 against runs of 50. Without a common divisor, `square` is `full`."""
    x, y = equal(size, rng)
    return _Runs(x.values, x.lengths - 1), y


def binary(size: int, rng: Any = None) -> _Pair:
    """Zeros and ones, in runs of 1 to 100. "auto" takes about linear time."""
    runs, rng = _begin(size, rng)
    return _with_lengths(runs % 2, (runs + 1) % 2, rng, 1, 100)


def flicker(size: int, rng: Any = None) -> _Pair:
    """A meter between two levels, in runs of 1 to 10, with a rare burst. No bound prunes it."""
    runs, rng = _begin(size, rng)
    is_burst = (rng.random((2, len(runs))) < 0.004) & (runs % 2 == 1)
    x, y = np.where(is_burst, rng.integers(50, 100, is_burst.shape), runs % 2)
    return _with_lengths(x, y, rng, 1, 10)


def compressed(X: Any) -> _Callable[..., list[_Pair]]:
    """The family of all pairs of your own series, each fitted with `size` runs by `apca`.

    That is the paper's experiment, whose ratio ρ is 1 - size / length.
    """
    series = _members.runs_of(X, "X")
    if len(series) < 2:
        raise ValueError("X has one series, but a pair needs two")

    def family(size: int, rng: Any = None) -> list[_Pair]:
        return list(_combinations([_compress.apca(x, size) for x in series], 2))

    return family
