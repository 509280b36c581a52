"""Arrow tables and Parquet files, with the types that pandas' metadata gives them."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from rledtw._io.options import ReadOptions
from rledtw._io.sources.files import File
from rledtw._io.sources.frames import FrameTable, with_index
from rledtw._series.arrays import libraries
from rledtw._system import extras

# Gives the named columns, so many rows at a time.
Read = Callable[[list[str], int], Iterator[dict[str, Any]]]


def _load(module: str = "") -> Any:
    return extras.load(f"pyarrow{module}", "arrow")


def files_in(folder: str) -> list[str]:
    """Those that a dataset has, without what its writers keep beside them."""
    found = _load(".dataset").dataset(
        folder, schema=_load().schema([]), format="parquet"
    )
    return list(map(os.path.normpath, found.files))


def partition_of(path: str) -> dict[str, str]:
    """The columns that the folders above a file stand for, as text."""
    folders = os.path.dirname(path).split(os.sep)
    names = dict.fromkeys(own.partition("=")[0] for own in folders if "=" in own)
    if not names:
        return {}
    pyarrow, dataset = _load(), _load(".dataset")
    hive = dataset.HivePartitioning(
        pyarrow.schema([(own, pyarrow.string()) for own in names])
    )
    found = dataset.get_partition_keys(hive.parse("/".join([*folders, ""])))
    return {name: found.get(name) or "" for name in names}


def from_table(data: Any, options: ReadOptions) -> FrameTable:
    def read(names: list[str], size: int) -> Iterator[dict[str, Any]]:
        for at in range(0, len(data), size):
            yield {name: data.column(name).slice(at, size) for name in names}

    return _from_arrow(data.schema, len(data), read, "an Arrow table", options, {})


def from_parquet(
    file: File, options: ReadOptions, partition: dict[str, str]
) -> FrameTable:
    parquet, pyarrow = _load(".parquet"), _load()

    @contextlib.contextmanager
    def opened(unit: str = "ns") -> Iterator[Any]:
        try:
            with file.open() as raw:
                yield parquet.ParquetFile(raw, coerce_int96_timestamp_unit=unit), raw
        except (OSError, ValueError, pyarrow.ArrowException) as error:
            raise ValueError(f"it is not a readable Parquet file ({error})") from None

    # This old type of times is in UTC but does not say so, and may exceed nanoseconds.
    with opened("ms") as (source, _):
        schema, count, unit = source.schema_arrow, source.metadata.num_rows, "ns"
        old = [own.path for own in source.schema if own.physical_type == "INT96"]
        old = [name for name in old if name in schema.names]
        for part in source.iter_batches(columns=old) if old else ():
            ends = (own.drop_null().cast("int64").to_numpy() for own in part.columns)
            unit = (
                "us"
                if any(np.any(abs(own) >= 2**63 // 10**6) for own in ends)
                else unit
            )

    def read(names: list[str], size: int) -> Iterator[dict[str, Any]]:
        with opened(unit) as (source, raw):
            for part in source.iter_batches(size, columns=names):
                file.advance(raw.tell())
                columns = dict(zip(part.schema.names, part.columns, strict=True))
                for name in set(old) & set(columns) if options.zone is not None else ():
                    columns[name] = columns[name].cast(pyarrow.timestamp(unit, "UTC"))
                yield columns

    constants = {
        name: own for name, own in partition.items() if name not in schema.names
    }
    return _from_arrow(schema, count, read, "Parquet", options, constants)


def _from_arrow(
    schema: Any,
    count: int,
    read: Read,
    format: str,
    options: ReadOptions,
    constants: dict[str, str],
) -> FrameTable:
    twice = [name for name in schema.names if schema.names.count(name) > 1]
    if twice:
        raise ValueError(f"it has two columns called {twice[0]!r}; rename one")
    metadata = schema.pandas_metadata or {}
    notes = {
        own.get("field_name", own["name"]): own for own in metadata.get("columns", [])
    }
    first = next(read(schema.names, 1), None)
    if not first:
        raise ValueError("it holds no data")
    # pandas stores a range as its ends, which hold only for as many rows.
    stored = [
        own
        for own in metadata.get("index_columns", [])
        if (
            len(_numbers(own)) == count
            if isinstance(own, dict)
            else own in schema.names
        )
    ]
    hidden = list(filter(libraries.STORED_INDEX.fullmatch, schema.names))
    stored += [name for name in hidden if name not in stored]

    def labelled(own: Any) -> tuple[Any, Any]:
        if isinstance(own, dict):
            return own["name"], _numbers(own)
        return None if own in hidden else own, own

    levels = list(map(labelled, stored))
    columns = [labelled(name) for name in schema.names if name not in stored]
    example = None
    if stored and isinstance(stored[0], str):
        example = _restored(first[stored[0]], notes.get(stored[0], {}))
    head, sources = with_index(format, levels, columns, example, options, False)
    head.partitions = range(len(sources), len(sources) + len(constants))
    head.names += constants
    sources += [[value] for value in constants.values()]

    def parts(wanted: list[int], size: int) -> Iterator[list[Any]]:
        names, done = [sources[i] for i in wanted if isinstance(sources[i], str)], 0
        for part in read(names or schema.names[:1], size):
            rows = np.arange(done, done := done + len(next(iter(part.values()))))
            yield [
                _restored(part[own], notes.get(own, {}))
                if isinstance(own, str)
                else own.start + own.step * rows
                if isinstance(own, range)
                else np.array(own * len(rows), object)
                for own in (sources[i] for i in wanted)
            ]

    return FrameTable(head, parts, options)


def _numbers(index: dict[str, Any]) -> range:
    return range(index["start"], index["stop"], index["step"])


def _restored(column: Any, note: dict[str, Any]) -> Any:
    """A column of times as pandas has it. Infinite ones, as DuckDB writes them, are missing."""
    pyarrow, kind = _load(), column.type
    if str(note.get("numpy_type")).startswith("period") and pyarrow.types.is_int64(
        kind
    ):
        pandas = extras.load("pandas", "pandas")
        ordinals = np.asarray(column.fill_null(-(2**63)))
        dtype = pandas.api.types.pandas_dtype(note["numpy_type"])
        return pandas.Series(pandas.arrays.PeriodArray(ordinals, dtype=dtype))
    if pyarrow.types.is_time64(kind):  # which also holds durations of over a day
        return column.cast("int64").cast(pyarrow.duration(kind.unit))
    if pyarrow.types.is_timestamp(kind) or pyarrow.types.is_date32(kind):
        compute, bits = _load(".compute"), kind.bit_width
        is_end = compute.greater_equal(
            compute.abs(column.cast(f"int{bits}")), 2 ** (bits - 1) - 1
        )
        if compute.any(is_end).as_py():
            column = compute.if_else(is_end, pyarrow.scalar(None, kind), column)
    zone = (note.get("metadata") or {}).get("timezone")
    if zone and pyarrow.types.is_timestamp(kind) and kind.tz in (None, "UTC", "+00:00"):
        return column.cast(pyarrow.timestamp(kind.unit, zone))
    return column
