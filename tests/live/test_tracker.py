"""`Tracker` gives the open-ended distances, however its samples come."""

import datetime as dt
import pickle
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
import reference
import variants

import rledtw
from rledtw import Runs
from rledtw.live import Tracker

START = dt.datetime(2026, 3, 2, 7)
SECOND = dt.timedelta(seconds=1)


def check(tracker, seen, templates, **options):
    rows = tracker.to_pandas().set_index("key")
    assert rows.distance.is_monotonic_increasing
    for key, y in enumerate(templates):
        expected = reference.distance(seen, y, open_end=True, **options)
        assert variants.agrees(rows.distance[key], expected, seen, y, **options)
        if variants.is_whole(seen, y, **options) and expected < 2**26:
            assert (
                rows.position[key]
                == reference.best_slice(seen, y, False, True, **options)[1]
            )


def stretched(rng, x):
    """With some runs that are tall, or so long that a template keeps pieces."""
    if x.n_runs < 5 and rng.random() < 0.4:
        return Runs(x.values, rng.integers(130, 220, x.n_runs))
    return Runs(x.values, np.where(rng.random(x.n_runs) < 1 / x.n_runs, 260, x.lengths))


@pytest.mark.parametrize("seed", range(6))
def test_any_cuts_and_pickles(seed):
    rng = np.random.default_rng(seed)
    for x, y, options in reference.random_cases(seed, 25, varied=True):
        del options["window"]
        x, templates = stretched(rng, x), [stretched(rng, y), x[::-1]]
        tracker = Tracker(
            templates, above=-np.inf, **options
        )  # so that nothing is a pause
        cuts = np.unique(
            [0, len(x), *rng.integers(len(x), size=rng.choice([0, 3, 40]))]
        )
        for start, stop in pairwise(cuts):
            guess = tracker.feed(x[start:stop])
            if rng.random() < 0.05:
                tracker = pickle.loads(pickle.dumps(tracker))
        check(tracker, x, templates, **options)
        assert guess.distance == pytest.approx(tracker.to_pandas().distance[0], 1e-10)


@pytest.mark.parametrize("values", reference.VALUES)
def test_readings_that_hold_long(values):
    rng = np.random.default_rng(1)
    for _ in range(30):
        levels = reference.VALUES[values](rng, (rng.integers(12, 700), 1))
        y = Runs(levels[8:], rng.integers(1, 4, len(levels) - 8))
        x = Runs(levels[:8], rng.choice([1, 4, 50, 200, 500, 2000, 10**12], 8))
        options = {
            "cost": str(rng.choice(reference.COSTS)),
            "penalty": rng.choice([0, 2, 0.3]),
        }
        expected = rledtw.distance(x, y, "frontier", open_end=True, **options)
        assert variants.agrees(
            Tracker([y], above=-np.inf, **options).feed(x).distance,
            expected,
            x,
            y,
            **options,
        )


@pytest.mark.parametrize("seed", range(4))
def test_events_are_sampled_as_from_events_does(seed):
    rng = np.random.default_rng(seed)
    templates = [
        Runs(rng.integers(5, size=9), rng.integers(1, 9, 9), step="2s") for _ in "ab"
    ]
    times = [START + int(gap) * SECOND for gap in rng.choice([0, 1, 2, 9], 90).cumsum()]
    values, tracker = rng.integers(1, 6, size=90), Tracker(templates, penalty=1)
    for count, reading in enumerate(zip(times, values, strict=True), 1):
        guess = tracker.event(*reading)
        if count % 7 == 0:
            tracker = pickle.loads(pickle.dumps(tracker))
        seen = Runs.from_events(times[:count], values[:count], "2s", how="hold")
        assert guess == Tracker(templates, penalty=1).feed(seen)
    check(tracker, seen, templates, penalty=1)


def test_a_guess():
    cycle = Runs([2000, 100, 500], [600, 1200, 200], step="1s")
    tracker = Tracker(
        {"wash": cycle, "boil": Runs([2000, 0], [200, 10], step="1s")}, limit=1000
    )
    assert tracker.penalty_ == pytest.approx(
        np.median([np.var(cycle), 2000**2 * 20 / 441]) / 10
    )
    tracker.event(START, 2000)
    guess = tracker.feed(cycle[1:1500])
    assert guess == rledtw.live.Guess("wash", 0, 0, 1500, 0.75, 500 * SECOND)
    assert tracker.to_pandas().key.tolist() == ["wash", "boil"]
    assert tracker.feed([]) == guess and tracker.feed([9000] * 9).key is None
    tracker.reset()
    assert tracker.event(START - 9 * SECOND, 2000).position == 1


