"""Tables that are easily misread, and the options that settle them. All are made up."""

import bz2
import datetime as dt
import json
import lzma
import warnings
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from made_up_tables import FIRST, SECOND, STAGES, UTC, D, damaged, zipped

import rledtw
from rledtw import InputWarning, encode, split

AUTUMN = [
    f"2025-10-26 {row}"
    for row in ("02:00,2", "02:00,4", "02:30,3", "02:30,5", "03:00,6")
]
BRUSSELS = {"step": "30min", "zone": "Europe/Brussels"}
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
    ("text", "options", "message"),
    [
        (GAPS, {"step": "30min"}, "'kWh'; pass columns= .* columns=False"),
        ("0 2 C / 2 3 G", {"time": (0, 1), "step": 1}, "states="),
        *(
            (TAGS.format(f"time,{name},value"), {}, f"'{name}'.* entity=.* by=")
            for name in ("Tag", "name", "item", "topic", "id", "case", "meter", "where")
        ),
        (TAGS.format("").strip(" /"), {}, "column 1 .* entity=.* by="),
        ("t,v / 0,1 / 1,2 / time,w,x / 0,7,1 / 1,8,1", {"columns": "w"}, "skip=3"),
        ("time,meter,value / 0,7,1 / 1,8,70 / 2,7,0", {}, "'meter'"),
        (
            "onset,duration,stage / 0,1,W / 2,1,N1",
            {"time": "onset", "step": 1} | STAGES,
            "value at 1 is missing; pass missing=",
        ),
    ],
)
def test_what_has_two_meanings(read, text, options, message):
    with pytest.raises(ValueError, match=message):
        read(text, **options)


def test_bad_lines_are_skipped_with_a_warning(read):
    text = "time,v / 0,1 / 1 / 2,oops / x,3 / 4,4 / 5,5 / 6,6 / 7,7"
    message = "3 bad lines were skipped. The first: line 3 has 1 cell,"
    with pytest.warns(InputWarning, match=message):
        assert read(text, bad_lines="skip", step=2, how="hold") == encode([1, 1, 4, 6])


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
            "line 5 has 'w'",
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
    assert found.options == {"step": "1min"} and found.call is None
    assert [list(own[0]) for own in found.choices] == [
        ["columns"],
        ["date_order"],
        ["missing"],
    ]
    assert (found.rows, found.spacing) == (4, dt.timedelta(minutes=1))
    assert (
        found.gaps == [(dt.datetime(2025, 2, 1, 0, 2), found.last)]
        and len(found.problems) == 4
    )
    chosen = rledtw.inspect(path, columns="W", date_order="dmy", missing="hold")
    assert len(eval(chosen.call)) == 1981 and "\x1b" not in repr(found)
    unreadable = rledtw.inspect(save(json.dumps([{"v": 1}])))
    assert unreadable.call is None and "JSON" in repr(unreadable)
    assert rledtw.inspect(save(TAGS.format("time,Tag,value")), by="Tag").ids == [
        "pump",
        "tank",
    ]


def test_clean_files_draw_no_warning():
    path = Path(__file__).parents[2] / "examples/history.csv"
    for every in ("1h", "1d", "1week"):
        assert split(path, entity="sensor.washer_power", every=every, step="1s")
    rows = {
        "time": range(6),
        "W": 1,
        "from grid": [1, 2] * 3,
        "meter": [5, 5, 6, 6, 7, 7],
    }
    assert rledtw.read(pd.DataFrame(rows), columns="W") == encode([1] * 6)


def test_real_files_are_split(data):
    for name, every in [
        ("bank-rate.csv", "1month"),
        ("disk-writes.csv", "1d"),
        ("home-assistant-history.csv", "1h"),
        ("toaster-raw.csv", "1h"),
    ]:
        found = rledtw.inspect(data / "formats" / name)
        chosen = {
            name: own for first, *_ in found.choices for name, own in first.items()
        }
        assert split(data / "formats" / name, every=every, **found.options, **chosen)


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


def test_a_column_that_changes_beside_one_series():
    wind = np.random.default_rng(0).choice(["N", "NE", "E"], 200)
    table = pd.DataFrame({"time": range(200), "v": np.arange(200) // 9, "wind": wind})
    assert rledtw.read(table) == encode(table.v)
    with pytest.raises(ValueError, match="'wind'"):
        rledtw.read(table.assign(v=table.v + 50 * (wind == "N")))


def test_a_number_for_the_missing_is_not_taken_for_a_label():
    with pytest.raises(ValueError, match="the code of a label"):
        encode(["a", None], states="auto", missing=0)
    assert encode([7, None, 5], states="auto", missing=7) == encode(
        [7, 7, 5], states=[7, 5]
    )


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("time,v / 0,1 / 0.2,2 / 0.3,3 / 0.8,4", {"step": 0.1}),
        ("@00:00:00.0,1 / @00:00:00.1,2 / @00:00:00.4,3", {"step": "100ms"}),
        (
            "onset,duration,stage / 0,60,W / 60,30,N1 / 90,60,W",
            {"time": "onset", "states": "auto", "step": 30},
        ),
    ],
)
def test_inspect_finds_a_step_that_loses_no_row(save, text, options):
    given = {name: options[name] for name in options.keys() - {"step"}}
    assert rledtw.inspect(save(text), **given).options == options
