"""Tables that are easily misread, and the options that settle them. All are made up."""

import bz2
import datetime as dt
import io
import json
import lzma
import sqlite3
import warnings
import zipfile
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import rledtw
from rledtw import InputWarning, encode, split

D = "2025-01-01"
UTC = dt.timezone.utc


def lines(text):
    return text.replace(" / ", "\n").replace("@", f"{D} ") + "\n"


@pytest.fixture(params=[16, 1 << 19], ids="block {}".format)
def read(reader, request):
    read = reader("table", request.param)
    return lambda text, **options: read(
        lines(text) if isinstance(text, str) else text, **options
    )


@pytest.fixture
def save(tmp_path):
    def save(content, name="table"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(
            lines(content).encode() if isinstance(content, str) else content
        )
        return path

    return save


AUTUMN = [
    f"2025-10-26 {row}"
    for row in ("02:00,2", "02:00,4", "02:30,3", "02:30,5", "03:00,6")
]
BRUSSELS = {"step": "30min", "zone": "Europe/Brussels"}
STAGES = {"states": ["W", "N1", "N2"]}
WATCHES = "start,end,device,stage / @00:00,@00:02,a,W / @00:02,@00:03,b,N2"
GAPS = "kWh,Start,End / 0.2,@00:00,@00:30 / 0.7,@01:00,@01:30"
TAGS = (
    "{} / @00:00:00,pump,1 / @00:00:01,tank,70 / @00:00:02,pump,0 / @00:00:03,tank,71"
)
TOA5 = (
    '"TOA5","site","CR1000" / "TIMESTAMP","RECORD","AirT" / "TS","RN","Deg C" / "","","Avg" / '
    '"@00:00:00",0,5.5 / "@00:10:00",1,6.5'
)


@pytest.mark.parametrize(
    ("text", "options", "samples"),
    [
        (
            "kWh,Start,End / 0.2,@00:00,@00:30 / 0.7,@00:30,@01:00",
            {"step": "30min"},
            [0.2, 0.7],
        ),
        ("kWh,Start,End / 0.2,@00:00,@00:30 / 0.7,@00:30,@01:00", {}, [0.2, 0.7]),
        (GAPS, {"step": "30min", "columns": False}, [1, 0, 1, 0]),
        (GAPS, {"step": "30min", "columns": "kWh", "missing": 0}, [0.2, 0, 0.7]),
        ("0 2 C / 2 3 G", {"time": (0, 1), "step": 1, "states": ["C", "G"]}, [0, 0, 1]),
        ("0 2 G / 2 3 C", {"time": (0, 1), "step": 1, "states": "auto"}, [1, 1, 0]),
        (TAGS.format("time,Tag,value"), {"entity": "tank"}, [70, 71]),
        (TAGS.format("time,Tag,value"), {"entity": False}, [1, 70, 0, 71]),
        (
            TAGS.format("time,Tag,value"),
            {"entity": ["tank", "pump"], "step": "1s"},
            [[70, 1], [70, 0], [71, 0]],
        ),
        (
            "time,v,status / 0,1,ok / 1,2,ok / 2,3,bad / 3,4,ok / 4,5,ok",
            {},
            [1, 2, 3, 4, 5],
        ),
        (" / ".join(AUTUMN), BRUSSELS, [2, 3, 4, 5, 6]),
        (" / ".join(AUTUMN[::-1]), BRUSSELS, [2, 3, 4, 5, 6]),
        (
            f"Date,Time,kWh / {D},00:00,1 / {D},01:00,2",
            {"time": ("Date", "Time")},
            [1, 2],
        ),
        (f"Date,Time,Temp / {D},00:00:00,20, / {D},00:05:00,21,", {}, [20, 21]),
        (
            f"Date,Time,Temp / {D},00:00:00,20, / {D},00:05:00,21,",
            {"header": True},
            [20, 21],
        ),
        (
            "date,time,v / 20250101,23:00,1 / 20250102,01:00,2",
            {"step": "1h"},
            [1, 1, 2],
        ),
        ("time,v / 202501010000,1 / 202501010100,2", {"step": "1h"}, [1, 2]),
        ("time,v / 2025010123,1 / 2025010201,2", {"step": "1h"}, [1, 1, 2]),
        ("time,v / 20250101235959,1 / 20250102000000,2", {}, [1, 2]),
        (
            "Start Date,Start Time,End Date,End Time,kWh / "
            f"{D},23:00,2025-01-02,00:00,3 / 2025-01-02,00:00,2025-01-02,02:00,4",
            {"step": "1h"},
            [3, 4, 4],
        ),
        (
            f"day,from,to,v / {D},23:00,00:00,3 / 2025-01-02,00:00,02:00,4",
            {"step": "1h", "time": ("from", "to")},
            [3, 4, 4],
        ),
        *(
            (f"@00:00{mark}@01:00,3 / @01:00{mark}@03:00,4", {"step": "1h"}, [3, 4, 4])
            for mark in (" to ", " - ", "/", " – ")
        ),
        ("@22:00-23:00,3 / @23:00-01:00,4", {"step": "1h"}, [3, 4, 4]),
        (
            "onset\tduration\tstage / 0\t60\tW / 60\t30\tN1 / 120\t90\tN2",
            {"time": "onset", "duration": "duration", "step": 30, "missing": -1}
            | STAGES,
            [0, 0, 1, -1, 2, 2, 2],
        ),
        (
            "start,length (min),stage / @00:00,1,N1 / @00:02,1,N2",
            {"duration": 1, "step": "1min", "missing": "W"} | STAGES,
            [1, 0, 2],
        ),
        (
            "start,took,stage / @00:00,0:01:00,N1 / @00:02,0:01:00,N2",
            {"duration": "took", "step": "1min", "missing": "A", "states": "auto"},
            [1, 0, 2],
        ),
        (WATCHES, {"entity": False, "step": "1min"} | STAGES, [0, 0, 2]),
        (WATCHES, {"entity": False, "step": "1min", "states": "auto"}, [1, 1, 0]),
        (TOA5, {"columns": "AirT"}, [5.5, 6.5]),
        ("Date/Time,Time,Temp / @23:00,23:00,1 / 2025-01-02 00:00,00:00,2", {}, [1, 2]),
        (
            "2025-09-06,1 / 2025-09-07,2 / 2025-09-08,3",
            {"step": "1d", "zone": "America/Santiago"},
            [1, 2, 3],
        ),
        (
            "2025-09-07,2 / 2025-09-08,3 / 2025-09-09,4",
            {"step": "1d", "zone": "America/Santiago"},
            [2, 3, 4],
        ),
        ("time,v / 0,1 / 1,- / 2,-- / 3,4", {"missing": 0}, [1, 0, 0, 4]),
        (
            'time,v,note / 0,1,"two / lines" / 1,2,"a /  / b ""c""" / 2,3,',
            {},
            [1, 2, 3],
        ),
        ('time,v,note / 0,1,"12 inch / 1,2,a / 2,3,14"', {}, [1, 2, 3]),
        ("time,sleep / 0,wake / 1,sleep", {"states": ["wake", "sleep"]}, [0, 1]),
        ("time,v / 0,1 / 1,2,door open / 2,3 / 3,4", {}, [1, 2, 3, 4]),
        ("PAR1,PAR2 / 1,5 / 2,6 / 3,é", {"columns": "PAR1"}, [1, 2, 3]),
        ("stage / N2 / W / N2", {"states": "auto"}, [0, 1, 0]),
        ("time,mode / 0,10 / 1,9 / 2,10", {"states": "auto"}, [1, 0, 1]),
    ],
)
def test_read(read, text, options, samples):
    assert read(text, **options).decode().tolist() == samples


@pytest.mark.parametrize(
    ("text", "options", "samples", "message"),
    [
        (
            GAPS,
            {"step": "30min"},
            [1, 0, 1, 0],
            "'kWh'; pass columns= .* columns=False",
        ),
        ("0 2 C / 2 3 G", {"time": (0, 1), "step": 1}, [1, 1, 1, 0], "states="),
        *(
            (
                TAGS.format(f"time,{name},value"),
                {},
                [1, 70, 0, 71],
                f"'{name}'.* entity=.* by=",
            )
            for name in ("Tag", "name", "item", "topic", "id", "case", "meter", "where")
        ),
        (TAGS.format("").strip(" /"), {}, [1, 70, 0, 71], "column 1 .* entity=.* by="),
        (
            "t,v / 0,1 / 1,2 / time,w,x / 0,7,1 / 1,8,1",
            {"columns": "w"},
            [7, 8],
            "skip=3",
        ),
        ("time,meter,value / 0,7,1 / 1,8,70 / 2,7,0", {}, [1, 70, 0], "'meter'"),
        (
            "onset,duration,stage / 0,1,W / 2,1,N1",
            {"time": "onset", "step": 1} | STAGES,
            [0, 0, 1],
            "duration=",
        ),
        (
            "time,v / 0,1 / 1 / 2,oops / x,3 / 4,4 / 5,5 / 6,6 / 7,7",
            {"bad_lines": "skip", "step": 2},
            [1, 1, 4, 6],
            "3 bad lines were skipped. The first: line 3 has 1 cell,",
        ),
    ],
)
def test_read_with_one_warning(read, text, options, samples, message):
    with pytest.warns(InputWarning, match=message) as caught:
        assert read(text, **options).decode().tolist() == samples
    assert len(caught) == 1


def zipped(files, method=zipfile.ZIP_DEFLATED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def damaged(content, at):
    return content[:at] + bytes(8) + content[at + 8 :]


FIRST, SECOND = b"time,v\n0,1\n", b"".join(b"%d,2\n" % t for t in range(1, 300))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("0001-01-01 00:00,1 / @00:00,2", BRUSSELS, "before the year 2 or after 9998"),
        ("@00:00,1 / 9999-12-31 23:59,2", BRUSSELS, "before the year 2 or after 9998"),
        ('[{"time": 0, "v": 1}]', {}, "it is JSON; .*read_json"),
        (
            '{"time": 0, "v": 1} / {"time": 1, "v": 2}',
            {},
            "it is JSON Lines; .*lines=True",
        ),
        (
            "time,v / 0,1 / 1,2 / 2,3 / time,w / 0,7 / 1,8",
            {},
            "line 5 has a second header",
        ),
        ("Offset,0.5 / Length,25,s / 0,1 / 1,2 / 2,3 / 3,4", {"time": 0}, "skip="),
        ("time,power", {}, "a header, but no rows"),
        (
            "a,b,start,end / 1,2,@00:00,@01:00 / 3,4,@01:00,@02:00",
            {},
            "several columns",
        ),
        ("time,v / 0,1", {"columns": False}, "columns=False is for intervals"),
        ("time,v / 0,1", {"sheet": 0}, "no workbook"),
        (
            "time,v / 0,a / 1,b",
            {"states": ["a", "b"], "missing": "c"},
            "missing is 'c'",
        ),
        ("rare / a / b / a", {"states": "auto"}, "header=True or header=False"),
        (bz2.compress(FIRST) + damaged(bz2.compress(SECOND), 4), {}, "damaged"),
        (lzma.compress(FIRST) + damaged(lzma.compress(SECOND), 2), {}, "damaged"),
        (damaged(zipped({"a": FIRST + SECOND}, zipfile.ZIP_LZMA), 60), {}, "damaged"),
    ],
    ids=lambda value: "packed" if isinstance(value, bytes) else None,
)
def test_refused(read, text, options, message):
    with pytest.raises(ValueError, match=message):
        read(text, **options)


