"""What the rows of a log were like, for the doubts that only all of them can settle."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rledtw._series.events import rows
from rledtw._series.events.grid import ROUNDING
from rledtw._series.events.paces import Paces
from rledtw._series.events.rows import Rows

_LONGEST = 1000  # gaps that are kept
_SAMPLED = 1000  # gaps of the first batch, about, to suggest a step from


class Gap(NamedTuple):
    size: int | float
    after: int | float  # the time of the row before it,
    id: int
    held: Any  # ... and that row's values


class Statistics:
    """Statistics of each row against the one before it in the same id."""

    def __init__(self) -> None:
        self.rows = self.pairs = self.ids = 0
        # For each column of marks: the pairs that differ in it, those of them at one time,
        # and those of the latter with different values.
        self.switches: Any = 0
        self.ties: Any = 0
        self.clashes: Any = 0
        self.least: Any = None
        self.most: Any = 0
        self.total: Any = 0
        self.largest: Any = 0  # time, without its sign
        self.paces = Paces()
        self._sample: Any = ()
        self._longest: Rows | None = None  # whose ends are the gaps

    def add_rows(self, new: Rows, is_first: NDArray[np.bool_], known: int = 0) -> None:
        """Take rows in order of id and time, of which so many were `known` before."""
        self.rows += len(new.ids) - known
        self.pairs += len(new.ids) - int(np.count_nonzero(is_first))
        self.ids = max(self.ids, int(new.ids[-1]) + 1)
        if new.marks is not None:
            switched = (new.marks[1:] != new.marks[:-1]) & ~is_first[1:, None]
            tied = switched & (new.ticks[1:] == new.ticks[:-1])[:, None]
            self.switches += switched.sum(axis=0)
            self.ties += tied.sum(axis=0)
            self.clashes += (tied & rows.differ(new.values)[:, None]).sum(axis=0)

    def add_times(self, new: Rows, is_first: NDArray[np.bool_]) -> None:
        """Take the gaps between the same rows. Intervals count with their lengths too."""
        gaps, ids = new.ticks[1:] - new.ticks[:-1], new.ids[1:]
        if new.ids[0] != new.ids[-1]:
            gaps[is_first[1:]] = -1
        if new.ends is not None:
            lengths = new.ends - new.ticks
            self._add_gaps(new.ids, lengths, not _nearly_touch(gaps, lengths))
        self._add_gaps(ids, gaps, True)
        if isinstance(self.most, float):
            self.largest = max(self.largest, abs(new.ticks).max())
        if new.ends is None and len(gaps):
            self.paces.add_repeats(ids, ~(rows.differ(new.values) | is_first[1:]))
            if self.most > 2 * (self.least or 0):
                self._add_longest(new, gaps)

    def _add_gaps(self, ids: Any, gaps: Any, set_the_pace: bool) -> None:
        """Negative ones are between two ids."""
        borders = np.concatenate(
            [[0], (gaps[1:] != gaps[:-1]).nonzero()[0] + 1, [len(gaps)]]
        )
        starts, counts = borders[:-1], borders[1:] - borders[:-1]
        sizes = gaps[starts] if len(gaps) else gaps
        if len(sizes) and sizes.min() < 0:
            starts, counts, sizes = (own[sizes >= 0] for own in (starts, counts, sizes))
        if not len(sizes):
            return
        least, most = sizes[[sizes.argmin(), sizes.argmax()]].tolist()
        self.least = least if self.least is None else min(least, self.least)
        self.most = max(most, self.most)
        if not least:
            starts, counts, sizes = (own[sizes > 0] for own in (starts, counts, sizes))
        sizes = sizes.astype(float)
        self.total += float((sizes * counts).sum())
        if set_the_pace and len(sizes):
            self.paces.add(ids[starts], sizes, counts)
            if len(self._sample) < _SAMPLED:
                self._sample = np.append(
                    self._sample, sizes[:: len(sizes) // _SAMPLED | 1]
                )

    def _add_longest(self, new: Rows, gaps: Any) -> None:
        known = self._longest
        is_full = known is not None and len(known.ids) == _LONGEST
        at = (
            gaps > (known.ends.min() if known and is_full else 2 * self.least)
        ).nonzero()[0]
        found = Rows(*new[:3]).take(at)._replace(ends=gaps[at])
        found = found if known is None else rows.joined([known, found])
        if len(found.ids) > _LONGEST:
            found = found.take(np.argpartition(found.ends, -_LONGEST)[-_LONGEST:])
        self._longest = found

    def longest(self, least: Any) -> list[Gap]:
        """The longest gaps, in order, of those that are at least so long in each id."""
        if (found := self._longest) is None:
            return []
        found = found.take(np.asarray(found.ends >= least[found.ids], bool))
        columns = found.ends.tolist(), found.ticks.tolist(), found.ids.tolist()
        return sorted(
            map(Gap, *columns, found.values), key=lambda g: (-g.size, g.after)
        )

    def even_step(self) -> int | float | None:
        """The time between all successive rows, if it is always the same."""
        if not self.least:
            return None
        if not isinstance(self.least + self.most, float):
            return self.least if self.least == self.most else None
        if not self.most - self.least <= ROUNDING * self.largest:
            return None
        return self.total / self.pairs if self.least < self.most else self.least

    def fitting_step(self, unit: int) -> int | float:
        """A step to suggest: the usual one, or a round one that loses no row but by jitter.

        `unit` is the roundest, such as a second.
        """
        usual, pace = self.paces.usual() or unit, self.paces.of_ids(self.ids)
        least: int | float = unit
        if usual < unit:
            least *= 10.0 ** math.floor(math.log10(usual / unit))
        gaps = pace.usual if pace.is_regular.all() else self._sample
        return least * max(1, math.gcd(*(round(gap / least) for gap in gaps)))


def _nearly_touch(gaps: Any, lengths: Any) -> bool:
    """Whether most intervals last until just before the next, as from 00:00 to 00:29."""
    return len(gaps) > 0 and bool(np.mean(lengths[:-1] >= 0.9 * gaps) > 0.5)
