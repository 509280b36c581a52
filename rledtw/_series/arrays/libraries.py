"""The types of other libraries that are known here, recognised without importing any."""

from __future__ import annotations

import functools
import importlib
import re
import sys
from typing import Any, NamedTuple

import numpy as np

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
    """An object, with what it is in its library."""

    x: Any
    package: str | None  # None if it is of none of these libraries
    shape: str | None  # None if its type is not one that is known here

    def _labels(self) -> list[Any]:
        return list(
            self.x.schema.names if self.package == "pyarrow" else self.x.columns
        )

    def _stored_index(self) -> list[str]:
        """The columns of a frame in which pandas has stored its index."""
        notes = self.x.schema.pandas_metadata if self.package == "pyarrow" else None
        stored = (notes or {}).get("index_columns", [])
        labels = (own for own in self._labels() if isinstance(own, str))
        return [own for own in labels if own in stored or STORED_INDEX.fullmatch(own)]

    def columns(self) -> list[tuple[Any, Any]]:
        """A frame's labels and columns, without an index that is stored among them."""
        if self.package == "pandas":
            found = [column for _, column in self.x.items()]
        else:
            found = self.x.get_columns() if self.package == "polars" else self.x.columns
        index, pairs = self._stored_index(), zip(self._labels(), found, strict=True)
        return [(label, column) for label, column in pairs if label not in index]

    def column_names(self) -> list[str] | None:
        """The names of a frame's columns, if it is a frame and they are all text."""
        if self.shape != "frame" or not all(isinstance(n, str) for n in self._labels()):
            return None
        index = self._stored_index()
        return [label for label in self._labels() if label not in index]

    def channel_names(self) -> tuple[str, ...] | None:
        own: Any = self.package and getattr(self.x, "name", None)
        names = self.column_names() or [own]
        if self.shape == "array" and self.x.ndim == 2:
            names = list(getattr(self.x, "indexes", {}).get(self.x.dims[1], [None]))
        is_named = all(isinstance(name, str) and name for name in names)
        return tuple(map(str, names)) if is_named else None

    def time_index(self) -> Any:
        """The times that label the samples of a series or a frame, if any do."""
        index = getattr(self.x, "index", None) if self.package == "pandas" else None
        if self.shape == "array" and self.x.ndim:
            index = getattr(self.x, "indexes", {}).get(self.x.dims[0])
        elif self[1:] == ("pyarrow", "frame") and len(own := self._stored_index()) == 1:
            index = self.x.column(own[0])
        return index if index is not None and holds_times(index) else None

    def with_time_first(self) -> Known:
        is_timed = self.package == "xarray" and "time" in getattr(self.x, "dims", ())
        return self._replace(x=self.x.transpose("time", ...)) if is_timed else self

    def take(self, rows: Any) -> Known:
        """Some samples of an object that has an index."""
        x = self.x[rows] if self.package == "xarray" else self.x.take(rows)
        return self._replace(x=x)

    def to_pandas(self) -> Any:
        """A column of any library as a pandas index, with times and labels decoded."""
        import pandas as pd

        x, package, shape = self
        if package == "polars":
            if str(x.dtype) == "Time":
                x = x.cast(sys.modules["polars"].Duration("ns"))
            is_plain = x.dtype.is_numeric() or x.dtype.is_temporal()
            is_exact = "Int" not in str(x.dtype) or not (
                x.null_count() or "128" in str(x.dtype)
            )
            items = (
                x.to_numpy()
                if is_plain and is_exact
                else np.fromiter(x.to_list(), object)
            )
            found, zone = (
                pd.Index(items, tupleize_cols=False),
                getattr(x.dtype, "time_zone", None),
            )
            return found.tz_localize("UTC").tz_convert(zone) if zone else found
        if package == "pyarrow":
            if str(x.type).startswith("run_end"):
                x = importlib.import_module("pyarrow.compute").run_end_decode(x)
            if str(x.type).startswith(
                "time64"
            ):  # which also holds durations of over a day
                x = x.cast("int64").cast(f"duration[{x.type.unit}]")
            if str(x.type).startswith("dictionary"):  # whose zone would be lost
                x = x.cast(x.type.value_type)
            x = x.to_pandas(date_as_object=False, integer_object_nulls=True)
        x = x.data if shape == "array" else x
        if hasattr(x.dtype, "pyarrow_dtype"):
            return identify(pd.array(x).__arrow_array__()).to_pandas()
        found = pd.Index(x, tupleize_cols=False)
        if isinstance(found, pd.CategoricalIndex) and holds_times(found.categories):
            found = found.categories.take(found.codes, fill_value=pd.NaT)
        return found.to_timestamp() if isinstance(found, pd.PeriodIndex) else found


@functools.cache
def _kind(kind: type) -> tuple[str | None, str | None]:
    bases = [(k.__module__.partition(".")[0], k.__name__) for k in kind.__mro__]
    package = next((package for package, _ in bases if package in _PACKAGES), None)
    listed = ((base[0], _SHAPES[base]) for base in bases if base in _SHAPES)
    return next(listed, (package, None))


def identify(x: Any) -> Known:
    return Known(x, *_kind(x.__class__))


def unknown(x: Any, name: str, wanted: str) -> TypeError:
    """The refusal of a type that might be misread."""
    kind = type(x).__name__
    advice = "; collect() it first" * (kind == "LazyFrame")
    advice += "; rledtw.split(table, by=...) makes series of groups" * kind.endswith(
        "GroupBy"
    )
    return TypeError(f"{name} must be {wanted}, not a {kind}{advice}")


def holds_times(index: Any) -> bool:
    """Whether an index holds dates, durations or periods."""
    if not hasattr(index, "dtype"):  # Arrow's
        return str(index.type).startswith(("timestamp", "duration", "date"))
    return type(index).__name__ == "PeriodIndex" or index.dtype.kind in "mM"
