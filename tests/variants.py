"""Every way in which the library can arrive at a distance."""

import math
from unittest import mock

import numpy as np
import reference

import rledtw
from rledtw._engine import dispatch
from rledtw._engine.choice import STRATEGIES
from rledtw._engine.options import Options, options_in
from rledtw._pairs import alignment
from rledtw._series.costs import prepare_pair

# The engines that `hybrid` takes, band by band: see Overrides in _core/problem.pxd.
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
HYBRIDS = [
    (prune, schedule) for prune in (True, False, "coarse") for schedule in SCHEDULES
]
NARROW = ("narrow", "chosen")
HYBRIDS += [NARROW, ("narrow", "mixed")]
VARIANTS = ["auto", *(name for name in STRATEGIES if name != "hybrid"), *HYBRIDS]
WITH_WINDOWS = [
    method
    for method in rledtw.METHODS
    if method in rledtw.plan(range(9), range(9), window=1).time
]


def forced(variant, bands=None, **options):
    """Options that take a strategy, or `hybrid` with (whether it prunes, a schedule)."""
    if isinstance(variant, str):
        return Options(**options).using(variant, bands=bands)
    return Options(**options).using("hybrid", variant[0], SCHEDULES[variant[1]], bands)


def run(variant, x, y, **options):
    """The distance by one strategy, shortcuts included, and the work that it took."""
    return dispatch.with_work(*prepare_pair(x, y, forced(variant, **options)))


def compute(variant, x, y, bands=None, **options):
    """The distance by a variant, or by `full` if the variant's record rules the case out.

    tests/strategies/test_records.py holds the records to what they should say.
    """
    try:
        if bands is None and (variant == "auto" or variant in rledtw.METHODS):
            return rledtw.distance(x, y, variant, **options)
        return run(variant, x, y, bands=bands, **options)[0]
    except ValueError as error:
        if not str(error).startswith(f'method="{variant}" '):
            raise
    return rledtw.distance(x, y, "full", **options)


def align(variant, x, y, **options):
    if variant is None:
        return rledtw.align(x, y, **options)
    return alignment.trace(*prepare_pair(x, y, forced(variant, **options)))


def many(function, *arguments, prune=None, pack=None, **options):
    """`pdist`, `cdist` or `nearest`, told whether to use bounds and packs."""

    def fixed(given):
        return options_in(given).using("auto", prune=prune, pack=pack)

    with mock.patch("rledtw._series.penalties.options_in", fixed):
        return function(*arguments, workers=1, **options)


def search(variant, *arguments, **options):
    """`search`, with `hybrid` told what to do unless the variant is None."""

    def fixed(**given):
        return forced(variant or "auto", **given)

    with mock.patch("rledtw._pairs.search.Options", fixed):
        return list(rledtw.search(*arguments, **options))


def is_whole(x, y, penalty=0, cost="squared", **options):
    """Whether every step costs an integer."""
    numbers = [rledtw.encode(x).values, rledtw.encode(y).values, penalty]
    numbers.append(np.array(options.get("channel_weights") or 1))
    return not any(
        np.any(each % 1) for each in numbers + [cost] * isinstance(cost, np.ndarray)
    )


def agrees(value, expected, x, y, **options):
    """Exactly on integers, and to a relative 1e-10 otherwise."""
    if is_whole(x, y, **options) and expected < 2**26:
        return value == expected
    return math.isclose(value, expected, rel_tol=1e-10)


def check_all(x, y, expected, variants=VARIANTS, **options):
    """Send one case through every variant, in both orders."""
    for variant in variants:
        value = compute(variant, x, y, **options)
        assert agrees(value, expected, x, y, **options), (
            variant,
            value,
            expected,
            options,
        )
        if reference.is_symmetric(**options):
            assert compute(variant, y, x, **options) == value, (variant, options)


def check_cutoffs(x, y, variants=VARIANTS, **options):
    """A cutoff just under, at and over each variant's own result."""
    for variant in variants:
        value = compute(variant, x, y, **options)
        for cutoff in (value, math.nextafter(value, math.inf), 1.01 * value, 3 * value):
            assert compute(variant, x, y, cutoff=cutoff, **options) == value, variant
        for cutoff in (math.nextafter(value, 0), 0.9 * value, 0) if value else ():
            assert compute(variant, x, y, cutoff=cutoff, **options) == math.inf, variant
