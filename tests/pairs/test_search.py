"""`search`. Random pairs are in sweep.py too."""

import math
import pickle

import numpy as np
import pytest
import reference
import variants

import rledtw
from rledtw import Runs, search

VARIANTS = [None, *variants.HYBRIDS]


@pytest.mark.parametrize(
    ("query", "series", "options", "expected"),
    [
        ([0, 7, 0], [0, 7, 0, 7, 0], {"k": 2, "penalty": 0}, [(0, 3, 0), (4, 5, 7)]),
        (
            [2, 6, 2],
            [0, 2, 6, 2, 0, 2, 6, 6, 2, 0, 2, 5, 2],
            {"k": None, "cutoff": 1, "penalty": 0},
            [(1, 4, 0), (5, 9, 0), (10, 13, 1)],
        ),
        ([4, 5, 6], [4, 4, 4, 5, 6], {"penalty": 0}, [(2, 5, 0)]),
        ([0, 8, 8, 8, 0], [0, 8, 0, 0, 0, 8, 8, 8, 8, 0], {"penalty": 0}, [(0, 3, 0)]),
        ([0, 8, 8, 8, 0], [0, 8, 0, 0, 0, 8, 8, 8, 8, 0], {"penalty": 1}, [(4, 10, 1)]),
        ([0, 5], [9, 9], {"cutoff": 1}, []),
    ],
)
def test_known_matches(query, series, options, expected):
    for variant in VARIANTS:
        assert variants.search(variant, query, series, **options) == expected


def test_it_equals_trying_every_slice():
    rng = np.random.default_rng(0)
    for number in range(250):
        channels = rng.choice([1, 1, 2])
        query, series = (
            Runs(
                rng.integers(0, 4, (k, channels)),
                rng.integers(1, rng.choice([2, 3, 7]), k),
            )[:size]
            for k, size in ((rng.integers(1, 5), 7), (rng.integers(1, 16), 18))
        )
        cost = [*reference.COSTS, reference.capped][number % 4]
        options = {"cost": cost, "penalty": rng.choice([0, 0, 1, 4, 30])}
        if channels > 1 and min(len(query), len(series)) == 1:
            continue
        expected = reference.search(query, series, **options)
        cutoff = expected[rng.integers(len(expected))][2]
        for variant in (None, VARIANTS[number % len(VARIANTS)]):
            for k in (1, 2, 3, 99):
                assert (
                    variants.search(variant, query, series, k, **options)
                    == expected[:k]
                )
            within = variants.search(
                variant, query, series, None, cutoff=cutoff, **options
            )
            assert within == [match for match in expected if match[2] <= cutoff]


@pytest.mark.parametrize("penalty", [0, 1, 40])
@pytest.mark.parametrize("longest", [1, 4, 500])
@pytest.mark.thorough
def test_a_log_of_many_chunks_equals_one_unpruned_sweep(penalty, longest):
    rng = np.random.default_rng(1)
    for runs in (3, 12, 70):
        query, series = (
            Runs(
                rng.integers(0, 30, k),
                rng.integers(1, longest + 1, k) ** rng.integers(0, 2, k),
            )
            for k in (runs, 1500)
        )
        options = {"penalty": penalty}
        plain = variants.search(
            (False, "frontier"), query, series, None, cutoff=1e300, **options
        )
        for variant in (None, (True, "frontier"), (True, "impatient"), (True, "mixed")):
            for k in (1, 4):
                assert (
                    variants.search(variant, query, series, k, **options) == plain[:k]
                )
            cutoff = plain[:7][-1][2]
            within = variants.search(
                variant, query, series, None, cutoff=cutoff, **options
            )
            assert within == [match for match in plain if match[2] <= cutoff]
        if longest < 5:
            total = reference.total(
                query, series, penalty=penalty, open_begin=True, open_end=True
            )
            assert plain[0][2] == math.sqrt(total)


