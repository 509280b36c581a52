"""Print the speed and memory targets other than those against peers, and the figures.

    python -m asv_bench.targets [GROUP ...]

The groups "matrix" and "apca" need the "peers" extra.
"""

from __future__ import annotations

import argparse
import subprocess
import sys
import tempfile
import tracemalloc
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import numpy as np

import rledtw
from asv_bench.benchmarks import timing, workloads
from rledtw import Runs


def report(what: str, value: float, target: str = "") -> None:
    print(f"{what:58} {value:10,.{2 * (value < 1000)}f}   {target}", flush=True)


def over_pairs(
    function: Callable[..., Any], series: list[Runs], *extra: Any
) -> Callable[[], Any]:
    return lambda: [function(x, y, *extra) for x, y in pairwise(series)]


def ratio(above: Callable[[], Any], below: Callable[[], Any], rounds: int = 5) -> float:
    first, second = timing.interleaved([above, below], rounds)
    return first / second


def peak_megabytes(function: str, workload: str) -> float:
    """The peak memory of a whole process that runs a function on a workload; Linux only."""
    code = (
        "import itertools, rledtw\n"
        "from asv_bench.benchmarks import workloads\n"
        f"series = workloads.LONG[{workload!r}]()\n"
        f"for pair in itertools.pairwise(series): rledtw.{function}(*pair)\n"
        "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    )
    return int(subprocess.check_output([sys.executable, "-c", code])) / 1000


def pairs() -> None:
    x, y = Runs([0, 1, 2], [2, 4, 10]), Runs([1, 0, 2, 1], [4, 3, 5, 5])
    call = partial(rledtw.distance, x, y)
    report(
        "a whole call on two small Runs, us", 1e6 * timing.seconds(call, 1), "under 2"
    )

    months = workloads.kettle_months()
    times = (partial(rledtw.distance, *months, method) for method in ("kappa", "auto"))
    report("24-day kettle, kappa over auto", ratio(*times, 2), "at least 10")
    report(
        "24-day kettle, MB", peak_megabytes("distance", "24-day kettle"), "under 200"
    )
    motion = workloads.motion()
    times = (
        partial(rledtw.distance, *motion, method) for method in ("frontier", "auto")
    )
    report("motion sensors, frontier over auto", ratio(*times, 2), "at least 100")

    days, rng = workloads.days("kettle"), workloads.seeded("jitter")
    slow = [
        Runs(x.values, 1000 * x.lengths + rng.integers(-50, 51, x.n_runs)) for x in days
    ]
    times = (over_pairs(rledtw.distance, series) for series in (slow, days))
    report(
        "kettle days, lengths x 1,000 over as they are", ratio(*times, 50), "at most 2"
    )


def align() -> None:
    for name, series in workloads.LONG.items():
        times = (over_pairs(f, series()) for f in (rledtw.align, rledtw.distance))
        rounds = 1 if "fridge" in name else 9
        report(
            f"{name}, align over distance",
            ratio(*times, rounds),
            "at most 4" * (rounds > 1),
        )
        report(f"{name}, align, MB", peak_megabytes("align", name), "under 500")


def many() -> None:
    small = workloads.ucr("SmallKitchenAppliances")
    one, two = timing.interleaved(
        [partial(rledtw.pdist, small, workers=n) for n in (1, 2)]
    )
    report("pdist, two threads over one", one / two, "at least 1.7")
    report("pdist on SmallKitchenAppliances, pairs a second a core", 375 * 187 / one)
    train, test = (
        workloads.ucr("LargeKitchenAppliances", s) for s in ("TRAIN", "TEST")
    )
    matrix, search = timing.interleaved(
        [partial(f, test, train, workers=1) for f in (rledtw.cdist, rledtw.nearest)], 3
    )
    report("LargeKitchenAppliances, cdist over nearest", matrix / search, "at least 4")
    report("nearest on LargeKitchenAppliances, pairs a second a core", 375**2 / search)


def matrix() -> None:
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
        report(what, min(theirs) / ours, "at least 50")


def apca() -> None:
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
        report(
            f"apca at {rho}, ruptures over ours (least {min(ratios):.1f})",
            geometric_mean(ratios),
            "at least 1",
        )


def read() -> None:
    for kind in workloads.FILE_KINDS:
        times, peaks = [], []
        for rows in (100_000, 1_000_000):
            with tempfile.TemporaryDirectory() as folder:
                path = workloads.made_up_file(Path(folder), kind, rows)
                times += timing.interleaved([partial(rledtw.read, path)], 3)
                tracemalloc.start()
                rledtw.read(path)
                peaks.append(tracemalloc.get_traced_memory()[1])
                tracemalloc.stop()
        what = f"reading {kind}, a million rows"
        report(
            f"{what} ({times[1]:.1f} s) over 100,000", times[1] / times[0], "about 10"
        )
        report(
            f"{what} ({peaks[1] / 1e6:.0f} MB) over 100,000",
            peaks[1] / peaks[0],
            "about 10",
        )


def main() -> None:
    groups = {
        group.__name__: group for group in (pairs, align, many, matrix, apca, read)
    }
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("groups", nargs="*", default=groups, help=", ".join(groups))
    chosen = parser.parse_args().groups
    print(f"{workloads.SOURCE}, {rledtw.plan([0], [0]).simd}")
    for name in chosen:
        groups[name]()


if __name__ == "__main__":
    main()
