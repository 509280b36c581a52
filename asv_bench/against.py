"""Time this rledtw and another in turns, and print how many times as fast this one is.

    python -m asv_bench.against OTHER_PYTHON [PATTERN]

OTHER_PYTHON is the interpreter of an environment that has the other version installed.
PATTERN is a regular expression that picks rows.
"""

from __future__ import annotations

import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

import rledtw
import rledtw.baselines
from asv_bench.benchmarks import programs, timing, workloads

Call = Callable[[], Any]
ROOT = str(Path(__file__).parent.parent)
ROUNDS = 3  # at least, unless one takes LONGEST seconds
LONGEST = 60
SECONDS = 1.5  # a row, at least, in short turns, since noise comes in spells


def over_pairs(
    function: Callable[..., Any],
    sets: list[Any],
    share: float | None = None,
    **options: Any,
) -> Call:
    """A call for consecutive series of each set; `share` of the length is the window."""
    calls = [
        partial(
            function,
            x,
            y,
            **options | ({"window": int(share * len(x))} if share else {}),
        )
        for series in sets
        for x, y in pairwise(series)
    ]
    return lambda: [call() for call in calls]


def paper(
    ratio: float, function: Callable[..., Any] = rledtw.distance, **options: Any
) -> Call:
    sets = [workloads.paper(name, ratio) for name in workloads.PAPER_SETS]
    return over_pairs(function, sets, **options)


def long(function: Callable[..., Any], load: Callable[[], Any], **options: Any) -> Call:
    return over_pairs(function, [load()], **options)


def many(function: Callable[..., Any], name: str, window: int | None) -> Call:
    return partial(function, *workloads.collection(name), window=window, workers=1)


def household(device: str, case: str, **more: Any) -> Call:
    days = list(
        map(workloads.FORMS.get(case, lambda x: x), workloads.household(device))
    )
    options = workloads.HOUSEHOLD_OPTIONS.get(case.split()[-1], lambda _: {})(days[0])
    function = rledtw.align if case.endswith("align") else rledtw.distance
    return over_pairs(function, [days], **options, **more)


def neighbours(name: str) -> Call:
    series = workloads.ucr(name)
    return partial(rledtw.nearest, series[:20], series[20:], workers=1)


def k_means_of_cycles() -> Call:
    model = rledtw.sklearn.KMeans(6, random_state=0)
    return partial(model.fit, list(programs.cycles().values()))


def labels(load: Callable[[], Any], cost: Any = "mismatch", **options: Any) -> Call:
    return partial(rledtw.pdist, load(), cost=cost, workers=1, **options)


def table(states: int) -> Call:
    x, y, costs = workloads.whole_costs(states)
    return partial(rledtw.distance, x, y, cost=costs)


def k_means() -> Call:
    model = rledtw.sklearn.KMeans(3, random_state=0)
    return partial(model.fit, [day for _, day in workloads.plug_days()])


def search(plug: str, penalty: float | None) -> Call:
    return partial(rledtw.search, *workloads.cycles(plug)[:2], penalty=penalty)


def average(name: str) -> Call:
    return partial(rledtw.barycenter, workloads.ucr(name)[:40], workers=1)


def as_log(x: rledtw.Runs) -> rledtw.Runs:
    """The same samples with a clock, in a version that keeps one."""
    times = np.datetime64("2026-01-01T00:00:00") + np.arange(len(x))
    return rledtw.Runs.from_events(times, x.decode(), "1s")


def events(count: int, repeats: int) -> Call:
    times = np.datetime64("2026-01-01T00:00:00") + 3 * np.arange(count)
    return partial(
        rledtw.Runs.from_events, times, np.arange(count) // repeats / 4, "1s"
    )


def reading(form: str | None) -> Call:
    """A long log in some form, or else a fleet."""
    from asv_bench import reading

    if form is None:
        return partial(rledtw.split, reading.fleet(100, 365), by="id", every="1d")
    folder = tempfile.TemporaryDirectory()
    reading.write_log(Path(folder.name, "log.csv"), form, reading.ROWS)
    return lambda: rledtw.read(Path(folder.name, "log.csv"), columns="w0", step="1s")


