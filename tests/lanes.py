"""Hold the paths for whole numbers to the reference. Also a script, for long runs:

python tests/lanes.py PAIRS [SEED]
"""

import math
import sys

import numpy as np
import reference
import sweep
import variants

import rledtw
from rledtw import Runs
from rledtw._engine import inspection
from rledtw._kernels import cpu
from rledtw._series.costs import prepare_pair

VARIANTS = [
    "auto",
    "full",
    "diagonal",
    "frontier",
    # It has no vector code, so one instruction set stands for all.
    *(["tree"] if cpu.SUPPORTED[-1] == cpu.ACTIVE else []),
    "corridor",
    variants.NARROW,
    *(
        (prune, way)
        for prune in (True, "coarse")
        for way in ("chosen", "full", "mixed")
    ),
]
# Around the widest gap whose square is a 16-bit number, that a 32-bit tile takes, and that
# a gap can be.
WATTS = [
    1,
    3,
    20,
    180,
    181,
    182,
    255,
    256,
    1447,
    2880,
    2900,
    32766,
    32767,
    32768,
    70000,
]
PENALTIES = [0, 0, 0, 0, 1, 3, 0.25, 1 / 64, 0.1, 0.0191, math.pi, 148.3, 32767, 32768]
PENALTIES += [3.9e6, 4.1e6, 2**31]


