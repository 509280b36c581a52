"""Input that is easily taken for something else. All of it is made up."""

import collections
import datetime as dt
from decimal import Decimal
from fractions import Fraction

import dask.array
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
import pytest
import xarray as xr

import rledtw
from rledtw import Runs, encode
from rledtw.sklearn import KNeighborsClassifier

BIG = 2**53 + 1
PERIODS = pd.period_range("2024-01-01", periods=4, freq="D")
AUTUMN = pd.date_range("2024-10-25", periods=6, freq="D", tz="Europe/Berlin")
HOURS = pd.date_range("2024-01-01", periods=3, freq="h", tz="Europe/Berlin")


@pytest.mark.parametrize(
    "hold", [lambda p: p, list, pd.Series, pd.Categorical, lambda p: pa.array(p.array)]
)
def test_periods_begin_at_their_start(hold):
    assert Runs.from_events(hold(PERIODS), [1, 2, 3, 4], "1d") == encode([1, 2, 3, 4])
    late = Runs.from_events(hold(PERIODS), [1, 2, 3, 4], "1d", start=PERIODS[2])
    assert late == encode([3, 4])


def test_a_period_is_no_step_and_an_offset_no_time():
    with pytest.raises(TypeError, match="step needs a unit"):
        Runs.from_events(PERIODS.to_timestamp(), [1, 2, 3, 4], PERIODS[0])
    with pytest.raises(TypeError, match="must be a number, a date or a duration"):
        Runs.from_events([pd.offsets.Hour(1), pd.offsets.Hour(2)], [1, 2], "1h")


class Variable:
    """Gives a masked array when it is converted, as a netCDF variable does."""

    def __init__(self, masked):
        self.masked = masked

    def __array__(self, dtype=None, copy=None):
        return self.masked


MASKED = np.ma.array([[1, 2], [9999, 3], [4, 5]], mask=[[0, 0], [1, 0], [0, 0]])


@pytest.mark.parametrize(
    "hold",
    [
        list,
        iter,
        collections.deque,
        Variable,
        dask.array.from_array,
        lambda m: [list(row) for row in m],
        lambda m: [Variable(row) for row in m],
    ],
)
def test_masks_that_are_not_outermost(hold):
    assert encode(hold(MASKED), missing="hold") == encode([[1, 2], [1, 3], [4, 5]])
    with pytest.raises(ValueError, match="missing value"):
        rledtw.pdist(hold(MASKED))
    with pytest.raises(ValueError, match="missing value"):
        KNeighborsClassifier(1).fit(hold(MASKED), [0, 1, 0])
    with pytest.raises(ValueError, match="missing value"):
        Runs.from_events([0, 1, 2], hold(MASKED), 1)


def test_masked_times_lengths_and_masks_of_other_libraries():
    with pytest.raises(ValueError, match="missing or infinite time at position 1"):
        Runs.from_events(Variable(MASKED[:, 0]), [1, 2, 3], 1)
    with pytest.raises(ValueError, match="lengths must be whole"):
        Runs([1, 2, 3], Variable(MASKED[:, 0]))
    other = np.zeros(3).view(type("Other", (np.ndarray,), {"mask": True}))
    with pytest.raises(TypeError, match="mask is not NumPy's"):
        encode(other)


@pytest.mark.parametrize("index", [None, "row"])
def test_a_stored_index_is_not_data(tmp_path, index):
    frame = pd.DataFrame({"a": [5, 0, 7, 7, 0, 9], "b": [1, 0, 2, 3, 0, 4]})
    frame = frame.iloc[[0, 2, 3, 5]].rename_axis(index)
    frame.to_parquet(tmp_path / "frame.parquet")
    table = pq.read_table(tmp_path / "frame.parquet")
    assert table.num_columns == 3
    for form in [table, table.to_batches()[0]] + [pl.from_arrow(table)] * (not index):
        assert encode(form) == encode(frame) == Runs.from_events(range(4), form, 1)
        assert np.array_equal(rledtw.pdist(form), rledtw.pdist(frame))


@pytest.mark.parametrize("step", [AUTUMN.freq, "1d"])
@pytest.mark.parametrize(
    "times",
    [AUTUMN, list(AUTUMN), pa.array(AUTUMN), pl.Series(AUTUMN), list(map(str, AUTUMN))],
)
def test_daily_values_across_a_change_of_clocks(times, step):
    assert Runs.from_events(times, range(1, 7), step) == encode(range(1, 7))
    some = Runs.from_events(times, range(1, 7), step, start=AUTUMN[1], end=AUTUMN[4])
    assert some == encode([2, 3, 4, 5])


