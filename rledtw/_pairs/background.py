"""`background=True`: a series is the sum of a pattern, a drifting base and other loads."""

from __future__ import annotations

from typing import Any

from rledtw._core.encoded import Encoded
from rledtw._engine.opening import opening
from rledtw._series.about import NOTHING
from rledtw._series.arithmetic import finite
from rledtw._series.runs import Runs, wrap
from rledtw._series.series import rows_of
from rledtw._system import checks

SQUARED = checks.Unsaid("squared")  # the default cost, unless there is a background


def cost_for(cost: Any, background: bool) -> Any:
    """The cost that a call runs with."""
    if not checks.as_flag(background, "background"):
        return str(cost) if cost is SQUARED else cost
    if isinstance(cost, str) and cost != "mismatch":
        return "one_sided" if cost is SQUARED else cost
    raise ValueError(
        "background=True takes a base load off amounts, so it does not go with labels, "
        'cost="mismatch" or a cost of your own'
    )


def above_base(x: Runs, width: int) -> Runs:
    """`x - x.baseline(width)`, without the clock. Both have the runs of x, which spares a merge."""
    return finite(
        x,
        rows_of(x) - opening(x._encoded, width),
        x.lengths,
        NOTHING,
        "a value less its base",
    )


def pattern_of(query: Encoded) -> Encoded:
    """A query without its base, which is its least value."""
    if query.runs == 1:
        raise ValueError(
            "the query is flat, so nothing is left of it once background=True has taken its "
            "base off; cut it with some idle time on both sides"
        )
    return above_base(wrap(query), query.size)._encoded
