"""Print how many times as fast rledtw is as the fastest of three other libraries.

    python -m asv_bench.peers [WORKLOAD ...] [--chart FILE]

A workload is a space-saving ratio such as 0.9, an appliance such as kettle, or
"household". All of them take about ten minutes, most of it in the peers. The chart also has
windows and short series, from `asv_bench.short`.
"""

from __future__ import annotations

import argparse
import math
import time
from collections.abc import Callable
from functools import cache, partial
from itertools import pairwise
from statistics import geometric_mean, median

import numpy as np

import rledtw
from asv_bench import short
from asv_bench.benchmarks import timing, workloads

COLUMNS = ("full", "boundary", "kappa", "square", "frontier", "auto")
TARGETS = {
    "0.5": 22,
    "0.9": 60,
    "0.95": 200,
    "0.99": 1500,
    "kettle": 200_000,
    "washer": 1000,
    "fridge": 40,
}
CHARTED = ("0.1", "0.5", "0.9", "0.99")
SLOWEST = 3  # predicted seconds a pair, past which a named method is left out
ROUNDS = 5  # taken in turns, since noise comes in spells; the least time counts


def peers() -> dict[str, Callable[[np.ndarray, np.ndarray], float]]:
    """Each peer's distance on one thread, on the scale of ours."""
    import tsdistances
    from aeon.distances import dtw_distance
    from dtaidistance.dtw import distance_fast

    return {
        "dtaidistance": distance_fast,
        "aeon": lambda x, y: math.sqrt(dtw_distance(x, y)),
        "tsdistances": lambda x, y: math.sqrt(
            np.ravel(tsdistances.dtw_distance(x, y, par=False))[0]
        ),
    }


def time_peers(series: list[rledtw.Runs]) -> dict[str, float]:
    """Time every peer on dense arrays, and check that it agrees with us."""
    arrays = [x.decode() for x in series]
    expected = rledtw.distance(*series[-2:])
    times = {}
    for name, peer in peers().items():
        peer(arrays[0][:9], arrays[1][:9])  # aeon compiles on its first call
        start = time.perf_counter()
        values = [peer(x, y) for x, y in pairwise(arrays)]
        times[name] = (time.perf_counter() - start) / len(values)
        if not math.isclose(values[-1], expected, rel_tol=1e-9):
            print(f"({name} gave {values[-1]}, not {expected})")
    return times


def time_ours(series: list[rledtw.Runs], thorough: bool) -> dict[str, float]:
    predicted = rledtw.plan(*series[:2]).time
    return {
        method: timing.a_pair(rledtw.distance, series, method, budget=0.03)
        for method in COLUMNS
        if predicted.get(method, 0) < (SLOWEST if thorough else SLOWEST / 100)
    }


@cache
def peers_on_days() -> dict[str, float]:
    """Their time does not depend on the device, so they get one pair once."""
    return time_peers(workloads.days("kettle")[:2])


def measure(sets: list[list[rledtw.Runs]], long: bool) -> list[dict[str, float]]:
    """For each set, everyone's seconds a pair."""
    best: list[dict[str, float]] = [{} for _ in sets]
    for turn in range(ROUNDS):
        for series, times in zip(sets, best, strict=True):
            found = time_ours(series, thorough=turn == 0)
            found |= peers_on_days() if long else time_peers(series)
            for name, seconds in found.items():
                times[name] = min(seconds, times.get(name, math.inf))
    return best


def household() -> dict[str, float]:
    """Print the ratios of each ordinary device, and give the median and the least.

    They are against the fastest peer, and against `full` in doubles, on one thread and two.
    """
    peer, ratios, rows = min(peers_on_days().values()), {}, []
    halves = [
        rledtw.Runs(x.values + 0.5, x.lengths) for x in workloads.days("kettle")[:2]
    ]
    dense = timing.a_pair(rledtw.distance, halves, "full")
    for device in workloads.HOUSEHOLD:
        days = workloads.household(device)
        one, two = (
            min(
                timing.a_pair(partial(rledtw.distance, workers=workers), days)
                for _ in range(ROUNDS)
            )
            for workers in (1, 2)
        )
        ratios[device] = peer / one
        rows.append([peer / one, peer / two, dense / one, dense / two])
        runs = median(x.n_runs for x in days)
        figures = "".join(f"{ratio:10,.0f}" for ratio in rows[-1])
        print(f"{device:12}{figures}{1e3 * one:10,.1f} ms, {runs:,} runs")
    medians = "".join(f"{ratio:10,.0f}" for ratio in np.median(rows, axis=0))
    print(f"{'median':12}{medians}{1e3 * dense:10,.1f} ms in doubles", flush=True)
    return {
        "household days, median device": median(ratios.values()),
        "household days, slowest device": min(ratios.values()),
    }


