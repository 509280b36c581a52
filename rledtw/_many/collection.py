"""A collection of series, checked and encoded before any work starts."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rledtw._core.series import Encoded, from_samples
from rledtw._series import foreign, inputs, libraries, mistakes
from rledtw._series.runs import Runs, as_encoded, flattened

Members = Sequence[Any] | NDArray[Any]

_CONVERTED_AT_ONCE = (
    1 << 20
)  # values, which bounds the copy of an array of another type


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


def encode_all(
    series: Members, name: str, like: Encoded | None = None
) -> list[Encoded]:
    """Encode each series. All need the channels of the first, or of `like`."""
    if len(series) and np.isscalar(series[0]) and not isinstance(series[0], str):
        raise TypeError(f"{name} is one series, not a collection; pass [{name}]")
    encoded = _encode_array(series) or _encode_each(series, name)
    for index, x in enumerate(encoded):
        like = like or x
        if x.channels != like.channels:
            raise ValueError(
                f"series {index} of {name} has {x.channels} channels, but the series "
                f"before it have {like.channels}"
            )
    return encoded


def _encode_array(array: Members) -> list[Encoded] | None:
    """Encode a plain array in compiled code. None if a series needs a closer look."""
    if not isinstance(array, np.ndarray) or isinstance(array, np.ma.MaskedArray):
        return None
    if array.ndim not in (2, 3) or not array.size or array.dtype.kind not in "biuf":
        return None
    if array.shape[1] == 1:  # one row is one channel
        array = array.reshape(len(array), -1)
    count, size = array.shape[1], array[0].size
    encoded = []
    rows = max(1, _CONVERTED_AT_ONCE // size)
    for start in range(0, len(array), rows):
        try:
            values = inputs.as_floats(array[start : start + rows], "")
        except ValueError:
            return None
        encoded += from_samples(flattened(values), count, size // count)
    return encoded if all(x.finite for x in encoded) else None


def _encode_each(series: Members, name: str) -> list[Encoded]:
    encoded = []
    names = column_names(series)
    for index, x in enumerate(series):
        if isinstance(x, Encoded | Runs):
            encoded.append(x if isinstance(x, Encoded) else x._encoded)
            continue
        label = f"series {index} of {name}"
        if names is not None:
            mistakes.refuse_reordered(
                names, libraries.column_names(x), "the first", label
            )
        encoded.append(as_encoded(x, label))
    return encoded
