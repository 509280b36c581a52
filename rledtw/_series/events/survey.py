"""What the rows of a log were like, for the checks that only all of them can settle."""

import math
from typing import Any, NamedTuple

import numpy as np

from rledtw._series.arrays.inputs import Floats, Ints
from rledtw._series.events import rows
from rledtw._series.events.grid import ROUNDING
from rledtw._series.events.rows import Rows

OUTAGE = 10  # usual gaps, at least
_CLASS_BITS = 14  # of a float: eight classes of gaps to each doubling


class Pace(NamedTuple):
    """An entry for each id."""

    usual: Floats  # the median gap; 0 if it has none
    span: Floats  # all its gaps together
    regular: Floats  # the share of them that are about the usual one
    is_steady: Any  # whether a long gap would be an outage


class Survey:
    def __init__(self) -> None:
        self.rows = self.ids = self.changes = self.lost = 0
        self.least: Any = math.inf  # gap between two rows of an id
        self.most: Any = 0
        self.largest: Any = 0  # time, without its sign, if they are floats
        self.divisor = 0  # of all gaps, in millionths if they are floats
        self.switches: Any = 0  # for each column of marks, the pairs that differ in it,
        self.ties: Any = 0  # ... and those of them that have one time
        self.ends: list[tuple[Any, str]] = []  # the first and last time, and their rows
        self.extremes: list[Floats] = []  # see `markers.extremes`
        self.long: list[Rows] = []  # gaps; each is as many in a row as its mark says
        self.overwritten: list[Rows] = []  # by a later row of the same time
        self.disorder: list[Rows] = []  # at which the times went back
        self.bursts: list[tuple[int, float, Any]] = []  # channel, height and time
        self._classes: Any = np.empty(0, np.int64), np.empty(0), np.empty(0)
        self._repeats: Any = np.zeros(0)

    def add_rows(self, new: Rows, is_new: Any, known: int = 0) -> None:
        """Take rows in order of id and time, of which so many were `known` before."""
        self.rows += len(new.ids) - known
        self.ids = max(self.ids, int(new.ids[-1]) + 1)
        more = np.diff(new.bounds()) - np.bincount(new.ids[is_new])
        self._repeats = np.pad(self._repeats, (0, self.ids - len(self._repeats)))
        self._repeats[: len(more)] += more
        if new.marks is not None:
            switched = (new.marks[1:] != new.marks[:-1]) & ~new.are_firsts()[1:, None]
            self.switches += switched.sum(axis=0)
            self.ties += switched[new.ticks[1:] == new.ticks[:-1]].sum(axis=0)

    def add_gaps(self, new: Rows, gaps: Any, floor: Any) -> None:
        """Take the gap after each row, or -1. Those from `floor` on are kept, and the longest."""
        starts = np.flatnonzero(np.append(True, gaps[1:] != gaps[:-1])[: len(gaps)])
        counts, sizes = np.diff(starts, append=len(gaps)), gaps[starts]
        self.least = min([self.least, *np.unique(sizes[sizes >= 0])[:1].tolist()])
        starts, counts, sizes = (own[sizes > 0] for own in (starts, counts, sizes))
        longest = np.unique(sizes)[-3:].tolist()
        self.most = max([self.most, *longest])
        if is_float := sizes.dtype.kind == "f":
            self.largest = max(self.largest, abs(new.ticks).max())
        whole = np.round(sizes % 1e12 * 1e6).astype(int) if is_float else sizes
        self.divisor = math.gcd(self.divisor, np.gcd.reduce(whole, initial=0))
        is_long = sizes >= min([floor or OUTAGE * self.least, *longest])
        long = Rows(*new[:3]).take(starts[is_long])
        ends = long.ticks + sizes[is_long]
        self.long.append(long._replace(marks=counts[is_long], ends=ends))
        sizes = sizes.astype(float)
        keys = new.ids[starts] << _CLASS_BITS | sizes.view(np.int64) >> 49
        keys, counts, sums = map(
            np.append, self._classes, (keys, counts, counts * sizes)
        )
        keys, places = np.unique(keys, return_inverse=True)
        self._classes = keys, np.bincount(places, counts), np.bincount(places, sums)

    def lose(self, ticks: Any, values: Floats, firsts: Ints, inside: Any) -> None:
        """Take changes in order, with the first sample that is not before each.

        One that is `inside` is lost if the next has that sample too. Its height is how far
        it lies beyond the samples on both sides.
        """
        for channel, column in enumerate(values.T):
            at = np.flatnonzero(np.append(True, column[1:] != column[:-1]))
            is_lost = np.append(firsts[at[:-1]] == firsts[at[1:]], False) & inside[at]
            shown, lost = at[~is_lost], at[is_lost & ~np.isnan(column[at])]
            if len(lost):
                own, sides = (
                    column[lost],
                    column[shown[shown.searchsorted(lost) - [[1], [0]]]],
                )
                heights = np.nan_to_num(
                    np.fmax(np.fmin(*sides) - own, own - np.fmax(*sides))
                )
                self.bursts.append(
                    (channel, heights.max(), ticks[lost[heights.argmax()]])
                )
                self.lost += np.sum(ticks[lost] != ticks[lost + 1])

    def pace(self, longest: float = np.inf) -> Pace:
        """Whether each id's rows come at a steady pace, so that a long gap is an outage.

        A log of changes may be silent for any time, so it is not steady. Its bursts can be regular
        too, but they seldom repeat a value, and are short beside its silences. Each silence counts
        for at most `longest`.
        """
        keys, counts, sums = self._classes
        ids, sizes = keys >> _CLASS_BITS, sums / counts

        def each(amounts: Any) -> Any:
            return np.bincount(ids, amounts, self.ids)

        gaps = each(counts)
        middles = np.searchsorted(np.cumsum(counts), np.cumsum(gaps) - gaps / 2)
        usual = np.append(sizes, 0)[middles] * (gaps > 0)
        regular = each(counts * (10 * abs(sizes - usual[ids]) <= usual[ids]))
        regular, is_long = regular / np.maximum(gaps, 1), sizes >= OUTAGE * usual[ids]
        rest = each(sums * ~is_long)
        silent = each(counts * np.minimum(sizes, longest) * is_long)
        is_polled = (4 * self._repeats >= gaps) & (2 * usual * gaps >= rest)
        is_steady = np.where(is_polled, 5, 2 * (regular >= 0.8)) * rest >= silent
        return Pace(usual, each(sums), regular, is_steady & (gaps >= OUTAGE))

    def even_step(self) -> Any:
        """The time between all successive rows, if it is always the same."""
        _, counts, sums = self._classes
        if self.least and 0 <= self.most - self.least <= ROUNDING * self.largest:
            return (
                self.most if self.least == self.most else float(sum(sums) / sum(counts))
            )

    def fitting_step(self, unit: int) -> int | float:
        """A step to suggest: the usual one, or else a round one. `unit` is the roundest."""
        pace = self.pace()
        digits = math.floor(math.log10((np.median(pace.usual) or unit) / unit))
        least = unit * 10 ** min(digits, 0)
        if np.all(pace.regular >= 0.8):
            return least * max(1, math.gcd(*(round(gap / least) for gap in pace.usual)))
        return max(least, self.divisor / 1e6 if self.largest else self.divisor)

    def gaps(self) -> Rows:
        return rows.joined(self.long)
