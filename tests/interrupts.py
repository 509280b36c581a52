"""Send Ctrl-C into long calls, and print how soon each ends.

python tests/interrupts.py [SECONDS_BEFORE_THE_SIGNAL ...]
"""

import gc
import signal
import sys
import threading
import time
from functools import partial

import numpy as np

import rledtw
from rledtw import Runs, baselines, compress, distance
from rledtw.sklearn import KMeans

rng = np.random.default_rng(0)


def pair(runs, longest):
    return [
        Runs(rng.normal(size=runs), rng.integers(1, longest + 1, runs)) for _ in "xy"
    ]


dense, mixed, long = pair(600_000, 1), pair(200_000, 100), pair(3000, 10**9)
wide = [
    Runs(rng.normal(size=k), [size] * k) for k, size in ((9, 999), (3, 2 * 10**7 + 3))
]
huge = pair(4_000_000, 30)
channels = [Runs(rng.normal(size=(900, 3000)), rng.integers(1, 9, 900)) for _ in "xy"]
CALLS = {
    "millions of runs": partial(distance, *huge),
    "align, millions of runs": partial(rledtw.align, *huge),
    "thousands of channels": partial(distance, *channels, "full"),
    **{
        method: partial(distance, *mixed, method)
        for method in ("auto", *rledtw.METHODS)
    },
    "auto, dense": partial(distance, *dense),
    "full, threads": partial(distance, *dense, "full", workers=5),
    "align, threads": partial(rledtw.align, *dense, workers=3),
    "search, threads": partial(rledtw.search, mixed[0][: 10**6], huge[0], workers=3),
    "pdist, spare threads": partial(rledtw.pdist, [*dense, dense[0][1:]], workers=6),
    "auto, window": partial(distance, *mixed, window=10**6),
    "full, one long strip": partial(distance, *wide, "full"),
    "kappa, sorting": partial(distance, *long, "kappa"),
    "bounds": partial(rledtw.bounds, *dense),
    "counting kappa": partial(rledtw.kappa, *mixed),
    "align": partial(rledtw.align, *mixed),
    "pdist": partial(rledtw.pdist, dense * 3, workers=1),
    "pdist, threads": partial(rledtw.pdist, dense * 3, workers=3),
    "pdist, short pairs": partial(rledtw.pdist, pair(300, 3) * 1500, workers=2),
    "nearest": partial(rledtw.nearest, dense[:1] * 2, dense[1:], workers=2),
    "search": partial(rledtw.search, *mixed),
    "search, dense": partial(rledtw.search, *dense),
    "search, many matches": partial(rledtw.search, [0, 1, 0], huge[0], 10**7),
    "motifs": partial(rledtw.motifs, mixed[0], (100, 10**5), 3, workers=2),
    "open ends": partial(rledtw.align, *mixed, open_begin=True, open_end=True),
    "tracker": partial(rledtw.live.Tracker([huge[0], long[0]]).feed, long[1]),
    "narrow window": partial(distance, *pair(4_000_000, 2), window=2000),
    "packs": partial(rledtw.pdist, rng.normal(size=(4000, 300)), window=30, workers=1),
    "nearest, window": partial(
        rledtw.nearest, dense * 2, huge, window=10**5, workers=1
    ),
    "barycenter": partial(rledtw.barycenter, mixed * 2, init=mixed[0], workers=2),
    "k-means": partial(KMeans(2, n_jobs=2).fit, mixed * 2),
    "compare": partial(rledtw.compare, *mixed, budget=1e9),
    "apca": partial(compress.apca, dense[0], 3),
    "awarp": partial(baselines.awarp, *dense),
    "sdtw": partial(baselines.sdtw, *dense),
}

if __name__ == "__main__":
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    for name, call in CALLS.items():
        slowest = 0
        for delay in map(float, sys.argv[1:] or [0.05]):
            gc.collect()  # Python drops an interrupt that lands in a finalizer
            due = time.perf_counter() + delay
            try:
                signal.setitimer(signal.ITIMER_REAL, delay)
                call()
                sys.exit(f"{name} was not long enough")
            except KeyboardInterrupt:
                slowest = max(slowest, time.perf_counter() - due)
            assert threading.active_count() == 1 and distance([0, 3], [0]) == 3
        print(f"{name}: interrupted within {slowest:.3f} s")