def test_other_containers(read, tmp_path):
    whole = encode([1] + [2] * 299)
    assert (
        read(lzma.compress(FIRST) + bytes(8) + lzma.compress(SECOND) + bytes(4))
        == whole
    )
    assert read(zipped({"d/.DS_Store": "x", "d/a.csv": FIRST + SECOND})) == whole
    connection = sqlite3.connect(tmp_path / "db")
    connection.execute("create table t (v)")
    connection.close()
    with pytest.raises(ValueError, match=r"SQLite database; .*read_sql"):
        rledtw.read(tmp_path / "db")
    pq.write_table(pa.table([[0], [1]], ["v", "v"]), tmp_path / "twice")
    with pytest.raises(ValueError, match="two columns called 'v'"):
        rledtw.read(tmp_path / "twice")


def test_times_that_were_added_up_in_floating_point():
    table = pd.DataFrame({"time": np.full(5000, 0.1).cumsum(), "v": range(5000)})
    assert rledtw.read(table) == encode(range(5000))


def test_compact_times_keep_their_zone(read):
    x = read("20250101T120000+05:30,1 / 20250101T130000+05:30,2")
    assert x.start == dt.datetime(2025, 1, 1, 6, 30, tzinfo=UTC)


def test_threads_leave_the_filters_of_warnings_alone(save):
    path = save(b"time,v\n" + b"".join(b"%d,%d.5\n" % (t, t) for t in range(200_000)))
    before = list(warnings.filters)
    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(rledtw.read, [path] * 8))) == 1
    assert warnings.filters == before


