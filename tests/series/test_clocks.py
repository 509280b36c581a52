"""Series that know their time, their labels and their names. All are made up."""

import copy
import datetime as dt
import pickle
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

import rledtw
from rledtw import InputWarning, Runs, compress, encode
from rledtw._series.times import zones
from rledtw.sklearn import KMeans, KNeighborsClassifier, KNeighborsTransformer

BERLIN = ZoneInfo("Europe/Berlin")
HOUR = dt.timedelta(hours=1)
X = Runs([0, 5, 0], [60, 30, 90], start="2026-03-02 06:00", step="1min", names="watts")

# Some hours before the clocks change, forwards and back.
CHANGES = [
    ("Europe/Berlin", "2025-03-29 22:00"),
    ("Europe/Berlin", "2025-10-25 22:00"),
    ("America/Santiago", "2025-09-06 21:00"),
    ("America/Santiago", "2025-04-05 21:00"),
    ("Australia/Lord_Howe", "2025-04-05 22:00"),
    ("Australia/Lord_Howe", "2025-10-04 22:00"),
    ("UTC", "2025-01-01 00:00"),
    (None, "2025-03-29 22:00"),
]


@st.composite
def logs(draw):
    """A pandas series across a change of the clocks."""
    zone, start = draw(st.sampled_from(CHANGES))
    freq = draw(st.sampled_from(["17min", "30min", "1h", "1D"]))
    values = draw(st.lists(st.integers(0, 2), min_size=12, max_size=40))
    early = pd.Timedelta(days=3 * (freq == "1D"))
    index = pd.date_range(
        pd.Timestamp(start) - early, periods=len(values), freq=freq, tz=zone
    )
    return pd.Series(values, index, dtype=float)


def check(x, expected):
    """x has the samples of a pandas object, at its times and with its local clock."""
    assert np.array_equal(x.decode(), expected.to_numpy())
    for found in x.time(np.arange(len(x))), [x.time(i) for i in range(len(x))]:
        assert list(map(pd.Timestamp, found)) == list(expected.index)
    assert x.time(-1).isoformat() == expected.index[-1].isoformat()
    starts = np.cumsum(x.lengths) - x.lengths
    assert list(x.to_pandas().start) == list(expected.index[starts])


@settings(max_examples=150)
@given(logs(), st.data())
@pytest.mark.thorough
def test_slices_and_strides_keep_to_pandas_times(log, data):
    x, index = encode(log), log.index
    check(x, log)
    check(Runs.from_events(index, log, index.freq), log)
    check(Runs(x.values, x.lengths, start=index[0], step=index.freq), log)
    a = data.draw(st.integers(0, len(x) - 2))
    b = data.draw(st.integers(a + 1, len(x) - 1))
    stride = data.draw(st.integers(1, 5))
    check(x[a:b:stride], log.iloc[a:b:stride])
    check(x[a:][::stride][-1:], log.iloc[a:].iloc[::stride].iloc[-1:])
    early = pd.Timedelta(minutes=data.draw(st.sampled_from([0, 1, 16])))
    for spell in (lambda t: t, pd.Timestamp.to_pydatetime, pd.Timestamp.isoformat):
        check(x[spell(index[a] - early) : spell(index[b] - early)], log.iloc[a:b])
    assert x[index[b] : index[a] : -stride] == x[b:a:-stride]
    assert x[index[a] + early] == log.iloc[a]
    local = index.tz_localize(None)
    first, stop = (int(np.argmax(local >= local[i] - early)) for i in (a, b))
    if first < stop and local.is_monotonic_increasing and local.is_unique:
        check(x[local[a] - early : local[b] - early], log.iloc[first:stop])


