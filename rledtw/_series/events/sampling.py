"""Stage 4: from the changes of all ids to the runs of each id or period."""

from __future__ import annotations

from collections.abc import Callable, Iterator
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
from rledtw._series.times.times import AWARE, DAY, SECOND
from rledtw._system.diagnostics import doubt, refusal
from rledtw._tuning import work

Namer = Callable[[int], str]  # gives the words that an error about an id begins with


class Sampled(NamedTuple):
    """The samples of an id, or of one of its periods."""

    id: int
    period: Any  # its start, as a key
    values: Floats
    lengths: Ints
    clock: Clock
    missing: str  # "drop" if any values may be NaN
    skipped: str | None  # why it is left out


def pieces(
    log: Log, options: Sampling, name: Namer = lambda _: ""
) -> Iterator[Sampled]:
    """Sample a log. The pieces of each zone come in order of id and time."""
    bounds = log.changes.bounds()
    firsts = log.changes.ticks[bounds[:-1]] if log.firsts is None else log.firsts
    starts, lasts = (log.limits(options, side) for side in ("start", "end"))
    closed = log.closed or lasts is not None
    starts, lasts = (
        firsts if starts is None else starts,
        log.lasts if lasts is None else lasts,
    )
    if options.every is None and (wrong := lasts < starts).any():
        raise ValueError(
            f"{name(int(wrong.argmax()))}the grid is empty: its end comes before its start"
        )
    limits = [min(starts.tolist()), max(lasts.tolist())]
    grid = Grid.over(
        options.step, log.like, limits, log.changes.ticks.dtype.kind == "f"
    )
    if grid.slack is None and 2 * grid.step + max(map(abs, limits)) >= 2**62:
        starts, lasts = starts.astype(object), lasts.astype(object)
    if options.every is not None:
        spans = np.maximum((lasts - starts).astype(float), 0)
        periods.require_room(
            spans.sum() / periods.length_of(options.every, log.like.kind)
        )
    changes = log.changes.filled(options.missing)
    log = log._replace(changes=changes, closed=closed, firsts=firsts)
    for zone, ids in _in_shares(log, bounds):
        own = log
        if len(ids) < len(firsts):
            picked: Any = slice(bounds[ids[0]], bounds[ids[-1] + 1])
            if ids[-1] - ids[0] >= len(ids):
                picked = rows.ranges(bounds[ids], bounds[ids + 1] - bounds[ids])
            own = log._replace(changes=log.changes.take(picked))
        sampler = _Sampler(own, options, grid, zone, name)
        if options.every is None:
            yield from sampler.whole(ids, starts[ids], lasts[ids])
        else:
            yield from sampler.periods(ids, starts[ids], lasts[ids], limits[0])


def _in_shares(log: Log, bounds: Ints) -> Iterator[tuple[zones.Zone | None, Ints]]:
    """Ids of one zone at a time, and so few that their changes stay in the processor's cache."""
    for zone, ids in log.by_zone():
        if len(ids) == 1:
            yield zone, ids
            continue
        shares = np.cumsum(bounds[ids + 1] - bounds[ids]) // work.AT_ONCE
        for own in np.split(ids, np.flatnonzero(np.diff(shares)) + 1):
            yield zone, own


