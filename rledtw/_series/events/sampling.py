"""From the changes of all ids to the runs of each id or period."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from rledtw._series.arrays.inputs import Floats, Ints
from rledtw._series.events import periods, rows
from rledtw._series.events.grid import Grid, local_starts
from rledtw._series.events.options import Sampling
from rledtw._series.events.rows import Log, Rows
from rledtw._series.events.stretches import Stretches, on_grid
from rledtw._series.times import times, zones
from rledtw._series.times.clock import Clock
from rledtw._series.times.times import AWARE, DAY
from rledtw._system.diagnostics import missing_value, refusal, warn

_OUTAGE = "its rows stop for a while; coverage= or a long max_gap= keeps it"


class Sampled(NamedTuple):
    """The samples of an id, or of one of its periods. Any that are NaN are to be dropped."""

    id: int
    period: Any  # its start, as a key
    values: Floats
    lengths: Ints
    clock: Clock
    skipped: str | None  # why it is left out


def pieces(log: Log, options: Sampling, names: Any) -> Iterator[Sampled]:
    """Sample a log, whose ids may have `names`. Each zone's pieces come in order."""
    firsts = log.changes.ticks[log.changes.bounds()[:-1]]
    log = log._replace(firsts=firsts if log.firsts is None else log.firsts)
    starts, ends = (log.limits(options, side) for side in ("start", "end"))
    log = log._replace(closed=log.closed or ends is not None)
    starts = log.firsts if starts is None else starts
    lasts = log.lasts if ends is None else ends
    limits = [min(starts.tolist()), max(lasts.tolist())]
    grid = Grid.over(options.step, log.like, limits, firsts.dtype.kind == "f")
    if grid.slack is None and 2 * grid.step + max(map(abs, limits)) >= 2**62:
        starts, lasts = starts.astype(object), lasts.astype(object)
    if options.every is not None:
        span = np.maximum((lasts - starts).astype(float), 0).sum()
        periods.require_room(span / periods.length_of(options.every, log.like.kind))
    log = log._replace(changes=log.changes.filled(options.missing))
    for zone, ids in log.by_zone():
        sampler = _Sampler(log, options, grid, zone, names)
        if options.every is None:
            yield from sampler.whole(ids, starts[ids], lasts[ids])
        else:
            yield from sampler.periods(ids, starts[ids], lasts[ids], limits[0])