@settings(max_examples=100)
@given(logs(), st.data())
@pytest.mark.thorough
def test_joins_and_stacks_keep_to_pandas_times(log, data):
    a, b, c = sorted(
        data.draw(st.sets(st.integers(1, len(log) - 1), min_size=3, max_size=3))
    )
    parts = [encode(log.iloc[i:j]) for i, j in ((0, a), (a, b), (b, len(log)))]
    check(rledtw.concatenate(parts), log)
    broken = rledtw.concatenate(parts[::2])
    assert (broken.start, broken.step) == (None, parts[0].step)
    sides = {"early": log.iloc[:c], "late": 2 * log.iloc[a:]}
    both = rledtw.stack({name: encode(side) for name, side in sides.items()})
    check(both, pd.concat(sides, axis=1, join="inner"))
    assert both.names == ("early", "late")
    check(pickle.loads(pickle.dumps(both)), pd.concat(sides, axis=1, join="inner"))


def test_local_times_that_repeat_or_are_skipped():
    autumn = Runs(
        range(6), [1] * 6, start=dt.datetime(2025, 10, 26, tzinfo=BERLIN), step="1h"
    )
    assert autumn["2025-10-26 02:00":"2025-10-26 03:00"] == encode([2, 3])
    assert autumn["2025-10-26 02:00+01:00":] == encode([3, 4, 5])
    assert autumn.time(2) < autumn.time(3) and autumn.time(3).hour == 2
    spring = Runs(
        range(8), [1] * 8, start=dt.datetime(2025, 3, 30, tzinfo=BERLIN), step="30min"
    )
    assert spring["2025-03-30 02:30":"9999-12-31"].start.hour == 3


def test_pieces_with_written_offsets_join_in_local_time():
    winter = Runs([1], [2], start="2025-03-30T00:00+01:00", step="1h")
    summer = Runs([2], [2], start="2025-03-30T03:00+02:00", step="1h")
    whole = pickle.loads(pickle.dumps(rledtw.concatenate([winter, summer])))
    assert [whole.time(i).hour for i in range(4)] == [0, 1, 3, 4]


def test_other_kinds_of_clock():
    numbers = Runs([1, 2], [5, 5], start=0.5, step=0.1)
    assert numbers[0.8:1.2] == numbers[3:7] and numbers[3:].start == pytest.approx(0.8)
    durations = Runs([1, 2], [5, 5], start=dt.timedelta(0), step="30min")
    assert durations["02:00":"3h"].start == 2 * HOUR == durations.time([4])[0]
    assert X[::"15min"].step == HOUR / 4 and X[np.datetime64("2026-03-02T07:00")] == 5
    assert (X[::-2].start, X[::-2].step) == (None, HOUR / 30)
    fine = Runs([1], [10**15], start="2026-01-01", step="1ns")
    assert (
        fine.step == np.timedelta64(1, "ns")
        and len(fine[:"2026-01-02"]) == 864 * 10**11
    )
    assert X.time(len(X)) == dt.datetime(2026, 3, 2, 9)


def test_what_a_series_knows_is_no_part_of_its_value(tmp_path):
    bare = Runs(X.values, X.lengths)
    assert (bare.start, bare.step, bare.states, bare.names) == (None,) * 4
    assert bare == X and hash(bare) == hash(X) and rledtw.distance(X, bare) == 0
    rledtw.write(tmp_path / "x.csv", bare)
    assert (tmp_path / "x.csv").read_text() == "value,length\n0,60\n5,30\n0,90\n"
    assert pickle.dumps(rledtw.read(tmp_path / "x.csv")) == pickle.dumps(bare)


def known(x):
    return x.start, x.step, x.states, x.names


STORED = (
    b"crledtw\nRuns\n((lF0.0\naF1.0\na(lI3\naI4\natR(dVformat\nI2\nsVclock\n(dVkind\n"
    b"Vaware\nsVstart\nL1772406000000000000L\nsVstep\nI1000000000\nsVzone\nVEurope/Berlin"
    b"\nsVdaily\nI00\nssVstates\n(Va\nVb\ntsVnames\n(Vmode\ntsb."
)


