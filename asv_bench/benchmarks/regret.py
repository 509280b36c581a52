"""How much slower "auto" is than the best named method, on pairs it was not fitted to.

python -m asv_bench.benchmarks.regret [SEED]
"""

from __future__ import annotations

import sys
from functools import partial
from statistics import geometric_mean

import rledtw

from . import timing, workloads

_WORTH_A_SECOND_LOOK = 1.3


def regret(x: rledtw.Runs, y: rledtw.Runs, window: int | None) -> tuple[float, str]:
    """The time of "auto" over the best method's, and which those were."""
    plan = rledtw.plan(x, y, window=window)
    # No prediction is so far off that a method left out here could win.
    named = [method for method in rledtw.METHODS if method in plan.time]
    most = 20 * min(plan.time[method] for method in named)
    calls = {
        method: partial(rledtw.distance, x, y, method, window=window)
        for method in ("auto", *named)
        if plan.time.get(method, 0) < most
    }
    times = dict.fromkeys(calls, float("inf"))
    for rounds in (1, 3, 12, 100):  # the slow drop out, and a poor ratio may be noise
        for method, time in zip(
            calls, timing.interleaved([*calls.values()], rounds), strict=True
        ):
            times[method] = min(times[method], time)
        best = min(set(calls) - {"auto"}, key=times.__getitem__)
        calls = {
            m: call
            for m, call in calls.items()
            if m == "auto" or times[m] < 2 * times[best]
        }
        if rounds > 1 and times["auto"] < _WORTH_A_SECOND_LOOK * times[best]:
            break
    return times["auto"] / times[best], f"took {plan.method}, best {best}"


def regrets(seed: str = "held out") -> list[tuple[float, str]]:
    """Each pair's ratio and description, the worst first."""
    found = []
    long = workloads.grid(seed, (20, 70, 300, 2000), (2, 6, 25, 300))
    short = workloads.short_grid(seed, (24, 96, 400, 1500))
    for name, *case in [*long, *short]:
        ratio, methods = regret(*case)
        found.append((ratio, f"{name}: {methods}"))
    return sorted(found, reverse=True)


class Regret:
    timeout = 3600
    unit = "ratio"

    def setup_cache(self) -> list[float]:
        return [ratio for ratio, _ in regrets()]

    def track_geometric_mean(self, ratios: list[float]) -> float:
        return geometric_mean(ratios)

    def track_worst(self, ratios: list[float]) -> float:
        return max(ratios)


if __name__ == "__main__":
    results = regrets(*sys.argv[1:])
    for ratio, description in results[:12]:
        print(f"{ratio:5.2f}  {description}")
    mean = geometric_mean(ratio for ratio, _ in results)
    print(f"{len(results)} pairs: geometric mean {mean:.2f}, worst {results[0][0]:.2f}")
    print("targets: 1.05 and 1.6")
