"""Input that shows what it means gives that, and any other an error. All of it is made up."""

import datetime as dt
import json
import sys

import numpy as np
import openpyxl
import pandas as pd
import pytest
from child import python, run
from inspected import check_call
from made_up_tables import D

import rledtw
from rledtw import InputWarning, Runs, encode, read_collection, split

MINUTE = pd.Timedelta("1min")


@pytest.fixture(params=["file", "frame", "events"])
def sample(request, tmp_path):
    """Reads a pandas series in each of the ways that share the checks."""

    def sample(log, step, **options):
        if request.param == "events":
            return Runs.from_events(log.index, log.to_numpy(), step, **options)
        log.rename("w").to_csv(path := tmp_path / "log.csv", index_label="time")
        return rledtw.read(
            path if request.param == "file" else log, step=step, **options
        )

    return sample


def steady(values, step="1min", start=D, **more):
    return pd.Series(
        values, pd.date_range(start, periods=len(values), freq=step, **more)
    )


def noise(count):
    return np.random.default_rng(0).integers(20, 900, count)


@pytest.mark.parametrize("values", [noise(144), [5] * 144, [0] * 100 + [700] * 44])
def test_holes_as_long_as_the_log(sample, values):
    log = pd.concat([steady(values, "10min", f"2025-01-0{day}") for day in (1, 5, 9)])
    with pytest.raises(ValueError, match=r"01T23:50:00 and .* missing=.* max_gap="):
        sample(log, "10min")
    assert len(sample(log, "10min", max_gap="4d")) == 1296
    assert sample(log, "10min", missing="drop") == encode(log.to_numpy())
    assert np.sum(sample(log, "10min", missing=-1).decode() == -1) == 864
    days = split(log, every="1d", step="10min", how="hold")
    assert [day.day for day in days] == [1, 5, 9] and len(days.skipped) == 6


def test_a_log_of_changes_has_no_outages(sample):
    minutes = np.random.default_rng(0).choice([1, 2, 7, 50, 900], 300).cumsum()
    log = pd.Series(
        np.arange(300) % 2 * 700, pd.Timestamp(D) + pd.to_timedelta(minutes, "min")
    )
    assert sample(log, "1min").n_runs == 300


@pytest.mark.parametrize(
    ("day", "zone"), [("2025-03-29", "Europe/Madrid"), ("2025-03-08", "US/Central")]
)
@pytest.mark.parametrize("step", ["1h", "15min"])
def test_the_spring_hour(sample, day, zone, step):
    log = steady(noise(200), step, day, tz=zone).tz_localize(None)
    with pytest.raises(ValueError, match=r"skip the hour.*zone="):
        sample(log, step)
    with pytest.raises(ValueError, match="zone="):
        rledtw.read(log)
    assert sample(log, step, zone=zone) == encode(noise(200))
    assert len(sample(log, step, zone="UTC")) > 200


def test_one_lost_burst(sample):
    log = steady(np.arange(400) % 2 + 10)
    log[log.index[200] + MINUTE / 4], log[log.index[200] + MINUTE / 2] = 3000, 10
    with pytest.raises(ValueError, match=r"lost between two samples.*03:20:15.*how="):
        sample(log.sort_index(), "1min")
    assert sample(log, "1min", how="hold").values.max() == 11
    assert sample(log, "1min", how="mean").values.max() == 757.5


def test_a_stray_time_and_a_marker(sample):
    log = steady(noise(50))
    stray = log.set_axis([pd.Timestamp(0), *log.index[1:]])
    with pytest.raises(ValueError, match=r"has a time far from the others.* start="):
        sample(stray, "1min")
    assert sample(stray, "1min", start=log.index[1]) == encode(noise(50)[1:])
    log.iloc[9] = -999
    with pytest.raises(ValueError, match=r"na_values=\[-999\]"):
        sample(log, "1min")
    assert sample(log, "1min", na_values=[-999], missing=0).values.min() == 0
    assert sample(log, "1min", na_values=[]).values.min() == -999


@pytest.mark.parametrize("totals", [[5000, 5001, 0, 5002], [20, 25, 24.9]])
def test_a_fall_that_is_no_reset(sample, totals):
    with pytest.raises(ValueError, match="total falls"):
        sample(steady(totals), "1min", how="increase")
    with pytest.raises(ValueError, match="total falls at sample 2"):
        encode(totals).resample(1, "increase")


def test_a_real_reset(sample):
    totals, rises = [5000, 5001, 0, 2, 3], encode([1, 0, 2, 1])
    assert sample(steady(totals), "1min", how="increase") == rises
    assert encode(totals).resample(1, "increase") == rises


