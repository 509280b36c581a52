"""A collection of series, checked and encoded before any work starts."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rledtw._series import foreign, inputs, libraries, mistakes
from rledtw._series.runs import Runs, as_runs

Members = Sequence[Any] | NDArray[Any]


def members(collection: Any, name: str) -> Members:
    """A collection's series, counted but not yet looked at."""
    if isinstance(collection, Runs):
        raise TypeError(f"{name} is one series, not a collection; pass [{name}]")
    if isinstance(collection, str | bytes | os.PathLike):
        raise TypeError(f"{name} is text; rledtw.read_collection opens files")
    if isinstance(collection, list | tuple):
        return collection
    if hasattr(collection, "tocsr") and collection.ndim == 2:
        rows = collection.tocsr()
        return [rows[[i]] for i in range(rows.shape[0])]
    package, shape = libraries.identify(collection)
    if shape == "frame":
        return foreign.table(collection, name) if len(collection) else []
    if package == "pyarrow" and shape == "column":
        if "list" in str(collection.type).partition("<")[0]:
            return [[] if row.values is None else row.values for row in collection]
        return foreign.samples(collection, name)
    if package is not None and shape not in ("column", "array"):
        raise libraries.unknown(collection, name, "a sequence of series")
    # To iterate over a frame of an unknown library might give its columns.
    tabular = isinstance(collection, np.ndarray) or hasattr(collection, "columns")
    if hasattr(collection, "__array__") and (
        tabular or not isinstance(collection, Iterable)
    ):
        array = inputs.with_mask(collection, name)
        if array.ndim:
            return array
    if (
        tabular
        or isinstance(collection, Mapping | Set)
        or not isinstance(collection, Iterable)
    ):
        raise libraries.unknown(collection, name, "a sequence of series")
    return list(collection)


def column_names(collection: Any) -> list[str] | None:
    """The names of the columns of a frame, or of the first series if that is a frame."""
    if isinstance(collection, list | tuple) and collection:
        collection = collection[0]
    return libraries.column_names(collection)


def encode_all(series: Members, name: str, like: Runs | None = None) -> list[Runs]:
    """Encode each series. All need the channels of the first, or of `like`."""
    if len(series) and np.isscalar(series[0]) and not isinstance(series[0], str):
        raise TypeError(f"{name} is one series, not a collection; pass [{name}]")
    encoded = []
    names = column_names(series)
    for index, x in enumerate(series):
        label = f"series {index} of {name}"
        if names is not None:
            mistakes.refuse_reordered(
                names, libraries.column_names(x), "the first", label
            )
        runs = as_runs(x, label)
        like = runs if like is None else like
        if runs._encoded.channels != like._encoded.channels:
            raise ValueError(
                f"{label} has {runs._encoded.channels} channels, but the series before "
                f"it have {like._encoded.channels}"
            )
        encoded.append(runs)
    return encoded
