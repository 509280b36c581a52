"""One series from a file: samples, runs or a change log."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from rledtw._arrays.inputs import Missing
from rledtw._series.runs import Runs, as_runs
from rledtw._tables import reading
from rledtw._tables.layout import Column
from rledtw._tables.options import ReadOptions
from rledtw._tables.sources import files as text


def read(
    path: text.Source,
    *,
    columns: Column | Sequence[Column] | None = None,
    time: Column | tuple[Column, Column] | None = None,
    length: Column | None = None,
    entity: str | None = None,
    header: bool | None = None,
    step: Any = None,
    start: Any = None,
    end: Any = None,
    missing: Missing = "error",
    how: str = "hold",
    max_gap: Any = None,
    zone: Any = None,
    states: Any = None,
    skip: int = 0,
    delimiter: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    progress: bool | None = None,
) -> Runs:
    """Read a column of samples, a value,length table, a time,value log or a .npy file.

    The table may be text, packed by gzip, bzip2, xz or zip, or a Parquet file.
    on/off and true/false are 1/0; empty cells, "nan" and "unavailable" are missing.
    What the file leaves in doubt is a ValueError that names the option to pass.

    Parameters
    ----------
    columns
        The column of values, or a list of them for channels: names, or numbers
        from 0.
    time, length
        The column of times or of run lengths, if its name or content does not say.
        `time=False` ignores any times, and takes each row as a sample. Two columns
        make the rows intervals: 1 inside and 0 outside, or the values of `columns`.
    entity
        Which sensor to take from a log of several, such as a Home Assistant export.
    header
        Whether the first row names the columns, if that cannot be told.
    step, start, end, how, max_gap, zone
        A log's samples, as for `Runs.from_events`. `step` is inferred only if the
        times are evenly spaced.
    missing, states
        As for `encode`.
    skip
        Lines to pass over before the table.
    delimiter, decimal, date_order, encoding
        The character between cells, the decimal mark, "dmy", "mdy" or "ymd", and
        the text's encoding. Each is detected where the file allows.
    progress
        As for `pdist`.
    """
    options = ReadOptions.among(locals())
    found = load(path, options)[()]
    if found.step is None and options.needs_times():
        raise ValueError(
            f"{path}: it has no column of times, so step=, start=, end=, how=, max_gap= and "
            "zone= do not apply; pass time= if it has"
        )
    return found


def load(path: text.Source, options: ReadOptions) -> dict[Any, Runs]:
    """A file's series by key, as `reading.from_file` gives them."""
    with text.reading(path, options.encoding, options.skip) as file:
        array = file.array()
        if array is None:
            return reading.from_file(file, options)
        return {(): _from_array(array, options)}


def _from_array(array: Any, options: ReadOptions) -> Runs:
    if options.picks_rows():
        raise ValueError(
            "time=, length=, entity=, by= and every= do not apply to a .npy file"
        )
    if options.columns is not None:
        try:
            array = array[:, options.columns]
        except IndexError:
            raise ValueError(
                f"an array of shape {array.shape} has no columns {options.columns!r}"
            ) from None
    return as_runs(array, "it", options.missing, options.states)
