"""`Alignment.warp` and `Alignment.shifts`, against every matched pair."""

import pickle

import numpy as np
import pytest
import reference

import rledtw
from rledtw import Runs


def test_a_known_warp():
    y = [0, 4, 6, 1, 1]
    assert list(rledtw.align([0, 5, 0, 0], y).warp(y)) == [0, 5, 1, 1]


def test_warps_are_means_and_shifts_are_to_first_matches():
    rng = np.random.default_rng(0)
    for x, y, options in reference.random_cases(0, 400):
        steps = rng.choice(["symmetric1", "symmetric2"])
        found = rledtw.align(x, y, steps=steps, **options)
        rows, columns = found.to_pairs().T
        firsts = np.searchsorted(rows, np.arange(len(x)))
        for other in y, rng.integers(3, size=len(y)):
            matched = reference.samples(other)[columns]
            means = np.add.reduceat(matched, firsts) / np.bincount(rows)[:, None]
            slack = 1e-12 * np.abs(matched).max()
            assert np.allclose(reference.samples(found.warp(other)), means, 0, slack)
        corners = found.shifts()
        line = np.interp(np.arange(len(x)), *corners.T)
        assert np.array_equal(line, columns[firsts] - np.arange(len(x)))
        slopes = np.diff(corners[:, 1]) / np.diff(corners[:, 0])
        assert np.diff(slopes).all() and corners[[0, -1], 0].tolist() == [0, len(x) - 1]


def test_a_warp_has_the_clock_of_x_and_the_names_of_y():
    x = Runs([0, 5, 0], [1, 1, 2], start="2026-03-02", step="1min")
    y = Runs([0, 4, 6, 1], [1, 1, 1, 2], start="2026-04-01", step="1min", names=["W"])
    found = rledtw.align(x, y)
    for warped in found.warp(y), pickle.loads(pickle.dumps(found)).warp(y):
        assert (warped.start, warped.step, warped.names) == (x.start, x.step, ("W",))


def test_labels_give_their_first():
    found = rledtw.align([0, 5, 0], [0, 4, 6, 0])
    warped = found.warp(["off", "wash", "dry", "off"])
    assert [warped.states[int(code)] for code in warped] == ["off", "wash", "off"]


def test_means_of_huge_values_are_finite():
    found = rledtw.align([0], Runs([0], [10**15]))
    warped = found.warp(Runs([1e308, 1.5e308], [5 * 10**14] * 2))
    assert warped[0] == pytest.approx(1.25e308, rel=1e-15)


def test_a_series_of_another_length_is_refused():
    with pytest.raises(ValueError, match=r"y has 2 samples.*has 3"):
        rledtw.align([0], [1, 2, 3]).warp([1, 2])
