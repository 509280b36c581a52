"""A collection of series, checked and encoded before any work starts."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rledtw._core.encoded import Encoded, from_samples
from rledtw._engine.options import Options
from rledtw._series import costs, mistakes
from rledtw._series.about import NOTHING, About
from rledtw._series.arrays import foreign, inputs, libraries
from rledtw._series.arrays.states import States
from rledtw._series.intake import about_of, as_encoded
from rledtw._series.runs import Runs, flattened, wrap
from rledtw._tuning.work import CONVERTED_AT_ONCE

Members = Sequence[Any] | NDArray[Any]


class Collections:
    """The collections of one call, by name: first counted, and then encoded together."""

    def __init__(self, options: Options, **given: Any) -> None:
        self._options, self._states = options, costs.states_for(options.cost)
        self._names = list(given)
        if len(given) == 2:
            first, second = map(column_names, given.values())
            mistakes.refuse_reordered(first, second, *given)
        self._members = [
            members(each, name, self._states) for name, each in given.items()
        ]
        self.counts = tuple(map(len, self._members))

    def encode(self) -> tuple[Options, costs.Groups]:
        """The options to run with, and the series of each collection."""
        groups: costs.Groups = []
        abouts: list[About] = []
        for name, series in zip(self._names, self._members, strict=True):
            like = groups[0][0] if groups and groups[0] else None
            groups.append(encode_all(series, name, like, self._states))
            abouts += abouts_of(series, groups[-1])
        if self._states is not None:
            groups = costs.in_order(self._states, groups)
        return costs.prepare(
            self._options,
            groups,
            abouts,
            lambda group, index: f"series {index} of {self._names[group]}",
        )


def keys_of(collection: Any) -> list[Any] | None:
    """The keys of a collection that is a mapping."""
    return list(collection) if is_mapping(collection) else None


def by_key(collection: Any, series: list[Runs]) -> dict[Any, Runs]:
    """A collection's series under its keys, or else under their places."""
    return dict(zip(keys_of(collection) or range(len(series)), series, strict=True))


def is_mapping(collection: Any) -> bool:
    return (
        isinstance(collection, Mapping)
        and not hasattr(collection, "tocsr")  # some sparse arrays are dicts
        and libraries.identify(collection).package is None
    )


def members(collection: Any, name: str, states: States | None = None) -> Members:
    """A collection's series, counted but not yet looked at."""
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
    package, shape = libraries.identify(collection)
    if shape == "frame":
        mistakes.check_panel(collection, name)
        mistakes.warn_of_series_in_columns(collection, name)
        return _rows(foreign.table, collection, name, states)
    if package == "pyarrow" and shape == "column":
        if "list" in str(collection.type).partition("<")[0]:
            return [[] if row.values is None else row.values for row in collection]
        return _rows(foreign.samples, collection, name, states)
    if package is not None and shape not in ("column", "array"):
        raise libraries.unknown(collection, name, "a sequence of series")
    # To iterate over a frame of an unknown library might give its columns.
    tabular = isinstance(collection, np.ndarray) or hasattr(collection, "columns")
    if hasattr(collection, "__array__") and (
        tabular or not isinstance(collection, Iterable)
    ):
        array = inputs.with_mask(collection, name)
        if array.ndim:
            mistakes.warn_of_distances(array, name)
            return array
    if (
        tabular
        or isinstance(collection, Mapping | Set)
        or not isinstance(collection, Iterable)
    ):
        raise libraries.unknown(collection, name, "a sequence of series")
    return list(collection)


def _rows(
    read: Callable[..., Any], collection: Any, name: str, states: States | None
) -> Members:
    """The rows of a frame or a column. They are encoded at once, as their labels are coded."""
    if not len(collection):
        return []
    table = read(collection, foreign.Argument(name, states))
    mistakes.warn_of_distances(table, name)
    return encode_all(table, name)


def column_names(collection: Any) -> list[str] | None:
    """The names of the columns of a frame, or of the first series if that is a frame."""
    if isinstance(collection, dict) and is_mapping(collection) and collection:
        collection = next(iter(collection.values()))
    elif isinstance(collection, list | tuple) and collection:
        collection = collection[0]
    return libraries.column_names(collection)


def encode_all(
    series: Members,
    name: str,
    like: Encoded | None = None,
    states: States | None = None,
) -> list[Encoded]:
    """Encode each series. All need the channels of the first, or of `like`."""
    if len(series) and np.isscalar(series[0]) and not isinstance(series[0], str):
        raise TypeError(f"{name} is one series, not a collection; pass [{name}]")
    encoded = _encode_array(series)
    if encoded is None:
        encoded = _encode_each(series, name, states)
    elif states is not None:
        states.note_numbers(name)
    for index, x in enumerate(encoded):
        like = like or x
        if x.channels != like.channels:
            raise ValueError(
                f"series {index} of {name} has {x.channels} channels, but the other "
                f"series have {like.channels}"
            )
    if (
        encoded
        and encoded[0].channels > 1
        and not isinstance(series[0], Runs | Encoded)
    ):
        longest = max(encoded, key=lambda x: x.size)
        mistakes.warn_of_channels_first(longest, f"each series of {name}")
    return encoded


def abouts_of(series: Members, encoded: list[Encoded]) -> list[About]:
    """What each series knows."""
    if isinstance(series, np.ndarray) and series.dtype != object:
        return [NOTHING] * len(encoded)
    return [
        x._about if type(x) is Runs else about_of(x, own.size, own.channels)
        for x, own in zip(series, encoded, strict=True)
    ]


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
    rows = max(1, CONVERTED_AT_ONCE // size)
    for start in range(0, len(array), rows):
        try:
            values = inputs.as_floats(array[start : start + rows], "")
        except ValueError:
            return None
        encoded += from_samples(flattened(values), count, size // count)
    return encoded if all(x.finite for x in encoded) else None


def _encode_each(series: Members, name: str, states: States | None) -> list[Encoded]:
    encoded = []
    names = column_names(series)
    for index, x in enumerate(series):
        if isinstance(x, Encoded) or (isinstance(x, Runs) and states is None):
            encoded.append(x if isinstance(x, Encoded) else x._encoded)
            continue
        label = f"series {index} of {name}"
        if names is not None:
            mistakes.refuse_reordered(
                names, libraries.column_names(x), "the first", label
            )
        encoded.append(as_encoded(x, label, states))
    return encoded


def runs_of(
    X: Any, name: str, like: Encoded | None = None, states: States | None = None
) -> list[Runs]:
    """The series of a collection that must have at least one."""
    series = members(X, name, states)
    encoded = encode_all(series, name, like, states)
    if not encoded:
        raise ValueError(f"{name} holds no series")
    return list(map(wrap, encoded, abouts_of(series, encoded)))