def test_days_that_are_not_24_hours(tmp_path):
    weeks = pd.date_range("2024-03-17", periods=4, freq="W", tz="Europe/Berlin")
    assert Runs.from_events(weeks, range(4), weeks.freq) == encode(range(4))
    inside = Runs.from_intervals(AUTUMN[[0, 4]], AUTUMN[[3, 5]], "1d")
    assert inside == encode([1, 1, 1, 0, 1, 0])
    pd.Series(range(6), AUTUMN, name="value").to_csv(tmp_path / "days.csv")
    assert rledtw.read(tmp_path / "days.csv", step="1d") == encode(range(6))
    assert Runs.from_events(AUTUMN, range(6), "24h") == encode([0, 1, 2, 2, 3, 4])
    uneven = AUTUMN + pd.to_timedelta(range(6), "min")
    days = (Runs.from_events(uneven, range(6), own) for own in (AUTUMN.freq, "24h"))
    assert next(days) == next(days)
    with pytest.raises(ValueError, match="no fixed length"):
        Runs.from_events(AUTUMN, range(6), pd.offsets.MonthBegin())


@pytest.mark.parametrize(
    "times",
    [
        pa.array(HOURS).dictionary_encode(),
        pa.chunked_array([pa.array(HOURS).dictionary_encode()]),
        pc.run_end_encode(pa.array(HOURS)),
        pd.Series(pd.arrays.ArrowExtensionArray(pa.array(HOURS).dictionary_encode())),
        xr.DataArray([1, 2, 3], coords={"time": HOURS}).time,
    ],
)
def test_a_zone_is_kept(times):
    objects = isinstance(times, xr.DataArray) and times.dtype == object
    if objects and isinstance(times.values[0], int):
        pytest.skip("this xarray holds times with a zone as bare numbers")
    late = Runs.from_events(times, [1, 2, 3], "1h", start="2024-01-01T01:00+01:00")
    assert late == encode([2, 3])
    assert Runs.from_events(times, [1, 2, 3], "1h", start="2024-01-01T01:00") == late


@pytest.mark.parametrize(
    "start",
    [
        "2024-01-01T01:00+0100",
        "2024-01-01 01:00:00+01",
        "20240101T010000+0100",
        "2023-12-31T2230-0130",
        "2024-01-01T00Z",
    ],
)
def test_every_python_takes_the_short_forms_of_iso_8601(start):
    assert Runs.from_events(HOURS, [1, 2, 3], "1h", start=start) == encode([2, 3])


def test_a_time_of_day_takes_any_digits_of_a_second():
    x = Runs.from_events(np.arange(4) * np.timedelta64(500, "ms"), range(4), "500ms")
    assert x["00:00:00.5":] == encode([1, 2, 3])


def test_single_times_of_other_libraries():
    naive = HOURS.tz_localize(None)
    for times, start in [
        (HOURS, pa.array(HOURS)[1]),
        (naive, pa.array(naive)[1]),
        (naive, xr.DataArray(naive)[1]),
        ([0, 3600, 7200], pa.scalar(3600)),
        (naive.time, dt.time(1)),
        (pl.Series(naive.time.tolist()), dt.time(1)),
    ]:
        step = 3600 if isinstance(times, list) else "1h"
        assert Runs.from_events(times, [1, 2, 3], step, start=start) == encode([2, 3])


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pa.table])
def test_no_rounding_in_a_frame_of_mixed_types(frame):
    with pytest.raises(ValueError, match="float64 cannot hold"):
        rledtw.pdist(frame({"a": [0.5, 1.5], "b": [BIG, 0]}))


@pytest.mark.parametrize(
    "x",
    [
        pa.array([Decimal(BIG)]),
        pl.Series([Decimal(BIG)]),
        pl.Series([BIG], dtype=pl.Int128),
        pl.Series([[BIG, None]] * 2, dtype=pl.Array(pl.Int64, 2)),
        [Fraction(BIG)],
        [0.5, np.nan, BIG],
        collections.deque([0.5, BIG]),
    ],
)
def test_no_rounding_in_any_container(x):
    with pytest.raises(ValueError, match="float64 cannot hold"):
        encode(x, missing="drop")


