"""Periods, calendars and coverage, on made-up logs."""

import datetime as dt
from functools import partial

import numpy as np
import pandas as pd
import pytest
from made_up_tables import D

import rledtw
from rledtw import encode, split


def minutes(*days):
    times = [pd.date_range(f"2025-01-0{day}", periods=1440, freq="min") for day in days]
    return pd.Series(np.arange(1440 * len(days)) % 7, times[0].append(times[1:]))


def test_days_that_were_never_recorded():
    log, options = minutes(1, 4), {"every": "1d", "step": "1min"}
    assert [day.day for day in split(log, **options).skipped] == [2, 3]
    assert len(split(log, max_gap="3d", **options)) == 4
    for more in ({"max_gap": "10min"}, {}):
        days = split(log, coverage=0.95, **more, **options)
        assert [day.day for day in days] == [1, 4] and [
            day.day for day in days.skipped
        ] == [2, 3]
    assert "only 0% of its samples" in days.skipped[dt.datetime(2025, 1, 2)]
    bursts = log[log.index.hour == 7]
    assert len(split(bursts, **options)) == 2


def test_coverage_holds_the_gaps_of_the_periods_that_it_keeps():
    log = pd.Series(
        [1, 2, np.nan, 4, 5, 6, 7], pd.Index([1, 2, 3, 4, 5, 6, 8], name="time")
    )
    split = partial(rledtw.split, how="hold")
    kept = split(log, every=4, step=1, coverage=0.5)
    assert kept == {0: encode([1, 2, 2]), 4: encode([4, 5, 6, 6])} and list(
        kept.skipped
    ) == [8]
    assert kept[0].start == 1
    filled = split(log, every=4, step=1, coverage=0.25, missing=0, max_gap=0.5)
    assert [x.decode().tolist() for x in filled.values()] == [
        [0, 1, 2, 0],
        [4, 5, 6, 0],
        [7, 0, 0, 0],
    ]
    assert "partial=True" in split(log, every=4, step=1, missing=0).skipped[0]
    with pytest.raises(ValueError, match="needs every="):
        split(log.reset_index().assign(id=1), by="id", coverage=0.5)


def test_calendars(save):
    split = partial(rledtw.split, how="hold")
    daily = pd.Series(1, pd.date_range("2025-10-01", "2025-11-30", tz="Europe/Berlin"))
    assert list(map(len, split(daily, every="1month", step="1d").values())) == [31, 30]
    sunday = split(daily, every=pd.offsets.Week(weekday=6), step="1d")
    assert {(key.weekday(), len(x)) for key, x in sunday.items()} == {(6, 7)}
    rows = (
        f"{site},{D}T{h:02}:00{zone},{h}"
        for h in range(24)
        for site, zone in ("a+", "b-")
        for zone in [zone + ("01:00" if zone == "+" else "05:00")]
    )
    sites = split(save("site,time,v / " + " / ".join(rows)), by="site", every="1d")
    assert [key[1].isoformat() for key in sites] == [
        f"{D}T00:00:00+01:00",
        f"{D}T00:00:00-05:00",
    ]
    for start in ("2025-04-05 22:00", "2025-10-04 22:00"):
        times = pd.date_range(start, periods=20, freq="30min", tz="Australia/Lord_Howe")
        hours = split(pd.Series(range(20), times), every="1h", partial=True)
        assert {key.minute for key in hours} == {0}
        assert rledtw.concatenate(hours) == encode(range(20))


def test_the_mean_of_a_day_of_25_hours():
    times = pd.date_range("2025-10-26", "2025-10-27", freq="h", tz="Europe/Berlin")
    (x,) = split(
        pd.Series(range(26), times), every="1d", step="1d", how="mean", end=times[1]
    ).values()
    assert x.values.tolist() == [pytest.approx(12)]


def test_coverage_sees_every_outage_of_a_steady_log():
    log, options = minutes(1, 2, 3), {"every": "1d", "step": "1min", "coverage": 0.95}
    holed = log[(log.index.day != 2) | (log.index.hour % 6 == 0)]
    assert [day.day for day in split(holed, **options).skipped] == [2]
    table = pd.concat(
        {"a": holed, "b": log[::60]}, names=["sensor", "time"]
    ).reset_index(name="v")
    assert list(split(table, by="sensor", **options).skipped) == [
        ("a", dt.datetime(2025, 1, 2))
    ]
    table = pd.concat(
        {"a": log, "door": log[:2]}, names=["sensor", "time"]
    ).reset_index(name="v")
    assert len(split(table, entity=["a", "door"], **options)) == 3


def test_periods_have_a_limit():
    with pytest.raises(MemoryError, match=r"1,000,000 is the most; .* end="):
        split(pd.DataFrame({"time": [D, "9999-12-31"], "v": 1}), every="1d", step="1h")
    with pytest.raises(MemoryError, match="10,000,000 is the most"):
        split(minutes(1, 4), every="1ms", step="1ms", max_gap="9d")
