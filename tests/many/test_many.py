"""pdist, cdist and nearest."""

import io
import math
import sys
from itertools import combinations

import child
import numpy as np
import pytest
import reference
import variants

import rledtw
from rledtw import Runs
from rledtw._system import bars


@pytest.fixture
def small_tiles(monkeypatch):
    monkeypatch.setattr("rledtw._tuning.work.SHORTEST_TILE", 1)
    monkeypatch.setattr("rledtw._tuning.work.WORTH_A_THREAD", 1)


def collection(seed, count, kind="noise", channels=1):
    """Ragged, with repeats, and with some series that share their run lengths."""
    rng = np.random.default_rng(seed)
    shared = [rng.integers(1, 40, k) for k in (5, 9)]
    series = []
    for index in range(count):
        lengths = (
            shared[index % 2] if index % 5 < 3 else rng.integers(1, 9, 1 + 3 * index)
        )
        series.append(
            Runs(reference.VALUES[kind](rng, (len(lengths), channels)), lengths)
        )
    return [*series, series[1], series[0]]


@pytest.mark.parametrize("method", ["auto", *variants.WITH_WINDOWS])
@pytest.mark.parametrize(
    "options", [{}, {"window": 4, "cost": "absolute"}, {"cutoff": 9.0}]
)
@pytest.mark.parametrize("workers", [1, 3])
def test_matrices_equal_single_calls(small_tiles, method, options, workers):
    X, Y = collection(0, 17), collection(1, 6)
    one = lambda x, y: rledtw.distance(x, y, method, **options)  # noqa: E731
    condensed = rledtw.pdist(X, method, workers=workers, **options)
    assert condensed.tolist() == [one(x, y) for x, y in combinations(X, 2)]
    matrix = rledtw.cdist(X, Y, method, workers=workers, **options)
    assert matrix.tolist() == [[one(x, y) for y in Y] for x in X]


@pytest.mark.parametrize("kind", reference.VALUES)
@pytest.mark.parametrize("cost", reference.COSTS)
@pytest.mark.parametrize(("channels", "window"), [(1, None), (2, None), (1, 3)])
def test_nearest_equals_a_stable_sort(small_tiles, kind, cost, channels, window):
    X, queries = collection(2, 30, kind, channels), collection(3, 3, kind, channels)
    options = {"cost": cost, "window": window}
    matrix = rledtw.cdist(queries, X, **options)
    order = np.argsort(matrix, axis=1, kind="stable")
    for k, workers in (1, 1), (3, 1), (3, 8), (len(X), 2):
        distances, indices = rledtw.nearest(queries, X, k, workers=workers, **options)
        assert np.array_equal(indices, order[:, :k])
        assert np.array_equal(distances, np.sort(matrix)[:, :k])


def test_nearest_with_a_cutoff():
    distances, indices = rledtw.nearest([[0]], [[5], [1], [2]], 3, cutoff=2)
    assert distances.tolist() == [[1, 2, math.inf]] and indices.tolist() == [[1, 2, 3]]


def test_two_collections():
    assert rledtw.cdist([[0, 1], [0, 0, 1]], [[3]]).tolist() == [[13**0.5], [22**0.5]]


def test_forms_of_collection():
    cube = np.random.default_rng(4).normal(size=(4, 6, 2))
    assert np.array_equal(rledtw.pdist(cube), rledtw.pdist(list(cube)))
    expected = rledtw.pdist(cube[:, :, 0].tolist())
    for form in (
        cube[:, :, 0],
        cube[:, :, :1],
        cube[:, None, :, 0],
        iter(cube[:, :, 0]),
        dict(zip("dcba", cube[:, :, 0], strict=True)),
    ):
        assert np.array_equal(rledtw.pdist(form), expected)
    assert rledtw.pdist([[1]]).shape == rledtw.pdist([]).shape == (0,)
    assert rledtw.cdist([], [[1]]).shape == rledtw.nearest([], [[1]])[0].shape == (0, 1)


def test_out(tmp_path):
    X = collection(5, 8)
    mapped = np.lib.format.open_memmap(tmp_path / "d.npy", "w+", shape=(45,))
    assert rledtw.pdist(X, out=mapped) is mapped
    mapped.flush()
    assert np.array_equal(np.load(tmp_path / "d.npy"), rledtw.pdist(X))
    strided = np.empty((10, 6))[:, ::2]
    assert np.array_equal(rledtw.cdist(X, X[:3], out=strided), rledtw.cdist(X, X[:3]))


