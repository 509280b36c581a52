"""The estimators that sort series into groups."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import Any

import joblib
import numpy as np
from numpy.typing import NDArray
from scipy.spatial import distance
from sklearn import base, exceptions
from sklearn.utils import validation

from rledtw._engine.options import DEFAULTS, Options
from rledtw._estimators.series import OnSeries
from rledtw._groups import kmeans, medoids, starts
from rledtw._groups.clusters import Grouping
from rledtw._many import api
from rledtw._many.pools import Place
from rledtw._series import costs, penalties
from rledtw._series.arrays.inputs import Floats, Ints
from rledtw._series.costs import Cost, Weights, Window
from rledtw._series.runs import Runs


class _Clustering(
    base.ClassNamePrefixFeaturesOutMixin,  # type: ignore[misc]
    base.TransformerMixin,  # type: ignore[misc]
    base.ClusterMixin,  # type: ignore[misc]
    OnSeries,
):
    n_jobs: int | None
    progress: bool | None
    _auto = staticmethod(penalties.for_groups)
    _POWER: int  # of the distances that the inertia sums

    def _place(self, client: Any) -> Place:
        return Place(joblib.effective_n_jobs(self.n_jobs), self.progress, client)

    def _keep(self, found: Grouping, X: Any, options: Options) -> None:
        clusters, count = found.clusters, len(found.clusters.centres)
        distinct = len(np.unique(clusters.labels))
        if distinct < count:
            warnings.warn(
                f"Number of distinct clusters ({distinct}) found smaller than n_clusters "
                f"({count}). Possibly due to series at distance 0 in X.",
                exceptions.ConvergenceWarning,
                stacklevel=3,
            )
        self.cluster_centers_: Any = found.centres or None
        self.labels_ = clusters.labels
        self.distances_, self.inertia_ = clusters.distances, clusters.inertia
        self.n_iter_, self.silhouettes_ = clusters.rounds, found.silhouettes
        self.n_clusters_ = self._n_features_out = count
        self.penalty_ = options.penalty
        self._note_columns(X)

    def _new_series(self, X: Any) -> list[Runs]:
        validation.check_is_fitted(self)
        return self._encode_like(X, self.cluster_centers_[0])

    def _against_centres(self, function: Any, series: list[Runs]) -> Any:
        return function(
            series,
            self.cluster_centers_,
            **self._distance_options(),
            workers=joblib.effective_n_jobs(self.n_jobs),
            progress=self.progress,
        )

    def _nearest(self, X: Any) -> tuple[Floats, Ints]:
        distances, labels = self._against_centres(api.nearest, self._new_series(X))
        return distances[:, 0], labels[:, 0]

    def predict(self, X: Any) -> NDArray[np.int64]:
        """Each series' nearest centre."""
        return self._nearest(X)[1]

    def transform(self, X: Any) -> NDArray[np.float64]:
        """The distance of each series to each centre."""
        return self._against_centres(api.cdist, self._new_series(X))

    def fit_transform(self, X: Any, y: Any = None, **fit_params: Any) -> Any:
        """`fit`, and then `transform`."""
        X = self._twice(X)
        return self.fit(X, y, **fit_params).transform(X)

    def score(self, X: Any, y: Any = None, sample_weight: Any = None) -> float:
        """Minus the inertia of X around the nearest centres."""
        distances = self._nearest(X)[0]
        weights = starts.as_weights(sample_weight, len(distances), "sample_weight")
        return -float(np.sum(weights * distances**self._POWER))


