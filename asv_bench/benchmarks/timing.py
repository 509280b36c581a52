"""Timing on a noisy machine."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any


def seconds(call: Callable[[], Any], budget: float = 0.2) -> float:
    """The least time of as many calls as fit in the budget, and at least one."""
    best, spent, repeats = float("inf"), 0.0, 1
    while spent < budget:
        start = time.perf_counter()
        for _ in range(repeats):
            call()
        elapsed = time.perf_counter() - start
        best, spent = min(best, elapsed / repeats), spent + elapsed
        if elapsed < 2e-4:  # too short for the clock
            repeats *= 4
    return best


def a_pair(
    function: Callable[..., Any],
    series: Sequence[Any],
    *extra: Any,
    budget: float = 0.2,
) -> float:
    """Mean seconds for one call on each two consecutive series."""
    pairs = [(*pair, *extra) for pair in pairwise(series)]

    def call_all() -> None:
        for arguments in pairs:
            function(*arguments)

    return seconds(call_all, budget) / len(pairs)


def interleaved(calls: Sequence[Callable[[], Any]], rounds: int = 5) -> list[float]:
    """Each call's least time. They take turns, so that noise hits them alike."""
    times = [[seconds(call, 0.002) for call in calls] for _ in range(rounds)]
    return list(map(min, zip(*times, strict=True)))


def once_each(calls: Sequence[Callable[[], Any]], rounds: int) -> list[float]:
    """The same with only tiny calls repeated at once, lest the CPU learn their branches."""
    times = [[seconds(call, 1e-5) for call in calls] for _ in range(rounds)]
    return list(map(min, zip(*times, strict=True)))
