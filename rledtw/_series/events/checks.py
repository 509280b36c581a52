"""The checks that a log is read soundly, for files, frames and `from_events` alike."""

from typing import Any

import numpy as np

from rledtw._series.events import markers, periods, rows
from rledtw._series.events.options import Sampling
from rledtw._series.events.rows import Log, Rows
from rledtw._series.events.survey import OUTAGE, Pace, Survey
from rledtw._series.times import times, zones
from rledtw._series.times.times import DAY, HOUR, NAIVE, NUMBER, SECOND, WEEK
from rledtw._system.diagnostics import refusal

FELT = 900 * SECOND  # the shortest outage that a held value makes an episode of
_FELT_GAPS = 50  # ... in usual gaps, if the times have no unit
_ODD_SHARE = 0.05  # of the changes, or of the values' range, that may be lost
# Between them they have the hours in which most clocks change.
_ZONES = "Europe/Berlin Europe/London Europe/Athens America/New_York Australia/Sydney"


def half_period(options: Sampling, kind: str) -> Any:
    """The gap that is an outage even while the log is at rest."""
    if options.every is None:
        return np.inf if kind == NUMBER else DAY // 2
    return periods.length_of(options.every, kind) / 2


class Checks:
    def __init__(self, survey: Survey, log: Log, options: Sampling) -> None:
        self._survey, self._log, self._options = survey, log, options
        self._half = half_period(options, log.like.kind)
        self.pace, gaps = survey.pace(self._half), survey.gaps()
        middles = gaps.ticks + (gaps.ends - gaps.ticks) // 2
        self._gaps = gaps = gaps.take(log.are_wanted(gaps.ids, middles, options))
        self._sizes = (gaps.ends - gaps.ticks).astype(float)
        self._own = Pace._make(each[gaps.ids] for each in self.pace)  # of each gap
        self._hold = times.as_option(survey.most, log.like.kind)

    def _wanted(self, parts: list[Rows]) -> Any:
        found = rows.joined(parts or [self._gaps.take(np.arange(0))])
        return found.ticks[self._log.are_wanted(found.ids, found.ticks, self._options)]

    def rows(self) -> None:
        """Refuse markers, local times across a change of the clocks, and a stray time."""
        survey, sizes, (usual, span, regular, is_steady) = (
            self._survey,
            self._sizes,
            self._own,
        )
        markers.check(np.concatenate(survey.extremes), self._options)
        if self._log.like.kind == NAIVE:
            self._clocks(self._wanted(survey.overwritten), -1)
            self._clocks(self._wanted(survey.disorder), -1)
            is_hour = abs(sizes - usual - HOUR) < np.maximum(usual / 2, 60 * SECOND)
            is_hour &= (usual <= HOUR) & ((regular > 0.5) | is_steady)
            self._clocks(self._gaps.ends[is_hour] - HOUR // 2, 1)
        is_number = self._log.like.kind == NUMBER
        is_far = (regular >= 0.8) if is_number else (sizes >= 300 * DAY)
        is_far &= (sizes >= OUTAGE * usual) & (self._options.max_gap is None)
        rest = span - np.bincount(self._gaps.ids, sizes * is_far)[self._gaps.ids]
        is_far &= (sizes >= (1000 if is_number else 10) * rest) & (rest >= 2 * usual)
        if is_far.any():
            self._stray(self._gaps.take(is_far))

    def _clocks(self, local: Any, sign: int) -> None:
        """Refuse odd times if many are in an hour that clocks repeat (-1) or skip (1)."""
        nightly = local[
            (local - 3 * DAY + HOUR) % WEEK < 5 * HOUR
        ]  # from Saturday at 23
        for zone in [*_ZONES.split(), "America/Santiago"] if len(nightly) else ():
            found = nightly[np.sign(zones.on_wall(zone, nightly)[1]) == sign]
            if (2 if sign < 0 else 10) * len(found) >= len(local):
                message = (
                    f"its times {'skip' if sign > 0 else 'repeat'} the hour of "
                    f"{self._log.spell(found[0])}, as clocks do when they change; pass zone= "
                    f'with their place, as in zone="{zone}", or zone="UTC" if they never do'
                )
                raise refusal(message, {"zone": zone}, {"zone": "UTC"})

    def _stray(self, gap: Rows) -> None:
        (first, early), (last, late) = self._survey.ends
        side, row, near = "start", early, gap.ends[0]
        if gap.ticks[0] - first > last - gap.ends[0]:
            side, row, near = "end", late, gap.ticks[0]
        near = self._log.spell(near) if isinstance(self._hold, str) else float(near)
        message = (
            f"{row} has a time far from the others, which {side} at {near}; correct it, "
            f"pass {side}= to leave it out, or max_gap={self._hold!r} to keep it"
        )
        raise refusal(message, {side: near}, {"max_gap": self._hold})

    def outages(self) -> Rows | None:
        """The outages: long gaps in a steady log, except short ones while it is at rest.

        Each one's mark is the log's usual gap.
        """
        options, gaps, sizes, own = self._options, self._gaps, self._sizes, self._own
        # Amounts may come at any time, and be equal.
        is_long = own.is_steady & ((own.regular >= 0.8) | (options.how != "sum"))
        is_long &= sizes >= OUTAGE * own.usual
        if (
            options.max_gap is not None
            or options.coverage is not None
            or not any(is_long)
        ):
            return None
        values, bounds = self._log.changes.values, self._log.changes.bounds()[:-1]
        low, high = (f.reduceat(values, bounds)[gaps.ids] for f in (np.fmin, np.fmax))
        is_on = np.any(gaps.values > low + (high - low) / 100, axis=1)
        if options.how == "sum" or options.needs_all_rows or options.states:
            is_on[:] = options.how != "increase"
        felt = _FELT_GAPS * own.usual if self._log.like.kind == NUMBER else FELT
        half = own.span / 10 if self._half == np.inf else self._half
        is_long &= (sizes >= half) | ((sizes >= felt) & is_on)
        ends = gaps.ticks + (gaps.ends - gaps.ticks) * gaps.marks
        found = gaps._replace(marks=own.usual, ends=ends).take(is_long)
        if len(found.ids) and options.every is None and options.missing == "error":
            first, last = (self._log.spell(own[0]) for own in (found.ticks, found.ends))
            short = times.as_option(
                float(f"{2 * found.marks[0]:.2g}"), self._log.like.kind
            )
            message = (
                f"its rows come at a steady pace, but none between {first} and {last}; pass "
                f"missing= if that is an outage, with max_gap={short!r} for how long a row "
                f"holds, or max_gap={self._hold!r} if the value held"
            )
            fills = ({"max_gap": short, "missing": fill} for fill in ("drop", 0))
            raise refusal(message, *fills, {"max_gap": self._hold})
        return found if len(found.ids) else None

    def losses(self, survey: Survey, log: Log) -> None:
        """Refuse samples that lack many of the readings, or a burst."""
        options, odd = self._options, _ODD_SHARE * survey.changes
        ties = self._wanted(survey.overwritten)
        is_meant = options.is_one or (options.how in ("sum", "hold") and not log.lose)
        if len(ties) > max(1, odd) and not is_meant:
            message = (
                f"{len(ties):,} readings are lost, as a later row has the same time, first at "
                f"{log.spell(ties[0])}; pass time= for finer times, entity= or by= for several "
                'sensors, how="sum" if they add up, or how="hold" if the last counts'
            )
            raise refusal(message, {"how": "hold"}, {"how": "sum"})
        extremes = np.concatenate(survey.extremes) * (options.states is None)
        least = _ODD_SHARE * (np.fmax.reduce(extremes) - np.fmin.reduce(extremes))
        bursts = [
            at for own, height, at in survey.bursts if height > least[own % len(least)]
        ]
        if survey.lost > odd or (bursts and (survey.lost or not is_meant)):
            lost = (
                f"{survey.lost:,} readings are" if survey.lost > 1 else "a reading is"
            )
            mean = 'how="mean" for the mean of each step, ' * (options.states is None)
            message = (
                f"{lost} lost between two samples, as at "
                f"{log.spell([*bursts, survey.bursts[0][2]][0])}; pass a finer step=, {mean}or "
                'how="hold" for the value at each sample'
            )
            raise refusal(message, {"how": "hold"}, {"how": "mean"} if mean else {})

    def totals(self, log: Log) -> None:
        """Values that only rise, but for a reset, would make periods that differ by date."""
        changes, bounds = log.changes, log.changes.bounds()
        count, is_first = self.pace.span.sum() / self._half / 2, changes.are_firsts()
        for column in changes.values.T:
            if 4 * (np.count_nonzero(column[1:] < column[:-1]) - len(bounds)) > len(
                column
            ):
                continue  # as for most logs, which need no closer look
            at = np.flatnonzero(is_first | ~np.isnan(column))
            at, before = (own[~is_first[at[1:]]] for own in (at[1:], column[at[:-1]]))
            rises, is_fall = np.count_nonzero(column[at] > before), column[at] < before
            twice, falls = 2 * column[at[is_fall]], np.count_nonzero(is_fall)
            are_resets = np.all(twice < before[is_fall]) or rises >= 100 * falls
            are_low = np.all(twice < column[bounds[changes.ids[at[is_fall]]]])
            is_rising = rises >= 3 * max(int(falls), len(bounds) - 1)
            if is_rising and are_resets and (are_low or 4 * falls < count):
                message = (
                    'its values only rise, as a running total does; pass how="increase" for '
                    'the rise in each step, or how="hold" for the values as they are'
                )
                raise refusal(message, {"how": "increase"}, {"how": "hold"})