def minutes(*days):
    times = [pd.date_range(f"2025-01-0{day}", periods=1440, freq="min") for day in days]
    return pd.Series(np.arange(1440 * len(days)) % 7, times[0].append(times[1:]))


def test_days_that_were_never_recorded():
    log, options = minutes(1, 4), {"every": "1d", "step": "1min"}
    with pytest.warns(
        InputWarning, match="01T23:59:00 and 2025-01-04.*max_gap=.*coverage="
    ):
        assert len(split(log, **options)) == 4
    assert len(split(log, max_gap="3d", **options)) == 4
    for more in ({"max_gap": "10min"}, {}):
        days = split(log, coverage=0.95, **more, **options)
        assert [day.day for day in days] == [1, 4] and [
            day.day for day in days.skipped
        ] == [2, 3]
    assert "0.6% of its samples" in days.skipped[dt.datetime(2025, 1, 2)]
    bursts = log[log.index.hour == 7]
    assert len(split(bursts, **options)) == 2


def test_coverage_holds_the_gaps_of_the_periods_that_it_keeps():
    log = pd.Series(
        [1, 2, np.nan, 4, 5, 6, 7], pd.Index([1, 2, 3, 4, 5, 6, 8], name="time")
    )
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


@pytest.fixture(params=["pandas", "polars", "arrow", "parquet"])
def hold(request, tmp_path):
    def hold(columns):
        table = pa.table(columns)
        if request.param == "parquet":
            pq.write_table(table, tmp_path / "table")
            return tmp_path / "table"
        return {
            "pandas": pa.Table.to_pandas,
            "polars": pl.from_arrow,
            "arrow": pa.table,
        }[request.param](table)

    return hold


