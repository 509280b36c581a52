"""What the rows of a log were like, for the doubts that only all of them can settle."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rledtw._series.events import rows
from rledtw._series.events.grid import ROUNDING
from rledtw._series.events.rows import Rows

_SAMPLED = 1000  # gaps of a batch, about, for the usual one
_LONGEST = 1000  # gaps that are kept


class Gap(NamedTuple):
    size: int | float
    after: int | float  # the time of the row before it


class Statistics:
    """Statistics of each row against the one before it in the same id.

    The gaps in time are measured if the step must be inferred (`spaced`), or if columns may
    mark sensors. If `thorough`, it also finds the usual gap and the longest ones.
    """

    def __init__(self, spaced: bool, thorough: bool) -> None:
        self._spaced, self._thorough = spaced, thorough
        self.rows = self.pairs = self._steps = self._unchanged = 0
        # For each column of marks: the pairs that differ in it, those of them at one time,
        # and those of the latter with different values.
        self.switches: Any = 0
        self.ties: Any = 0
        self.clashes: Any = 0
        self.least: Any = None
        self.most: Any = 0
        self.total: Any = 0
        self.largest: Any = 0  # time, without its sign
        self._sample: list[NDArray[Any]] = []
        self.longest: list[Gap] = []

    def add(self, new: Rows, is_first: NDArray[np.bool_], known: int) -> None:
        """Take rows in order of id and time, of which so many were `known` before."""
        self.rows += len(new.ids) - known
        if new.marks is None and not (self._spaced or self._thorough):
            return
        paired = ~is_first[1:]
        self.pairs += int(np.count_nonzero(paired))
        gaps = np.diff(new.ticks)
        if new.marks is not None:
            switched = (new.marks[1:] != new.marks[:-1]) & paired[:, None]
            tied = switched & (gaps == 0)[:, None]
            self.switches += switched.sum(axis=0)
            self.ties += tied.sum(axis=0)
            self.clashes += (tied & rows.differ(new.values)[:, None]).sum(axis=0)
        own = gaps if paired.all() else gaps[paired]
        if new.ends is not None:  # evenly spaced intervals also last as long
            own = np.append(own, new.ends - new.ticks)
        if not len(own):
            return
        least = own.min(keepdims=True).tolist()[0]
        most = own.max(keepdims=True).tolist()[0]
        self.least = least if self.least is None else min(least, self.least)
        self.most = max(most, self.most)
        self.total += float(own.sum(dtype=float))
        self.largest = max(self.largest, abs(new.ticks.min()), abs(new.ticks.max()))
        if self._thorough:
            self._sample.append(own[:: len(own) // _SAMPLED | 1].astype(float))
        if self._thorough and new.ends is None:
            self._steps += int(np.count_nonzero(own))
            self._unchanged += int(np.count_nonzero(paired & ~rows.differ(new.values)))
            wide = np.flatnonzero(paired & (gaps > 2 * np.median(self._sample[-1])))
            wide = wide[np.argsort(-gaps[wide], kind="stable")[:_LONGEST]]
            self.longest += map(Gap, gaps[wide].tolist(), new.ticks[wide].tolist())
            self.longest.sort(key=lambda gap: -gap.size)
            del self.longest[_LONGEST:]

    def even_step(self) -> int | float | None:
        """The time between all successive rows, if it is always the same."""
        if not self.least:
            return None
        if not isinstance(self.least + self.most, float):
            return self.least if self.least == self.most else None
        if not self.most - self.least <= ROUNDING * self.largest:
            return None
        return self.total / self.pairs if self.least < self.most else self.least

    def _gaps(self) -> NDArray[Any]:
        gaps = np.concatenate([np.empty(0), *self._sample])
        return gaps[gaps > 0]

    def usual(self) -> float | None:
        """The median time between rows, of those that differ in time."""
        gaps = self._gaps()
        return float(np.quantile(gaps, 0.5, method="lower")) if gaps.size else None

    def is_regular(self) -> bool:
        """Whether most rows come at the usual time after the one before."""
        usual = self.usual()
        return (
            usual is not None
            and np.mean(abs(self._gaps() - usual) <= usual / 10) >= 0.8
        )

    def fitting_step(self, unit: int) -> int | float:
        """A step to suggest: the usual one, or a round one that loses no row but by jitter.

        `unit` is the roundest, such as a second.
        """
        usual = self.usual() or unit
        least: int | float = unit
        if usual < unit:
            least *= 10.0 ** math.floor(math.log10(usual / unit))
        gaps = [usual] if self.is_regular() else self._gaps()
        return least * max(1, math.gcd(*(round(gap / least) for gap in gaps)))

    def outages(self, period: int | float) -> list[Gap]:
        """The gaps of ten usual ones or more, if the rows otherwise come at a steady pace.

        A log of changes may be silent for any time, so it has none. Its bursts can be
        steady too, but they are short beside a period and never repeat a value.
        """
        usual = self.usual()
        if usual is None or self._steps < 10:
            return []
        long = [gap for gap in self.longest if gap.size >= 10 * usual]
        rest = self.total - sum(gap.size for gap in long)
        # Equal gaps count once, as they may be the pace of a slower id.
        lost = sum(min(size, period / 2) for size in {gap.size for gap in long})
        if 4 * self._unchanged >= self.pairs and 2 * usual * self._steps >= rest:
            return long if 5 * rest >= lost else []
        return long if self.is_regular() and rest >= lost else []
