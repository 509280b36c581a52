"""Many series from one file: the UCR archive's tables, .ts, .tsf, .arff and .npy."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rledtw._arrays import inputs
from rledtw._arrays.inputs import Floats
from rledtw._arrays.states import States, as_numbers, spellings
from rledtw._formats import declared as archives
from rledtw._formats import wide as records
from rledtw._formats.wide import Record
from rledtw._series.about import NOTHING, About
from rledtw._series.runs import Runs, build
from rledtw._tables.cells import numbers
from rledtw._tables.options import ReadOptions
from rledtw._tables.sources import dialect as rows
from rledtw._tables.sources import files as text


def read_collection(
    path: text.Source,
    *,
    labels: str | int | bool | None = None,
    header: bool | None = None,
    missing: inputs.Missing = "error",
    columns: Sequence[str | int] | None = None,
    states: Any = None,
    skip: int = 0,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> tuple[list[Runs], NDArray[Any] | None]:
    """Read a file of many series. Gives (series, labels).

    Takes the UCR archive's tables (a series a row, label first; with tabs, commas
    or spaces), .ts, .tsf, .arff and .npy arrays of (series, time[, channels]). Missing
    values at the end of a series are padding, and are stripped.

    Labels are integers if all are whole numbers, else floats if all are numbers,
    else text; None if the file has none. In a table or an .arff file, `labels`
    names or numbers their column, and False says that there is none. `columns` picks
    the samples of a table, if not all the rest are. The other options are those of `read`.
    """
    options = ReadOptions.among(locals())
    with text.reading(path, encoding, options.skip) as file:
        array = file.array()
        if file.is_parquet:
            raise ValueError(
                "it is a Parquet file; use split, or pass its table as a collection"
            )
        lines = [] if array is not None else rows.head(file)[0]
        declared = text.has_attributes(lines)
        if columns is not None and (array is not None or declared):
            raise ValueError("columns= applies only to a table")
        if array is not None:
            return _from_array(array, options), None
        if declared:
            reader = numbers.Numbers(".", delimiter, options.states)
            found = list(archives.records(lines, labels))
        else:
            table = rows.find(lines, delimiter, decimal, several=False)
            reader = numbers.Numbers(decimal, table.delimiter, options.states)
            label = 0 if labels is True else labels
            known = spellings(options.states)
            found = list(records.from_table(table, header, label, columns, known))
        if not found:
            raise ValueError("it holds no series")
        reader.look_at(
            chain.from_iterable(channel for row in found for channel in row.channels)
        )
        reader.finish()
        reader.decimal = reader.decimal or "."
        series = [_from_row(row, reader, missing) for row in found]
        if labels is False:
            return series, None
        return series, _labels(found, reader.decimal, file.guessed)


def is_collection(path: text.Source, options: ReadOptions) -> bool:
    """Whether a file looks like many series, not one."""
    with text.reading(path, options.encoding, options.skip) as file:
        array = file.array()
        if array is not None or file.is_parquet:
            return array is not None and array.ndim > 1 and array.shape[1] > 1
        lines, _ = rows.head(file, rows.SAMPLE)
        return text.has_attributes(lines) or records.is_wide(
            rows.find(lines, None, None, several=True), spellings(options.states)
        )


def _from_array(array: NDArray[Any], options: ReadOptions) -> list[Runs]:
    if array.ndim not in (2, 3) or not array.size:
        raise ValueError(f"its shape is {array.shape}, not (series, time[, channels])")
    if array.ndim == 3 and array.shape[1] == 1:  # (1, n) is one channel, as everywhere
        array = array[:, 0]
    series = []
    for index, x in enumerate(array):
        name = f"series {index}"
        values = _unpadded(as_numbers(x, name, options.states), name)
        series.append(
            build(values, None, options.missing, name, _about(options.states))
        )
    return series


def _unpadded(values: Floats, name: str) -> Floats:
    present = np.flatnonzero(~np.isnan(values).reshape(len(values), -1).all(axis=1))
    if not present.size:
        raise ValueError(f"{name} has no values")
    return values[: present[-1] + 1]


def _from_row(row: Record, reader: numbers.Numbers, missing: inputs.Missing) -> Runs:
    name = f"line {row.line}"
    if len({len(channel) for channel in row.channels}) != 1:
        raise ValueError(f"{name} has channels of different lengths, or none")
    if not row.channels[0]:
        raise ValueError(f"{name} has no values")

    def where(index: int) -> str:
        return f"{name}, position {index},"

    channels = [reader.values(cells, where) for cells in row.channels]
    values = np.column_stack(channels)
    values = _unpadded(values, name) if row.padded else values
    if missing == "error":
        numbers.refuse_missing(values, where)
    return build(values, None, missing, name, _about(reader.states))


def _about(states: States | None) -> About:
    return NOTHING if states is None else About(coding=states.coding())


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