@pytest.mark.parametrize(
    ("columns", "options", "samples"),
    [
        (
            {
                "Date": [dt.date(2025, 1, 1), dt.date(2025, 1, 2)],
                "Time": [dt.time(23), dt.time(1)],
            },
            {"step": "1h"},
            [1, 1, 2],
        ),
        ({"time": [Decimal("0.5"), Decimal("1.5")]}, {"step": 0.5}, [1, 1, 2]),
        ({"date": [20250131, 20250202]}, {"step": "1d"}, [1, 1, 2]),
        ({"time": ["31.01.2025", "02.02.2025"]}, {"step": "1d"}, [1, 1, 2]),
        ({"time": [0, 1], "value": ["on", "off"]}, {}, [1, 0]),
        ({"time": [0, 1], "value": ["5", "unavailable"]}, {"missing": 0}, [5, 0]),
        ({"time": [0, 1], "tags": [[1, 2], [3]]}, {}, [1, 2]),
        (
            {"time": [0, 1], "value": pa.array(["b", None], pa.string_view())},
            {"states": "auto", "missing": "a"},
            [1, 0],
        ),
        ({"time": [0, 1], "value": [b"W", b"N1"]}, STAGES, [0, 1]),
    ],
)
def test_typed_columns_are_read_as_text_is(hold, columns, options, samples):
    assert (
        rledtw.read(hold({"value": [1, 2]} | columns), **options).decode().tolist()
        == samples
    )


