"""Score and time the jobs of a whole home.

python -m asv_bench.home [searching] [speed] [repeating] [odd] [tracking]
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from scipy.signal import fftconvolve

import rledtw
from asv_bench import repeats, report
from asv_bench.benchmarks import programs, timing, workloads
from asv_bench.report import Row
from rledtw import Runs

with_background = partial(rledtw.search, background=True)


def sliding_euclidean(query: Runs, log: Runs, k: int) -> Iterator[tuple[int, int]]:
    """The k best windows that do not overlap, with their means removed."""
    x, y, m = query.decode(), log.decode(), len(query)
    sums, squares = (np.append(0, own.cumsum()) for own in (y, y * y))
    totals = squares[m:] - squares[:-m] - (sums[m:] - sums[:-m]) ** 2 / m
    totals -= 2 * fftconvolve(y, (x - x.mean())[::-1], "valid")
    for _ in range(k):
        start = int(totals.argmin())
        totals[max(0, start - m + 1) : start + m] = np.inf
        yield start, start + m


def _cases(drifts: bool, is_cut: bool) -> Iterator[tuple[Runs, Runs, list[Any]]]:
    """For each plug with three cycles in a week: its first, the week, and all its cycles."""
    for number in range(5):
        log, spans = programs.home(number, drifts)
        source = log if is_cut else programs.week(number, False)[0]
        for plug in sorted({span[0] for span in spans}):
            own = sorted(span[1:] for span in spans if span[0] == plug)
            if len(own) >= 3:
                yield source[slice(*own[0])], log, own


def _share(find: Callable[..., Any], drifts: bool, is_cut: bool, step: int) -> float:
    hits = count = 0
    for query, log, spans in _cases(drifts, is_cut):
        found = find(query.resample(step), log.resample(step), len(spans))
        hits += programs.hits([(step * m[0], step * m[1]) for m in found], spans[1:])
        count += len(spans) - 1
    return hits / count


def searching() -> Iterator[Row]:
    ways = {
        "background, 30 s": (with_background, 30),
        "background, 1 Hz": (with_background, 1),
        "plain, 30 s": (rledtw.search, 30),
        "Euclidean, 30 s": (sliding_euclidean, 30),
    }
    for name, (find, step) in ways.items():
        for drifts, is_cut in np.ndindex(2, 2):
            case = name + ", drift" * drifts + ", query from the home" * is_cut
            target = "target 0.92" * (find is with_background and not is_cut)
            yield case, _share(find, bool(drifts), bool(is_cut), step), target


def speed() -> Iterator[Row]:
    for drifts in False, True:
        times = [
            timing.interleaved(
                [
                    partial(find, query, log, len(spans))
                    for find in (with_background, rledtw.search)
                ],
                2,
            )
            for query, log, spans in _cases(drifts, False)
        ]
        own, plain = np.sum(times, axis=0)
        remark = f"target: at most 1.5 ({own / len(times):.2f} s)"
        yield f"drift {drifts}, background over plain", own / plain, remark


def repeating() -> Iterator[Row]:
    weeks = {
        "quiet": (partial(programs.week, is_busy=False), range(8), ""),
        "busy": (partial(programs.week, is_busy=True), range(8), "target 0.9"),
        "home": (partial(programs.home, drifts=False), range(5), ""),
        "drifting home": (partial(programs.home, drifts=True), range(5), ""),
        # The penalty was chosen with the first eight in view.
        "fresh": (programs.fresh_week, range(8, 24), "target 0.8"),
    }
    for name, (make, numbers, target) in weeks.items():
        for background in True, False:
            scores = [
                repeats.f1(repeats.with_rledtw(log, background), truth)
                for log, truth in map(make, numbers)
            ]
            yield (
                f"{name} weeks, background {background}, F1",
                np.mean(scores),
                target * background,
            )


def odd() -> Iterator[Row]:
    days = workloads.days("fridge", None)
    for name, own in ("first", days[:9]), ("last", days[-6:]):
        X = programs.odd_cycles(own)
        ranks = rledtw.outliers(X).order.argsort()[-6:] + 1
        yield f"{name} days, worst rank of a fault", ranks.max(), "target: at most 10"
    options = {"cost": "absolute", "penalty": rledtw.outliers(X).penalty}
    calls = partial(rledtw.outliers, X), partial(rledtw.nearest, X, X, 4, **options)
    yield (
        "outliers over nearest",
        np.divide(*timing.interleaved(calls, 5)),
        "target: at most 1",
    )
    running = [x for x in days if len(rledtw.episodes(x, above=20, gap=60)) > 10]
    for name, own in ("all days", days), ("days on which it ran", running):
        watts = own[-1].decode()
        watts[30_000:40_800] = np.median(watts[watts > 20])
        order = rledtw.outliers([watts, *own[:-1]]).order
        yield f"{name}, rank of a three-hour cycle", order.argsort()[0] + 1, ""


def tracking() -> Iterator[Row]:
    halves = programs.templates_and_others()
    for name, (templates, others) in ("even", halves), ("odd", halves[::-1]):
        tracker, delays = rledtw.live.Tracker(templates, above=20, gap=1200), []
        followed = np.mean([programs.is_followed(tracker, x) for x in others.values()])
        for x in others.values():
            tracker.reset()
            pieces = programs.in_pieces(rledtw.concatenate([x, np.zeros(1320)]), 10)
            states = [tracker.feed(own).state for own in pieces]
            delays.append((10 * (states.index("finished") + 1) - len(x)) / 60)
        yield f"{name} templates, paused cycles followed", followed, "target 0.9"
        yield (
            f"{name} templates, median minutes to finished",
            np.median(delays),
            "under 5",
        )
        yield (
            f"{name} templates, over 5 minutes early",
            np.sum(np.less(delays, -5)),
            "none",
        )


if __name__ == "__main__":
    os.environ["OMP_NUM_THREADS"] = "1"
    report.main(__doc__, searching, speed, repeating, odd, tracking)
