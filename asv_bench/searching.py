"""Count the cycles that `search` finds, and time it beside other libraries.

python -m asv_bench.searching [found] [speed] [growth]
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

import rledtw
from asv_bench import report
from asv_bench.benchmarks import timing, workloads
from asv_bench.report import Row

PEER_CELLS = 3e7  # the peers keep the whole table, so they get a prefix and are scaled


def found() -> Iterator[Row]:
    for plug, target in ("kettle", 35), ("toaster", 13), ("washer", 9):
        query, log, spans = workloads.cycles(plug)
        for penalty in (None, 0):
            matches = rledtw.search(query, log, len(spans), penalty=penalty)
            starts, stops = spans.T[:, :, None]
            shared = np.minimum(stops, matches.stops) - np.maximum(
                starts, matches.starts
            )
            union = np.maximum(stops, matches.stops) - np.minimum(
                starts, matches.starts
            )
            count = (2 * shared > union).any(axis=1).sum()
            remark = f"target {target}" * (penalty is None)
            yield f"{plug}, of {len(spans)} cycles, penalty {penalty}", count, remark


def peers(query: rledtw.Runs, log: rledtw.Runs) -> float:
    """The faster peer's seconds for the best match."""
    from dtaidistance.subsequence.dtw import subsequence_alignment
    from tslearn.metrics import dtw_subsequence_path

    x, y = query.decode(), log[: int(PEER_CELLS / len(query))].decode()
    dtw_subsequence_path(x[:3], y[:9])  # which compiles it
    calls = [
        partial(dtw_subsequence_path, x, y),
        lambda: subsequence_alignment(x, y, use_c=True).best_match().segment,
    ]
    return min(timing.interleaved(calls, 2)) * len(log) / len(y)


def dense() -> tuple[rledtw.Runs, rledtw.Runs]:
    return workloads.dense(200)[0], workloads.dense(10**6)[0]


def speed() -> Iterator[Row]:
    cases = [(plug, *workloads.cycles(plug)) for plug in workloads.CYCLES]
    targets = {"kettle": "target 1,000", "washer": "target 150", "dense": "target 30"}
    for name, query, log, spans in [*cases, ("dense", *dense(), range(10))]:
        calls = [partial(rledtw.search, query, log, k) for k in (1, len(spans))]
        best, every = timing.interleaved(calls, 5)
        remark = f"{targets.get(name, '')} ({1e3 * best:.3g} ms)"
        yield f"{name}, the faster peer over ours", peers(query, log) / best, remark
        remark = f"target: at most 4 ({1e3 * every:.3g} ms)"
        yield f"{name}, {len(spans)} matches over the best one", every / best, remark


def growth() -> Iterator[Row]:
    for plug in ("kettle", "washer"):
        query, log, spans = workloads.cycles(plug)
        longer = workloads.joined([log] * 10)
        calls = [
            partial(rledtw.search, query, x, len(spans) * len(x) // len(log))
            for x in (longer, log)
        ]
        long, short = timing.interleaved(calls, 2)
        yield (
            f"{plug}, all cycles in ten times the log",
            long / short,
            "target: at most 12",
        )
    code = (
        "query, log, spans = workloads.cycles('washer'); rledtw.search(query, log, 9)"
    )
    yield "washer, MB", report.peak_megabytes(code), "target: under 200"


if __name__ == "__main__":
    report.main(__doc__, found, speed, growth)