def bars(
    ratios: dict[str, float], ordinary: dict[str, float]
) -> dict[str, dict[str, float]]:
    """The chart's groups: these ratios, and those of windows and short series."""
    days = {name: ratios[name] for name in workloads.APPLIANCES if name in ratios}
    matrices = {}
    for name, X, Y, radius in short.cases():
        if radius != workloads.radii(name.split(",")[0])[1]:
            window = "no window" if radius is None else f"window {radius}"
            label = f"{name.split(',')[0]} ({X.shape[1]:,}), {window}"
            matrices[label] = short.matrix_ratio(X, Y, radius)[0]
    return {
        "One pair of days at 1 Hz": ordinary
        | {f"{n} days": r for n, r in days.items()},
        "One pair of UCR series": {
            f"{100 * float(name):g}% compressed": ratio
            for name, ratio in ratios.items()
            if name in CHARTED
        },
        "A matrix of UCR series (samples)": matrices,
        "One pair without runs": {name: ratio for name, ratio, _ in short.pair()},
    }


def draw(path: str, groups: dict[str, dict[str, float]]) -> None:
    from matplotlib.figure import Figure

    ratios = [ratio for group in groups.values() for ratio in group.values()]
    figure = Figure((9, 0.9 + 0.22 * len(ratios)), layout="constrained")
    ax = figure.subplots()
    for title, group in groups.items():
        drawn = ax.barh(list(group), list(group.values()), label=title)
        figures = [f"{float(f'{r:.2g}'):,.{int(r < 10)}f}" for r in group.values()]
        ax.bar_label(drawn, figures, padding=3)
    ax.set(xscale="log", xlim=(1, 6 * max(ratios)), ylim=(len(ratios) - 0.3, -0.7))
    ax.set_xlabel("times as fast as the fastest other library, on one thread")
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(loc="lower right", frameon=False)
    figure.savefig(path, dpi=100)


def main() -> None:
    names = [*map(str, workloads.RATIOS), *workloads.APPLIANCES, "household"]
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("workloads", nargs="*", default=names, help=", ".join(names))
    parser.add_argument("--chart", metavar="FILE", help="also draw the result")
    arguments = parser.parse_args()
    results = {}
    print(f"{workloads.SOURCE}, {rledtw.plan([0], [0]).simd}, one thread")
    print(f"{'':8}", *(f"{c:>9}" for c in (*COLUMNS, "target")), " fastest peer")
    for name in (name for name in arguments.workloads if name != "household"):
        long = name in workloads.APPLIANCES
        if long:
            sets = [workloads.days(name)]
        else:
            sets = [workloads.paper(s, float(name)) for s in workloads.PAPER_SETS]
        rows, rivals = [], []
        for times in measure(sets, long):
            rivals.append(min((times[peer], peer) for peer in peers()))
            rows.append([rivals[-1][0] / times.get(c, math.nan) for c in COLUMNS])
        ratios = results[name] = np.exp(np.log(rows).mean(axis=0))
        print(
            f"{name:8}",
            *(f"{r:9,.{int(r < 100)}f}".replace("nan", "  -") for r in ratios),
            f"{TARGETS[name]:9,}" if name in TARGETS else " " * 9,
            f" {1e3 * geometric_mean(seconds for seconds, _ in rivals):,.1f} ms a pair,",
            "/".join(sorted({peer for _, peer in rivals})),
            flush=True,
        )
    ordinary = household() if "household" in arguments.workloads else {}
    if arguments.chart:
        auto = {name: ratios[-1] for name, ratios in results.items()}
        draw(arguments.chart, bars(auto, ordinary))


if __name__ == "__main__":
    main()
