"""Refit the dispatcher's rates on this machine, and write them to the checkout.

    python -m asv_bench.fit_rates [NAME ...]

Each strategy predicts its time as a sum of counts times rates. This times them
all on made-up pairs and finds the rates with the least relative error, for the
instruction set in use (RLEDTW_SIMD picks another). It takes a few minutes.

Given some names of rates.py, it refits only those. They are scaled to the machine that
"full" was fitted on, so that all stay comparable.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import nnls

import rledtw
from asv_bench.benchmarks import timing, workloads
from rledtw._engine import dispatch, inspection
from rledtw._engine.batch import PACK_WIDTH, Matrix
from rledtw._engine.choice import UNITS
from rledtw._engine.options import Options
from rledtw._kernels import cpu
from rledtw._model.cost_model import get_rates, set_rates
from rledtw._tuning import rates

LONGEST = 5e6  # predicted nanoseconds, past which a strategy skips a pair
PACKS = 8
ONLY_CELLS = 0xAAAAAAAAAAAAAAA  # as a schedule of `hybrid`
IN_USE = get_rates()


Pair = tuple[rledtw.Runs, rledtw.Runs, int | None]


def pairs() -> Iterator[Pair]:
    grid = workloads.grid("fit", (4, 14, 45, 160, 500), (1, 3, 10, 60, 900))
    short = workloads.short_grid("fit", (8, 20, 50, 120, 300, 800))
    for number, (_, x, y, window) in enumerate([*grid, *short]):
        if number % 7 == 0:
            channels = (2, 3, 4, 8, 16)[number % 5]
            x, y = (
                rledtw.Runs(np.outer(s.values, range(channels)), s.lengths)
                for s in (x, y)
            )
        elif number % 11 == 0:
            x, y = (rledtw.Runs(np.arange(s.n_runs) % 2, s.lengths) for s in (x, y))
        yield x, y, window


def scaled(x: rledtw.Runs, largest: int) -> rledtw.Runs:
    """In whole numbers up to so large a one."""
    return rledtw.Runs(np.round(largest * x.values / np.abs(x.values).max()), x.lengths)


def flickering() -> Iterator[Pair]:
    """Meters that flicker between two levels, and now and then touch a third."""
    for case in product((10**4, 25_000, 60_000), (1.5, 3, 8, 30), (2000, 6000, 10**5)):
        (size, pause, stretch), rng = case, workloads.seeded("boards", case)
        flips = (np.cumsum(rng.random(size) < 1 / pause) for _ in "xy")
        x, y = (each % 2 + 2 * (rng.random(size) < 1 / stretch) for each in flips)
        for window in None, size // 6, size // 15:
            yield rledtw.encode(x), rledtw.encode(y), window


def pairs_for(name: str) -> Iterator[Pair]:
    """Pairs in the numbers that some rates are for."""
    if name == "board":
        yield from flickering()
        return
    for number, (x, y, window) in enumerate(pairs()):
        if name.startswith("pack") and max(len(x), len(y)) > 1000:
            continue
        if name.endswith("in integers"):  # for lanes of 16 bits, and of 32
            yield *(scaled(s, (2, 200)[number % 2]) for s in (x, y)), window
        elif name == "pack":
            # Whole numbers may always share one, and these are too far apart for integer lanes.
            yield scaled(x, 40_000), scaled(y, 40_000), window
        elif name != "bound" or window is None:
            yield *(rledtw.Runs(s.values + 0.1, s.lengths) for s in (x, y)), window


def predicted(case: tuple, name: str) -> float:
    found = inspection.all_estimates(*case).get(name.split()[0])
    return found["setup"] + found["sweep"] if found else math.inf


def counted(case: tuple, name: str) -> tuple[dict[str, float], float]:
    """The count of each term, which is its time at a nanosecond; and the time of all else."""
    times = {}
    for term in None, *IN_USE[name]:
        set_rates(name, {each: float(each == term) for each in IN_USE[name]})
        times[term] = predicted(case, name)
    set_rates(name, IN_USE[name])
    return {term: times[term] - times[None] for term in IN_USE[name]}, times[None]


def packs(x: Any, y: Any, options: Options) -> Callable[[], None]:
    """A call that sweeps x against a pack of y's, PACKS times."""
    rows, columns = [x] * PACKS, [y] * PACK_WIDTH
    batch = Matrix(rows, columns, options.using("auto", pack=True))
    return partial(batch.fill, np.empty((PACKS, PACK_WIDTH)), False)


