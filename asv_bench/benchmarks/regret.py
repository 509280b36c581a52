"""How much slower "auto" is than the best named method, on pairs it was not fitted to.

    python -m asv_bench.benchmarks.regret
"""

from __future__ import annotations

from functools import partial
from statistics import geometric_mean

import rledtw

from . import timing, workloads


def regrets(seed: str = "held out") -> list[tuple[float, str]]:
    """For each pair, the time of "auto" over the best method's, and a description."""
    found = []
    for name, x, y, window in workloads.grid(seed, (20, 70, 300, 2000), (2, 6, 25, 300)):
        plan = rledtw.plan(x, y, window=window)
        # No prediction is so far off that a method left out here could win.
        most = 30 * min(plan.time[method] for method in rledtw.METHODS)
        methods = [method for method in rledtw.METHODS if plan.time[method] < most]
        calls = {m: partial(rledtw.distance, x, y, m, window=window) for m in methods}
        first = dict(zip(methods, timing.interleaved([*calls.values()], 1), strict=True))
        close = [method for method in methods if first[method] < 2 * min(first.values())]
        auto, *times = timing.interleaved(
            [partial(rledtw.distance, x, y, window=window), *map(calls.get, close)]
        )
        best, method = min(zip(times, close, strict=True))
        found.append((auto / best, f"{name}: took {plan.method}, best {method}"))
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
    results = regrets()
    for ratio, description in results[:12]:
        print(f"{ratio:5.2f}  {description}")
    mean = geometric_mean(ratio for ratio, _ in results)
    print(f"{len(results)} pairs: geometric mean {mean:.2f}, worst {results[0][0]:.2f}")
    print("targets: 1.15 and 2")
