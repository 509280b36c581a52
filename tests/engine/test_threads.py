"""Several threads on one pair."""

import os
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import boards
import child
import numpy as np
import pytest

import rledtw
from rledtw import Runs
from rledtw._system import cores

linux_only = pytest.mark.skipif(
    sys.platform != "linux", reason="counts /proc's threads"
)
SIZE = 9000 if child.CHECKED else 24_000


def days(unit=1):
    rng = np.random.default_rng(3)
    pair = [boards.meter(rng, SIZE, 2, 200) for _ in "xy"]
    return [Runs(x.values * unit, x.lengths) for x in pair]


def results(x, y, workers, **options):
    found = rledtw.align(x, y, workers=workers, **options)
    return (
        rledtw.distance(x, y, workers=workers, **options),
        rledtw.cdist([x], [y], workers=workers, **options)[0, 0],
        found.distance,
        found.corners.tolist(),
    )


@pytest.mark.parametrize("unit", [1, 0.1, np.pi])
@pytest.mark.parametrize("options", [{}, {"window": 3000}, {"penalty": 0.37}], ids=str)
@pytest.mark.thorough
def test_workers_change_no_bit(unit, options):
    x, y = days(unit)
    y = Runs(y.values + np.sqrt(np.arange(y.n_runs) % 5) * (unit > 3), y.lengths)
    alone = results(x, y, 1, **options)
    assert alone[0] == alone[1] == pytest.approx(alone[2], rel=1e-10)
    for workers in 2, 9:
        assert results(x, y, workers, **options) == alone


def test_calls_on_threads_from_many_threads():
    x, y = days()
    call = partial(results, x, y)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(call, [2, 3, 2, None])) == [call(1)] * 4


def most_threads(call):
    """The most new threads that the process has at once during a call."""
    with ThreadPoolExecutor(1) as pool:
        pool.submit(int).result()
        # By name, as one of an earlier call may still be ending.
        most, before = 0, set(os.listdir("/proc/self/task"))
        running = pool.submit(call)
        while not running.done():
            most = max(most, len(set(os.listdir("/proc/self/task")) - before))
        running.result()
    return most


@linux_only
@pytest.mark.thorough
def test_who_gets_helpers(monkeypatch):
    x, y = np.random.default_rng(0).normal(size=(2, 2 * SIZE))
    monkeypatch.setattr(cores, "usable", lambda: 3)
    assert most_threads(partial(rledtw.distance, x, y)) == 2
    assert most_threads(partial(rledtw.distance, x, y, "full")) == 0
    assert most_threads(partial(rledtw.distance, x, y, "full", workers=2)) == 1
    assert most_threads(partial(rledtw.distance, x[:900], y[:900])) == 0
    assert most_threads(partial(rledtw.pdist, [x, y])) == 2
    assert most_threads(partial(rledtw.pdist, [x, y], "full")) == 0


@pytest.mark.skipif(sys.platform == "win32", reason="no fork")
@pytest.mark.thorough
def test_threads_on_a_pair_then_fork():
    result = child.run("""
        import multiprocessing, numpy, rledtw

        def total(_):
            x = numpy.arange(9000)
            return rledtw.distance(x % 7, x % 5, "full", workers=2)

        first = total(0)
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(pool.map(total, range(2)) == [first] * 2)
    """)
    assert result.stdout == "True\n"


@pytest.mark.parametrize("function", [rledtw.distance, rledtw.align, rledtw.search])
@pytest.mark.parametrize("workers", [0, -1, 1.5, "2"])
def test_bad_workers(function, workers):
    with pytest.raises((TypeError, ValueError), match="workers"):
        function([0, 1], [1, 2], workers=workers)
