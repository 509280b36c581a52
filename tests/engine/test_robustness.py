"""Memory, interruption, threads and the cost of importing."""

import sys
from concurrent.futures import ThreadPoolExecutor

import child
import numpy as np
import pytest
import reference
import variants

import rledtw

linux_only = pytest.mark.skipif(
    sys.platform != "linux" or child.CHECKED,
    reason="reads /proc, and a sanitizer manages memory its own way",
)

PRELUDE = """
    import numpy as np, rledtw
    from rledtw import Runs

    def status(field):
        return int(open("/proc/self/status").read().split(field)[1].split()[0]) * 1024

    rng = np.random.default_rng(0)

    def pair(runs, longest):
        return [Runs(rng.normal(size=runs), rng.integers(1, longest + 1, runs)) for _ in "xy"]
"""


def test_the_import_is_light():
    loaded = child.run(
        "import rledtw, sys; rledtw.distance([0], [1]); print(*sys.modules)"
    )
    heavy = (
        "tqdm pandas polars pyarrow scipy matplotlib sklearn distributed csv argparse"
    )
    assert not set(loaded.stdout.split()) & set(heavy.split())


@pytest.mark.parametrize(
    ("module", "use", "extra"),
    [
        ("matplotlib", "rledtw.plot.series([0])", "plot"),
        ("sklearn", "rledtw.sklearn", "sklearn"),
        ("distributed", "rledtw.pdist([], client=1)", "dask"),
    ],
)
def test_a_missing_extra_is_named(module, use, extra):
    result = child.run(
        f"import rledtw, sys; sys.modules[{module!r}] = None; {use}", check=False
    )
    assert f'its "{extra}" extra' in result.stderr.splitlines()[-1]


def test_calls_from_many_threads():
    def work(case):
        x, y, options = case
        return (
            [variants.compute(m, x, y, **options) for m in ("auto", *rledtw.METHODS)],
            rledtw.align(x, y, **options).corners.tolist(),
            rledtw.pdist([x, y, x], **options).tolist(),
        )

    cases = list(reference.random_cases(0, 100, most_runs=200))
    with ThreadPoolExecutor(16) as pool:
        assert list(pool.map(work, cases * 5)) == list(map(work, cases)) * 5


@linux_only
def test_one_number_needs_no_table():
    result = child.run(
        PRELUDE
        + """
    dense, long = pair(20_000, 1), pair(6000, 1000)
    before = status("VmHWM:")
    rledtw.distance(*dense, "full")
    print(status("VmHWM:") - before)
    rledtw.distance(*dense), rledtw.distance(*long)
    print(status("VmHWM:") - before)
    """
    )
    plain, pruned = map(int, result.stdout.split())
    assert plain < 4e6 and pruned < 40e6


@linux_only
def test_long_edges_need_little_memory():
    result = child.run(
        PRELUDE
        + """
    x, y = Runs([-1, -2], [2000, 2001]), np.linspace(0, 1, 20_000)
    before = status("VmPeak:")
    # Each further thread reserves addresses for its stack and heap, which this would count.
    rledtw.distance(x, y, "frontier"), rledtw.align(x, y, workers=1)
    print(status("VmPeak:") - before)
    """
    )
    assert int(result.stdout) < 100e6


@linux_only
def test_long_loops_leak_nothing():
    result = child.run(
        PRELUDE
        + """
    import sys
    x, y = pair(30, 9)

    def work():
        for method in ("auto", *rledtw.METHODS):
            rledtw.distance(x, y, method, cutoff=9.0)
        rledtw.align(x, y), rledtw.bounds(x, y), rledtw.kappa(x, y), rledtw.plan(x, y)
        rledtw.pdist([x, y, [1]]), rledtw.nearest([x], [x, y])
        rledtw.compress.apca(x, 3), rledtw.compress.deadband(x, 1), rledtw.baselines.sdtw(x, y)
        for failing in (rledtw.distance, rledtw.align, lambda *pair: rledtw.pdist(pair)):
            try:
                failing([1e308] * 9, [-1e308])
            except ValueError:
                pass

    for rounds in (300, 3000):
        before = status("VmRSS:"), sys.getrefcount(x._encoded)
        for _ in range(rounds):
            work()
    print(status("VmRSS:") - before[0], sys.getrefcount(x._encoded) - before[1])
    """
    )
    growth, references = map(int, result.stdout.split())
    assert growth < 2e5 and references == 0


@linux_only
def test_failed_allocations_raise_memory_error():
    result = child.run(
        PRELUDE
        + """
    import resource
    long, many = pair(3, 4_000_000), pair(1500, 10**9)
    calls = [
        lambda: rledtw.distance(*long, "full"),
        lambda: rledtw.distance(*long, "boundary"),
        lambda: rledtw.distance(*long, "square"),
        lambda: rledtw.distance(*many, "kappa"),
        lambda: rledtw.kappa(*many),
        lambda: rledtw.pdist(long, "boundary", workers=1),
        lambda: rledtw.baselines.sdtw(*long),
        lambda: rledtw.compress.apca(noise, 5000),
        *(lambda f=f: f(*wide) for f in (rledtw.distance, rledtw.align, rledtw.bounds)),
    ]
    noise, wide = rng.normal(size=10_000), pair(2_000_000, 50)
    expected = rledtw.distance(*long), rledtw.pdist([[0], [1]]), rledtw.compress, rledtw.baselines
    _, hard = resource.getrlimit(resource.RLIMIT_AS)
    resource.setrlimit(resource.RLIMIT_AS, (status("VmSize:") + 2**23, hard))
    for call in calls:
        try:
            call()
        except MemoryError:
            print("refused")
    print(rledtw.distance(*long) == expected[0])
    """,
        MALLOC_MMAP_THRESHOLD_="131072",  # so that no freed memory is kept to draw on
    )
    assert result.stdout.split() == ["refused"] * 11 + ["True"]


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.thorough
def test_ctrl_c_ends_every_long_call():
    # Each would take from minutes to days. How soon they end is a benchmark.
    result = child.python(child.TESTS / "interrupts.py")
    assert result.stdout.count("interrupted") == len(result.stdout.splitlines()) > 15


def test_a_series_is_not_changed_by_its_use():
    x = np.array([1e300, 0.0, 2.0])
    runs = rledtw.encode(x)
    rledtw.distance(runs, [1]), rledtw.align(runs, x[::-1])
    assert x.tolist() == runs.decode().tolist() == [1e300, 0, 2]
