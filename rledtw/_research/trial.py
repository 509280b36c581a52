"""Run and time some algorithms on some pairs, in turns."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from statistics import fmean
from typing import Any

from rledtw._core.scratch import Stopped
from rledtw._engine.options import options_in
from rledtw._research.entrants import Entrant, Method, Pair, is_exact
from rledtw._system import printing

Row = dict[str, Any]

OVER_BUDGET = "over the budget"
UNCHECKED = "not checked: the exact value needs a larger budget"
_TIMED_FOR = 0.005  # seconds, for which a short round is repeated
_WRONG = 1e-9  # relative; ours agree to a tenth of that
_UNTAKEN = {  # by the baselines, unless each has this value
    "window": ("window", None),
    "penalty": ("penalty", 0),
    "steps": ("other steps", "symmetric1"),
    "normalized": ("normalising", False),
    "channels": ("channels apart", "together"),
}


def as_pairs(pairs: Sequence[Any], given: dict[str, Any]) -> list[Pair]:
    """`given` has the distance options among other arguments."""
    options = options_in(given)
    untaken = [what for name, (what, usual) in _UNTAKEN.items() if given[name] != usual]
    untaken += ["weights"] * (given["channel_weights"] is not None)
    return [Pair(x, y, options, next(iter(untaken), None)) for x, y in pairs]


class _Deadline:
    def __init__(self, seconds: float) -> None:
        self.seconds, self.began = seconds, 0.0

    def is_set(self) -> bool:
        return time.perf_counter() - self.began > self.seconds


class _Runner:
    """One algorithm's row, round after round."""

    def __init__(
        self, name: str, method: Method, pairs: list[Pair], budget: float, is_cold: bool
    ) -> None:
        self._is_cold = is_cold and callable(method)
        self._entrants: list[Entrant] = [pair.entrant(method) for pair in pairs]
        self._is_own, self._deadline = callable(method), _Deadline(budget)
        self._over = f"{OVER_BUDGET} of {printing.duration(budget)}"
        self.values: list[float] = []
        self.times: list[float] = []  # of each round, for a pair
        units = {own.unit for own in self._entrants}
        predicted = [
            own.predicted for own in self._entrants if own.predicted is not None
        ]
        self.row: Row = dict.fromkeys(
            ("name", "value", "error", "time", "predicted", "work")
        )
        self.row |= {"name": name, "predicted": fmean(predicted) if predicted else None}
        self.row |= {"unit": "mixed" if len(units) > 1 else units.pop()}
        self.row["note"] = ", ".join(dict.fromkeys(own.note for own in self._entrants))
        self.is_done = False
        refusal = next(filter(None, (own.refusal for own in self._entrants)), None)
        if refusal or max(predicted, default=0) > budget:
            self._end(f"skipped: {refusal or self._over}")

    def _end(self, note: str) -> None:
        self.is_done, self.row["note"] = True, note

    def take_turn(self) -> None:
        times: list[float] = []
        try:
            if self._is_cold and not self.is_done:  # a function may compile at first
                self._is_cold = False
                self._entrants[0].call(self._deadline)
            began = time.perf_counter()
            while not self.is_done and len(times) < 100:
                times.append(self._run_all())
                if time.perf_counter() - began > _TIMED_FOR:
                    break
        except Stopped:
            self._end(f"stopped: {self._over}")
        except Exception as error:
            if self._is_own:
                self._end(
                    f"raised {type(error).__name__}: {' '.join(str(error).split())[:100]}"
                )
            elif isinstance(error, MemoryError):
                self._end("skipped: does not fit in memory")
            elif isinstance(error, ValueError) and str(error).startswith("method="):
                self._end(
                    f"skipped: {str(error).partition(';')[0]}"
                )  # it lacks an option
            else:
                raise
        if times:
            self.times.append(min(times) / len(self._entrants))
            self.row["time"] = min(self.times)

    def _run_all(self) -> float:
        deadline, found, total = self._deadline, [], 0.0
        for call, *_ in self._entrants:
            busy, deadline.began = time.process_time(), time.perf_counter()
            found.append(call(deadline))
            seconds = time.perf_counter() - deadline.began
            # CPU time leaves other programs out, but its clock is too coarse for short calls.
            total += min(seconds, time.process_time() - busy or seconds)
            if seconds > deadline.seconds:  # a function cannot be stopped, only dropped
                self._end(self._over)
                if len(found) < len(self._entrants):
                    raise Stopped
        self.values = [value for value, _ in found]
        work = [own for _, own in found if own is not None]
        self.row["value"] = sum(own / len(found) for own in self.values)
        self.row["work"] = round(fmean(work)) if len(work) == len(found) else None
        return total

    def judge(self, exact: list[float]) -> None:
        """The error is the mean size of the relative ones, with the sign of their sum."""
        if self._is_own and self.values and not exact:
            self._remark(UNCHECKED)
        if not self.values or not exact:
            return
        errors = [
            (value - right) / right if right else value and value * math.inf
            for value, right in zip(self.values, exact, strict=True)
        ]
        self.row["error"] = math.copysign(
            sum(map(abs, errors)) / len(errors), sum(errors)
        )
        wrong = sum(not abs(error) <= _WRONG for error in errors)
        if self._is_own and wrong:
            share = f" on {wrong} of {len(errors)} pairs" * (len(errors) > 1)
            self._remark(f"off by {100 * self.row['error']:.3g}%{share}")

    def _remark(self, words: str) -> None:
        self.row["note"] = ", ".join(filter(None, [words, self.row["note"]]))


def hold(
    pairs: list[Pair],
    methods: dict[str, Method],
    budget: float,
    rounds: int = 1,
    is_cold: bool = True,
) -> list[tuple[Row, list[float]]]:
    """Each algorithm's row, and its time in each round."""
    runners = [
        _Runner(name, method, pairs, budget, is_cold)
        for name, method in methods.items()
    ]
    for _ in range(rounds):
        for runner in runners:
            runner.take_turn()
    sure = (
        own
        for own, method in zip(runners, methods.values(), strict=True)
        if is_exact(method)
    )
    exact = next(filter(None, (runner.values for runner in sure)), [])
    if not exact and any(runner.values for runner in runners):
        reference = _Runner("auto", "auto", pairs, budget, False)
        reference.take_turn()
        exact = reference.values
    for runner in runners:
        runner.judge(exact)
    return [(runner.row, runner.times) for runner in runners]
