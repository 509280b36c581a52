"""Score and time `motifs` on made-up weeks of real cycles, beside LoCoMotif and STUMPY.

python -m asv_bench.repeats [ours] [growth] [peers]

The peers come from `pip install dtai-locomotif stumpy`. Each tool gets a process and one thread.
Their compiling is not timed. They get the best of some ten settings each, chosen on a few of these
weeks, and are kept from the idle time:

- STUMPY takes windows of 45 minutes without normalising, and no two matches overlap. A motif starts
  above 100 W and has a mean over 200 W. Its matches are within half of its median distance.
- LoCoMotif takes the standardised log, with tau=0.95 and delta_a=1.9. A motif starts and ends
  within a minute of a reading over 20 W.
"""

from __future__ import annotations

import itertools
import multiprocessing
import os
import time
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

import rledtw
from asv_bench import report
from asv_bench.benchmarks import programs, timing
from asv_bench.report import Row

Spans = list[list[tuple[int, int]]]  # of each motif
Tool = Callable[[rledtw.Runs], Spans]
MINUTE = 60
SHORTEST, LONGEST = (seconds // MINUTE for seconds in programs.CYCLE_LENGTHS)


def with_rledtw(log: rledtw.Runs, background: bool = False) -> Spans:
    found = rledtw.motifs(
        log, programs.CYCLE_LENGTHS, 3, background=background, workers=1
    )
    return [[match[:2] for match in motif.matches] for motif in found]


def with_locomotif(log: rledtw.Runs, tau: float = 0.95, above: float = 20) -> Spans:
    """Left alone it reports the idle time, so a motif must start and end near activity."""
    from locomotif.locomotif import LoCoMotif

    watts = log.resample(MINUTE).decode()
    is_on = np.convolve(watts > above, np.ones(3), "same") > 0
    scaled = ((watts - watts.mean()) / watts.std()).astype(np.float32)[:, None]
    finder = LoCoMotif(scaled, SHORTEST, LONGEST, tau=tau, delta_a=2 * tau)
    found = finder.find_best_motif_sets(3, is_on.copy(), is_on.copy())
    return [[(MINUTE * a, MINUTE * b) for a, b in spans] for _, spans, _ in found]


def with_stumpy(
    log: rledtw.Runs, m: int = 45, share: float = 0.5, above: float = 200
) -> Spans:
    """A motif must start at activity and hold some. Matches are within a share of the median."""
    import stumpy

    stumpy.config.STUMPY_EXCL_ZONE_DENOM = 1  # so that no two matches overlap
    watts = log.resample(MINUTE).decode()
    profile = stumpy.stump(watts, m, normalize=False)[:, 0].astype(float)
    means = np.convolve(watts, np.ones(m) / m, "valid")
    profile[(means < above) | (watts[: len(means)] < 100)] = np.inf
    _, starts = stumpy.motifs(
        watts,
        profile,
        max_distance=lambda distances: share * np.median(distances),
        cutoff=np.inf,
        max_matches=30,
        max_motifs=3,
        normalize=False,
    )
    return [[(MINUTE * a, MINUTE * (a + m)) for a in own if a >= 0] for own in starts]


def f1(found: Spans, truth: list[tuple[str, int, int]]) -> float:
    """A hit shares over half of the union with a cycle, of the plug that suits its motif best."""

    def hits(spans: list[tuple[int, int]], plug: str) -> int:
        return programs.hits(spans, [(a, b) for own, a, b in truth if own == plug])

    plugs = {plug for plug, _, _ in truth}
    most = max(sum(map(hits, found, order)) for order in itertools.permutations(plugs))
    return 2 * most / (len(truth) + sum(map(len, found)))


def _score(tool: Tool, is_busy: bool) -> tuple[float, float, float]:
    """The mean F1, the median seconds and the process's peak in MB, over the eight weeks."""
    tool(programs.week(0, is_busy)[0][:86400])  # which compiles the peers
    scores, times = [], []
    for number in range(8):
        log, truth = programs.week(number, is_busy)
        began = time.perf_counter()
        found = tool(log)
        times.append(time.perf_counter() - began)
        scores.append(f1(found, truth))
    return np.mean(scores), np.median(times), report.own_megabytes()


def _rows(name: str, tool: Tool) -> Iterator[Row]:
    for kind, target in ("quiet", 0.95), ("busy", 0.55):
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            figures = pool.apply(_score, (tool, kind == "busy"))
        remarks = f"target {target}", "at most 5", "at most 300"
        for what, figure, remark in zip(
            ("F1", "s", "MB"), figures, remarks, strict=True
        ):
            yield f"{name}, {kind} weeks, {what}", figure, remark * (name == "rledtw")


def ours() -> Iterator[Row]:
    yield from _rows("rledtw", with_rledtw)


def growth() -> Iterator[Row]:
    for kind in "quiet", "busy":
        logs = (programs.weeks(count, kind == "busy") for count in (1, 10))
        one, ten = timing.interleaved([partial(with_rledtw, log) for log in logs], 2)
        yield f"ten {kind} weeks over one", ten / one, f"at most 30 ({ten:.1f} s)"


def peers() -> Iterator[Row]:
    yield from _rows("STUMPY", with_stumpy)
    yield from _rows("LoCoMotif", with_locomotif)


if __name__ == "__main__":
    os.environ.update(OMP_NUM_THREADS="1", NUMBA_NUM_THREADS="1")
    report.main(__doc__, ours, growth, peers)