def fixed_lists(array):
    values = pa.array(array.ravel())
    for size in array.shape[:0:-1]:
        values = pa.FixedSizeListArray.from_arrays(values, size)
    return values


@pytest.mark.parametrize(
    "hold", [pl.Series, fixed_lists, pa.FixedShapeTensorArray.from_numpy_ndarray]
)
def test_the_rules_of_shape_are_those_of_numpy(hold):
    cube = np.arange(24.0).reshape(2, 4, 3) ** 2
    for array in (cube[0], cube[0, :1], cube[0, :, :1].copy()):
        assert encode(hold(array)) == encode(array)
    assert encode(hold(cube[0])[1:]) == encode(cube[0, 1:])
    with pytest.raises(ValueError, match=r"has shape \(2, 4, 3\)"):
        encode(hold(cube))
    with pytest.raises(ValueError, match=r"has shape \(2, 4, 3\)"):
        Runs.from_events([0, 1], hold(cube), 1)
    assert np.array_equal(rledtw.pdist(hold(cube)), rledtw.pdist(cube))


def test_other_containers_are_taken_or_refused_in_our_words():
    struct = pa.array([{"a": 1, "b": 2}, None, {"a": 3, "b": 4}])
    assert encode(struct, missing="drop") == encode([[1, 2], [3, 4]])
    assert encode(pl.Series([1, 2], dtype=pl.Int128)) == encode([1, 2])
    for function in (encode, rledtw.pdist):
        with pytest.raises(TypeError, match="not a LazyFrame; collect"):
            function(pl.LazyFrame({"a": [1]}))
        with pytest.raises(TypeError, match=r"real numbers, not pandas\.period"):
            function(pa.array(PERIODS.array))
        with pytest.raises(TypeError, match="not a Dataset"):
            function(xr.Dataset({"a": ("t", [1, 2])}))


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pa.table])
def test_columns_in_another_order(frame):
    columns = {"a": [0, 1], "b": [5, 2], "c": [9, 3]}
    X, backwards = frame(columns), frame(dict(reversed(columns.items())))
    model = KNeighborsClassifier(1).fit(X, [0, 1])
    assert model.feature_names_in_.tolist() == ["a", "b", "c"]
    assert model.predict(frame(columns | {"d": [9, 3]})).tolist() == [0, 1]
    with pytest.raises(
        ValueError, match="must be in the same order as they were in fit"
    ):
        model.predict(backwards)
    for function in (rledtw.cdist, rledtw.nearest):
        with pytest.raises(ValueError, match="in another order"):
            function(X, backwards)
    # As one series, a frame has channels, and those are matched by name.
    assert KNeighborsClassifier(1).fit([X], [0]).kneighbors([backwards])[0] == 0
    assert rledtw.distance(X, backwards) == rledtw.align(X, backwards).distance == 0
    assert rledtw.pdist([X, backwards]) == 0


@pytest.mark.parametrize(
    "hold",
    [
        lambda s: s,
        lambda s: s.to_frame(),
        lambda s: s.tz_localize("UTC"),
        lambda s: s.set_axis(s.index - s.index[0]),
        lambda s: pa.table(s.to_frame("watts")),
        xr.DataArray.from_series,
    ],
)
def test_a_change_log_is_not_taken_for_samples(hold):
    times = pd.Timestamp("2024-01-01") + pd.to_timedelta([0, 1, 540], "min")
    log = pd.Series([0, 2000, 0], times)
    with pytest.raises(ValueError, match=r"from_events.* values alone"):
        encode(hold(log))


def test_jitter_weekends_and_a_log_that_is_sampled_are_taken():
    jitter = np.arange(50) + np.random.default_rng(0).uniform(-0.2, 0.2, 50)
    hours = pd.date_range("2024-01-05", "2024-01-08 09:00", freq="h")
    for index in (
        pd.Timestamp("2024-01-01") + pd.to_timedelta(jitter, "s"),
        pd.DatetimeIndex(["2024-01-05", "2024-01-08", "2024-01-09"]),
        hours[hours.day_of_week < 5],
        pd.DatetimeIndex(["2024-01-05", None, "2024-01-09"]),
    ):
        assert len(encode(pd.Series(1, index))) == len(index)
    log = pd.Series([0, 2000, 0], pd.to_timedelta([0, 1, 540], "min"))
    assert len(Runs.from_events(log.index, log, "1min")) == 541
