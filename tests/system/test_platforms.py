"""What differs between systems and builds of Python."""

import sysconfig
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import child
import numpy as np
import pytest
import reference

import rledtw
from rledtw._kernels import cpu

IS_FREE_THREADED = bool(sysconfig.get_config_var("Py_GIL_DISABLED"))


def test_the_widest_vectors_are_found():
    """NumPy asks the CPU on its own."""
    has = pytest.importorskip("numpy._core._multiarray_umath").__cpu_features__
    needs = {
        "portable": [],
        "avx2": ["AVX2", "FMA3"],
        "avx512": ["AVX512F", "AVX512BW"],
    }
    assert list(cpu.SUPPORTED) == [
        name for name in needs if all(map(has.get, needs[name]))
    ]


def test_one_build_serves_all_versions():
    assert IS_FREE_THREADED or Path(cpu.__file__).name in ("cpu.abi3.so", "cpu.pyd")


def test_long_times_and_zones():
    """These need integers of 64 bits, and a database of zones."""
    day = rledtw.Runs([1], [86400], start="2026-03-02", step="1s")
    assert (
        rledtw.Collection(day=day).to_pandas().duration.iloc[0].total_seconds() == 86400
    )
    times = ["2026-03-29 01:00", "2026-03-29 04:00"]
    assert len(rledtw.Runs.from_events(times, [0, 1], "1h", zone="Europe/Berlin")) == 3


@pytest.mark.skipif(not IS_FREE_THREADED, reason="needs free-threaded Python")
def test_the_gil_stays_off():
    child.run("""
        import sys, rledtw
        for name in rledtw.__all__:
            getattr(rledtw, name)
        assert not sys._is_gil_enabled()
    """)


def test_eight_threads_at_once():
    cases = list(reference.random_cases(0, 40, varied=True))
    long = [
        rledtw.encode(own)
        for own in np.random.default_rng(0).normal(size=(2, 5000)).cumsum(1)
    ]
    together = threading.Barrier(8)

    def results(rounds):
        for _ in range(rounds):
            found = [rledtw.distance(x, y, **options) for x, y, options in cases]
        for x, y, options in cases[:9]:
            found += rledtw.align(x, y, **options).corners.tolist()
            found += rledtw.cdist([x, y], [y, x], **options).tolist()
        found += rledtw.search(long[0][:99], long[1], 3, background=True)
        return [*found, rledtw.distance(*long, workers=2)]

    def at_once(_):
        together.wait()
        return results(30)

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(at_once, range(8))) == [results(1)] * 8
