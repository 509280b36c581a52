"""Bounds, pruning, cutoffs and the two-valued shortcut."""

import math

import numpy as np
import pytest
import reference
import sweep
import variants

import rledtw
from rledtw import Runs


def test_bounds_hold_on_hostile_pairs():
    rng = np.random.default_rng(1)
    for _ in range(4000):
        x, y = (
            Runs(
                rng.integers(0, 4, k) ** 3,
                rng.integers(1, 4, k) ** rng.integers(1, 7, k),
            )
            for k in rng.integers(1, 9, 2)
        )
        cost = rng.choice(reference.COSTS)
        expected = rledtw.distance(x, y, "kappa", cost=cost)
        sweep.check_bounds(x, y, expected, cost=cost)
        window = int(rng.integers(len(x)))
        within = rledtw.distance(x, y, "kappa", cost=cost, window=window)
        for pruned in (True, "frontier"), (True, "impatient"):  # by each lower bound
            assert variants.compute(pruned, x, y, cost=cost) == expected
            assert variants.compute(pruned, x, y, cost=cost, window=window) == within


@pytest.mark.thorough
def test_cutoffs_just_under_at_and_just_over():
    for x, y, options in reference.random_cases(2, 120, most_runs=80):
        variants.check_cutoffs(x, y, **options)


def walks(seed, runs, longest):
    rng = np.random.default_rng(seed)
    return [
        Runs(rng.normal(size=k).cumsum(), rng.integers(1, longest + 1, k)) for k in runs
    ]


@pytest.mark.parametrize("method", [*variants.WITH_WINDOWS, "hybrid"])
@pytest.mark.parametrize("window", [None, 200])
def test_a_cutoff_saves_work(method, window):
    x, y = walks(3, (300, 300), 9)
    value, work = variants.run(method, x, y, window=window)
    result, less = variants.run(method, x, y, window=window, cutoff=value / 20)
    assert result == math.inf and less < work / 2


@pytest.mark.parametrize("size", [1500, 9000])
def test_the_corridor_saves_work_and_changes_no_bit(size):
    x, y = (np.sin(np.linspace(0, 3, size) ** power) for power in (2, 2.1))
    (value, work), (same, less) = (variants.run(s, x, y) for s in ("full", "corridor"))
    assert same == value and less < work / 2


def test_pruning_saves_work():
    x, noise = walks(4, (300, 300), 500)
    y = Runs(x.values + np.diff(noise.values, prepend=0) / 2, noise.lengths)
    assert variants.run("hybrid", x, y)[1] < variants.run("frontier", x, y)[1] / 2


def test_pruning_saves_work_under_a_window():
    x, noise = walks(4, (300, 300), 500)
    y = Runs(x.values + np.diff(noise.values, prepend=0) / 2, noise.lengths)
    pruned, plain = (
        variants.run(s, x, y, window=20_000)[1] for s in ("hybrid", "frontier")
    )
    assert pruned < plain / 2


def test_bursts_between_long_runs_are_pruned():
    rng = np.random.default_rng(9)
    x, y = (
        Runs(
            np.tile([0, *[2000] * 11], count) * rng.uniform(0.98, 1, 12 * count),
            np.tile([9000, *[5] * 11], count) + rng.integers(3, size=12 * count),
        )
        for count in (6, 9)
    )
    assert variants.run("hybrid", x, y)[1] < variants.run("frontier", x, y)[1] / 3


@pytest.mark.parametrize("window", [None, 400])
@pytest.mark.parametrize("runs", [(700, 900), (2500, 60_000)])
@pytest.mark.thorough
def test_tables_whose_bounds_are_kept_in_checkpoints(runs, window):
    x, y = walks(5, runs, 2)
    expected = rledtw.distance(x, y, "full", window=window)
    pruned = [(True, "chosen"), (True, "mixed")] if runs[1] < 1000 else [(True, "full")]
    variants.check_all(x, y, expected, [*pruned, (True, "boundary")], window=window)


def test_auto_leaves_a_frontier_that_swells():
    rng = np.random.default_rng(6)
    ramp = np.linspace(0, 1, 700)
    x, y = (Runs(v, rng.integers(1, 120, 700)) for v in (ramp[::-1], 2 + ramp))
    options = {"window": len(x) // 2}
    value, pieces = variants.run("frontier", x, y, **options)
    assert pieces > 20 * x.n_runs * y.n_runs
    assert rledtw.plan(x, y, **options).method == "hybrid"
    assert rledtw.distance(x, y, **options) == pytest.approx(value, 1e-10)
    result, work = variants.run((False, "chosen"), x, y, **options)
    assert result == pytest.approx(value, 1e-10)
    entries = variants.run("boundary", x, y, **options)[1]
    assert abs(work - entries) < abs(work - pieces)


@pytest.mark.parametrize("levels", [[0, 1], [2.5, -0.1], [[0, 3], [4, 3]]])
def test_two_valued_series(levels):
    rng = np.random.default_rng(7)
    levels = np.array(levels, dtype=float)
    for _ in range(600):
        x, y = (
            Runs(levels[(np.arange(k) + rng.integers(2)) % 2], rng.integers(1, 6, k))
            for k in rng.integers(1, rng.choice([4, 16]), 2)
        )
        cost = rng.choice(reference.COSTS)
        value = variants.run("binary", x, y, cost=cost)[0]
        assert variants.agrees(value, reference.distance(x, y, cost=cost), x, y)


def test_auto_takes_the_two_valued_path_only_where_it_is_exact():
    rng = np.random.default_rng(8)
    x, y = (Runs(np.arange(k) % 2, rng.integers(1, 999, k)) for k in (900, 400))
    assert rledtw.plan(x, y).method == "binary"
    assert rledtw.distance(x, y) == rledtw.distance(x, y, "frontier")
    assert "binary" not in rledtw.plan(x, y, window=50).time
    assert "binary" not in rledtw.plan(x, Runs(2 * y.values, y.lengths)).time
    assert "binary" not in rledtw.plan(x, [2, 2]).time


@pytest.mark.parametrize("runs", [2, 24, 50])
@pytest.mark.thorough
def test_a_frontier_that_swells_within_one_row_is_given_up(runs):
    x = Runs(-1 - np.arange(runs) / runs, 9600 // runs + np.arange(runs) % 2)
    y = np.linspace(0, 1, 8000)
    assert rledtw.plan(x, y).method != "frontier"
    value, work = variants.run("hybrid", x, y)
    assert value == pytest.approx(rledtw.distance(x, y, "full"), 1e-10)
    assert work <= 1.2 * len(x) * len(y)
    sweep.check_alignment(x, rledtw.encode(y), value, window=None, cost="squared")


@pytest.mark.thorough
def test_a_cutoff_changes_no_bit_of_rescaled_integers():
    rng = np.random.default_rng(3)
    for _ in range(20):
        x, y = (
            Runs([1e200, *rng.integers(0, 10**9, 300)], rng.integers(1, 12, 301))
            for _ in "xy"
        )
        variants.check_cutoffs(x, y, ["auto"])


def test_a_subnormal_distance_passes_as_its_own_cutoff():
    assert rledtw.distance([5e-324] * 2, [0], cutoff=5e-324) == 5e-324
