"""`baseline`, and `background=True` in `search`, `Matcher` and `motifs`."""

import pickle
from itertools import pairwise

import numpy as np
import pytest
import reference
from numpy.lib.stride_tricks import sliding_window_view

import rledtw
from rledtw import Runs
from rledtw.live import Matcher

WASH = Runs([0, 2000, 200, 900, 0], [3, 30, 60, 20, 3])


def opened(samples, width):
    """A running minimum, and then a running maximum."""
    width = min(width, len(samples))
    least = sliding_window_view(samples, width, axis=0).min(axis=-1) * 1.0
    padded = np.pad(least, [(width - 1,) * 2, (0, 0)], constant_values=-np.inf)
    return sliding_window_view(padded, width, axis=0).max(axis=-1)


def home(starts, seed=0):
    """A made-up meter: washes on a drifting base, with a kettle now and then."""
    rng, watts = np.random.default_rng(seed), 600 + 500 * np.sin(np.arange(9000) / 700)
    for start in starts:
        watts[start : start + len(WASH)] += WASH
    for start in rng.integers(8990, size=25):
        watts[start : start + 4] += 2500
    return rledtw.encode(np.round(watts + rng.integers(9, size=9000)))


def test_baseline_equals_its_definition():
    rng = np.random.default_rng(0)
    for x, _, _ in reference.random_cases(0, 300):
        width = rng.integers(1, len(x) + 3)
        expected = opened(reference.samples(x), width)
        assert np.array_equal(reference.samples(x.baseline(width)), expected)


def test_baseline_keeps_the_clock_and_does_not_expand():
    x = Runs(
        [1, 9, 2], [10**9, 59, 10**9], start="2026-03-02", step="1s", names="watts"
    )
    found = x.baseline("1min")
    assert found == Runs([1, 2], [10**9, 10**9 + 59]) and x.baseline("59s") == x
    assert (found.start, found.step, found.names) == (x.start, x.step, x.names)
    with pytest.raises(ValueError, match="width"):
        x.baseline(0)
    with pytest.raises(TypeError, match="labels"):
        rledtw.encode(list("ab"), states="auto").baseline(1)


def test_matches_are_those_of_the_plain_dp():
    rng = np.random.default_rng(0)
    for _ in range(40):
        query, log = (
            rng.integers(9, size=(size, 1)) + 50 for size in (rng.integers(2, 6), 22)
        )
        query[0] = 70
        found = rledtw.search(query, log, 3, background=True, penalty=2)
        above = log - opened(log, len(query))
        expected = reference.search(
            query - query.min(), above, 3, cost="one_sided", penalty=2
        )
        assert list(found) == expected


def test_a_wash_is_found_under_drift():
    starts = [700, 2500, 4000, 6100, 8000]
    log = home(starts)
    for query in WASH, log[700 : 700 + len(WASH)]:
        found = rledtw.search(query, {"home": log}, 5, background=True)
        assert np.sort(found.starts) == pytest.approx(starts, abs=4)
        assert found.penalty == pytest.approx(
            4 * np.abs(query.decode() - np.median(query)).mean()
        )
    (motif,) = rledtw.motifs(log, (80, 200), background=True)
    assert np.sort(motif.matches.starts) == pytest.approx(starts, abs=12)
    options = {"penalty": motif.penalty, "cutoff": motif.radius, "background": True}
    again = rledtw.search(motif.query, log, None, **options)
    assert np.array(list(again)) == pytest.approx(np.array(list(motif.matches)))


@pytest.mark.parametrize("seed", range(4))
def test_matcher_gives_the_same(seed):
    rng = np.random.default_rng(seed)
    for x, log, _ in reference.random_cases(seed, 40):
        if (query := x[: rng.integers(2, 16)]).n_runs == 1:
            continue
        options = {"background": True, "penalty": rng.choice([0.5, 3])}
        cutoff = 1.001 * rledtw.search(query, log, 5, **options).distances[-1]
        matcher, found = Matcher(query, cutoff, **options), []
        if log.values.ndim == 1 and seed % 2:
            for time, value in enumerate(log):
                found += [*matcher.event(time, 99), *matcher.event(time, value)]
        else:
            for start, stop in pairwise(
                np.unique([0, len(log), *rng.integers(len(log), size=9)])
            ):
                found += matcher.feed(log[start:stop])
                matcher = pickle.loads(pickle.dumps(matcher))
        expected = sorted(rledtw.search(query, log, None, cutoff=cutoff, **options))
        assert np.array(sorted([*found, *matcher.flush()])) == pytest.approx(
            np.array(expected)
        )


@pytest.mark.parametrize(
    "call",
    [
        lambda x, **options: rledtw.search(x, x, **options),
        lambda x, **options: Matcher(x, 1, **options),
        lambda x, **options: rledtw.motifs(x, (2, 3), **options),
    ],
)
def test_labels_are_refused(call):
    labels = rledtw.encode(list("abab"), states="auto")
    with pytest.raises(ValueError, match="does not go with labels"):
        call(labels, background=True, cost="mismatch")
    with pytest.raises(ValueError, match="holds labels"):
        call(labels, background=True)


def test_a_flat_query_is_refused():
    for call in rledtw.search, lambda query, _, **options: Matcher(query, 1, **options):
        with pytest.raises(ValueError, match=r"flat.*idle time on both sides"):
            call([5, 5], [0, 5, 5, 0], background=True, penalty=1)


def test_the_one_sided_cost_has_an_order():
    assert [
        rledtw.distance(x, y, cost="one_sided") for x, y in (([0], [1]), ([1], [0]))
    ] == [1, 4]
    for call in rledtw.pdist, rledtw.outliers:
        with pytest.raises(ValueError, match="needs a symmetric distance"):
            call([[0, 1], [1, 2], [2, 0], [3, 1]], cost="one_sided")
