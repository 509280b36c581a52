"""`study`: how the time and the work of some algorithms grow."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from rledtw._research import entrants, trial
from rledtw._research.compare import FORMATS, as_table
from rledtw._research.trial import OVER_BUDGET, UNCHECKED, Row
from rledtw._series.costs import Cost, Weights, Window
from rledtw._system import checks


@dataclass(frozen=True, repr=False)
class Study:
    """The result of `study`. It prints as a table, and then each algorithm's exponents."""

    __module__ = "rledtw"
    _rows: list[Row]

    def to_records(self) -> list[Row]:
        """A dict for each size and algorithm, with the keys of `compare`, `size` and `spread`.

        The time is the least of the rounds, and the spread the share by which the slowest
        exceeds it. For a list of pairs, all figures are means.
        """
        return [dict(row) for row in self._rows]

    def to_pandas(self) -> Any:
        """The records as a frame."""
        import pandas as pd

        return pd.DataFrame(self._rows)

    @property
    def exponents(self) -> dict[str, tuple[float | None, float | None]]:
        """By name, the powers of the size with which time and work grow, by least squares.

        One is None without two sizes to fit. So is that of work whose unit changes.
        """
        found = {}
        for name, rows in self._by_name().items():
            units = {row["unit"] for row in rows if row["work"]}
            is_alike = len(units) == 1 and "mixed" not in units
            found[name] = (
                _slope(rows, "time"),
                _slope(rows, "work") if is_alike else None,
            )
        return found

    def _by_name(self) -> dict[str, list[Row]]:
        found: dict[str, list[Row]] = {}
        for row in self._rows:
            found.setdefault(row["name"], []).append(row)
        return found

    def __repr__(self) -> str:
        by_name = self._by_name()
        ran = {
            name: rows
            for name, rows in by_name.items()
            if any(row["time"] for row in rows)
        }
        summary = []
        for name, (time, work) in self.exponents.items():
            rows = by_name[name]
            errors = [row["error"] for row in rows if row["error"] is not None]
            worst = max(
                errors,
                key=lambda own: abs(own) if own == own else math.inf,
                default=None,
            )
            note = "" if name in ran else rows[0]["note"]
            if sizes_left := [row["size"] for row in rows if UNCHECKED in row["note"]]:
                note = f"not checked at {', '.join(map('{:,}'.format, sizes_left))}"
            summary.append(
                {"name": name, "time exponent": time, "work exponent": work}
                | {"worst error": worst, "note": note}
            )
        powers = dict.fromkeys(("time exponent", "work exponent"), "{:.2f}".format)
        sizes = {
            "name": str,
            "size": "{:,}".format,
            **FORMATS,
            "spread": "{:.0%}".format,
        }
        sizes["note"] = sizes.pop("note")
        tables = (
            as_table([row for rows in ran.values() for row in rows], sizes),
            as_table(
                summary,
                {"name": str, **powers, "worst error": FORMATS["error"], "note": str},
            ),
        )
        return "\n\n".join(tables)


def _slope(rows: list[Row], key: str) -> float | None:
    points = np.log([(row["size"], row[key]) for row in rows if (row[key] or 0) > 0])
    return (
        float(np.polyfit(points[:, 0], points[:, 1], 1)[0]) if len(points) > 1 else None
    )


def study(
    family: Callable[[Any, np.random.Generator], Any],
    sizes: Iterable[int],
    *,
    methods: Any = None,
    repeat: int = 3,
    budget: float = 2.0,
    seed: int = 0,
    window: Window = None,
    cost: Cost = "squared",
    penalty: float = 0,
    steps: str = "symmetric1",
    normalized: bool = False,
    channels: str = "together",
    channel_weights: Weights = None,
) -> Study:
    """Run `compare` at each size, on one thread, and fit how time and work grow.

    Parameters
    ----------
    family
        `family(size, rng)` gives a pair or a list of pairs. `rledtw.families` has some.
    sizes
        Whole numbers, which are taken in rising order.
    methods, budget
        As for `compare`. An algorithm that passes the budget is dropped from larger sizes.
    repeat
        How many rounds to time, in turns, on the same pairs.
    seed
        With the size, it fixes what `rng` gives.

    The other options are those of `distance`.
    """
    given = dict(locals())
    if not callable(family):
        raise TypeError(
            f"family must be a function such as rledtw.families.noise, not {family!r}"
        )
    if not isinstance(sizes, Iterable) or isinstance(sizes, str):
        raise TypeError(f"sizes must be some whole numbers, not {sizes!r}")
    sizes = sorted({checks.as_count(size, "each of sizes", 1) for size in sizes})
    if not sizes:
        raise ValueError("sizes is empty")
    left, budget = entrants.named(methods), checks.as_amount(budget, "budget")
    repeat, seed = (
        checks.as_count(repeat, "repeat", 1),
        checks.as_count(seed, "seed", 0),
    )
    rows: list[Row] = []
    latest: dict[str, Row] = {name: {} for name in left}
    for size in sizes:
        dropped = {"size": size, "note": f"dropped: {OVER_BUDGET} at a smaller size"}
        latest = {
            name: dict.fromkeys(row) | {"name": name} | dropped
            for name, row in latest.items()
        }
        if left:
            pairs = _as_list(family(size, np.random.default_rng([seed, size])))
            for row, times in trial.hold(
                trial.as_pairs(pairs, given), left, budget, repeat, not rows
            ):
                spread = max(times) / min(times) - 1 if times else None
                latest[row["name"]] = {"size": size} | row | {"spread": spread}
                if OVER_BUDGET in row["note"]:
                    del left[row["name"]]
        rows += latest.values()
    return Study(rows)


def _as_list(found: Any) -> list[Any]:
    """A pair is a tuple of two series, or a list of two that are no tuples or lists of series."""

    def is_pair(item: Any) -> bool:
        return (
            isinstance(item, tuple | list)
            and len(item) == 2
            and not np.isscalar(item[0])
        )

    if isinstance(found, Iterable) and not hasattr(found, "__len__"):
        found = list(found)
    if isinstance(found, tuple | list) and found:
        holds_pairs = all(map(is_pair, found))
        if holds_pairs or is_pair(found):
            return list(found) if holds_pairs else [found]
    raise TypeError(
        f"family must give a pair of series or a list of pairs, not {found!r:.60}"
    )