class KMeans(_Clustering):
    """k-means under exact DTW, with averages as in `rledtw.barycenter` for its centres.

    Parameters
    ----------
    n_clusters
        How many clusters to make; or some numbers to try, such as `range(2, 7)`, of which
        the one with the best mean silhouette wins.
    init
        "k-means++", "random", or a collection of the first centres. Centres that are
        drawn start again from their cluster's medoid, if that gives a better average.
        Those that you give keep their lengths.
    n_init
        How many starts to try. The one that ends with the least inertia is kept.
    max_iter, tol
        Stop after so many rounds, or when one lowers the inertia by no more than this share.
    window, penalty
        As for `rledtw.distance`. penalty="auto" is half the median variance of the
        series, which keeps short cycles apart from long ones.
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
    distances_
        From each series to its centre. The largest show the odd ones.
    n_clusters_, silhouettes_
        How many clusters there are and, if several numbers were tried, the score of each.
    penalty_
        The penalty that was used.
    """

    __module__ = "rledtw.sklearn"
    _POWER = 2

    def __init__(
        self,
        n_clusters: int | Sequence[int] = 8,
        *,
        init: Any = "k-means++",
        n_init: int = 1,
        max_iter: int = 50,
        tol: float = 1e-5,
        window: Window = None,
        penalty: float | str = 0,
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
        settings = kmeans.KMeansSettings(
            self.n_init, self.max_iter, self.tol, self.max_runs
        )
        place = self._place(client)
        series = starts.numeric(self._checked(X, True), "X")
        options = self._options_for(series)
        weights = starts.as_weights(sample_weight, len(series), "sample_weight")
        init = self.init
        if not isinstance(init, str):
            init = starts.numeric(init, "init")
        rng = validation.check_random_state(self.random_state)
        found = kmeans.cluster(
            series, weights, self.n_clusters, init, settings, options, place, rng
        )
        self._keep(found, X, options)
        return self


class KMedoids(_Clustering):
    """k-medoids under exact DTW, by FasterPAM. Each centre is one of the series.

    It takes every cost, and labels. Past 10,000 distinct series, the medoids are chosen
    from a sample.

    Parameters
    ----------
    n_clusters, penalty, random_state, n_jobs, progress
        As for `KMeans`.
    window, cost, steps, normalized, channels, channel_weights
        As for `rledtw.distance`.
    metric
        "dtw"; or "precomputed" if X is a square or condensed matrix of distances. New series
        are then given by their distances to all fitted ones, and `cluster_centers_` is None.

    Attributes
    ----------
    medoid_indices_
        Where each centre is in the collection. The largest cluster's comes first.
    inertia_
        The weighted sum of the distances, which are not squared.
    cluster_centers_, labels_, distances_, n_iter_, n_clusters_, silhouettes_, penalty_
        As for `KMeans`.
    """

    __module__ = "rledtw.sklearn"
    _POWER = 1
    metric = "dtw"  # which pickles from before 0.5 lack

    def __init__(
        self,
        n_clusters: int | Sequence[int] = 8,
        *,
        metric: str = "dtw",
        window: Window = None,
        cost: Cost = "squared",
        penalty: float | str = 0,
        steps: str = "symmetric1",
        normalized: bool = False,
        channels: str = "together",
        channel_weights: Weights = None,
        random_state: Any = None,
        n_jobs: int | None = None,
        progress: bool | None = None,
    ) -> None:
        self.n_clusters, self.metric, self.window = n_clusters, metric, window
        self.cost, self.penalty = cost, penalty
        self.steps, self.normalized = steps, normalized
        self.channels, self.channel_weights = channels, channel_weights
        self.random_state, self.n_jobs, self.progress = random_state, n_jobs, progress

    def fit(
        self, X: Any, y: Any = None, sample_weight: Any = None, client: Any = None
    ) -> KMedoids:
        """Cluster the series X, on threads or on the workers of a Dask `client`."""
        if self.metric != "dtw":
            return self._fit_matrix(X, sample_weight)
        place = self._place(client)
        series = self._encode(X, costs.takes_labels(self.cost))
        options = self._options_for(series)
        weights = starts.as_weights(sample_weight, len(series), "sample_weight")
        rng = validation.check_random_state(self.random_state)
        found = medoids.cluster(series, weights, self.n_clusters, options, place, rng)
        self.medoid_indices_ = found.medoids
        self._keep(found, X, options)
        return self

    def _nearest(self, X: Any) -> tuple[Floats, Ints]:
        if self.metric != "dtw":
            matrix = np.asarray(self.transform(X))
            return matrix.min(axis=1), matrix.argmin(axis=1)
        distances, labels = super()._nearest(series := self._new_series(X))
        centres = self.cluster_centers_
        return distances, medoids.keep_centres(
            series, distances, labels, centres, self.labels_
        )

    def _fit_matrix(self, X: Any, sample_weight: Any) -> KMedoids:
        if self.metric != "precomputed":
            raise ValueError(
                f'metric must be "dtw" or "precomputed", not {self.metric!r}'
            )
        for name, own in self._distance_options(1).items():
            if type(own) is not type(DEFAULTS[name]) or own != DEFAULTS[name]:
                raise ValueError(f"the distances are given, so {name}= does not apply")
        matrix = _as_distances(X, None)
        if matrix.diagonal().any() or not np.allclose(matrix, matrix.T, 1e-6, 0):
            raise ValueError("X must be symmetric, with zeros on its diagonal")
        weights = starts.as_weights(sample_weight, len(matrix), "sample_weight")
        rng = validation.check_random_state(self.random_state)
        found = medoids.of_matrix(matrix, weights, self.n_clusters, rng)
        self._keep(found, None, Options())
        self.medoid_indices_ = found.medoids
        return self

    def transform(self, X: Any) -> NDArray[np.float64]:
        """The distance of each series to each centre."""
        if self.metric == "dtw":
            return super().transform(X)
        validation.check_is_fitted(self)
        return _as_distances(X, len(self.labels_))[:, self.medoid_indices_]

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise = self.metric == "precomputed"
        return tags


def _as_distances(X: Any, columns: int | None) -> Floats:
    """A matrix with so many columns, or else a square one. It may be condensed."""
    matrix = distance.squareform(X) if np.ndim(X) == 1 else X
    matrix = validation.check_array(matrix, dtype=float)
    validation.check_non_negative(matrix, "KMedoids")
    if matrix.shape[1] != (columns := columns or len(matrix)):
        raise ValueError(
            f"X must have a column for each of {columns} series, not {matrix.shape[1]}"
        )
    return matrix
