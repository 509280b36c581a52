"""From intervals, in order of id and start, to changes."""

from __future__ import annotations

import numpy as np

from rledtw._series.events import rows
from rledtw._series.events.options import Sampling
from rledtw._series.events.rows import Log, Rows


def _without_twins(spans: Rows) -> Rows:
    """Without the rows that repeat the one before, as files that overlap have them."""
    new = spans.are_firsts()
    new[1:] |= (np.diff(spans.ticks) != 0) | (np.diff(spans.ends) != 0)
    new[1:] |= rows.differ(spans.values)
    return spans.take(new)


def leave_no_gap(spans: Rows) -> bool:
    """Whether there are several, and each begins where the one before it ends."""
    spans = _without_twins(spans)
    follows = ~spans.are_firsts()[1:]
    return bool(follows.any() and np.all((spans.ticks[1:] == spans.ends[:-1])[follows]))


def as_log(spans: Rows, like: Log, options: Sampling) -> Log:
    """Each interval's values, with gaps between; or without any, 1 inside and 0 outside.

    `like` has the kind of the times. Any marks say whether an interval counts as known.
    """
    valued = spans.values.shape[1] > 0
    spans = _without_twins(spans) if valued else spans
    is_first = spans.are_firsts()
    values = np.repeat(
        spans.values if valued else np.ones((len(spans.ids), 1)), 2, axis=0
    )
    values[1::2] = np.nan if valued else -1
    ticks = np.column_stack([spans.ticks, spans.ends]).ravel()
    changes = Rows(np.repeat(spans.ids, 2), ticks, values)
    if not valued:
        changes = rows.in_order(changes)
        changes = changes._replace(
            values=(changes.values.cumsum(axis=0) > 0).astype(float)
        )
    lasts = changes.ticks[changes.bounds()[1:] - 1]
    log = like._replace(
        changes=changes, lasts=lasts, closed=not valued, before=np.nan if valued else 0
    )
    overlaps = (spans.ticks[1:] < spans.ends[:-1]) & ~is_first[1:]
    if valued and overlaps.any():
        time = log.spell(spans.ticks[1:][overlaps][0])
        raise ValueError(
            f"two intervals overlap at {time}, so it has no one value there; pass by= or "
            "entity= if they are of several series, zone= if the clocks go back, or "
            "columns=False for ones and zeros"
        )
    if options.coverage is None:
        return log
    known = ~np.isnan(changes.values).any(axis=1)
    if spans.marks is not None:
        known &= np.repeat(spans.marks, 2)
    return log._replace(
        changes=changes._replace(values=np.column_stack([changes.values, known]))
    )
