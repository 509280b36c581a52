"""A collection of series, checked and encoded before any work starts."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rledtw._series.runs import Runs, as_runs

Members = Sequence[Any] | NDArray[Any]


def members(collection: Any, name: str) -> Members:
    """A collection's series, counted but not yet looked at."""
    if isinstance(collection, Runs):
        raise TypeError(f"{name} is one series, not a collection; pass [{name}]")
    if isinstance(collection, str | bytes | os.PathLike):
        raise TypeError(f"{name} is text; rledtw.read_collection opens files")
    if hasattr(collection, "tocsr") and collection.ndim == 2:
        rows = collection.tocsr()
        return [rows[[i]] for i in range(rows.shape[0])]
    if hasattr(collection, "columns") or isinstance(collection, np.matrix):
        return np.asarray(collection)
    if hasattr(collection, "to_pylist"):  # an Arrow array of lists
        return [getattr(series, "values", 0) for series in collection]
    if isinstance(collection, np.ndarray) and collection.ndim:
        return collection
    if isinstance(collection, Mapping | Set | np.ndarray) or not isinstance(
        collection, Iterable
    ):
        raise TypeError(
            f"{name} must be a sequence of series, not a {type(collection).__name__}"
        )
    return collection if isinstance(collection, list | tuple) else list(collection)


def encode_all(series: Members, name: str, like: Runs | None = None) -> list[Runs]:
    """Encode each series. All need the channels of the first, or of `like`."""
    if len(series) and np.isscalar(series[0]) and not isinstance(series[0], str):
        raise TypeError(f"{name} is one series, not a collection; pass [{name}]")
    encoded = []
    for index, x in enumerate(series):
        label = f"series {index} of {name}"
        runs = as_runs(x, label)
        like = runs if like is None else like
        if runs._encoded.channels != like._encoded.channels:
            raise ValueError(
                f"{label} has {runs._encoded.channels} channels, but the series before "
                f"it have {like._encoded.channels}"
            )
        encoded.append(runs)
    return encoded
