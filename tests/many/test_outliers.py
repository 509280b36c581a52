"""`outliers`, on made-up series and on a real fridge."""

import pickle

import numpy as np
import pytest
import reference

import rledtw
from asv_bench.benchmarks import programs, workloads


def test_scores_are_those_of_the_matrix():
    rng = np.random.default_rng(0)
    for _ in range(40):
        X, options = reference.random_collection(rng)
        if not reference.is_symmetric(**options):
            continue
        count = rng.integers(1, min(len(X), 5))
        found = rledtw.outliers(
            X, n_neighbors=count, workers=rng.integers(1, 4), **options
        )
        matrix = rledtw.cdist(X, X, **options) + np.diag(np.full(len(X), np.inf))
        assert np.array_equal(found.scores, np.sort(matrix)[:, count - 1])
        assert np.array_equal(found.nearest, matrix.argmin(axis=1))


def test_the_table_and_the_default_penalty():
    X = {"a": [0, 4, 4, 0], "b": [0, 4, 4, 0], "odd": [0, 8, 8, 0]}
    found = pickle.loads(pickle.dumps(rledtw.outliers(X, n_neighbors=1)))
    assert found.penalty == 2 and repr(found) == "<Outliers: 3 series, oddest odd>"
    assert found.to_pandas().values.tolist() == [
        ["odd", 8, "a", 8],
        ["a", 0, "b", 0],
        ["b", 0, "a", 0],
    ]
    assert rledtw.outliers(X, n_neighbors=1, steps="symmetric2").penalty == 0
    with pytest.raises(ValueError, match="does not go with penalty"):
        rledtw.pdist(X, steps="symmetric2", penalty="auto")


def test_labels_and_flat_bursts():
    nights = [
        list("WWNNNNRRW"),
        list("WNNNNNRRW"),
        list("WWWWNWWWW"),
        list("WWNNNRRRW"),
    ]
    assert rledtw.outliers(nights, n_neighbors=2).order[0] == 2
    bursts = [[5] * size for size in (9, 10, 30, 11, 10)]
    assert rledtw.outliers(bursts).order[0] == 2


def test_too_few_series():
    with pytest.raises(
        ValueError, match="n_neighbors=3 needs over 3 series, but X holds only 3"
    ):
        rledtw.outliers([[0, 1]] * 3)


@pytest.mark.parametrize("offset", [0, 1000])
def test_the_faults_of_a_real_fridge(data, offset):
    days = workloads.days("fridge")
    found = rledtw.outliers([x + offset for x in programs.odd_cycles(days)])
    assert set(range(len(found) - 6, len(found))) <= set(found.order[:10])