def call_for(name: str, x: Any, y: Any, options: Options) -> Callable[[], Any]:
    if name == "bound":
        return partial(dispatch.bounds, x, y, options, False)
    if name == "pack":
        return packs(x, y, options)
    if name == "board":
        return partial(
            dispatch.distance, x, y, options.using("hybrid", False, ONLY_CELLS)
        )
    return partial(dispatch.distance, x, y, options.using(name))


def observe(names: list[str]) -> dict[str, tuple[np.ndarray, ...]]:
    """For each name and each of its pairs: the counts, the time of all else, and nanoseconds."""
    found: dict[str, list[Any]] = {name: [] for name in names}
    calls = []
    for name in names:
        for x, y, window in pairs_for(name):
            case = x._encoded, y._encoded, Options(window=window)
            if predicted(case, name) > LONGEST * (20 if name == "board" else 1):
                continue
            count, rest = counted(case, name)
            if any(count.values()):
                calls.append(call_for(name.split()[0], *case))
                if name in (
                    "frontier",
                    "tree",
                ):  # the work that there is, not that expected
                    count[UNITS[name].removesuffix("s")] = calls[-1]()[1]
                repeats = PACKS if name.startswith("pack") else 1
                found[name].append((repeats * np.array([*count.values()]), rest))
    times = iter(timing.once_each(calls, 15))
    return {
        name: (
            *map(np.array, zip(*own, strict=True)),
            1e9 * np.array([next(times) for _ in own]),
        )
        for name, own in found.items()
    }


def fit(
    counts: np.ndarray, rest: np.ndarray, times: np.ndarray, floors: np.ndarray
) -> np.ndarray:
    """The rates with the least relative error.

    Without a floor, that of a call can drop to make up for other errors, and small pairs
    then go astray.
    """
    left = 1 - (rest + counts @ floors) / times
    return floors + nnls(counts / times[:, None], left)[0]


def main() -> None:
    names = sys.argv[1:] or list(IN_USE)
    observed, lines, scale = observe(list({"full", *names})), [], 1.0
    if "full" not in names:
        counts, _, times = observed["full"]
        scale = np.median(counts @ [*IN_USE["full"].values()] / times)
    least_call = scale * min(times.min() for *_, times in observed.values())
    for name, terms in IN_USE.items():
        weights = np.array([*terms.values()])
        if name in names:
            counts, rest, times = observed[name]
            floors = least_call * np.array([term == "call" for term in terms])
            weights = fit(counts, rest, scale * times, floors)
            low, high = np.percentile(
                (counts @ weights + rest) / times / scale, [5, 95]
            )
            print(f"{name}: 90% of {len(times)} predictions in {low:.2f} to {high:.2f}")
        lines.append(f'    "{name}": {{')
        for term, weight in zip(terms, weights, strict=True):
            # A new term has this rate in each instruction set, until that is fitted too.
            sets = rates.RATES.get(name, {}).get(term, [None] * len(cpu.NAMES))
            sets[cpu.NAMES.index(cpu.ACTIVE)] = None
            fitted = float(f"{weight:.3g}")
            sets = [fitted if rate is None else rate for rate in sets]
            lines.append(f'        "{term}": {sets},')
        lines.append("    },")
    table = "\n".join(["{", *lines, "}"])
    Path(rates.__file__).write_text(f'"""{rates.__doc__}"""\n\nRATES = {table}\n')
    print(f"wrote {rates.__file__}")


if __name__ == "__main__":
    main()
