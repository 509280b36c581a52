"""One series from a file: samples, runs or a change log."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from rledtw._files import dates, layout, numbers, rows, table, text
from rledtw._files.layout import Column
from rledtw._series import events, inputs
from rledtw._series import times as _times
from rledtw._series.inputs import Floats
from rledtw._series.runs import Runs, as_runs, build
from rledtw._series.times import Times

_HINT = "; if letters look wrong, pass encoding="


def read(
    path: text.Source,
    *,
    columns: Column | Sequence[Column] | None = None,
    time: Column | None = None,
    length: Column | None = None,
    entity: str | None = None,
    header: bool | None = None,
    step: Any = None,
    start: Any = None,
    end: Any = None,
    missing: str = "error",
    delimiter: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
) -> Runs:
    """Read a column of samples, a value,length table, a time,value log or a .npy file.

    on/off and true/false are 1/0; empty cells, "nan" and "unavailable" are missing.
    What the file leaves in doubt is a ValueError that names the option to pass.

    Parameters
    ----------
    columns
        The column of values, or a list of them for channels: names, or numbers
        from 0.
    time, length
        The column of times or of run lengths, if its name or content does not say.
        `time=False` ignores any times, and takes each row as a sample.
    entity
        Which sensor to take from a log of several, such as a Home Assistant export.
    header
        Whether the first row names the columns, if that cannot be told.
    step, start, end
        A log's samples, as for `Runs.from_events`. `step` is inferred only if the
        times are evenly spaced.
    missing
        As for `encode`.
    delimiter, decimal, date_order, encoding
        The character between cells, the decimal mark, "dmy", "mdy" or "ymd", and
        the text's encoding. Each is detected where the file allows.
    """
    options = Options(
        columns, time, length, entity, header, step, start, end, missing,
        delimiter, decimal, date_order, encoding,
    )  # fmt: skip
    found = load(path, options)
    if found.step is None and any(option is not None for option in (step, start, end)):
        raise ValueError(
            f"{path}: it has no column of times, so step=, start= and end= do not "
            "apply; pass time= if it has"
        )
    return found.runs


@dataclass(frozen=True)
class Options:
    """Those of `read`."""

    columns: Column | Sequence[Column] | None = None
    time: Column | None = None
    length: Column | None = None
    entity: str | None = None
    header: bool | None = None
    step: Any = None
    start: Any = None
    end: Any = None
    missing: str = "error"
    delimiter: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        inputs.check_missing(self.missing)
        rows.check_options(self.delimiter, self.decimal, self.header)
        if self.date_order not in (None, *dates.ORDERS):
            raise ValueError(
                f"date_order must be one of {dates.ORDERS}, not {self.date_order!r}"
            )


class Loaded(NamedTuple):
    runs: Runs
    step: str | None  # of a log


def load(path: text.Source, options: Options) -> Loaded:
    with text.reading(path) as data:
        array = text.as_array(data)
        if array is not None:
            return Loaded(_from_array(array, options), None)
        lines, guessed = text.decode(data, options.encoding)
        if text.has_attributes(lines):
            raise ValueError("it holds many series; use read_collection")
        picked = (options.columns, options.time, options.length)
        several = any(option is not None and option is not False for option in picked)
        found = rows.find(lines, options.delimiter, options.decimal, several)
        cells = table.parse(found, options.header)
        try:
            return _from_table(cells, options)
        except ValueError as error:
            raise ValueError(
                f"{error}{_HINT * (guessed and not str(error).isascii())}"
            ) from None


def _from_array(array: Any, options: Options) -> Runs:
    if any(o is not None for o in (options.time, options.length, options.entity)):
        raise ValueError("time=, length= and entity= do not apply to a .npy file")
    if options.columns is not None:
        try:
            array = array[:, options.columns]
        except IndexError:
            raise ValueError(
                f"an array of shape {array.shape} has no columns {options.columns!r}"
            ) from None
    return as_runs(array, "it", options.missing)


def _from_table(cells: table.Table, options: Options) -> Loaded:
    roles = layout.find(cells, options.columns, options.time, options.length)
    _keep_entity(cells, roles.entity, options.entity)
    if roles.time is not None:
        _expand_compact_dates(cells, roles.time)
    axis = roles.length if roles.time is None else roles.time
    used = [cells.columns[i] for i in (*roles.values, axis) if i is not None]
    if roles.time is not None and cells.kinds[roles.time] != rows.NUMBER:
        used.pop()
    decimal = options.decimal or numbers.find_decimal(chain(*used), cells.delimiter)
    values = np.column_stack(
        [
            numbers.parse_all(cells.columns[i], decimal, cells.where)
            for i in roles.values
        ]
    )
    if options.missing == "error":
        numbers.refuse_missing(values, cells.where)
    if roles.time is not None:
        return _from_log(cells, roles.time, values, decimal, options)
    lengths = None
    if roles.length is not None:
        sizes = numbers.parse_all(cells.columns[roles.length], decimal, cells.where)
        wrong = np.flatnonzero(~((sizes >= 0) & (sizes == np.floor(sizes))))
        if wrong.size:
            cell = cells.columns[roles.length][wrong[0]]
            raise ValueError(f"{cells.where(wrong[0])} has {cell!r}, not a run length")
        lengths = inputs.as_lengths(sizes, "the lengths")
        if not lengths.any():
            raise ValueError("all its lengths are 0")
    return Loaded(build(values, lengths, options.missing, "it"), None)


def _keep_entity(cells: table.Table, column: int | None, wanted: str | None) -> None:
    """Drop the rows of other entities."""
    if column is None and wanted is not None:
        holders = (i for i, each in enumerate(cells.columns) if wanted in each)
        column = next((i for i in holders if cells.kinds[i] == rows.TEXT), None)
        if column is None:
            raise ValueError(
                f"it has no entity_id column, and no other holds {wanted!r}"
            )
    if column is None:
        return
    names = list(dict.fromkeys(cells.columns[column]))
    if wanted is None and len(names) == 1:
        return
    same = {
        name
        for name in names
        if unicodedata.normalize("NFC", name)
        == unicodedata.normalize("NFC", str(wanted))
    }
    if wanted is None or not same:
        shown = ", ".join(map(repr, names[:10])) + ", ..." * (len(names) > 10)
        raise ValueError(f"it holds {shown}; pass one of them as entity=")
    kept = [row for row, name in enumerate(cells.columns[column]) if name in same]
    cells.columns = [[each[row] for row in kept] for each in cells.columns]
    cells.lines = [cells.lines[row] for row in kept]


def _expand_compact_dates(cells: table.Table, column: int) -> None:
    """Under the name "date", 20240131 is one, and not a number."""
    texts = cells.columns[column]
    dated = cells.header and layout.plain(cells.header[column]) == "date"
    if dated and all(len(cell) == 8 and cell.isdigit() for cell in texts):
        cells.columns[column] = [f"{cell[:4]}-{cell[4:6]}-{cell[6:]}" for cell in texts]
        cells.kinds[column] = rows.TIME


def _from_log(
    cells: table.Table, column: int, values: Floats, decimal: str, options: Options
) -> Loaded:
    texts = cells.columns[column]
    if cells.kinds[column] == rows.NUMBER:
        readings = [_numeric_times(texts, decimal, cells)]
    else:
        readings = dates.parse_all(texts, options.date_order, cells.where)
    outcomes = [_sample(times, values, options) for times in readings]
    if len({repr(o) if isinstance(o, ValueError) else o for o in outcomes}) > 1:
        raise ValueError(
            f"the order of day, month and year in dates such as {texts[0]!r} is unclear, "
            'and changes the result; pass date_order="dmy", "mdy" or "ymd"'
        )
    if isinstance(outcomes[0], ValueError):
        raise outcomes[0]
    return outcomes[0]


def _numeric_times(texts: list[str], decimal: str, cells: table.Table) -> Times:
    parsed = [numbers.parse(cell, decimal) for cell in texts]
    for row, value in enumerate(parsed):
        if value is None or not abs(value) < np.inf:
            raise ValueError(f"{cells.where(row)} has {texts[row]!r}, not a time")
    whole = all(isinstance(value, int) for value in parsed)
    ticks = _times.integers(parsed) if whole else np.array(parsed, dtype=float)
    return Times(ticks, 1, _times.NUMBER)


def _sample(times: Times, values: Floats, options: Options) -> Loaded | ValueError:
    """One reading of a log. An error is a result too, as another reading may differ."""
    step = options.step
    try:
        if step is None:
            size = events.regular_step(times)
            if size is None:
                example = "1" if times.kind == _times.NUMBER else '"1s"'
                fault = (
                    "times are not evenly spaced"
                    if len(values) > 1
                    else "one row has no step"
                )
                raise ValueError(f"its {fault}; pass step=, as in step={example}")
            step = (
                size
                if times.kind == _times.NUMBER
                else _times.spell_step(size, times.kind)
            )
        runs = Runs.from_events(
            times,
            values,
            step,
            start=options.start,
            end=options.end,
            missing=options.missing,
        )
        return Loaded(
            runs, _times.spell_step(_times.as_step(step, times.kind), times.kind)
        )
    except ValueError as error:
        return error
