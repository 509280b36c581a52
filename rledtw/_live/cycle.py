"""The states of a machine, from the stretches in which it runs and rests.

Say that the best template rests for two minutes at this point, and the log rests for longer. The
first two minutes are *expected*, and are compared with the templates. Later samples are *held*
back. If the machine runs again within a short *slack*, they are compared too. Otherwise the rest is
a pause, and they are dropped.
"""

from __future__ import annotations

import statistics
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from rledtw._engine.last_rows import LastRows
from rledtw._engine.options import Options
from rledtw._live.stream import Pieces, joined, with_piece
from rledtw._series import costs, episodes
from rledtw._series.runs import Runs, wrap
from rledtw._series.series import rows_of
from rledtw._tuning import work

IDLE, RUNNING, PAUSED, FINISHED = "idle", "running", "paused", "finished"


class Cycle(NamedTuple):
    """The last cycle of a log so far. It is immutable, so a call that fails changes nothing."""

    state: str
    rows: LastRows = LastRows()
    counted: int = 0  # samples that have been compared with the templates
    rested: int = 0  # samples since the machine last ran
    expected: int = 0  # ... and how many the template has there
    held: Pieces = ()  # samples that may yet count
    seen: Pieces = ()  # the samples that a pickle needs to rebuild this

    @property
    def best(self) -> int:
        return self.rows.totals.index(min(self.rows.totals)) if self.counted else 0


class Follower:
    """Takes a `Cycle` on through more samples, with the same result however they are cut."""

    def __init__(
        self, templates: list[Runs], options: Options, above: Any, gap: float
    ) -> None:
        self._templates, self._options = [x._encoded for x in templates], options
        self._above, self._gap = above, gap
        peaks = np.max([np.abs(rows_of(x)).max(axis=0) for x in templates], axis=0)
        self._off = work.OFF * peaks if isinstance(options.cost, str) else -1
        if options.is_cost("mismatch"):
            self._off = -1  # a code is no amount
        usual = statistics.median(map(len, templates))
        self._slack = int(min(max(work.SLACK * usual, work.LEAST_SLACK), gap - 1))
        self._rests = [episodes.stretches(x, ~self._is_on(x), 0) for x in templates]
        self.first = Cycle(RUNNING if above is None else IDLE)

    def _is_on(self, x: Runs) -> Any:
        if self._above is None:
            return (np.abs(rows_of(x)) > self._off).any(axis=1)
        return (rows_of(x) > self._above).any(axis=1)

    def stretches(self, x: Runs) -> Iterator[tuple[Runs, bool]]:
        """The parts of x, and whether the machine runs in each. Brief rests are left in."""
        is_on = self._is_on(x)
        if is_on.all() or not is_on.any():
            yield x, bool(is_on[0])
            return
        cuts = np.transpose(episodes.stretches(x, is_on, self._slack)).ravel().tolist()
        for place, (start, stop) in enumerate(pairwise([0, *cuts, len(x)])):
            if start < stop:
                yield x[start:stop], place % 2 == 1

    def after(self, cycle: Cycle, x: Runs | None) -> Cycle:
        for part, is_on in () if x is None else self.stretches(x):
            cycle = self._run(cycle, part) if is_on else self._rest(cycle, part)
        return cycle

    def _run(self, cycle: Cycle, x: Runs) -> Cycle:
        held, seen = with_piece(cycle.held, x), with_piece(cycle.seen, x)
        if cycle.state == FINISHED:
            if cycle.rested < self._gap and sum(map(len, held)) <= self._slack:
                # A mere drum turn.
                return cycle._replace(rested=0, held=held, seen=seen)
            cycle, seen = self.first, held
        later = self._counting(cycle, joined(held))
        return Cycle(RUNNING, later.rows, later.counted, seen=seen)

    def _rest(self, cycle: Cycle, x: Runs) -> Cycle:
        if cycle.state == IDLE:
            return cycle
        before, rested = cycle.rested, cycle.rested + len(x)

        def until(samples: float) -> int:
            return int(min(max(samples - before, 0), len(x)))

        is_over = cycle.state == FINISHED
        expected = cycle.expected if before or is_over else self._expected(cycle)
        settled = expected + work.NEAR_END * self._slack
        seen = with_piece(
            cycle.seen,
            x,
            0,
            until(max(settled + 1, self._gap if self._gap < np.inf else 0)),
        )
        cycle = cycle._replace(rested=rested, expected=expected, seen=seen)
        if is_over:
            is_brief = cycle.held and rested <= self._slack
            return cycle._replace(held=with_piece(cycle.held, x) if is_brief else ())
        # Without `above`, resting is only a guess, so the slack is compared at once and not held.
        stop = until(min(expected + self._slack * (self._above is None), self._gap))
        cycle = self._counting(cycle, x[:stop] if stop else None)
        if rested <= expected + self._slack and rested < self._gap:
            return cycle._replace(held=with_piece(cycle.held, x, stop))
        state = PAUSED
        if self._above is not None and self._is_at_end(cycle):
            state = FINISHED if rested > settled else RUNNING
        return cycle._replace(state=FINISHED if rested >= self._gap else state, held=())

    def _expected(self, cycle: Cycle) -> int:
        """For how many samples the best template rests, at or just after the cycle's position."""
        position = cycle.rows.stops[cycle.best] if cycle.counted else 0
        starts, stops = self._rests[cycle.best]
        is_near = starts <= position + work.REACH * self._slack
        return int((stops - np.maximum(starts, position))[is_near].max(initial=0))

    def _is_at_end(self, cycle: Cycle) -> bool:
        left = self._templates[cycle.best].size - cycle.rows.stops[cycle.best]
        return left <= work.NEAR_END * self._slack

    def _counting(self, cycle: Cycle, x: Runs | None) -> Cycle:
        if x is None:
            return cycle
        options, series = self._options, [x._encoded, *self._templates]
        if callable(options.cost):
            options, series = costs.prepare(options, list(map(wrap, series)), str)
        rows = cycle.rows.after(series[0], series[1:], options)
        return cycle._replace(rows=rows, counted=cycle.counted + len(x))
