"""Checks that turn what a caller passes into arrays, or say what is wrong with it."""

from __future__ import annotations

import numbers
import os
from collections.abc import Iterator, Mapping, Sequence, Set
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

MAX_SAMPLES = 2**53
MISSING = ("error", "hold", "drop")
Missing = str | float


def position(index: Any, shape: tuple[int, ...], lengths: Ints | None = None) -> str:
    """Name a place in an array by its flat index; rows are runs if `lengths`."""
    channels = int(np.prod(shape[1:]))
    row, channel = divmod(int(index), channels)
    if lengths is not None:
        row = int(lengths[:row].sum())
    return f"position {row}" + (f", channel {channel}" if channels > 1 else "")


def as_array(x: Any, name: str) -> NDArray[Any]:
    """Any sequence as an array of one or two dimensions that is not empty."""
    if isinstance(x, str | bytes | os.PathLike):
        raise TypeError(
            f"{name} is text, not a sequence of numbers; rledtw.read opens files"
        )
    if isinstance(x, Mapping | Set):
        advice = "; pick one of its series by key" * isinstance(x, Mapping)
        raise TypeError(f"{name} must be a sequence, not a {type(x).__name__}{advice}")
    if isinstance(x, Iterator):
        x = list(x)
    try:
        array = with_mask(x, name)
    except ValueError as error:
        raise _ragged(x, name) from error
    if array.ndim == 0:
        raise TypeError(f"{name} must be a sequence, not a {type(x).__name__}")
    if array.size == 0:
        raise ValueError(f"{name} is empty")
    refuse_axes(array, name)
    if array.dtype.kind in "USc" and not isinstance(x, np.ndarray):
        return np.asarray(x, dtype=object)  # keeps the culprit apart from the rest
    mixed = array.dtype.kind == "f" and isinstance(x, Sequence)
    if mixed and np.any(np.abs(array) >= MAX_SAMPLES):  # integers may have been rounded
        return np.ma.array(np.asarray(x, dtype=object), mask=np.ma.getmask(array))
    return array


def with_mask(x: Any, name: str) -> NDArray[Any]:
    """`numpy.asarray`, keeping any mask: on x, behind its `__array__`, or on its items."""
    if isinstance(x, Sequence) and _may_hold_masks(x):
        items = [with_mask(item, name) for item in x]
        if any(map(np.ma.is_masked, items)):
            data = [np.ma.filled(item, 0).tolist() for item in items]
            return np.ma.array(
                data, dtype=object, mask=list(map(np.ma.getmaskarray, items))
            )
    if isinstance(getattr(x, "_meta", None), np.ma.MaskedArray):
        x = x.compute()  # a Dask array, whose `__array__` drops the mask
    array = np.asanyarray(x)
    if type(array) is np.ndarray or isinstance(array, np.ma.MaskedArray):
        return array
    if hasattr(array, "mask"):
        raise TypeError(
            f"{name} is a {type(array).__name__}, whose mask is not NumPy's; pass a "
            "numpy.ma array, or put NaN where values are missing"
        )
    return np.asarray(array)


def _may_hold_masks(items: Sequence[Any]) -> bool:
    if isinstance(items, range | str | bytes | memoryview):
        return False
    kinds = set(map(type, items))
    if kinds <= {int, float}:
        return False
    if kinds & {list, tuple}:
        rows = (row for row in items if type(row) in (list, tuple))
        kinds |= set(map(type, chain.from_iterable(rows)))
    return any(
        hasattr(kind, "__array__") and kind is not np.ndarray
        for kind in kinds
        if not issubclass(kind, np.generic)
    )


def refuse_axes(array: NDArray[Any], name: str) -> None:
    if array.ndim > 2:
        raise ValueError(
            f"{name} has shape {array.shape}, but a series is (time,) or "
            "(time, channels)"
        )


