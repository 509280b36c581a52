"""Many series from one file: the UCR archive's tables, .ts, .tsf, .arff and .npy."""

from __future__ import annotations

import contextlib
import os
import re
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rledtw._io.cells import numbers
from rledtw._io.cells.column import Cells
from rledtw._io.cells.markers import Markers
from rledtw._io.formats import declared, wide
from rledtw._io.formats.wide import Record
from rledtw._io.options import ReadOptions
from rledtw._io.sources import dialect, files, lines
from rledtw._series.about import NOTHING, About
from rledtw._series.arrays import inputs
from rledtw._series.arrays.inputs import Floats
from rledtw._series.arrays.states import as_numbers, filler
from rledtw._series.runs import Runs, build
from rledtw._system import diagnostics
from rledtw._system.diagnostics import Doubt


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

    Takes the UCR archive's tables (a series a row, label first; with tabs, commas
    or spaces), a day in each row beside its date and id, .ts, .tsf, .arff and .npy arrays
    of (series, time[, channels]). Missing values at the end of a series are padding, and
    are stripped.

    Labels are integers if all are whole numbers, else floats if all are numbers,
    else text; None if the file has none. In a table or an .arff file, `labels`
    names or numbers their column, and False says that there is none. `columns` picks
    the samples of a table, if not all the rest are. The other options are those of `read`.
    """
    series, found, doubts = load(path, labels, ReadOptions.among(locals()))
    for message, _ in doubts:
        diagnostics.warn(f"{files.shown(path)}: {message}")
    return series, found


OPTIONS = tuple(read_collection.__kwdefaults__ or ())


def load(
    path: files.Path, labels: Any, options: ReadOptions
) -> tuple[list[Runs], NDArray[Any] | None, list[Doubt]]:
    """The series, their labels and any doubts."""
    markers = Markers(options.na_values)
    with _opened(path, options) as file:
        array = file.array()
        if file.is_parquet or file.is_workbook:
            kind = "a Parquet file" if file.is_parquet else "a spreadsheet"
            raise ValueError(
                f"it is {kind}; use split, or pass its table as a collection"
            )
        numbered = [] if array is not None else list(lines.of_file(file, options.skip))
        is_declared = lines.have_attributes(numbered)
        if options.columns is not None and (array is not None or is_declared):
            raise ValueError("columns= applies only to a table")
        if array is not None:
            array = markers.blanked(array) if array.dtype.kind in "iuf" else array
            values = _from_array(array, options)
            return _built(values, options), None, _doubts(values, markers, options)
        if is_declared:
            reader, names = numbers.Numbers("."), None
            found = list(declared.records(numbered, labels))
        else:
            table = dialect.find(
                numbered, options.delimiter, options.decimal, several=False
            )
            reader = numbers.Numbers(options.decimal, table.delimiter == ";")
            found, names = wide.from_table(
                table, 0 if labels is True else labels, options
            )
        if not found:
            raise ValueError("it holds no series")
        reader.look_at(
            chain.from_iterable(channel for row in found for channel in row.channels)
        )
        reader.finish()
        decimal = reader.decimal or "."
        reader = numbers.Numbers(decimal, markers=markers)
        values = dict(_from_row(row, reader, options) for row in found)
        doubts = _doubts(values, markers, options)
        if names is not None and options.columns is None and options.states is None:
            doubts += wide.doubts(list(values.values()), names)
        given = None if labels is False else _labels(found, decimal, file.guessed)
        return _built(values, options), given, doubts


def _doubts(
    series: dict[str, Floats], markers: Markers, options: ReadOptions
) -> list[Doubt]:
    for values in series.values() if options.states is None else ():
        markers.watch(values, "it")
    return list(markers.doubts())


@contextlib.contextmanager
def _opened(path: files.Path, options: ReadOptions) -> Iterator[files.File]:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be a file name, not a {type(path).__name__}")
    with files.naming(files.shown(path)):
        if os.path.isdir(path):
            raise ValueError(
                "it is a folder; read each of its files, or split it as one log"
            )
        yield files.File(path, options.encoding)


def is_collection(path: files.Path, options: ReadOptions) -> bool:
    """Whether a file looks like many series, not one."""
    with _opened(path, options) as file:
        array = file.array()
        if array is not None or file.is_parquet or file.is_workbook:
            return array is not None and array.ndim > 1 and array.shape[1] > 1
        first = lines.head(file, options.skip, dialect.SAMPLE)
        return lines.have_attributes(first) or wide.is_wide(
            dialect.find(first, None, None, several=True), options.words
        )


def _built(series: dict[str, Floats], options: ReadOptions) -> list[Runs]:
    """The series, by their names in errors, once all their labels are known."""
    states, values = options.states, list(series.values())
    if states is not None:
        cuts = np.cumsum(list(map(len, values)))[:-1]
        values = np.split(states.in_order(np.concatenate(values)), cuts)
    about = NOTHING if states is None else About(coding=states.coding())
    missing = filler(options.missing, states)
    return [
        build(own, None, missing, name, about)
        for name, own in zip(series, values, strict=True)
    ]


def _from_array(array: NDArray[Any], options: ReadOptions) -> dict[str, Floats]:
    if array.ndim not in (2, 3) or not array.size:
        raise ValueError(f"its shape is {array.shape}, not (series, time[, channels])")
    if array.ndim == 3 and array.shape[1] == 1:  # (1, n) is one channel, as everywhere
        array = array[:, 0]
    named = {f"series {index}": x for index, x in enumerate(array)}
    return {
        name: _unpadded(as_numbers(x, name, options.states), name)
        for name, x in named.items()
    }


def _unpadded(values: Floats, name: str) -> Floats:
    present = np.flatnonzero(~np.isnan(values).reshape(len(values), -1).all(axis=1))
    if not present.size:
        raise ValueError(f"{name} has no values")
    return values[: present[-1] + 1]


def _from_row(
    row: Record, reader: numbers.Numbers, options: ReadOptions
) -> tuple[str, Floats]:
    name = f"line {row.line}"
    if len({len(channel) for channel in row.channels}) != 1:
        raise ValueError(f"{name} has channels of different lengths, or none")
    if not row.channels[0]:
        raise ValueError(f"{name} has no values")
    channels = []
    for cells in row.channels:
        channel, faults = reader.values(Cells.of(cells), options.states)
        if faults is not None:
            raise ValueError(
                f"{name}, position {faults.rows.argmax()}, has {faults.first}"
            )
        channels.append(channel)
    values = np.column_stack(channels)
    values = _unpadded(values, name) if row.padded else values
    if options.missing == "error":
        numbers.refuse_missing(values, lambda index: f"{name}, position {index},")
    return name, values


def _labels(found: list[Record], decimal: str, guessed: bool) -> NDArray[Any] | None:
    if found[0].label is None:
        return None
    labels = [str(row.label) for row in found]
    parsed = {label: numbers.parse(label, decimal) for label in labels}
    numeric = {
        label: value
        for label, value in parsed.items()
        if value is not None and abs(value) <= inputs.MAX_SAMPLES
        if re.search(r"\d", label) and not re.match(r"0\d", label)
    }
    # "1" and "1.0" are one number, but "1.1" and "1.10" are two classes.
    distinct = [v for v in numeric.values() if found[0].classified or v % 1]
    if len(numeric) == len(parsed) and len(set(distinct)) == len(distinct):
        values = np.array([numeric[label] for label in labels], dtype=float)
        return values if np.any(values % 1) else values.astype(np.int64)
    if guessed and not all(label.isascii() for label in parsed):
        raise ValueError('its labels are not UTF-8; pass encoding=, as in "cp1252"')
    return np.array(labels)
