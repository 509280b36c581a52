"""Whole cycles of some machines: as they run, and laid out in weeks."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Sequence
from typing import Any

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


@functools.cache
def home(number: int, drifts: bool) -> tuple[Runs, list[tuple[str, int, int]]]:
    """A week with all the household devices, a fridge, a kettle and a toaster on its meter."""
    cycles_alone, spans = week(number, True)
    watts = (
        cycles_alone.decode() + workloads.joined(workloads.days("toaster")[:7]).decode()
    )
    for device in workloads.HOUSEHOLD:
        watts += np.resize(workloads.joined(workloads.household(device)).decode(), WEEK)
    watts += drifts * np.round(
        600 * (1 + np.sin(2 * np.pi * np.arange(WEEK) / (31 * 3600)))
    )
    return rledtw.encode(watts), spans


def hits(found: Iterable[Sequence[Any]], spans: list[tuple[int, int]]) -> int:
    """How many of some stretches share over half of their union with one of the spans."""
    return sum(
        2 * (min(b, stop) - max(a, start)) > max(b, stop) - min(a, start)
        for a, b, *_ in found
        for start, stop in spans
    )


def odd_cycles(days: Sequence[Runs]) -> list[Runs]:
    """Up to 150 of a fridge's cycles, and then six faults made from one of about median length."""
    found = rledtw.episodes(workloads.joined(days), above=20, gap=60, shortest=120)
    usual = list(found.values())[1:-1][:150]
    x = sorted(usual, key=len)[len(usual) // 2].decode()
    half, third = len(x) // 2, len(x) // 3
    paused = np.insert(x, half, np.full(third, 2))
    climbing = x * np.linspace(1, 1.6, len(x))
    faults = np.repeat(x, 2), x[:third], 1.3 * x, 0.7 * x, paused, climbing
    return usual + [rledtw.encode(np.round(own)) for own in faults]


def paused(x: Runs) -> tuple[Runs, int]:
    """A cycle between idle times with a pause of 15 minutes, and that pause's first sample."""
    watts, third = x.decode(), len(x) // 3
    at = third + int(np.argmax(watts[third:] > 20)) + 1
    parts = np.zeros(3000), watts[:at], np.zeros(900), watts[at:], np.zeros(1320)
    return rledtw.concatenate(parts), 3000 + at


def fresh_week(number: int) -> tuple[Runs, list[tuple[str, int, int]]]:
    """Another washer's cycles and those of two plugs at random times, on another drifting base."""
    rng = workloads.seeded("fresh week", number)
    _, log, spans = workloads.cycles("washer")
    machines = {"another washer": [log[start:stop] for start, stop in spans.tolist()]}
    plugs = sorted({plug for plug, _ in cycles()})
    for plug in rng.choice(
        [own for own in plugs if not own.startswith("washer")], 2, False
    ):
        machines[plug] = [x for (own, _), x in cycles().items() if own == plug]
    watts = np.round(200 * (1 + np.sin(np.arange(WEEK) / 9000 + number)))
    for device in "laptop", "television", "desktop", "fountain", "router":
        watts += np.resize(workloads.joined(workloads.household(device)).decode(), WEEK)
    watts += workloads.joined(workloads.days("toaster")[-7:]).decode()
    starts, found = iter(rng.permutation(20) * 30_000 + rng.integers(9000, size=20)), []
    for plug, own in machines.items():
        for at, start in zip(rng.permutation(len(own))[:6], starts, strict=False):
            watts[start : start + len(own[at])] += own[at].decode()
            found.append((plug, start, start + len(own[at])))
    return rledtw.encode(watts), found


def is_followed(tracker: rledtw.live.Tracker, x: Runs) -> bool:
    """Whether a cycle runs before its pause, its time left stands still then, and it finishes."""
    log, at = paused(x)
    tracker.reset()
    before = tracker.feed(log[:at])
    during = [tracker.feed(own).remaining for own in in_pieces(log[at : at + 900], 10)]
    ends = tracker.feed(log[at + 900 :]).state == "finished"
    return (
        ends
        and before.state == "running"
        and np.ptp([before.remaining, *during]) <= 300
    )