def meter(rng, size, watts, pause=8):
    """A made-up log that flickers between two or three levels, with a few bursts."""
    flips = np.cumsum(rng.random(size) < 1 / pause)
    samples = flips % 2 + (flips % rng.choice([7, 50, size]) == 3)
    for start in rng.integers(size, size=rng.integers(1, 4)):
        burst = samples[start : start + rng.integers(1, size // 4)]
        noise = rng.integers(0, 1 + watts // rng.choice([3, 30]), len(burst))
        burst[:] = watts - np.repeat(noise, rng.integers(1, 5))[: len(burst)]
    return rledtw.encode(samples)


def random_case(rng):
    watts, pause = int(rng.choice(WATTS)), rng.choice([1, 2, 8])
    sizes = rng.integers(30, rng.choice([300, 900, 2600]), 2)
    unit, offset = rng.choice([1, 1, 1, 2, 0.1]), rng.choice([0, -500, 10**6])
    x, y = (meter(rng, size, watts, pause) for size in sizes)
    options = {
        "window": rng.choice([None, None, None, 3, 40, 400]),
        "cost": str(
            rng.choice([*reference.COSTS, reference.SIDED], p=[0.5, 0.15, 0.15, 0.2])
        ),
        "penalty": PENALTIES[rng.integers(len(PENALTIES))],
    }
    return *(Runs((s.values + offset) * unit, s.lengths) for s in (x, y)), options


def check_to_go(x, y, **options):
    """Each bound on what is left to pay, against the exact table."""
    first, second, ready = prepare_pair(x, y, variants.forced("auto", **options))
    swapped, blocks, coarse_tables = inspection.to_go(first, second, ready)
    x, y = (y, x) if swapped else (x, y)
    a, b = reference.samples(x), reference.samples(y)
    entering = reference.table(a[::-1], b[::-1], **options)[::-1, ::-1]
    # The least that is left after each cell, and then after any cell of each block.
    after = np.full(entering.shape, np.inf)
    after[:-1] = entering[1:] + options["penalty"]
    downwards = after.copy()
    downwards[:-1, :-1] = np.minimum(after[:-1, :-1], entering[1:, 1:])
    after = downwards.copy()
    after[:, :-1] = np.minimum(after[:, :-1], entering[:, 1:] + options["penalty"])
    after[-1, -1] = 0
    starts = [np.cumsum(s.lengths) - s.lengths for s in (x, y)]
    inside = np.where(np.isfinite(entering), after, np.inf)
    least = np.minimum.reduceat(np.minimum.reduceat(inside, starts[0]), starts[1], 1)
    for name in "lower", "per run":
        assert not (blocks[name] > least * (1 + 1e-12)).any(), name
    if options["window"] is None:
        assert (blocks["upper"] * (1 + 1e-12) >= entering[np.ix_(*starts)]).all()

    # A coarse table may drop what no best path crosses.
    paid = reference.table(a, b, **options)
    for name, (lowers, suffixes) in coarse_tables.items():
        for rows, bounds in lowers.items():
            exact = downwards[rows - 1]
            matters = paid[rows - 1] + exact <= paid[-1, -1] * (1 + 1e-12)
            held = np.asarray(bounds) <= exact * (1 + 1e-12)
            assert held[matters | np.isfinite(bounds) * (name == "ranges")].all(), name
        for rows, column, cost in suffixes:
            assert cost * (1 + 1e-12) >= entering[rows, column], name


def check_pair(number, x, y, expected, **options):
    variants.check_all(x, y, expected, VARIANTS, **options)
    turn = VARIANTS[number % len(VARIANTS)]
    variants.check_cutoffs(x, y, {turn, variants.NARROW}, **options)
    sweep.check_alignment(x, y, expected, ("coarse", "chosen"), **options)
    check_to_go(x, y, **options)


def check_pairs(count, seed):
    sweep.check_cases(random_case, check_pair, count, seed)


def check_tables(count, seed):
    """Whole costs on a few states, up to and past what has profiles and what lanes hold."""
    rng = np.random.default_rng(seed)
    for number in range(count):
        states = rng.choice([2, 5, 16, 32, 33])
        dearest = rng.choice([1, 9, 60, 900, 32767, 32768])
        table = np.triu(rng.integers(0, dearest + 1, (states, states)), 1)
        table[0, 1] = dearest
        x, *others = (
            Runs(rng.integers(number % 2, states, k), rng.integers(1, 4, k))
            for k in rng.integers(20, rng.choice([60, 700]), 4)
        )
        options = {
            "cost": table + table.T,
            "window": rng.choice([None, None, 5, 200]),
            "penalty": rng.choice([0, 0, 1, 0.25, 0.1, 30000]),
        }
        expected = reference.distance(x, others[0], **options)
        variants.check_all(x, others[0], expected, VARIANTS, **options)
        variants.check_cutoffs(x, others[0], ["auto", "full"], bands=True, **options)
        alone = [rledtw.distance(x, y, **options) for y in others]
        for cutoff in None, sorted(alone)[1]:
            packed = variants.many(
                rledtw.cdist, [x], others, pack=True, cutoff=cutoff, **options
            )
            within = [d if cutoff is None or d <= cutoff else math.inf for d in alone]
            assert packed[0].tolist() == within, (number, seed)


def check_limits():
    """Totals just under, at and just over what each type holds, alone and in packs."""
    for top, size in (2**15, 128), (2**16, 256):
        gap = top // size
        for short in -1, 0, 1, 2:
            x, y = Runs([0, short], [size - 1, 1]), Runs([gap, gap], [size - 1, 1])
            for cost, penalty in ("absolute", 0), ("absolute", gap), ("squared", 0):
                options = {"cost": cost, "penalty": penalty}
                expected = reference.distance(x, y, **options)
                variants.check_all(x, y, expected, ["full", "diagonal"], **options)
                for window in None, 5:
                    X = [y, y[1:], x, y[:-3]]
                    alone = [
                        rledtw.distance(x, s, "boundary", window=window, **options)
                        for s in X
                    ]
                    packed = variants.many(
                        rledtw.cdist, [x], X, pack=True, window=window, **options
                    )
                    assert packed[0].tolist() == alone
    for gap in (
        1337,
        1338,
        1339,
        1891,
        1892,
        1893,
        2675,
        2676,
    ):  # squared, 600 make 2^30 to 2^32
        x, y = np.arange(600) % 2, gap + np.arange(600) % 3 // 2
        expected = reference.distance(x, y)
        variants.check_all(x, y, expected, ["full", "diagonal"])
        assert variants.many(rledtw.cdist, [x], [y, y], pack=True)[0, 0] == expected


if __name__ == "__main__":
    check_pairs(int(sys.argv[1]), int([*sys.argv, 0][2]))
    check_tables(int(sys.argv[1]) // 2, int([*sys.argv, 0][2]))
    check_limits()
    print(f"{sys.argv[1]} pairs and all limits agree on {rledtw.plan([0], [0]).simd}")
