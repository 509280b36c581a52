"""`tree` where its trees are large, and the frontier that swells. All pairs are made up."""

import math

import child
import numpy as np
import pytest
import reference
import variants

import rledtw
from rledtw import Runs, families


def drifting(rng, longest):
    """Far apart and drifting, with a pattern in the values and the lengths."""
    pair, count = [], rng.integers(2, 70)
    for offset in 0, rng.choice([3, 30, 1000]) * count:
        runs = np.arange(rng.integers(1, count + 1))
        values = (
            offset
            + rng.integers(-2, 3) * runs
            + rng.integers(0, rng.choice([1, 4, 99]), len(runs))
        )
        values += runs % rng.integers(1, 4) * rng.choice([0, count, -(count**2)])
        scales = rng.choice([1, longest // 100, longest], 2)
        pair.append(Runs(values, rng.integers(1, scales[runs % 2] + 2)))
    return pair


@pytest.mark.parametrize("seed", range(4))
def test_long_edges(seed):
    rng = np.random.default_rng(seed)
    for case in range(300):
        longest = 12 if case % 10 == 0 else rng.choice([300, 10**5, 10**12])
        x, y = drifting(rng, longest)
        x = Runs(x.values * rng.choice([1, 1, 0.1]), x.lengths)
        options = {"cost": str(rng.choice(["squared", "absolute"]))}
        options["penalty"] = rng.choice([0, 0, 0.25, 7, 1e4])
        options["window"] = rng.choice([None, None, int(rng.integers(len(x)))])
        exact = (
            reference.distance(x, y, **options)
            if longest == 12
            else rledtw.distance(x, y, "kappa", **options)
        )
        assert variants.agrees(
            rledtw.distance(x, y, "tree", **options), exact, x, y, **options
        ), case
        if case % 3 == 0 and math.isfinite(exact):
            variants.check_cutoffs(x, y, ["tree"], **options)


def test_small_totals_beside_vast_ones():
    rng = np.random.default_rng(5)
    for _ in range(300):
        spikes = 10.0 ** rng.integers(3, 40, 12) * (rng.random(12) < 0.4)
        x, y = (
            Runs(
                spikes + rng.integers(0, 4, 12),
                rng.integers(1, 10 ** rng.integers(1, 13), 12),
            )
            for _ in "xy"
        )
        assert rledtw.distance(x, y, "tree", cost="absolute") == rledtw.distance(
            x, y, "kappa", cost="absolute"
        )


@pytest.mark.parametrize("family", [families.ramps, families.teeth])
@pytest.mark.thorough
def test_work_is_nearly_quadratic(family):
    result = rledtw.study(
        family, [100, 200, 400], methods=["tree", "frontier"], repeat=1, budget=math.inf
    )
    assert result.exponents["tree"][1] < 2.3 and result.exponents["frontier"][1] > 2.9
    assert max(abs(row["error"]) for row in result.to_records()) < 1e-12


@pytest.mark.parametrize("name", ["noise", "walks", "ramps", "teeth", "flicker"])
@pytest.mark.parametrize("size", [300, 500])
@pytest.mark.thorough
def test_plan_foresees_the_pieces(name, size):
    x, y = getattr(families, name)(size, 0)
    pieces = variants.run("frontier", x, y)[1] / x.n_runs
    assert 0.2 < rledtw.plan(x, y).memory["frontier"] / (48 * pieces) < 5


@pytest.mark.thorough
def test_auto_yields_to_the_tree():
    x, y = families.teeth(1400, 0)
    (value, work), (exact, nodes) = (
        variants.run(name, x, y) for name in ("auto", "tree")
    )
    assert value == exact and work < 3 * nodes  # `frontier` would take 17 times


@pytest.mark.skipif(
    child.CHECKED, reason="the sanitizer needs all of the address space"
)
def test_what_cannot_fit_is_refused():
    pytest.importorskip("resource")
    code = """
        import resource, rledtw
        x, y = rledtw.families.ramps(10_000, 0)
        resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
        for method in "frontier", "tree", "auto":
            try:
                rledtw.distance(x, y, method)
            except MemoryError as error:
                print(error)
    """
    assert (
        child.run(code, OPENBLAS_NUM_THREADS="1").stdout.count("GB is all there is")
        == 3
    )
