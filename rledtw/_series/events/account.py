"""The readings that no sample shows, counted in one place, and the doubts that they raise."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rledtw._series.arrays.inputs import Floats, Ints
from rledtw._series.events import dating
from rledtw._series.events.options import Sampling
from rledtw._series.times.times import DAY, HOUR, WEEK
from rledtw._system.checks import Unsaid
from rledtw._system.diagnostics import Doubt, doubt

_ODD_SHARE = 0.05  # of the changes, up to which lost ones are a logger's odd repeats
# Between them they have the hours that most clocks repeat.
_ZONES = "Europe/Berlin Europe/London Europe/Athens America/New_York Australia/Sydney"
_ZONES += " America/Santiago"


class _Tally:
    def __init__(self) -> None:
        self.count = 0
        self.first: Any = None  # time

    def add(self, ticks: NDArray[Any]) -> None:
        if len(ticks) and not self.count:
            self.first = ticks[0]
        self.count += len(ticks)


class Account:
    """What became of a log's changes, from `start` to `end`."""

    def __init__(self) -> None:
        self.changes = 0
        self.noted: list[Doubt] = []  # on the way
        self._overwritten, self._between = _Tally(), _Tally()
        self._in_autumn = _Tally()
        self._zone = ""

    def add_overwritten(self, ticks: NDArray[Any]) -> None:
        self._overwritten.add(ticks)

    def add_disorder(self, local: NDArray[Any]) -> None:
        """Take local times that repeat or go back. Most may be where the clocks do."""
        since_saturday = (local - 3 * DAY + HOUR) % WEEK  # at 23:00
        nightly = local[np.asarray(since_saturday < 5 * HOUR, bool)]
        if self._zone or not len(nightly) or 2 * len(nightly) < len(local):
            return
        for zone in _ZONES.split():
            with contextlib.suppress(ValueError):  # of a system without zones
                again = nightly[dating.on_wall(zone, nightly)[1] < 0]
                if 2 * len(again) >= len(local):
                    self._in_autumn.add(again)
                    self._zone = zone
                    return

    def add_between(
        self, ticks: NDArray[Any], values: Floats, firsts: Ints, inside: Any
    ) -> None:
        """Take changes in order, with the first sample that is not before each.

        Those that are `inside` may be lost, if the next one has that sample too.
        """
        for channel in values.T:
            at = np.append(True, channel[1:] != channel[:-1]).nonzero()[0]
            own, later = at[:-1], at[1:]
            lost = (firsts[own] == firsts[later]) & (ticks[own] != ticks[later])
            self._between.add(ticks[own[lost & inside[own] & ~np.isnan(channel[own])]])

    def doubts(
        self, options: Sampling, spell: Callable[[Any], str], ties: Doubt | None
    ) -> Iterator[Doubt]:
        """`ties` advises on rows of one time, or is None if those are known to be meant."""
        yield from self.noted
        is_unsaid, odd = isinstance(options.how, Unsaid), _ODD_SHARE * self.changes
        if self._zone:
            yield doubt(
                f"its times repeat at {spell(self._in_autumn.first)}, as clocks do in "
                "autumn, so two hours are taken for one; pass zone= with their place, as "
                f'in zone="{self._zone}", or zone="UTC" if they never change',
                zone=self._zone,
            )
        last_counts = options.how == "sum" or (options.how == "hold" and not is_unsaid)
        count = self._overwritten.count - self._in_autumn.count
        if ties and not last_counts and count > max(1, odd):
            yield ties._replace(
                message=f"{count:,} readings are lost, as a later row has the same time, "
                f"first at {spell(self._overwritten.first)}; {ties.message}"
                'pass how="sum" if they add up, or how="hold" if the last counts'
            )
        if (count := self._between.count) > odd:
            mean = 'how="mean" for the mean of each step, ' * (options.states is None)
            yield doubt(
                f"{count:,} reading{'s are' if count > 1 else ' is'} lost between two "
                f"samples, first at {spell(self._between.first)}; pass a finer step=, "
                f'{mean}or how="hold" for the value at each sample',
                how="mean" if mean else "hold",
            )