@pytest.mark.parametrize(
    ("X", "options", "error", "message"),
    [
        ([[0, 1], [0, np.nan]], {}, ValueError, "series 1 of X .* position 1"),
        (
            np.array([[0, 1], [0, np.nan]]),
            {},
            ValueError,
            "series 1 of X .* position 1",
        ),
        (np.array([[0, 1], [0, 2**53 + 1]]), {}, ValueError, "series 1 of X .* cannot"),
        ([[0], np.zeros((3, 2))], {}, ValueError, "series 1 of X has 2 channels"),
        (
            [[0], [1e308] * 9],
            {},
            ValueError,
            "series 0 of X against series 1 .*overflow",
        ),
        ([1, 2, 3], {}, TypeError, "one series"),
        (Runs([1], [10**12]), {}, TypeError, "one series"),
        ("file.tsv", {}, TypeError, "read_collection"),
        ({(1, 2), (3,)}, {}, TypeError, "sequence of series"),
        ([[0], [1]], {"workers": 0}, ValueError, "workers"),
        ([[0], [1]], {"progress": "yes"}, TypeError, "progress"),
        ([[0], [1]], {"out": [0.0]}, TypeError, "out must be"),
        ([[0], [1]], {"out": np.empty(2)}, ValueError, r"shape \(1,\)"),
        ([[0], [1]], {"out": np.empty(1, "f4")}, ValueError, "float64"),
        ([[0], [1]], {"out": np.frombuffer(bytes(8))}, ValueError, "read-only"),
        ([[0]] * 2_000_000, {}, MemoryError, "16 TB.*nearest.*out="),
    ],
)
def test_bad_input(X, options, error, message):
    with pytest.raises(error, match=message):
        rledtw.pdist(X, **options)


def test_nothing_is_written_before_all_is_checked():
    out = np.full((1, 2), -1.0)
    with pytest.raises(ValueError, match="series 1 of Y"):
        rledtw.cdist([[0]], [[1], []], out=out)
    assert out.tolist() == [[-1, -1]]


def test_too_few_candidates():
    with pytest.raises(ValueError, match="k is 2, but X holds only 1"):
        rledtw.nearest([[0]], [[0]], 2)


def test_an_error_in_a_worker_reaches_the_caller(small_tiles):
    with pytest.raises(ValueError, match=r"series 19 of X: .*overflows"):
        rledtw.pdist([*collection(6, 17), [1e308] * 9], workers=2)


@pytest.mark.parametrize(
    ("wanted", "terminal", "long", "shown"),
    [
        (None, True, True, True),
        (None, True, False, False),
        (None, False, True, False),
        (False, True, True, False),
        (True, False, False, True),
    ],
)
def test_progress(monkeypatch, wanted, terminal, long, shown):
    stream = io.StringIO()
    stream.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", stream)
    if long:
        monkeypatch.setattr(bars, "WORTH_WATCHING", 0)
        monkeypatch.setattr(bars, "_DELAY", 0)
    rledtw.pdist(collection(7, 9), progress=wanted)
    assert "100%" in stream.getvalue() if shown else not stream.getvalue()


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_no_thread_outlives_ctrl_c_while_threads_start():
    result = child.run("""
        import signal, threading, time, numpy, rledtw

        start, main = threading.Thread._bootstrap_inner, threading.get_ident()

        def start_slowly(thread):
            if not sent:
                sent.append(signal.pthread_kill(main, signal.SIGINT))
                time.sleep(0.2)
            start(thread)

        threading.Thread._bootstrap_inner = start_slowly
        signal.signal(signal.SIGINT, signal.default_int_handler)
        sent = []
        try:
            rledtw.pdist(numpy.random.default_rng(0).random((4, 300_000)), workers=3)
        except KeyboardInterrupt:
            print(threading.active_count())
    """)
    assert result.stdout == "1\n"


@pytest.mark.skipif(sys.platform == "win32", reason="no fork")
@pytest.mark.thorough
def test_threads_then_fork():
    result = child.run("""
        import multiprocessing, rledtw

        def total(_):
            X = [[0, 1], [3], *(range(n, 1000) for n in range(20))]
            return round(rledtw.pdist(X, workers=2)[0] ** 2)

        first = total(0)
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(first, *pool.map(total, range(2)))
    """)
    assert result.stdout == "13 13 13\n"
