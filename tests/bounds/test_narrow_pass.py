"""The backward sweep in floats, and the thin one in doubles after it."""

import math
import signal
import threading

import child
import narrow
import numpy as np
import pytest
import reference
import sweep
import variants
from variants import NARROW

import rledtw
from rledtw._kernels import cpu


def walks(seed, size, channels=1):
    return np.random.default_rng(seed).normal(size=(2, size, channels)).cumsum(axis=1)


def by_the_plain_dp(x, y, **options):
    """From either corner, as the narrow pass takes the direction that prunes more."""
    ways = [1] if options.get("open_end") or options.get("window") else [1, -1]
    return [rledtw.distance(x[::by], y[::by], "full", **options) for by in ways]


def test_the_direction_does_not_change_the_work():
    x, y = walks(0, 6000)
    value, work = variants.run(NARROW, x, y)
    assert value in by_the_plain_dp(x, y)
    assert work == pytest.approx(variants.run(NARROW, x[::-1], y[::-1])[1], rel=0.05)


@pytest.mark.parametrize("simd", cpu.SUPPORTED)
def test_hard_pairs_on_each_instruction_set(simd):
    pairs = 8 if child.CHECKED else 60
    result = child.python(child.TESTS / "narrow.py", pairs, 1, RLEDTW_SIMD=simd)
    assert result.stdout == f"{pairs} pairs agree on {simd}\n"


@pytest.mark.parametrize("workers", [1, 3])
@pytest.mark.parametrize(
    "options",
    [{}, {"penalty": 0.7}, {"window": 1500}, {"cost": "absolute", "open_end": True}],
)
def test_neither_threads_nor_cutoffs_change_a_bit(options, workers):
    x, y = walks(0, 6000)
    expected = variants.compute(NARROW, x, y, workers=1, **options)
    assert expected in by_the_plain_dp(x, y, **options)
    options = options | {"workers": workers}
    assert variants.compute(NARROW, x, y, **options) == expected
    assert variants.compute(NARROW, x, y, cutoff=expected, **options) == expected
    assert (
        variants.compute(NARROW, x, y, cutoff=0.999 * expected, **options) == math.inf
    )
    found = variants.align(NARROW, x, y, **options)
    assert found.distance == pytest.approx(expected, rel=1e-11)
    alone = variants.align(NARROW, x, y, **options | {"workers": 1})
    assert np.array_equal(found.corners, alone.corners)


@pytest.mark.parametrize("ends", [(True, False), (False, True), (True, True)])
def test_open_ends(ends):
    options = dict(zip(["open_begin", "open_end"], ends, strict=True))
    options |= {"cost": "squared", "window": None, "penalty": 0.1}
    for seed in range(4):
        x, y = walks(seed, 500)
        x, y = rledtw.encode(x[:340]), rledtw.encode(y)
        expected = reference.distance(x, y, **options)
        variants.check_cutoffs(x, y, [NARROW], **options)
        sweep.check_alignment(x, y, expected, NARROW, **options)


def test_search_gives_the_same_matches():
    query, log = walks(1, 5000)
    expected = variants.search((False, "full"), query[:400], log, 4)
    found = variants.search(NARROW, query[:400], log, 4)
    assert [m[:2] for m in found] == [m[:2] for m in expected]


@pytest.mark.parametrize(
    "options", [{}, {"penalty": 0.5}, {"cost": "absolute"}, {"open_end": True}]
)
def test_floats_reject_no_neighbour(options):
    """Some candidates differ only in bits that floats do not have."""
    rng = np.random.default_rng(4)
    X = rng.normal(size=(8, 1100)).cumsum(axis=1)
    Y = np.repeat(X[2:], 3, axis=0) + 1e-9 * rng.normal(size=(18, 1100))
    distances, places = rledtw.nearest(X[:2], Y, k=2, workers=1, **options)
    matrix = rledtw.cdist(X[:2], Y, **options)
    assert np.array_equal(places, np.argsort(matrix, kind="stable")[:, :2])
    assert np.array_equal(distances, np.sort(matrix)[:, :2])


def test_a_total_that_floats_mostly_lose():
    """The bursts cancel, and the rest is far under their last bit."""
    x, y = walks(2, 6000) * 1e-6
    x[::50] = y[::50] = 1e4
    assert variants.compute(NARROW, x, y) in by_the_plain_dp(x, y)


@pytest.mark.thorough
def test_ctrl_c_leaves_the_rounding_mode(request):
    # A process in the background starts with the signal ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))
    x, y = walks(3, 400_000)
    threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        variants.compute(NARROW, x, y, window=200_000)
    assert narrow.rounds_as_usual()
