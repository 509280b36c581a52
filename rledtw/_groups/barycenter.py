"""`barycenter`."""

from __future__ import annotations

from typing import Any

import numpy as np

from rledtw._engine.options import Options
from rledtw._groups import starts
from rledtw._groups.rounds import Members
from rledtw._many.pools import Place
from rledtw._series.arrays.inputs import MAX_SAMPLES
from rledtw._series.costs import Window
from rledtw._series.runs import Runs
from rledtw._system import bars, checks

# The most members to pick a medoid from, so that a large collection needs few pairs.
_CANDIDATES = 64


def barycenter(
    X: Any,
    *,
    weights: Any = None,
    init: Any = None,
    length: int | None = None,
    max_runs: int | None = None,
    window: Window = None,
    penalty: float = 0,
    max_iter: int = 30,
    tol: float = 1e-5,
    workers: int | None = None,
    progress: bool | None = None,
    client: Any = None,
) -> Runs:
    """The average of some series under DTW, by DBA, without expanding their runs.

    Each round aligns the average with every series, and moves each of its samples to
    the mean of the values that it was matched with. That never raises the weighted sum
    of squared distances, but it may end in a local minimum.

    Parameters
    ----------
    X
        A collection of series of numbers, as for `pdist`.
    weights
        One for each series; by default all are 1.
    init
        The series to start from. By default it is the medoid: the member with the least
        such sum, among at most 64 that are spread evenly over the collection.
    length
        The average's samples, to which the start is stretched; by default its own.
    max_runs
        The most runs that the average may have; by default twice the median of the
        series, and at least 16.
    window, penalty
        As for `distance`.
    max_iter, tol
        Stop after so many rounds, or when one lowers the sum by no more than this share.
    workers, progress, client
        As for `pdist`. None of them changes the result.

    >>> barycenter([[0, 0], [4, 4]], weights=[3, 1])
    Runs([1], [2])
    """
    options = Options(window=window, penalty=penalty)
    place = Place(workers, progress, client)
    max_iter = checks.as_count(max_iter, "max_iter", 0)
    tol = checks.as_amount(tol, "tol")
    most_runs = starts.as_most_runs(max_runs)
    if length is not None and checks.as_count(length, "length", 1) > MAX_SAMPLES:
        raise ValueError(f"length is {length}, but a series has at most 2**53 samples")
    runs = starts.numeric(X, "X")
    shares = starts.as_weights(weights, len(runs), "weights")
    given = [] if init is None else starts.numeric([init], "init")
    options, given = starts.settled(options, runs, given)
    kept = np.flatnonzero(shares)
    runs, shares = [runs[index] for index in kept], shares[kept]
    # A power of two keeps the sums in range, and changes no digit.
    shares = np.ldexp(shares, -np.frexp(shares.max())[1])
    series = [x._encoded for x in runs]
    most_runs = most_runs or starts.usual_runs(series)

    with place.pool() as pool:
        members = Members(series, shares, options, pool)
        work = max_iter * members.nanoseconds
        with bars.bar(progress, None, work, "round") as advance:
            average = given[0]._encoded if given else members.medoid(_CANDIDATES)
            if length is not None:
                average = starts.stretched(average, int(length))
            average = starts.within(average, most_runs)
            rounds = members.averages(average, most_runs)
            for _ in range(max_iter):
                average, cost, earlier = next(rounds)
                advance(1)
                if cost == 0 or cost >= earlier * (1 - tol):
                    break
    return starts.as_average(average, runs)
