"""Hold everything about a pair to the reference. Also a script, for long runs:

python tests/sweep.py PAIRS [SEED [MOST_RUNS]]
"""

import math
import sys
from itertools import pairwise

import numpy as np
import reference
import variants

import rledtw


def check_alignment(x, y, expected, variant=None, **options):
    found = variants.align(variant, x, y, **options)
    pairs, corners = found.to_pairs(), found.corners
    steps = np.diff(pairs, axis=0)
    assert np.isin(steps, (0, 1)).all() and steps.any(axis=1).all()
    start = corners[0, 1] if options.get("open_begin") else 0
    last = corners[-1, 1] if options.get("open_end") else len(y) - 1
    assert pairs[0].tolist() == corners[0].tolist() == [0, start]
    assert pairs[-1].tolist() == corners[-1].tolist() == [len(x) - 1, last]

    is_centred = options.get("open_end") and options["window"] is not None
    lo, hi = reference.band(len(x), len(x if is_centred else y), options["window"])
    diagonals = pairs[:, 1] - pairs[:, 0]
    assert lo <= diagonals.min() and diagonals.max() <= hi

    moves = np.diff(corners, axis=0).tolist()
    assert all(a == b or not a or not b for a, b in moves)
    assert all(np.sign(p).tolist() != np.sign(q).tolist() for p, q in pairwise(moves))
    assert len(corners) <= 3 * (x.n_runs + y.n_runs)

    matched = reference.samples(x)[pairs[:, 0]], reference.samples(y)[pairs[:, 1]]
    costs = reference.local_costs(
        *matched, options["cost"], options.get("channel_weights")
    )
    total = costs.sum() + options.get("penalty", 0) * (steps.sum(axis=1) == 1).sum()
    if options.get("steps") == "symmetric2":
        total += costs[1:][steps.all(axis=1)].sum()
    total /= len(x) + len(y) if options.get("normalized") else 1
    assert variants.agrees(
        reference.finish(total, options["cost"]), expected, x, y, **options
    )
    assert variants.agrees(found.distance, expected, x, y, **options)
    return found


def check_cases(random_case, check, count, seed):
    """Give `check` each random pair with its number and its distance. Show one that fails."""
    rng = np.random.default_rng(seed)
    for number in range(count):
        x, y, options = random_case(rng)
        try:
            check(number, x, y, reference.distance(x, y, **options), **options)
        except AssertionError:
            print(f"pair {number} of seed {seed}: {x}, {y}, {options}")
            raise


def check_bounds(x, y, expected, window=None, **options):
    lower, upper = rledtw.bounds(x, y, **options)
    assert lower <= expected * (1 + 1e-12) and expected <= upper * (1 + 1e-12)
    assert math.isfinite(upper)


def alone(x, y, **options):
    try:
        return rledtw.distance(x, y, **options)
    except ValueError as error:
        assert "no path" in str(error)
        return math.inf


