"""Many series from one file: a table with one in each row, .ts, .tsf, .arff and .npy."""

import contextlib
import os
import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rledtw._io import declared, files, lines, numbers, wide
from rledtw._io.options import ReadOptions
from rledtw._io.table import STORED
from rledtw._io.wide import Record
from rledtw._series.about import About
from rledtw._series.arrays import inputs
from rledtw._series.arrays.inputs import Floats
from rledtw._series.arrays.states import as_numbers, coding_of, filler
from rledtw._series.events import markers
from rledtw._series.runs import Runs, build
from rledtw._system.diagnostics import missing_value


def read_collection(
    path: files.Path,
    *,
    labels: str | int | bool | None = None,
    header: bool | None = None,
    missing: inputs.Missing = "error",
    na_values: Any = None,
    columns: str | Sequence[str | int] | None = None,
    states: Any = None,
    skip: int = 0,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> tuple[list[Runs], NDArray[Any] | None]:
    """Read a file of many series. Gives (series, labels).

    Takes the UCR archive's tables, a day in each row beside its date and id, .ts, .tsf, .arff
    and .npy arrays of (series, time[, channels]).

    Labels are integers if all are whole numbers, else floats if all are numbers, else text; None
    if the file has none. `labels` names their column, and False says that there is none.
    `columns` picks the samples of a table. The other options are those of `read`.
    """
    options = ReadOptions.among(locals())
    with _opened(path, options) as file:
        found, mark = _records(file, options)
        if not found:
            raise ValueError("it holds no series")
        values, states = [_values(own, mark, options) for own in found], options.states
        markers.check(whole := np.concatenate(values), options)
        if options.labels_grow:
            numbers.check_spellings(states.codes, file.is_guessed, True)
            values = np.split(states.in_order(whole), np.cumsum([*map(len, values)]))
        fill, coding = filler(missing, states), coding_of(states)
        series = [
            build(x, None, fill, own.name, About(own.clock, coding))
            for x, own in zip(values, found, strict=False)
        ]
        numbers.check_spellings((own.label for own in found), file.is_guessed, False)
        return series, None if labels is False else _labels(found, mark)


OPTIONS = tuple(read_collection.__kwdefaults__ or ())


@contextlib.contextmanager
def _opened(path: files.Path, options: ReadOptions) -> Iterator[files.File]:
    if not files.is_path(path):
        raise TypeError(f"path must be a file name, not a {type(path).__name__}")
    with files.naming(files.shown(path)):
        if os.path.isdir(path):
            raise ValueError("it is a folder; read each file, or split it as one log")
        yield files.File(path, options.encoding)


def _lines(file: files.File, options: ReadOptions) -> Iterator[lines.Line]:
    return lines.numbered(file.blocks(options.skip, False), options.skip + 1)


def is_collection(path: files.Path, options: ReadOptions) -> bool:
    """Whether a file looks like many series, not one."""
    with _opened(path, options) as file:
        if (array := file.array()) is not None or file.is_parquet or file.is_workbook:
            return array is not None and array.ndim > 1 and array.shape[1] > 1
        first = list(islice(_lines(file, options), 200))
        rows = lines.find_rows(first, options.but(columns=0), list)[1]
        if any(map(STORED.match, rows[0])):
            return False
        return declared.is_declared(first) or wide.is_wide(rows, options)


def _records(file: files.File, options: ReadOptions) -> tuple[list[Record], str]:
    """The series as the file has them, and its decimal mark."""
    if file.is_parquet or file.is_workbook:
        raise ValueError("it is Parquet or a spreadsheet; use split, or pass its table")
    numbered = list(_lines(file, options)) if (array := file.array()) is None else []
    if array is None and not declared.is_declared(numbered):
        places, rows, delimiter = lines.find_rows(numbered, options, lambda: numbered)
        if delimiter is None:
            raise ValueError("it has one column, so it is one series; use read")
        mark = options.decimal or numbers.find_mark(chain(*rows), delimiter)
        return wide.records(places, rows, mark, options), mark
    if options.columns is not None:
        raise ValueError("columns= applies only to a table")
    if array is None:
        return list(declared.records(numbered, options.labels)), "."
    if array.ndim not in (2, 3) or not array.size:
        raise ValueError(f"its shape is {array.shape}, not (series, time[, channels])")
    array = array[:, 0] if array.shape[1:-1] == (1,) else array  # one channel
    array = markers.blanked(array, options.na_values).reshape(*array.shape[:2], -1)
    return [Record(f"series {i}", x.T, None) for i, x in enumerate(array)], "."


def _values(row: Record, mark: str, options: ReadOptions) -> Floats:
    if len({len(channel) for channel in row.channels}) != 1:
        raise ValueError(f"{row.name} has channels of different lengths, or none")
    if isinstance(row.channels, np.ndarray):
        values = as_numbers(row.channels.T, row.name, options.states)
    else:
        cells = [cell for sample in zip(*row.channels, strict=True) for cell in sample]
        read = partial(
            numbers.value_of, decimal=mark, options=options, states=options.states
        )
        known = {cell: read(cell) for cell in dict.fromkeys(cells)}
        for cell in (cell for cell, value in known.items() if isinstance(value, str)):
            at = cells.index(cell) // len(row.channels)
            raise ValueError(f"{row.name}, position {at}, has {known[cell]}")
        values = np.array(list(map(known.get, cells))).reshape(-1, len(row.channels))
    if not (present := np.flatnonzero(~np.isnan(values).all(axis=1))).size:
        raise ValueError(f"{row.name} has no values")
    values = values[: present[-1] + 1] if row.padded else values
    if options.missing == "error" and (gaps := np.isnan(values).any(axis=1)).any():
        raise missing_value(
            f"{row.name}, position {gaps.argmax()}, has a missing value"
        )
    return values


def _labels(found: list[Record], mark: str) -> NDArray[Any] | None:
    labels: list[Any] = [row.label for row in found]
    parsed = {own: numbers.parse(own, mark) for own in labels if own is not None}
    if all(
        re.match(r"(?!0\d)\D*\d", k) and abs(v or 0) <= 2**53 and v is not None
        for k, v in parsed.items()
    ):
        # "1" and "1.0" are one number, but "1.1" and "1.10" are two classes.
        apart = [own for own in parsed.values() if found[0].classified or own % 1]
        kind = float if any(own % 1 for own in parsed.values()) else int
        if len(set(apart)) == len(apart):
            labels = [own and kind(parsed[own]) for own in labels]
    return np.array(labels) if parsed else None
