"""Numbers about one pair of series."""

from __future__ import annotations

from typing import Any

from rledtw._engine import dispatch
from rledtw._engine.options import Options
from rledtw._series.costs import Cost, Weights, Window, encode_pair, prepare_pair
from rledtw._series.runs import Runs


def distance(
    x: Any,
    y: Any,
    method: str = "auto",
    *,
    window: Window = None,
    cost: Cost = "squared",
    penalty: float = 0,
    steps: str = "symmetric1",
    normalized: bool = False,
    channels: str = "together",
    channel_weights: Weights = None,
    open_begin: bool = False,
    open_end: bool = False,
    cutoff: float | None = None,
    workers: int | None = None,
) -> float:
    """The exact Dynamic Time Warping distance between two series.

    Parameters
    ----------
    x, y
        `Runs`, or anything that `encode` takes.
    method
        "auto", or one of `METHODS`. All give the same value.
    window
        A Sakoe-Chiba radius r in samples. For lengths m and n, sample i may be
        matched with sample j if min(0, n-m) - r <= j - i <= max(0, n-m) + r.
        Or a time such as "1h", if the series know their step: the whole steps that fit.
        Or a share of the longer series, such as "10%".
    cost
        "squared" (the root of the summed squared differences), "absolute" (the
        summed absolute differences), "one_sided" (the same, but four times as much where y
        is below x) or "mismatch" (how many matches differ), which also takes labels.
        Or the user's own, whose total is the result: a square
        table indexed by the codes 0, 1, ..., or a function of two broadcastable arrays
        with the channels last, which is called on the distinct values.
        A frame with labels, or a dict such as {("W", "N1"): 0.5}, is looked up by label.
    penalty
        Added to the total for each step that is not diagonal, in the units of the
        local cost and before any root. Without one, durations do not count.
    steps
        "symmetric1", in which each step pays its cell once, or "symmetric2", in which a
        diagonal step pays it twice, as in dtw-python and R. That takes no penalty, and
        no method but "auto" and "full".
    normalized
        Divide the total by m + n, before any root.
    channels
        "together", or "apart" to warp each channel alone and add the totals.
    channel_weights
        A factor for each channel's squared or absolute cost.
    open_begin, open_end
        All of x is matched, but the start or the end of y may be left out for free.
        With `open_end` alone, a window is |i - j| <= r, and y must be long enough for that.
    cutoff
        Give `inf`, usually sooner, if the distance is greater than this.
    workers
        The most threads to use, which changes no bit. By default "auto" takes all cores,
        or OMP_NUM_THREADS, once a call is long enough to gain, and a named method takes one.

    >>> distance([0, 3], [1, 1], cost="absolute")
    3.0
    """
    options = Options(
        method,
        window,
        cost,
        cutoff,
        penalty,
        steps,
        normalized,
        channels,
        channel_weights,
        open_begin,
        open_end,
        workers,
    )
    # Even the call of `prepare_pair` would show on a short pair.
    alike = type(x) is type(y) is Runs and x._units == y._units
    if alike and options.ready and (not x._about.is_labels or cost == "mismatch"):
        return dispatch.distance(x._encoded, y._encoded, options)
    return dispatch.distance(*prepare_pair(x, y, options))


def bounds(
    x: Any,
    y: Any,
    *,
    cost: Cost = "squared",
    penalty: float = 0,
    steps: str = "symmetric1",
    normalized: bool = False,
    channels: str = "together",
    channel_weights: Weights = None,
) -> tuple[float, float]:
    """A lower and an upper bound on `distance(x, y, cost=cost, ...)`, in O(kl) time.

    The bounds are sums in another order than the distance, so where one is tight
    it may be off by a rounding error. With symmetric2 steps, both are the distance.

    >>> bounds([0, 0, 0, 0], [1, 3, 3], cost="absolute")
    (7.0, 10.0)
    """
    options = Options(
        "auto", None, cost, None, penalty, steps, normalized, channels, channel_weights
    )
    return dispatch.bounds(*prepare_pair(x, y, options))


def kappa(x: Any, y: Any) -> int:
    """The number of cells in which a block diagonal meets a block boundary.

    The "kappa" method takes time in proportion to it.
    """
    return dispatch.intersections(*(own._encoded for own in encode_pair(x, y, False)))