def test_templates_are_not_expanded():
    y = Runs([0, 5, 1], [10**13, 10**13, 10**13])
    guess = Tracker([y], penalty=1).feed(y[: 15 * 10**12])
    assert (guess.distance, guess.progress) == (0, 0.5)


def test_labels_and_channels():
    tracker = Tracker([list("aabbc"), list("aaccc")], cost="mismatch")
    tracker.feed(list("aa"))
    assert tracker.event(2, "c").key == 1
    assert tracker.feed(rledtw.encode(list("zc"), states="auto")).distance == 1
    numbered = Tracker([rledtw.encode([5, 9, 9], states=[5, 9])], cost="mismatch")
    assert numbered.feed([5, 9]).distance == 0
    with pytest.raises(
        ValueError, match="the label 'z', but the series to match have only"
    ):
        Tracker([rledtw.encode(list("ab"), states="auto")], cost=1 - np.eye(2)).event(
            0, "z"
        )
    both = Tracker([[[0, 1], [2, 3], [4, 5]]])
    both.event(0, [0, 1])
    assert both.feed([[2, 3]]).position == 2


def uneven():
    pd = pytest.importorskip("pandas")
    return pd.Series([1, 2, 3], [START + n * SECOND for n in (6, 7, 9)])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda t: t.event(START + 4 * SECOND, 1), "is late: the log has got to"),
        (lambda t: t.event(START + 9 * SECOND, np.nan), "value has .*(missing|NaN)"),
        (lambda t: t.event(START + 9 * SECOND, None), "value has .*(missing|NaN)"),
        (lambda t: t.event(START + 9 * SECOND, "unavailable"), "value"),
        (lambda t: t.event(START + 9 * SECOND, [1, 2]), "one reading"),
        (lambda t: t.event(START + 9 * SECOND, 1e200), "too large or too small"),
        (lambda t: t.event(None, 1), "time"),
        (lambda t: t.event(1_772_000_000, 1), "pass a datetime"),
        (lambda t: t.event("2026-03-02T08:00+01:00", 1), "the log's times are"),
        (lambda t: t.feed(Runs([1], [4], step="2s")), "every 2s, but"),
        (lambda t: t.feed(Runs([1], [4], start=START, step="1s")), "x is late"),
        (
            lambda t: t.feed(Runs([1], [4], start=START + 7 * SECOND, step="1s")),
            "leaves a gap",
        ),
        (lambda t: t.feed(uneven()), "not evenly spaced"),
        (lambda t: t.feed([[1, 2], [3, 4]]), "x has 2 channels"),
    ],
)
def test_a_bad_reading_changes_nothing(call, message):
    tracker = Tracker([Runs([1, 5], [9, 9], step="1s")])
    tracker.event(START, 1)
    tracker.event(START + 5 * SECOND, 2)
    before = pickle.dumps(tracker)
    with pytest.raises((ValueError, TypeError), match=message):
        call(tracker)
    assert pickle.dumps(tracker) == before
    assert tracker.event(START + 6 * SECOND, 1).distance == 1


def test_another_zone_is_the_same_time():
    tracker = Tracker([Runs([1, 5], [90, 90], step="1min")])
    tracker.event("2026-03-29T01:30+01:00", 1)
    assert tracker.event("2026-03-29T03:30+02:00", 1).position == 61


def test_bad_settings():
    with pytest.raises(ValueError, match="all series of templates are flat"):
        Tracker([[1, 1]])
    with pytest.raises(ValueError, match='a number or "auto"'):
        Tracker([[1, 2]], penalty="high")
    with pytest.raises(ValueError, match="limit"):
        Tracker([[1, 2]], limit=-1)
    with pytest.raises(TypeError, match="give them a step="):
        Tracker([[1, 2]]).event(START, 1)


def test_one_row_of_a_frame():
    index = pd.date_range("2026-01-01", periods=3, freq="s")
    frame = pd.DataFrame({"p": [0.0, 1, 2], "q": [5.0, 6, 7]}, index)
    tracker = Tracker([frame])
    assert Tracker([frame]).feed(frame[["q", "p"]][:1]).distance == 0
    assert Tracker([frame]).event(index[0], frame[["q", "p"]].iloc[0]).distance == 0
    for value in None, (0, np.nan):
        with pytest.raises(ValueError, match="leave the reading out"):
            tracker.event(index[0], value)
    assert tracker.feed(frame[:1]).position == 1
    with pytest.raises(ValueError, match="leaves a gap"):
        tracker.feed(frame[2:])
    assert tracker.event(index[1], (1, 6)).position == 2
    last = tracker.event(index[2], frame.iloc[2])
    assert (last.position, last.distance) == (3, 0)