BOILS = "time,duration,watts / @07:00,180,2000 / @18:00,180,2000"
GLUCOSE = "time,type,glucose / " + " / ".join(
    f"@{i // 12:02}:{i % 12 * 5:02},{'Calibration' if i == 30 else 'EGV'},{100 + i % 7}"
    for i in range(99)
)


def test_a_duration_ends_its_row(read):
    x = read(BOILS, columns="watts", step="1s", missing=0)
    assert list(map(len, rledtw.episodes(x, above=20).values())) == [180, 180]
    assert read(BOILS, columns="watts", step="1s", duration=False).n_runs == 1


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (BOILS, {"columns": "watts", "step": "1s"}, "missing="),
        ("time,state,battery / 0,open,90 / 1,closed,89", {}, "columns="),
        ("time\tv / 0\t980 / 1\t1.250 / 2\t2.100", {}, "decimal="),
        ("v / 980 / 1.250 / 2.100", {}, "decimal="),
        ("02/03/2026 10:00,1 / 02/03/2026 11:00,2", {}, "date_order="),
        (GLUCOSE, {}, "'type'.*entity="),
        ('"{""time"": 0, ""v"": 1}" / "{""time"": 1, ""v"": 2}"', {}, "JSON Lines"),
        ("time,v / 45658.5,1 / 45658.75,2", {"step": "1h"}, "Excel.*as dates"),
    ],
)
def test_refused(read, text, options, message):
    with pytest.raises(ValueError, match=message):
        read(text, **options)


HOURLY = {"step": "1h"}


@pytest.mark.parametrize(
    ("text", "options", "samples"),
    [
        (
            "mode / eco / none / none / boost",
            {"states": "auto", "missing": "hold"},
            [1, 2, 2, 0],
        ),
        ("a,b / r1,1,2 / r2,3,4", {"header": True, "columns": "b"}, [2, 4]),
        ("v / r1,1 / r2,3", {"header": True}, [1, 3]),
        ("1700000000,5 / 1700000060,7", {}, [5, 7]),
        ("time,v / 0,0 / 1,999 / 2,999 / 3,0", {}, [0, 999, 999, 0]),
        (
            "time (converted to UTC),v / @00:00,1 / @01:00,2 / @03:00,3",
            HOURLY,
            [1, 2, 2, 3],
        ),
        (
            "time,batch_id,v / 0,7,1 / 1,7,2 / 2,8,3 / 3,8,4",
            {"columns": "v"},
            [1, 2, 3, 4],
        ),
        (
            "time,v / 20/03/26 00,1 / 20/03/26 23,2 / 21/03/26 00,3",
            HOURLY,
            [1] * 23 + [2, 3],
        ),
        ("time\tv / 0\t1.250 / 1\t2.100", {}, [1.25, 2.1]),
        (GLUCOSE, {"entity": "Calibration", "step": "5min"}, [102]),
    ],
)
def test_read(read, text, options, samples):
    assert read(text, **options).decode().tolist() == samples


def test_the_order_that_makes_a_log_continuous(save):
    hours = pd.date_range("2026-04-03", "2026-04-07", freq="h")
    for form in "%m/%d/%Y %H:%M", "%d/%m/%Y %H:%M", "%d/%m/%y %H:%M":
        x = check_call(save(" / ".join(f"{time:{form}},{time.hour}" for time in hours)))
        assert (x.start, len(x)) == (dt.datetime(2026, 4, 3), 97)


def test_inspect_leaves_a_choice_to_the_user(save):
    times = steady([0] * 96, "10min").index
    rows = [f"{time},{700 if time.hour < 9 else 'unavailable'}" for time in times]
    found = rledtw.inspect(save(" / ".join(["time,w", *rows])))
    assert found.call is None and not found.options
    assert [own["missing"] for own in found.choices[0]] == ["hold", "drop", 0]
    found = rledtw.inspect(
        pd.concat([steady(noise(999)), steady(noise(999), start="2025-01-03")])
    )
    assert found.call is None and "Choose: max_gap='2min', missing='drop'" in repr(
        found
    )


def test_an_interval_that_ends_before_it_starts_is_a_bad_line(read):
    text = "start,end / @00:00,@00:01 / @00:05,@00:03 / @00:02,@00:03"
    with pytest.warns(InputWarning, match="line 3 has an interval that ends before"):
        assert read(text, step="1min", bad_lines="skip") == encode([1, 0, 1, 0])


def book(path, **sheets):
    found = openpyxl.Workbook()
    found.remove(found.active)
    for name, rows in sheets.items():
        sheet = found.create_sheet(name)
        for row in rows:
            sheet.append(row)
    found.save(path / "book.xlsx")
    return path / "book.xlsx"


