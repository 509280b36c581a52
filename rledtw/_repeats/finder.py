"""One motif after another: the best slice of the sketches, searched for in the log itself."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from itertools import islice, pairwise
from typing import Any, NamedTuple

import numpy as np

from rledtw._engine import dispatch
from rledtw._many.threads import Threads
from rledtw._many.tiles import Order
from rledtw._pairs.background import above_base
from rledtw._repeats import choice
from rledtw._repeats.measure import Measure
from rledtw._repeats.ranges import Ranges, fit
from rledtw._repeats.sketch import Sketch, Trial
from rledtw._series.runs import Runs
from rledtw._series.shaping import concatenate
from rledtw._tuning import motifs as tuned
from rledtw._tuning.work import NANOSECONDS_A_BLOCK

Advance = Callable[[float], object]  # takes how much of a pass over the log was done


class Found(NamedTuple):
    matches: Any  # as `best_matches` gives them, with the query first
    radius: float
    penalty: float


def _try_out(sketch: Sketch, span: tuple[int, int], stop: object) -> Trial | None:
    return sketch.try_out(*span)


class Finder:
    def __init__(
        self,
        log: Runs,
        series: Ranges,
        band: tuple[int, int],
        measure: Measure,
        workers: int,
    ) -> None:
        self._log, self._free, self._band, self._measure = log, series, band, measure
        self._threads = Threads(workers)
        self._series, self._is_faint = series, False
        self._seeds: dict[Sketch, Iterator[list[int]]] = {}
        self._trials: list[Trial] = []
        self._sketch(tuned.SAMPLES)

    def _sketch(self, samples: int) -> bool:
        """Add a sketch for each band, with so many samples in its shortest length, if it is new."""
        (shortest, longest), known = self._band, len(self._seeds)
        alone = self._measure.for_sketches()
        count = max(1, math.ceil(math.log(longest / shortest, tuned.BAND) - 1e-9))
        cuts = (
            round(shortest * (longest / shortest) ** (i / count))
            for i in range(count + 1)
        )
        for band in pairwise(cuts):
            width = max(1, band[0] // samples)
            if not known or width > max(1, band[0] // tuned.SAMPLES):
                sketch = Sketch(self._levelled(band[1]), band, width, alone)
                self._seeds[sketch] = self._seeds_of(sketch)
        return len(self._seeds) > known

    def _levelled(self, width: int) -> Runs:
        """The log, and with a background what stands on each series' baseline."""
        if not self._measure.background:
            return self._log
        return concatenate(
            [above_base(x, width) for x in self._slices(self._log, *self._series)]
        )

    def next(self, radius: float | None, advance: Advance) -> Found | None:
        """The weightiest motif in what is still free. It counts as one pass."""
        found = self._best(radius, advance)
        if (
            found is None
            and self._free is self._series
            and self._sketch(tuned.FEW_SAMPLES)
        ):
            found = self._best(radius, advance)
        if found is None and not self._is_faint:
            self._is_faint, self._trials = True, []
            faint = (own for own in self._seeds if own.activity.turn_to_faint())
            self._seeds = {sketch: self._seeds_of(sketch) for sketch in faint}
            found = self._best(radius, advance)
        return found

    def _seeds_of(self, sketch: Sketch) -> Iterator[list[int]]:
        return sketch.activity.seeds(*(own // sketch.width for own in self._series))

    def _best(self, radius: float | None, advance: Advance) -> Found | None:
        self._try_more(advance)
        for chosen in choice.ranked(self._trials, self._free, radius, self._band[0]):
            if found := self._in_log(chosen, radius, advance):
                self._free = self._free.without(
                    found.matches["start"], found.matches["stop"]
                )
                return found
        return None

    def _try_more(self, advance: Advance) -> None:
        """Fill the places of the trials that motifs have taken."""
        trials = [
            t for t in self._trials if choice.is_free(t, t.start, t.stop, self._free)
        ]
        wanted = []
        for sketch, seeds in self._seeds.items():
            room = sketch.in_play - sum(trial.sketch is sketch for trial in trials)
            spans = filter(None, (sketch.framed(seed, self._free) for seed in seeds))
            wanted += [(sketch, span) for span in dict.fromkeys(islice(spans, room))]
        tried: list[Trial | None] = [None] * len(wanted)

        def store(place: int, trial: Trial | None) -> None:
            tried[place] = trial
            advance(0.5 / len(wanted))

        orders: list[Order] = [
            (place, (_try_out, *own), []) for place, own in enumerate(wanted)
        ]
        blocks = sum(sketch.x.n_runs * sketch.shortest for sketch, _ in wanted)
        self._threads.carry_out(orders, NANOSECONDS_A_BLOCK * blocks, store)
        self._trials = [*trials, *filter(None, tried)]

    def _in_log(
        self, chosen: choice.Choice, radius: float | None, advance: Advance
    ) -> Found | None:
        """The matches of a chosen slice among the real samples, if it has any."""
        measure, width = self._measure, chosen.trial.sketch.width
        start, stop = width * chosen.trial.start, width * chosen.trial.stop
        span = fit(
            start,
            stop,
            stop - start,
            self._band,
            self._free.around((start + stop) // 2),
        )
        if span is None:
            return None
        log = self._levelled(span[1] - span[0])
        if not (flat := measure.flat(query := log[span[0] : span[1]])):
            return None
        rest, options = self._free.without(*span), measure.for_query(query)
        if radius is None:
            ends = (
                width * own[chosen.near]
                for own in (chosen.trial.starts, chosen.trial.stops)
            )
            distances = (
                dispatch.distance(query._encoded, x._encoded, options)
                for x in self._slices(log, *rest.clip(*ends))
            )
            share = tuned.LOOK * (
                measure.share(max(distances, default=0), flat) + tuned.BLUR
            )
        else:  # with room for rounding
            share = measure.share(min(radius, measure.distance(1, flat)), flat) * (
                1 + 1e-9
            )
        share = min(share, tuned.NOT_FLAT)
        if not len(rest.starts):
            return None
        found, places, shares = measure.search(
            query,
            self._slices(log, *rest),
            share,
            lambda samples: advance(0.5 * samples / len(log)),
        )
        if not len(found):
            return None
        edges = np.append(found["distance"], measure.distance(share, flat))
        if radius is None:
            count = choice.count_near(shares, share, len(chosen.near))
            radius = float(edges[count - 1] + edges[count]) / 2
        radius = min(radius, float(edges[-1]))
        matches = np.concatenate([np.array([(*span, 0)], found.dtype), found])
        for name in ("start", "stop"):
            matches[name][1:] += rest.starts[places]
        matches = matches[matches["distance"] <= radius]
        return Found(matches, radius, options.penalty) if len(matches) > 1 else None

    @staticmethod
    def _slices(log: Runs, starts: Any, stops: Any) -> list[Runs]:
        ends = zip(starts.tolist(), stops.tolist(), strict=True)
        return [log[start:stop] for start, stop in ends if start < stop]