class _Sampler:
    """Samples the ids of one zone."""

    def __init__(self, log: Log, options: Sampling, grid: Grid, *more: Any) -> None:
        self._log, self._options, self._grid = log, options, grid
        self._kind, (self._zone, self._names) = log.like.kind, more
        self._adds_up = options.how == "sum" and not log.per_step
        is_daily = self._kind == AWARE and grid.step % DAY == 0
        self._in_days = is_daily and times.is_in_days(options.step)

    def _name(self, id_: Any) -> str:
        return "" if self._names is None else f"id {self._names[id_]!r}: "

    def _spell(self, time: Any) -> str:
        return times.spell(time.tolist()[0], self._kind, self._zone)

    def whole(self, ids: Ints, starts: Any, lasts: Any) -> Iterator[Sampled]:
        zone, changes, ends = self._zone, self._log.changes, self._log.lasts[ids]
        if self._in_days:  # daily values keep to the local clock, whose days differ
            is_real = np.isin(changes.ids, ids) & (
                changes.late is None or ~changes.late
            )
            local = local_starts(zone, changes.ticks[changes.bounds()[ids]], ends)
            anchors = np.append(local[ids.searchsorted(changes.ids[is_real])], local)
            ticks = np.append(changes.ticks[is_real], ends)
            if not Grid(DAY, None, zone).locate(anchors, ticks)[1].any():
                self._grid = Grid(self._grid.step, None, zone)
                starts = local_starts(zone, starts, ends)
        if (sizes := self._grid.samples(starts, lasts, self._log.closed)).min() <= 0:
            name = self._name(ids[sizes.argmin()])
            raise ValueError(f"{name}it is empty, as its end comes before its start")
        nothing = [None] * len(ids)
        return self._pieces(Stretches(ids, starts, sizes), nothing, nothing.copy())

    def periods(self, ids: Ints, starts: Any, lasts: Any, earliest: Any) -> Any:
        options, kind, zone, grid = self._options, self._kind, self._zone, self._grid
        low = min(starts.tolist())
        high = max([low, *lasts.tolist()])
        borders = periods.borders(options, kind, zone, earliest, low, high)
        first, last = (
            borders.searchsorted(own, "right") - 1 for own in (starts, lasts)
        )
        is_inside = starts[0] - borders[first[0]] > (grid.slack or 0) * grid.step
        if is_inside and options.start is not None and options.origin is None:
            start, border = self._spell(starts), self._spell(borders[first[:1]])
            warn(
                f"start is not where a period begins, so they are cut as at {border}; pass "
                f'origin="{start}" to begin them at start, or origin="{border}" to keep that'
            )
        counts = np.maximum(last - first + 1, 0)
        begins = borders[places := rows.ranges(first, counts)]
        ids, starts, lasts = (np.repeat(own, counts) for own in (ids, starts, lasts))
        if self._in_days and periods.length_of(options.every, kind) % DAY == 0:
            grid = self._grid = Grid(grid.step, None, zone)
            local = zones.to_local(zone, begins)
            begins = local - (local - options.phase(kind, zone).ticks) % DAY
        whole = grid.samples(begins, borders[places + 1], False)
        skips = grid.samples(begins, starts, False)
        if self._adds_up and options.start is None:  # the first row's step counts
            skips = grid.locate(begins, starts)[0]
        skips, stops = np.clip(
            [skips, grid.samples(begins, lasts, self._log.closed)], 0, whole
        )
        if not (touched := skips < stops).any():
            return ()
        if options.coverage is not None and not options.partial:
            # What the log lacks of a period counts as a gap like any other.
            skips = skips if options.start is not None else 0 * skips
            stops = stops if options.end is not None else whole
        stretches = Stretches(ids, begins + skips * grid.step, stops - skips)
        stretches = Stretches._make(own[touched] for own in stretches)
        places = places[touched]
        reasons: list[Any] = [None] * len(places)
        shares = stretches.sizes / whole[touched]
        for i in np.flatnonzero((shares < 1) & (not options.partial)):
            reasons[i] = (
                f"the log covers only {_percent(shares[i])} of it; partial=True keeps it"
            )
        if (out := self._log.outages) is not None:
            low, high = (
                borders.searchsorted(own, "right") for own in (out.ticks, out.ends)
            )
            hit = rows.ranges(out.ids * len(borders) + low - 1, high - low + 1)
            for i in np.flatnonzero(
                np.isin(stretches.ids * len(borders) + places, hit)
            ):
                reasons[i] = _OUTAGE
        ticks = borders.tolist()
        keys = {i: times.to_python(ticks[i], kind, zone) for i in set(places.tolist())}
        return self._pieces(stretches, list(map(keys.get, places.tolist())), reasons)

    def _runs(self, stretches: Stretches) -> tuple[Floats, Ints, Ints]:
        """What `on_grid` gives, with what only its samples can settle."""
        log, options, grid = self._log, self._options, self._grid
        is_filled = np.isnan(log.before) and not isinstance(options.missing, str)
        lead = options.missing if is_filled else log.before
        values, lengths, bounds = on_grid(log, lead, grid, stretches, options.how)
        if self._adds_up:
            ids = np.repeat(stretches.ids, np.diff(bounds))
            values = Rows(ids, lengths, values).filled(options.missing).values
        if not log.per_step or grid.calendar is None:
            return values, lengths, bounds
        _, starts, sizes = stretches  # some days are shorter or longer
        starts, days = np.repeat(starts, sizes), rows.ranges(0 * sizes, sizes)
        spans = grid.time_of(starts, days + 1) - grid.time_of(starts, days)
        values = (
            values.repeat(lengths, axis=0) * (spans / grid.step).astype(float)[:, None]
        )
        return values, np.ones_like(days), np.append(0, np.cumsum(sizes))

    def _pieces(self, stretches: Stretches, keys: list[Any], reasons: list[Any]) -> Any:
        log, options, grid = self._log, self._options, self._grid
        if options.coverage is not None and log.unfilled:
            raw = log._replace(changes=log.unfilled, lose=None)
            lead = np.nan if self._adds_up else log.before
            values, lengths, bounds = on_grid(raw, lead, grid, stretches, options.how)
            known = np.add.reduceat(
                lengths * ~np.isnan(values).any(axis=1), bounds[:-1]
            )
            for i in np.flatnonzero(
                (shares := known / stretches.sizes) < options.coverage
            ):
                reasons[i] = f"only {_percent(shares[i])} of its samples are known"
        values, lengths, bounds = self._runs(stretches)
        gaps = np.isnan(values).any(axis=1)
        if options.missing == "drop" or options.coverage is not None:
            for i in np.flatnonzero(np.logical_and.reduceat(gaps, bounds[:-1])):
                reasons[i] = reasons[i] or "none of its samples is known"
        for run in np.flatnonzero(
            gaps & (options.missing != "drop") & (log.unfilled is None)
        ):
            if reasons[at := bounds.searchsorted(run, "right") - 1] is None:
                sample = lengths[bounds[at] : run].sum(keepdims=True)
                time = grid.time_of(stretches.starts[at : at + 1], sample)
                raise self._missing(stretches.ids[at], time)
        starts, cuts = stretches.starts.tolist(), bounds.tolist()
        clock = Clock(self._kind, 0, grid.step, self._zone, grid.calendar is not None)
        clocks = {start: clock._replace(start=start) for start in set(starts)}
        for n, id_ in enumerate(stretches.ids.tolist()):
            own, clock = slice(cuts[n], cuts[n + 1]), clocks[starts[n]]
            yield Sampled(id_, keys[n], values[own], lengths[own], clock, reasons[n])

    def _missing(self, id_: Any, time: Any) -> ValueError:
        """The refusal of a sample that has no value."""
        ids, ticks, values = self._log.changes[:3]
        known, name = (
            ticks[(ids == id_) & ~np.isnan(values).any(axis=1)],
            self._name(id_),
        )
        if np.any(known <= time):
            also = ", or coverage= to leave such periods out" * bool(
                self._options.every
            )
            return missing_value(
                f"{name}the value at {self._spell(time)} is missing", also
            )
        name += "start is before the first event, so " * bool(
            time[0] < self._log.firsts[id_]
        )
        first = (
            f'; the first time with one is start="{self._spell(known)}"'
            if len(known)
            else ""
        )
        message = f'{name}there is no value at {self._spell(time)}{first}; or pass missing="drop"'
        return refusal(message, {"missing": "drop"}, {"missing": 0})


def _percent(share: float) -> str:
    return f"{np.floor(1000 * share) / 10:g}%"
