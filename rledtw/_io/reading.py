"""The four stages in order, and the one loop that reads a table again.

A pass ends early, or is not trusted, if a late row overturns something that it assumed.
It then says what to assume instead. Each assumption can change only so often.
"""

from __future__ import annotations

from typing import Any

from rledtw._io import series
from rledtw._io.cells import dates
from rledtw._io.options import ReadOptions
from rledtw._io.passes import Assumed, Pass
from rledtw._io.sources.files import naming
from rledtw._io.sources.source import Source
from rledtw._series.collection import Collection
from rledtw._series.runs import wrap
from rledtw._system import bars
from rledtw._system.diagnostics import Doubt, refusal
from rledtw._tuning.work import NANOSECONDS_A_BYTE

Outcome = Collection | ValueError | MemoryError


class Reading:
    """One read of a table. `inspect` looks at its `latest` pass even if it is refused."""

    def __init__(
        self, data: Any, options: ReadOptions, is_inspection: bool = False
    ) -> None:
        self.source, self.options = Source(data, options), options
        self.is_inspection = is_inspection
        self.latest: Pass | None = None
        self.of_array: list[Doubt] = []  # which takes no pass

    @property
    def doubts(self) -> list[Doubt]:
        return self.latest.doubts if self.latest else self.of_array

    def run(self) -> Collection:
        """The series by key. That of a whole table is ()."""
        source, reached = self.source, 0
        shown = self.options.progress if source.size else False
        work = NANOSECONDS_A_BYTE * source.size
        with bars.bar(shown, source.size, work, "B") as advance, naming(source.name):

            def advance_to(done: int) -> None:
                nonlocal reached
                advance(max(0, done - reached))
                reached = max(done, reached)

            source.advance = advance_to
            try:
                return self._in_any_order()
            except ValueError as error:
                if source.guessed and not str(error).isascii():
                    error.args = (f"{error}; if letters look wrong, pass encoding=",)
                raise

    def _in_any_order(self) -> Collection:
        """The series, if every order of day, month and year that fits gives the same."""
        given = self.options.date_order
        first, found = self._outcome([given] if given else list(dates.ORDERS))
        read = first.reader.dates
        for order in read.other_orders():
            # `inspect` shows the times, which always differ.
            if self.is_inspection or _gist(self._outcome([order])[1]) != _gist(found):
                raise refusal(
                    f"the order of day, month and year in dates such as {read.example!r} is "
                    'unclear, and changes the result; pass date_order="dmy", "mdy" or "ymd"',
                    date_order=read.orders[0],
                )
            if isinstance(found, Collection):  # equal samples need not have equal times
                found |= {
                    key: wrap(x._encoded, x._about.unplaced())
                    for key, x in found.items()
                }
        self.latest = first
        if isinstance(found, Exception):
            raise found
        return found

    def _outcome(self, orders: list[str]) -> tuple[Pass, Outcome]:
        """An error in sampling is a result too, as another order's may differ."""
        assumed: Assumed | None = Assumed(self.options, orders)
        while assumed is not None:
            done = self.latest = Pass(self.source, assumed)
            assumed = done.run()
        try:
            return done, series.of_pass(done)
        except (ValueError, MemoryError) as error:
            return done, error


def _gist(outcome: Outcome) -> Any:
    if isinstance(outcome, Exception):
        return repr(outcome)
    return [(key, x, x.step) for key, x in outcome.items()]