def test_typed_ids_and_gaps(hold):
    days = [dt.datetime(2025, 1, day) for day in (2, 1, 2)]
    assert list(split(hold({"day": days, "v": [1, 2, 3]}), by="day")) == sorted(
        set(days)
    )
    gaps = hold({"time": [days[1], None, days[0]], "v": [1, 2, 3]})
    with pytest.raises(ValueError, match="row 1 has no time"):
        rledtw.read(gaps)
    with pytest.warns(InputWarning, match="1 bad line"):
        assert rledtw.read(gaps, bad_lines="skip") == encode([1, 3])
    late = {
        "time": range(1500),
        "Tag": ["pump"] * 1200 + ["tank"] * 300,
        "v": [1] * 1500,
    }
    with pytest.warns(InputWarning, match="'Tag'"):
        rledtw.read(hold(late))


def test_indexes_and_other_types(tmp_path):
    log = pd.DataFrame({"v": [1, 2]}, pd.date_range(D, periods=2, freq="12h"))
    assert (
        split(pa.table(log), every="1d")
        == split(log, every="1d")
        == {log.index[0]: encode([1, 2])}
    )
    pq.write_table(
        pa.table(log), tmp_path / "old", use_deprecated_int96_timestamps=True
    )
    assert rledtw.read(tmp_path / "old", zone="Asia/Tokyo").start == dt.datetime(
        2025, 1, 1, tzinfo=UTC
    )
    counted = pd.DataFrame({"v": [1, 2, 3, 4]})
    for table in (
        counted,
        counted.rename_axis("t"),
        pa.table(counted.rename_axis("time")),
    ):
        assert split(table, every=2) == {0: encode([1, 2]), 2: encode([3, 4])}
    parts = [
        pl.DataFrame({"id": pl.Series([n], dtype=pl.Categorical), "v": [1]})
        for n in "bab"
    ]
    assert split(pl.concat(parts, rechunk=False), by="id") == {
        "a": encode([1]),
        "b": encode([1, 1]),
    }
    assert rledtw.distance([b"W", b"N1"], ["W", "N1"], cost="mismatch") == 0
    assert encode(["b", None, "a"], states="auto", missing="c").states == (
        "a",
        "b",
        "c",
    )


