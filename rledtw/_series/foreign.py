"""pandas, Polars, Arrow and SciPy inputs, recognised without importing any of them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from rledtw._series import inputs
from rledtw._series.inputs import Floats, Ints

# Values with NaN for what is missing, and their run lengths unless all are 1.
Column = tuple[Floats, Ints | None]

_LENGTH_NAMES = {"len", "length", "lengths"}


def library(x: Any) -> str | None:
    """Which of the known libraries an object belongs to."""
    packages = (kind.__module__.partition(".")[0] for kind in type(x).__mro__)
    return next((package for package in packages if package in _READERS), None)


def unpack(x: Any, name: str) -> Column | None:
    """The runs or samples of another library's series; None for anything else."""
    package = library(x)
    if package is None or not getattr(x, "shape", hasattr(x, "__len__")):
        return None
    if 0 in (x.shape if hasattr(x, "shape") else (len(x),)):
        raise ValueError(f"{name} is empty")
    if not hasattr(x, "shape") and not hasattr(x, "is_null"):
        raise TypeError(f"{name} must be a series or a frame, not a {type(x).__name__}")
    return _READERS[package](x, name)


def _pandas(x: Any, name: str) -> Column:
    if x.ndim == 2:
        columns = [column for _, column in x.items()]
        return _frame(list(x.columns), columns, _pandas, name)
    array = getattr(x, "array", x)
    if hasattr(array, "sp_index"):
        places = array.sp_index.to_int_index().indices
        fill = _floats([array.fill_value], name)[0]
        return _scatter(places, _floats(array.sp_values, name), len(array), fill)
    if hasattr(array.dtype, "pyarrow_dtype"):
        return _arrow(array.__arrow_array__(), name)
    if isinstance(x.dtype, np.dtype):
        return _floats(x, name), None
    gaps = np.asarray(array.isna())
    return _with_gaps(np.asarray(array[~gaps]), gaps, name), None


def _polars(x: Any, name: str) -> Column:
    if hasattr(x, "get_columns"):
        return _frame(x.columns, x.get_columns(), _polars, name)
    if type(x.dtype).__name__ == "Struct":
        return _polars(x.struct.unnest(), name)
    return _with_gaps(x.drop_nulls().to_numpy(), x.is_null().to_numpy(), name), None


def _arrow(x: Any, name: str) -> Column:
    if hasattr(x, "column_names"):
        return _frame(x.column_names, x.columns, _arrow, name)
    if hasattr(x, "chunks"):
        parts = [_arrow(chunk, name) for chunk in x.chunks if len(chunk)]
        values = np.concatenate([values for values, _ in parts])
        if parts[0][1] is None:
            return values, None
        return values, np.concatenate([_lengths(part) for part in parts])
    if hasattr(x, "run_ends"):
        # A slice keeps the whole array's runs, and its null_count is always 0.
        first, count = x.find_physical_offset(), x.find_physical_length()
        ends = x.run_ends.slice(first, count).to_numpy().astype(np.int64) - x.offset
        lengths = np.diff(np.minimum(ends, len(x)), prepend=0)
        values = _arrow(x.values.slice(first, count), name)[0]
        return values, inputs.as_lengths(lengths, f"the run lengths of {name}")
    if hasattr(x, "dictionary_decode"):
        x = x.dictionary_decode()
    gaps = x.is_null().to_numpy(zero_copy_only=False)
    return _with_gaps(x.drop_null().to_numpy(zero_copy_only=False), gaps, name), None


def _scipy(x: Any, name: str) -> Column:
    if len(x.shape) > 2:
        raise ValueError(f"{name} has shape {x.shape}, but a series has 1 or 2 axes")
    one_row = len(x.shape) == 1 or x.shape[0] == 1
    size = x.shape[-1] if one_row else x.shape[0]
    if size > inputs.MAX_SAMPLES:
        raise ValueError(f"{name} has more than 2**53 samples")
    entries = x.tocoo(copy=True)
    entries.sum_duplicates()
    data = _floats(entries.data, name)
    if one_row:
        return _scatter(entries.col, data, size, 0)
    rows, where = np.unique(entries.row, return_inverse=True)
    values = np.zeros((len(rows), x.shape[1]))
    values[where, entries.col] = data
    return _scatter(rows, values, size, 0)


def _floats(values: Any, name: str) -> Floats:
    array = np.asarray(values)
    return inputs.as_floats(array, name) if array.size else np.empty(array.shape)


def _with_gaps(present: Any, gaps: Any, name: str) -> Floats:
    """Put the values that are there back in their places, around NaN."""
    if not gaps.any():
        return _floats(present, name)
    everything = np.zeros((len(gaps), *present.shape[1:]), present.dtype)
    everything[~gaps] = present
    values = _floats(everything, name).copy()
    values[gaps] = np.nan
    return values


def _scatter(places: Any, values: Floats, size: int, fill: float) -> Column:
    """Single samples at increasing places, with runs of `fill` around them."""
    levels = np.full((2 * len(values) + 1, *values.shape[1:]), float(fill))
    levels[1::2] = values
    lengths = np.ones(len(levels), dtype=np.int64)
    lengths[::2] = np.diff(places.astype(np.int64), prepend=-1, append=size) - 1
    return levels, lengths


def _lengths(column: Column) -> Ints:
    values, lengths = column
    return np.ones(len(values), dtype=np.int64) if lengths is None else lengths


def _frame(
    labels: Sequence[Any],
    columns: Sequence[Any],
    reader: Callable[[Any, str], Column],
    name: str,
) -> Column:
    """Columns as channels."""
    names = {str(label).lower() for label in labels}
    if len(names) == 2 and names & _LENGTH_NAMES and names & {"value", "values"}:
        raise TypeError(
            f"{name} could be values with their run lengths, or two channels; write "
            "rledtw.Runs(values, lengths) for the first or pass an array for the second"
        )
    parts = [
        reader(column, f"column {label!r} of {name}")
        for label, column in zip(labels, columns, strict=True)
    ]
    if len(columns[0]) == 1:  # one row is one channel, as it is in an array
        return np.concatenate([part[0][_lengths(part) > 0] for part in parts]), None
    if all(lengths is None for _, lengths in parts):
        return np.column_stack([values for values, _ in parts]), None
    own_ends = [np.cumsum(_lengths(part)) for part in parts]
    ends = np.unique(np.concatenate(own_ends))
    channels = [
        values[np.searchsorted(own, ends)]
        for (values, _), own in zip(parts, own_ends, strict=True)
    ]
    return np.column_stack(channels), np.diff(ends, prepend=0)


_READERS: dict[str, Callable[[Any, str], Column]] = {
    "pandas": _pandas,
    "polars": _polars,
    "pyarrow": _arrow,
    "scipy": _scipy,
}
