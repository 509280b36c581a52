"""`Collection`, `episodes` and `Matches`, on made-up series."""

import datetime as dt
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.model_selection import GridSearchCV, cross_val_score, train_test_split

import rledtw
from rledtw import Collection, Runs, encode, episodes, search
from rledtw.sklearn import KNeighborsClassifier

ABC = Collection({2: encode([1]), 0: encode([2, 4]), "c": encode([3])})


def test_keys_and_positions():
    assert isinstance(ABC, dict) and ABC[0] == encode([2, 4]) and ABC.shape == (3,)
    for picked in (
        [2, 0],
        np.array([-1, 0]),
        slice(None, None, -2),
        (np.array([2, 0]), ...),
    ):
        assert type(ABC[picked]) is Collection and list(ABC[picked]) == ["c", 2]
    assert list(ABC[[False, True, False]]) == list(ABC[pd.Series([1])]) == [0]
    assert repr(ABC) == "<Collection: 3 series, 2 to 'c'>" and not ABC[[]]
    for bad, error in (1, KeyError), ([3], IndexError), ([True], IndexError):
        with pytest.raises(error):
            ABC[bad]
    with pytest.raises(ValueError, match="comes twice"):
        ABC[[0, 0]]
    with pytest.raises(TypeError, match="several keys"):
        ABC[["c"]]


def test_a_summary():
    frame = ABC.to_pandas()
    assert " ".join(frame) == "start end duration runs min mean max integral"
    assert frame.loc[0].tolist() == [0, 2, 2, 2, 2, 3, 4, 6]
    assert list(Collection().to_pandas()) == list(frame)
    times = pd.date_range("2025-10-26", periods=25, freq="h", tz="Europe/Berlin")
    table = pd.DataFrame({"time": times, "id": "a", "u": 1, "i": range(25)})
    days = rledtw.split(
        table, by="id", every="1d", columns=["u", "i"], how="hold"
    ).to_pandas()
    (row,) = days.loc["a"].itertuples()
    assert (row.start, row.duration, row.mean_i) == (times[0], pd.Timedelta("25h"), 12)
    labels = Collection(a=encode(["x"], states=["x"])).to_pandas()
    assert labels["mean"].isna().all()


