"""`search` on a log that keeps coming. Only its end is kept, and searched again as it grows."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from rledtw._engine.options import Options
from rledtw._live.certainty import Pattern
from rledtw._live.stream import Stream, check_format
from rledtw._pairs.background import SQUARED, above_base, cost_for, pattern_of
from rledtw._pairs.matches import Matches
from rledtw._series import costs, members, penalties
from rledtw._series.costs import Cost
from rledtw._series.runs import Runs, wrap
from rledtw._system import checks
from rledtw._tuning import work


class _State(NamedTuple):
    stream: Stream
    searched: int = 0  # its size at the last search,
    glanced: int = 0  # ... and at the last rough one
    given: int = 0  # the sample up to which all matches have been given
    raw: Stream | None = None  # the log with its base load, if there is a background


class Matcher:
    """Find each occurrence of a query in a log that keeps coming.

    Together, the results of all calls are those of `search(query, log, k=None, cutoff=cutoff)`,
    counted from the start of the log. A call that fails changes nothing, and a matcher can be
    pickled at any time. `background`, `cost` and `penalty` are as for `search`. With a background
    each match comes one length of the query later, as the baseline has to look that far ahead.

    >>> matcher = Matcher([0, 7, 7, 0], cutoff=1)
    >>> list(matcher.feed([0, 0, 7])), list(matcher.feed([7, 0, 0]))
    ([], [(1, 5, 0.0)])
    """

    __module__ = "rledtw.live"

    def __init__(
        self,
        query: Any,
        cutoff: float,
        *,
        background: bool = False,
        cost: Cost = SQUARED,
        penalty: float | None = None,
    ) -> None:
        cost = cost_for(cost, background)
        options = Options(cost=cost, penalty=0 if penalty is None else penalty)
        cutoff = checks.as_amount(cutoff, "cutoff")
        if cutoff == math.inf:
            raise ValueError("cutoff must be finite, or every slice would be a match")
        series = members.runs_of([query], "query", costs.takes_labels(cost))
        options, series = costs.by_label(options, series, lambda _: "query")
        ready, ((coded,),) = costs.Collections(options, query=series).encode()
        coded = pattern_of(coded) if background else coded
        self.penalty_ = (
            penalties.for_query(coded, ready) if penalty is None else options.penalty
        )
        self._open(series[0], cutoff, options.cost, background)

    def _open(self, query: Runs, cutoff: float, cost: Any, background: bool) -> None:
        self._query = query
        shape = pattern_of(query._encoded) if background else query._encoded
        self._pattern = Pattern(wrap(shape), cutoff, cost, self.penalty_)
        self._step = (
            len(query) // work.ROUGH_QUERY if query.n_runs > work.ROUGH_QUERY else 1
        )
        self._rough = self._pattern.thinned(self._step)
        empty = Stream.like([query], Options(cost=cost))
        self._state = _State(empty, raw=empty if background else None)

    def feed(self, x: Any) -> Matches:
        """Add samples as for `Tracker.feed`, and give the matches that have become certain."""
        return self._take((self._state.raw or self._state.stream).fed(x).stream)

    def event(self, time: Any, value: Any) -> Matches:
        """The same for a reading that holds until the next, as for `Tracker.event`."""
        return self._take(
            (self._state.raw or self._state.stream).with_event(time, value).stream
        )

    def flush(self) -> Matches:
        """End the log, and give the other matches. Any more samples are searched apart."""
        stream, raw = self._state.stream, self._state.raw
        stream = self._levelled(raw, raw.size, raw.size).stream if raw else stream
        log = stream.samples()
        found = self._placed(
            stream, None if log is None else self._pattern.search(log), log
        )
        self._state = _State(
            stream.ended(), stream.size, stream.size, 0, raw and raw.ended()
        )
        return found

    def _levelled(self, raw: Stream, known: int, final: int) -> _State:
        """Take the baseline of the `known` samples off those up to `final`."""
        stream, width = self._state.stream._replace(about=raw.about), len(self._query)
        if final > stream.size and (kept := raw.samples()):
            first = raw.size - len(kept)
            new = above_base(kept[: known - first], width)[
                stream.size - first : final - first
            ]
            stream = stream.grown(new).stream
            raw = raw.keeping(kept[max(0, final - width - first) :])
        return self._state._replace(stream=stream, raw=raw)

    def _take(self, stream: Stream) -> Matches:
        state = self._state._replace(stream=stream)
        if state.raw:
            known = stream.size - stream.has_latest
            state = self._levelled(stream, known, known + 1 - len(self._query))
        stream, kept, pattern = state.stream, None, self._pattern
        if self._step == 1 or stream.size - state.glanced >= work.GLANCE_AFTER * len(
            self._query
        ):
            kept = stream.samples()
            state = state._replace(stream=stream.keeping(kept), glanced=stream.size)
        if (
            kept is None
            or len(kept) == stream.has_latest
            or not self._is_due(kept, state)
        ):
            self._state = state
            return self._placed(stream, None, None)
        log = kept[:-1] if stream.has_latest else kept
        found = pattern.search(log)
        start = pattern.certain_to(log, found)
        certain = self._placed(stream, found[found.stops <= start], kept)
        first_waiting = int(
            found.starts[found.starts >= start].min(initial=len(log) - 1)
        )
        given = max(state.given, stream.size - len(kept) + start)
        if (tied := pattern.tied_from(log, found, start)) < start:
            start = tied
        else:
            start = pattern.needed_from(log, start, first_waiting + 1)
        stream = stream.keeping(kept[start:] if start < len(kept) else None)
        self._state = _State(stream, stream.size, stream.size, given, state.raw)
        return certain

    def _is_due(self, log: Runs, state: _State) -> bool:
        """Whether a real search is due.

        For a long query, a rough search in every few samples must first suggest that a match is
        certain. That spares work, but may delay a match by a few lengths of the query.
        """
        waited = (state.stream.size - state.searched) / len(self._query)
        if self._step == 1 or waited >= work.LONGEST_WAIT:
            return True
        rough = log[:: self._step]
        found = self._rough.search(rough)
        return (
            self._rough.certain_to(rough, found) > 0
            if found
            else waited >= work.IDLE_WAIT
        )

    def _placed(
        self, stream: Stream, found: Matches | None, kept: Runs | None
    ) -> Matches:
        """Matches in what is kept, as matches in the whole log."""
        clock = stream.about.clock
        clocks = {None: clock} if clock and clock.is_complete else {}
        if found is None or kept is None:
            none = np.empty(0, np.int64)
            return Matches(none, none, np.empty(0), self.penalty_, None, clocks)
        first = stream.size - len(kept)
        found = found[found.starts + first >= self._state.given]
        return Matches(
            found.starts + first,
            found.stops + first,
            found.distances,
            self.penalty_,
            None,
            clocks,
        )

    def __getstate__(self) -> dict[str, Any]:
        stream, *looks, raw = self._state
        return (
            stream.stored()
            | self._pattern._asdict()
            | {"query": self._query, "looks": looks, "raw": raw and raw.stored()}
        )

    def __setstate__(self, stored: dict[str, Any]) -> None:
        check_format(stored)
        self.penalty_ = stored["penalty"]
        raw = stored.get("raw")  # which format 1 lacks
        self._open(stored["query"], stored["cutoff"], stored["cost"], bool(raw))
        restored = self._state.stream.restored
        state = _State(restored(stored), *stored["looks"])
        self._state = state._replace(raw=raw and restored(raw))

    def __repr__(self) -> str:
        size = (self._state.raw or self._state.stream).size
        return f"<Matcher: cutoff {self._pattern.cutoff:g}, {size:,} samples>"