def test_workbooks(tmp_path):
    stages = [["time", "stage"], [f"{D} 00:00", "W"], [f"{D} 00:01", "N1"]]
    with pytest.raises(ValueError, match="sheet="):
        rledtw.read(
            book(tmp_path, log=stages, notes=[["age", 40], ["kg", 70]]), states="auto"
        )
    days = dt.datetime(2025, 1, 1), dt.datetime(2025, 1, 2)
    rows = [["start", "duration"], *zip(days, (90.5, 30.25), strict=True)]
    x = rledtw.read(book(tmp_path, a=rows), duration=1, step="250ms")
    assert x.lengths[x.values == 1].tolist() == [362, 121]
    rows = [["time", "v"], *([dt.timedelta(minutes=m), m] for m in (-90, -60, -30, 0))]
    x = rledtw.read(book(tmp_path, a=rows))
    assert (x, x.start) == (encode([-90, -60, -30, 0]), dt.timedelta(minutes=-90))


@pytest.mark.skipif(sys.platform == "win32", reason="needs symbolic links")
def test_folders(save, tmp_path):
    save("time,v / 0,1 / 1,2", "log/a.csv"), save("time,v / 2,3 / 3,4", "other/b.csv")
    (tmp_path / "log/later").symlink_to(tmp_path / "other")
    assert rledtw.read(tmp_path / "log") == encode([1, 2, 3, 4])
    shown = python("-m", "rledtw", "matrix", tmp_path / "log", "--json").stdout
    assert len(json.loads(shown)["distances"]) == 2
    save("{}", "delta/_delta_log/0.json")
    pd.DataFrame({"v": [1]}).to_parquet(tmp_path / "delta/0.parquet")
    with pytest.raises(ValueError, match="Delta table"):
        rledtw.read(tmp_path / "delta")


def test_collections(save):
    series, labels = read_collection(
        save("room;1;2;3;4;5;6 / R0;0;0;1;1;0;0 / R1;5;5;5;5;5;6")
    )
    assert labels.tolist() == ["R0", "R1"] and series[1] == Runs([5, 6], [5, 1])
    assert len(read_collection(save("0.31,1,2 / 0.12,3,4"), labels=False)[0][0]) == 3
    days = save(f"date,00:00,06:00,12:00,18:00 / {D},1,2,3,4 / 2025-01-02,1,2,,")
    assert read_collection(days, missing=0)[0][1] == encode([1, 2, 0, 0])
    tsf = b"@attribute name string\n@attribute start date\n@frequency hourly\n@data\n"
    (x,), _ = read_collection(save(tsf + b"a:2025-01-01 06-00-00:1,2"))
    assert (x.start, x.step) == (dt.datetime(2025, 1, 1, 6), dt.timedelta(hours=1))
    arff = b"@attribute a real\n@attribute c {up}\n@data\n1,up\n2,?\n"
    assert read_collection(save(arff))[1].tolist() == ["up", None]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"0.31,1,2\n0.12,3,4\n", "labels="),
        (b"date,00:00,06:00,12:00,18:00\n2025-01-02,1,2,,\n", "missing="),
        (
            b"@timeStamps true\n@classLabel false\n@data\n(2,3),(0,1),(1,2)\n",
            "out of order",
        ),
        (
            b"@seriesLength 3\n@classLabel false\n@data\n1,2\n",
            "line 4 has 2 values, not 3",
        ),
    ],
)
def test_collections_refused(save, content, message):
    with pytest.raises(ValueError, match=message):
        read_collection(save(content))


def test_arrays_need_no_pandas():
    code = """
        import sys, numpy, rledtw
        rledtw.distance(numpy.ma.array([1, 2]), [[1], [2]], window=1)
        rledtw.pdist(numpy.eye(3)[:2])
        print("pandas" in sys.modules)
    """
    assert run(code).stdout == "False\n"


@pytest.mark.parametrize(
    ("ids", "keys"),
    [
        ("7.0 20.0", [7, 20]),
        ("7E+00 2E+01", [7, 20]),
        ("7 7.0", ["7", "7.0"]),
        ("1.0 1.1", ["1.0", "1.1"]),
    ],
)
def test_ids_that_a_spreadsheet_wrote(save, ids, keys):
    rows = [f"{id_},{time},W,fine" for id_ in ids.split() for time in (0, 1)]
    path = save(" / ".join(["id,time,stage,Remarks", *rows]))
    assert list(rledtw.split(path, by="id", states="auto")) == keys