@pytest.mark.parametrize("keys", ["integers", "text", "dates", "both"])
def test_scikit_learn_takes_what_split_gives(keys):
    kinds = np.arange(12) % 2
    hours = np.arange(12 * 24)
    table = pd.DataFrame(
        {
            "time": pd.Timestamp("2025-01-01") + pd.to_timedelta(hours, "h"),
            "watts": (hours % 24 == 7 + hours // 24 % 3) * (10 + 90 * kinds.repeat(24)),
        }
    )
    ids = 1000 - 7 * (11 - hours // 24)
    options = {"every": "1d"} if keys in ("dates", "both") else {}
    if keys != "dates":
        table["id"], options["by"] = (
            [f"m{i:04}" for i in ids] if keys == "text" else ids,
            "id",
        )
    X, model = rledtw.split(table, **options), KNeighborsClassifier(1, window="2h")
    assert (
        cross_val_score(model, X, kinds, cv=3, error_score="raise").tolist() == [1] * 3
    )
    grid = GridSearchCV(model, {"window": [0, "2h"]}, cv=2, error_score="raise")
    assert grid.fit(X, kinds).predict(X).tolist() == kinds.tolist()
    train, _, known, _ = train_test_split(X, kinds, random_state=0)
    assert [x.values.max() > 50 for x in train.values()] == known.tolist()


def test_collections_are_stacked_by_the_keys_that_all_have():
    both = rledtw.stack({"u": ABC, "i": {0: [5, 5], "d": [1]}})
    assert both == {0: encode([[2, 5], [4, 5]])} and both[0].names == ("u", "i")
    assert set(both.skipped) == {2, "c", "d"} and "'u'" in both.skipped["d"]
    again = pickle.loads(pickle.dumps(both))
    assert (type(again), again, again.skipped) == (Collection, both, both.skipped)


def test_one_episode():
    x = Runs([0, 9, 0, 9, 0, 9, 0], [3, 2, 1, 2, 5, 1, 2])
    found = episodes(x, above=5, gap=1, shortest=2)
    assert found == {3: x[3:8]}
    assert found.to_pandas()[["start", "end"]].to_numpy().tolist() == [[3, 8]]


@given(st.lists(st.integers(0, 2), min_size=1), *[st.integers(0, 4)] * 3)
def test_episodes_equal_a_walk_through_the_samples(samples, gap, shortest, margin):
    spans = []
    for i in np.flatnonzero(np.array(samples) > 1).tolist():
        if spans and i - spans[-1][1] <= gap:
            spans[-1][1] = i + 1
        else:
            spans.append([i, i + 1])
    spans = [(a, b) for a, b in spans if b - a >= shortest]
    starts = [max(a - margin, place) for place, (a, _) in enumerate(spans)]
    expected = {
        a: encode(samples[a : b + margin])
        for a, (_, b) in zip(starts, spans, strict=True)
    }
    assert (
        episodes(samples, above=1, gap=gap, shortest=shortest, margin=margin)
        == expected
    )
    x = encode(samples)
    timed = episodes(
        Runs(x.values, x.lengths, start=dt.timedelta(0), step="1min"),
        above=1,
        gap=f"{60 * gap + 59}s",
        shortest=f"{max(0, 60 * shortest - 59)}s",
        margin=dt.timedelta(minutes=margin),
    )
    assert timed == {dt.timedelta(minutes=a): own for a, own in expected.items()}


def test_episodes_follow_the_runs():
    assert list(episodes(Runs([0, 9, 0, 9], [10**15] * 4), above=1)) == [
        10**15,
        3 * 10**15,
    ]
    assert list(episodes([[0, 5], [9, 0], [0, 9]], above=[10, 6])) == [2]
    with pytest.raises(ValueError, match="gap is '1h', but the series' step"):
        episodes([1], above=0, gap="1h")
    with pytest.raises(TypeError, match="above must be a number"):
        episodes([1], above="on")


@pytest.mark.parametrize(
    ("plug", "above", "gap", "shortest", "count"),
    [
        ("kettle", 500, 30, 20, 39),
        ("toaster", 300, 30, 20, 15),
        ("washer", 20, 900, 1800, 9),
    ],
)
def test_real_cycles(data, plug, above, gap, shortest, count):
    log = rledtw.concatenate(
        map(rledtw.read, sorted((data / "power" / plug).iterdir())[:9])
    )
    assert len(episodes(log, above=above, gap=gap, shortest=shortest)) == count


LOG = Runs([0, 7, 0, 6, 0], [3, 1, 4, 1, 3], start="2026-03-02 06:00+01:00", step="1h")


def test_matches_know_their_times():
    found = pickle.loads(pickle.dumps(search([0, 7, 0], LOG, 2)))
    assert found[0] == found[-2] == (2, 5, 0) and list(found[1:]) == [(7, 10, 1)]
    assert list(found[found.distances > 0]) == [found[1]] and found.keys is None
    frame = found.to_pandas()
    assert frame.start_time.tolist() == [LOG.time(2), LOG.time(7)]
    assert (
        frame.stop_time[0].hour == 11 and (frame.duration == pd.Timedelta("3h")).all()
    )
    assert list(found[:0].to_pandas()) == list(frame)
    assert list(search([0, 7], LOG.decode()).to_pandas()) == [
        "start",
        "stop",
        "distance",
    ]
    assert found.cut(LOG) == {LOG.time(2): LOG[2:5], LOG.time(7): LOG[7:10]}
    with pytest.raises(ValueError, match="series has 2 samples"):
        found.cut([1, 2])
    with pytest.raises(IndexError):
        found[2]


@given(
    st.lists(
        st.lists(st.integers(0, 3), min_size=1, max_size=12), min_size=1, max_size=5
    ),
    st.integers(1, 8),
    st.sampled_from([None, 2]),
)
def test_a_collection_gives_the_best_of_each_series_matches(logs, k, cutoff):
    options = {"cost": "absolute", "penalty": 1, "cutoff": cutoff}
    each = [
        (place, match)
        for place, log in enumerate(logs)
        for match in search([1, 3], log, k, **options)
    ]
    expected = sorted(each, key=lambda found: found[1][2])[:k]
    for series in dict(enumerate(logs)), list(map(encode, logs)):
        found = search([1, 3], series, k, **options)
        assert list(zip(found.keys, found, strict=True)) == expected


def test_no_match_spans_two_series():
    halves = Collection(early=LOG[:4], late=LOG[4:])
    found = search([0, 7, 0], halves, 2)
    assert found.keys == ["late", "early"] and found[1:].keys == ["early"]
    assert found.to_pandas().start_time[0] == LOG.time(7)
    assert found.cut(halves)["late", LOG.time(7)] == LOG[7:10]
    assert search(
        ["a"], {1: ["b"], 2: ["b", "a"]}, cost="mismatch", penalty=1
    ).keys == [2]
    with pytest.raises(TypeError, match="found in a collection"):
        found.cut(LOG)


def test_mistaken_arguments():
    with pytest.raises(ValueError, match="are in a series from 2026-03-02T06"):
        search([0, 7], LOG).cut(LOG[1:])
    with pytest.raises(TypeError, match="counts positions"):
        ABC["a":"c"]
    with pytest.raises(ValueError, match="years 1 to 9999"):
        Runs([1], [10**15], start="2025-01-01", step="1d").to_pandas()
    assert rledtw.stack(pd.DataFrame({"a": [1, 2, 3], "b": 4})).names == ("a", "b")


def test_integrals_and_episodes_that_are_cut_off():
    log = Runs(
        [600, 0, 2000, 0, 60], [5, 20, 30, 20, 3], start="2026-03-02", step="1min"
    )
    found = episodes(log, above=20)
    frame = found.to_pandas()
    assert frame["integral"].tolist() == [50, 1000, 3]
    assert frame["cut_off"].tolist() == [True, False, True]
    assert pickle.loads(pickle.dumps(found[1:])).to_pandas().equals(frame[1:])
    assert list(episodes(log, above=5000).to_pandas()) == list(frame)
    others = Collection(
        samples=Runs([2, 3], [4, 1]),
        numbers=Runs([2, 3], [4, 1], step=0.5),
        timed=Runs([2, 3], [4, 1], step="2h"),
    ).to_pandas()
    assert others["integral"].tolist() == [11, 5.5, 22] and "cut_off" not in others
    assert episodes([0, 5, 0, 0, 5], above=1, margin=2).to_pandas()[
        "cut_off"
    ].tolist() == [False, True]
    days = Runs(
        [1], [3], start=pd.Timestamp("2026-03-28", tz="Europe/Berlin"), step="1d"
    )
    assert Collection(a=days).to_pandas()["integral"].item() == 71


def test_blips_and_peaks():
    turns = [Runs([1, 80], [110, 10])] * 60
    tumbling = [Runs([200, 1], [12, 4])] * 150
    wash = rledtw.concatenate([Runs([2000], [1500]), *tumbling, Runs([600], [1020])])
    log = rledtw.concatenate([*turns, [1] * 60, wash, *turns, [1] * 60, wash / 10])
    assert list(map(len, episodes(log, above=10, gap=900).values())) == [len(log) - 110]
    assert list(episodes(log, above=10, gap=900, blip=30).values()) == [wash, wash / 10]
    assert list(episodes(log, above=10, gap=900, blip=30, peak=2000).values()) == [wash]
    assert len(wash) == 82 * 60
    assert "passes peak=3000" in repr(episodes(log, above=10, peak=3000))
