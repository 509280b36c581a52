"""Estimators for scikit-learn. Needs the "sklearn" extra.

They take any collection that `rledtw.pdist` takes: arrays, frames, ragged lists
and lists of `Runs`. Series need not be as long as those seen in `fit`.
"""

from __future__ import annotations

import warnings as _warnings
from typing import TYPE_CHECKING, Any

import numpy as np

from rledtw._arrays import inputs as _inputs
from rledtw._arrays import libraries as _libraries
from rledtw._arrays.states import States as _States
from rledtw._engine.options import Options as _Options
from rledtw._groups import kmeans as _kmeans
from rledtw._groups import starts as _starts
from rledtw._many import api as _api
from rledtw._many.pools import Place as _Place
from rledtw._series import costs as _costs
from rledtw._series import members as _collection
from rledtw._series import mistakes as _mistakes
from rledtw._series.costs import Cost as _Cost
from rledtw._series.costs import Window as _Window
from rledtw._series.runs import wrap as _wrap
from rledtw._system import checks as _checks
from rledtw._system import extras as _extras

_sklearn = _extras.load("sklearn", "sklearn")

import joblib as _joblib  # noqa: E402
from scipy import sparse as _sparse  # noqa: E402
from sklearn import base as _base  # noqa: E402
from sklearn import exceptions as _exceptions  # noqa: E402
from sklearn.utils import multiclass as _multiclass  # noqa: E402
from sklearn.utils import validation as _validation  # noqa: E402

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from rledtw._core.series import Encoded
    from rledtw._series.runs import Runs

__all__ = ["KMeans", "KNeighborsClassifier", "KNeighborsTransformer"]


class _OnSeries(_base.BaseEstimator):  # type: ignore[misc]
    """What takes a collection of series where scikit-learn has a table of features."""

    # Estimators that an earlier version stored lack these.
    penalty: float = 0
    _columns: list[str] | None = None

    def _checked(self, X: Any, may_have_labels: bool) -> Any:
        """X, once it has passed the checks whose messages scikit-learn's users know."""
        if hasattr(X, "__array__") and not hasattr(X, "__iter__"):
            X = _inputs.with_mask(X, "X")
        numeric = isinstance(X, np.ndarray) and (X.dtype != object or X.ndim > 1)
        if numeric and may_have_labels and X.dtype.kind in "OUST":
            numeric = not any(isinstance(item, str | bytes) for item in X.flat)
        if numeric or _sparse.issparse(X):
            # Missing values are left to our own check, which knows of padding.
            _validation.check_array(
                X,
                accept_sparse="csr",
                allow_nd=True,
                ensure_all_finite=False,
                estimator=self,
            )
        return X

    def _note_columns(self, X: Any) -> None:
        self._columns = _collection.column_names(X)
        if _libraries.column_names(X) is not None:
            self.feature_names_in_ = np.array(self._columns, dtype=object)
        elif hasattr(self, "feature_names_in_"):
            del self.feature_names_in_

    def _check_columns(self, X: Any) -> None:
        """Other columns are fine, as series may differ in length; another order is not."""
        if _mistakes.is_reordered(self._columns, _collection.column_names(X)):
            raise ValueError(
                "The feature names should match those that were passed during fit.\n"
                "Feature names must be in the same order as they were in fit.\n"
            )

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.three_d_array = tags.input_tags.sparse = True
        return tags


class _Neighbors(_OnSeries):
    n_neighbors: int
    method: str
    window: _Window
    cost: _Cost
    n_jobs: int | None
    _labels: dict[Any, float] | None = None

    def _encode(
        self, X: Any, states: _States | None, like: Encoded | None = None
    ) -> list[Runs]:
        checked = self._checked(X, states is not None)
        return _collection.runs_of(checked, "X", like, states)

    def _fit(self, X: Any) -> None:
        _checks.as_count(self.n_neighbors, "n_neighbors", 1)
        options = _Options(self.method, self.window, self.cost, penalty=self.penalty)
        states = _costs.states_for(self.cost)
        series = self._encode(X, states)
        groups, abouts = [[x._encoded for x in series]], [x._about for x in series]
        if states is not None:
            groups = _costs.in_order(states, groups)
        if callable(self.cost):  # which is tabled anew for each call
            options = _Options(window=self.window, cost="mismatch")
        _costs.prepare(options, groups, abouts, lambda _, index: f"series {index} of X")
        self._series = list(map(_wrap, groups[0], abouts))
        self._labels = states.codes if states else None
        self.n_samples_fit_ = len(self._series)
        self._note_columns(X)

    def _encode_like_fitted(self, X: Any) -> list[Runs]:
        self._check_columns(X)
        states = _States(self._labels) if self._labels else None  # a copy, to grow
        return self._encode(X, states, self._series[0]._encoded)

    def _search(self, queries: list[Any], count: int) -> tuple[Any, Any]:
        if count > self.n_samples_fit_:
            raise ValueError(
                f"n_neighbors asks for {count} series, but fit had n_samples = "
                f"{self.n_samples_fit_}"
            )
        return _api.nearest(
            queries,
            self._series,
            count,
            self.method,
            window=self.window,
            cost=self.cost,
            penalty=self.penalty,
            workers=_joblib.effective_n_jobs(self.n_jobs),
            progress=False,
        )

    def kneighbors(
        self,
        X: Any = None,
        n_neighbors: int | None = None,
        return_distance: bool = True,
    ) -> Any:
        """The distances to, and indices of, each series' nearest fitted series.

        Without X, those of the fitted series, none being its own neighbour.
        """
        _validation.check_is_fitted(self)
        count = self.n_neighbors if n_neighbors is None else n_neighbors
        count = _checks.as_count(count, "n_neighbors", 1)
        if X is None:
            distances, indices = self._search(self._series, count + 1)
            others = indices != np.arange(len(indices))[:, None]
            others[others.all(axis=1), -1] = False  # crowded out by its duplicates
            distances, indices = (
                a[others].reshape(-1, count) for a in (distances, indices)
            )
        else:
            distances, indices = self._search(self._encode_like_fitted(X), count)
        return (distances, indices) if return_distance else indices


