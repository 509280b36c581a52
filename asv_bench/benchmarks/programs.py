"""Whole cycles of some machines: as they run, and laid out in weeks."""

from __future__ import annotations

import functools

import numpy as np

import rledtw
from rledtw import Runs

from . import workloads

Key = tuple[str, int]  # a plug, and the number of one of its cycles
WEEK = 7 * 86400
CYCLE_LENGTHS = 2700, 10800  # what motifs are asked for


@functools.cache
def cycles() -> dict[Key, Runs]:
    """Watts at 1 Hz."""
    if workloads.DATA:
        paths = sorted((workloads.DATA / "cycles").glob("*/*.csv"))
        return {(p.parent.name, int(p.stem)): workloads.table(p) for p in paths}
    rng, found = workloads.seeded("programs"), {}
    for plug in "abcdef":
        watts, seconds = rng.choice([60, 200, 2000], 8), rng.integers(300, 900, 8)
        for number in range(8):
            levels = np.repeat(
                watts, (seconds * rng.uniform(0.9, 1.1, 8)).astype(int) // 2
            )
            noisy = np.round(levels + 5 * rng.normal(size=len(levels)))
            found[plug, number] = Runs(noisy, np.full(len(noisy), 2))
    return found


def templates_and_others() -> list[dict[Key, Runs]]:
    """The even-numbered cycles, and the odd ones."""
    return [
        {key: x for key, x in cycles().items() if key[1] % 2 == odd} for odd in (0, 1)
    ]


def live_search() -> tuple[Runs, Runs, float]:
    """The washer's query and log, and the cutoff that takes all its cycles."""
    query, log, spans = workloads.cycles("washer")
    return query, log, 1.01 * rledtw.search(query, log, len(spans)).distances[-1]


def in_pieces(log: Runs, size: int) -> list[Runs]:
    return [log[start : start + size] for start in range(0, len(log), size)]


def follow(query: Runs, pieces: list[Runs], cutoff: float) -> int:
    """How many matches a `Matcher` finds."""
    matcher = rledtw.live.Matcher(query, cutoff)
    return sum(len(matcher.feed(x)) for x in pieces) + len(matcher.flush())


def one_reading(tracker: rledtw.live.Tracker, time: int, value: float) -> None:
    """Leaves the tracker as it was, so that it can be timed again."""
    state = tracker._state
    tracker.event(time, value)
    tracker._state = state


def _layout(number: int) -> list[tuple[Key, int]]:
    if workloads.DATA:
        rows = map(
            str.split, (workloads.DATA / "cycles/weeks.tsv").read_text().splitlines()
        )
        return [
            ((plug, int(n)), int(at)) for own, plug, n, at in rows if own == str(number)
        ]
    rng = workloads.seeded("week", number)
    keys = [
        (str(plug), n)
        for plug in rng.choice(list("abcdef"), 3, False)
        for n in range(5)
    ]
    return list(
        zip(
            keys,
            rng.permutation(15) * 40_000 + rng.integers(20_000, size=15),
            strict=True,
        )
    )


def week(number: int, is_busy: bool) -> tuple[Runs, list[tuple[str, int, int]]]:
    """One of eight weeks, and the plug, start and stop of each cycle in it.

    A busy week has a fridge and a kettle too.
    """
    watts, spans = np.zeros(WEEK), []
    for key, start in _layout(number):
        x = cycles()[key].decode()
        watts[start : start + len(x)] = x
        spans.append((key[0], start, start + len(x)))
    for name in ("fridge", "kettle") * is_busy:
        watts += workloads.joined(workloads.days(name)[:7]).decode()
    return rledtw.encode(watts), spans


def weeks(count: int, is_busy: bool) -> Runs:
    return workloads.joined([week(number % 8, is_busy)[0] for number in range(count)])
