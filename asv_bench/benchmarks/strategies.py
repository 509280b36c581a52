"""Time and peak memory by strategy, run count, run length and window."""

from __future__ import annotations

import math

import rledtw

from . import workloads

SLOWEST = 0.5  # predicted seconds, past which a case is skipped


class Strategies:
    params = [["auto", *rledtw.METHODS], [30, 300, 3000], [2, 20, 2000], [None, 0.05]]
    param_names = ["method", "runs", "run length", "window (share of the length)"]

    def setup(self, method: str, runs: int, length: int, share: float | None) -> None:
        rng = workloads.seeded(runs, length)
        self.pair = [
            workloads.made_up(rng, runs, "noisy", "short", length) for _ in "xy"
        ]
        self.window = None if share is None else int(share * runs * length)
        times = rledtw.plan(*self.pair, window=self.window).time | {"auto": 0}
        if times.get(method, math.inf) > SLOWEST:  # or it lacks windows
            raise NotImplementedError  # which is how asv skips a case

    def time_distance(self, method: str, *_: object) -> None:
        rledtw.distance(*self.pair, method, window=self.window)

    def peakmem_distance(self, method: str, *_: object) -> None:
        rledtw.distance(*self.pair, method, window=self.window)