def _ragged(rows: Sequence[Any], name: str) -> ValueError:
    sizes = [len(row) if hasattr(row, "__len__") else 1 for row in rows]
    odd = next((i for i, size in enumerate(sizes) if size != sizes[0]), 0)
    return ValueError(
        f"{name} is ragged at position {odd}: every sample needs the same number "
        "of channels"
    )


def as_floats(array: NDArray[Any], name: str) -> Floats:
    """Real numbers as float64, with NaN for masked ones and for None."""
    if isinstance(array, np.ma.MaskedArray):
        values = as_floats(np.asarray(array.filled(0)), name)
        return np.where(np.ma.getmaskarray(array), np.nan, values)
    kind = array.dtype.kind
    if kind == "O":
        items = (_as_float(item, i, array, name) for i, item in enumerate(array.flat))
        return np.fromiter(items, np.float64, array.size).reshape(array.shape)
    if kind not in "biuf":
        index = int(np.argmax(array.imag != 0)) if kind == "c" else 0
        raise _not_real(array.flat[index], index, array, name)
    with np.errstate(over="ignore", under="ignore"):
        values = np.ascontiguousarray(array, dtype=np.float64)
    if kind in "iu" and array.itemsize == 8:
        for index in np.flatnonzero(np.abs(values) >= MAX_SAMPLES).tolist():
            _as_float(int(array.flat[index]), index, array, name)
    elif array.itemsize > 8:
        for index in np.flatnonzero(
            (values != array) & ((values == 0) | (abs(values) >= MAX_SAMPLES))
        ).tolist():
            _as_float(array.flat[index], index, array, name)
    return values


def is_null(item: Any) -> bool:
    return item is None or item is np.ma.masked or type(item).__name__ == "NAType"


def _as_float(item: Any, index: int, array: NDArray[Any], name: str) -> float:
    if is_null(item):
        return np.nan
    if isinstance(item, str | bytes | complex | np.complexfloating | np.timedelta64):
        raise _not_real(item, index, array, name)
    try:
        value = float(item)
    except TypeError:
        raise _not_real(item, index, array, name) from None
    except OverflowError:
        return np.inf
    if value == 0 != item or _is_rounded_integer(item, value):
        raise ValueError(
            f"{name} has {item} at {position(index, array.shape)}, which float64 "
            "cannot hold; convert the values yourself if rounding is fine"
        )
    return value


def _is_rounded_integer(item: Any, value: float) -> bool:
    """Whether `item` is a whole number, of any type, that `value` is not."""
    large = MAX_SAMPLES <= abs(value) < np.inf and isinstance(item, numbers.Number)
    return large and int(item) == item and int(item) != value


def _not_real(item: Any, index: int, array: NDArray[Any], name: str) -> TypeError:
    advice = '; labels need cost="mismatch", or to be encoded with states='
    shown = item.item() if isinstance(item, np.str_ | np.complexfloating) else item
    return TypeError(
        f"{name} must hold real numbers, but has {shown!r} at "
        f"{position(index, array.shape)}{advice * isinstance(item, str)}"
    )


def as_lengths(lengths: Any, name: str = "lengths") -> Ints:
    """Run lengths as int64, with a sum of at most MAX_SAMPLES."""
    array = as_array(lengths, name)
    if array.ndim != 1:
        raise ValueError(f"{name} must be one-dimensional, not {array.shape}")
    plain = type(array) is np.ndarray and array.dtype.kind in "iu"
    if plain and array.min() >= 0 and int(array.max()) * len(array) <= MAX_SAMPLES:
        return array.astype(np.int64)
    if array.dtype.kind in "iuO":
        # "Too long" says more than "not a float64", so look for that first.
        exact = array.dtype.kind != "O"
        over = array > MAX_SAMPLES if exact else [_too_long(item) for item in array]
        if np.any(over):
            raise _overflow(name, int(np.argmax(over)))
    sizes = as_floats(array, name)
    wrong = np.flatnonzero(~((sizes >= 0) & (sizes == np.floor(sizes))))
    if wrong.size:
        raise ValueError(
            f"{name} must be whole numbers of 0 or more, but has {sizes[wrong[0]]:g} "
            f"at position {wrong[0]}"
        )
    result = np.minimum(sizes, 2.0 * MAX_SAMPLES).astype(np.int64)
    over = np.cumsum(result) > MAX_SAMPLES  # first true before the sum can wrap
    if over.any():
        raise _overflow(name, int(np.argmax(over)))
    return result


