"""Print how far `plan` and "auto" are off on each of `rledtw.families`.

python -m asv_bench.forecasts [times] [memory]
"""

from __future__ import annotations

from collections.abc import Iterator

import rledtw
from asv_bench import report
from asv_bench.report import Row

FAMILIES = [name for name in rledtw.families.__all__ if name != "compressed"]
SIZES = (30, 125, 500, 1000, 2000)
BUDGET = 30  # seconds
NOTICED = 2e6  # bytes, below which a process's peak says little


def times() -> Iterator[Row]:
    for name in FAMILIES:
        family, methods = getattr(rledtw.families, name), ["auto", *rledtw.METHODS]
        rows = rledtw.study(
            family, SIZES, methods=methods, budget=BUDGET, repeat=2
        ).to_records()
        named = [row for row in rows if row["time"] and row["name"] != "auto"]
        off, method, size = max(
            (max(ratio, 1 / ratio), row["name"], row["size"])
            for row in named
            for ratio in [row["predicted"] / row["time"]]
        )
        yield f"{name}, plan's worst factor", off, f"{method} at {size}; at most 10"
        regret, size = max(
            (
                row["time"]
                / min(own["time"] for own in named if own["size"] == row["size"]),
                row["size"],
            )
            for row in rows
            if row["name"] == "auto"
        )
        yield f"{name}, auto over the best", regret, f"at {size}; at most 2"


def memory() -> Iterator[Row]:
    for name in FAMILIES:
        make = f"pair = rledtw.families.{name}(1500, 0)"
        plan, idle = (
            rledtw.plan(*getattr(rledtw.families, name)(1500, 0)),
            report.peak_megabytes(make),
        )
        factors = []
        for method in (own for own in rledtw.METHODS if plan.time[own] < BUDGET):
            used = 1e6 * (
                report.peak_megabytes(f"{make}\nrledtw.distance(*pair, {method!r})")
                - idle
            )
            ratio = max(used, NOTICED) / max(plan.memory[method], NOTICED)
            factors.append((max(ratio, 1 / ratio), method))
        yield (
            f"{name}, plan's worst factor",
            max(factors)[0],
            f"{max(factors)[1]}; at most 10",
        )


if __name__ == "__main__":
    report.main(__doc__, times, memory)
