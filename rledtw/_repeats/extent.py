"""How far a pattern reaches: as far as its occurrences do the same."""

from __future__ import annotations

import numpy as np

from rledtw._repeats.sketch import Trial
from rledtw._series.arrays.inputs import Ints
from rledtw._tuning import motifs as tuned


def agreed(trial: Trial, near: Ints) -> tuple[int, int]:
    """The stretch around a slice in which it is active, and most of these matches are alike.

    This finds a quiet tail that a threshold missed, and drops what a base load joined on.
    """
    sketch, length = trial.sketch, trial.stop - trial.start
    reach, voters = sketch.longest, near[: tuned.VOTERS, None]
    offsets, inside = np.arange(-reach, length + reach), np.s_[reach : reach + length]
    inner = np.clip(offsets, 0, length)
    starts, stops = trial.starts[voters], trial.stops[voters]
    idle, costs = sketch.activity.idle(trial.start + length // 2), sketch.measure.costs
    theirs = sketch.at(
        starts + inner * (stops - starts) // length + offsets - inner, idle
    )
    own = sketch.at(trial.start + offsets, idle)
    activity, around = costs(own, idle), costs(theirs, idle)
    # Other loads come and go, so the median of the occurrences leaves them out.
    around = np.median([activity, *around], axis=0)
    base = min(
        np.quantile(np.delete(around, inside), tuned.BASE),
        tuned.FAINT**sketch.measure.power * activity[inside].max(),
    )
    apart = np.median(costs(theirs, own), axis=0)
    is_active = around > max(base, sketch.activity.flicker)
    agrees = is_active & (apart < tuned.AGREEING * activity)
    mass = np.cumsum((activity * agrees)[inside])
    if not mass[-1]:
        return trial.start, trial.start
    ends = np.searchsorted(mass / mass[-1], [tuned.CORE, 1 - tuned.CORE])
    first, last = reach + int(ends[0]), reach + int(ends[1]) + 1
    votes = np.where(agrees, 1, -tuned.PAUSE)
    before, after = (
        int(np.append(0, side).cumsum().argmax())
        for side in (votes[:first][::-1], votes[last:])
    )
    if before + last - first + after <= sketch.longest:  # or else the log is periodic
        first, last = first - before, last + after
    return trial.start - reach + first, trial.start - reach + last
