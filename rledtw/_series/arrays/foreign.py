"""The values of pandas, Polars, Arrow and SciPy inputs."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from rledtw._series.arrays import inputs, libraries
from rledtw._series.arrays.inputs import Floats, Ints
from rledtw._series.arrays.states import States, as_numbers

# Values with NaN for what is missing, and their run lengths unless all are 1.
Column = tuple[Floats, Ints | None]

_VIEWS = {"string_view": "large_string", "binary_view": "large_binary"}
_LENGTH_NAMES = {"len", "length", "lengths"}


class Argument(NamedTuple):
    """A series as errors name it, and the coding of its labels if it may have any."""

    name: str
    states: States | None = None

    def __str__(self) -> str:
        return self.name

    def column(self, label: Any) -> Argument:
        return self._replace(name=f"column {label!r} of {self.name}")


def unpack(known: libraries.Known, name: Argument) -> Column | None:
    """The runs or samples of another library's series; None for anything else.

    The values have a row for each run or sample, and any number of further axes.
    """
    x, package, shape = known
    if package is None or shape == "array":
        return None
    if shape not in ("frame", "column", "sparse"):
        raise libraries.unknown(x, name.name, "a series or a frame")
    if 0 in (x.shape if shape == "sparse" else (len(x),)):
        raise ValueError(f"{name} is empty")
    if shape == "frame":
        return _channels(known.columns(), package, name)
    return _READERS[package](x, name)


def samples(known: libraries.Known, name: Argument) -> Floats:
    """Every sample of what `unpack` takes, or of any sequence."""
    if (unpacked := unpack(known, name)) is None:
        return _numbers(inputs.as_array(known.x, name.name), name)
    return _expanded(unpacked)


def _expanded(column: Column) -> Floats:
    values, lengths = column
    return values if lengths is None else np.repeat(values, lengths, axis=0)


def table(frame: libraries.Known, name: Argument) -> Floats:
    """A frame's numbers. Columns are converted one by one, so that none is rounded."""
    if frame.shape != "frame":
        return samples(frame, name)
    if frame.package == "pandas":
        kinds = set(frame.x.dtypes)
        if len(kinds) == 1 and isinstance(kinds.pop(), np.dtype):
            return _floats(frame.x, name)
    read = _READERS[str(frame.package)]
    parts = [_expanded(read(own, name.column(label))) for label, own in frame.columns()]
    if not parts:
        raise ValueError(f"{name} has no columns")
    return parts[0] if len(parts) == 1 and parts[0].ndim > 1 else np.column_stack(parts)


def _pandas(x: Any, name: Argument) -> Column:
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


def _polars(x: Any, name: Argument) -> Column:
    kind = type(x.dtype).__name__
    if kind == "Struct":
        fields = x.struct.unnest().to_dict().items()
        return _channels(list(fields), "polars", name)
    if kind in ("Categorical", "Enum"):
        x = x.cast(str)
    if kind == "Array":
        values = _polars(x.reshape((-1,)), name)[0]
        return values.reshape(len(x), *x.dtype.shape), None
    present = x.drop_nulls()
    if kind in ("Int128", "UInt128"):  # which NumPy has no type for
        present = np.array(present.to_list(), dtype=object)
    return _with_gaps(np.asarray(present), x.is_null().to_numpy(), name), None


def _arrow(x: Any, name: Argument) -> Column:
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
    if str(x.type) in _VIEWS:  # which few of Arrow's functions take
        return _arrow(x.cast(_VIEWS[str(x.type)]), name)
    if hasattr(x, "dictionary_decode"):
        if (plain := _VIEWS.get(str(x.dictionary.type))) is not None:
            return _arrow(x.dictionary.cast(plain).take(x.indices), name)
        return _arrow(x.dictionary_decode(), name)
    if hasattr(x, "storage"):
        return _arrow_extension(x, name), None
    if type(x).__name__ == "StructArray":
        fields = zip((field.name for field in x.type), x.flatten(), strict=True)
        return _channels(list(fields), "pyarrow", name)
    if hasattr(x.type, "list_size"):
        size = x.type.list_size
        flat = _expanded(_arrow(x.values.slice(x.offset * size, len(x) * size), name))
        values = flat.reshape(len(x), size, *flat.shape[1:]).copy()
        values[x.is_null().to_numpy(zero_copy_only=False)] = np.nan
        return values, None
    gaps = x.is_null().to_numpy(zero_copy_only=False)
    return _with_gaps(x.drop_null().to_numpy(zero_copy_only=False), gaps, name), None


