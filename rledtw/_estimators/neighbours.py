"""The estimators of nearest neighbours."""

from __future__ import annotations

from typing import Any

import joblib
import numpy as np
import sklearn
from numpy.typing import NDArray
from scipy import sparse
from sklearn import base
from sklearn.utils import multiclass, validation

from rledtw._engine.options import Options
from rledtw._estimators.series import OnSeries
from rledtw._many import api
from rledtw._series import costs
from rledtw._series.arrays.states import Found
from rledtw._series.costs import Cost, Weights, Window
from rledtw._series.runs import wrap
from rledtw._system import checks


class _Neighbors(OnSeries):
    n_neighbors: int
    window: Window
    cost: Cost
    n_jobs: int | None
    # Estimators that an earlier version stored lack these.
    steps: str = "symmetric1"
    normalized: bool = False
    channels: str = "together"
    channel_weights: Weights = None
    open_begin: bool = False
    open_end: bool = False

    def __setstate__(self, state: dict[str, Any]) -> None:
        if labels := state.pop(
            "_labels", None
        ):  # which 0.2 to 0.4 kept beside the codes
            coding = Found(tuple(labels))
            state["_series"] = [
                wrap(x._encoded, x._about.but(coding=coding)) for x in state["_series"]
            ]
        super().__setstate__(state)

    def _fit(self, X: Any) -> None:
        checks.as_count(self.n_neighbors, "n_neighbors", 1)
        series = self._encode(X, costs.takes_labels(self.cost))
        options = self._options_for(series)
        penalty = options.penalty
        if callable(self.cost):  # which is tabled anew for each call
            options = Options(window=self.window, cost="mismatch")
        costs.prepare(options, series, "series {} of X".format)
        self._series = series
        self.n_samples_fit_, self.penalty_ = len(self._series), penalty
        self._note_columns(X)

    def _search(self, queries: list[Any], count: int) -> tuple[Any, Any]:
        if count > self.n_samples_fit_:
            raise ValueError(
                f"n_neighbors asks for {count} series, but fit had n_samples = "
                f"{self.n_samples_fit_}"
            )
        distances, indices = api.nearest(
            queries,
            self._series,
            count,
            **self._distance_options(),
            workers=joblib.effective_n_jobs(self.n_jobs),
            progress=False,
        )
        if len(lacking := np.flatnonzero(distances[:, -1] == np.inf)):
            raise ValueError(
                f"series {lacking[0]} of X is too long for window=: fewer than {count} "
                "fitted series have a path inside it"
            )
        return distances, indices

    def kneighbors(
        self,
        X: Any = None,
        n_neighbors: int | None = None,
        return_distance: bool = True,
    ) -> Any:
        """The distances to, and indices of, each series' nearest fitted series.

        Without X, those of the fitted series, none being its own neighbour.
        """
        validation.check_is_fitted(self)
        count = self.n_neighbors if n_neighbors is None else n_neighbors
        count = checks.as_count(count, "n_neighbors", 1)
        if X is None:
            distances, indices = self._search(self._series, count + 1)
            others = indices != np.arange(len(indices))[:, None]
            others[others.all(axis=1), -1] = False  # crowded out by its duplicates
            distances, indices = (
                a[others].reshape(-1, count) for a in (distances, indices)
            )
        else:
            distances, indices = self._search(
                self._encode_like(X, self._series[0]), count
            )
        return (distances, indices) if return_distance else indices


