"""Rerun the paper's experiment on a folder of UCR files, and draw its two figures.

    python -m asv_bench.experiment FOLDER [--quick] [--sets NAME ...]

From each set this samples series, compresses them with APCA at eight ratios and
times every algorithm on all pairs. Speed-ups are over a plain scalar DP.
"""

from __future__ import annotations

import argparse
import time
from collections.abc import Callable
from functools import partial
from itertools import combinations
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import rledtw
from asv_bench.benchmarks import workloads
from rledtw import Runs, baselines
from rledtw._engine import baselines as sweeps
from rledtw._engine.options import Options
from rledtw._system import printing

ALGORITHMS: dict[str, Callable[[Runs, Runs], float]] = {
    "plain": lambda x, y: sweeps.distance(x._encoded, y._encoded, "plain", Options())[
        0
    ],
    "AWarp": baselines.awarp,
    "SDTW": baselines.sdtw,
    "BDTW upper": baselines.bdtw,
    "BDTW lower": partial(baselines.bdtw, bound="lower"),
    **{
        method: partial(rledtw.distance, method=method)
        for method in ("kappa", "boundary", "full", "auto")
    },
}
SPEEDS = [name for name in ALGORITHMS if name not in ("plain", "BDTW lower")]
ERRORS = ["BDTW upper", "BDTW lower"]
KAPPA = "kappa/(2kn-k^2)"


def load(
    folder: Path, names: list[str] | None, count: int, shortest: int
) -> dict[str, list[Runs]]:
    """A seeded sample of each set, from its TRAIN and TEST files together."""
    files: dict[str, dict[str, Path]] = {}
    for path in sorted(folder.rglob("*")):
        name, _, split = path.stem.rpartition("_")
        if split in ("TRAIN", "TEST") and (not names or name in names):
            files.setdefault(name, {})[split] = path  # one form of each is enough
    sets = {}
    for name, paths in files.items():
        series = [
            x
            for path in paths.values()
            for x in rledtw.read_collection(path, missing="drop")[0]
        ]
        if names or min(map(len, series)) >= shortest:
            picks = workloads.seeded(name).permutation(len(series))[:count]
            sets[name] = [series[index] for index in picks]
    return sets


def measure(series: list[Runs], ratio: float) -> dict[str, float]:
    """Each algorithm's speed-up, Blocked DTW's errors, and how full kappa is."""
    fits = [
        rledtw.compress.apca(x, max(1, round((1 - ratio) * len(x)))) for x in series
    ]
    pairs = list(combinations(fits, 2))
    seconds = dict.fromkeys(ALGORITHMS, 0.0)
    values: dict[str, list[float]] = {name: [] for name in ALGORITHMS}
    for first in range(0, len(pairs), 25):  # in turns, so that noise hits all alike
        for name, algorithm in ALGORITHMS.items():
            start = time.perf_counter()
            values[name] += [algorithm(x, y) for x, y in pairs[first : first + 25]]
            seconds[name] += time.perf_counter() - start

    exact = np.array(values["plain"])
    for name in ("SDTW", "kappa", "boundary", "full", "auto"):
        np.testing.assert_allclose(values[name], exact, rtol=1e-10, err_msg=name)
    found = {name: seconds["plain"] / seconds[name] for name in SPEEDS}
    for name in ERRORS:
        gaps = np.abs(values[name] - exact)[exact > 0] / exact[exact > 0]
        found[f"{name} error %"] = 100 * gaps.mean()
    found[KAPPA] = np.mean(
        [
            rledtw.kappa(x, y) / (x.n_runs * len(y) + y.n_runs * (len(x) - x.n_runs))
            for x, y in pairs
        ]
    )
    return found


def draw(
    path: Path, results: dict[str, list[dict[str, float]]], keys: list[str], label: str
) -> None:
    """A panel for each set, and one for their mean."""
    rows = (len(results) + 2) // 3
    figure = Figure((10, 0.6 + 2.9 * rows), layout="constrained")
    panels = figure.subplots(rows, 3, sharey=True, squeeze=False).ravel()
    for ax, (name, found) in zip(panels, results.items(), strict=False):
        for key in keys:
            ax.semilogy(
                [f"{r:g}" for r in workloads.RATIOS],
                [f[key] for f in found],
                ".-",
                label=key,
            )
        ax.set_title(name, fontsize=10)
        ax.tick_params(labelsize=8)
        ax.grid(alpha=0.3)
    for ax in panels[len(results) :]:
        ax.set_visible(False)
    figure.supxlabel("space-saving ratio", fontsize=10)
    figure.supylabel(label, fontsize=10)
    figure.legend(
        *panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=7
    )
    figure.savefig(path, dpi=90)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument(
        "folder", type=Path, help="searched for NAME_TRAIN and NAME_TEST files"
    )
    parser.add_argument(
        "--sets", nargs="+", help="default: all with long enough series"
    )
    parser.add_argument(
        "--shortest", type=int, default=1000, help="samples (default 1000)"
    )
    parser.add_argument(
        "--series", type=int, default=100, help="from a set (default 100)"
    )
    parser.add_argument("--quick", action="store_true", help="the same as --series 4")
    parser.add_argument(
        "--out", type=Path, default=Path(), help="folder for the figures"
    )
    arguments = parser.parse_args()
    count = 4 if arguments.quick else arguments.series
    sets = load(arguments.folder, arguments.sets, count, arguments.shortest)
    if not sets or count < 2 or set(arguments.sets or ()) - set(sets):
        parser.error(
            "found no such sets, or no pairs; see --sets, --shortest and --series"
        )

    results = {}
    for name, series in sets.items():
        print(f"{name}: {len(series)} series", flush=True)
        results[name] = [measure(series, ratio) for ratio in workloads.RATIOS]
    results["mean"] = [
        {key: np.mean([each[key] for each in found]) for key in found[0]}
        for found in zip(*results.values(), strict=True)
    ]
    for name, found in results.items():
        rows = [[key, *(f"{f[key]:.4g}" for f in found), ""] for key in found[0]]
        print(f"\n{printing.table([name, *map(str, workloads.RATIOS), ''], rows)}")

    arguments.out.mkdir(parents=True, exist_ok=True)
    draw(
        arguments.out / "paper-speed.png", results, SPEEDS, "speed-up over the plain DP"
    )
    errors = [f"{name} error %" for name in ERRORS]
    draw(arguments.out / "paper-error.png", results, errors, "mean absolute error (%)")


if __name__ == "__main__":
    main()
