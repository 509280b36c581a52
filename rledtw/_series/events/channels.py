"""The logs of several sensors as the channels of one."""

import numpy as np

from rledtw._series.events.options import Sampling
from rledtw._series.events.rows import Log


def as_channels(log: Log, options: Sampling) -> Log:
    """Merge each group of ids into one log, from when all have a value until the last ends."""
    changes, count, columns = log.changes, options.sensors, []
    are_amounts = options.how == "sum" and not log.per_step
    if are_amounts and options.max_gap is not None:
        raise ValueError('with how="sum" and max_gap=, read each sensor alone')
    firsts = changes.ticks[changes.bounds()[:-1]].reshape(-1, count)
    late = 0 * changes.ids if changes.late is None else changes.late
    order = np.lexsort((late, changes.ticks, changes.ids // count))
    merged = changes._replace(ids=changes.ids // count).take(order)
    values = np.vstack([merged.values, np.full(merged.values.shape[1], log.before)])
    for is_own in changes.ids[order] % count == np.arange(count)[:, None]:
        latest = np.maximum.accumulate(np.where(is_own, np.arange(len(order)), -1))
        is_over = (latest < merged.bounds()[merged.ids]) | (are_amounts & ~is_own)
        columns.append(values[np.where(is_over, -1, latest)])
    offsets = log.offsets and log.offsets.take(log.offsets.ids % count == 0)
    return log._replace(
        changes=merged._replace(values=np.hstack(columns)),
        firsts=firsts.min(axis=1) if log.before == 0 else firsts.max(axis=1),
        lasts=log.lasts.reshape(-1, count).max(axis=1),
        offsets=offsets and offsets._replace(ids=offsets.ids // count),
    )
