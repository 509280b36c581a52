"""The series of a collection, in any container."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rledtw._core.encoded import from_samples
from rledtw._series import agreement, mistakes
from rledtw._series.about import About
from rledtw._series.arrays import foreign, inputs, libraries
from rledtw._series.arrays.states import States
from rledtw._series.intake import as_runs
from rledtw._series.runs import Runs, wrap
from rledtw._series.series import flattened
from rledtw._tuning.work import CONVERTED_AT_ONCE

Members = Sequence[Any] | NDArray[Any]


def keys_of(collection: Any) -> list[Any] | None:
    """The keys of a collection that is a mapping."""
    return list(collection) if is_mapping(collection) else None


def by_key(collection: Any, series: list[Runs]) -> dict[Any, Runs]:
    """A collection's series under its keys, or else under their places."""
    return dict(zip(keys_of(collection) or range(len(series)), series, strict=True))


def is_mapping(collection: Any) -> bool:
    is_sparse = hasattr(collection, "tocsr")  # some sparse arrays are dicts
    is_plain = isinstance(collection, Mapping) and not is_sparse
    return is_plain and libraries.identify(collection).package is None


def members(collection: Any, name: str, labels: bool = False) -> Members:
    """A collection's series, counted but not yet looked at. They may hold `labels`."""
    if isinstance(collection, Runs):
        raise TypeError(f"{name} is one series, not a collection; pass [{name}]")
    if isinstance(collection, str | bytes | os.PathLike):
        raise TypeError(f"{name} is text; rledtw.read_collection opens files")
    if isinstance(collection, list | tuple):
        return collection
    if is_mapping(collection):
        return list(collection.values())
    if hasattr(collection, "tocsr") and collection.ndim == 2:
        rows = collection.tocsr()
        return [rows[[i]] for i in range(rows.shape[0])]
    known = libraries.identify(collection)
    is_arrow = known[1:] == ("pyarrow", "column")
    if is_arrow and "list" in str(collection.type).partition("<")[0]:
        return [[] if row.values is None else row.values for row in collection]
    if is_arrow or known.shape == "frame":
        return _rows(known, name, labels) if len(collection) else []
    if known.package is None or known.shape in ("column", "array"):
        # To iterate over a frame of an unknown library might give its columns.
        tabular = isinstance(collection, np.ndarray) or hasattr(collection, "columns")
        is_listed = isinstance(collection, Iterable) and not tabular
        if is_listed and not isinstance(collection, Mapping | Set):
            return list(collection)
        is_array = hasattr(collection, "__array__")
        if is_array and (array := inputs.with_mask(collection, name)).ndim:
            mistakes.refuse_distances(array, name)
            return array
    raise libraries.unknown(collection, name, "a sequence of series")


def _rows(known: libraries.Known, name: str, labels: bool) -> Members:
    """The rows of a frame or a column. They are encoded at once, as their labels are coded."""
    states = States() if labels else None
    if known.shape == "frame":
        mistakes.check_frame(known, name)
    table = foreign.table(known, foreign.Argument(name, states))
    if states is None or not states.codes:
        mistakes.refuse_distances(table, name)
        return table
    series = encode_all(states.in_order(table), name)
    return [wrap(x._encoded, About(coding=states.coding())) for x in series]


def encode_all(series: Members, name: str, labels: bool = False) -> list[Runs]:
    """Each member as `Runs`, not yet matched with the others."""
    if not len(series):
        return []
    if np.isscalar(series[0]) and not isinstance(series[0], str):
        raise TypeError(f"{name} is one series, not a collection; pass [{name}]")
    found = _encode_array(series) or [
        x if type(x) is Runs else as_runs(x, f"series {i} of {name}", labels=labels)
        for i, x in enumerate(series)
    ]
    if found[0]._encoded.channels >= mistakes.MANY_CHANNELS:
        at = max(range(len(found)), key=lambda i: len(found[i]))
        mistakes.refuse_channels_first(series[at], found[at], f"each series of {name}")
    return found


def _encode_array(array: Members) -> list[Runs] | None:
    """Encode a plain array in compiled code. None if a series needs a closer look."""
    if not isinstance(array, np.ndarray) or isinstance(array, np.ma.MaskedArray):
        return None
    if array.ndim not in (2, 3) or not array.size or array.dtype.kind not in "biuf":
        return None
    if array.shape[1] == 1:  # one row is one channel
        array = array.reshape(len(array), -1)
    count, size = array.shape[1], array[0].size
    encoded = []
    rows = max(1, CONVERTED_AT_ONCE // size)
    for start in range(0, len(array), rows):
        try:
            values = inputs.as_floats(array[start : start + rows], "")
        except ValueError:
            return None
        encoded += from_samples(flattened(values), count, size // count)
    return list(map(wrap, encoded)) if all(x.finite for x in encoded) else None


def runs_of(X: Any, name: str, labels: bool = False) -> list[Runs]:
    """The matched series of a collection, which must have at least one."""
    series = encode_all(members(X, name, labels), name, labels)
    if not series:
        raise empty(X, name)
    return agreement.matched(series, lambda place: f"series {place} of {name}")


def empty(X: Any, name: str) -> ValueError:
    why = getattr(X, "_why_empty", "")
    return ValueError(f"{name} holds no series" + f", as {why}" * bool(why))
