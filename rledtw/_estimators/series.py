"""What all estimators share."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse
from sklearn import base
from sklearn.utils import validation

from rledtw._engine.options import DEFAULTS, Options
from rledtw._series import agreement, costs, members, mistakes, penalties
from rledtw._series.arrays import inputs, libraries
from rledtw._series.runs import Runs


class OnSeries(base.BaseEstimator):  # type: ignore[misc]
    """What takes a collection of series where scikit-learn has a table of features."""

    # Estimators that an earlier version stored lack these.
    penalty: float | str = 0
    _auto = staticmethod(penalties.for_all)

    def _distance_options(self, auto: float | None = None) -> dict[str, Any]:
        """Those of its parameters that `rledtw.distance` takes. "auto" is `auto`, or as fitted."""
        given = {name: value for name, value in vars(self).items() if name in DEFAULTS}
        if penalties.is_auto(self.penalty):
            given["penalty"] = self.penalty_ if auto is None else auto
        return given

    def _options_for(self, series: list[Runs]) -> Options:
        """The options with which to fit some series. The caller keeps their `penalty_`."""
        options = Options(**self._distance_options(0))
        if penalties.is_auto(self.penalty):
            return options.but(penalty=self._auto(series, options, "X"))
        return options

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        if any(name.endswith("_") for name in state) and "penalty_" not in state:
            self.penalty_: float = state.get("penalty", 0)  # which version 0.3 lacks

    def _checked(self, X: Any, may_have_labels: bool) -> Any:
        """X, once it has passed the checks whose messages scikit-learn's users know."""
        if hasattr(X, "__array__") and not hasattr(X, "__iter__"):
            X = inputs.with_mask(X, "X")
        numeric = isinstance(X, np.ndarray) and (X.dtype != object or X.ndim > 1)
        if numeric and may_have_labels and X.dtype.kind in "OUST":
            numeric = not any(isinstance(item, str | bytes) for item in X.flat)
        if numeric or sparse.issparse(X):
            # Missing values are left to our own check, which knows of padding.
            validation.check_array(
                X,
                accept_sparse="csr",
                allow_nd=True,
                ensure_all_finite=False,
                estimator=self,
            )
        return X

    def _encode(self, X: Any, labels: bool) -> list[Runs]:
        """The series of X, which may hold `labels`."""
        return members.runs_of(self._checked(X, labels), "X", labels)

    def _encode_like(self, X: Any, fitted: Runs) -> list[Runs]:
        """New series, which must go with those that were fitted."""
        self._check_columns(X)
        series = self._encode(X, costs.takes_labels(getattr(self, "cost", None)))
        agreement.matched(
            [fitted, series[0]], ("the fitted collection", "X").__getitem__
        )
        return series

    def _twice(self, X: Any) -> Any:
        """X, so that it can be read once more."""
        return list(X) if isinstance(X, Iterator) else X

    def _note_columns(self, X: Any) -> None:
        if (columns := libraries.identify(X).column_names()) is not None:
            self.feature_names_in_ = np.array(columns, dtype=object)
        elif hasattr(self, "feature_names_in_"):
            del self.feature_names_in_

    def _check_columns(self, X: Any) -> None:
        """Other columns are fine, as series may differ in length; another order is not."""
        fitted = list(getattr(self, "feature_names_in_", ()))
        if mistakes.is_reordered(fitted, libraries.identify(X).column_names()):
            raise ValueError(
                "The feature names should match those that were passed during fit.\n"
                "Feature names must be in the same order as they were in fit.\n"
            )

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.three_d_array = tags.input_tags.sparse = True
        return tags
