"""A tracker's states, on made-up cycles and on real ones."""

import dataclasses
import pickle
from itertools import groupby, pairwise

import numpy as np
import pytest

import rledtw
from asv_bench.benchmarks import programs
from rledtw import Runs
from rledtw.live import Tracker

WASH = Runs([2000, 200, 3, 600], [600, 1200, 300, 400])
QUICK = Runs([2000, 700], [300, 900])
TEMPLATES = {"wash": WASH, "quick": QUICK}


def idle(samples):
    return Runs([1], [samples])


def states(tracker, *parts):
    """Each state with the number of samples that it lasts."""
    found = (tracker.feed([value]).state for value in rledtw.concatenate(parts))
    return [(state, len(list(own))) for state, own in groupby(found)]


def test_a_whole_log():
    tracker = Tracker(TEMPLATES, above=20, gap=900)
    log = (
        idle(50),
        WASH[:900],
        idle(400),
        WASH[900:],
        idle(200),
        QUICK[:500],
        idle(1000),
    )
    assert states(tracker, *log) == [
        ("idle", 50),
        ("running", 900 + 18),
        ("paused", 400 - 18),
        ("running", 1600 + 54),  # the wash's own rest is no pause
        ("finished", 200 - 54 + 18),
        ("running", 500),
        ("paused", 900 - 19),  # and then it has been given up
        ("finished", 101),
    ]


@pytest.mark.parametrize("options", [{}, {"above": 20, "gap": 5000}])
def test_a_pause_changes_neither_the_program_nor_the_time_left(options):
    tracker = Tracker(TEMPLATES, limit=1000, **options)
    before = tracker.feed(WASH[:1000])
    during = tracker.feed(idle(100))
    assert (before.state, during.state, during.key) == ("running", "paused", "wash")
    assert tracker.feed(idle(3000)) == during
    assert 0 <= before.remaining - during.remaining <= 18
    assert tracker.feed(WASH[1000:1500]).remaining == pytest.approx(1000, abs=18)


def test_without_a_threshold_nothing_finishes():
    assert (
        Tracker(TEMPLATES).feed(rledtw.concatenate([WASH, idle(9000)])).state
        == "paused"
    )
    warm = Tracker([Runs([20, 24], [100, 100])])
    assert warm.feed(Runs([20], [900])).state == "running"


def test_turns_of_the_drum_begin_no_cycle():
    tracker = Tracker(TEMPLATES, above=20, gap=900)
    turns = [Runs([1, 90], [120, 8])] * 9
    assert states(tracker, WASH, *turns) == [
        ("running", 2554),
        ("finished", 9 * 128 - 54),
    ]
    guess = tracker.feed(rledtw.concatenate([idle(900), QUICK[:1]]))
    assert (guess.state, guess.position) == ("running", 1)


@pytest.mark.parametrize("seed", range(12))
def test_cuts_and_pickles_change_nothing(seed):
    rng = np.random.default_rng(seed)

    def made_up(runs):
        lengths = rng.choice([1, 2, 4, 12, 30], runs)
        return Runs(rng.choice([0, 1, 0, 50, 200], runs), lengths)

    templates = [rledtw.concatenate([[200], made_up(6), [50]]) for _ in "abc"]
    options = [{}, {"above": 9}, {"above": 9, "gap": 25}, {"above": 9, "gap": 2}][
        seed % 4
    ]
    log = rledtw.concatenate([*templates, made_up(40)])
    one, other = (Tracker(templates, penalty=3, **options) for _ in "ab")
    expected = [one.event(*reading) for reading in enumerate(log)]
    for start, stop in pairwise(
        np.unique([0, len(log), *rng.integers(len(log), size=30)])
    ):
        assert other.feed(log[start:stop]) == expected[stop - 1]
        other = pickle.loads(pickle.dumps(other)) if rng.random() < 0.4 else other


def test_a_reading_that_is_replaced_takes_its_state_back():
    tracker = Tracker(TEMPLATES, above=20)
    assert tracker.event(0, 2000).state == "running"
    assert pickle.loads(pickle.dumps(tracker)).event(0, 0).state == "idle"
    assert dataclasses.astuple(tracker.event(0, 0)) == (None, 0, 0, 0, 0, 0, "idle")


def test_memory_does_not_grow():
    tracker, sizes = Tracker(TEMPLATES, above=20, gap=900), []
    for _ in range(3):
        tracker.feed(WASH)
        for _ in range(9):
            tracker.feed([0, 1] * 1000)
            sizes.append(len(pickle.dumps(tracker)))
    assert max(sizes) < min(sizes) + 20


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"gap": 5}, "needs above="),
        ({"above": 5, "gap": 0}, "gap must be"),
        ({"above": 5, "gap": "5min"}, "step is not known"),
        ({"above": "high"}, "above must be a number"),
    ],
)
def test_bad_settings(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        Tracker(TEMPLATES, **options)


def test_real_cycles_with_a_pause(data):
    templates, others = programs.templates_and_others()
    tracker, followed = Tracker(templates, above=20, gap=1200), 0
    for x in others.values():
        followed += programs.is_followed(tracker, x)
    assert followed >= 0.9 * len(others)
