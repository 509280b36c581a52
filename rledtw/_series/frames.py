"""Results as pandas frames. pandas is imported only when one is asked for."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from rledtw._series.about import About
from rledtw._series.arrays.inputs import Floats, Ints
from rledtw._series.times import times, zones
from rledtw._series.times.clock import Clock


def channel_names(about: About, channels: int) -> list[str]:
    if about.names:
        return list(about.names)
    return ["value"] if channels == 1 else [f"value_{i}" for i in range(channels)]


def time_column(clocks: Sequence[Clock | None], samples: Sequence[Ints]) -> Any:
    """The times of some samples of each series, in turn. None unless all have like clocks.

    A column has one zone, so it is in UTC if theirs differ.
    """
    import pandas as pd

    known = [clock for clock in clocks if clock and clock.is_complete]
    if len(known) < len(clocks) or len({clock.kind for clock in known}) != 1:
        return None
    column = pd.Index(np.concatenate(list(map(Clock.array, known, samples))))
    if known[0].kind != times.AWARE:
        return column
    first, *others = (zones.as_tzinfo(clock.zone) for clock in known)
    shared = first is not None and all(other == first for other in others)
    return column.tz_localize("UTC").tz_convert(first if shared else "UTC")


def of_runs(values: Floats, ends: Ints, about: About) -> Any:
    """A row for each run."""
    import pandas as pd

    borders = time_column([about.clock], [ends])
    borders = ends if borders is None else borders
    frame = pd.DataFrame({"start": borders[:-1], "end": borders[1:]})
    channels = values.reshape(len(values), -1).T
    for name, channel in zip(
        channel_names(about, len(channels)), channels, strict=True
    ):
        while name in frame:
            name += "_"
        frame[name] = channel
        if about.coding and about.is_labels:  # a value that fills a gap has no label
            labels = pd.Index(list(about.coding.labels), tupleize_cols=False)
            codes = np.where(np.isin(channel, np.arange(len(labels))), channel, -1)
            frame[name] = pd.Categorical.from_codes(codes.astype(int), labels)
    return frame
