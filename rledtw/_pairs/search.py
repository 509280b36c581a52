"""Every occurrence of a pattern in a long series."""

from __future__ import annotations

from typing import Any

import numpy as np

from rledtw._core.encoded import Encoded
from rledtw._engine import dispatch
from rledtw._engine.options import Options
from rledtw._engine.search import MOST_MATCHES, find, too_many
from rledtw._pairs.background import SQUARED, above_base, cost_for, pattern_of
from rledtw._pairs.matches import Matches, is_collection
from rledtw._series import costs, members, penalties
from rledtw._series.about import About
from rledtw._series.arrays.inputs import Ints
from rledtw._series.costs import Cost
from rledtw._series.runs import Runs, wrap
from rledtw._system import bars, checks
from rledtw._tuning.work import NANOSECONDS_A_BLOCK

_MATCH = np.dtype([("start", np.int64), ("stop", np.int64), ("distance", np.float64)])


def search(
    query: Any,
    series: Any,
    k: int | None = 1,
    *,
    background: bool = False,
    cost: Cost = SQUARED,
    penalty: float | None = None,
    cutoff: float | None = None,
    workers: int | None = None,
    progress: bool | None = None,
) -> Matches:
    """Find the k slices of a series that are nearest to a query, exactly.

    The first match is the slice with the least `distance` to the query. Each next one
    is the best slice that shares no sample with those before. Of equal ones the
    earliest stop wins, and then the latest start.

    Parameters
    ----------
    query
        `Runs`, or anything that `encode` takes.
    series
        The same; or a mapping of series, or a list of `Runs`. The result is then the best
        k over all of them, and no match spans two.
    k
        The most matches to give. None takes all within `cutoff`. Over ten million
        matches are a ValueError.
    background
        The series is a whole home's: the pattern stands on a drifting base, among other loads.
        The query loses its least value, the series loses `series.baseline(len(query))`, and the
        default cost is "one_sided". Cut the query with some idle time on both sides.
    cost
        As for `distance`.
    penalty
        As for `distance`. By default it is `0.1 * query.var()`, and for "one_sided" it is
        `4 * mean(abs(query - median(query)))`. For other costs it is a tenth of the mean cost
        between the query and the flat line that fits it best. With 0, a short blip matches a
        long cycle as well as another cycle does.
    cutoff
        Give no match whose distance is greater.
    workers
        As for `distance`.
    progress
        As for `pdist`.

    >>> list(search([0, 7, 7, 0], [0, 7, 0, 0, 0, 7, 7, 0, 0]))
    [(4, 8, 0.0)]
    """
    options = Options(
        cost=cost_for(cost, background),
        cutoff=cutoff,
        penalty=0 if penalty is None else penalty,
        workers=workers,
    )
    if k is None and cutoff is None:
        raise ValueError("k=None takes every match within cutoff=, so it needs one")
    wanted = MOST_MATCHES + 1
    if k is not None:
        wanted = min(wanted, checks.as_count(k, "k", 1))
    bars.check(progress)
    keys, logs = logs_of(series)
    options, x, encoded, abouts = _prepared(query, logs, keys, options)
    if background:
        x = pattern_of(x)
        encoded = [above_base(wrap(y), x.size)._encoded for y in encoded]
    if penalty is None:
        options = options.but(penalty=penalties.for_query(x, options))
    work = NANOSECONDS_A_BLOCK * x.runs * sum(y.runs for y in encoded)
    with bars.bar(progress, sum(y.size for y in encoded), work, "sample") as advance:
        found, places = best_matches(x, encoded, options, wanted, advance)
    return as_matches(found, places, options.penalty, keys, abouts, background)


def as_matches(
    found: Any,
    places: Ints,
    penalty: float,
    keys: list[Any] | None,
    abouts: list[About],
    background: bool,
) -> Matches:
    """From what `best_matches` gives."""
    starts, stops, distances = (
        found[name].copy() for name in ("start", "stop", "distance")
    )
    clocks = {
        None if keys is None else keys[place]: clock
        for place in ([0] if keys is None else sorted(set(places.tolist())) or [0])
        if (clock := abouts[place].clock) and clock.is_complete
    }
    named = None if keys is None else [keys[place] for place in places.tolist()]
    return Matches(starts, stops, distances, penalty, named, clocks, background)


def logs_of(series: Any) -> tuple[list[Any] | None, list[Any]]:
    """The series to search, and their keys unless there is just the one."""
    if type(series) is Runs or not is_collection(series):
        return None, [series]
    logs = list(members.members(series, "series"))
    if not logs:
        raise members.empty(series, "series")
    return members.keys_of(series) or list(range(len(logs))), logs


def _prepared(
    query: Any, logs: list[Any], keys: list[Any] | None, options: Options
) -> tuple[Options, Encoded, list[Encoded], list[About]]:
    """The options, the query, the series, and what each of those series knows."""
    if keys is None:
        names, labels = ("query", "series"), costs.takes_labels(options.cost)
        query, log = costs.encode_pair(query, logs[0], labels, names)
        x, y, options = costs.prepare_pair(query, log, options, names)
        return options, x, [y], [log._about]
    given = costs.Collections(options, query=[query], series=logs)
    options, ((x,), encoded) = given.encode()
    return options, x, encoded, [log._about for log in given.series[1:]]


def best_matches(
    query: Encoded, logs: list[Encoded], options: Options, wanted: int, advance: Any
) -> tuple[Any, Ints]:
    """The best matches over some series, and which series each is in."""
    parts, places, count, sorted_at = [], [], 0, wanted - 1
    for place, log in enumerate(logs):
        packed, rescaled = find(query, log, options, wanted, advance)
        found = np.frombuffer(packed, _MATCH)
        if rescaled and len(found):  # refuse a best distance that has underflowed
            best = wrap(log)[found["start"][0] : found["stop"][0]]
            dispatch.distance(query, best._encoded, options)
        parts.append(found)
        places.append(np.full(len(found), place))
        count += len(found)
        # Sorting only now and then keeps the time in proportion to the number of series.
        last = place == len(logs) - 1
        if len(logs) > 1 and (last or count > min(sorted_at, MOST_MATCHES)):
            found, at = np.concatenate(parts), np.concatenate(places)
            order = np.argsort(found["distance"], kind="stable")[:wanted]
            parts, places, count = [found[order]], [at[order]], len(order)
            sorted_at = count + count // 2
            if count > MOST_MATCHES:
                raise too_many()
            if count == wanted and not last:  # the rest need only beat these
                options = options.but(cutoff=parts[0]["distance"][-1])
    return parts[0], places[0]
