"""Print the speed and memory targets other than those against peers, and the figures.

    python -m asv_bench.targets [GROUP ...]

The groups "matrix" and "apca" need the "peers" extra.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from statistics import geometric_mean
from typing import Any

import numpy as np

import rledtw
from asv_bench import report
from asv_bench.against import over_pairs
from asv_bench.benchmarks import timing, workloads
from asv_bench.report import Row
from rledtw import Runs


def ratio(above: Callable[[], Any], below: Callable[[], Any], rounds: int = 5) -> float:
    first, second = timing.interleaved([above, below], rounds)
    return first / second


def peak_megabytes(function: str, workload: str) -> float:
    """The peak memory of a whole process that runs a function on a workload; Linux only."""
    return report.peak_megabytes(
        f"import itertools\nseries = workloads.LONG[{workload!r}]()\n"
        f"for pair in itertools.pairwise(series): rledtw.{function}(*pair)"
    )


def pairs() -> Iterator[Row]:
    x, y = Runs([0, 1, 2], [2, 4, 10]), Runs([1, 0, 2, 1], [4, 3, 5, 5])
    call = partial(rledtw.distance, x, y)
    yield (
        "a whole call on two small Runs, us",
        1e6 * timing.seconds(call, 1),
        "under 2",
    )

    months = workloads.kettle_months()
    times = (partial(rledtw.distance, *months, method) for method in ("kappa", "auto"))
    yield ("24-day kettle, kappa over auto", ratio(*times, 2), "at least 10")
    yield (
        "24-day kettle, MB",
        peak_megabytes("distance", "24-day kettle"),
        "under 200",
    )
    motion = workloads.motion()
    times = (
        partial(rledtw.distance, *motion, method) for method in ("frontier", "auto")
    )
    yield ("motion sensors, frontier over auto", ratio(*times, 2), "at least 100")

    days, rng = workloads.days("kettle"), workloads.seeded("jitter")
    slow = [
        Runs(x.values, 1000 * x.lengths + rng.integers(-50, 51, x.n_runs)) for x in days
    ]
    times = (over_pairs(rledtw.distance, [series]) for series in (slow, days))
    yield (
        "kettle days, lengths x 1,000 over as they are",
        ratio(*times, 50),
        "at most 2",
    )


def align() -> Iterator[Row]:
    for name, series in workloads.LONG.items():
        times = (over_pairs(f, [series()]) for f in (rledtw.align, rledtw.distance))
        rounds = 1 if "fridge" in name else 9
        yield (
            f"{name}, align over distance",
            ratio(*times, rounds),
            "at most 4" * (rounds > 1),
        )
        yield (f"{name}, align, MB", peak_megabytes("align", name), "under 500")


def household() -> Iterator[Row]:
    for function in "distance", "align":
        code = (
            "for device in workloads.HOUSEHOLD:\n"
            "    days = workloads.household.__wrapped__(device)\n"
            "    for options in workloads.HOUSEHOLD_OPTIONS.values():\n"
            f"        rledtw.{function}(*days[:2], **options(days[0]))"
        )
        yield f"{function}, the most MB", report.peak_megabytes(code), "at most 200"


def threads() -> Iterator[Row]:
    """By Amdahl's law, a gain of g on two threads leaves 2 / g - 1 of the time serial."""

    def all_calls(calls: list[Any], workers: int) -> None:
        for call in calls:
            call(workers=workers)

    for job in (*workloads.HOUSEHOLD_OPTIONS, "align", "search"):
        devices = ["washer"] if job == "search" else list(workloads.HOUSEHOLD)
        if job in ("plain", "align"):
            devices = [name for name in devices if name not in workloads.TWO_LEVELS]
        gains = [
            ratio(*(partial(all_calls, calls, n) for n in (1, 2)), 3)
            for calls in (workloads.shared_job(job, name) for name in devices)
        ]
        gain = geometric_mean(gains)
        what = f"{min(gains):.1f} to {max(gains):.1f}, {2 / gain - 1:.0%} serial"
        yield f"{job}, two threads over one ({what})", gain, "at least 1.6"


def many() -> Iterator[Row]:
    small = workloads.ucr("SmallKitchenAppliances")
    one, two = timing.interleaved(
        [partial(rledtw.pdist, small, workers=n) for n in (1, 2)]
    )
    yield ("pdist, two threads over one", one / two, "at least 1.7")
    yield (
        "pdist on SmallKitchenAppliances, pairs a second a core",
        375 * 187 / one,
        "",
    )
    train, test = (
        workloads.ucr("LargeKitchenAppliances", s) for s in ("TRAIN", "TEST")
    )
    matrix, search = timing.interleaved(
        [partial(f, test, train, workers=1) for f in (rledtw.cdist, rledtw.nearest)], 3
    )
    yield ("LargeKitchenAppliances, cdist over nearest", matrix / search, "at least 4")
    yield (
        "nearest on LargeKitchenAppliances, pairs a second a core",
        375**2 / search,
        "",
    )


def matrix() -> Iterator[Row]:
    import tsdistances
    from aeon.distances import dtw_pairwise_distance
    from dtaidistance.dtw import distance_matrix_fast

    X = np.ascontiguousarray(workloads.ucr("SmallKitchenAppliances")[::6])
    for threads in (1, 2):
        dtw_pairwise_distance(X[:2], n_jobs=threads)
        ours, *theirs = timing.interleaved(
            [
                partial(rledtw.pdist, X, workers=threads),
                partial(distance_matrix_fast, X, parallel=threads > 1, compact=True),
                partial(dtw_pairwise_distance, X, n_jobs=threads),
                partial(tsdistances.dtw_distance, X, par=threads > 1),
            ],
            3,
        )
        what = f"pdist of {len(X)} series, fastest peer over ours, threads: {threads}"
        yield (what, min(theirs) / ours, "at least 50")


def apca() -> Iterator[Row]:
    from ruptures import KernelCPD

    def search(x: np.ndarray, k: int) -> None:
        KernelCPD("linear", min_size=1).fit(x).predict(n_bkps=k - 1)

    for rho in (0.5, 0.9, 0.99):
        ratios = []
        for name in workloads.PAPER_SETS:
            x = workloads.ucr(name)[0]
            k = round((1 - rho) * len(x))
            ratios.append(
                ratio(partial(search, x, k), partial(rledtw.compress.apca, x, k), 2)
            )
        yield (
            f"apca at {rho}, ruptures over ours (least {min(ratios):.1f})",
            geometric_mean(ratios),
            "at least 1",
        )


if __name__ == "__main__":
    report.main(__doc__, pairs, align, household, threads, many, matrix, apca)
