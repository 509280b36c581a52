"""`barycenter` and `KMeans`, on made-up series."""

import pickle
from itertools import pairwise

import numpy as np
import pytest
import reference
from sklearn.exceptions import ConvergenceWarning

import rledtw
from rledtw import Runs, barycenter
from rledtw.sklearn import KMeans


def collections(seed, count):
    rng = np.random.default_rng(seed)
    for _ in range(count):
        values = reference.VALUES[rng.choice(["levels", "noise", "drift", "spikes"])]
        channels, longest = rng.choice([1, 1, 2]), rng.choice([1, 4, 40])
        X = [
            Runs(values(rng, (k, channels)), rng.integers(1, longest + 1, k))
            for k in rng.integers(1, 25, rng.integers(3, 14))
        ]
        options = {
            "window": rng.choice([None, None, 0, 5]),
            "penalty": rng.choice([0, 0, 0.3]),
        }
        yield rng, X, rng.choice([0.5, 1, 3], len(X)), options


def cost(average, X, weights, **options):
    return weights @ rledtw.cdist([average], X, **options)[0] ** 2


def never_rises(costs):
    return all(
        later <= earlier * (1 + 1e-9) + 1e-20 for earlier, later in pairwise(costs)
    )


def test_a_round_without_a_limit_is_plain_dba_on_the_same_paths():
    for _, X, weights, options in collections(0, 150):
        start = X[0]
        sums = np.zeros_like(reference.samples(start))
        counts = np.zeros((len(start), 1))
        for x, weight in zip(X, weights, strict=True):
            own, other = rledtw.align(start, x, **options).to_pairs().T
            np.add.at(sums, own, weight * reference.samples(x)[other])
            np.add.at(counts, own, weight)
        found = barycenter(
            X, weights=weights, init=start, max_runs=10**6, max_iter=1, **options
        )
        assert np.allclose(
            reference.samples(found), sums / counts, rtol=1e-11, atol=1e-11
        )


def test_the_cost_of_an_average_never_rises():
    for rng, X, weights, options in collections(1, 80):
        most = int(rng.choice([1, 3, 8, 40]))
        averages = [
            barycenter(
                X, weights=weights, max_runs=most, max_iter=rounds, tol=0, **options
            )
            for rounds in range(6)
        ]
        assert never_rises(
            [cost(average, X, weights, **options) for average in averages]
        )
        assert all(a.n_runs <= most and len(a) == len(averages[0]) for a in averages)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
def test_the_inertia_never_rises():
    for rng, X, weights, options in collections(2, 40):
        options |= {"max_runs": rng.choice([None, 2, 6]), "random_state": 0, "tol": 0}
        models = [
            KMeans(3, max_iter=n, **options).fit(X, sample_weight=weights)
            for n in range(1, 6)
        ]
        assert never_rises([model.inertia_ for model in models])
        model = models[-1]
        assert np.array_equal(model.predict(X), model.labels_)
        assert np.array_equal(model.transform(X).argmin(axis=1), model.labels_)
        assert model.score(X, sample_weight=weights) == -model.inertia_


@pytest.mark.parametrize("init", ["k-means++", "random"])
def test_a_centre_does_not_keep_the_shape_of_a_poor_start(init):
    X = [[0, 10, 0]] + 3 * [[0, 10, 0, 10, 0]]
    for seed in range(12):
        model = KMeans(1, init=init, random_state=seed).fit(X)
        assert model.inertia_ == pytest.approx(75)
    assert len(KMeans(1, init=X[:1]).fit(X).cluster_centers_[0]) == 3


def test_the_start_the_length_and_the_weights():
    assert barycenter([[0, 0], [4, 4]], weights=[3, 1]) == Runs([1], [2])
    assert barycenter(
        [[0], [4, 4, 4], [9, 9], [500]], weights=[1, 1, 1, 0], max_iter=0
    ) == Runs([4], [3])
    assert barycenter([[0, 4]], length=6) == Runs([0, 4], [3, 3])
    assert barycenter([[0, 4], [0, 0, 6]], init=[0, 5, 5, 5]) == Runs([0, 5], [1, 3])


