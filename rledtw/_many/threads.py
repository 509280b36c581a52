"""Doing a job's tiles on this machine.

The threads live for one call, so a forked child inherits no pool to hang on.
"""

from __future__ import annotations

import os
import threading
from collections.abc import Callable

from rledtw._many.tiles import Job, as_slice

_LONGEST_TILE = 1e8  # nanoseconds
_WORTH_A_THREAD = 5e5


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def run(job: Job, workers: int, advance: Callable[[int], object]) -> None:
    workers = max(1, min(workers, job.pairs, int(job.nanoseconds / _WORTH_A_THREAD)))
    tiles = job.tiles(workers, _LONGEST_TILE)
    lock, stop = threading.Lock(), threading.Event()

    def work() -> None:
        while not stop.is_set():
            with lock:
                tile = next(tiles, None)
            if tile is None:
                return
            rows, columns = (
                job.rows[as_slice(tile.rows)],
                job.columns[as_slice(tile.columns)],
            )
            result = job.task(tile, rows, columns, stop)
            with lock:
                job.store(tile, result)
                advance(tile.pairs)

    if workers == 1:
        work()
        return

    from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait

    with ThreadPoolExecutor(workers, "rledtw") as pool:
        try:
            running = {pool.submit(work) for _ in range(workers)}
            while running:  # without a timeout, Windows would not notice Ctrl-C
                done, running = wait(running, 0.05, FIRST_EXCEPTION)
                for future in done:
                    future.result()
        finally:
            stop.set()
