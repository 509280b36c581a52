"""What "auto" would do with a pair, and why."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from rledtw._core.encoded import Encoded
from rledtw._engine import dispatch
from rledtw._engine.options import Options
from rledtw._kernels import cpu
from rledtw._series.costs import Cost, Weights, Window, prepare_pair
from rledtw._series.runs import Runs, wrap
from rledtw._system import memory, printing


@dataclass(frozen=True, repr=False)
class Plan:
    """The result of `plan`.

    Attributes
    ----------
    method
        What "auto" runs: one of `METHODS`, or a shortcut such as "hybrid". Later
        versions may add shortcuts.
    m, n, k, l
        The samples and the runs of x and y.
    gcd, lcm
        Of all run lengths.
    kappa_estimate
        About how many intersections the "kappa" method would visit.
    time, memory
        Each strategy's predicted seconds and bytes.
    simd
        The instruction set in use.
    """

    method: str
    m: int
    n: int
    k: int
    l: int  # noqa: E741
    gcd: int
    kappa_estimate: int
    time: dict[str, float]
    memory: dict[str, int]
    simd: str
    _series: tuple[Runs, Runs] = field(compare=False)

    @cached_property
    def lcm(self) -> int:
        return math.lcm(*self._distinct_lengths())

    def _distinct_lengths(self) -> list[int]:
        x, y = self._series
        return list(map(int, np.union1d(x.lengths, y.lengths)))

    def __repr__(self) -> str:
        lcm = 1
        for length in self._distinct_lengths():  # the whole of it can take a while
            lcm = math.lcm(lcm, length)
            if lcm > 10**15:
                break
        rows = [
            (
                name,
                printing.duration(seconds),
                memory.describe(self.memory[name]),
                "<- auto" if name == self.method else "",
            )
            for name, seconds in self.time.items()
        ]
        return (
            f"x: {self.m:,} samples in {self.k:,} runs; "
            f"y: {self.n:,} samples in {self.l:,} runs\n"
            f"gcd {self.gcd:,}, lcm {'over 1e15' if lcm > 10**15 else f'{lcm:,}'}, "
            f"kappa about {self.kappa_estimate:,}, simd {self.simd}\n"
            + printing.table(("strategy", "time", "memory", ""), rows)
        )


Plan.__module__ = "rledtw._plan"  # as released pickles name it


def plan(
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
) -> Plan:
    """Predict each strategy's time and memory, and say which "auto" takes.

    The result prints as a table. Its times are those of the machine on which the
    dispatcher was fitted, so their ratios mean more than their sizes. For channels that
    are warped apart, the times are sums, and the method is that of the slowest channel.
    """
    options = Options(
        "auto",
        window,
        cost,
        None,
        penalty,
        steps,
        normalized,
        channels,
        channel_weights,
    )
    return make_plan(*prepare_pair(x, y, options))


def make_plan(first: Encoded, second: Encoded, options: Options) -> Plan:
    """`plan`, once its arguments are checked."""
    tables = [
        dispatch.forecast(first, second, options, channel)
        for channel in range(first.channels if options.channels == "apart" else 1)
    ]
    method, _, names = max(tables, key=lambda own: _seconds(own[2][own[0]]))
    time, memory = dict.fromkeys(names, 0.0), dict.fromkeys(names, 0)
    for chosen, _, own in tables:
        for name in names:
            # A channel that a shortcut cannot take counts with its own choice.
            estimate = own.get(name) or own[chosen]
            time[name] += _seconds(estimate)
            memory[name] = max(memory[name], round(estimate["memory"]))
    return Plan(
        method=method,
        m=first.size,
        n=second.size,
        k=first.runs,
        l=second.runs,
        gcd=math.gcd(first.gcd, second.gcd),
        kappa_estimate=round(sum(table[1] for table in tables)),
        time=time,
        memory=memory,
        simd=cpu.ACTIVE,
        _series=(wrap(first), wrap(second)),
    )


def _seconds(estimate: dict[str, float]) -> float:
    return 1e-9 * (estimate["setup"] + estimate["sweep"])
