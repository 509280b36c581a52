"""Where a call's work is done: on threads, or on a Dask cluster.

Both pools take orders. An order is a key, a function with its first arguments, and what
`hold` gave for some lists of series. The function gets those arguments, those series,
and a flag that is set once its result is not wanted any more.
"""

from __future__ import annotations

import contextlib
import dataclasses
from collections.abc import Iterator
from typing import Any

from rledtw._many import dask_pool, threads
from rledtw._many.tiles import Order, PairTile, TileWork
from rledtw._system import bars, checks, cores

Pool = threads.Threads | dask_pool.Cluster


class Place:
    """The checked options that say where a call runs, and whether it shows a bar."""

    def __init__(self, workers: int | None, progress: bool | None, client: Any) -> None:
        bars.check(progress)
        if client is not None:
            dask_pool.check(client)
        self.asked = workers is not None
        if workers is None:
            workers = cores.usable()
        self.workers = checks.as_count(workers, "workers", 1)
        self.progress, self.client = progress, client

    @contextlib.contextmanager
    def pool(self) -> Iterator[Pool]:
        if self.client is None:
            yield threads.Threads(self.workers)
        else:
            with contextlib.closing(dask_pool.Cluster(self.client)) as opened:
                yield opened

    def run(self, job: TileWork) -> None:
        """Do all of a job's tiles, and store their results. Few pairs share the spare workers."""
        if not job.pairs:
            return
        task, spare = job.task, self.workers // job.pairs
        if spare > 1 and self.client is None and (self.asked or task.options.is_auto):
            task = dataclasses.replace(task, options=task.options.but(workers=spare))
        with (
            bars.bar(self.progress, job.pairs, job.nanoseconds, "pair") as advance,
            self.pool() as pool,
        ):

            def store(tile: PairTile, result: Any) -> None:
                job.store(tile, result)
                advance(tile.pairs)

            def order(tile: PairTile) -> Order:
                rows = pool.hold(job.rows, tile.rows)
                columns = pool.hold(job.columns, tile.columns)
                return tile, (task, tile), [rows, columns]

            workers = pool.workers_for(job.nanoseconds)
            tiles = job.tiles(workers, pool.LONGEST_ORDER, pool.MOST_PAIRS)
            pool.carry_out(map(order, tiles), job.nanoseconds, store)
