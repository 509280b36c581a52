"""`read` and `split`."""

from collections.abc import Sequence
from typing import Any

from rledtw._io.files import naming
from rledtw._io.options import Column, ReadOptions
from rledtw._io.reading import Reading
from rledtw._series.arrays.inputs import Missing
from rledtw._series.collection import Collection
from rledtw._series.runs import Runs
from rledtw._system.checks import HOLD, START
from rledtw._system.diagnostics import refusal


def read(
    path: Any,
    *,
    columns: Column | Sequence[Column] | None = None,
    time: Column | tuple[Column, ...] | None = None,
    duration: Column | None = None,
    length: Column | None = None,
    entity: str | Sequence[str] | bool | None = None,
    header: bool | None = None,
    step: Any = None,
    start: Any = None,
    end: Any = None,
    missing: Missing = "error",
    na_values: Any = None,
    how: str = HOLD,
    stamps: str = START,
    max_gap: Any = None,
    zone: Any = None,
    states: Any = None,
    sheet: str | int | None = None,
    skip: int = 0,
    bad_lines: str = "error",
    delimiter: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    progress: bool | None = None,
) -> Runs:
    """Read one series: a column of samples, a value,length table, a log or intervals.

    on/off and true/false are 1/0; empty cells, "nan" and "unavailable" are missing.
    What the table leaves in doubt is an error that names the option to pass.
    `inspect` shows how a table is understood.

    Parameters
    ----------
    path
        A file of text, packed or not, of Parquet or .npy, or a workbook. A folder, a pattern
        or a list of files is one log. A pandas, Polars or Arrow table will do too.
    columns
        The column of values, or a list of them for channels: names, numbers from 0, or a
        range such as "5:53". False reads intervals as 1 inside and 0 outside.
    time, duration, length
        The column of times, if its name or content does not say. Two columns, or one and
        a `duration`, make the rows intervals. A time in parts is given as
        ("year", "month", "day", "hour") or ("Date", "Hour"). `time=False` takes each row
        as a sample, and `length` is the column of run lengths.
    entity
        Which sensor to take from a log of several, such as a Home Assistant export. A list
        makes them channels, and False says that no column names sensors.
    header
        Whether the first row names the columns, if that cannot be told.
    step, start, end, how, stamps, max_gap, zone
        A log's samples, as for `Runs.from_events`. `step` is inferred only if the
        times are evenly spaced.
    missing, states
        As for `encode`.
    na_values
        More cells that are missing, such as [-999, "ERR"].
    sheet, skip
        A workbook's sheet, by name or from 0; and lines to pass over before the table.
    bad_lines
        "skip" passes over the lines that cannot be read, with one warning.
    delimiter, decimal, date_order, encoding
        The character between cells, the decimal mark, "dmy", "mdy" or "ymd", and
        the text's encoding. Each is detected where the file allows.
    progress
        As for `pdist`.
    """
    return read_one(Reading(path, ReadOptions.among(locals())))


def split(
    data: Any,
    *,
    by: Column | None = None,
    every: Any = None,
    origin: Any = None,
    partial: bool = False,
    coverage: float | None = None,
    columns: Column | Sequence[Column] | None = None,
    time: Column | tuple[Column, ...] | None = None,
    duration: Column | None = None,
    length: Column | None = None,
    entity: str | Sequence[str] | bool | None = None,
    header: bool | None = None,
    step: Any = None,
    start: Any = None,
    end: Any = None,
    missing: Missing = "error",
    na_values: Any = None,
    how: str = HOLD,
    stamps: str = START,
    max_gap: Any = None,
    zone: Any = None,
    states: Any = None,
    sheet: str | int | None = None,
    skip: int = 0,
    bad_lines: str = "error",
    delimiter: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    progress: bool | None = None,
) -> Collection:
    """Cut a log into periods, or a long table into a series for each id, or both.

    Gives a `Collection`, which is a dict of `Runs`, sorted by key. Its `.skipped` has the
    reason for each period that is left out.

    Parameters
    ----------
    data
        What `read` takes, or a pandas series with times as its index.
    by
        The column of ids, which are the keys. Each series runs from its own first time
        to its last, unless `start` and `end` are given.
    every
        A period such as "1d", "8h", "1week" (from Monday) or "1month". The key is the
        period's start, or (id, start). A value holds on into the next period.
    origin
        Where periods begin: a time of day such as "06:00", or the start of any one of them.
    zone
        Whose calendar the periods follow, such as "Europe/Berlin"; by default that of
        the times. A day may then have 23 or 25 hours.
    partial
        Whether to keep the periods at the ends, which the log does not cover whole.
    coverage
        Keep only the periods in which at least this share of the samples is known. Their
        gaps are held, unless `missing` says otherwise.

    The other options are those of `read`.
    """
    options = ReadOptions.among(locals())
    if by is None and every is None:
        raise ValueError(
            'split needs by= with a column of ids, or a period such as every="1d"'
        )
    return read_many(Reading(data, options))


def read_one(reading: Reading) -> Runs:
    (found,) = reading.run().values()
    if reading.lacks_times:
        with naming(reading.source.name):
            raise ValueError(
                "it has no column of times, so step=, start=, end=, how=, stamps=, max_gap= "
                "and zone= do not apply; pass time= if it has"
            )
    return found


def read_many(reading: Reading) -> Collection:
    found, options = reading.run(), reading.options
    if found:
        return found
    with naming(reading.source.name):
        if options.coverage is None:
            raise refusal(
                f"it covers no whole period of {options.every}; pass partial=True",
                {"partial": True},
            )
        reason = next(iter(found.skipped.values()), "no sample falls in it")
        raise ValueError(f"every period is left out; of the first, {reason}")
