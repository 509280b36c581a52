"""Refit the dispatcher's rates on this machine, and write them to the checkout.

    python -m asv_bench.fit_rates

Each strategy predicts its time as a sum of counts times rates. This times them
all on made-up pairs and finds the rates with the least relative error, for the
instruction set in use (RLEDTW_SIMD picks another). It takes a few minutes.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import nnls

import rledtw
from asv_bench.benchmarks import timing, workloads
from rledtw._engine import dispatch, inspection
from rledtw._engine.batch import PACK_WIDTH, Matrix
from rledtw._engine.options import Options
from rledtw._kernels import cpu
from rledtw._model.cost_model import get_rates, set_rates
from rledtw._tuning import rates

LONGEST = 5e6  # predicted nanoseconds, past which a strategy skips a pair
PACKS = 8
IN_USE = get_rates()


def pairs() -> Iterator[tuple[rledtw.Runs, rledtw.Runs, int | None]]:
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
        # The rates are those of doubles, so no value may be whole.
        yield *(rledtw.Runs(s.values + 0.1, s.lengths) for s in (x, y)), window


def predicted(case: tuple, name: str) -> float:
    found = inspection.all_estimates(*case).get(name)
    return found["setup"] + found["sweep"] if found else math.inf


def counted(case: tuple, name: str) -> dict[str, float]:
    """A strategy's count of each term: its time if only that one costs a nanosecond."""
    counts = {}
    for term in IN_USE[name]:
        set_rates(name, {each: float(each == term) for each in IN_USE[name]})
        counts[term] = predicted(case, name)
    set_rates(name, IN_USE[name])
    return counts


def widely_whole(x: rledtw.Runs) -> Any:
    """In whole numbers, which may always share a pack, and too far apart for integer lanes."""
    values = np.round(4e4 * x.values / np.abs(x.values).max())
    return rledtw.Runs(values, x.lengths)._encoded


def packs(x: Any, y: Any, options: Options) -> Callable[[], None]:
    """A call that sweeps x against a pack of y's, PACKS times."""
    rows, columns = [x] * PACKS, [y] * PACK_WIDTH
    batch = Matrix(rows, columns, options.using("auto", pack=True))
    return partial(batch.fill, np.empty((PACKS, PACK_WIDTH)), False)


def observe() -> dict[str, tuple[np.ndarray, np.ndarray]]:
    """For each strategy, the counts and the nanoseconds of every pair that it ran."""
    counts, calls = defaultdict(list), defaultdict(list)
    for runs_x, runs_y, window in pairs():
        pair = runs_x._encoded, runs_y._encoded
        options = Options(window=window)
        case = (*pair, options)
        for name in IN_USE:
            if predicted(case, name) > LONGEST or (
                name == "bound" and window is not None
            ):
                continue
            count = counted(case, name)
            if name == "bound":
                call = partial(dispatch.bounds, *pair, Options(), False)
            elif name == "pack":
                if max(len(runs_x), len(runs_y)) > 1000:
                    continue
                call = packs(widely_whole(runs_x), widely_whole(runs_y), options)
                count = {term: PACKS * number for term, number in count.items()}
            else:
                call = partial(dispatch.distance, *pair, options.using(name))
            if name == "frontier":
                count["piece"] = call()[1]  # those that there are, not those expected
            counts[name].append(list(count.values()))
            calls[name].append(call)
    times = iter(timing.once_each([c for own in calls.values() for c in own], 15))
    return {
        name: (np.array(own), 1e9 * np.array([next(times) for _ in own]))
        for name, own in counts.items()
    }


def fit(counts: np.ndarray, times: np.ndarray, least_call: float) -> np.ndarray:
    """The rates with the least relative error. The first, that of a call, has a floor.

    Without one it can drop to make up for other errors, and small pairs then go astray.
    """
    left = 1 - least_call * counts[:, 0] / times
    weights = nnls(counts / times[:, None], left)[0]
    weights[0] += least_call
    return weights


def main() -> None:
    observed, lines = observe(), []
    least_call = min(times.min() for _, times in observed.values())
    for name, terms in IN_USE.items():
        counts, times = observed[name]
        weights = fit(counts, times, least_call)
        low, high = np.percentile(counts @ weights / times, [5, 95])
        print(f"{name}: 90% of {len(times)} predictions within {low:.2f} to {high:.2f}")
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
