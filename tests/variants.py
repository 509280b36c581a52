"""Every way in which the library can arrive at a distance."""

import contextlib
import math

import numpy as np

import rledtw
from rledtw._engine import dispatch
from rledtw._engine.options import Options
from rledtw._strategies import hybrid

# Two bits a band choose its engine: 0 or 3 frontier, 1 boundary, 2 full. With bit 3
# set, the frontier soon gives a band up as swollen.
SCHEDULES = {
    "chosen": 0,
    "frontier": 3,
    "boundary": 0x555555555555555,
    "full": 0xAAAAAAAAAAAAAAA,
}
SCHEDULES |= {
    "mixed": 0x861861861861861,
    "remixed": 0x492492492492492,
    "impatient": 0xC,
}
HYBRIDS = [(prune, schedule) for prune in (True, False) for schedule in SCHEDULES]
VARIANTS = ["auto", *rledtw.METHODS, "corridor", *HYBRIDS]


@contextlib.contextmanager
def forced(prune, schedule):
    hybrid.force(prune, SCHEDULES[schedule])
    try:
        yield
    finally:
        hybrid.force()


def run(strategy, x, y, **options):
    """The distance by one strategy, shortcuts included, and the work that it took."""
    x, y = rledtw.encode(x)._encoded, rledtw.encode(y)._encoded
    return dispatch.distance(x, y, Options(**options).using(strategy))


def compute(variant, x, y, **options):
    if variant == "corridor" and options.get("window") is None:
        return run(variant, x, y, **options)[0]
    if isinstance(variant, str):
        variant = "full" if variant == "corridor" else variant
        return rledtw.distance(x, y, variant, **options)
    with forced(*variant):
        return run("hybrid", x, y, **options)[0]


def agrees(value, expected, x, y):
    """Exactly on integers, and to a relative 1e-10 otherwise."""
    x, y = rledtw.encode(x), rledtw.encode(y)
    if not (np.any(x.values % 1) or np.any(y.values % 1)) and expected < 2**26:
        return value == expected
    return math.isclose(value, expected, rel_tol=1e-10)


def check_all(x, y, expected, variants=VARIANTS, **options):
    """Send one case through every variant, in both orders."""
    for variant in variants:
        value = compute(variant, x, y, **options)
        assert agrees(value, expected, x, y), (variant, value, expected, options)
        assert compute(variant, y, x, **options) == value, (variant, options)


def check_cutoffs(x, y, variants=VARIANTS, **options):
    """A cutoff just under, at and over each variant's own result."""
    for variant in variants:
        value = compute(variant, x, y, **options)
        for cutoff in (value, math.nextafter(value, math.inf), 1.01 * value, 3 * value):
            assert compute(variant, x, y, cutoff=cutoff, **options) == value, variant
        for cutoff in (math.nextafter(value, 0), 0.9 * value, 0) if value else ():
            assert compute(variant, x, y, cutoff=cutoff, **options) == math.inf, variant
