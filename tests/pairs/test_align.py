"""Paths. Random pairs are in sweep.py, which test_distance.py runs."""

import pickle

import numpy as np
import pytest
import reference
import sweep

import rledtw
from rledtw import Runs


def test_a_series_against_itself_gives_the_diagonal():
    rng = np.random.default_rng(0)
    series = [x for x, _, _ in reference.random_cases(0, 60, most_runs=400)]
    series += [
        [1, 6, 6, 33, 35],
        Runs(rng.integers(3, size=999), rng.integers(1, 99, 999)),
    ]
    for x in series:
        found, last = rledtw.align(x, x), len(x) - 1
        assert found.distance == 0
        assert found.corners.tolist() == [[0, 0], [last, last]][: last + 1]


def test_deterministic_and_symmetric():
    for x, y, options in reference.random_cases(1, 100):
        corners = rledtw.align(x, y, **options).corners
        assert np.array_equal(rledtw.align(x, y, **options).corners, corners)
        assert np.array_equal(rledtw.align(y, x, **options).corners[:, ::-1], corners)


@pytest.mark.parametrize("kind", reference.VALUES)
@pytest.mark.parametrize("longest", [1, 6, 300])
@pytest.mark.parametrize("window", [None, 0, 150])
def test_tables_that_are_split(kind, longest, window):
    rng = np.random.default_rng(2)
    x, y = (
        Runs(reference.VALUES[kind](rng, (k, 1)), rng.integers(1, longest + 1, k))
        for k in (620, 700)
    )
    expected = rledtw.distance(x, y, "boundary", window=window)
    sweep.check_alignment(x, y, expected, window=window, cost="squared")


def test_a_path_too_long_to_expand():
    found = rledtw.align(Runs([0, 1], [10**14, 5]), Runs([0, 1], [5, 10**14]))
    assert found.distance == 0 and len(found.corners) == 5
    with pytest.raises(MemoryError, match="use its corners"):
        found.to_pairs()


def test_pickle_and_repr(figure_1):
    found = pickle.loads(pickle.dumps(rledtw.align(*figure_1)))
    assert found.corners[-1].tolist() == [15, 16]
    assert repr(found).startswith("<Alignment: distance 3.16228, ")
