"""Runs.from_events and Runs.from_intervals."""

import datetime as dt

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rledtw import Runs, encode

moment = st.integers(-30, 30)
START = dt.datetime(2024, 3, 31, 0, 59)  # a minute before Europe's clocks go forward
NAIVE = [START + dt.timedelta(seconds=s) for s in (0, 90, 61, 300)]
AWARE = [time.replace(tzinfo=dt.UTC) for time in NAIVE]
BERLIN = pd.DatetimeIndex(AWARE).tz_convert("Europe/Berlin")


@given(
    st.lists(st.tuples(moment, st.integers(0, 2)), min_size=1),
    st.integers(1, 7),
    st.integers(0, 9),
    st.integers(0, 70),
    st.sampled_from([1, 0.1, 1 / 3]),
)
def test_events_equal_sampling_by_hand(events, step, late, span, unit):
    times, values = np.transpose(events)
    start = times.min() + late
    ordered = sorted(events, key=lambda event: event[0])
    expected = [
        [value for time, value in ordered if time <= now][-1]
        for now in range(start, start + span + 1, step)
    ]
    grid = {"start": start * unit, "end": (start + span) * unit, "how": "hold"}
    assert Runs.from_events(times * unit, values, step * unit, **grid) == encode(
        expected
    )


@given(st.lists(st.tuples(moment, st.integers(0, 20))), st.integers(1, 7))
def test_intervals_equal_sampling_by_hand(intervals, step):
    starts, ends = [a for a, _ in intervals], [a + size for a, size in intervals]
    expected = [
        any(a <= now < a + size for a, size in intervals) for now in range(-9, 41, step)
    ]
    assert Runs.from_intervals(
        starts, ends, step, start=-9, end=40, how="hold"
    ) == encode(expected)


@pytest.mark.parametrize(
    "times",
    [
        NAIVE,
        AWARE,
        BERLIN,
        list(BERLIN),
        BERLIN.to_pydatetime(),
        pd.Series(BERLIN),
        pd.Series(NAIVE),
        pd.Series(pa.array(AWARE), dtype=pd.ArrowDtype(pa.timestamp("us", "UTC"))),
        np.array(NAIVE, dtype="M8[s]"),
        np.array(NAIVE, dtype="M8[ns]"),
        pl.Series(AWARE),
        pa.array(AWARE),
        [time.isoformat() for time in BERLIN],
        [time - START for time in NAIVE],
        pd.to_timedelta([time - START for time in NAIVE]),
    ],
)
@pytest.mark.parametrize(
    "step",
    [
        "30s",
        "0.5min",
        dt.timedelta(seconds=30),
        np.timedelta64(30_000, "ms"),
        pd.Timedelta("30s"),
    ],
)
def test_kinds_of_time(times, step):
    assert Runs.from_events(times, [1, 2, 9, 3], step, how="hold") == Runs(
        [1, 2, 3], [3, 7, 1]
    )


@pytest.mark.parametrize("times", [BERLIN, pl.Series(AWARE), pa.array(AWARE)])
def test_limits_in_another_zone(times):
    grid = {"start": "2024-03-31T03:00:30+02:00", "end": BERLIN[3]}
    assert Runs.from_events(times, [1, 2, 9, 3], "30s", **grid) == Runs([2, 3], [7, 1])


def test_a_year_of_milliseconds_and_centuries_of_days():
    year = np.array(["2023-01-01", "2023-01-02", "2024-01-01"], dtype="M8[D]")
    day = 86_400_000
    assert Runs.from_events(year, [0, 1, 0], "1ms").lengths.tolist() == [
        day,
        364 * day,
        1,
    ]
    dates = [dt.date(1500, 1, 1), dt.date(2500, 1, 1)]
    assert len(Runs.from_events(dates, [0, 1], "1d")) == 365_244
    inside = Runs.from_intervals(year[:1].astype("M8[ns]"), year[1:2], "1h")
    assert inside == Runs([1, 0], [24, 1])


def test_nanoseconds_are_kept():
    times = [pd.Timestamp("2024-01-01") + pd.Timedelta(n, "ns") for n in (0, 1, 3)]
    assert Runs.from_events(times, [0, 1, 2], "1ns").lengths.tolist() == [1, 2, 1]


def test_times_are_not_rounded_more_than_they_came():
    texts = [f"2024-01-01T00:00:00.00000000{n}" for n in (1, 5)]
    assert Runs.from_events(texts, [1, 2], "1ns").lengths.tolist() == [4, 1]
    narrow = np.arange(1000, dtype="f4") * np.float32(0.1)
    assert Runs.from_events(narrow, range(1000), 0.1) == encode(range(1000))
    index = pd.date_range("2024-01-01", periods=3, freq="5min")
    assert Runs.from_events(index, [1, 2, 3], index.freq) == encode([1, 2, 3])


def test_channels_and_missing_values():
    frame = pd.DataFrame({"a": [1, 2], "b": [3, 3]})
    assert Runs.from_events([0, 2], frame, 1) == Runs([[1, 3], [2, 3]], [2, 1])
    assert Runs.from_events([0], frame[:1], 1) == Runs([[1, 3]], [1])
    events = [0, 3, 4, 15], [1, 7, None, 2], 5
    assert Runs.from_events(*events, missing="hold") == Runs([1, 7, 2], [1, 2, 1])
    assert Runs.from_events(*events, missing="drop", start=-10, how="hold") == Runs(
        [1, 2], [1, 1]
    )


@pytest.mark.parametrize(
    ("times", "step", "options", "error", "message"),
    [
        ([0, 1], 0, {}, ValueError, "step must be greater than 0"),
        ([0, 1], "1s", {}, TypeError, "plain numbers"),
        (NAIVE[:2], 1, {}, TypeError, "step needs a unit"),
        (NAIVE[:2], "1 month", {}, ValueError, "step is '1 month'"),
        (NAIVE[:2], "1s", {"start": AWARE[0]}, TypeError, "mix dates without"),
        ([NAIVE[0], AWARE[0]], "1s", {}, TypeError, "mixes .* position 1"),
        (pd.DataFrame({"t": [0, 1]}), 1, {}, ValueError, "one-dimensional"),
        ([0, np.nan], 1, {}, ValueError, "times has a missing .* position 1"),
        (pd.to_datetime(["2024-01-01", None]), "1s", {}, ValueError, "position 1"),
        (["2024-01-01", "soon"], "1s", {}, ValueError, "position 1 is 'soon'"),
        ([0, 1, 2], 1, {}, ValueError, "times has 3 events, but values has 2"),
        ([0, 1], 1, {"start": -1}, ValueError, "start is before the first event"),
        ([0, 1], 1, {"end": -1}, ValueError, "end comes before its start"),
        ([0, 2**60], 1, {}, ValueError, r"more than 2\*\*53 samples"),
        ([1e18, 2e18], 0.5, {}, ValueError, "use integers"),
    ],
)
def test_bad_events(times, step, options, error, message):
    with pytest.raises(error, match=message):
        Runs.from_events(times, [1, 2], step, **options)


def test_bad_intervals():
    with pytest.raises(ValueError, match="ends is before starts at position 1"):
        Runs.from_intervals([0, 5], [1, 4], 1)
    with pytest.raises(ValueError, match="start must be given"):
        Runs.from_intervals([], [], 1)
