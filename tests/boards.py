"""Hold boards and threads to the reference. Also a script, for long runs:

python tests/boards.py PAIRS [SEED]
"""

import math
import sys

import numpy as np
import reference
import sweep
import variants

import rledtw
from rledtw import Runs

# With bands that are as small as can be.
VARIANTS = [
    "full",
    "corridor",
    (False, "full"),
    (False, "mixed"),
    ("coarse", "full"),
    ("coarse", "chosen"),
    ("coarse", "mixed"),
    (True, "full"),
]
# A board of two days takes 32 bits up to some 1,000 W between its levels.
STEPS = [1, 1, 2, 2, 40, 700, 1000, 1400]
BENDS = [
    np.sqrt,
    lambda watts: (watts / 10 + 0.1).astype(np.float32),
    lambda watts: 1e9 + np.log1p(watts),
    lambda watts: 1e-30 * np.log1p(watts),
    lambda watts: np.where(watts == 0, -1e9, 1e-9 * watts),  # whose gaps round alike
]


def meter(rng, size, step, watts):
    """A made-up log that flickers between neighbouring levels, with bursts between."""
    values, lengths, pause = [], [], rng.choice([1.3, 2, 5, 30])
    while sum(lengths) < size:
        runs = rng.integers(1, 3 + rng.choice([size, size // 6]) // pause)
        low = rng.choice([0, 0, 0, 1, 2])
        values += list(step * (low + (np.arange(runs) + rng.integers(2)) % 2))
        lengths += list(rng.geometric(1 / pause, runs))
        if rng.random() < 0.2:
            lengths[-rng.integers(1, runs + 1)] += rng.integers(size // 3)
        runs = rng.choice([0, 0, 1, 5, 40])
        values += list(watts - rng.integers(0, 1 + watts // 5, runs))
        lengths += list(rng.integers(1, 4, runs))
    return Runs(values, lengths)[:size]


def random_case(rng):
    step, watts = rng.choice(STEPS), rng.choice([3, 20, 200, 2900, 30000])
    sizes = rng.integers(60, rng.choice([300, 900, 1800]), 2)
    x, y = (meter(rng, size, step, watts) for size in sizes)
    if rng.random() < 0.4:  # whose sums round
        bend = BENDS[rng.integers(len(BENDS))]
        x, y = (Runs(bend(s.values), s.lengths) for s in (x, y))
    options = {
        "window": rng.choice([None, None, None, 10, 100, 400]),
        "cost": str(rng.choice(reference.COSTS, p=[0.6, 0.2, 0.2])),
        "penalty": rng.choice([0, 0, 0, 0, 0, 1, 0.1]),
    }
    return x, y, options


def check_pair(x, y, turn, workers, **options):
    expected = reference.distance(x, y, **options)
    for variant in VARIANTS:
        value = variants.compute(variant, x, y, bands=True, **options)
        assert variants.agrees(value, expected, x, y, **options), variant
        shared = {"bands": True, "workers": workers, **options}
        assert variants.compute(variant, y, x, **shared) == value, variant
    variants.check_cutoffs(x, y, [turn], **shared)
    if not isinstance(turn, str):
        alone = variants.align(turn, x, y, bands=True, **options)
        found = sweep.check_alignment(x, y, expected, turn, **shared)
        assert np.array_equal(found.corners, alone.corners)
        assert found.distance == alone.distance
    return expected


def check_pairs(count, seed):
    rng = np.random.default_rng(seed)
    for number in range(count):
        x, y, options = random_case(rng)
        turn = VARIANTS[number % len(VARIANTS)]
        try:
            assert check_pair(x, y, turn, 2 + number % 3, **options) < math.inf
        except Exception:
            print(f"pair {number} of seed {seed}: {x}, {y}, {options}")
            raise


if __name__ == "__main__":
    check_pairs(int(sys.argv[1]), int([*sys.argv, 0][2]))
    print(f"{sys.argv[1]} pairs agree on {rledtw.plan([0], [0]).simd}")
