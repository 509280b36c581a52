"""Arrow tables and Parquet files."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from rledtw._io.cells import numbers
from rledtw._io.options import ReadOptions
from rledtw._io.sources.files import File
from rledtw._io.sources.frames import FrameTable, with_index
from rledtw._system import extras


def from_table(data: Any, options: ReadOptions) -> FrameTable:
    def read(names: list[str], size: int) -> Iterator[Any]:
        return (data.slice(at, size) for at in range(0, len(data), size))

    return _from_arrow(data.schema, read, "an Arrow table", options, {})


def _from_arrow(
    schema: Any,
    read: Callable[[list[str], int], Iterator[Any]],
    format: str,
    options: ReadOptions,
    constants: dict[str, str],
) -> FrameTable:
    """`read` gives tables that have at least the named columns, so many rows at a time."""
    twice = [name for name in schema.names if schema.names.count(name) > 1]
    if twice:
        raise ValueError(f"it has two columns called {twice[0]!r}; rename one")
    first = next(read(schema.names, 1), None)
    if first is None:
        raise ValueError("it holds no data")
    # pandas stores a range as its ends, and any other index as a column.
    stored = (schema.pandas_metadata or {}).get("index_columns", [])
    stored = [own for own in stored if isinstance(own, dict) or own in schema.names]
    hidden = [name for name in schema.names if name.startswith("__index_level_")]
    stored += [name for name in hidden if name not in stored]

    def labelled(own: Any) -> tuple[Any, Any]:
        if isinstance(own, dict):
            return own["name"], own
        return None if own in hidden else own, own

    levels = list(map(labelled, stored))
    columns = [labelled(name) for name in schema.names if name not in stored]
    example = first.column(stored[0]) if stored and isinstance(stored[0], str) else None
    head, sources = with_index(format, levels, columns, example, options, False)
    head.names += constants
    sources += [(value,) for value in constants.values()]

    def parts(wanted: list[int], size: int) -> Iterator[list[Any]]:
        names, done = [sources[i] for i in wanted if isinstance(sources[i], str)], 0
        for part in read(names or schema.names[:1], size):
            rows = np.arange(done, done := done + len(part))
            yield [
                part.column(own)
                if isinstance(own, str)
                else np.full(len(rows), numbers.as_label(own[0]), object)
                if isinstance(own, tuple)
                else own["start"] + own["step"] * rows
                for own in (sources[i] for i in wanted)
            ]

    return FrameTable(head, parts, options)


def from_parquet(
    file: File, options: ReadOptions, partition: dict[str, str]
) -> FrameTable:
    """`partition` has the columns that the folders above the file stand for."""
    parquet = extras.load("pyarrow.parquet", "arrow")
    pyarrow = extras.load("pyarrow", "arrow")

    @contextlib.contextmanager
    def opened() -> Iterator[Any]:
        try:
            with file.open() as raw:
                yield parquet.ParquetFile(raw), raw
        except (OSError, ValueError, pyarrow.ArrowException) as error:
            raise ValueError(f"it is not a readable Parquet file ({error})") from None

    with opened() as (source, _):
        schema = source.schema_arrow
        # This old type of times is in UTC, but does not say so.
        old = {own.path for own in source.schema if own.physical_type == "INT96"}
        in_utc = old if options.zone is not None else set()

    def read(names: list[str], size: int) -> Iterator[Any]:
        with opened() as (source, raw):
            for part in source.iter_batches(size, columns=names):
                file.advance(raw.tell())
                columns = dict(zip(part.schema.names, part.columns, strict=True))
                for name in in_utc & set(columns):
                    columns[name] = columns[name].cast(pyarrow.timestamp("ns", "UTC"))
                yield pyarrow.record_batch(list(columns.values()), list(columns))

    constants = {
        name: value for name, value in partition.items() if name not in schema.names
    }
    return _from_arrow(schema, read, "Parquet", options, constants)
