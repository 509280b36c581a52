"""Print how many times as fast rledtw is as other libraries on short series and windows.

    python -m asv_bench.short [cdist] [nearest] [pair] [align]

wildboar needs other versions of its dependencies, so `nearest` is only timed against it
if WILDBOAR_PYTHON names the interpreter of an environment that has it.
"""

from __future__ import annotations

import os
import subprocess
import tempfile
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path
from statistics import geometric_mean

import numpy as np

import rledtw
from asv_bench import report
from asv_bench.benchmarks import timing, workloads
from asv_bench.report import Row

WILDBOAR = """
import sys, timeit, numpy
from wildboar.distance import argmin_distance
data, r = numpy.load(sys.argv[1]), float(sys.argv[2])
X, Y = data["X"], data["Y"]
call = lambda: argmin_distance(X, Y, metric="dtw", metric_params={"r": r}, return_distance=True)
numpy.testing.assert_allclose(call()[1], data["expected"], rtol=1e-9)
print(min(timeit.repeat(call, number=1, repeat=2)))
"""


def cases() -> Iterator[tuple[str, np.ndarray, np.ndarray, int | None]]:
    for name in workloads.COLLECTIONS:
        for radius in workloads.radii(name):
            X, Y = map(np.ascontiguousarray, workloads.collection(name))
            yield f"{name}, window {radius}", X, Y, radius


def matrix_ratio(
    X: np.ndarray, Y: np.ndarray, radius: int | None
) -> tuple[float, float]:
    """The faster peer's time for a matrix over ours, and our seconds a pair."""
    from aeon.distances import dtw_pairwise_distance
    from dtaidistance.dtw import distance_matrix_fast

    ours = partial(rledtw.cdist, X, Y, window=radius, workers=1)
    # Both peers take the same time for every pair, so a few rows tell for all.
    few = X[: max(2, min(len(X), int(3e8 / X.shape[1] / Y.size)))]
    share = None if radius is None else (radius + 0.5) / X.shape[1]
    aeon = partial(dtw_pairwise_distance, few, Y, window=share)
    dtaidistance = partial(
        distance_matrix_fast,
        np.vstack([few, Y]),
        block=((0, len(few)), (len(few), len(few) + len(Y))),
        window=None if radius is None else radius + 1,
        parallel=False,
        compact=True,
    )
    expected = ours()[: len(few)]
    np.testing.assert_allclose(np.sqrt(aeon()), expected, rtol=1e-9)
    np.testing.assert_allclose(dtaidistance(), expected.ravel(), rtol=1e-9)
    mine, *theirs = timing.interleaved([ours, aeon, dtaidistance], 3)
    return min(theirs) * len(X) / len(few) / mine, mine / len(X) / len(Y)


def cdist() -> Iterator[Row]:
    ratios = []
    for name, X, Y, radius in cases():
        ratio, seconds = matrix_ratio(X, Y, radius)
        ratios.append(ratio)
        yield name, ratio, f"target 8; {1e6 * seconds:.3g} us a pair"
    yield "geometric mean", geometric_mean(ratios), "target 20"


def nearest() -> Iterator[Row]:
    wildboar = os.environ.get("WILDBOAR_PYTHON")
    for name, X, Y, radius in cases():
        calls = [
            partial(f, X, Y, window=radius, workers=1)
            for f in (rledtw.nearest, rledtw.cdist)
        ]
        search, matrix = timing.interleaved(calls, 5)
        yield f"{name}, against cdist", matrix / search, "target 1"
        if wildboar:
            # Its window is a share of the length, and reaches one sample less far.
            share = 1 if radius is None else (radius + 1.5) / X.shape[1]
            with tempfile.TemporaryDirectory() as folder:
                path = Path(folder) / "case.npz"
                np.savez(path, X=X, Y=Y, expected=calls[0]()[0])
                command = [wildboar, "-I", "-c", WILDBOAR, path, str(share)]
                theirs = float(subprocess.check_output(command))
            yield f"{name}, against wildboar", theirs / search, "target 4"


def pair() -> Iterator[Row]:
    from dtaidistance.dtw import distance_fast

    x, y = workloads.dense(1000)
    for radius, target in zip(workloads.DENSE_RADII, (2, 4, 8, 12, 12), strict=True):
        ours = partial(rledtw.distance, x, y, window=radius)
        theirs = partial(distance_fast, x.decode(), y.decode(), window=radius + 1)
        np.testing.assert_allclose(ours(), theirs(), rtol=1e-9)
        mine, other = timing.interleaved([ours, theirs], 30)
        yield f"1,000 samples, window {radius}", other / mine, f"target {target}"


def align() -> Iterator[Row]:
    from aeon.distances import dtw_alignment_path
    from dtaidistance.dtw import warping_path_fast

    for name, target in ("ItalyPowerDemand", 1), ("GunPoint", 4), ("Haptics", 8):
        arrays = list(np.ascontiguousarray(workloads.ucr(name)[:12]))
        runs = list(map(rledtw.encode, arrays))
        contenders = (
            (rledtw.align, runs),
            (dtw_alignment_path, arrays),
            (warping_path_fast, arrays),
        )
        calls = [lambda f=f, s=s: [f(*p) for p in pairwise(s)] for f, s in contenders]
        mine, *theirs = timing.interleaved(calls, 7)
        yield name, min(theirs) / mine, f"target {target}"


if __name__ == "__main__":
    report.main(__doc__, cdist, nearest, pair, align)