def rows() -> Iterator[tuple[str, Callable[[], Call]]]:
    """Each row's name, and how to make its call."""
    small = [
        rledtw.Runs([0, 1, 2], [2, 4, 10]),
        rledtw.Runs([1, 0, 2, 1], [4, 3, 5, 5]),
    ]
    yield "a small pair", lambda: partial(rledtw.distance, *small)
    yield "a small pair of logs", lambda: partial(rledtw.distance, *map(as_log, small))
    yield (
        "a small pair of arrays",
        lambda: partial(rledtw.distance, *(x.decode() for x in small)),
    )
    yield (
        "a small pair of lists",
        lambda: partial(rledtw.distance, *(x.decode().tolist() for x in small)),
    )
    yield "small Runs", lambda: partial(rledtw.Runs, [0, 1, 2], [2, 4, 10])
    yield (
        "encode, kettle day",
        lambda: partial(rledtw.encode, workloads.days("kettle")[0].decode()),
    )
    for count in 5000, 1_000_000:
        for repeats in 1, 20:
            name = f"from_events, {count:,} rows, each value {repeats} times"
            yield name, partial(events, count, repeats)
    yield (
        "read, a small log",
        lambda: partial(rledtw.read, f"{ROOT}/examples/monday.csv", step="1s"),
    )
    for form in "ISO times", "Unix seconds", "day-first dates", None:
        yield f"read, {form or 'a fleet in a frame'}", partial(reading, form)
    for ratio in workloads.RATIOS:
        yield f"rho {ratio}", partial(paper, ratio)
    for method in rledtw.METHODS:
        yield f"rho 0.9, {method}", partial(paper, 0.9, method=method)
    for function in rledtw.align, rledtw.bounds, rledtw.plan, rledtw.baselines.bdtw:
        for ratio in 0.9, 0.99:
            yield f"{function.__name__}, rho {ratio}", partial(paper, ratio, function)
    for ratio, share in (0.5, 0.05), (0.9, 0.05), (0.9, 0.2):
        yield f"rho {ratio}, window {share:.0%}", partial(paper, ratio, share=share)
    for name, load in workloads.LONG.items():
        yield name, partial(long, rledtw.distance, load)
        yield f"align, {name}", partial(long, rledtw.align, load)
    yield "motion sensors", partial(long, rledtw.distance, workloads.motion)
    for name in ("kettle", "washer", "fridge"):
        for window in (3600, 14_400):
            load = partial(workloads.days, name)
            yield (
                f"{name} days, window {window}",
                partial(long, rledtw.distance, load, window=window),
            )
    for case in (*workloads.HOUSEHOLD_OPTIONS, "align", *workloads.FORMS):
        for device in workloads.HOUSEHOLD:
            if case in ("window", "penalty") or device not in workloads.TWO_LEVELS:
                yield f"household, {case}, {device}", partial(household, device, case)
    for load, window in (workloads.hypnograms, 60), (workloads.activity, 12):
        for options in {}, {"penalty": 0.25}, {"window": window}:
            name = ", ".join([f"pdist, {load.__name__}", *options])
            yield name, partial(labels, load, **options)
    apart = np.sqrt(np.abs(np.subtract.outer(range(5), range(5))))
    yield "pdist, hypnograms, table", partial(labels, workloads.hypnograms, apart)
    for states in 5, 16:
        yield f"whole costs, {states} states", partial(table, states)
    for name in workloads.COLLECTIONS:
        for window in workloads.radii(name):
            for function in (rledtw.cdist, rledtw.nearest):
                yield (
                    f"{function.__name__}, {name}, window {window}",
                    partial(many, function, name, window),
                )
    for plug in workloads.CYCLES:
        for penalty in None, 0:
            yield f"search, {plug}, penalty {penalty}", partial(search, plug, penalty)
    yield (
        "search, washer, all cycles",
        lambda: workloads.shared_job("search", "washer")[0],
    )
    for name in "GunPoint", "SmallKitchenAppliances":
        yield f"barycenter, {name}", partial(average, name)
    yield "k-means, days of three plugs", k_means
    yield "k-means, cycles", k_means_of_cycles
    for name in workloads.PAPER_SETS:
        yield f"neighbours, {name}", partial(neighbours, name)


def serve() -> None:
    """Answer each name on standard input with its seconds, or nan if this version lacks it."""
    makers, calls = dict(rows()), {}
    for name in map(str.strip, sys.stdin):
        if name not in makers:
            print("nan", flush=True)
            continue
        if name not in calls:
            calls[name] = makers[name]()
        print(timing.seconds(calls[name], 0.005), flush=True)


def start(python: str, first_on_path: bool) -> subprocess.Popen[str]:
    """A process that has these workloads, and the checkout's rledtw only if it is first."""
    code = (
        f"import sys; sys.path.insert({0 if first_on_path else 99}, {ROOT!r})\n"
        "from asv_bench.against import serve; serve()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    command = [str(Path(python).absolute()), "-I", "-c", code]
    return subprocess.Popen(command, text=True, cwd=tempfile.gettempdir(), **pipes)


def ask(process: subprocess.Popen[str], name: str) -> float:
    print(name, file=process.stdin, flush=True)
    return float(process.stdout.readline())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("python", metavar="OTHER_PYTHON")
    parser.add_argument("pattern", nargs="?", default="", metavar="PATTERN")
    arguments = parser.parse_args()
    print(f"{workloads.SOURCE}, {rledtw.plan([0], [0]).simd}, one thread")
    if hasattr(os, "sched_setaffinity"):  # one core may be busier than another
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    with start(arguments.python, False) as other, start(sys.executable, True) as this:
        for name, _ in rows():
            if re.search(arguments.pattern, name):
                turns = [(ask(other, name), ask(this, name))]  # which also loads it
                if np.isnan(turns[0][0]):
                    continue
                end = time.monotonic() + SECONDS
                while sum(turns[0]) < LONGEST and (
                    len(turns) < ROUNDS or time.monotonic() < end
                ):
                    turns.append((ask(other, name), ask(this, name)))
                # Noise hits both halves of a turn alike, but not two least times.
                ratio = median(theirs / ours for theirs, ours in turns)
                least = min(ours for _, ours in turns)
                print(f"{name:48} {ratio:7.2f} {1e3 * least:12.4f} ms", flush=True)


if __name__ == "__main__":
    main()
