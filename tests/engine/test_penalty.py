"""The penalty for steps that are not diagonal. Random pairs are in sweep.py."""

import math

import numpy as np
import pytest
import reference
import sweep
import variants

import rledtw
from rledtw import Runs
from rledtw.sklearn import KNeighborsClassifier


@pytest.mark.parametrize(
    ("x", "y", "options", "total"),
    [
        ([2, 3, 5, 2, 3, 5, 1], [3, 5, 2, 3, 5, 1, 1], {"penalty": 0}, 1),
        ([2, 3, 5, 2, 3, 5, 1], [3, 5, 2, 3, 5, 1, 1], {"penalty": 2}, 5),
        ([2, 3, 5, 2, 3, 5, 1], [3, 5, 2, 3, 5, 1, 1], {"penalty": 100}, 35),
        ([0, 9, 0, 0, 0], [0, 9, 9, 9, 0], {}, 0),
        ([0, 9, 0, 0, 0], [0, 9, 9, 9, 0], {"penalty": 1}, 4),
        ([0, 9, 0, 0, 0], [0, 9, 9, 9, 0], {"penalty": 1, "window": 1}, 83),
        ([0, 1, 0, 1], [0, 1, 1, 0, 0, 1], {"penalty": 3}, 6),
    ],
)
def test_known_values(x, y, options, total):
    expected = math.sqrt(total)
    variants.check_all(x, y, expected, **options)
    assert rledtw.pdist([x, y], **options)[0] == expected
    assert rledtw.nearest([x], [y], **options)[0][0, 0] == expected
    assert rledtw.align(x, y, **options).distance == expected
    assert rledtw.compare(x, y, **options).to_records()[0]["value"] == expected


@pytest.mark.thorough
def test_cutoffs_just_under_at_and_just_over():
    for x, y, options in reference.random_cases(2, 120, most_runs=80, varied=True):
        variants.check_cutoffs(x, y, **options)


@pytest.mark.parametrize("penalty", [1e-320, 1e-200, 1e200, 1e300])
@pytest.mark.parametrize("cost", reference.COSTS)
def test_penalties_of_any_size(penalty, cost):
    options = {"penalty": penalty, "cost": cost}
    for x, y in ([0, 0, 3, 1], [0, 3, 3, 1]), ([0, 0, 3], [0, 3]), ([0, 3], [1, 3, 3]):
        close = pytest.approx(reference.distance(x, y, **options), rel=1e-12, abs=0)
        for variant in variants.VARIANTS:
            assert variants.compute(variant, x, y, **options) == close
        assert rledtw.align(x, y, **options).distance == close
        assert rledtw.nearest([x], [[99], y], **options)[0][0, 0] == close
        variants.check_cutoffs(x, y, **options)


def test_a_total_beyond_float64():
    x, y = Runs([0], [10**12]), [0]
    assert rledtw.distance(x, y, penalty=1e308) == pytest.approx(1e160)
    for cost in ("absolute", "mismatch"):
        with pytest.raises(ValueError, match="overflows"):
            rledtw.distance(x, y, penalty=1e308, cost=cost)


def test_small_totals_beside_long_falling_edges():
    rng = np.random.default_rng(0)
    for _ in range(200):
        values, lengths = rng.normal(size=8), rng.integers(1, 10**14, 8)
        x, y = Runs(values, lengths), Runs(values, lengths + rng.integers(2, size=8))
        penalty = 10 ** rng.uniform(-3, 3)
        expected = rledtw.distance(x, y, "kappa", penalty=penalty)
        methods = ["frontier", "tree", "auto", (True, "frontier")]
        variants.check_all(x, y, expected, methods, penalty=penalty)
        assert rledtw.distance(x, x, "frontier", penalty=penalty) == 0


@pytest.mark.parametrize("window", [None, 150])
@pytest.mark.parametrize("longest", [1, 6, 300])
@pytest.mark.thorough
def test_alignments_of_tables_that_are_split(longest, window):
    rng = np.random.default_rng(2)
    x, y = (
        Runs(rng.normal(size=k), rng.integers(1, longest + 1, k)) for k in (620, 700)
    )
    options = {"window": window, "cost": "squared", "penalty": 0.3}
    expected = rledtw.distance(x, y, "boundary", **options)
    for variant in (None, (True, "mixed")):
        sweep.check_alignment(x, y, expected, variant, **options)


def test_the_lower_bound_counts_the_difference_in_length():
    assert rledtw.bounds([1] * 9, [1] * 5, penalty=4) == (4, 4)


def test_estimators_and_baselines():
    X = [[0, 9, 0, 0, 0, 0], [0, 8, 8, 8, 8, 0]]
    for penalty, expected in (0, "blip"), (2, "boil"):
        model = KNeighborsClassifier(1, penalty=penalty).fit(X, ["blip", "boil"])
        assert model.predict([[0, 9, 9, 9, 9, 0]]).tolist() == [expected]
    assert "takes no penalty" in str(rledtw.compare(*X, penalty=1))


@pytest.mark.parametrize(
    "function", [rledtw.distance, rledtw.align, rledtw.bounds, rledtw.cdist]
)
@pytest.mark.parametrize("penalty", [-1, math.nan, math.inf, 10**400, "1", None, True])
def test_bad_penalties(function, penalty):
    with pytest.raises((ValueError, TypeError), match=r"^penalty must be"):
        function([[0]], [[1]], penalty=penalty)
