"""Dask, on a real cluster of local processes."""

import _thread
import contextlib
import os
import pickle
import signal
import threading
import time
import warnings

import numpy as np
import pytest
from dask.sizeof import sizeof
from distributed import Client, LocalCluster

import rledtw
from rledtw._core.encoded import Encoded
from rledtw._groups.rounds import Members
from rledtw._many import api, tiles
from rledtw.sklearn import KMeans, KMedoids


@contextlib.contextmanager
def local_client(workers, **options):
    with (
        LocalCluster(
            n_workers=workers,
            threads_per_worker=options.pop("threads", 1),
            host="127.0.0.1",
            protocol="tcp://",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            **options,
        ) as cluster,
        Client(cluster) as client,
    ):
        yield client


@pytest.fixture(scope="module")
def client():
    with local_client(2) as client:
        yield client


def eventually(condition):
    for _ in range(600):
        if condition():
            return True
        time.sleep(0.05)
    return False


@pytest.fixture(scope="module")
def series():
    rng = np.random.default_rng(0)
    return [
        rledtw.Runs(rng.normal(size=k), rng.integers(1, 9, k))
        for k in rng.integers(20, 200, 60)
    ]


@pytest.mark.thorough
def test_results_equal_local_ones(client, series):
    assert np.array_equal(rledtw.pdist(series, client=client), rledtw.pdist(series))
    some, options = series[:7], {"window": 9, "cost": "absolute"}
    assert np.array_equal(
        rledtw.cdist(some, series, client=client, **options),
        rledtw.cdist(some, series, **options),
    )
    for queries in (some, some[:1]):
        assert np.array_equal(
            rledtw.nearest(queries, series, 3, client=client),
            rledtw.nearest(queries, series, 3),
        )


@pytest.mark.parametrize(
    "options",
    [
        {"steps": "symmetric2", "normalized": True, "window": 9, "cutoff": 1.0},
        {"channels": "apart", "channel_weights": [0.5, 3]},
    ],
)
def test_other_kinds_of_distance(client, series, options):
    X = [rledtw.stack([x, rledtw.Runs(x.values[::-1], x.lengths)]) for x in series[:15]]
    found = rledtw.pdist(X, client=client, **options)
    assert np.array_equal(found, rledtw.pdist(X, **options))
    assert np.isfinite(found).any()


@pytest.mark.parametrize("Estimator", [KMeans, KMedoids])
@pytest.mark.thorough
def test_a_range_of_clusters(client, series, Estimator):
    here, there = (
        Estimator([2, 3], random_state=0).fit(series[:16], client=own)
        for own in (None, client)
    )
    assert here.cluster_centers_ == there.cluster_centers_
    assert here.silhouettes_ == there.silhouettes_
    assert np.array_equal(here.distances_, there.distances_)


def test_workers_get_the_table_and_not_the_function(client, series):
    lock = threading.Lock()  # which cannot be pickled

    def cost(a, b):
        with lock:
            return np.abs(a - b) ** 1.5

    rounded = [rledtw.Runs(x.values.round(1), x.lengths) for x in series[:20]]
    options = {"cost": cost, "penalty": 0.1}
    assert np.array_equal(
        rledtw.pdist(rounded, client=client, **options),
        rledtw.pdist(rounded, **options),
    )


@pytest.mark.thorough
def test_each_series_is_sent_once(client, series, monkeypatch):
    sent, dumps = [], pickle.dumps

    def record(value, *arguments, **options):
        if isinstance(value, list):
            sent.extend(x for x in value if isinstance(x, Encoded))
        return dumps(value, *arguments, **options)

    monkeypatch.setattr(pickle, "dumps", record)
    rledtw.pdist(series, client=client)
    assert sorted(map(id, sent)) == sorted(id(x._encoded) for x in series)


def test_outliers(client, series):
    found, local = (rledtw.outliers(series, client=own) for own in (client, None))
    assert found.to_pandas().equals(local.to_pandas())


def test_errors(client):
    with pytest.raises(ValueError, match="series 0 of X against series 1"):
        rledtw.pdist([[0], [1e308] * 9], client=client)
    with pytest.raises(TypeError, match="client must be"):
        rledtw.pdist([[0], [1]], client="127.0.0.1:8786")


