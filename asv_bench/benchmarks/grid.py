"""Every public job on every kind of input, small and large, from Python and from the command.

    python -m asv_bench.benchmarks.grid [JOB ...]

prints the table in milliseconds, on one thread. A command runs inside this process, so its time
is that of reading, working and printing, without Python's start.
"""

from __future__ import annotations

import contextlib
import functools
import io
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

import rledtw
from rledtw import Runs

from . import programs, timing, workloads
from .versions import need

KINDS = ("whole", "real", "penalised", "windowed", "channels", "labels")
STEPS = {"small": 60, "large": 2}  # seconds a sample
COUNT = 12  # cycles


@dataclass
class Input:
    """Some cycles, a log that has them between pauses, and the options of their kind."""

    cycles: list[Runs]
    log: Runs
    options: dict[str, Any]
    lengths: tuple[int, int]  # of motifs


def of_kind(watts: Runs, kind: str) -> Runs:
    if kind == "whole":
        return watts.map(np.round)
    if kind == "labels":
        return watts.map(lambda values: np.digitize(values, [20, 100, 400, 1500]))
    if kind == "channels":
        return watts.map(lambda v: np.column_stack([v / 700, np.log1p(v), v**0.5 / 20]))
    return watts.map(np.log1p)


@functools.cache
def make(kind: str, size: str) -> Input:
    step, real = STEPS[size], list(programs.cycles().values())[::4][:COUNT]
    cycles = [of_kind(x.resample(step), kind) for x in real]
    pause = of_kind(Runs([0], [20_000 // step]), kind)
    log = workloads.joined([part for x in 2 * cycles for part in (pause, x)])
    options = {
        "penalised": {"penalty": 0.3},
        "windowed": {"window": 300 // step},
        "labels": {"cost": "mismatch"},
    }
    shortest, longest = (seconds // step for seconds in programs.CYCLE_LENGTHS)
    return Input(cycles, log, options.get(kind, {}), (shortest, longest))


def track(own: Input) -> None:
    tracker = rledtw.live.Tracker(own.cycles[1:], **own.options)
    for piece in programs.in_pieces(own.cycles[0], len(own.cycles[0]) // 50):
        tracker.feed(piece)


def match(own: Input) -> None:
    matcher = rledtw.live.Matcher(own.cycles[0], 1, **own.options)
    for piece in programs.in_pieces(own.log, len(own.log) // 50):
        matcher.feed(piece)


def fit(name: str, own: Input) -> None:
    model = getattr(rledtw.sklearn, name)(3, random_state=0, n_jobs=1, **own.options)
    model.fit(own.cycles)


def one_thread(name: str, own: Input, *arguments: Any) -> None:
    getattr(rledtw, name)(*arguments, workers=1, **own.options)


# Each job's call, its command if it has one, and the kinds that it does not take.
JOBS: dict[str, tuple[Callable[[Input], Any], str, tuple[str, ...]]] = {
    "pair": (
        lambda i: one_thread("distance", i, *i.cycles[:2]),
        "distance {x} {y}",
        (),
    ),
    "path": (lambda i: one_thread("align", i, *i.cycles[:2]), "align {x} {y}", ()),
    "matrix": (lambda i: one_thread("pdist", i, i.cycles), "matrix {all}", ()),
    "neighbours": (
        lambda i: one_thread("nearest", i, i.cycles[::2], i.cycles[1::2]),
        "nearest {even} {odd}",
        (),
    ),
    "search": (
        lambda i: one_thread("search", i, i.cycles[0], i.log, 4),
        "search {x} {log} -k 4",
        ("windowed",),
    ),
    "motifs": (
        lambda i: one_thread("motifs", i, i.log, i.lengths, 2),
        "motifs {log} -k 2 --shortest {lengths[0]} --longest {lengths[1]}",
        ("windowed",),
    ),
    "average": (lambda i: one_thread("barycenter", i, i.cycles[:4]), "", ("labels",)),
    "k-means": (functools.partial(fit, "KMeans"), "cluster {all} -k 3", ("labels",)),
    "k-medoids": (
        functools.partial(fit, "KMedoids"),
        "cluster {all} -k 3 --medoids",
        (),
    ),
    "tracker": (track, "", ("windowed",)),
    "matcher": (match, "", ("windowed",)),
}


def as_command(template: str, own: Input, folder: Path) -> Callable[[], Any]:
    from rledtw._cli.main import main

    groups = {"all": own.cycles, "even": own.cycles[::2], "odd": own.cycles[1::2]}
    paths = {"x": folder / "all/00.csv", "y": folder / "all/01.csv"}
    for name, series in groups.items():
        paths[name] = folder / name
        paths[name].mkdir()
        for at, x in enumerate(series):
            rledtw.write(paths[name] / f"{at:02}.csv", x)
    rledtw.write(paths.setdefault("log", folder / "log.csv"), own.log)
    words = [word.format(lengths=own.lengths, **paths) for word in template.split()]
    words += [f"--{name}={value}" for name, value in own.options.items()]

    def run() -> None:
        with contextlib.redirect_stdout(io.StringIO()):
            if main([*words, "--workers=1"]):
                raise RuntimeError(f"rledtw {' '.join(words)} failed")

    return run


class Grid:
    params = [list(JOBS), KINDS, list(STEPS), ["Python", "command"]]
    param_names = ["job", "input", "size", "interface"]
    timeout = 300

    def setup(self, job: str, kind: str, size: str, interface: str) -> None:
        need("live.Matcher")
        call, command, lacking = JOBS[job]
        if kind in lacking or (interface == "command" and not command):
            raise NotImplementedError  # which is how asv skips a case
        self.call: Callable[[], Any] = functools.partial(call, make(kind, size))
        if interface == "command":
            self.folder = tempfile.TemporaryDirectory()
            self.call = as_command(command, make(kind, size), Path(self.folder.name))

    def time_job(self, *_: str) -> None:
        self.call()


def cell(*case: str) -> str:
    grid = Grid()
    try:
        grid.setup(*case)
    except NotImplementedError:
        return ""
    return f"{1e3 * min(timing.seconds(grid.call, 0.02) for _ in range(2)):.3g}"


def main(jobs: list[str]) -> None:
    need("sklearn.KMeans")  # so that no cell pays for the import
    print(f"{workloads.SOURCE:28}", *(f"{kind:>9}" for kind in KINDS))
    for job, size, interface in product(jobs or JOBS, *Grid.params[2:]):
        cells = [cell(job, kind, size, interface) for kind in KINDS]
        if any(cells):
            print(f"{job:12}{size:8}{interface:8}", *(f"{own:>9}" for own in cells))


if __name__ == "__main__":
    main(sys.argv[1:])
