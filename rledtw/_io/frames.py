"""A table whose columns have types: a frame of pandas, Polars or Arrow, or a Parquet file."""

import os
import re
from collections.abc import Callable, Iterator
from typing import Any
from urllib.parse import unquote

import numpy as np
import pandas as pd

from rledtw._io.files import File
from rledtw._io.numbers import as_text
from rledtw._io.options import ReadOptions
from rledtw._io.table import HEAD, NESTED, NUMBER, TIME, Chunk, Table, usual_kind
from rledtw._series.arrays import libraries
from rledtw._system import extras
from rledtw._tuning import work

# Gives some columns, by their places, so many rows at a time.
Parts = Callable[[list[int], int], Iterator[list[Any]]]


def _table(
    names: list[Any], parts: Parts, index: list[int], options: ReadOptions
) -> Table:
    """The name is None for an index that has none."""

    def chunks(wanted: Any, size: int = 0) -> Iterator[Chunk]:
        done = 0
        for part in parts(list(wanted), size or work.ROWS):
            columns = [libraries.identify(own).to_pandas() for own in part]
            places = np.arange(done, done := done + len(part[0]))
            yield Chunk(dict(zip(wanted, columns, strict=True)), places, {})

    if not names or not (first := next(chunks(range(len(names)), HEAD), None)):
        raise ValueError("it holds no data")
    head = [list(map(as_text, own.tolist())) for own in first.columns.values()]
    kinds, spare = [usual_kind(cells, options.words) for cells in head], list[int]()
    for i, own in first.columns.items():
        if own.dtype == object and {list, tuple, dict, np.ndarray} & {*map(type, own)}:
            kinds[i] = NESTED
        if names[i] is None:
            names[i], spare = (
                ("time", spare) if kinds[i] == TIME else ("index", [*spare, i])
            )
    index = [i for i in index[-1:] if kinds[i] == NUMBER]
    return Table(
        "a frame", [*map(str, names)], head, kinds, chunks, {}, "row", spare, index
    )


def of_frame(data: Any, options: ReadOptions) -> Table:
    if isinstance(data, pd.Series):
        data = data.to_frame("value" if data.name is None else data.name)
    if (known := libraries.identify(data)).shape != "frame":
        raise libraries.unknown(data, "data", "file names, a table or a pandas series")
    if known.package == "pyarrow":
        return _of_arrow(
            data, lambda _, size: data.slice(0).to_batches(size), {}, options
        )
    index: Any = getattr(data, "index", None)
    levels = [index.get_level_values(i) for i in range(getattr(index, "nlevels", 0))]
    # An index that only counts the rows comes last, so that it shifts no column's number.
    is_last = (
        len(levels) == 1 and index.name is None and not libraries.holds_times(index)
    )
    found, at = known.columns(), data.shape[1] * is_last
    found[at:at] = [(own.name, own) for own in levels]

    def parts(wanted: list[int], size: int) -> Iterator[list[Any]]:
        columns = [getattr(found[i][1], "iloc", found[i][1]) for i in wanted]
        return (
            [own[i : i + size] for own in columns] for i in range(0, len(data), size)
        )

    return _table(
        [own[0] for own in found], parts, [*range(at, at + len(levels))], options
    )


def of_parquet(file: File, options: ReadOptions, is_alone: bool) -> Table:
    parquet, pyarrow = (extras.load(n, "arrow") for n in ("pyarrow.parquet", "pyarrow"))

    def batches(names: list[str], size: int) -> Iterator[Any]:
        """Without names, the file itself."""
        try:
            with file.open() as raw:
                source = parquet.ParquetFile(raw, coerce_int96_timestamp_unit="us")
                for part in (
                    source.iter_batches(size, columns=names) if names else [source]
                ):
                    file.done = max(file.done, raw.tell())
                    yield part
        except (OSError, pyarrow.ArrowException) as error:
            raise ValueError(f"it is not a readable Parquet file ({error})") from None

    (source,), folders = batches([], 0), os.path.dirname(file.path).split(os.sep)
    # Folders such as id=7 are columns, unless the file is named alone.
    pairs = (own.split("=", 1) for own in folders if "=" in own and not is_alone)
    constants = {
        name: re.sub("__HIVE_DEFAULT.*", "", unquote(own)) for name, own in pairs
    }
    # The old type of times is in UTC, but does not say so.
    old = [own.path for own in source.schema if own.physical_type == "INT96"]
    size = source.schema_arrow, source.metadata.num_rows
    table = _of_arrow(size, batches, constants, options, *old * bool(options.zone))
    table.format = "Parquet"
    return table


def _of_arrow(
    data: Any, batches: Any, constants: Any, options: ReadOptions, *utc: str
) -> Table:
    """An Arrow table or its schema and length, with what pandas has noted in that."""
    schema, count = data if isinstance(data, tuple) else (data.schema, len(data))
    for name in (own for own in schema.names if schema.names.count(own) > 1):
        raise ValueError(f"it has two columns called {name!r}; rename one")
    notes: Any = {"columns": [], "index_columns": []} | (schema.pandas_metadata or {})
    zones = {own["name"]: own.get("metadata") or {} for own in notes["columns"]}
    stored = [own for own in notes["index_columns"] if own in schema.names]
    # Each is a column's name, a range, or a list of the one value of a folder.
    found: Any = {name: name for name in stored + schema.names}
    for own in filter(lambda own: isinstance(own, dict), notes["index_columns"]):
        if len(rows := range(own["start"], own["stop"], own["step"])) == count:
            found[own["name"]], stored = rows, [own["name"]]
    found = found | {
        name: [own] for name, own in constants.items() if name not in found
    }
    sources = list(found.values())

    def column(source: Any, part: Any, done: int) -> Any:
        if not isinstance(source, str):
            is_range = isinstance(source, range)
            return pd.Index(
                source[done:][: len(part)] if is_range else source * len(part)
            )
        own = libraries.identify(part.column(source)).to_pandas()
        if not isinstance(own, pd.DatetimeIndex):
            return own
        own = own.where(abs(own.asi8) < 2**63 - 1)  # DuckDB writes infinite ones
        zone = zones.get(source, {}).get("timezone") or (source in utc and "UTC")
        return (
            (own if own.tz else own.tz_localize("UTC")).tz_convert(zone)
            if zone
            else own
        )

    def parts(wanted: list[int], size: int) -> Iterator[list[Any]]:
        done, own = 0, [sources[i] for i in wanted]
        for part in batches(
            [n for n in own if isinstance(n, str)] or sources[:1], size
        ):
            yield [column(source, part, done) for source in own]
            done += len(part)

    pd.array([], "period[D]").__arrow_array__()  # which teaches Arrow pandas' periods
    names = [None if libraries.STORED_INDEX.fullmatch(n or "") else n for n in found]
    table = _table(names, parts, list(map(list(found).index, stored)), options)
    table.spare = [*table.spare, *(i for i, s in enumerate(sources) if type(s) is list)]
    return table