class _Sampler:
    """Samples some ids of one zone."""

    def __init__(
        self,
        log: Log,
        options: Sampling,
        grid: Grid,
        zone: zones.Zone | None,
        name: Namer,
    ) -> None:
        self._log, self._options, self._zone, self._name = log, options, zone, name
        self._grid, self._kind = grid, log.like.kind
        self._adds_up = options.how == "sum" and not log.per_step
        self._in_days = (
            self._kind == AWARE
            and grid.step % DAY == 0
            and times.is_in_days(options.step)
        )

    def whole(self, ids: Ints, starts: Any, lasts: Any) -> Iterator[Sampled]:
        if self._in_days and self._zone is not None:
            starts = self._keep_to_days(self._zone, ids, starts, lasts)
        sizes = self._grid.count(starts, lasts, self._log.closed)
        if sizes.min() <= 0:
            first = self._name(int(ids[sizes.argmin()]))
            raise ValueError(f"{first}it covers no time, so the series is empty")
        keys, reasons = [None] * len(ids), [None] * len(ids)
        return self._pieces(Stretches(ids, starts, sizes), keys, reasons)

    def _keep_to_days(
        self, zone: zones.Zone, ids: Ints, starts: Any, lasts: Any
    ) -> Any:
        """Daily values are sampled by the local clock, as its days are not all as long."""
        changes, days = self._log.changes, Grid(DAY, None, zone)
        ends = self._log.lasts[ids]
        local = local_starts(zone, changes.ticks[changes.are_firsts()], ends)
        real = changes if changes.late is None else changes.take(~changes.late)
        anchors = np.append(local[np.searchsorted(ids, real.ids)], local)
        if not days.locate(anchors, np.append(real.ticks, ends))[1].any():
            self._grid = Grid(self._grid.step, None, zone)
            return local_starts(zone, starts, ends)
        low, high = int(starts.min() // SECOND), int(lasts.max() // SECOND)
        since = zones.offsets(zone, low, high).since
        if not isinstance(self._options.step, str) and np.any(
            (low < since) & (since <= high)
        ):
            raise ValueError(
                f"step is {self._options.step!r}, but the clocks change between these times, "
                'so the days differ in length; pass step in hours, as in "24h", or times '
                "without a zone"
            )
        return starts

    def periods(
        self, ids: Ints, starts: Any, lasts: Any, earliest: Any
    ) -> Iterator[Sampled]:
        options, zone = self._options, self._zone
        low, high = min(starts.tolist()), max(lasts.tolist())
        borders = periods.borders(
            options, self._kind, zone, earliest, low, max(low, high)
        )
        first, last = (
            np.searchsorted(borders, own, "right") - 1 for own in (starts, lasts)
        )
        if options.start is not None and options.origin is None:
            self._check_start(starts[:1].tolist()[0], borders[first[:1]].tolist()[0])
        counts = np.maximum(last - first + 1, 0)
        places = rows.ranges(first, counts)
        ids, starts, lasts = (np.repeat(own, counts) for own in (ids, starts, lasts))
        begins = borders[places]
        if self._in_days and periods.length_of(options.every, self._kind) % DAY == 0:
            self._grid = Grid(self._grid.step, None, zone)
            local = zones.to_local(zone, begins)
            begins = local - (local - options.phase(self._kind, zone).ticks) % DAY
        grid = self._grid
        whole = grid.count(begins, borders[places + 1], False)
        skips = grid.first_from(begins, starts)
        if self._adds_up and options.start is None:  # the first row's step counts
            skips = grid.locate(begins, starts)[0]
        skips = np.clip(skips, 0, whole)
        stops = np.clip(grid.count(begins, lasts, self._log.closed), 0, whole)
        touched = np.flatnonzero(skips < stops)
        if options.coverage is not None and not options.partial:
            # What the log lacks of a period counts as a gap like any other.
            skips = skips if options.start is not None else 0 * skips
            stops = stops if options.end is not None else whole
        if not touched.size:
            return iter(())
        stretches = Stretches(ids, begins + skips * grid.step, stops - skips).take(
            touched
        )
        used = np.unique(places)
        keys = {
            place: times.to_python(border, self._kind, zone)
            for place, border in zip(used.tolist(), borders[used].tolist(), strict=True)
        }
        shares = (stretches.sizes / whole[touched]).tolist()
        reasons = [
            None
            if share == 1 or options.partial
            else f"the log covers only {_percent(share)} of it; partial=True keeps it"
            for share in shares
        ]
        named = [keys[place] for place in places[touched].tolist()]
        return self._pieces(stretches, named, reasons)

    def _check_start(self, start: Any, border: Any) -> None:
        if start - border <= (self._grid.slack or 0) * self._grid.step:
            return
        start, border = (
            times.spell(t, self._kind, self._zone) for t in (start, border)
        )
        found = doubt(
            f"start is not where a period begins, so they are cut as at {border}; pass "
            f'origin="{start}" to begin them at start, or origin="{border}" to keep that',
            origin=self._options.start,
        )
        self._log.account.noted += [found] * (found not in self._log.account.noted)

    def _runs(self, stretches: Stretches) -> tuple[Floats, Ints, Ints]:
        """What `on_grid` gives, with what only its samples can settle."""
        log, options, grid = self._log, self._options, self._grid
        is_filled = np.isnan(log.before) and not isinstance(options.missing, str)
        lead = np.full(
            log.changes.values.shape[1], options.missing if is_filled else log.before
        )
        if options.coverage is not None:
            lead[-1] = not (np.isnan(log.before) or self._adds_up)
        values, lengths, bounds = on_grid(log, lead, grid, stretches, options)
        if self._adds_up:
            ids = np.repeat(stretches.ids, np.diff(bounds))
            values = Rows(ids, lengths, values).filled(options.missing).values
        if (
            log.per_step and grid.calendar is not None
        ):  # some days are shorter or longer
            starts, sizes = (
                np.repeat(stretches.starts, stretches.sizes),
                stretches.sizes,
            )
            days = rows.ranges(0 * sizes, sizes)
            spans = grid.time_of(starts, days + 1) - grid.time_of(starts, days)
            values = np.repeat(values, lengths, axis=0)
            amounts = values[:, : None if options.coverage is None else -1]
            amounts *= (spans / grid.step).astype(float)[:, None]
            return values, np.ones_like(days), np.append(0, np.cumsum(sizes))
        return values, lengths, bounds

    def _pieces(
        self, stretches: Stretches, keys: list[Any], reasons: list[Any]
    ) -> Iterator[Sampled]:
        options, grid = self._options, self._grid
        values, lengths, bounds = self._runs(stretches)
        if options.coverage is not None:
            known = np.add.reduceat(lengths * (values[:, -1] == 1), bounds[:-1])
            values, shares = values[:, :-1], known / stretches.sizes
            for i in np.flatnonzero(shares < options.coverage).tolist():
                reasons[i] = f"only {_percent(shares[i])} of its samples are known"
        missing = "drop" if np.isnan(values).any() else "error"
        if missing == "drop":
            gaps = np.isnan(values).any(axis=1)
            if options.missing == "drop" or options.coverage is not None:
                unknown = np.logical_and.reduceat(gaps, bounds[:-1])
                for i in np.flatnonzero(unknown).tolist():
                    reasons[i] = reasons[i] or "none of its samples is known"
            else:
                wanted = np.array([reason is None for reason in reasons])
                gaps &= np.repeat(wanted, np.diff(bounds))
                if gaps.any():
                    run = int(gaps.argmax())
                    at = int(np.searchsorted(bounds, run, "right")) - 1
                    sample = lengths[bounds[at] : run].sum(keepdims=True)
                    time = grid.time_of(stretches.starts[at : at + 1], sample)
                    raise self._missing(int(stretches.ids[at]), time.tolist()[0])
        clocks: dict[Any, Clock] = {}
        cuts, daily = bounds.tolist(), grid.calendar is not None
        ids = stretches.ids.tolist()
        for i, start in enumerate(stretches.starts.tolist()):
            if start not in clocks:
                clocks[start] = Clock(self._kind, start, grid.step, self._zone, daily)
            own, clock = slice(cuts[i], cuts[i + 1]), clocks[start]
            yield Sampled(
                ids[i], keys[i], values[own], lengths[own], clock, missing, reasons[i]
            )

    def _missing(self, id_: int, time: Any) -> ValueError:
        """The refusal of a sample that has no value."""
        name, spelled = self._name(id_), times.spell(time, self._kind, self._zone)
        if time < self._log.firsts[id_]:
            return refusal(
                f"{name}start is before the first event, so there is no value to hold "
                'there; start later, or use missing="drop"',
                missing="drop",
            )
        if self._options.missing != "hold":
            also = ", or coverage= to leave such periods out" * (
                self._options.every is not None
            )
            return refusal(
                f'{name}the value at {spelled} is missing; pass missing="hold", '
                f'missing="drop" or a number to fill in{also}',
                missing="hold",
            )
        changes = self._log.changes
        known = changes.ticks[
            (changes.ids == id_) & ~np.isnan(changes.values).any(axis=1)
        ]
        first = [times.spell(t, self._kind, self._zone) for t in known[:1].tolist()]
        advice = (
            f'the first time with one is start="{first[0]}"'
            if first
            else "none follows"
        )
        return refusal(
            f"{name}there is nothing to hold at {spelled}, which has no value; {advice}",
            missing="drop",
        )


def _percent(share: float) -> str:
    return f"{np.floor(1000 * share) / 10:g}%"
