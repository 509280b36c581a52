"""Estimators for scikit-learn. Needs the "sklearn" extra.

They take any collection that `rledtw.pdist` takes: arrays, frames, ragged lists
and lists of `Runs`. Series need not be as long as those seen in `fit`.
"""

from rledtw._estimators.clustering import KMeans, KMedoids
from rledtw._estimators.neighbours import KNeighborsClassifier, KNeighborsTransformer

__all__ = ["KMeans", "KMedoids", "KNeighborsClassifier", "KNeighborsTransformer"]
