"""Rerun the paper's experiment on some files of the UCR archive, and draw its two figures.

python examples/paper.py FILE... [--series 100] [--out FOLDER]
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import rledtw

RATIOS = (0.1, 0.5, 0.75, 0.9, 0.925, 0.95, 0.975, 0.99)
TIMED = ["awarp upper", "sdtw", "bdtw upper", "kappa", "boundary", "full", "auto"]


def measure(path: Path, count: int) -> pd.DataFrame:
    """A row for each ratio: speed-ups over the plain DP, errors in %, and how full κ is."""
    X = rledtw.read_collection(path, missing="drop")[0]
    X = [X[i] for i in np.random.default_rng(0).permutation(len(X))[:count]]
    n = len(X[0])
    k = np.array([max(1, round((1 - ratio) * n)) for ratio in RATIOS])
    methods = ["plain", *TIMED, "bdtw lower"]
    result = rledtw.study(rledtw.families.compressed(X), k, methods=methods, repeat=1)
    rows = result.to_pandas().pivot(index="size", columns="name").loc[k]
    found = rows["time"][TIMED].rdiv(rows["time"]["plain"], axis=0)
    for name in "bdtw upper", "bdtw lower":
        found[f"{name}, error"] = 100 * rows["error"][name].abs()
    found["κ / (2kn - k²)"] = rows["work"]["kappa"] / (2 * k * n - k**2)
    return found.set_axis(list(map(str, RATIOS)))


def draw(
    path: Path, tables: dict[str, pd.DataFrame], keys: list[str], label: str
) -> None:
    rows = (len(tables) + 2) // 3
    figure = Figure((10, 0.6 + 2.9 * rows), layout="constrained")
    for place, (name, table) in enumerate(tables.items(), 1):
        ax = figure.add_subplot(rows, 3, place, sharey=next(iter(figure.axes), None))
        ax.semilogy(table.index, table[keys], ".-", label=keys)
        ax.set_title(name, fontsize=10)
        ax.tick_params(labelsize=8)
        ax.grid(alpha=0.3)
    figure.supxlabel("space-saving ratio", fontsize=10)
    figure.supylabel(label, fontsize=10)
    figure.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=7)
    figure.savefig(path, dpi=90)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    parser.add_argument("--series", type=int, default=100, help="from each file")
    parser.add_argument("--out", type=Path, default=Path(), help="for the figures")
    given = parser.parse_args()
    tables = {p.stem.split("_")[0]: measure(p, given.series) for p in given.files}
    tables["mean"] = sum(tables.values()) / len(tables)
    for name, table in tables.items():
        print(f"{name}\n{table.T.to_string(float_format='{:.4g}'.format)}\n")
    draw(given.out / "paper-speed.png", tables, TIMED, "speed-up over the plain DP")
    errors = ["bdtw upper, error", "bdtw lower, error"]
    draw(given.out / "paper-error.png", tables, errors, "mean absolute error (%)")