def test_a_distance_passes_as_its_own_cutoff():
    pair = [0.4, 2.6, 2.6, 2.6, 1.3], [0.6, 0.6, 0.6, 1, 1]
    found = list(search(*pair, 2, penalty=0.1))
    assert len(found) == 2
    assert list(search(*pair, 2, penalty=0.1, cutoff=found[1][2])) == found


@pytest.mark.parametrize("cost", reference.COSTS)
def test_a_cutoff_changes_no_bit(cost):
    """In tenths, many matches tie but for rounding."""
    rng = np.random.default_rng(2)
    for _ in range(60):
        query, series = (
            Runs(rng.integers(0, 9, k) / 10, rng.integers(1, rng.choice([2, 9]), k))
            for k in (rng.choice([3, 12, 70]), rng.choice([9, 400]))
        )
        options = {"cost": cost, "penalty": rng.choice([0, 0.1, 0.037])}
        found = list(search(query, series, 8, **options))
        for _, _, cutoff in found:
            within = search(query, series, 8, cutoff=cutoff, **options)
            assert list(within) == [match for match in found if match[2] <= cutoff]


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"penalty": 0},
        {"penalty": 3, "cost": "absolute"},
        {"cost": reference.capped},
    ],
)
@pytest.mark.parametrize("unit", [1, 0.1, np.pi])
@pytest.mark.thorough
def test_a_long_query_on_threads(unit, options):
    """Its limit is guessed by a thinned search, and may be too low for the last matches."""
    rng = np.random.default_rng(3)
    cycle = rng.integers(0, 30, 700) + np.repeat(rng.integers(0, 90, 7), 100)
    query, *cycles = (
        Runs(unit * (cycle + rng.integers(0, 3, 700)), rng.integers(1, 4, 700)).decode()
        for _ in range(5)
    )
    series = np.hstack([np.pad(each, rng.integers(900)) for each in cycles])
    expected = variants.search((False, "full"), query, series, 6, **options)
    for k in 1, 4, 6:
        found = list(search(query, series, k, workers=1, **options))
        assert np.array(found) == pytest.approx(np.array(expected[:k]), rel=1e-10)
        assert list(search(query, series, k, workers=3, **options)) == found
    for start, stop, distance in found:
        alone = {"penalty": search(query, series, **options).penalty} | options
        assert distance == pytest.approx(
            rledtw.distance(query, series[start:stop], **alone), rel=1e-10
        )


@pytest.mark.parametrize("cost", ["squared", "one_sided", "mismatch"])
def test_more_matches_than_cycles(cost):
    """The rest lie in idle gaps, of which those with low values are skipped."""
    rng = np.random.default_rng(4)
    for _ in range(10):
        query = rng.integers(40, 60, 12)
        series = np.hstack(
            [np.r_[query, rng.integers(0, rng.integers(1, 40), 30)] for _ in range(20)]
        )
        every = list(search(query, series, None, cutoff=1e300, cost=cost))
        for k in 21, 22, 26:
            assert list(search(query, series, k, cost=cost)) == every[:k]


@pytest.mark.parametrize("cost", ["squared", "one_sided"])
def test_more_matches_than_cycles_of_a_long_query(cost):
    """The clear matches are taken first, and then only the gaps with the highest values."""
    rng = np.random.default_rng(4)
    query = np.repeat(rng.integers(60, 90, 6), 100) + np.arange(600) % 2
    cycles = query + rng.integers(0, 2, (12, 600))
    gaps = rng.integers(0, rng.integers(2, 40, (12, 1)), (12, 900))
    series = np.hstack([cycles, gaps]).ravel()
    every = list(search(query, series, None, cutoff=1e300, cost=cost))
    for k in 13, 14, 15:
        assert list(search(query, series, k, cost=cost)) == every[:k]


def test_the_best_of_many_series_are_the_best_of_each():
    rng = np.random.default_rng(4)
    logs = [rledtw.encode(rng.integers(0, 9, 12)) for _ in range(200)]
    each = [
        (distance, key)
        for key, log in enumerate(logs)
        for _, _, distance in search([1, 5, 2], log, 99)
    ]
    for k in 1, 7, 200, 9999:
        found = search([1, 5, 2], logs, k)
        assert list(zip(found.distances, found.keys, strict=True)) == sorted(each)[:k]


