"""Doing a job's tiles on a dask.distributed cluster."""

from __future__ import annotations

import pickle
from collections.abc import Callable
from itertools import islice
from typing import Any

from rledtw import _extras
from rledtw._many.tiles import Job, Task, Tile, as_slice
from rledtw._series.runs import Runs

_LONGEST_TILE = 5e9  # nanoseconds
_QUEUED_A_THREAD = 4


def check(client: Any) -> None:
    distributed = _extras.load("distributed", "dask")
    if not isinstance(client, distributed.Client) or client.asynchronous:
        raise TypeError(
            f"client must be a blocking dask.distributed.Client, not {client!r}"
        )


def run(job: Job, client: Any, advance: Callable[[int], object]) -> None:
    threads = max(1, sum(client.nthreads().values()))
    tiles = job.tiles(threads, _LONGEST_TILE)
    blocks: dict[tuple[int, range], Any] = {}
    running: dict[Any, Tile] = {}
    finished = _extras.load("distributed", "dask").as_completed(loop=client.loop)

    def send(series: list[Runs], indices: range) -> Any:
        # A task, not scattered data: the scheduler keeps it, and can hand it out
        # again when the worker that held the series is lost.
        key = id(series), indices
        if key not in blocks:
            packed = pickle.dumps(series[as_slice(indices)])
            blocks[key] = client.submit(_unpack, packed, pure=False)
        return blocks[key]

    def submit(count: int) -> None:
        for tile in islice(tiles, count):
            rows, columns = send(job.rows, tile.rows), send(job.columns, tile.columns)
            order = pickle.dumps((job.task, tile))  # which Dask would take apart
            future = client.submit(_compute, order, rows, columns, pure=False)
            running[future] = tile
            finished.add(future)

    try:
        submit(_QUEUED_A_THREAD * threads)
        for future in finished:
            job.store(running[future], future.result())
            advance(running.pop(future).pairs)
            future.release()
            submit(1)
    finally:
        client.cancel([*running, *blocks.values()])


def _unpack(packed: bytes) -> Any:
    return pickle.loads(packed)


def _compute(order: bytes, rows: list[Runs], columns: list[Runs]) -> Any:
    task: Task
    task, tile = pickle.loads(order)
    return task(tile, rows, columns)
