"""The types of other libraries that are known here, recognised without importing any."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

_PACKAGES = ("pandas", "polars", "pyarrow", "scipy", "xarray")
_SHAPES = {
    ("pandas", "DataFrame"): "frame",
    ("pandas", "Series"): "column",
    ("pandas", "Index"): "column",
    ("pandas", "ExtensionArray"): "column",
    ("pandas", "Timestamp"): "time",
    ("pandas", "Timedelta"): "time",
    ("pandas", "Period"): "period",
    ("pandas", "BaseOffset"): "offset",
    ("polars", "DataFrame"): "frame",
    ("polars", "Series"): "column",
    ("pyarrow", "Table"): "frame",
    ("pyarrow", "RecordBatch"): "frame",
    ("pyarrow", "Array"): "column",
    ("pyarrow", "ChunkedArray"): "column",
    ("pyarrow", "Scalar"): "scalar",
    ("scipy", "spmatrix"): "sparse",
    ("scipy", "sparray"): "sparse",
    ("xarray", "DataArray"): "array",
    ("xarray", "Variable"): "array",
}
STORED_INDEX = re.compile(r"__index_level_\d+__|__null_dask_index__")


class Known(NamedTuple):
    package: str | None  # None if the object is of none of these libraries
    shape: str | None  # None if its type is not one that is known here


_known: dict[type, Known] = {}


def identify(x: Any) -> Known:
    """Which library an object is from, and what it is there."""
    if type(x) not in _known:
        bases = [(k.__module__.partition(".")[0], k.__name__) for k in type(x).__mro__]
        listed = (Known(base[0], _SHAPES[base]) for base in bases if base in _SHAPES)
        package = next((package for package, _ in bases if package in _PACKAGES), None)
        _known[type(x)] = next(listed, Known(package, None))
    return _known[type(x)]


def unknown(x: Any, name: str, wanted: str) -> TypeError:
    """The refusal of a type that might be misread."""
    kind = type(x).__name__
    advice = "; collect() it first" * (kind == "LazyFrame")
    advice += "; rledtw.split(table, by=...) makes series of groups" * kind.endswith(
        "GroupBy"
    )
    return TypeError(f"{name} must be {wanted}, not a {kind}{advice}")


def columns(frame: Any) -> list[tuple[Any, Any]]:
    """A frame's labels and columns, without an index that pandas stored among them."""
    package = identify(frame).package
    if package == "pandas":
        found = list(frame.items())
    elif package == "polars":
        found = list(zip(frame.columns, frame.get_columns(), strict=True))
    else:
        found = list(zip(frame.schema.names, frame.columns, strict=True))
    index = _index_names(frame)
    return [(label, column) for label, column in found if not _is_index(label, index)]


def column_names(x: Any) -> list[str] | None:
    """The names of a frame's columns, if it is a frame and they are all text."""
    package, shape = identify(x)
    if shape != "frame":
        return None
    labels = list(x.schema.names if package == "pyarrow" else x.columns)
    if not all(isinstance(label, str) for label in labels):
        return None
    index = _index_names(x)
    return [label for label in labels if not _is_index(label, index)]


def index_of(x: Any) -> Any:
    """What labels the samples of a series or a frame, if anything does."""
    package, shape = identify(x)
    if package == "pandas":
        return getattr(x, "index", None)
    if package == "xarray" and x.ndim:
        return getattr(x, "indexes", {}).get(x.dims[0])
    stored = _index_names(x) if shape == "frame" else []
    return x.column(stored[0]) if len(stored) == 1 else None


def _index_names(frame: Any) -> list[str]:
    if identify(frame).package != "pyarrow":
        return []
    stored = (frame.schema.pandas_metadata or {}).get("index_columns", [])
    return [name for name in stored if name in frame.schema.names]


def _is_index(label: Any, index: list[str]) -> bool:
    return isinstance(label, str) and bool(
        label in index or STORED_INDEX.fullmatch(label)
    )


def holds_times(index: Any) -> bool:
    """Whether what `index_of` gave is dates, durations or periods."""
    if identify(index).package == "pyarrow":
        return str(index.type).startswith(("timestamp", "duration", "date"))
    return type(index).__name__ == "PeriodIndex" or index.dtype.kind in "mM"
