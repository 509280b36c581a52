"""Doing a call's work on this machine.

The threads live for one call, so a forked child inherits no pool to hang on.
"""

from __future__ import annotations

import _thread
import contextlib
import threading
from collections.abc import Callable, Iterable
from itertools import chain, islice
from typing import Any

from rledtw._core.encoded import Encoded
from rledtw._many.tiles import Order, as_slice
from rledtw._tuning import work


class Threads:
    """A pool (see pools.py) of this machine's threads."""

    LONGEST_ORDER, MOST_PAIRS = work.THREAD_ORDER, work.CACHED_PAIRS

    def __init__(self, workers: int) -> None:
        self._workers = workers

    def workers_for(self, nanoseconds: float) -> int:
        return max(1, int(min(self._workers, nanoseconds / work.WORTH_A_THREAD)))

    def hold(self, series: list[Encoded], indices: range) -> Any:
        return series[as_slice(indices)]

    def carry_out(
        self,
        orders: Iterable[Order],
        nanoseconds: float,
        store: Callable[[Any, Any], None],
    ) -> None:
        """Call `store` with each order's key and result, one at a time and in any order."""
        waiting = iter(orders)
        first = list(islice(waiting, self.workers_for(nanoseconds)))
        waiting = chain(first, waiting)
        lock, stop = threading.Lock(), threading.Event()

        def take_orders() -> None:
            while not stop.is_set():
                with lock:
                    order = next(waiting, None)
                if order is None:
                    return
                key, (function, *arguments), series = order
                result = function(*arguments, *series, stop)
                with lock:
                    store(key, result)

        if len(first) <= 1:
            take_orders()
        else:
            _run_in_threads(take_orders, len(first), stop)


def _run_in_threads(
    take_orders: Callable[[], None], count: int, stop: threading.Event
) -> None:
    """Run `take_orders` in each of some threads, none of which outlives this call.

    Ctrl-C inside `Thread.start` leaves a thread that may be running but cannot be
    joined. Signals only reach the main thread, so a bare thread starts the others.
    """
    errors: list[BaseException] = []
    started: list[threading.Thread] = []
    # Held until the launcher, and then each worker, is done.
    busy = [threading.Lock() for _ in range(count + 1)]
    done = [False] * (count + 1)
    launchers: list[int] = []

    def guarded(index: int, function: Callable[[], None]) -> None:
        try:
            function()
        except BaseException as error:
            errors.append(error)
            stop.set()
        finally:
            done[index] = True
            busy[index].release()

    def launch() -> None:
        for thread in threads:
            thread.start()
            started.append(thread)

    def wait() -> None:
        index = 0
        while launchers and index <= len(started):
            while not done[index]:  # without a timeout, Windows would not notice Ctrl-C
                busy[index].acquire(timeout=0.05)
            index += 1
        for thread in started:
            thread.join()

    threads = [
        threading.Thread(
            target=guarded, args=(index, take_orders), name=f"rledtw-{index}"
        )
        for index in range(1, count + 1)
    ]
    for lock in busy:
        lock.acquire()
    try:
        # One call into C, so that no signal comes between the start and its record.
        launchers.extend(map(_thread.start_new_thread, [guarded], [(0, launch)]))
        wait()
    except BaseException:
        while True:
            with contextlib.suppress(KeyboardInterrupt):  # pressed again
                stop.set()
                wait()
                break
        raise
    if errors:
        raise errors[0]
