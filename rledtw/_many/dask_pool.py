"""Doing a call's work on a dask.distributed cluster."""

from __future__ import annotations

import pickle
import queue
import sys
import time
from collections.abc import Callable, Iterable
from typing import Any

from rledtw._core.encoded import Encoded
from rledtw._core.scratch import Stopped
from rledtw._many.tiles import Order, as_slice
from rledtw._system import extras
from rledtw._tuning import work


def check(client: Any) -> None:
    distributed = extras.load("distributed", "dask")
    if not isinstance(client, distributed.Client) or client.asynchronous:
        raise TypeError(
            f"client must be a blocking dask.distributed.Client, not {client!r}"
        )
    if client.status in ("closing", "closed"):
        raise ValueError("client is closed; start a new one")


class Cluster:
    """A pool (see pools.py) of a client's workers, who keep the series for the whole call."""

    LONGEST_ORDER, MOST_PAIRS = work.DASK_ORDER, work.LONGEST_SIDE**2

    def __init__(self, client: Any) -> None:
        self.client = client
        self._blocks: dict[tuple[int, range], Any] = {}
        self._running: dict[Any, Any] = {}
        self._threads, self._counted = 0, -work.RECOUNT

    def threads(self) -> int:
        if time.monotonic() >= self._counted + work.RECOUNT:
            self._threads = sum(self.client.nthreads().values())
            self._counted = time.monotonic()
        return self._threads

    def workers_for(self, nanoseconds: float) -> int:
        return max(self.threads(), work.FEWEST_THREADS)

    def hold(self, series: list[Encoded], indices: range) -> Any:
        """A future for some of the series, which are sent only once."""
        # Tasks, not scattered data: the scheduler keeps them, and can hand them out
        # again when the worker that held the series is lost.
        key = id(series), indices
        if key not in self._blocks:
            packed = pickle.dumps(series[as_slice(indices)])
            parcels = [
                self.client.submit(
                    bytes, packed[start : start + work.PARCEL], pure=False
                )
                for start in range(0, len(packed), work.PARCEL)
            ]
            self._blocks[key] = self.client.submit(_Block, *parcels, pure=False)
        return self._blocks[key]

    def carry_out(
        self,
        orders: Iterable[Order],
        nanoseconds: float,
        store: Callable[[Any, Any], None],
    ) -> None:
        """Call `store` with each order's key and result, in any order."""
        waiting = iter(orders)
        finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        while True:
            while len(self._running) < work.QUEUED_A_THREAD * max(1, self.threads()):
                order = next(waiting, None)
                if order is None:
                    break
                call = pickle.dumps(order[1])  # which Dask would take apart
                future = self.client.submit(_carry_out, call, *order[2], pure=False)
                self._running[future] = order[0]
                future.add_done_callback(finished.put)
            if not self._running:
                return
            try:
                future = finished.get(timeout=work.RECOUNT)
            except queue.Empty:
                check(self.client)
                continue
            store(self._running.pop(future), future.result())
            future.release()

    def close(self) -> None:
        if self.client.status == "running":
            self.client.cancel([*self._running, *self._blocks.values()])


class _Block:
    """Series on a worker. Dask plans by their size, which a list would hide."""

    def __init__(self, *parcels: bytes) -> None:
        self.series: list[Encoded] = pickle.loads(b"".join(parcels))

    def __sizeof__(self) -> int:
        return sum(map(sys.getsizeof, self.series))


class _Cancelled:
    """Set once the task that made it has been cancelled, which does not end its thread."""

    def __init__(self) -> None:
        worker = extras.load("distributed", "dask").get_worker()
        self._task = worker.state.tasks.get(worker.get_current_task())

    def is_set(self) -> bool:
        return getattr(self._task, "state", None) == "cancelled"


def _carry_out(call: bytes, *blocks: _Block) -> Any:
    function, *arguments = pickle.loads(call)
    try:
        return function(*arguments, *(block.series for block in blocks), _Cancelled())
    except Stopped:  # if the task is wanted after all, it is run anew
        raise extras.load("distributed", "dask").Reschedule from None
