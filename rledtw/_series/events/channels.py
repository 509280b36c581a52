"""The logs of several sensors as the channels of one."""

from __future__ import annotations

import numpy as np

from rledtw._series.events.options import Sampling
from rledtw._series.events.rows import Log


def as_channels(log: Log, count: int, options: Sampling) -> Log:
    """Each `count` ids as the channels of one, which lasts until the last of them ends.

    It begins when all have a value. Intervals of ones and zeros always have one.
    """
    changes, has_known = log.changes, options.coverage is not None
    are_amounts = options.how == "sum" and not log.per_step
    if are_amounts and options.max_gap is not None:
        raise ValueError(
            'with how="sum" and max_gap=, read each sensor alone, and stack them'
        )
    firsts = changes.ticks[changes.bounds()[:-1]].reshape(-1, count)
    merged = changes._replace(ids=changes.ids // count)
    late = np.zeros(len(changes.ids), bool) if changes.late is None else changes.late
    order = np.lexsort((late, merged.ticks, merged.ids))
    merged, channels = merged.take(order), changes.ids[order] % count
    lead = np.full(merged.values.shape[1], log.before)
    if has_known:
        lead[-1] = log.before == 0
    values, columns = np.vstack([merged.values, lead]), []
    for channel in range(count):
        latest = np.maximum.accumulate(
            np.where(channels == channel, np.arange(len(order)), -1)
        )
        columns.append(
            values[np.where(latest < merged.bounds()[merged.ids], -1, latest)]
        )
        if are_amounts:  # each of which counts once
            columns[-1][channels != channel, : -1 if has_known else None] = 0
    if has_known:
        known = np.min([own[:, -1:] for own in columns], 0)
        columns = [*(own[:, :-1] for own in columns), known]
    offsets = log.offsets and log.offsets.take(log.offsets.ids % count == 0)
    return log._replace(
        changes=merged._replace(values=np.hstack(columns)),
        firsts=firsts.min(axis=1) if log.before == 0 else firsts.max(axis=1),
        lasts=log.lasts.reshape(-1, count).max(axis=1),
        offsets=offsets and offsets._replace(ids=offsets.ids // count),
    )
