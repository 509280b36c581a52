"""The translations of docs/moving.md, against the libraries themselves."""

import functools
from math import isclose

import numpy as np
import pytest

import rledtw

rng = np.random.default_rng(0)
x, y, longer = rng.normal(size=40), rng.normal(size=40), rng.normal(size=55)
u, v = rng.normal(size=(2, 40, 3))  # (time, channels)
X = rng.normal(size=(5, 40))
w = np.array([1, 4, 0.25])  # a weight for each channel
peer = functools.partial(pytest.importorskip, reason='needs the "peers" extra')


def test_dtaidistance():
    dtw, dtw_ndim = peer("dtaidistance.dtw"), peer("dtaidistance.dtw_ndim")
    assert isclose(
        dtw.distance(x, longer, window=4), rledtw.distance(x, longer, window=3)
    )
    assert isclose(
        dtw.distance(x, y, inner_dist="euclidean"),
        rledtw.distance(x, y, cost="absolute"),
    )
    assert isclose(
        dtw.distance(x, longer, penalty=0.5), rledtw.distance(x, longer, penalty=0.25)
    )
    subsequence_alignment = peer("dtaidistance.subsequence.dtw").subsequence_alignment
    best = subsequence_alignment(x[:9], y, penalty=0).best_match()
    assert isclose(9 * best.value, rledtw.search(x[:9], y, penalty=0).distances[0])
    assert isclose(dtw_ndim.distance(u, v), rledtw.distance(u, v))
    assert all(
        isclose(dtw.distance(x, y, max_dist=c), rledtw.distance(x, y, cutoff=c))
        for c in (1, 9)
    )
    assert np.array_equal(dtw.warping_path(x, y), rledtw.align(x, y).to_pairs())
    assert np.allclose(dtw.distance_matrix(X, compact=True), rledtw.pdist(X))
    assert np.allclose(dtw.warp(y, x)[0], rledtw.align(x, y).warp(y))
    each = list(map(dtw.distance, u.T, v.T))
    assert isclose(np.linalg.norm(each), rledtw.distance(u, v, channels="apart"))
    assert isclose(
        dtw_ndim.distance(u * w**0.5, v * w**0.5),
        rledtw.distance(u, v, channel_weights=w),
    )
    assert isclose(dtw.distance(x, y) / 80**0.5, rledtw.distance(x, y, normalized=True))


def test_tslearn():
    metrics = peer("tslearn.metrics")
    assert isclose(
        metrics.dtw(x, longer, sakoe_chiba_radius=3),
        rledtw.distance(x, longer, window=3),
    )
    assert np.array_equal(metrics.dtw_path(u, v)[0], rledtw.align(u, v).to_pairs())
    assert isclose(
        metrics.dtw_subsequence_path(x[:9], y)[1],
        rledtw.search(x[:9], y, penalty=0).distances[0],
    )
    assert np.allclose(metrics.cdist_dtw(X, X[:2]), rledtw.cdist(X, X[:2]))


def test_aeon():
    distances = peer("aeon.distances")
    assert isclose(
        distances.dtw_distance(u.T, v.T, window=0.1),
        rledtw.distance(u, v, window="10%") ** 2,
    )
    assert isclose(
        distances.adtw_distance(x, longer, warp_penalty=0.5),
        rledtw.distance(x, longer, penalty=0.5) ** 2,
    )
    assert np.array_equal(
        distances.dtw_alignment_path(x, y)[0], rledtw.align(x, y).to_pairs()
    )
    assert np.allclose(
        distances.dtw_pairwise_distance(X, X[:2]), rledtw.cdist(X, X[:2]) ** 2
    )
    each = list(map(distances.dtw_distance, u.T.copy(), v.T.copy()))
    assert isclose(sum(each), rledtw.distance(u, v, channels="apart") ** 2)
    assert isclose(
        distances.dtw_distance((u * w**0.5).T, (v * w**0.5).T) / 80,
        rledtw.distance(u, v, channel_weights=w, normalized=True) ** 2,
    )
    i, j = np.transpose(distances.dtw_alignment_path(x, y)[0])
    assert np.allclose(
        np.bincount(i, y[j]) / np.bincount(i), rledtw.align(x, y).warp(y)
    )


def test_dtw_python():
    dtw_python = peer("dtw")
    usual = {"steps": "symmetric2", "cost": "absolute"}
    found, ours = dtw_python.dtw(x, longer), rledtw.align(x, longer, **usual)
    assert isclose(found.distance, ours.distance)
    assert isclose(
        found.normalizedDistance, rledtw.distance(x, longer, normalized=True, **usual)
    )
    each = [dtw_python.dtw(a, b).distance for a, b in zip(u.T, v.T, strict=True)]
    assert isclose(sum(each), rledtw.distance(u, v, channels="apart", **usual))
    weighted = dtw_python.dtw(u * w, v * w, "cityblock")
    assert isclose(weighted.distance, rledtw.distance(u, v, channel_weights=w, **usual))
    theirs = functools.partial(dtw_python.dtw, step_pattern="symmetric1")
    assert isclose(theirs(x, y).distance, rledtw.distance(x, y, cost="absolute"))
    assert isclose(
        theirs(u, v, "cityblock").distance, rledtw.distance(u, v, cost="absolute")
    )
    table = np.array([[0, 1, 5], [1, 0, 2], [5, 2, 0.0]])
    a, b = rng.integers(3, size=(2, 40))
    assert isclose(theirs(table[a][:, b]).distance, rledtw.distance(a, b, cost=table))
    found = theirs(
        x, y, "sqeuclidean", window_type="sakoechiba", window_args={"window_size": 3}
    )
    ours = rledtw.align(x, y, window=3)
    assert isclose(found.distance, ours.distance**2)
    i, j = found.index1, found.index2
    assert np.array_equal([i, j], ours.to_pairs().T)
    assert np.allclose(np.bincount(i, y[j]) / np.bincount(i), ours.warp(y))
    samples, firsts = np.unique(i, return_index=True)
    assert np.array_equal((j - i)[firsts], np.interp(samples, *ours.shifts().T))
    last_row = theirs(x, longer, keep_internals=True).costMatrix[-1]
    assert isclose(
        last_row.min(), rledtw.distance(x, longer, cost="absolute", open_end=True)
    )