def _too_long(item: Any) -> bool:
    return isinstance(item, numbers.Integral) and int(item) > MAX_SAMPLES


def _overflow(name: str, index: int) -> ValueError:
    return ValueError(f"{name} add up to more than 2**53 samples at position {index}")


def check_missing(missing: Any) -> None:
    number = isinstance(missing, numbers.Real) and not isinstance(missing, bool)
    is_word = isinstance(missing, str) and missing in MISSING
    if not (is_word or (number and abs(missing) < 1e308)):
        raise ValueError(
            f"missing must be one of {MISSING} or a finite number, not {missing!r}"
        )


def refuse_gaps(
    values: Floats, name: str, lengths: Ints | None = None, missing: Missing = "error"
) -> None:
    """Refuse infinite values, and missing ones unless `missing` deals with them."""
    if np.isfinite(values).all():
        return
    if np.isinf(values).any():
        where = position(int(np.argmax(np.isinf(values))), values.shape, lengths)
        raise ValueError(f"{name} has an infinite value at {where}")
    if missing == "error" and np.isnan(values).any():
        first = int(np.argmax(np.isnan(values)))
        padded = first > 0 and np.isnan(values).ravel()[first:].all()
        advice = (
            ". If they only pad it, leave them out: series of unequal lengths go in a list, "
            'such as [rledtw.encode(x, missing="drop") for x in X]'
        )
        raise ValueError(
            f"{name} has a missing value (NaN, masked or null) at "
            f'{position(first, values.shape, lengths)}; encoding it with missing="hold", '
            f'missing="drop" or a number deals with those{advice * bool(padded)}'
        )


def fill_forward(values: Floats, firsts: Any = False) -> Floats:
    """Replace each NaN by the last value before it in its channel, if there is one.

    Nothing is carried into a row that is marked in `firsts`.
    """
    table = values.reshape(len(values), -1)
    gaps = np.isnan(table) & ~np.reshape(firsts, (-1, 1))
    rows = np.where(gaps, 0, np.arange(len(table))[:, None])
    held = np.take_along_axis(table, np.maximum.accumulate(rows), axis=0)
    return held.reshape(values.shape)


def repair(
    values: Floats, lengths: Ints, missing: Missing, name: str
) -> tuple[Floats, Ints]:
    """The values once `missing` has dealt with the gaps, and the rows that those are."""
    refuse_gaps(values, name, lengths, missing)
    if not isinstance(missing, str):
        return np.where(np.isnan(values), float(missing), values), np.arange(
            len(values)
        )
    known = np.flatnonzero(~np.isnan(values).reshape(len(values), -1).any(axis=1))
    if missing == "drop":
        if not known.size:
            raise ValueError(f"{name} is empty once its missing values are dropped")
        return values[known], known
    if 0 not in known[:1]:
        raise ValueError(
            f"{name} starts with a missing value at position 0, so there is nothing "
            'to hold; start later, or use missing="drop"'
        )
    return fill_forward(values), np.arange(len(values))


def union(*rising: Ints) -> Ints:
    """The numbers in some sorted arrays. A merge is far quicker than `np.union1d`."""
    merged = np.sort(np.concatenate(rising), kind="stable")
    return merged[np.append(True, merged[1:] != merged[:-1])[: len(merged)]]


def side_by_side(parts: Sequence[tuple[Floats, Ints]]) -> tuple[Floats, Ints]:
    """Equally long series, each as values and the ends of its runs, as channels of one."""
    ends = union(*(own for _, own in parts))
    channels = [values[np.searchsorted(own, ends)] for values, own in parts]
    return np.column_stack(channels), np.diff(ends, prepend=0)