def _arrow_extension(x: Any, name: Argument) -> Floats:
    """What such a type stores need not be what it means, so only known ones are taken."""
    if x.type.extension_name == "arrow.bool8":
        return np.abs(np.sign(_arrow(x.storage, name)[0]))
    if x.type.extension_name != "arrow.fixed_shape_tensor":
        raise TypeError(f"{name} must hold real numbers, not {x.type.extension_name}")
    order = x.type.permutation or range(len(x.type.shape))
    stored = _arrow(x.storage, name)[0].reshape(len(x), *x.type.shape)
    return stored.transpose(0, *(axis + 1 for axis in order))


def _scipy(x: Any, name: Argument) -> Column:
    if len(x.shape) > 2:
        raise ValueError(f"{name} has shape {x.shape}, but a series has 1 or 2 axes")
    one_row = len(x.shape) == 1 or x.shape[0] == 1
    size = x.shape[-1] if one_row else x.shape[0]
    if size > inputs.MAX_SAMPLES:
        raise ValueError(f"{name} has more than 2**53 samples")
    entries = x.tocoo(copy=True)
    entries.sum_duplicates()
    data = _floats(entries.data, name)
    zero = _floats([0], name)[0] if len(data) < np.prod(x.shape, dtype=float) else 0
    if one_row:
        return _scatter(entries.col, data, size, zero)
    rows, where = np.unique(entries.row, return_inverse=True)
    values = np.full((len(rows), x.shape[1]), float(zero))
    values[where, entries.col] = data
    return _scatter(rows, values, size, zero)


def _numbers(array: Any, name: Argument) -> Floats:
    return as_numbers(array, name.name, name.states)


def _floats(values: Any, name: Argument) -> Floats:
    array = np.asarray(values)
    return _numbers(array, name) if array.size else np.empty(array.shape)


def _with_gaps(present: Any, gaps: Any, name: Argument) -> Floats:
    """Put the values that are there back in their places, around NaN."""
    if not gaps.any():
        return _floats(present, name)
    everything = np.zeros((len(gaps), *present.shape[1:]), present.dtype)
    everything[~gaps] = present
    mask = np.zeros(everything.shape, dtype=bool)
    mask[gaps] = True
    return _numbers(np.ma.array(everything, mask=mask), name)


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


def _channels(columns: list[tuple[Any, Any]], package: str, name: Argument) -> Column:
    """Labelled columns as channels."""
    if not columns:
        raise ValueError(f"{name} is empty")
    names = {str(label).lower() for label, _ in columns}
    if len(names) == 2 and names & _LENGTH_NAMES and names & {"value", "values"}:
        raise TypeError(
            f"{name} could be values with their run lengths, or two channels; write "
            "rledtw.Runs(values, lengths) for the first or pass an array for the second"
        )
    parts = []
    for label, column in columns:
        own = name.column(label)
        parts.append(_READERS[package](column, own))
        inputs.refuse_axes(parts[-1][0], own.name)
    if all(lengths is None for _, lengths in parts):
        return np.column_stack([values for values, _ in parts]), None
    return inputs.side_by_side([(part[0], np.cumsum(_lengths(part))) for part in parts])


_READERS: dict[str, Callable[[Any, Argument], Column]] = {
    "pandas": _pandas,
    "polars": _polars,
    "pyarrow": _arrow,
    "scipy": _scipy,
}
