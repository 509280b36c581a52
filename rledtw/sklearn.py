"""Nearest-neighbour estimators for scikit-learn. Needs the "sklearn" extra.

They take any collection that `rledtw.pdist` takes: arrays, frames, ragged lists
and lists of `Runs`. Series need not be as long as those seen in `fit`.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from rledtw import _arguments, _extras
from rledtw._engine.options import Options as _Options
from rledtw._many import api as _api
from rledtw._many import collection as _collection
from rledtw._series import costs as _costs
from rledtw._series import inputs as _inputs
from rledtw._series import libraries as _libraries
from rledtw._series import mistakes as _mistakes
from rledtw._series.costs import Cost as _Cost
from rledtw._series.runs import wrap as _wrap
from rledtw._series.states import States as _States

_sklearn = _extras.load("sklearn", "sklearn")

import joblib as _joblib  # noqa: E402
from scipy import sparse as _sparse  # noqa: E402
from sklearn import base as _base  # noqa: E402
from sklearn.utils import multiclass as _multiclass  # noqa: E402
from sklearn.utils import validation as _validation  # noqa: E402

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from rledtw._core.series import Encoded

__all__ = ["KNeighborsClassifier", "KNeighborsTransformer"]


class _Neighbors(_base.BaseEstimator):  # type: ignore[misc]
    n_neighbors: int
    method: str
    window: int | None
    cost: _Cost
    n_jobs: int | None
    # Estimators that an earlier version stored lack these.
    penalty: float = 0
    _columns: list[str] | None = None
    _labels: dict[Any, float] | None = None

    def _encode(
        self, X: Any, states: _States | None, like: Encoded | None = None
    ) -> list[Encoded]:
        numeric = isinstance(X, np.ndarray) and (
            X.dtype.kind not in "OUST"
            or (states is None and (X.dtype != object or X.ndim > 1))
        )
        if numeric or _sparse.issparse(X):
            # For the messages that scikit-learn's users know; nothing is converted.
            _validation.check_array(
                X, accept_sparse="csr", allow_nd=True, estimator=self
            )
        elif hasattr(X, "__array__") and not hasattr(X, "__iter__"):
            return self._encode(_inputs.with_mask(X, "X"), states, like)
        series = _collection.encode_all(
            _collection.members(X, "X", states), "X", like, states
        )
        if not series:
            raise ValueError("X holds no series")
        return series

    def _fit(self, X: Any) -> None:
        _arguments.as_count(self.n_neighbors, "n_neighbors", 1)
        options = _Options(self.method, self.window, self.cost, penalty=self.penalty)
        states = _costs.states_for(self.cost)
        groups = [self._encode(X, states)]
        if states is not None:
            groups = _costs.in_order(states, groups)
        if not callable(self.cost):
            _costs.prepare(options, groups, lambda _, index: f"series {index} of X")
        self._series = list(map(_wrap, groups[0]))
        self._labels = states.codes if states else None
        self.n_samples_fit_ = len(self._series)
        self._columns = _collection.column_names(X)
        if _libraries.column_names(X) is not None:
            self.feature_names_in_ = np.array(self._columns, dtype=object)
        elif hasattr(self, "feature_names_in_"):
            del self.feature_names_in_

    def _encode_like_fitted(self, X: Any) -> list[Encoded]:
        # Other columns are fine, as series may differ in length; another order is not.
        if _mistakes.is_reordered(self._columns, _collection.column_names(X)):
            raise ValueError(
                "The feature names should match those that were passed during fit.\n"
                "Feature names must be in the same order as they were in fit.\n"
            )
        states = (
            _States(self._labels) if self._labels else None
        )  # a copy, which may grow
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
        count = _arguments.as_count(count, "n_neighbors", 1)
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

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.three_d_array = tags.input_tags.sparse = True
        return tags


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
        window: int | None = None,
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
        window: int | None = None,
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
