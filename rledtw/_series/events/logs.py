"""From the rows of a log to its checked series: the one way for files, frames and arrays."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from rledtw._series.arrays.states import filler
from rledtw._series.events import sampling
from rledtw._series.events.changes import Batches, Gatherer
from rledtw._series.events.channels import as_channels
from rledtw._series.events.checks import Checks
from rledtw._series.events.options import Sampling
from rledtw._series.events.rows import Log
from rledtw._series.events.survey import OUTAGE, Pace
from rledtw._series.times import times
from rledtw._series.times.times import AWARE, DAY, HOUR, NUMBER, SECOND
from rledtw._system.diagnostics import refusal


def pieces(
    found: Gatherer, batches: Batches, options: Sampling, names: Any = None
) -> Iterator[sampling.Sampled]:
    """The samples of each id or period. The last checks follow the last of them."""
    checks = Checks(found.survey, found.so_far(), options)
    checks.rows()
    outages = checks.outages()
    if reach := _reach(found, checks.pace, outages, options):
        found = Gatherer(batches, options, reach)
    like, options = _with_step(found, options)

    def log_with(missing: Any) -> Log:
        log = found.log(options.but(missing=missing))._replace(like=like)
        return as_channels(log, options) if options.sensors > 1 else log

    log = log_with(options.missing)
    if options.coverage is not None:
        log = log._replace(unfilled=log_with("drop").changes)
    if outages and options.every is not None:
        # A row holds for a usual gap, give or take its jitter.
        share, ids = (
            0.5 if options.stamps == "end" else 1.5,
            outages.ids // options.sensors,
        )
        ticks = outages.ticks + share * outages.marks
        ends = outages.ends - (2 - share) * outages.marks
        log = log._replace(outages=outages._replace(ids=ids, ticks=ticks, ends=ends))
    if options.states is not None:
        values = options.states.in_order(log.changes.values)
        log = log._replace(changes=log.changes._replace(values=values))
    filled = options.but(missing=filler(options.missing, options.states))
    yield from sampling.pieces(log, filled, names)
    checks.losses(found.survey, log)
    if options.every is not None and options.states is None and log.lose:
        checks.totals(log)


def _reach(found: Gatherer, pace: Pace, outages: Any, options: Sampling) -> Any:
    """The default `max_gap` of each id, if outages have to become missing values."""
    limit, most = OUTAGE * pace.usual * pace.is_steady, found.survey.most
    if outages and options.every is None and options.missing != "hold":
        limit, sizes = limit + np.inf, (outages.ends - outages.ticks).astype(float)
        np.minimum.at(limit, outages.ids, 0.999 * sizes)
    elif options.coverage is None or options.max_gap is not None or found.spans:
        return None
    limit[limit >= most] = 0
    reach = limit, pace.usual * (1 - 1e-6)
    if not isinstance(most, float):
        reach = (
            times.as_ticks(list(map(int, limit))),
            pace.usual.round().astype(int) - 1,
        )
    return reach if limit.any() else None


def _with_step(found: Gatherer, options: Sampling) -> tuple[times.Times, Sampling]:
    """The options with the step of evenly spaced rows, if they have none."""
    survey, like = found.survey, found.like
    if options.step is not None:
        return like, options
    step, odd = survey.even_step(), {abs(survey.least - DAY), abs(survey.most - DAY)}
    if like.kind == AWARE and odd <= {0, HOUR // 2, HOUR}:  # as the clocks change
        step = DAY
    if step is None:
        step = survey.fitting_step(1 if like.kind == NUMBER else SECOND)
        step = times.as_option(step, like.kind)
        fault = "times are not evenly spaced" if survey.most else "one row has no step"
        raise refusal(f"its {fault}; pass step=, as in step={step!r}", {"step": step})
    if isinstance(step, float):  # rows are samples, even if their times drift
        like = like._replace(rounding=step / 100 / survey.largest)
    return like, options.but(step=times.as_option(step, like.kind))
