"""Running totals, sums, times that are ends, and periods from another hour; all made up."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest
from made_up_tables import D

import rledtw
from rledtw import InputWarning, Runs, encode, split


def log(values, step="h", start=D, **more):
    return pd.Series(
        values, pd.date_range(start, periods=len(values), freq=step, **more)
    )


def samples(x):
    return x.decode().tolist()


def test_a_running_total():
    meter = log([7200, 7201, 7204, 2, 5])
    assert samples(rledtw.read(meter, how="increase")) == [1, 3, 2, 3]
    assert samples(rledtw.read(meter, how="increase", step="2h")) == [4, 5]
    assert rledtw.read(meter, how="increase", step="15min") == Runs(
        [0.25, 0.75, 0.5, 0.75], [4] * 4
    )
    assert Runs.from_events(meter.index, meter, "3h", how="increase") == encode([6, 3])
    for total in meter, log(np.arange(72.0) ** 2):
        with pytest.raises(ValueError, match='how="increase"'):
            split(total, every="1d", partial=True)
    assert len(split(log(np.arange(72) % 24), every="1d")) == 3
    with pytest.raises(ValueError, match="only a little"):
        rledtw.read(log([7200, 7201, 7200.9, 7202]), how="increase")


def test_a_running_total_with_gaps():
    meter = log([10, 11, np.nan, np.nan, 17, 19])
    options = {"how": "increase", "step": "1h"}
    assert samples(rledtw.read(meter, missing="hold", **options)) == [1, 2, 2, 2, 2]
    assert samples(rledtw.read(meter, missing=0, max_gap="2h", **options)) == [
        1,
        0,
        0,
        0,
        2,
    ]
    days = split(
        log(np.arange(73.0)).drop(log([0] * 20, start="2025-01-02 02:00").index),
        every="1d",
        coverage=0.9,
        **options,
    )
    assert [day.day for day in days] == [1, 3] and set(days.values()) == {
        Runs([1], [24])
    }


@pytest.mark.parametrize("how", ["increase", "sum"])
def test_amounts_of_a_day_of_25_hours(how):
    values = np.arange(74) if how == "increase" else np.ones(73)
    meter = log(values, start="2025-10-25", tz="Europe/Berlin")
    (x,) = split(meter, every="1month", step="1d", how=how, partial=True).values()
    assert samples(x) == pytest.approx([24, 25, 24])


@pytest.mark.parametrize("seed", range(30))
def test_amounts_agree_with_pandas(seed, monkeypatch):
    for name in ("THIN_FROM", "AT_ONCE", "ROWS") * (seed % 2):
        monkeypatch.setattr(f"rledtw._tuning.work.{name}", 7)
    rng = np.random.default_rng(seed)
    minutes = np.append(0, np.sort(rng.choice(np.arange(1, 4000), 80, replace=False)))
    amounts = pd.Series(
        rng.choice([0, 0, 1, 1, 2.5], 81),
        pd.Timestamp(D) + pd.to_timedelta(minutes, "min"),
    )
    step = int(rng.choice([5, 60, 360]))
    sums = amounts.resample(f"{step}min").sum().to_numpy()
    rises = np.diff(
        np.interp(np.arange(0, minutes[-1] + step, step), minutes, amounts.cumsum())
    )
    for how, series, expected in (
        ("sum", amounts, sums),
        ("increase", amounts.cumsum(), rises),
    ):
        options = {"how": how, "step": f"{step}min"}
        assert samples(rledtw.read(series, **options)) == pytest.approx(expected)
        table = pd.concat(
            {"a": series, "b": 2 * series}, names=["id", "time"]
        ).reset_index(name="v")
        table = table.sort_values("time", kind="stable")
        both = rledtw.read(table, entity=["a", "b"], **options).decode()
        assert both == pytest.approx(np.outer(expected, [1, 2]))
        days = split(table, by="id", every="1d", partial=True, **options)
        assert samples(rledtw.concatenate(days)) == pytest.approx(
            [*expected, *2 * expected]
        )
        day = rledtw.read(series, start="2025-01-02", end="2025-01-02 23:59", **options)
        assert samples(day) == pytest.approx(expected[1440 // step : 2880 // step])


def test_sums(read, save):
    text = "time,v / 0,1 / 1,2 / 9,4"
    assert samples(read(text, how="sum", step=2)) == [3, 0, 0, 0, 4]
    assert samples(read(text, how="sum", step=2, max_gap=2, missing=-1)) == [
        3,
        0,
        -1,
        -1,
        4,
    ]
    late = split(
        save("time,v / @08:13,1 / @09:20,2"),
        every="1d",
        step="1h",
        how="sum",
        partial=True,
    )
    assert list(map(samples, late.values())) == [[1, 2]]
    spans = "start,end,kwh / 0,2,4 / 2,4,6 / 4,5,1"
    assert samples(read(spans, how="sum", step=4, time=(0, 1))) == [10, 1]
    assert samples(read(spans, how="sum", step=1, time=("start", "end"))) == [
        2,
        2,
        3,
        3,
        1,
    ]
    with pytest.raises(ValueError, match="states have no sum"):
        read(text, how="sum", states="auto")


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Interval End", "2025-01-0{} {:02}:{:02}"),
        ("Date,Time", "2025-01-0{},{:02}:{:02}"),
    ],
)
def test_times_that_are_ends(save, header, row):
    rows = [
        f"{row.format(day, *divmod(30 * slot, 60))},{10 * day + slot % 2}"
        for day in (1, 2)
        for slot in range(1, 49)
    ]
    path = save(" / ".join([f"{header},kWh", *rows]))
    assert split(path, every="1d") == split(path, every="1d", stamps="end")
    assert len(split(path, every="1d", stamps="start")) == 1
    days = split(path, every="1d", stamps="end")
    assert list(map(samples, days.values())) == [[11, 10] * 24, [21, 20] * 24]
    assert (
        list(days) == [dt.datetime(2025, 1, 1), dt.datetime(2025, 1, 2)]
        and not days.skipped
    )
    assert len(rledtw.read(path, stamps="end", step="1min")) == 2880
    assert samples(rledtw.read(path, stamps="end", step="1d", how="sum")) == [504, 984]


def test_ends_with_gaps_and_durations(read):
    text = "time,v / 1,5 / 2,6 / 3,7 / 7,8"
    assert samples(read(text, stamps="end", step=1)) == [5, 6, 7, 8, 8, 8, 8]
    assert samples(read(text, stamps="end", step=1, max_gap=1, missing=0)) == [
        5,
        6,
        7,
        0,
        0,
        0,
        8,
    ]
    x = read(
        "time,duration,v / 3,2,5 / 4,1,6", duration="duration", stamps="end", step=1
    )
    assert (x.start, samples(x)) == (1, [5, 5, 6])


@pytest.mark.parametrize("origin", ["12:00", dt.time(12), "12h", "2025-01-09 12:00"])
@pytest.mark.parametrize("tz", [None, "Europe/Berlin"])
def test_periods_from_noon(origin, tz):
    hours = log(np.arange(24 * 4) % 24, start="2025-03-28", tz=tz)
    days = split(hours, every="1d", origin=origin)
    assert [(day.day, day.hour) for day in days] == [(28, 12), (29, 12), (30, 12)]
    assert list(map(len, days.values())) == [24, 23 if tz else 24, 24]
    with pytest.warns(InputWarning, match='origin="2025-03-28T12:00'):
        assert next(iter(split(hours, every="1d", start="2025-03-28 12:00"))).hour == 0
    assert split(hours, every="1d", start="2025-03-28 12:00", origin=origin) == days


def test_other_origins():
    days = log(np.arange(100) % 2, "D", f"{D} 06:00", tz="Europe/Berlin")
    assert {
        key.day for key in split(days, every="1month", origin="2024-03-15 06:00")
    } == {15}
    assert {
        (key.weekday(), key.hour) for key in split(days, every="1week", origin="06:00")
    } == {(0, 6)}
    assert {
        key.weekday() for key in split(days, every="1week", origin=days.index[0])
    } == {2}
    assert {
        key.minute for key in split(log([0] * 200, "min"), every="1h", origin="00:20")
    } == {20}
    assert list(split(pd.Series([0] * 9), every=4, origin=1)) == [1, 5]
    with pytest.raises(ValueError, match="after the 28th"):
        split(days, every="1month", origin="2025-01-31")
