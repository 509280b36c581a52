"""Count the right guesses of `Tracker`, and time it and `Matcher`.

python -m asv_bench.live [guesses] [readings] [matching]
"""

from __future__ import annotations

import copy
import os
from collections.abc import Iterator
from functools import partial

import numpy as np

import rledtw
from asv_bench import report
from asv_bench.benchmarks import programs, timing
from asv_bench.report import Row


def guesses() -> Iterator[Row]:
    templates, others = programs.templates_and_others()
    tracker = rledtw.live.Tracker(templates)
    for share in 0.25, 0.5, 0.75:
        right, errors = 0, []
        for (plug, _), x in others.items():
            tracker.reset()
            seen = int(share * len(x))
            guess = tracker.feed(x[:seen])
            right += guess.key[0] == plug
            errors.append(abs(guess.remaining - (len(x) - seen)) / 60)
        yield (
            f"at {share}, right plugs of {len(others)}",
            right,
            "target 22" * (share > 0.3),
        )
        yield (
            f"at {share}, median error in minutes",
            np.median(errors),
            "at most 2" * (share > 0.3),
        )


def readings() -> Iterator[Row]:
    templates, others = programs.templates_and_others()
    times = []
    for x in others.values():
        tracker, calls, half = rledtw.live.Tracker(templates), [], len(x) // 2
        for seen, held in (
            (10, 1),
            (half, 1),
            (len(x) - 1, 1),
            (half, 60),
            (half, 86400),
        ):
            tracker.reset()
            tracker.feed(x[: seen - 1])
            tracker.event(seen - 1, x[seen - 1])
            calls.append(
                partial(
                    programs.one_reading, copy.copy(tracker), seen - 1 + held, x[seen]
                )
            )
        options = {"penalty": tracker.penalty_, "open_end": True, "workers": 1}
        calls.append(partial(rledtw.cdist, [x[:half]], templates, **options))
        times.append(timing.interleaved(calls, 3))
    first, middle, last, minute, day, anew = np.transpose(times)
    yield "one reading, ms", 1e3 * np.median(middle), ""
    yield (
        "... in % of computing anew",
        100 * np.median(middle / anew),
        "target: under 5",
    )
    yield "... at worst", 100 * np.max(middle / anew), ""
    yield "at the end over at the start", np.median(last / first), "target 1"
    yield "held for a minute, ms", 1e3 * np.median(minute), ""
    yield "held for a day over for a minute", np.median(day / minute), ""


def matching() -> Iterator[Row]:
    query, log, cutoff = programs.live_search()
    whole = partial(rledtw.search, query, log, None, cutoff=cutoff)
    for size in 86400, 3600, 600, 60:
        pieces = programs.in_pieces(log, size)
        live, once = timing.interleaved(
            [partial(programs.follow, query, pieces, cutoff), whole], 3
        )
        remark = f"target: at most 3 ({1e3 * live:.0f} ms)"
        yield f"{size:,} samples a call, over search", live / once, remark
    for times in 1, 10:
        code = (
            "from asv_bench.benchmarks import programs as p; q, log, cutoff = p.live_search()\n"
            f"p.follow(q, p.in_pieces(log, 3600) * {times}, cutoff)"
        )
        yield f"{9 * times} days, MB", report.peak_megabytes(code), ""


if __name__ == "__main__":
    os.environ["OMP_NUM_THREADS"] = "1"
    report.main(__doc__, guesses, readings, matching)
