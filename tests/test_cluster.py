"""Dask, on a real cluster of local processes."""

import numpy as np
import pytest
from distributed import Client, LocalCluster

import rledtw
from rledtw._many import api, tiles


@pytest.fixture(scope="module")
def client():
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        ) as cluster,
        Client(cluster) as client,
    ):
        yield client


@pytest.fixture(scope="module")
def series():
    rng = np.random.default_rng(0)
    return [
        rledtw.Runs(rng.normal(size=k), rng.integers(1, 9, k))
        for k in rng.integers(20, 200, 60)
    ]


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


def test_each_series_is_sent_once(client, series, monkeypatch):
    sent, original = [], rledtw.Runs.__reduce__
    monkeypatch.setattr(
        rledtw.Runs, "__reduce__", lambda x: sent.append(x) or original(x)
    )
    rledtw.pdist(series, client=client)
    assert sorted(map(id, sent)) == sorted(map(id, series))


def test_errors(client):
    with pytest.raises(ValueError, match="series 0 of X against series 1"):
        rledtw.pdist([[0], [1e308] * 9], client=client)
    with pytest.raises(TypeError, match="client must be"):
        rledtw.pdist([[0], [1]], client="127.0.0.1:8786")


def test_a_worker_lost_midway(client, series, monkeypatch):
    expected, stored = rledtw.pdist(series), []
    nanny = next(iter(client.cluster.workers.values()))
    victim = nanny.process.process

    def job(task, rows, columns, symmetric, store):
        def store_and_kill(tile, values):
            store(tile, values)
            stored.append(tile)
            if len(stored) == 10:
                victim.kill()

        return tiles.Job(task, rows, columns, symmetric, store_and_kill)

    monkeypatch.setattr(api, "Job", job)
    assert np.array_equal(rledtw.pdist(series, client=client), expected)
    assert len(stored) > 20 and victim.exitcode
