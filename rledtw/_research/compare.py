"""Some algorithms on one pair, side by side."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from rledtw._research import entrants, trial
from rledtw._series.costs import Cost, Weights, Window
from rledtw._system import checks, printing

Formats = dict[str, Callable[[Any], str]]

FORMATS: Formats = {
    "name": str,
    "value": "{:.10g}".format,
    "error": lambda error: "0" if abs(error) <= 1e-10 else f"{100 * error:+.3g}%",
    "time": printing.duration,
    "predicted": printing.duration,
    "work": "{:,}".format,
    "unit": str,
    "note": str,
}


def as_table(rows: list[dict[str, Any]], formats: Formats) -> str:
    cells = [
        ["" if row[key] is None else show(row[key]) for key, show in formats.items()]
        for row in rows
    ]
    return printing.table(list(formats), cells)


@dataclass(frozen=True, repr=False)
class Comparison:
    """The result of `compare`. It prints as a table."""

    _rows: list[dict[str, Any]]

    def to_records(self) -> list[dict[str, Any]]:
        """A dict for each algorithm, ready for `pandas.DataFrame`.

        The keys are name, value, error (relative to the exact value), time and predicted (in
        seconds), work, unit (of the work) and note. What was not measured is None.
        """
        return [dict(row) for row in self._rows]

    def __repr__(self) -> str:
        return as_table(self._rows, FORMATS)


Comparison.__module__ = "rledtw._compare"  # as released pickles name it


def compare(
    x: Any,
    y: Any,
    *,
    methods: Any = None,
    window: Window = None,
    cost: Cost = "squared",
    penalty: float = 0,
    steps: str = "symmetric1",
    normalized: bool = False,
    channels: str = "together",
    channel_weights: Weights = None,
    budget: float = 2.0,
) -> Comparison:
    """Run and time some algorithms on one pair, on one thread.

    Parameters
    ----------
    methods
        A list of names: "auto", `METHODS`, shortcuts and baselines. Or a mapping from names of
        your own to those or to functions. `f(x, y)` gets two `Runs`, and gives the distance
        or (distance, work). By default it is "auto", the methods and the paper's baselines.
    budget
        Seconds for one call. One of ours is skipped if it is predicted to take longer, and
        is stopped if it does. A function cannot be stopped.

    A row's note says why it was skipped, or that a function raised or how far it was off. The other
    options are those of `distance`, and a function has to apply them itself.
    """
    pairs = trial.as_pairs([(x, y)], locals())
    found = trial.hold(
        pairs, entrants.named(methods), checks.as_amount(budget, "budget")
    )
    return Comparison([row for row, _ in found])