def test_folders_patterns_and_lists(save, tmp_path):
    paths = [
        save("time,v / 0,1 / 1,2", "log/2.csv"),
        save("V;Time / 3;2 / 4;3", "log/10.csv"),
        save("time,v / 3,4 / 4,5", "log/later/1.csv"),
        save("time,v", "log/11.csv"),
    ]
    save(b"\0", "log/.DS_Store")
    for data in (tmp_path / "log", str(tmp_path / "log/**/*.csv"), paths, paths[::-1]):
        assert rledtw.read(data, step=1) == encode([1, 2, 3, 4, 5])
    with pytest.raises(FileNotFoundError, match="holds no files"):
        rledtw.read(str(tmp_path / "*.tsv"))
    table = pa.table({"id": [7, 7, 8], "time": [0, 1, 0], "v": [1, 2, 3]})
    pq.write_to_dataset(table, tmp_path / "parts", ["id"])
    assert split(tmp_path / "parts", by="id") == {7: encode([1, 2]), 8: encode([3])}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "holds no data"),
        (b"time,v (W)\n2,3\n3,3\n4,3\n5,3\n6", "line 6 has 1 cell"),
        (b"time,v (W)\n2,3\n3,4", "ends inside a line"),
        (b"time,v (kW)\n2,3\n", r"'v \(kW\)', but .*a\.csv has"),
        (b"2,3\n3,4\n4,5.5\n", "it has the columns 0, 1"),
        (b"time,v (W)\n2025-01-01,3\n", "line 2 has '2025-01-01'"),
        (lzma.compress(SECOND)[:-9], "damaged"),
    ],
)
def test_a_bad_file_among_many_is_named(save, tmp_path, content, message):
    save("time,v (W) / 0,1 / 1,2", "a.csv"), save(content, "b.csv")
    with pytest.raises(ValueError, match=rf"b\.csv.*{message}"):
        rledtw.read(tmp_path, step=1)


def test_files_of_different_sensors(save, tmp_path):
    save("time,v / 0,1 / 1,2 / 2,3", "a.csv"), save("time,v / 0,7 / 1,8 / 2,9", "b.csv")
    with pytest.warns(InputWarning, match=r"a\.csv and .*b\.csv cover the same time"):
        rledtw.read(tmp_path, step=1)


def workbook(**sheets):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(data)
    return data.getvalue()


HOURS = [["time", "kW"], *([dt.datetime(2025, 1, 1, h), h + 0.125] for h in range(3))]


def test_workbooks(read):
    expected = encode([0.125, 1.125, 2.125])
    x = read(workbook(notes=[["Made up"]], data=[["A title"], [], *HOURS]))
    assert x == expected and (x.start, x.names) == (dt.datetime(2025, 1, 1), ("kW",))
    two = workbook(a=HOURS[:3], b=HOURS)
    assert read(two, sheet="b") == read(two, sheet=1) == expected
    for sheet, message in (None, "'a', 'b'; pass one .* sheet="), ("c", "no sheet 'c'"):
        with pytest.raises(ValueError, match=message):
            read(two, sheet=sheet)
    with pytest.raises(ValueError, match="line 5 has 'Total'"):
        read(workbook(a=[*HOURS, ["Total", 3]]))


def open_document(rows):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table")
    )
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="a">{rows}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped(
        {"mimetype": kind, "META-INF/manifest.xml": "<a/>", "content.xml": content}
    )


def test_what_expands_has_a_limit(read, monkeypatch):
    row = (
        '<table:table-row table:number-rows-repeated="{}"><table:table-cell '
        'table:number-columns-repeated="{}" office:value-type="float" office:value="7"/>'
        "</table:table-row>"
    )
    assert read(open_document(row.format(3, 1))) == encode([7, 7, 7])
    far = workbook(a=[*HOURS, {"XFD": 1}, *[[]] * 5000, [1]])
    for content in (far, open_document(row.format(10**6, 10**4))):
        with pytest.raises(
            ValueError, match=r"a sheet spans .* 50,000,000 is the most"
        ):
            read(content)
    with pytest.raises(ValueError, match="over 100,000 columns"):
        read(b"1;" * 100_001)
    monkeypatch.setattr("rledtw._tables.sources.workbooks.MOST_BYTES", 1000)
    with pytest.raises(ValueError, match="unpacks to over 1 kB"):
        read(workbook(a=HOURS))
    monkeypatch.setattr("rledtw._tables.sources.files.LONGEST_LINE", 1000)
    with pytest.raises(ValueError, match="a line of over 1 kB"):
        read(bz2.compress(b"1" * 5000))
    with pytest.raises(MemoryError, match=r"1,000,000 is the most; .* end="):
        split(pd.DataFrame({"time": [D, "9999-12-31"], "v": 1}), every="1d", step="1h")
    with pytest.raises(MemoryError, match="10,000,000 is the most"):
        split(minutes(1, 4), every="1ms", step="1ms", max_gap="9d")


