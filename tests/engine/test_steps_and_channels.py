"""symmetric2, normalising and the options for channels. sweep.py has their property tests."""

import math

import numpy as np
import pandas as pd
import pytest
import reference
import variants

import rledtw
from rledtw import Runs
from rledtw.sklearn import KMedoids, KNeighborsClassifier, KNeighborsTransformer

SYMMETRIC2 = {"steps": "symmetric2", "cost": "absolute"}
EARLY = [[0, 0], [4, 0], [0, 0], [0, 3], [0, 0]]
LATE = [[0, 0], [0, 3], [0, 0], [4, 0], [0, 0]]
KINDS = [
    {"steps": "symmetric2"},
    {"normalized": True},
    {"channel_weights": [3, 0.5]},
    {"steps": "symmetric2", "normalized": True, "channel_weights": [3, 0.5]},
    {"channels": "apart"},
    {"channels": "apart", "steps": "symmetric2", "channel_weights": [0, 2]},
]


@pytest.mark.parametrize(
    ("x", "y", "options", "expected"),
    [
        ([0, 0, 3, 3, 3, 1], [0, 2, 2, 1, 1], SYMMETRIC2, 5),
        ([0, 0, 3, 3, 3, 1], [0, 2, 2, 1, 1], SYMMETRIC2 | {"window": 0}, 8),
        (
            [0, 0, 3, 3, 3, 1],
            [0, 2, 2, 1, 1],
            SYMMETRIC2 | {"normalized": True},
            5 / 11,
        ),
        ([1, 1, 1, 1], [3, 3], SYMMETRIC2, 10),
        (EARLY, LATE, {}, math.sqrt(18)),
        (EARLY, LATE, {"channels": "apart"}, 0),
    ],
)
def test_known_values(x, y, options, expected):
    variants.check_all(x, y, expected, ["auto", "full"], **options)
    assert rledtw.pdist([x, y], **options).tolist() == [expected]


def test_symmetric2_is_that_of_other_libraries():
    dtw = pytest.importorskip("dtw", reason='needs the "peers" extra').dtw
    for x, y, options in reference.random_cases(0, 200):
        metric, power = "cityblock", 1
        if options["cost"] != "absolute":
            options["cost"], metric, power = "squared", "sqeuclidean", 2
        band = {}
        if options["window"] is not None:  # which is the same for equal lengths only
            x, y = x[: len(y)], y[: len(x)]
            size = {"window_size": options["window"]}
            band = {"window_type": "sakoechiba", "window_args": size}
        theirs = dtw(reference.samples(x), reference.samples(y), metric, **band)
        for normalized, expected in enumerate(
            [theirs.distance, theirs.normalizedDistance]
        ):
            ours = rledtw.distance(
                x, y, steps="symmetric2", normalized=bool(normalized), **options
            )
            assert ours**power == pytest.approx(expected, rel=1e-10, abs=0)


@pytest.mark.parametrize("options", KINDS, ids=str)
def test_nothing_is_expanded(options):
    x, y = (Runs(values, [10**13] * 5) for values in (EARLY, LATE))
    for window in None, 10**13:
        found = rledtw.distance(x, y, window=window, **options)
        assert rledtw.cdist([x], [y], window=window, **options).item() == found
        if "channels" not in options:
            path = rledtw.align(x, y, window=window, **options)
            assert path.distance == pytest.approx(found)
            assert len(path.warp(y)) == len(x) and len(path.shifts()) < 40


@pytest.mark.parametrize("options", KINDS, ids=str)
def test_the_estimators(options):
    X = np.random.default_rng(1).integers(5, size=(20, 12, 2))
    matrix = np.array([[reference.distance(x, y, **options) for y in X] for x in X])
    graph = KNeighborsTransformer(3, **options).fit_transform(X)
    assert np.allclose(graph.data.reshape(20, 4), np.sort(matrix)[:, :4])
    model = KNeighborsClassifier(1, **options).fit(X[:10], range(10))
    chosen = matrix[range(10, 20), model.predict(X[10:])]
    assert np.allclose(chosen, matrix[10:, :10].min(axis=1))
    groups = KMedoids(3, random_state=0, **options).fit(X)
    assert np.allclose(groups.transform(X), matrix[:, groups.medoid_indices_])


@pytest.mark.parametrize("options", KINDS, ids=str)
def test_plans_comparisons_and_pictures(options):
    expected = reference.distance(EARLY, LATE, **options)
    plan = rledtw.plan(EARLY, LATE, **options)
    assert plan.method in plan.time and "<- auto" in repr(plan)
    records = rledtw.compare(EARLY, LATE, **options).to_records()
    values = [row["value"] for row in records if row["value"] is not None]
    assert len(values) >= 2 and np.allclose(values, expected)
    if "channels" not in options:
        for draw in rledtw.plot.matches, rledtw.plot.blocks:
            assert draw(EARLY, LATE, **options).has_data()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"steps": "asymmetric"}, "steps must be one of"),
        ({"steps": "symmetric2", "penalty": 1}, "symmetric2.*penalty"),
        ({"steps": "symmetric2", "method": "kappa"}, "kappa.*symmetric2"),
        ({"channels": "both"}, "channels must be one of"),
        ({"channel_weights": [1, 2], "cost": "mismatch"}, "channel_weights.*squared"),
        ({"channel_weights": [1, 2, 3]}, "channel_weights.*has 3 and .* has 2"),
        ({"channel_weights": [1, -2]}, "channel_weights.*-2"),
        ({"channel_weights": [1, math.nan]}, "channel_weights.*nan"),
    ],
)
def test_what_is_not_offered_is_named(options, message):
    with pytest.raises(ValueError, match=message):
        rledtw.distance(EARLY, LATE, **options)
    with pytest.raises(ValueError, match=message):
        rledtw.pdist([EARLY, LATE], **options)


def test_weights_with_names_are_not_taken_by_place():
    for weights in (
        {"b": 0, "a": 1},
        pd.Series({"b": 0, "a": 1}),
        pd.Series({1: 0, 0: 1}),
    ):
        with pytest.raises(TypeError, match="matched by place"):
            rledtw.distance(EARLY, LATE, channel_weights=weights)
    assert rledtw.distance(EARLY, LATE, channel_weights=pd.Series([1, 0])) == 0


def test_channels_apart_have_no_one_path():
    with pytest.raises(ValueError, match=r'"apart".*align each channel'):
        rledtw.align(EARLY, LATE, channels="apart")