def test_a_pickle_keeps_it_in_format_2():
    x = pickle.loads(STORED)
    assert x == Runs([0, 1], [3, 4], states=["a", "b"]) and x.start.tzinfo is BERLIN
    assert known(x) == (
        dt.datetime(2026, 3, 2, tzinfo=BERLIN),
        HOUR / 3600,
        ("a", "b"),
        ("mode",),
    )
    for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
        stored = pickle.dumps(x, protocol)
        assert known(pickle.loads(stored)) == known(copy.deepcopy(x)) == known(x)
        assert b"rledtw._" not in stored and b"numpy" not in stored
    with pytest.raises(ValueError, match="format 3, which needs a later version"):
        pickle.loads(STORED.replace(b"I2\n", b"I3\n"))


def test_who_sets_it(tmp_path):
    start = dt.datetime(2025, 1, 1)
    log = pd.Series([1, 1, 2], pd.date_range(start, periods=3, freq="h"), name="watts")
    log.to_csv(tmp_path / "log.csv")
    for x in (
        encode(log),
        encode(log.to_frame()),
        encode(pa.table(log.to_frame())),
        encode(log.to_period()),
        encode(xr.DataArray.from_series(log)),
        Runs.from_events(log.index, log, "1h"),
        rledtw.read(tmp_path / "log.csv"),
        rledtw.split(log, every="3h")[start],
    ):
        assert known(x) == (start, HOUR, None, ("watts",))
    assert encode(pl.DataFrame({"a": [1, 2], "b": [3, 4]})).names == ("a", "b")
    assert known(encode(log.iloc[[0, 2, 1]])) == known(encode(log))
    assert known(Runs.from_intervals([2], [4], 1)) == (2, 1, None, None)
    assert encode(["b"], states=["a", "b"]).states == ("a", "b")
    assert Runs(["on"], [2], states={"on": 5}).states == {"on": 5}


def test_operations_keep_what_is_still_true():
    for x in (rledtw.normalize(X), compress.paa(X, 7), compress.apca(X, 2)):
        assert known(x) == known(compress.deadband(X, 9)) == known(X)
    assert known(rledtw.barycenter([X, X])) == known(X)
    assert known(rledtw.barycenter([X, X[5:]])) == (None, *known(X)[1:])
    assert rledtw.barycenter([X], length=7).step is None
    assert KMeans(1).fit([X, X[5:]]).cluster_centers_[0].step == X.step
    index = pd.date_range("2025-01-01", periods=4, freq="h")
    assert (
        encode(pd.Series([None, 1, 2, None], index), missing="drop").start == index[1]
    )
    assert known(encode(pd.Series([1, None, 2, 2], index), missing="drop"))[:2] == (
        None,
        HOUR,
    )
    stages = encode(["a", "b"], states=["a", "b"])
    more = encode(["c"], states=["a", "b", "c"])
    assert stages[1:].states == ("a", "b")
    assert rledtw.concatenate([stages, more]).states == ("a", "b", "c")
    assert rledtw.concatenate([stages, [7]]).states is None


def test_to_pandas():
    frame = X.to_pandas()
    assert list(frame) == ["start", "end", "watts"] and frame.watts.tolist() == [
        0,
        5,
        0,
    ]
    assert frame.end.dt.strftime("%H:%M").tolist() == ["07:00", "07:30", "09:00"]
    labels = Runs([1, 0], [2, 3], states=["a", "b"]).to_pandas()
    assert labels.to_numpy().tolist() == [[0, 2, "b"], [2, 5, "a"]]
    assert list(Runs([[1, 2]], [1], names=["end", "end"]).to_pandas())[2:] == [
        "end_",
        "end__",
    ]


