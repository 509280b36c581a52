"""Time and peak memory by strategy, run count, run length and window, and work by family."""

from __future__ import annotations

import math

import rledtw

from . import workloads
from .versions import need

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


class Families:
    params = [
        ["auto", "full", "boundary", "kappa", "square", "frontier", "tree"],
        ["noise", "walks", "ramps", "teeth", "equal", "coprime", "binary", "flicker"],
        [125, 500],
    ]
    param_names = ["method", "family", "runs"]

    def setup(self, method: str, family: str, runs: int) -> None:
        need(f"families.{family}")
        self.pair = getattr(rledtw.families, family)(runs, 0)
        if rledtw.plan(*self.pair).time.get(method, 0) > 4 * SLOWEST:
            raise NotImplementedError

    def time_distance(self, method: str, *_: object) -> None:
        rledtw.distance(*self.pair, method)

    def track_work(self, method: str, *_: object) -> int:
        (row,) = rledtw.compare(
            *self.pair, methods=[method], budget=math.inf
        ).to_records()
        return row["work"]

    track_work.unit = "work"
