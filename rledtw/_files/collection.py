"""Many series from one file: the UCR archive's tables, .ts, .arff and .npy."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rledtw import _inputs
from rledtw._files import layout, numbers, table, text
from rledtw._inputs import Floats
from rledtw._runs import Runs, build

_LABELS = ("label", "class", "target", "name", "id")
_NARROWEST = 5  # cells in a row that is taken for a series without being asked


class _Row(NamedTuple):
    line: int
    channels: list[list[str]]
    label: str | None


def read_collection(
    path: text.Source,
    *,
    missing: str = "error",
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> tuple[list[Runs], NDArray[Any] | None]:
    """Read a file of many series. Gives (series, labels).

    Takes the UCR archive's tables (a series a row, label first; with tabs, commas
    or spaces), .ts, .arff, and .npy arrays of (series, time[, channels]). Missing
    values at the end of a series are padding, and are stripped.

    Labels are integers if all are whole numbers, else floats if all are numbers,
    else text; None if the file has none. The options are those of `read`.
    """
    _inputs.check_missing(missing)
    table.check_marks(delimiter, decimal)
    with text.reading(path) as data:
        array = text.as_array(data)
        if array is not None:
            return _from_array(array, missing), None
        lines, guessed = text.decode(data, encoding)
        if text.has_attributes(lines):
            rows, decimal = list(_attribute_rows(lines)), "."
        else:
            places, texts, delimiter = table.rows_of(lines, delimiter, decimal)
            rows = list(_table_rows(places, texts, delimiter))
        if not rows:
            raise ValueError("it holds no series")
        cells = chain.from_iterable(channel for row in rows for channel in row.channels)
        decimal = decimal or numbers.find_decimal(cells, delimiter)
        series = [_from_row(row, decimal, missing) for row in rows]
        return series, _labels(rows, decimal, guessed)


def is_collection(path: text.Source, encoding: str | None) -> bool:
    """Whether a file looks like many series, not one."""
    with text.reading(path) as data:
        array = text.as_array(data)
        if array is not None:
            return array.ndim > 1 and array.shape[1] > 1
        lines, _ = text.decode(data, encoding)
        if text.has_attributes(lines):
            return True
        _, texts, delimiter = table.rows_of(lines, None, ".")
        cells = table.split(texts[-1], delimiter)
        return len(cells) >= _NARROWEST and all(map(numbers.is_number, cells[1:-1]))


def _from_array(array: NDArray[Any], missing: str) -> list[Runs]:
    if array.ndim not in (2, 3) or not array.size:
        raise ValueError(f"its shape is {array.shape}, not (series, time[, channels])")
    names = (f"series {index}" for index in range(len(array)))
    return [
        build(_unpadded(_inputs.as_floats(x, name), name), None, missing, name)
        for name, x in zip(names, array, strict=True)
    ]


def _unpadded(values: Floats, name: str) -> Floats:
    present = np.flatnonzero(~np.isnan(values).reshape(len(values), -1).all(axis=1))
    if not present.size:
        raise ValueError(f"{name} has no values")
    return values[: present[-1] + 1]


def _from_row(row: _Row, decimal: str, missing: str) -> Runs:
    name = f"line {row.line}"
    if len({len(channel) for channel in row.channels}) != 1:
        raise ValueError(f"{name} has channels of different lengths, or none")
    if not row.channels[0]:
        raise ValueError(f"{name} has no values")

    def where(index: int) -> str:
        return f"{name}, position {index},"

    channels = [numbers.parse_all(cells, decimal, where) for cells in row.channels]
    values = _unpadded(np.column_stack(channels), name)
    if missing == "error":
        numbers.refuse_missing(values, where)
    return build(values, None, missing, name)


def _labels(rows: list[_Row], decimal: str, guessed: bool) -> NDArray[Any] | None:
    if rows[0].label is None:
        return None
    labels = [str(row.label) for row in rows]
    parsed = {label: numbers.parse(label, decimal) for label in labels}
    numeric = {
        label: value
        for label, value in parsed.items()
        if value is not None and abs(value) <= _inputs.MAX_SAMPLES
        if re.search(r"\d", label) and not re.match(r"0\d", label)
    }
    if len(numeric) == len(parsed):
        values = np.array([numeric[label] for label in labels], dtype=float)
        return values if np.any(values % 1) else values.astype(np.int64)
    if guessed and not all(label.isascii() for label in parsed):
        raise ValueError('its labels are not UTF-8; pass encoding=, as in "cp1252"')
    return np.array(labels)


def _table_rows(
    places: list[int], texts: list[str], delimiter: str | None
) -> Iterator[_Row]:
    if delimiter is None:
        raise ValueError("it has one column, so it is one series; use read")
    label_at, started = 0, False
    for place, line in zip(places, texts, strict=True):
        cells = table.split(line, delimiter)
        if not started:
            names = [layout.plain(cell) for cell in cells if cell]
            wordy = (
                sum(not numbers.is_number(cell) for cell in cells[1:])
                > len(cells[1:]) / 2
            )
            if wordy and any(
                name in layout.LENGTHS or name in layout.TIMES for name in names
            ):
                raise ValueError(
                    "it has times or run lengths, so it is one series; use read"
                )
            if len(names) < 2 or wordy or names[0] in _LABELS or names[-1] in _LABELS:
                last = (
                    len(names) > 1 and names[-1] in _LABELS and names[0] not in _LABELS
                )
                label_at = -1 if last else 0
                continue  # a title or a header
            if table.kind_of(cells[0]) == table.TIME and len(cells) < _NARROWEST:
                raise ValueError("it has times, so it is one series; use read")
            started = True
        label = cells.pop(label_at)
        yield _Row(place, [cells], label)


def _attribute_rows(lines: Sequence[str]) -> Iterator[_Row]:
    """The rows of a .ts or an .arff file."""
    numbered = (
        (n, line.strip()) for n, line in table.content(lines) if line.lstrip()[0] != "%"
    )
    header = []
    for _, line in numbered:
        if line.lower() == "@data":
            break
        header.append(" ".join(line.lower().split()))
    attributes = [line for line in header if line.startswith("@attribute")]
    if any(line.startswith("@timestamps true") for line in header):
        raise ValueError("it has time stamps; only regular .ts series can be read")
    if attributes:
        labelled = not re.search(r" (numeric|real|integer)$", attributes[-1]) or (
            attributes[-1].split()[1].strip("'\"") in _LABELS
        )
        labelled &= not header[-1].startswith("@end")
    else:
        labelled = any(re.match("@(class|target)label true", line) for line in header)

    for number, line in numbered:
        if line.startswith("{"):
            raise ValueError(f"line {number} is sparse ARFF, which cannot be read")
        label = None
        if labelled:
            ending = (
                re.search(r""",\s*(['"])([^'"]*)\1$""", line) if attributes else None
            )
            if ending:
                line, label = line[: ending.start()], ending[2]
            else:
                line, _, label = line.rpartition("," if attributes else ":")
        parts = line.strip("'\" ").split("\\n" if attributes else ":")
        channels = [[cell.strip() for cell in part.split(",")] for part in parts]
        expected = len(attributes) - labelled
        flat = attributes and not any("relational" in entry for entry in attributes)
        if flat and len(channels[0]) != expected:
            raise ValueError(
                f"line {number} has {len(channels[0])} values, not {expected}"
            )
        yield _Row(number, channels, label and label.strip())