class KNeighborsClassifier(_base.ClassifierMixin, _Neighbors):  # type: ignore[misc]
    """Classify by a vote of the nearest series under exact DTW.

    Parameters
    ----------
    n_neighbors
        How many series vote. A tie goes to the first class in `classes_`.
    weights
        "uniform", or "distance" to weigh each vote by the inverse distance.
    method, window, cost, penalty
        As for `rledtw.distance`.
    n_jobs
        Threads, as in scikit-learn: None is one, and -1 is all cores.
    """

    def __init__(
        self,
        n_neighbors: int = 5,
        *,
        weights: str = "uniform",
        method: str = "auto",
        window: _Window = None,
        cost: _Cost = "squared",
        penalty: float = 0,
        n_jobs: int | None = None,
    ) -> None:
        self.n_neighbors, self.weights, self.n_jobs = n_neighbors, weights, n_jobs
        self.method, self.window = method, window
        self.cost, self.penalty = cost, penalty

    def fit(self, X: Any, y: Any) -> KNeighborsClassifier:
        """Encode and keep the series X, with their labels y."""
        if self.weights not in ("uniform", "distance"):
            raise ValueError(
                f'weights must be "uniform" or "distance", not {self.weights!r}'
            )
        labels = _validation.validate_data(self, y=y)
        _multiclass.check_classification_targets(labels)
        self._fit(X)
        if len(labels) != self.n_samples_fit_:
            raise ValueError(
                f"X has {self.n_samples_fit_} series, but y has {len(labels)} labels"
            )
        self.classes_, self._codes = np.unique(labels, return_inverse=True)
        return self

    def predict_proba(self, X: Any) -> NDArray[np.float64]:
        """Each class's share of the vote, in the order of `classes_`."""
        distances, indices = self.kneighbors(X)
        votes = np.ones_like(distances)
        if self.weights == "distance":  # series at distance 0 share all the weight
            np.divide(distances[:, :1], distances, out=votes, where=distances > 0)
        shares = np.zeros((len(votes), len(self.classes_)))
        np.add.at(shares, (np.arange(len(votes))[:, None], self._codes[indices]), votes)
        shares /= shares.sum(axis=1, keepdims=True)
        return shares

    def predict(self, X: Any) -> Any:
        """Each series' class."""
        winners = self.predict_proba(X).argmax(axis=1)
        return self.classes_[winners]


class KNeighborsTransformer(
    _base.ClassNamePrefixFeaturesOutMixin,  # type: ignore[misc]
    _base.TransformerMixin,  # type: ignore[misc]
    _Neighbors,
):
    """Turn series into a sparse graph of their nearest fitted series.

    The graph feeds estimators that take `metric="precomputed"`.

    Parameters
    ----------
    n_neighbors
        The neighbours in a row. In "distance" mode there is one more, as each
        fitted series is its own nearest.
    mode
        "distance", or "connectivity" for ones in place of distances.
    method, window, cost, penalty, n_jobs
        As for `KNeighborsClassifier`.
    """

    def __init__(
        self,
        n_neighbors: int = 5,
        *,
        mode: str = "distance",
        method: str = "auto",
        window: _Window = None,
        cost: _Cost = "squared",
        penalty: float = 0,
        n_jobs: int | None = None,
    ) -> None:
        self.n_neighbors, self.mode, self.n_jobs = n_neighbors, mode, n_jobs
        self.method, self.window = method, window
        self.cost, self.penalty = cost, penalty

    def fit(self, X: Any, y: Any = None) -> KNeighborsTransformer:
        """Encode and keep the series X."""
        if self.mode not in ("distance", "connectivity"):
            raise ValueError(
                f'mode must be "distance" or "connectivity", not {self.mode!r}'
            )
        self._fit(X)
        self._n_features_out = self.n_samples_fit_
        return self

    def transform(self, X: Any) -> Any:
        """A CSR matrix of (series, fitted series), each row sorted, zeros stored."""
        by_distance = self.mode == "distance"
        distances, indices = self.kneighbors(X, self.n_neighbors + by_distance)
        values = distances.ravel() if by_distance else np.ones(indices.size)
        starts = np.arange(0, indices.size + 1, indices.shape[1])
        as_array = _sklearn.get_config().get("sparse_interface") == "sparray"
        return (_sparse.csr_array if as_array else _sparse.csr_matrix)(
            (values, indices.ravel(), starts), shape=(len(indices), self.n_samples_fit_)
        )


