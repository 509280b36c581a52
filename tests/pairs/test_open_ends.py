"""`open_begin` and `open_end`. Random pairs are in sweep.py."""

import math
import pickle

import numpy as np
import pytest

import rledtw
from rledtw import Runs

X, Y = [3, 3, 8], [0, 3, 3, 3, 8, 8, 1]


def test_an_alignment_covers_a_slice_of_y():
    found = pickle.loads(
        pickle.dumps(rledtw.align(X, Y, open_begin=True, open_end=True))
    )
    assert found.distance == 0 and found.corners[[0, -1]].tolist() == [[0, 3], [2, 4]]
    assert found.warp(Y) == rledtw.encode(X) and found.shifts()[0].tolist() == [0, 3]
    with pytest.raises(ValueError, match="alignment has 7"):
        found.warp(Y[:5])


def test_runs_are_not_expanded():
    x, y = Runs([3, 8], [10**14, 7]), Runs([0, 3, 8, 1], [10**14] * 4)
    found = rledtw.align(x, y, open_begin=True, open_end=True, penalty=1)
    assert found.corners.tolist() == [[0, 10**14], [10**14 + 6, 2 * 10**14 + 6]]
    assert rledtw.distance(x, y, open_end=True, cost="absolute") == 3e14


def test_a_window_that_leaves_no_path():
    options = {"open_end": True, "window": 1}
    assert rledtw.cdist([Y], [X, Y], **options).tolist() == [[math.inf, 0]]
    with pytest.raises(ValueError, match="no path is inside the window"):
        rledtw.align(Y, X, **options)
    pytest.importorskip("sklearn")
    with pytest.raises(ValueError, match="too long for window="):
        rledtw.sklearn.KNeighborsClassifier(1, **options).fit([X], [0]).predict([Y])


@pytest.mark.parametrize(
    "other",
    [
        {"steps": "symmetric2"},
        {"normalized": True},
        {"channels": "apart"},
        {"window": "1h"},
    ],
)
def test_what_does_not_go_with_them(other):
    with pytest.raises(
        ValueError, match=f"open_begin=True does not go with {next(iter(other))}"
    ):
        rledtw.distance(X, Y, open_begin=True, **other)


def test_what_needs_symmetry():
    with pytest.raises(ValueError, match="symmetric distance"):
        rledtw.pdist([X, Y], open_end=True)
    with pytest.raises(TypeError, match="open_end"):
        rledtw.distance(X, Y, open_end="yes")


def test_early_classification():
    pytest.importorskip("sklearn")
    known = np.array([[0, 5, 5, 0, 9, 9, 9], [0, 4, 4, 4, 4, 4, 4]])
    for open_end, label in (True, "a"), (False, "b"):
        model = rledtw.sklearn.KNeighborsClassifier(1, open_end=open_end).fit(
            known, ["a", "b"]
        )
        assert model.predict([[0, 5, 5]]).tolist() == [label]
