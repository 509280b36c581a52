"""Kinds of input that DTW libraries have got wrong."""

import math

import numpy as np
import pytest
import sweep
import variants

import rledtw
from rledtw import Runs


@pytest.mark.parametrize(
    ("x", "y", "options", "total"),
    [
        ([1, 1, 1, 0, 0], [0] * 5, {}, 3),
        ([1, 1, 1, 0, 0], [0] * 5, {"cutoff": math.sqrt(3)}, 3),
        ([1, 1, 1, 0, 0], [0] * 5, {"cutoff": 1.7}, math.inf),
        ([-3, -3, -3], [-1, -2, -1], {}, 9),
        ([0, 0, 1, 2], [0, 1, 2, 2], {"window": 0}, 2),
        ([0, 0, 1, 2], [0, 1, 2, 2], {"window": 1}, 0),
        ([0, 1, 1, 1, 1, 1], [0, 0, 1], {"window": 0}, 1),
        ([0, 1, 1, 1, 1, 1], [0, 0, 1], {"window": 1}, 0),
        ([0, 3], [1, 1], {}, 5),
        ([0, 3], [1, 1], {"cost": "absolute"}, 3**2),
        ([0, 3], [1, 1], {"cost": "mismatch"}, 2**2),
        ([1, 6, 6, 33, 35], [1, 6, 6, 33, 35], {}, 0),
        ([0, 0, 0, 0], [1, 3, 3], {}, 20),
    ],
)
def test_known_values(x, y, options, total):
    variants.check_all(x, y, math.sqrt(total), **options)
    assert rledtw.pdist([x, y], **options).tolist() == [math.sqrt(total)]


def test_bounds_on_negative_values():
    lower, upper = rledtw.bounds([-3, -3, -3], [-1, -2, -1])
    assert lower <= 3 <= upper


@pytest.mark.parametrize(
    "dtype",
    [
        *"?gO",
        *(kind + size for kind in "iu" for size in "1248"),
        "f2",
        "f4",
        ">i2",
        ">f8",
    ],
)
def test_no_dtype_wraps(dtype):
    low, high = {"?": (0, 1), "i1": (-100, 100), "u1": (0, 200)}.get(
        dtype, (0, 4000) if dtype[0] == "u" else (-2000, 2000)
    )
    x = np.array([low, high], dtype=dtype)
    variants.check_all(x, x[::-1], math.sqrt(2 * (high - low) ** 2))


def test_memory_that_is_not_a_plain_array(tmp_path):
    np.save(tmp_path / "x.npy", [1.0, 3.0, 5.0])
    frozen = np.frombuffer(np.array([1.0, 3.0, 5.0]).tobytes())
    unaligned = np.frombuffer(b"." + frozen.tobytes(), offset=1)
    mapped = np.load(tmp_path / "x.npy", mmap_mode="r")
    for x in (frozen, unaligned, mapped, np.arange(1.0, 6)[::2], range(1, 6, 2)):
        variants.check_all(x, [2, 4, 6], math.sqrt(3))


def test_more_samples_than_32_bits_count():
    x, y = Runs([0], [3 * 10**9]), Runs([1], [3 * 10**9])
    variants.check_all(
        x, y, math.sqrt(3e9), ["auto", "kappa", "square", "frontier", "tree"]
    )


@pytest.mark.parametrize("method", [*variants.WITH_WINDOWS, "hybrid"])
def test_a_window_saves_work(method):
    x, y = np.random.default_rng(0).normal(size=(2, 12_000))
    assert variants.run(method, x, y, window=20)[1] < 12_000**2 / 30


@pytest.mark.parametrize("scale", [1e-320, 1e-200, 1e-160, 1e160, 1e300])
def test_values_whose_squares_do_not_fit(scale):
    x, y = np.array([0, 3.0, 3.0]) * scale, np.array([1.0, 1.0]) * scale
    for cost, expected in (
        ("squared", 3 * scale),
        ("absolute", 5 * scale),
        ("mismatch", 3),
    ):
        close = pytest.approx(expected, rel=1e-12, abs=0)
        for variant in variants.VARIANTS:
            assert variants.compute(variant, x, y, cost=cost) == close
        variants.check_cutoffs(x, y, cost=cost)
        assert rledtw.align(x, y, cost=cost).distance == close
        sweep.check_bounds(x, y, expected, cost=cost)
        assert rledtw.nearest([x], [-y, y], cost=cost)[0][0, 0] == close


@pytest.mark.parametrize("function", [rledtw.distance, rledtw.align, rledtw.bounds])
def test_distances_that_do_not_fit(function):
    with pytest.raises(ValueError, match="overflows float64"):
        function([1e308, 1e308], [-1e308])
    with pytest.raises(ValueError, match="underflows float64"):
        function([1e300, 1e-300], [1e300, 2e-300])


def test_a_true_zero_and_a_small_distance_beside_large_values():
    variants.check_all([1e300, 1e-300], [1e300, 1e300, 1e-300], 0.0)
    variants.check_all([1e200, 1], [1e200, 3], 2.0)
    variants.check_all([1e308], [-1e308], 1.0, cost="mismatch")