def check_collection(X, rng, **options):
    """Collections give the very bits of `distance`, which is held to the reference."""
    queries = X[:: len(X) // 3]
    matrix = np.array([[alone(x, y, **options) for y in X] for x in queries])
    is_symmetric = reference.is_symmetric(**options)
    if len(X[0]) < 200:
        expected = reference.distance(X[0], X[1], **options)
        assert variants.agrees(matrix[0, 1], expected, X[0], X[1], **options)
    k, cutoff = rng.integers(1, 4), rng.choice([math.inf, rng.choice(matrix.ravel())])
    options["cutoff"], matrix[matrix > cutoff] = cutoff, math.inf
    for pack in (None, True):
        found = variants.many(rledtw.cdist, queries, X, pack=pack, **options)
        assert np.array_equal(found, matrix)
        if is_symmetric:
            square = np.zeros((len(X), len(X)))
            square[np.triu_indices(len(X), 1)] = variants.many(
                rledtw.pdist, X, pack=pack, **options
            )
            assert np.array_equal((square + square.T)[:: len(X) // 3], matrix)
        least = np.sort(matrix)[:, :k]
        order = np.where(
            least < math.inf, np.argsort(matrix, kind="stable")[:, :k], len(X)
        )
        for prune in (True, False):
            found = variants.many(
                rledtw.nearest, queries, X, k, prune=prune, pack=pack, **options
            )
            assert np.array_equal(found[0], least) and np.array_equal(found[1], order)


def check_collections(count, seed=0):
    rng = np.random.default_rng(seed)
    for number in range(count):
        X, options = reference.random_collection(rng)
        try:
            check_collection(X, rng, **options)
        except AssertionError:
            print(f"collection {number} of seed {seed}: {X[:2]}, {options}")
            raise


def check_kinds(count, seed=0, most_runs=60):
    """Steps, normalising, channels apart and weights, alone and combined."""
    rng = np.random.default_rng(seed)
    for number in range(count):
        x, y, options = reference.random_case(rng, most_runs, varied=True)
        options = reference.vary_kind(rng, x._encoded.channels, options)
        expected = reference.distance(x, y, **options)
        classic = options["steps"] == "symmetric1"
        ways = variants.VARIANTS if classic else ["auto", "full"]
        try:
            variants.check_all(x, y, expected, ways, **options)
            variants.check_cutoffs(x, y, [ways[number % len(ways)]], **options)
            if options["channels"] == "together":
                check_alignment(x, y, expected, **options)
            if options["window"] is None:
                check_bounds(x, y, expected, **options)
            if number % 6 == 0:
                X, options = reference.random_collection(rng)
                options = reference.vary_kind(rng, X[0]._encoded.channels, options)
                check_collection(X, rng, **options)
        except AssertionError:
            print(f"kind {number} of seed {seed}: {x}, {y}, {options}")
            raise


def with_open_ends(rng, options):
    begin, end = [(True, False), (False, True), (True, True)][rng.integers(3)]
    window = None if begin else options["window"]
    return options | {"open_begin": begin, "open_end": end, "window": window}


def check_open_pair(x, y, turn, **options):
    expected = reference.distance(x, y, **options)
    if expected == math.inf:
        assert rledtw.cdist([x], [y], **options) == math.inf
        return
    for variant in variants.VARIANTS:
        value = variants.compute(variant, x, y, **options)
        assert variants.agrees(value, expected, x, y, **options), (variant, value)
    variants.check_cutoffs(x, y, ["auto", turn], **options)
    for variant in (None, turn if turn in variants.HYBRIDS else None):
        corners = check_alignment(x, y, expected, variant, **options).corners
        if variants.is_whole(x, y, **options) and expected < 2**26:
            ends = corners[0, 1], corners[-1, 1] + 1
            assert ends == reference.best_slice(x, y, **options)


def check_open_ends(count, seed=0, most_runs=60):
    rng = np.random.default_rng(seed)
    for number in range(count):
        x, y, options = reference.random_case(rng, most_runs, varied=True)
        weights = reference.vary_kind(rng, x._encoded.channels, options)
        options["channel_weights"] = (
            weights.get("channel_weights") if number % 5 == 0 else None
        )
        options = with_open_ends(rng, options)
        try:
            turn = variants.VARIANTS[number % len(variants.VARIANTS)]
            check_open_pair(x[: max(1, len(x) // (1 + number % 3))], y, turn, **options)
            if number % 6 == 0:
                X, options = reference.random_collection(rng)
                check_collection(X, rng, **with_open_ends(rng, options))
        except AssertionError:
            print(f"open pair {number} of seed {seed}: {x}, {y}, {options}")
            raise


def check_search(query, series, rng, variant, window=None, **options):
    """Each match has its slice's distance, and is as good as an unpruned sweep's."""
    k = int(rng.choice([1, 2, 5, 40]))
    found = variants.search(variant, query, series, k, **options)
    for start, stop, value in found:
        expected = rledtw.distance(query, series[start:stop], **options)
        assert variants.agrees(value, expected, query, series, **options)
    assert [match[2] for match in found] == sorted(match[2] for match in found)
    assert all(one[1] <= other[0] for one, other in pairwise(sorted(found)))
    best = reference.finish(
        reference.total(query, series, open_begin=True, open_end=True, **options),
        options["cost"],
    )
    assert variants.agrees(found[0][2], best, query, series, **options)
    if variants.is_whole(query, series, **options) and found[-1][2] < 2**26:
        plain = variants.search(
            (False, "full"), query, series, None, cutoff=1e300, **options
        )
        assert found == plain[:k]


def check_pairs(count, seed=0, most_runs=60):
    rng = np.random.default_rng(seed)
    for number, (x, y, options) in enumerate(
        reference.random_cases(seed, count, most_runs, varied=True)
    ):
        expected = reference.distance(x, y, **options)
        try:
            variants.check_all(x, y, expected, **options)
            # The sweeps of cells all make the same additions.
            assert variants.compute("diagonal", x, y, **options) == variants.compute(
                "full", x, y, **options
            )
            # One variant a pair in turn, since these take many calls each.
            turn = variants.VARIANTS[number % len(variants.VARIANTS)]
            variants.check_cutoffs(x, y, [turn], **options)
            turn = variants.HYBRIDS[number % len(variants.HYBRIDS)]
            for variant in (None, turn):
                check_alignment(x, y, expected, variant, **options)
            if options["window"] is None:
                query = x[: max(1, len(x) // (1 + number % 9))]
                check_search(query, y, rng, turn if number % 4 else None, **options)
                check_bounds(x, y, expected, **options)
        except AssertionError:
            print(f"pair {number} of seed {seed}: {x}, {y}, {options}")
            raise
    check_collections(count // 5, seed)
    check_kinds(count // 2, seed, most_runs)
    check_open_ends(count // 2, seed, most_runs)
    return count


if __name__ == "__main__":
    checked = check_pairs(*map(int, sys.argv[1:]))
    print(f"{checked:,} pairs agree on {rledtw.plan([0], [0]).simd}")
