"""Every strategy against the plain DP."""

import math

import child
import numpy as np
import pytest
import reference
import sweep
import variants
from hypothesis import given
from hypothesis import strategies as st

import rledtw
from rledtw import Runs
from rledtw._kernels import cpu

series = st.lists(
    st.tuples(st.integers(-3, 3), st.integers(1, 9)), min_size=1, max_size=8
).map(lambda runs: Runs(*zip(*runs, strict=True)))


def test_figure_1(figure_1):
    variants.check_all(*figure_1, math.sqrt(10))
    assert rledtw.kappa(*figure_1) == rledtw.kappa(*figure_1[::-1]) == 42
    assert type(rledtw.distance(*figure_1)) is float
    assert rledtw.METHODS[:6] == (
        "full",
        "boundary",
        "kappa",
        "square",
        "frontier",
        "tree",
    )


@pytest.mark.parametrize("simd", cpu.SUPPORTED)
def test_random_pairs_on_each_instruction_set(simd):
    pairs = 80 if child.CHECKED else 700  # the sanitizers are that much slower
    result = child.python(child.TESTS / "sweep.py", pairs, 1, 110, RLEDTW_SIMD=simd)
    assert result.stdout == f"{pairs} pairs agree on {simd}\n"


def test_unknown_instruction_set():
    result = child.run("import rledtw", check=False, RLEDTW_SIMD="mmx")
    assert "RLEDTW_SIMD is 'mmx'" in result.stderr and "portable" in result.stderr


@given(series, series, st.none() | st.integers(0, 12), st.sampled_from(reference.COSTS))
def test_small_pairs(x, y, window, cost):
    expected = reference.distance(x, y, window=window, cost=cost)
    variants.check_all(x, y, expected, window=window, cost=cost)
    sweep.check_alignment(x, y, expected, window=window, cost=cost)


@given(series, series)
def test_kappa_counts_the_intersections(x, y):
    rows, columns = np.cumsum(x.lengths).tolist(), np.cumsum(y.lengths).tolist()
    diagonals = {0} | {b - a for a in rows for b in columns}
    expected = sum(
        j - i in diagonals and (i in rows or j in columns)
        for i in range(1, len(x) + 1)
        for j in range(1, len(y) + 1)
    )
    assert rledtw.kappa(x, y) == expected


def test_a_warped_copy_is_at_distance_zero():
    rng = np.random.default_rng(2)
    for x, _, options in reference.random_cases(2, 60):
        warped = Runs(x.values, rng.integers(1, 20, x.n_runs))
        variants.check_all(x, warped, 0.0, cost=options["cost"])


def test_a_trillion_samples_by_the_scaling_identity():
    for x, y, options in reference.random_cases(3, 300, most_runs=30, varied=True):
        factor = 10**12 // max(len(x), len(y)) + 1
        expected = reference.finish(
            factor * reference.total(x, y, **options), options["cost"]
        )
        x, y = (Runs(s.values, s.lengths * factor) for s in (x, y))
        if options["window"] is not None:
            options["window"] *= factor
        methods = ["kappa", "square", "frontier", "tree", "auto"]
        variants.check_all(x, y, expected, methods, **options)
        found = rledtw.align(x, y, **options)
        assert variants.agrees(found.distance, expected, x, y, **options)


def test_huge_runs_with_no_common_divisor():
    rng = np.random.default_rng(4)
    for x, y, options in reference.random_cases(4, 300, most_runs=30, varied=True):
        x, y = (
            Runs(s.values, rng.integers(1, 10 ** rng.integers(1, 15, s.n_runs)))
            for s in (x, y)
        )
        expected = rledtw.distance(x, y, "kappa", **options)
        methods = ["frontier", "tree", "auto", (True, "chosen")]
        variants.check_all(x, y, expected, methods, **options)


def test_the_longest_series():
    x, y = Runs([0, 1], [2**53 - 1, 1]), Runs([0, 3], [1, 2**53 - 1])
    methods = ["kappa", "frontier", "tree", "auto"]
    variants.check_all(x, y, 2.0**54 - 2, methods, cost="absolute")
    variants.check_all(x, y, 2.0**53 - 1, methods, cost="mismatch", window=0)


@pytest.mark.thorough
def test_runs_longer_than_one_chunk_of_a_loop():
    x, y = Runs([0, 2, 1], [9, 30, 11]), Runs([1, 0, 3], [70_001, 140_003, 66_000])
    for window in (None, 3):
        expected = rledtw.distance(x, y, "kappa", window=window)
        variants.check_all(x, y, expected, window=window)


@pytest.mark.parametrize("method", ["auto", *rledtw.METHODS])
def test_many_channels(method):
    x, y = np.random.default_rng(5).normal(size=(2, 300, 40))
    assert rledtw.distance(x, y, method) == pytest.approx(
        reference.distance(x, y), 1e-12
    )
