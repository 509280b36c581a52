"""Print how many times as fast rledtw is as the fastest of three other libraries.

    python -m asv_bench.peers [WORKLOAD ...] [--chart FILE]

A workload is a space-saving ratio such as 0.9, or kettle, washer or fridge. All
of them take about a quarter of an hour, nearly all of it in the peers.
"""

from __future__ import annotations

import argparse
import math
from collections.abc import Callable
from statistics import geometric_mean

import numpy as np

import rledtw
from asv_bench.benchmarks import timing, workloads

COLUMNS = (*rledtw.METHODS, "auto")
TARGETS = {
    "0.5": 22,
    "0.9": 60,
    "0.95": 200,
    "0.99": 1500,
    "kettle": 200_000,
    "washer": 1000,
    "fridge": 40,
}
SLOWEST = 3  # predicted seconds a pair, past which a named method is left out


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


def fastest_peer(series: list[rledtw.Runs]) -> tuple[float, str]:
    """Time every peer on dense arrays, and check that it agrees with us."""
    arrays = [x.decode() for x in series]
    expected = rledtw.distance(*series[-2:])
    times = []
    for name, peer in peers().items():
        peer(arrays[0][:9], arrays[1][:9])  # aeon compiles on its first call
        results = []
        try:
            time = timing.a_pair(
                lambda x, y, f=peer, r=results: r.append(f(x, y)), arrays
            )
        except MemoryError:
            print(f"({name} ran out of memory)")
            continue
        if not math.isclose(results[-1], expected, rel_tol=1e-9):
            print(f"({name} gave {results[-1]}, not {expected})")
        times.append((time, name))
    return min(times)


def speedups(series: list[rledtw.Runs], peer_time: float) -> list[float]:
    predicted = rledtw.plan(*series[:2]).time
    return [
        math.nan
        if predicted.get(method, 0) > SLOWEST
        else peer_time / timing.a_pair(rledtw.distance, series, method)
        for method in COLUMNS
    ]


def draw(path: str, ratios: dict[str, float]) -> None:
    from matplotlib.figure import Figure

    figure = Figure((7, 0.9 + 0.27 * len(ratios)), layout="constrained")
    ax = figure.subplots()
    days = [name in workloads.APPLIANCES for name in ratios]
    names = [
        f"{name} days" if day else f"UCR, {100 * float(name):g}% compressed"
        for name, day in zip(ratios, days, strict=True)
    ]
    bars = ax.barh(names, list(ratios.values()), color=[f"C{day:d}" for day in days])
    ax.bar_label(
        bars, [f"{float(f'{r:.3g}'):,.0f}" for r in ratios.values()], padding=3
    )
    ax.set(xscale="log", xlim=(1, 6 * max(ratios.values())))
    ax.set_xlabel("times as fast as the fastest of dtaidistance, aeon and tsdistances")
    ax.invert_yaxis()
    ax.spines[["top", "right"]].set_visible(False)
    figure.savefig(path, dpi=110)


def main() -> None:
    names = [*map(str, workloads.RATIOS), *workloads.APPLIANCES]
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("workloads", nargs="*", default=names, help=", ".join(names))
    parser.add_argument("--chart", metavar="FILE", help="also draw the result")
    arguments = parser.parse_args()
    results = {}
    print(f"{workloads.SOURCE}, {rledtw.plan([0], [0]).simd}, one thread")
    print(f"{'':8}", *(f"{c:>9}" for c in (*COLUMNS, "target")), " fastest peer")
    for name in arguments.workloads:
        if name in workloads.APPLIANCES:
            sets, timed = [workloads.days(name)], 2
        else:
            sets = [workloads.paper(s, float(name)) for s in workloads.PAPER_SETS]
            timed = None
        rows, rivals = [], []
        for series in sets:
            rivals.append(fastest_peer(series[:timed]))
            rows.append(speedups(series, rivals[-1][0]))
        ratios = results[name] = np.exp(np.log(rows).mean(axis=0))
        print(
            f"{name:8}",
            *(f"{r:9,.{int(r < 100)}f}".replace("nan", "  -") for r in ratios),
            f"{TARGETS[name]:9,}" if name in TARGETS else " " * 9,
            f" {1e3 * geometric_mean(time for time, _ in rivals):,.1f} ms a pair,",
            "/".join(sorted({peer for _, peer in rivals})),
            flush=True,
        )
    if arguments.chart:
        draw(arguments.chart, {name: ratios[-1] for name, ratios in results.items()})


if __name__ == "__main__":
    main()