def test_nothing_is_expanded():
    X = [
        Runs([0, watts, 0], [start * 10**11, 10**11, 10**12])
        for watts, start in ((8, 1), (9, 5), (13, 3))
    ]
    assert barycenter(X, init=X[0]) == Runs([0, 10, 0], X[0].lengths)
    model = KMeans(2, random_state=0).fit(X)
    assert model.labels_[0] == model.labels_[1] != model.labels_[2]


def test_series_of_unequal_lengths():
    X = [[0, 5, 0], [0, 0, 5, 5, 0], [9, 1], [9, 9, 9, 1], [3], [3, 3, 3]]
    for seed in range(10):
        model = KMeans(3, random_state=seed).fit(X)
        assert model.inertia_ == 0 and len(set(model.labels_)) == 3
        assert np.array_equal(model.labels_[::2], model.labels_[1::2])
        assert np.array_equal(
            pickle.loads(pickle.dumps(model)).predict(X), model.labels_
        )


def test_distinct_series_at_distance_zero():
    with pytest.warns(ConvergenceWarning, match=r"distinct clusters \(2\)"):
        assert KMeans(3).fit([[0, 1], [0, 0, 1], [0, 1, 1], [7]]).inertia_ == 0


def test_an_empty_cluster_takes_the_farthest_series():
    model = KMeans(2, init=[[0], [999]]).fit([[0], [1], [50]])
    assert model.labels_.tolist() == [0, 0, 1] and model.cluster_centers_[1] == Runs(
        [50], [1]
    )


def test_threads_change_nothing(monkeypatch):
    monkeypatch.setattr("rledtw._tuning.work.WORTH_A_THREAD", 1)
    X = np.random.default_rng(3).normal(size=(60, 50)).cumsum(axis=1)
    assert barycenter(X, workers=1) == barycenter(X, workers=3)
    for init in ("k-means++", "random"):
        one, three = (
            KMeans(4, init=init, n_init=2, random_state=1, n_jobs=n).fit(X)
            for n in (1, 3)
        )
        assert (
            one.cluster_centers_ == three.cluster_centers_
            and one.inertia_ == three.inertia_
        )


def test_progress(capsys):
    (
        barycenter([[0, 1], [2]], progress=True),
        KMeans(1, progress=True).fit([[0, 1], [2]]),
    )
    assert capsys.readouterr().err.count("round") >= 2


@pytest.mark.parametrize("X", [[["a", "b"], ["a"]], np.array([["a", "b"], ["b", "b"]])])
def test_labels_are_refused_with_a_pointer_to_medoids(X):
    for function in (barycenter, KMeans(1).fit):
        with pytest.raises(TypeError, match="medoids"):
            function(X)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"weights": [1]}, "weights has shape"),
        ({"weights": [1, -1]}, "-1 at position 1"),
        ({"weights": [0, 0]}, "not zero"),
        ({"max_runs": 0}, "max_runs"),
        ({"length": 0}, "length"),
        ({"init": np.eye(2)}, "2 channels"),
        ({"tol": -1}, "tol"),
    ],
)
def test_bad_averages(options, message):
    with pytest.raises(ValueError, match=message):
        barycenter([[0], [1]], **options)


def test_bad_clusterings_and_sums_that_overflow():
    for options, message in [
        ({"n_clusters": 3}, "n_samples=2"),
        ({"n_clusters": 2, "init": [[0]]}, "init has 1 series"),
        ({"n_clusters": 2, "init": "best"}, "init must be"),
    ]:
        with pytest.raises(ValueError, match=message):
            KMeans(**options).fit([[0], [1]])
    with pytest.raises(ValueError, match="overflows"):
        barycenter([[1e200], [-1e200]])
