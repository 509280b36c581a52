"""`Matcher` gives the matches of `search`, however its samples come."""

import pickle
from itertools import pairwise

import numpy as np
import pytest
import reference

import rledtw
from rledtw import Runs
from rledtw.live import Matcher


def check(found, expected):
    found, expected = sorted(found), sorted(expected)
    assert [match[:2] for match in found] == [match[:2] for match in expected]
    assert [match[2] for match in found] == pytest.approx(
        [m[2] for m in expected], 1e-10
    )


@pytest.mark.parametrize("seed", range(6))
def test_any_cuts_and_pickles(seed):
    rng = np.random.default_rng(seed)
    for x, log, options in reference.random_cases(seed, 40, varied=True):
        del options["window"]
        query = x[: rng.integers(1, 16)]
        cutoff = (
            1.001
            * rledtw.search(query, log, rng.choice([1, 4, 30]), **options).distances[-1]
        )
        matcher, found = Matcher(query, cutoff, **options), []
        cuts = np.unique(
            [0, len(log), *rng.integers(len(log), size=rng.choice([0, 3, 60]))]
        )
        for start, stop in pairwise(cuts):
            found += matcher.feed(log[start:stop])
            if rng.random() < 0.05:
                matcher = pickle.loads(pickle.dumps(matcher))
        expected = rledtw.search(query, log, None, cutoff=cutoff, **options)
        check([*found, *matcher.flush()], expected)


@pytest.mark.parametrize("seed", range(4))
def test_events(seed):
    rng = np.random.default_rng(seed)
    times, values = rng.choice([0, 1, 2, 5], 300).cumsum(), rng.integers(3, size=300)
    query = Runs([0, 2, 1], [2, 2, 2], step=2)
    matcher, found = Matcher(query, 1.5), []
    for reading in zip(times, values, strict=True):
        found += matcher.event(*reading)
    rest = matcher.flush()
    assert len(found) > 10 > len(rest)
    log = Runs.from_events(times, values, 2, how="hold")
    check([*found, *rest], rledtw.search(query, log, None, cutoff=1.5))


def test_a_match_waits_for_a_better_one_that_may_free_its_rival():
    query, log = (
        [0, 1, 2, 3],
        np.tile([0, 1, 2, 3], 9) + np.repeat(np.linspace(1, 0, 9), 4),
    )
    matcher = Matcher(query, 2.5)
    found = [match for value in log for match in matcher.feed([value])]
    check([*found, *matcher.flush()], rledtw.search(query, log, None, cutoff=2.5))


@pytest.mark.parametrize("penalty", [None, 0])
def test_memory_does_not_grow(penalty):
    rng = np.random.default_rng(0)
    matcher, sizes, count = Matcher([0, 9, 9, 4, 0], 3, penalty=penalty), [], 0
    for _ in range(200):
        count += len(
            matcher.feed(
                [*rng.integers(2, size=20), 9, 9, 4, *rng.integers(2, size=20)]
            )
        )
        sizes.append(len(pickle.dumps(matcher)))
    assert count >= 199 and max(sizes[100:]) < 1.2 * max(sizes[:20])


def test_matches_have_their_times():
    log = Runs([0, 7, 0], [100, 20, 100], start="2026-03-02 07:00", step="1min")
    matcher = Matcher(Runs([0, 7, 0], [1, 21, 1], step="1min"), 3)
    assert not matcher.feed(log[:110])
    with pytest.raises(ValueError, match="leaves a gap"):
        matcher.feed(log[111:])
    (start,) = matcher.feed(log[110:]).to_pandas().start_time
    assert start == log.time(99) and not matcher.flush()


def test_on_a_real_log(data):
    log = rledtw.concatenate(
        list(map(rledtw.read, sorted((data / "power/washer").iterdir())[:3]))
    )
    query = next(iter(rledtw.episodes(log, above=20, gap=900, shortest=1800).values()))
    cutoff = 1.01 * rledtw.search(query, log, 4).distances[-1]
    matcher = Matcher(query, cutoff)
    found = [
        m for at in range(0, len(log), 900) for m in matcher.feed(log[at : at + 900])
    ]
    check([*found, *matcher.flush()], rledtw.search(query, log, None, cutoff=cutoff))
