"""Many series from one log, or from one long table."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import Any

from rledtw._arrays.inputs import Missing
from rledtw._series.collection import Collection
from rledtw._series.runs import Runs
from rledtw._tables import api as series
from rledtw._tables import reading
from rledtw._tables.layout import Column
from rledtw._tables.options import ReadOptions
from rledtw._tables.sources import frames


def split(
    data: Any,
    *,
    by: Column | None = None,
    every: Any = None,
    zone: Any = None,
    partial: bool = False,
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
    states: Any = None,
    skip: int = 0,
    delimiter: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    progress: bool | None = None,
) -> Collection:
    """Cut a log into periods, or a long table into a series for each id, or both.

    Gives a `Collection`, which is a dict of `Runs`, sorted by key.

    Parameters
    ----------
    data
        A file's name, a pandas, Polars or Arrow table, or a pandas series with times
        as its index.
    by
        The column of ids, which are the keys. Each series runs from its own first time
        to its last, unless `start` and `end` are given.
    every
        A period such as "1d", "8h", "1week" (from Monday) or "1month". The key is the
        period's start, or (id, start). A value holds on into the next period.
    zone
        Whose calendar the periods follow, such as "Europe/Berlin"; by default that of
        the times. A day may then have 23 or 25 hours.
    partial
        Whether to keep the periods at the ends, which the log does not cover whole.

    The other options are those of `read`.
    """
    options = ReadOptions.among(locals())
    return Collection(load(data, options))


def load(data: Any, options: ReadOptions) -> dict[Any, Runs]:
    if options.by is None and options.every is None:
        raise ValueError(
            'split needs by= with a column of ids, or a period such as every="1d"'
        )
    if isinstance(data, str | os.PathLike):
        found = series.load(data, options)
    else:
        found = reading.from_table(frames.from_frame(data, options.states), options)
    try:
        return {key: found[key] for key in sorted(found)}
    except TypeError:
        raise TypeError(
            "the ids are of several types, so they cannot be sorted"
        ) from None