def test_a_closed_client():
    with local_client(0, processes=False) as closed:
        pass
    with pytest.raises(ValueError, match="client is closed"):
        rledtw.pdist([[0], [1]], client=closed)


@pytest.mark.thorough
def test_the_queue_follows_a_cluster_that_grows(monkeypatch):
    monkeypatch.setattr("rledtw._tuning.work.SHORTEST_TILE", 1)
    X = np.random.default_rng(1).normal(size=(40, 300))
    compute, results = tiles.Task.__call__, []
    eight_at_once = threading.Barrier(8)

    def wait_for_others(task, *arguments):
        with contextlib.suppress(threading.BrokenBarrierError):
            eight_at_once.wait(20)
            results.append(eight_at_once.abort())
        return compute(task, *arguments)

    expected = rledtw.pdist(X)
    monkeypatch.setattr(tiles.Task, "__call__", wait_for_others)
    with local_client(0, processes=False, threads=8) as growing:
        threading.Timer(0.5, growing.cluster.scale, [1]).start()
        assert np.array_equal(rledtw.pdist(X, client=growing), expected)
    assert results


@pytest.mark.thorough
def test_workers_stop_when_the_caller_does():
    X = np.random.default_rng(2).normal(size=(2, 800_000))

    def interrupt_once_busy():
        # Unpacking the series is over by then, and their distance takes minutes.
        eventually(lambda: busy() and (time.sleep(3) or busy()))
        _thread.interrupt_main()

    with local_client(1) as client:

        def busy():
            return any(
                client.run(lambda dask_worker: len(dask_worker.active_threads)).values()
            )

        threading.Thread(target=interrupt_once_busy).start()
        handler = signal.signal(signal.SIGINT, signal.default_int_handler)
        with pytest.raises(KeyboardInterrupt):
            rledtw.pdist(X, client=client)
        signal.signal(signal.SIGINT, handler)
        assert eventually(lambda: not busy())


def test_large_series_are_sized_and_sent_without_a_warning(client):
    x = rledtw.encode(np.random.default_rng(3).normal(size=10**6))
    assert 16e6 < sizeof(x) < 17e6
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        assert rledtw.pdist([x, [0]], client=client) == rledtw.distance(x, [0])


@pytest.mark.thorough
def test_a_worker_lost_midway(client, series, monkeypatch):
    expected, stored = rledtw.pdist(series), []
    nanny = next(iter(client.cluster.workers.values()))
    victim = nanny.process.process

    def job(task, rows, columns, symmetric, store):
        def store_and_kill(tile, values):
            store(tile, values)
            stored.append(tile)
            if len(stored) == 10:
                os.kill(victim.pid, signal.SIGKILL)

        return tiles.TileWork(task, rows, columns, symmetric, store_and_kill)

    monkeypatch.setattr(api, "TileWork", job)
    assert np.array_equal(rledtw.pdist(series, client=client), expected)
    assert len(stored) > 20 and victim.exitcode


@pytest.mark.thorough
def test_averages_and_clusters_with_a_worker_lost_midway(series, monkeypatch):
    expected = KMeans(3, random_state=0, max_iter=6).fit(series)
    average = rledtw.barycenter(series, max_iter=3)
    improve, rounds, sent, dumps = Members.improve, [], [], pickle.dumps

    def record(value, *arguments, **options):
        if isinstance(value, list):
            sent.extend(x for x in value if isinstance(x, Encoded))
        return dumps(value, *arguments, **options)

    with local_client(2) as client:
        assert rledtw.barycenter(series, max_iter=3, client=client) == average
        victim = next(iter(client.cluster.workers.values())).process.process

        def improve_and_kill(*arguments):
            rounds.append(len(rounds) == 1 and os.kill(victim.pid, signal.SIGKILL))
            return improve(*arguments)

        monkeypatch.setattr(Members, "improve", improve_and_kill)
        monkeypatch.setattr(pickle, "dumps", record)
        found = KMeans(3, random_state=0, max_iter=6).fit(series, client=client)
    assert len(rounds) > 2 and victim.exitcode and len(sent) == len(series)
    assert found.cluster_centers_ == expected.cluster_centers_
    assert np.array_equal(found.labels_, expected.labels_)
