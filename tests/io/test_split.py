"""`split`, `concatenate` and `normalize`, on made-up logs."""

import datetime as dt

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rledtw
from rledtw import Runs, encode, split

LONG = pd.DataFrame(
    [("a", 2, 5), ("b", 0, 0), ("a", 0, 0), ("b", 1, 5), ("a", 1, 5)],
    columns=["id", "t", "v"],
)
AUTUMN = pd.date_range("2024-10-26", "2024-10-28 23:00", freq="h", tz="Europe/Berlin")


@pytest.fixture(params=["pandas", "polars", "arrow", "csv", "parquet"])
def hold(request, tmp_path):
    def hold(frame):
        path = tmp_path / "table"
        if request.param in ("csv", "parquet"):
            getattr(frame, f"to_{request.param}")(path, index=False)
            return path
        return {"pandas": pd.DataFrame, "polars": pl.from_pandas, "arrow": pa.table}[
            request.param
        ](frame)

    return hold


def test_a_long_table(hold):
    found = split(hold(LONG), by="id", time="t", step=1)
    assert list(found.items()) == [("a", encode([0, 5, 5])), ("b", encode([0, 5]))]
    assert split(hold(LONG), by="id", time="t", end=3)["b"] == encode([0, 5, 5, 5])
    assert split(hold(LONG[["id", "v"]]), by="id")["a"] == encode([5, 0, 5])
    numbered = LONG.assign(id=[10, 9, 10, 9, 10])
    assert list(split(hold(numbered), by="id", time="t", every=2, partial=True)) == [
        (9, 0),
        (10, 0),
        (10, 2),
    ]
    assert rledtw.pdist(found).tolist() == [0]


def test_days_when_clocks_change(hold):
    frame = pd.DataFrame({"time": AUTUMN, "watts": range(len(AUTUMN))})
    local = frame.assign(time=AUTUMN.tz_localize(None))
    unix = frame.assign(time=AUTUMN.as_unit("s").asi8)
    for table, zone in (frame, None), (local, "Europe/Berlin"), (unix, "Europe/Berlin"):
        days = split(hold(table), every="1d", step="1h", zone=zone, how="hold")
        assert list(map(len, days.values())) == [24, 25, 24] and list(days) == list(
            AUTUMN[[0, 24, 49]]
        )
        assert rledtw.concatenate(days) == encode(frame.watts)
    assert len(split(hold(frame), every="1h", step="1h", how="hold")) == len(AUTUMN)
    assert (
        list(map(len, split(hold(frame), every="8h", step="1h", how="hold").values()))[
            3
        ]
        == 9
    )


@settings(max_examples=60)
@given(
    st.sampled_from(["2024-03-29", "2024-10-25"]),
    st.sampled_from(["Europe/Berlin", "Europe/London", "Australia/Lord_Howe", "UTC"]),
    st.lists(
        st.tuples(st.integers(0, 14 * 1440), st.integers(0, 5)), min_size=1, max_size=30
    ),
    st.sampled_from([("1d", "D"), ("1week", "W-MON"), ("1h", "h")]),
    st.sampled_from(["hold", "mean"]),
)
def test_it_agrees_with_resampling_in_pandas(day, zone, events, periods, how):
    if periods[0] == "1h":
        events = [(m // 4, v) for m, v in events]
        zone = zone.replace("Australia/Lord_Howe", "UTC")
    minutes, values = np.transpose(events)
    log = pd.Series(
        values, pd.Timestamp(day, tz=zone) + pd.to_timedelta(minutes, "min")
    )
    ordered = log.sort_index(kind="stable").groupby(level=0).last().tz_convert("UTC")
    grid = pd.date_range(
        ordered.index[0].ceil("15min"), ordered.index[-1], freq="15min"
    )
    if not len(grid):
        return
    fine = ordered.reindex(
        pd.date_range(grid[0], periods=15 * len(grid), freq="min"), method="ffill"
    )
    samples = (
        fine.resample("15min").mean() if how == "mean" else fine[grid]
    ).tz_convert(zone)
    groups = samples.resample(periods[1], closed="left", label="left")
    found = split(
        log, every=periods[0], step="15min", how=how, partial=True, max_gap="15d"
    )
    for (key, runs), (start, expected) in zip(found.items(), groups, strict=True):
        assert key.timestamp() == start.timestamp() and np.allclose(
            runs.decode(), expected
        )


def test_periods_that_are_covered_in_part():
    log = pd.Series(
        [1, 2, 3],
        pd.to_datetime(["2025-01-01 12:00", "2025-01-02 06:00", "2025-01-03 06:00"]),
    )
    assert split(log, every="1d", step="6h") == {
        dt.datetime(2025, 1, 2): encode([1, 2, 2, 2])
    }
    assert list(map(len, split(log, every="1d", step="6h", partial=True).values())) == [
        2,
        4,
        2,
    ]
    months = split(log, every="1month", step="1d", end="2025-03-31")
    assert {key.month: len(runs) for key, runs in months.items()} == {2: 28, 3: 31}
    with pytest.raises(ValueError, match=r"no whole period .* partial=True"):
        split(log, every="1week", step="1h")


def test_bad_splits():
    with pytest.raises(ValueError, match="needs by="):
        split(LONG)
    with pytest.raises(ValueError, match="no column of times"):
        split(LONG[["v"]], every="1d")
    with pytest.raises(ValueError, match="not known"):
        split(LONG, by="id", zone="Europe/Nowhere")
    with pytest.raises(TypeError, match="not a list"):
        split([1, 2], every=1)
    with pytest.raises(TypeError, match=r"rledtw\.split"):
        rledtw.pdist(LONG.groupby("id"))


def test_normalize():
    assert rledtw.normalize([7, 7]) == encode([0, 0])
    assert np.allclose(rledtw.normalize(Runs([0, 10], [9, 1])).values, [-1 / 3, 3])
    for scale in (1e-300, 1e300):
        assert rledtw.normalize([[scale, 0.1], [3 * scale, 0.1]]) == encode(
            [[-1, 0], [1, 0]]
        )


def test_concatenate():
    assert rledtw.concatenate([Runs([1], [10**12]), [1, 2]]) == Runs(
        [1, 2], [10**12 + 1, 1]
    )
    with pytest.raises(ValueError, match=r"more than 2\*\*53"):
        rledtw.concatenate([Runs([1], [2**53])] * 2)


def test_ids_in_an_unknown_code_page_are_not_guessed(tmp_path):
    path = tmp_path / "log"
    path.write_bytes("room,time,v\nКухня,0,1\nКухня,1,2\n".encode("cp1251"))
    with pytest.raises(ValueError, match="is not UTF-8; pass encoding="):
        rledtw.split(path, by="room")
    assert list(rledtw.split(path, by="room", encoding="cp1251")) == ["Кухня"]