def test_a_trillion_samples():
    unit = 10**11
    query = Runs([0, 8, 0], [unit, 2 * unit, unit])
    series = Runs([0, 8, 0, 8, 0, 7, 0], np.array([3, 1, 4, 2, 4, 2, 3]) * unit)
    found = search(query, series, 3, penalty=3)
    assert found.starts.tolist() == [7 * unit, 13 * unit, 2 * unit]
    assert found.stops.tolist() == [11 * unit, 17 * unit, 5 * unit]
    assert found.distances.tolist() == [0, math.sqrt(2 * unit), math.sqrt(3 * unit)]


def test_endless_matches_are_refused():
    with pytest.raises(ValueError, match="more than 10,000,000 matches"):
        search([0], Runs([0], [10**12]), None, cutoff=0, penalty=0)
    found = search([0, 0], Runs([0], [10**12]), 1000, penalty=1)
    assert found.starts.tolist() == list(range(0, 2000, 2))


@pytest.mark.parametrize(
    ("query", "cost", "spread"),
    [
        ([0, 8, 8, 8, 0], "squared", 15.36),
        ([0, 8, 8, 9, 0], "absolute", 17 / 5),
        ([0, 1, 1, 2, 1], "mismatch", 2 / 5),
        ([[0, 1], [2, 1], [2, 4]], "squared", 8 / 9 + 2),
        ([0, 2], [[0, 1, 5], [1, 0, 1], [5, 1, 0]], 1),
    ],
)
def test_the_default_penalty(query, cost, spread):
    assert search(query, query, cost=cost).penalty == pytest.approx(spread / 10)


def test_a_match_does_not_collapse_by_default():
    found = search([0, 8, 8, 8, 0], [0, 8, 0, 0, 0, 8, 8, 8, 8, 0])
    assert len(found) == 1 and next(iter(found))[:2] == (4, 10)
    assert list(pickle.loads(pickle.dumps(found))) == list(found)
    assert repr(found) == "<Matches: 1, distance 1.23935 to 1.23935, penalty 1.536>"


def test_labels_and_extreme_values():
    night = ["W", "N1", "N2", "N2", "W", "N2", "REM"]
    assert list(search(["N2", "REM"], night, cost="mismatch")) == [(5, 7, 0)]
    for scale in (1e-200, 1e200):
        found = search(
            np.array([1, 2]) * scale, np.array([9, 1, 3, 9]) * scale, penalty=0
        )
        assert list(found) == [(1, 2, pytest.approx(scale, abs=0))]
    with pytest.raises(ValueError, match="overflows"):
        search([1e308] * 9, [-1e308], penalty=0)


def test_the_best_distance_is_that_of_other_libraries():
    metrics = pytest.importorskip("tslearn.metrics", reason='needs the "peers" extra')
    from dtaidistance.subsequence.dtw import subsequence_alignment

    rng = np.random.default_rng(2)
    query, series = rng.normal(size=20).cumsum(), rng.normal(size=500).cumsum()
    best = search(query, series, penalty=0).distances[0]
    assert best == pytest.approx(metrics.dtw_subsequence_path(query, series)[1])
    theirs = subsequence_alignment(query, series, penalty=0).best_match()
    assert best == pytest.approx(theirs.value * len(query))


def test_progress(capsys):
    search([0, 1], np.arange(1000), progress=True)
    assert "100%" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("query", "options", "message"),
    [
        ([3, 3], {}, "query is flat, .* pass penalty="),
        ([0, 1], {"k": None}, "needs one"),
        ([0, 1], {"k": 0}, "k must be"),
        ([0, 1], {"penalty": -1}, "penalty must be"),
        ([0, np.nan], {}, "query has a missing value"),
        (np.eye(2), {}, "query has 2 and series has 1"),
    ],
)
def test_bad_searches(query, options, message):
    with pytest.raises(ValueError, match=message):
        rledtw.search(query, [0, 1, 2], **options)
