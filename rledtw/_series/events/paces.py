"""How far apart the rows of each id are, and so which of its gaps are outages."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rledtw._series.arrays.inputs import Floats, Ints

OUTAGE = 10  # usual gaps, at least
_FEWEST_GAPS = 10  # that show a pace
_CLASS_BITS = 14  # of a float: eight classes of gaps to each doubling


class Pace(NamedTuple):
    """An entry for each id."""

    usual: Floats  # the median gap; 0 if it has none
    span: Floats  # all its gaps together
    is_regular: NDArray[np.bool_]  # most rows come that long after the one before
    has_outages: NDArray[
        np.bool_
    ]  # ... or are otherwise steady, and some gaps are long


class Paces:
    """A histogram of the gaps of each id."""

    def __init__(self) -> None:
        self._parts: list[tuple[Ints, Any, Floats]] = []  # classes, counts and sums
        self._repeats: Any = np.zeros(1)

    def add(self, ids: Ints, sizes: Floats, counts: Ints) -> None:
        """Take so many gaps of each size, which is not 0."""
        if (
            self._parts and len(self._parts[-1][0]) > 1
        ):  # a short log may never need that
            self._parts[-1] = _merged(self._parts[-1:])
        keys = ids.astype(np.int64) << _CLASS_BITS | sizes.view(np.int64) >> 49
        self._parts.append((keys, counts, counts * sizes))

    def add_repeats(self, ids: Ints, repeats: NDArray[np.bool_]) -> None:
        """Take which of some rows, in order of id, have the value of the one before."""
        if ids[-1] == 0:
            self._repeats[0] += np.count_nonzero(repeats)
            return
        more: Any = np.bincount(ids, repeats, len(self._repeats))
        more[: len(self._repeats)] += self._repeats
        self._repeats = more

    def _classes(self) -> tuple[Ints, Floats, Floats]:
        """The id, the number of gaps and their mean, in order of id and size."""
        if not self._parts:
            return np.empty(0, np.int64), np.empty(0), np.empty(0)
        self._parts = [_merged(self._parts)]
        keys, counts, sums = self._parts[0]
        return keys >> _CLASS_BITS, counts, sums / counts

    def usual(self) -> float | None:
        """The median gap of all ids together."""
        _, counts, sizes = self._classes()
        order = np.argsort(sizes)
        middle = np.searchsorted(np.cumsum(counts[order]), counts.sum() / 2)
        return float(sizes[order[middle]]) if len(order) else None

    def of_ids(self, count: int, period: float | None = None) -> Pace:
        """A log of changes may be silent for any time, so it has no outages.

        Its bursts can be steady too, but they never repeat a value, and are short beside
        its silences, or beside a `period` if that is given.
        """
        ids, counts, sizes = self._classes()

        def each(amounts: Any) -> Any:
            return np.bincount(ids, amounts, count)

        gaps = each(counts)
        middles = np.searchsorted(np.cumsum(counts), np.cumsum(gaps) - gaps / 2)
        usual = np.append(sizes, 0)[middles] * (gaps > 0)
        is_regular = (
            each(counts * (abs(sizes - usual[ids]) <= usual[ids] / 10)) >= 0.8 * gaps
        )
        long = sizes >= OUTAGE * usual[ids]
        rest = each(counts * sizes * ~long)
        lost = each(np.minimum(sizes, (period or np.inf) / 2) * long)
        if period is None:
            lost = lost * (each(counts * long) > 1)
        repeats = np.append(self._repeats, np.zeros(count))[:count]
        is_steady = np.where(
            (4 * repeats >= gaps) & (2 * usual * gaps >= rest),
            5 * rest >= lost,
            is_regular & (rest >= lost),
        )
        return Pace(
            usual,
            each(counts * sizes),
            is_regular,
            is_steady & (gaps >= _FEWEST_GAPS) & (each(long) > 0),
        )


def _merged(parts: list[tuple[Ints, Any, Floats]]) -> tuple[Ints, Any, Any]:
    keys, counts, sums = map(np.concatenate, zip(*parts, strict=True))
    least = keys.min()
    if keys.max() - least < len(keys):  # which spares the sorting
        distinct, places = np.arange(least, keys.max() + 1), keys - least
    else:
        distinct, places = np.unique(keys, return_inverse=True)
    counts, sums = np.bincount(places, counts), np.bincount(places, sums)
    return distinct[counts > 0], counts[counts > 0], sums[counts > 0]