Y = Runs([0, 5, 0], [100, 30, 50], start="2026-03-03 06:00", step="1min")
WINDOWED = {
    "distance": lambda w: rledtw.distance(X, Y, window=w),
    "one step": lambda w: rledtw.distance(X.decode(), Y, window=w),
    "align": lambda w: rledtw.align(X, Y, window=w).corners.tolist(),
    "plan": lambda w: rledtw.plan(X, Y, window=w).time,
    "compare": lambda w: rledtw.compare(X, Y, window=w).to_records()[0]["value"],
    "a table": lambda w: rledtw.distance(X, Y, window=w, cost=lambda a, b: abs(a - b)),
    "pdist": lambda w: rledtw.pdist([X, Y], window=w).tolist(),
    "cdist": lambda w: rledtw.cdist([X.decode()], {"y": Y}, window=w).tolist(),
    "nearest": lambda w: rledtw.nearest([X], [Y], window=w)[0].tolist(),
    "barycenter": lambda w: rledtw.barycenter([X, Y], window=w),
    "KMeans": lambda w: KMeans(1, window=w, random_state=0).fit([X, Y]).score([Y]),
    "classifier": lambda w: (
        KNeighborsClassifier(1, window=w)
        .fit([X], [0])
        .kneighbors([Y.decode()])[0]
        .tolist()
    ),
    "transformer": lambda w: (
        KNeighborsTransformer(1, window=w).fit_transform([X, Y]).sum()
    ),
}


@pytest.mark.parametrize("call", WINDOWED.values(), ids=WINDOWED)
def test_a_window_in_time_is_the_whole_steps_that_fit(call):
    assert call(30) != call(31)
    for window in (
        "30min",
        "1859s",
        HOUR / 2,
        np.timedelta64(30, "m"),
        pd.offsets.Minute(30),
    ):
        assert call(window) == call(30)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: encode([1]).time(0), ValueError, "no clock; .* start= and step="),
        (
            lambda: encode([1])["2026-01-01":],
            ValueError,
            "no clock; .* start= and step=",
        ),
        (lambda: X[::-1].time(0), ValueError, "has no start"),
        (
            lambda: X["2027-01-01":],
            ValueError,
            "from 2026-03-02T06:00:00 to .*; pass times",
        ),
        (lambda: X["2026-03-02 09:00"], IndexError, "no sample at"),
        (
            lambda: X["2026-03-02 07:00Z":],
            TypeError,
            "without a time zone; pass one like",
        ),
        (lambda: X["soon":], ValueError, "not an ISO 8601 date"),
        (lambda: X[1.5:], TypeError, "whole samples or by times"),
        (lambda: X[::"90s"], ValueError, "whole number of steps"),
        (lambda: X.time(181), IndexError, "outside 180 samples"),
        (
            lambda: rledtw.distance([1], [1], window="1h"),
            ValueError,
            'in samples, .*step="1s"',
        ),
        (lambda: rledtw.pdist([X, X[::2]], window="1h"), ValueError, "same step="),
        (lambda: rledtw.distance(X, X, window="-1h"), ValueError, "0 or more"),
        (
            lambda: KNeighborsClassifier(window="1h").fit([[1]], [0]),
            ValueError,
            "in samples",
        ),
        (lambda: Runs([1], [1], start="2026-01-01", step=1), TypeError, "needs a unit"),
        (lambda: Runs([1], [1], names=["a", "b"]), ValueError, "each of 1 channels"),
        (lambda: rledtw.stack([[1, 2], [1]]), ValueError, "equally long"),
        (lambda: rledtw.stack([X, X[::2]]), ValueError, "same step="),
        (lambda: rledtw.stack([X, Y]), ValueError, "share no time"),
    ],
)
def test_errors_say_what_to_pass(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_samples_that_fall_between_others_are_held_with_a_warning():
    late = Runs([1, 2], [1, 1], start="2026-03-02 06:59:30", step="1min")
    with pytest.warns(InputWarning, match="same start="):
        both = rledtw.stack([X, late])
    assert both == encode([[0, 1], [5, 2]]) and both.start == late.start


def test_a_zone_of_ones_own_making():
    class Shifting(dt.tzinfo):
        """A made-up zone that is an hour ahead, and two from April on."""

        def utcoffset(self, moment):
            return moment and dt.timedelta(hours=1) + self.dst(moment)

        def dst(self, moment):
            return dt.timedelta(hours=moment.month >= 4)

    seconds = np.array(["2026-03-01", "2026-05-01"], "M8[s]").astype(int)
    assert zones.ahead(Shifting(), seconds).tolist() == [3600, 7200]