class KNeighborsClassifier(base.ClassifierMixin, _Neighbors):  # type: ignore[misc]
    """Classify by a vote of the nearest series under exact DTW.

    Parameters
    ----------
    n_neighbors
        How many series vote. A tie goes to the first class in `classes_`.
    weights
        "uniform", or "distance" to weigh each vote by the inverse distance.
    method, window, cost, penalty, steps, normalized, channels, channel_weights
        As for `rledtw.distance`. penalty="auto" is a fifth of that of `KMeans`.
    open_begin, open_end
        Match all of a new series with part of a fitted one.
    n_jobs
        Threads, as in scikit-learn: None is one, and -1 is all cores.
    """

    __module__ = "rledtw.sklearn"

    def __init__(
        self,
        n_neighbors: int = 5,
        *,
        weights: str = "uniform",
        method: str = "auto",
        window: Window = None,
        cost: Cost = "squared",
        penalty: float | str = 0,
        steps: str = "symmetric1",
        normalized: bool = False,
        channels: str = "together",
        channel_weights: Weights = None,
        open_begin: bool = False,
        open_end: bool = False,
        n_jobs: int | None = None,
    ) -> None:
        self.n_neighbors, self.weights, self.n_jobs = n_neighbors, weights, n_jobs
        self.method, self.window = method, window
        self.cost, self.penalty = cost, penalty
        self.steps, self.normalized = steps, normalized
        self.channels, self.channel_weights = channels, channel_weights
        self.open_begin, self.open_end = open_begin, open_end

    def fit(self, X: Any, y: Any) -> KNeighborsClassifier:
        """Encode and keep the series X, with their labels y."""
        if self.weights not in ("uniform", "distance"):
            raise ValueError(
                f'weights must be "uniform" or "distance", not {self.weights!r}'
            )
        labels = validation.validate_data(self, y=y)
        multiclass.check_classification_targets(labels)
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
    base.ClassNamePrefixFeaturesOutMixin,  # type: ignore[misc]
    base.TransformerMixin,  # type: ignore[misc]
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
    method, window, cost, penalty, steps, normalized, channels, channel_weights
        As for `rledtw.distance`. penalty="auto" is a fifth of that of `KMeans`.
    open_begin, open_end, n_jobs
        As for `KNeighborsClassifier`.
    """

    __module__ = "rledtw.sklearn"

    def __init__(
        self,
        n_neighbors: int = 5,
        *,
        mode: str = "distance",
        method: str = "auto",
        window: Window = None,
        cost: Cost = "squared",
        penalty: float | str = 0,
        steps: str = "symmetric1",
        normalized: bool = False,
        channels: str = "together",
        channel_weights: Weights = None,
        open_begin: bool = False,
        open_end: bool = False,
        n_jobs: int | None = None,
    ) -> None:
        self.n_neighbors, self.mode, self.n_jobs = n_neighbors, mode, n_jobs
        self.method, self.window = method, window
        self.cost, self.penalty = cost, penalty
        self.steps, self.normalized = steps, normalized
        self.channels, self.channel_weights = channels, channel_weights
        self.open_begin, self.open_end = open_begin, open_end

    def fit(self, X: Any, y: Any = None) -> KNeighborsTransformer:
        """Encode and keep the series X."""
        if self.mode not in ("distance", "connectivity"):
            raise ValueError(
                f'mode must be "distance" or "connectivity", not {self.mode!r}'
            )
        self._fit(X)
        self._n_features_out = self.n_samples_fit_
        return self

    def fit_transform(self, X: Any, y: Any = None, **fit_params: Any) -> Any:
        """`fit`, and then `transform`."""
        X = self._twice(X)
        return self.fit(X, y, **fit_params).transform(X)

    def transform(self, X: Any) -> Any:
        """A CSR matrix of (series, fitted series), each row sorted, zeros stored."""
        by_distance = self.mode == "distance"
        distances, indices = self.kneighbors(X, self.n_neighbors + by_distance)
        values = distances.ravel() if by_distance else np.ones(indices.size)
        starts = np.arange(0, indices.size + 1, indices.shape[1])
        as_array = sklearn.get_config().get("sparse_interface") == "sparray"
        return (sparse.csr_array if as_array else sparse.csr_matrix)(
            (values, indices.ravel(), starts), shape=(len(indices), self.n_samples_fit_)
        )
