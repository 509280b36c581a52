"""Refit the dispatcher's constants on this machine, and write them to the checkout.

    python -m asv_bench.fit_rates

Each strategy predicts its time as a weighted sum of a few counts. This times them
all on made-up pairs and finds the weights with the least relative error, for the
instruction set in use (RLEDTW_SIMD picks another). It takes a few minutes.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from scipy.optimize import nnls

import rledtw
from asv_bench.benchmarks import timing, workloads
from rledtw._core import rates, wave
from rledtw._engine import dispatch

LONGEST = 5e6  # predicted nanoseconds, past which a strategy skips a pair
# The fitted name of each strategy's terms. Those of "hybrid" are one bound's.
FITTED = {name: name for name in ("full", "boundary", "kappa", "frontier", "binary")}
FITTED["hybrid"] = "bounds"


def pairs() -> Iterator[tuple[rledtw.Runs, rledtw.Runs, int | None]]:
    grid = workloads.grid("fit", (4, 14, 45, 160, 500), (1, 3, 10, 60, 900))
    for number, (_, x, y, window) in enumerate(grid):
        if number % 7 == 0:
            channels = 2 + number % 3
            x, y = (
                rledtw.Runs(np.outer(s.values, range(channels)), s.lengths)
                for s in (x, y)
            )
        elif number % 11 == 0:
            x, y = (rledtw.Runs(np.arange(s.n_runs) % 2, s.lengths) for s in (x, y))
        yield x, y, window


def observe() -> dict[str, tuple[np.ndarray, np.ndarray]]:
    """For each strategy, the terms and the nanoseconds of every pair that it ran."""
    names, terms, calls = [], [], []
    for runs_x, runs_y, window in pairs():
        x, y, radius = (
            runs_x._encoded,
            runs_y._encoded,
            -1 if window is None else window,
        )
        for name, estimate in dispatch.forecast(x, y, 0, radius)[2].items():
            if name not in FITTED or estimate["setup"] + estimate["sweep"] > LONGEST:
                continue
            counts = estimate["terms"]
            code = dispatch.STRATEGIES.index(name)
            call = partial(dispatch.distance, x, y, code, 0, radius, math.inf)
            if name == "hybrid":
                call = partial(dispatch.bounds, x, y, 0, True, False)
            elif name == "frontier":
                counts[3] = call()[1]  # the pieces that there are, not those expected
            names.append(FITTED[name])
            terms.append(counts)
            calls.append(call)
    times = 1e9 * np.array(timing.interleaved(calls, rounds=9))
    rows = {name: np.array(names) == name for name in FITTED.values()}
    return {name: (np.array(terms)[own], times[own]) for name, own in rows.items()}


def main() -> None:
    fitted = {}
    for name, (terms, times) in observe().items():
        weights = nnls(terms / times[:, None], np.ones(len(times)))[0]
        low, high = np.percentile(terms @ weights / times, [5, 95])
        print(f"{name}: 90% of {len(times)} predictions within {low:.2f} to {high:.2f}")
        fitted[name] = tuple(float(f"{weight:.3g}") for weight in weights)

    lines = [f'"""{rates.__doc__}"""', "", "RATES = {"]
    for simd, table in sorted((rates.RATES | {wave.ACTIVE: fitted}).items()):
        lines.append(f'    "{simd}": {{')
        lines += [f'        "{name}": {weights},' for name, weights in table.items()]
        lines.append("    },")
    Path(rates.__file__).write_text("\n".join([*lines, "}", ""]))
    print(f"wrote {rates.__file__}")


if __name__ == "__main__":
    main()
