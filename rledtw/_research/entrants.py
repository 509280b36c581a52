"""The algorithms that can be compared, each made ready to run on one pair."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property, partial
from typing import Any, NamedTuple

from rledtw import baselines
from rledtw._engine import baselines as sweeps
from rledtw._engine import dispatch
from rledtw._engine.choice import STRATEGIES, UNITS
from rledtw._engine.options import Options
from rledtw._pairs.plan import Plan, make_plan
from rledtw._series.costs import encode_pair, prepare_pair, takes_labels
from rledtw._series.runs import Runs
from rledtw._strategies import METHODS

Method = str | Callable[[Runs, Runs], Any]

NAMES = ("auto", *STRATEGIES, *sweeps.BASELINES)
_ALIASES = {"bdtw": "bdtw upper", "awarp": "awarp upper"}


def named(methods: Any) -> dict[str, Method]:
    """The `methods` option, checked."""
    if methods is None:
        methods = [
            "auto",
            *METHODS,
            *(own for own in sweeps.BASELINES if own != "plain"),
        ]
    if isinstance(methods, str) or not isinstance(methods, Iterable):
        methods = [methods]
    if not isinstance(methods, Mapping):
        given = list(methods)
        methods = {getattr(own, "__name__", str(own)): own for own in given}
        if len(methods) < len(given):
            raise ValueError(
                "methods has a name twice; pass a mapping from names of your own"
            )
    if not methods:
        raise ValueError("methods is empty")
    for own in methods.values():
        if not callable(own) and not (
            isinstance(own, str) and own in (*NAMES, *_ALIASES)
        ):
            raise ValueError(
                f"methods has {own!r}, which is no function, nor one of {NAMES}"
            )
    return {
        str(name): own if callable(own) else _ALIASES.get(own, own)
        for name, own in methods.items()
    }


def is_exact(method: Method) -> bool:
    """Whether it is one of ours that always gives the distance."""
    return method in ("auto", *STRATEGIES, "sdtw", "bsdtw", "plain")


class Entrant(NamedTuple):
    """One algorithm on one pair."""

    call: Callable[[Any], tuple[float, float | None]]  # it takes what may stop it
    unit: str | None
    predicted: float | None = None  # seconds
    note: str = ""
    refusal: str | None = None  # why it cannot run


class Pair:
    def __init__(self, x: Any, y: Any, options: Options, untaken: str | None) -> None:
        """`untaken` is an option in use that the baselines lack."""
        self._given, self._untaken = (x, y, options), untaken
        self._x, self._y, self._options = prepare_pair(x, y, options)

    @cached_property
    def _plan(self) -> Plan:
        return make_plan(self._x, self._y, self._options)

    @cached_property
    def _runs(self) -> list[Runs]:
        """The series as they came, since a table of costs recodes them."""
        x, y, options = self._given
        return encode_pair(x, y, takes_labels(options.cost))

    def entrant(self, method: Method) -> Entrant:
        if callable(method):
            x, y = self._runs
            return Entrant(lambda stop: _result(method(x, y)), "own")
        if method in sweeps.BASELINES:
            return self._baseline(method)
        strategy = self._plan.method if method == "auto" else method
        call = partial(
            dispatch.with_work, self._x, self._y, self._options.using(method)
        )
        note = f"takes {strategy}" * (method == "auto")
        return Entrant(call, UNITS[strategy], self._plan.time.get(strategy), note)

    def _baseline(self, name: str) -> Entrant:
        pair, refusal = (self._x, self._y), None
        if self._untaken:
            refusal = f"takes no {self._untaken}"
        elif name == "bsdtw" and baselines._why_not_binary(*pair):
            refusal = "takes only 0 and 1"
        unit = {"sdtw": "entries", "plain": "cells"}.get(name, "blocks")
        call = partial(sweeps.distance, *pair, name, self._options)
        return Entrant(call, unit, 1e-9 * sweeps.forecast(*pair, name), "", refusal)


def _result(found: Any) -> tuple[float, float | None]:
    value, work = (
        found if isinstance(found, tuple) and len(found) == 2 else (found, None)
    )
    if not isinstance(value, numbers.Real) or not isinstance(work, numbers.Real | None):
        raise TypeError(f"it gave {found!r:.60}, not a distance or (distance, work)")
    return float(value), None if work is None else int(float(work))
