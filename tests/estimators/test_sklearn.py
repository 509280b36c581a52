import pickle

import numpy as np
import pytest
from scipy import sparse
from sklearn import config_context, get_config, neighbors
from sklearn.base import clone
from sklearn.cluster import DBSCAN
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer
from sklearn.utils.estimator_checks import parametrize_with_checks

import rledtw
from rledtw.sklearn import KMeans, KMedoids, KNeighborsClassifier, KNeighborsTransformer

RAGGED = "series of any length are valid, so there is no fixed number of features"
DRAWN = "the start is drawn by place, as in scikit-learn's own KMeans"


def not_applicable(estimator):
    return {
        "check_n_features_in": RAGGED,
        "check_n_features_in_after_fitting": RAGGED,
        "check_classifiers_train": RAGGED,
        "check_transformer_general": RAGGED,
    } | {
        f"check_sample_weight_equivalence_on_{form}_data": DRAWN
        for form in ("dense", "sparse")
        if isinstance(estimator, KMeans)
    }


@parametrize_with_checks(
    [KNeighborsClassifier(), KNeighborsTransformer(), KMeans(2), KMedoids(2)],
    expected_failed_checks=not_applicable,
)
def test_estimator_checks(estimator, check):
    check(estimator)


@pytest.fixture(params=["runs", "ragged", "array"])
def bursts(request):
    """Made-up days with one burst or with two, and their labels."""
    rng = np.random.default_rng(0)
    labels = np.array(["one", "two"] * 12)
    shapes = {"one": [0, 5, 0], "two": [0, 5, 0, 5, 0]}
    series = []
    for label in labels:
        lengths = rng.integers(5, 10, len(shapes[label]))
        if request.param == "array":
            lengths[-1] += 50 - lengths.sum()
        series.append(rledtw.Runs(rng.normal(shapes[label], 0.05), lengths))
    if request.param != "runs":
        series = [x.decode() for x in series]
    return np.array(series) if request.param == "array" else series, labels


def test_search_pipeline_clone_and_pickle(bursts):
    X, y = bursts
    pipeline = make_pipeline(FunctionTransformer(), KNeighborsClassifier(n_jobs=-1))
    grid = {
        "kneighborsclassifier__window": [0, None],
        "kneighborsclassifier__n_neighbors": [1, 3],
    }
    search = GridSearchCV(clone(pipeline), grid, cv=3, error_score="raise").fit(X, y)
    assert search.best_score_ == 1
    assert pickle.loads(pickle.dumps(search)).predict(X).tolist() == y.tolist()


@pytest.mark.parametrize("weights", ["uniform", "distance"])
def test_votes_equal_those_of_scikit_learn(weights):
    rng = np.random.default_rng(1)
    X, y = rng.normal(size=(40, 9)), rng.integers(3, size=40)
    ours = KNeighborsClassifier(weights=weights).fit(X[:30], y[:30])
    theirs = neighbors.KNeighborsClassifier(weights=weights, metric="precomputed")
    theirs.fit(rledtw.cdist(X[:30], X[:30]), y[:30])
    matrix = rledtw.cdist(X[20:], X[:30])
    assert np.allclose(ours.predict_proba(X[20:]), theirs.predict_proba(matrix))
    assert np.array_equal(ours.predict(X[20:]), theirs.predict(matrix))
    assert np.array_equal(ours.kneighbors(), theirs.kneighbors())


def test_the_graph(bursts):
    X, _ = bursts
    graph = KNeighborsTransformer(3).fit_transform(X)
    assert graph.format == "csr" and graph.shape == (24, 24) and graph.nnz == 24 * 4
    assert np.array_equal(graph.data.reshape(24, 4), np.sort(rledtw.cdist(X, X))[:, :4])
    ones = KNeighborsTransformer(3, mode="connectivity").fit_transform(X)
    assert ones.data.tolist() == [1] * 24 * 3


@pytest.mark.skipif("sparse_interface" not in get_config(), reason="needs that setting")
def test_the_graph_is_the_kind_of_sparse_that_is_asked_for():
    for setting, kind in ("sparray", sparse.csr_array), ("spmatrix", sparse.csr_matrix):
        with config_context(sparse_interface=setting):
            assert type(KNeighborsTransformer(1).fit_transform([[0], [1]])) is kind


def test_the_graph_feeds_other_estimators(bursts):
    X, y = bursts
    dbscan = DBSCAN(eps=3, min_samples=3, metric="precomputed")
    clusters = make_pipeline(KNeighborsTransformer(8), dbscan).fit_predict(X)
    assert clusters.tolist() == [0, 1] * 12
    regressor = neighbors.KNeighborsRegressor(3, metric="precomputed")
    model = make_pipeline(KNeighborsTransformer(3), regressor).fit(
        X[:16], y[:16] == "two"
    )
    assert model.predict(X[16:]).tolist() == [0, 1] * 4


@pytest.mark.parametrize(
    "option", [{"n_neighbors": 0}, {"window": -1}, {"cost": "l3"}, {"weights": "rank"}]
)
def test_bad_options_are_found_by_fit(option):
    with pytest.raises(ValueError, match=next(iter(option))):
        KNeighborsClassifier(**option).fit([[0], [1]], [0, 1])


@pytest.mark.parametrize("name", rledtw.sklearn.__all__)
def test_a_penalty_from_the_series(name):
    sizes = [20, 22, 24, 90, 95, 100]
    X = [
        rledtw.Runs([0, 50 + i % 3, 9, 0], [2, size, size, 2])
        for i, size in enumerate(sizes)
    ]
    X.append(rledtw.Runs([0], [40]))
    y, kind = [0, 0, 0, 1, 1, 1, 2], getattr(rledtw.sklearn, name)
    seed = {"random_state": 0} if name.startswith("KMe") else {}
    auto = kind(3, penalty="auto", **seed).fit(X, y)
    expected = np.median([rledtw.search(x, x).penalty for x in X[:-1]]) * (
        5 if seed else 1
    )
    assert auto.penalty_ == pytest.approx(expected) and auto.penalty == "auto"
    given = kind(3, penalty=auto.penalty_, **seed).fit(X, y)
    assert given.penalty_ == auto.penalty_
    if seed:
        assert (
            len(set(zip(auto.labels_, y, strict=True))) == len(set(auto.labels_)) == 3
        )
    method = "transform" if seed else "kneighbors"
    for model in auto, pickle.loads(pickle.dumps(auto)):
        assert np.array_equal(
            getattr(model, method)(X[:2]), getattr(given, method)(X[:2])
        )
    with pytest.raises(ValueError, match="all series of X are flat"):
        kind(1, penalty="auto").fit(X[-1:] * 2, [0, 1])
    with pytest.raises(ValueError, match='a number or "auto"'):
        kind(1, penalty="high").fit(X, y)


def test_a_penalty_from_labels():
    X = [list("HHWWWH"), list("HWWWWWWH"), list("HHHT")]
    model = rledtw.sklearn.KNeighborsClassifier(1, cost="mismatch", penalty="auto")
    assert model.fit(X, [0, 1, 2]).penalty_ == pytest.approx(0.025)
    assert model.predict([list("HWWWWWH")]).tolist() == [1]