def test_inspect_answers_where_read_refuses(save):
    path = save(
        "My plug / when;W;V;note / 01/02/2025 00:00;1;230;a / 01/02/2025 00:01;2;231;a / "
        "01/02/2025 00:02;;231;a / 02/02/2025 09:00;3;229;\x1b[2J"
    )
    found = rledtw.inspect(path)
    assert (
        found.passed == {1: "above the header", 2: "the header"}
        and "semicolons" in found.format
    )
    assert [role.split(",")[0] for _, _, role in found.columns][:2] == [
        "the time",
        "the values",
    ]
    assert all(role.startswith("not used") for _, _, role in found.columns[2:])
    assert found.options == {
        "columns": "W",
        "missing": "hold",
        "step": "1min",
        "date_order": "dmy",
    }
    assert (found.rows, found.spacing) == (4, dt.timedelta(minutes=1))
    assert (
        found.gaps == [(dt.datetime(2025, 2, 1, 0, 2), found.last)]
        and len(found.problems) == 4
    )
    assert len(eval(found.call)) == 1981 and "\x1b" not in repr(found)
    unreadable = rledtw.inspect(save(json.dumps([{"v": 1}])))
    assert unreadable.call is None and "JSON" in repr(unreadable)
    assert rledtw.inspect(save(TAGS.format("time,Tag,value")), by="Tag").ids == [
        "pump",
        "tank",
    ]


def test_clean_files_draw_no_warning():
    path = Path(__file__).parent.parent / "examples/history.csv"
    for every in ("1h", "1d", "1week"):
        assert split(path, entity="sensor.washer_power", every=every, step="1s")
    rows = {
        "time": range(6),
        "W": 1,
        "from grid": [1, 2] * 3,
        "meter": [5, 5, 6, 6, 7, 7],
    }
    assert rledtw.read(pd.DataFrame(rows), columns="W") == encode([1] * 6)


def test_real_files_draw_no_warning(data):
    for name, every in [
        ("bank-rate.csv", "1month"),
        ("disk-writes.csv", "1d"),
        ("home-assistant-history.csv", "1h"),
        ("toaster-raw.csv", "1h"),
    ]:
        found = rledtw.inspect(data / "formats" / name)
        assert split(data / "formats" / name, every=every, **found.options)


SPANS = {"time": "start", "duration": 1, "columns": "v"}
BERLIN = SPANS | {"step": "1h", "zone": "Europe/Berlin"}
TENTHS = {"time": 0, "duration": 1, "step": 0.1}


@pytest.mark.parametrize(
    ("text", "options", "lengths"),
    [
        ("start,duration,v / 2025-03-29 22:00,28800,1", BERLIN, [8]),
        ("start,duration,v / 2025-03-30 01:00,3600,1", BERLIN, [1]),
        (
            "start,duration,v / 2025-10-26 00:00,14400,1 / 2025-10-26 03:00,60,2",
            BERLIN,
            [4, 1],
        ),
        ("start,duration,v / @00:00,25:00:00,1", BERLIN, [25]),
        ("start,duration,v / @00:00,1 days 02:00:00,1", BERLIN, [26]),
        ("start,duration_hrs,v / @00:00,2,1", BERLIN, [2]),
        ("start,DurationDays,v / @00:00,2,1", BERLIN, [48]),
        ("start,admin_duration,v / @00:00,7200,1", BERLIN, [2]),
        ("t,d,v / 0,0.1,1 / 0.1,0.2,3 / 0.3,0.1,4", TENTHS, [1, 2, 1]),
        ("t,d,v / 0,0.7,1 / 0.7,0.1,3 / 0.8,0.1,4", TENTHS, [7, 1, 1]),
        (
            f"date,asleep,v / {D},07:10,1 / 2025-01-02,06:01,2",
            {"time": "date", "step": "1d"},
            [1, 1],
        ),
        (
            "date,v / 2025-10-25,1 / 2025-10-26,2 / 2025-10-27,3",
            {"zone": "Europe/Berlin"},
            [1] * 3,
        ),
    ],
)
def test_how_long_each_value_lasts(read, text, options, lengths):
    assert read(text, **options).lengths.tolist() == lengths


