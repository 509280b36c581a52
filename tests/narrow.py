"""Random pairs that are hard on floats, through the narrow pass. Run it with a count and a seed."""

import sys

import numpy as np
import sweep
import variants
from variants import NARROW

from rledtw import Runs
from rledtw._kernels import cpu


def random_values(rng, size, channels):
    shape = (size, channels)
    kind = rng.integers(5)
    if kind == 0:  # exact ties
        return rng.integers(3, size=shape) / 3
    if kind == 1:  # gaps that floats do not see
        return rng.integers(2, size=shape) + 1e-9 * rng.normal(size=shape)
    values = rng.normal(size=shape)
    if kind == 2:  # one burst that dwarfs the rest
        values[size // 2 :][:3] += 10.0 ** rng.integers(3, 12)
    return values.cumsum(axis=0) if kind == 3 else values


def random_case(rng):
    channels, seed = rng.choice([1, 1, 1, 3]), rng.integers(2**32)
    scale = 10.0 ** rng.choice([-30, -12, 0, 0, 0, 12, 30])
    offset = rng.choice([0, 0, 1e9])
    cost = str(
        rng.choice(["squared", "squared", "absolute", "one_sided", "mismatch", "table"])
    )
    pair = []
    for size in rng.integers(1, 330, 2):
        values = random_values(np.random.default_rng(seed), size, channels)
        values = (np.roll(values, rng.integers(9), axis=0) + offset) * scale
        if cost == "table":
            values = rng.integers(4, size=size)
        pair.append(Runs(values, rng.integers(1, 4, size)))
    unit = {"squared": scale**2, "mismatch": 1}.get(cost, scale)
    table = rng.random((4, 4)) * (1 - np.eye(4)) * scale
    options = {
        "cost": table + table.T if cost == "table" else cost,
        "penalty": unit * rng.choice([0, 0, 1e-9, 0.3, 1e5]),
        "window": rng.choice([None, None, 0, 7, 150]),
    }
    if channels > 1 and cost in ("squared", "absolute"):
        options["channel_weights"] = list(rng.random(channels))
    return *pair, options


def rounds_as_usual():
    """To the nearest, and with subnormal numbers."""
    tiny, one = np.float32(1e-30), np.float32(1)
    return tiny * np.float32(1e-10) > 0 and one - tiny == one == one + tiny


def check_pair(number, x, y, expected, **options):
    variants.check_all(x, y, expected, [NARROW], **options)
    variants.check_cutoffs(x, y, [NARROW], **options)
    sweep.check_alignment(x, y, expected, NARROW, **options)
    assert rounds_as_usual()


def main(count, seed):
    sweep.check_cases(random_case, check_pair, count, seed)
    print(f"{count} pairs agree on {cpu.ACTIVE}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
