"""Every strategy and baseline on one pair, side by side."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from rledtw import baselines
from rledtw._engine import baselines as sweeps
from rledtw._engine import dispatch
from rledtw._engine.choice import UNITS
from rledtw._engine.options import options_in
from rledtw._pairs.plan import make_plan
from rledtw._series.costs import Cost, Weights, Window, prepare_pair
from rledtw._strategies import METHODS
from rledtw._system import checks, printing

_TIMED_FOR = 0.005  # seconds, for which a short call is repeated


@dataclass(frozen=True, repr=False)
class Comparison:
    """The result of `compare`. It prints as a table."""

    _rows: list[dict[str, Any]]

    def to_records(self) -> list[dict[str, Any]]:
        """A dict for each algorithm, ready for `pandas.DataFrame`.

        The keys are name, value, error (relative to "auto"), time and predicted (in
        seconds), work, unit (of the work) and note. What was not measured is None.
        """
        return [dict(row) for row in self._rows]

    def __repr__(self) -> str:
        formats: dict[str, Callable[[Any], str]] = {
            "name": str,
            "value": "{:.10g}".format,
            "error": lambda error: (
                f"{100 * error:+.3g}%" if abs(error) > 1e-10 else "0"
            ),
            "time": printing.duration,
            "predicted": printing.duration,
            "work": "{:,}".format,
            "unit": str,
            "note": str,
        }
        rows = [
            [
                "" if row[key] is None else show(row[key])
                for key, show in formats.items()
            ]
            for row in self._rows
        ]
        return printing.table(list(formats), rows)


Comparison.__module__ = "rledtw._compare"  # as released pickles name it


def compare(
    x: Any,
    y: Any,
    *,
    window: Window = None,
    cost: Cost = "squared",
    penalty: float = 0,
    steps: str = "symmetric1",
    normalized: bool = False,
    channels: str = "together",
    channel_weights: Weights = None,
    budget: float = 2.0,
) -> Comparison:
    """Run and time "auto", each strategy and each baseline on one pair.

    An algorithm is skipped, with a note that says why, if it is predicted to take
    more than `budget` seconds, cannot fit in memory or does not take this input.
    """
    options = options_in(locals())
    budget = checks.as_amount(budget, "budget")
    x, y, options = prepare_pair(x, y, options)
    pair, planned = (x, y), make_plan(x, y, options)

    rows = []
    for name in ("auto", *METHODS):
        strategy = planned.method if name == "auto" else name
        row = _row(name, planned.time.get(strategy), UNITS[strategy])
        row["note"] = f"takes {strategy}" if name == "auto" else ""
        _measure(row, partial(dispatch.distance, *pair, options.using(name)), budget)
        rows.append(row)

    given = {
        "window": window is not None,
        "penalty": penalty,
        "other steps": steps != "symmetric1",
        "normalising": normalized,
        "channels apart": channels == "apart",
        "weights": channel_weights is not None,
    }
    untaken = next((option for option, is_given in given.items() if is_given), None)
    for name in (name for name in sweeps.BASELINES if name != "plain"):
        row = _row(
            name,
            1e-9 * sweeps.forecast(*pair, name),
            "entries" if name == "sdtw" else "blocks",
        )
        if untaken:
            row["note"] = f"skipped: takes no {untaken}"
        elif name == "bsdtw" and baselines._why_not_binary(*pair):
            row["note"] = "skipped: takes only 0 and 1"
        else:
            _measure(row, partial(sweeps.distance, *pair, name, options), budget)
        rows.append(row)

    exact = rows[0]["value"]
    for row in rows:
        if exact is not None and row["value"] is not None:
            gap = row["value"] - exact
            row["error"] = gap / exact if exact else math.inf if gap else 0.0
    return Comparison(rows)


def _row(name: str, predicted: float | None, unit: str) -> dict[str, Any]:
    row: dict[str, Any] = dict.fromkeys(
        ("name", "value", "error", "time", "predicted", "work")
    )
    return row | {"name": name, "predicted": predicted, "unit": unit, "note": ""}


def _measure(
    row: dict[str, Any], call: Callable[[], tuple[float, float]], budget: float
) -> dict[str, Any]:
    if (row["predicted"] or 0) > budget:
        row["note"] = f"skipped: over the budget of {printing.duration(budget)}"
        return row
    times: list[float] = []
    try:
        while sum(times) < _TIMED_FOR and len(times) < 100:
            start = time.perf_counter()
            value, work = call()
            times.append(time.perf_counter() - start)
    except MemoryError:
        row["note"] = "skipped: does not fit in memory"
    except ValueError as error:
        if row["predicted"] is not None:
            raise
        row["note"] = f"skipped: {str(error).partition(';')[0]}"  # it lacks an option
    else:
        row.update(value=value, work=int(work), time=min(times))
    return row