def test_sensors_as_channels_lose_nothing(read):
    both = {"entity": ["a", "b"], "step": 1}
    spans = read("start,end,sensor / 0,1,a / 2,3,b", time=(0, 1), **both)
    assert spans == encode([[1, 0], [0, 0], [0, 1], [0, 0]])
    log = "time,sensor,value / 0,a,1 / 1,b,5 / 2,a,2"
    assert read(log, start=0, missing=0, **both) == encode([[1, 0], [1, 5], [2, 5]])
    table = pd.DataFrame({"id": [1, 1, 2], "sensor": [*"aba"], "time": 0, "value": 1})
    with pytest.raises(ValueError, match="id 2 has no row of 'b'"):
        split(table, by="id", **both)


def test_coverage_sees_every_outage_of_a_steady_log():
    log, options = minutes(1, 2, 3), {"every": "1d", "step": "1min", "coverage": 0.95}
    holed = log[(log.index.day != 2) | (log.index.hour % 6 == 0)]
    assert [day.day for day in split(holed, **options).skipped] == [2]
    table = pd.concat(
        {"a": holed, "b": log[::60]}, names=["sensor", "time"]
    ).reset_index(name="v")
    with pytest.warns(InputWarning, match="max_gap="):
        assert len(split(table, by="sensor", **options)) == 6
    table = pd.concat(
        {"a": log, "door": log[:2]}, names=["sensor", "time"]
    ).reset_index(name="v")
    assert len(split(table, entity=["a", "door"], **options)) == 3


def test_files_keep_their_own_decimal_marks(save, tmp_path):
    save("time;v / 0;1,5", "a.csv"), save("time,v / 1,1.250 / 2,2.500", "b.csv")
    assert rledtw.read(tmp_path) == encode([1.5, 1.25, 2.5])


def test_an_error_in_a_sheet_of_one_column_is_a_missing_value(read):
    assert read(workbook(a=[["v"], [1], ["#N/A"], [2]]), missing=0) == encode([1, 0, 2])


def test_a_column_that_changes_beside_one_series():
    wind = np.random.default_rng(0).choice(["N", "NE", "E"], 200)
    table = pd.DataFrame({"time": range(200), "v": np.arange(200) // 9, "wind": wind})
    assert rledtw.read(table) == encode(table.v)
    with pytest.warns(InputWarning, match="'wind'"):
        rledtw.read(table.assign(v=table.v + 50 * (wind == "N")))


def test_a_number_for_the_missing_is_not_taken_for_a_label():
    with pytest.raises(ValueError, match="the code of a label"):
        encode(["a", None], states="auto", missing=0)
    assert encode([7, None, 5], states="auto", missing=7) == encode([1, 1, 0])


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("time,v / 0,1 / 0.2,2 / 0.3,3 / 0.8,4", {"step": 0.1}),
        ("@00:00:00.0,1 / @00:00:00.1,2 / @00:00:00.4,3", {"step": "100ms"}),
        (
            "onset,duration,stage / 0,60,W / 60,30,N1 / 90,60,W",
            {"time": "onset", "duration": "duration", "states": "auto", "step": 30},
        ),
    ],
)
def test_inspect_guesses_options_that_lose_no_row(save, text, options):
    assert rledtw.inspect(save(text)).options == options
