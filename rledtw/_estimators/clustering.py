"""The estimators that sort series into groups."""

from __future__ import annotations

import warnings
from typing import Any

import joblib
import numpy as np
from numpy.typing import NDArray
from sklearn import base, exceptions
from sklearn.utils import validation

from rledtw._engine.options import Options
from rledtw._estimators.series import OnSeries
from rledtw._groups import kmeans, starts
from rledtw._many import api
from rledtw._many.pools import Place
from rledtw._series.costs import Window


class KMeans(
    base.ClassNamePrefixFeaturesOutMixin,  # type: ignore[misc]
    base.TransformerMixin,  # type: ignore[misc]
    base.ClusterMixin,  # type: ignore[misc]
    OnSeries,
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

    __module__ = "rledtw.sklearn"

    def __init__(
        self,
        n_clusters: int = 8,
        *,
        init: Any = "k-means++",
        n_init: int = 1,
        max_iter: int = 50,
        tol: float = 1e-5,
        window: Window = None,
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
        settings = kmeans.Settings(
            self.n_clusters, self.n_init, self.max_iter, self.tol, self.max_runs
        )
        options = Options(window=self.window, penalty=self.penalty)
        place = Place(joblib.effective_n_jobs(self.n_jobs), self.progress, client)
        series = starts.numeric(self._checked(X, True), "X")
        weights = starts.as_weights(sample_weight, len(series), "sample_weight")
        init = self.init
        if not isinstance(init, str):
            init = starts.numeric(init, "init", series[0])
        rng = validation.check_random_state(self.random_state)
        found, centres = kmeans.cluster(
            series, weights, init, settings, options, place, rng
        )
        distinct = len(np.unique(found.labels))
        if distinct < settings.n_clusters:
            warnings.warn(
                f"Number of distinct clusters ({distinct}) found smaller than n_clusters "
                f"({settings.n_clusters}). Possibly due to series at distance 0 in X.",
                exceptions.ConvergenceWarning,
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
        validation.check_is_fitted(self)
        self._check_columns(X)
        like = self.cluster_centers_[0]
        return function(
            starts.numeric(self._checked(X, True), "X", like),
            self.cluster_centers_,
            window=self.window,
            penalty=self.penalty,
            workers=joblib.effective_n_jobs(self.n_jobs),
            progress=self.progress,
        )

    def predict(self, X: Any) -> NDArray[np.int64]:
        """Each series' nearest centre."""
        return self._against_centres(api.nearest, X)[1][:, 0]

    def transform(self, X: Any) -> NDArray[np.float64]:
        """The distance of each series to each centre."""
        return self._against_centres(api.cdist, X)

    def score(self, X: Any, y: Any = None, sample_weight: Any = None) -> float:
        """Minus the weighted sum of squared distances to the nearest centres."""
        distances = self._against_centres(api.nearest, X)[0][:, 0]
        weights = starts.as_weights(sample_weight, len(distances), "sample_weight")
        return -float(np.sum(weights * distances**2))