class KMeans(
    _base.ClassNamePrefixFeaturesOutMixin,  # type: ignore[misc]
    _base.TransformerMixin,  # type: ignore[misc]
    _base.ClusterMixin,  # type: ignore[misc]
    _OnSeries,
):
    """k-means under exact DTW, with averages as in `rledtw.barycenter` for its centres.

    Parameters
    ----------
    n_clusters
        How many clusters to make.
    init
        "k-means++", "random", or a collection of the first centres. A centre keeps the
        length that it starts with.
    n_init
        How many starts to try. The one that ends with the least inertia is kept.
    max_iter, tol
        Stop after so many rounds, or when one lowers the inertia by no more than this share.
    window, penalty
        As for `rledtw.distance`.
    max_runs
        The most runs in a centre. By default it is twice the median of its members, at
        least 16, and never fewer than the centre already has.
    random_state
        A seed, which fixes the result whatever the threads or the cluster.
    n_jobs, progress
        Threads as for `KNeighborsClassifier`, and a bar as for `rledtw.pdist`.

    Attributes
    ----------
    cluster_centers_
        A list of `Runs`.
    labels_, inertia_, n_iter_
        Each series' cluster, the weighted sum of squared distances, and the rounds taken.
    """

    def __init__(
        self,
        n_clusters: int = 8,
        *,
        init: Any = "k-means++",
        n_init: int = 1,
        max_iter: int = 50,
        tol: float = 1e-5,
        window: _Window = None,
        penalty: float = 0,
        max_runs: int | None = None,
        random_state: Any = None,
        n_jobs: int | None = None,
        progress: bool | None = None,
    ) -> None:
        self.n_clusters, self.init, self.n_init = n_clusters, init, n_init
        self.max_iter, self.tol, self.max_runs = max_iter, tol, max_runs
        self.window, self.penalty = window, penalty
        self.random_state, self.n_jobs, self.progress = random_state, n_jobs, progress

    def fit(
        self, X: Any, y: Any = None, sample_weight: Any = None, client: Any = None
    ) -> KMeans:
        """Cluster the series X, on threads or on the workers of a Dask `client`."""
        settings = _kmeans.Settings(
            self.n_clusters, self.n_init, self.max_iter, self.tol, self.max_runs
        )
        options = _Options(window=self.window, penalty=self.penalty)
        place = _Place(_joblib.effective_n_jobs(self.n_jobs), self.progress, client)
        series = _starts.numeric(self._checked(X, True), "X")
        weights = _starts.as_weights(sample_weight, len(series), "sample_weight")
        init = self.init
        if not isinstance(init, str):
            init = _starts.numeric(init, "init", series[0])
        rng = _validation.check_random_state(self.random_state)
        found, centres = _kmeans.cluster(
            series, weights, init, settings, options, place, rng
        )
        distinct = len(np.unique(found.labels))
        if distinct < settings.n_clusters:
            _warnings.warn(
                f"Number of distinct clusters ({distinct}) found smaller than n_clusters "
                f"({settings.n_clusters}). Possibly due to series at distance 0 in X.",
                _exceptions.ConvergenceWarning,
                stacklevel=2,
            )
        self.cluster_centers_ = centres
        self.labels_ = found.labels
        self.inertia_ = found.inertia
        self.n_iter_ = found.rounds
        self._n_features_out = settings.n_clusters
        self._note_columns(X)
        return self

    def _against_centres(self, function: Any, X: Any) -> Any:
        _validation.check_is_fitted(self)
        self._check_columns(X)
        like = self.cluster_centers_[0]
        return function(
            _starts.numeric(self._checked(X, True), "X", like),
            self.cluster_centers_,
            window=self.window,
            penalty=self.penalty,
            workers=_joblib.effective_n_jobs(self.n_jobs),
            progress=self.progress,
        )

    def predict(self, X: Any) -> NDArray[np.int64]:
        """Each series' nearest centre."""
        return self._against_centres(_api.nearest, X)[1][:, 0]

    def transform(self, X: Any) -> NDArray[np.float64]:
        """The distance of each series to each centre."""
        return self._against_centres(_api.cdist, X)

    def score(self, X: Any, y: Any = None, sample_weight: Any = None) -> float:
        """Minus the weighted sum of squared distances to the nearest centres."""
        distances = self._against_centres(_api.nearest, X)[0][:, 0]
        weights = _starts.as_weights(sample_weight, len(distances), "sample_weight")
        return -float(np.sum(weights * distances**2))
