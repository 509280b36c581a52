"""Readings that would vanish, and values that mean something else. All the data is made up."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest
from inspected import check_call
from made_up_tables import D

import rledtw
from rledtw import InputWarning, encode, split

NIGHT = pd.date_range(f"{D} 22:00", periods=4, freq="h")


def samples(x):
    return x.decode().tolist()


def steady(start, count, step="1min", values=0):
    return pd.Series(values, pd.date_range(start, periods=count, freq=step), name="w")


@pytest.mark.parametrize("name", ["ts", "event_time", "recorded_at", "timestamp"])
@pytest.mark.parametrize("unix", [False, True])
def test_the_finest_time_wins(name, unix, tmp_path):
    times = NIGHT.as_unit("s").asi8 if unix else NIGHT
    table = pd.DataFrame({name: times, "w": [1, 2, 3, 4], "date": NIGHT.date})
    table.to_csv(tmp_path / "log.csv", index=False)
    table.to_parquet(tmp_path / "parts", partition_cols=["date"])
    for data in table, table.assign(date=NIGHT.normalize()), *tmp_path.iterdir():
        assert samples(rledtw.read(data, step="1h")) == [1, 2, 3, 4]


def test_a_date_that_tells_each_ids_rows_apart_stays(save):
    rows = "a,2025-01-01,1,@09:00 / b,2025-01-01,2,@09:01 / a,2025-01-02,3,@09:02"
    found = split(save(f"meter,date,w,saved / {rows}"), by="meter", step="1d")
    assert found == {"a": encode([1, 3]), "b": encode([2])}


@pytest.mark.parametrize(
    ("day", "zone"),
    [
        ("2025-10-26", "Europe/Madrid"),
        ("2025-11-02", "US/Eastern"),
        ("2025-04-06", "Australia/Sydney"),
    ],
)
@pytest.mark.parametrize("step", ["15min", "1h", "7min"])
@pytest.mark.parametrize("order", [1, -1])
def test_the_autumn_hour(day, zone, step, order):
    times = pd.date_range(day, periods=200, freq=step, tz=zone)
    log = pd.Series(np.arange(200) % 9, times.tz_localize(None))[::order]
    with pytest.raises(ValueError, match='zone="'):
        rledtw.read(log, step="1min")
    assert rledtw.read(log, step=step, zone=zone) == encode(np.arange(200) % 9)
    assert {"zone": "UTC"} in rledtw.inspect(log).choices[0]
    rledtw.read(log.set_axis(times.tz_convert(None)[::order]))


@pytest.mark.parametrize("thinned", [False, True])
def test_a_step_coarser_than_the_rows(thinned, monkeypatch):
    for name in ("THIN_FROM", "AT_ONCE", "ROWS") * thinned:
        monkeypatch.setattr(f"rledtw._tuning.work.{name}", 2)
    log = steady(D, 37, "5min")
    log[f"{D} 00:15" : f"{D} 00:40"] = 1200
    log[f"{D} 01:55" :] = 3
    with pytest.raises(ValueError, match=r"a reading is lost .* at \S+00:15:00.*how="):
        assert samples(rledtw.read(log, step="1h")) == [0, 0, 3, 3]
    with pytest.raises(ValueError, match="how="):
        split(log, step="1h", every="2h")
    with pytest.raises(ValueError, match="how="):
        rledtw.Runs.from_events(log.index, log, "1h")
    assert samples(rledtw.read(log, step="1h", how="hold")) == [0, 0, 3, 3]
    assert samples(rledtw.read(log, step="1h", how="mean"))[0] == 600
    assert samples(rledtw.read(log, step="1h", start=f"{D} 01:00")) == [0, 3, 3]


def test_sensors_as_channels_lose_nothing_to_each_other(read):
    text = "time,sensor,v / 0,a,1 / 0,b,1 / 1,a,2 / 2,b,3 / 4,a,2"
    assert samples(read(text, step=4, entity=["a", "b"])) == [[1, 1], [2, 3]]


def test_rows_of_one_time(read):
    text = "time,v / " + " / ".join(f"{t // 2},{t}" for t in range(8))
    with pytest.raises(ValueError, match=r"4 readings are lost.*time=.*entity=.*how="):
        assert samples(read(text, step=1)) == [1, 3, 5, 7]
    assert read(text, step=1, entity=False) == read(text, step=1, how="hold")
    assert samples(read(text, step=1, how="sum")) == [1, 5, 9, 13]
    assert samples(read("time,v / 0,1 / 0,2 / 1,3 / 1,3", step=1)) == [2, 3]


def test_rows_without_a_sensor(read):
    with pytest.raises(ValueError, match="line 3 has no sensor"):
        read("time,sensor,v / 0,a,1 / 1,,2 / 2,b,3", entity="a", step=1)


def test_days_never_recorded_with_several_ids():
    days = pd.concat([steady(D, 24, "h", 1), steady("2025-01-03", 24, "h", 2)])
    logs = {
        "a": days,
        "b": days + 1,
        "slow": steady(D, 7, "12h"),
        "changes": days[::47],
    }
    table = pd.concat(logs, names=["id", "time"]).reset_index()
    options = {"every": "1d", "step": "1h", "coverage": 1}
    found = split(table, by="id", **options)
    assert {("a", dt.datetime(2025, 1, 2)), ("b", dt.datetime(2025, 1, 2))} < {
        *found.skipped
    }
    for name, log in logs.items():
        assert {day: x for (id_, day), x in found.items() if id_ == name} == split(
            log, **options
        )


@pytest.mark.parametrize("noise", [0, 1])
def test_an_outage_inside_an_episode(noise):
    log = (
        pd.concat([steady(D, 90), steady(f"{D} 06:30", 90)])
        + np.arange(1, 181) % 2 * noise
    )
    assert len(rledtw.read(log, step="1min")) == 480  # at rest, so it makes no episode
    log.iloc[80:90] = 2000
    with pytest.raises(ValueError, match=r"01:29:00 and \S+06:30:00.*max_gap="):
        rledtw.read(log, step="1min")
    x = rledtw.read(log, step="1min", max_gap="2min", missing=0)
    assert list(map(len, rledtw.episodes(x, above=20).values())) == [12]


@pytest.mark.parametrize(
    ("year", "side"), [(2206, "end"), (1970, "start"), (2024, "start")]
)
def test_one_row_in_another_year(read, year, side):
    rows = [f"{time},{i % 3}" for i, time in enumerate(steady(D, 72, "h").index)]
    rows[40] = f"{year}{rows[40][4:]}"
    text = " / ".join(["time,v", *rows])
    with pytest.raises(ValueError, match=f"line 42 has a time far .* {side}="):
        read(text, step="1s")
    assert len(read(text, step="1h", start=D, end="2025-01-03 23:00")) == 72


@pytest.mark.parametrize(
    "footer", ["Sum,,6 / Average,,2", "Sum,,6 / ,,2 / Rows: 3 / End,of,it"]
)
def test_a_footer(read, footer):
    rows = "2025-03-14,06:00,1 / 2025-03-15,07:00,2 / 2025-03-16,08:00,3"
    with pytest.warns(InputWarning, match="bad lines were skipped"):
        assert (
            len(
                read(
                    f"Date,Time,Level / {rows} / {footer}", step="1h", bad_lines="skip"
                )
            )
            == 51
        )


@pytest.mark.parametrize("header", [None, True])
@pytest.mark.parametrize(
    "text",
    [
        '"when","lux" / "1","@10:00:00",5 / "2","@10:01:00",80',
        '"when" "lux" / "3" "@10:00:00" 5 / "8" "@10:01:00" 80',
        "when,lux / 1,@10:00:00,5 / 2,@10:01:00,80",
        '"lux" / "@10:00:00",5 / "@10:01:00",80',
    ],
)
def test_row_names(read, text, header):
    x = read(text, header=header)
    assert (samples(x), x.names, x.start.hour) == ([5, 80], ("lux",), 10)


@pytest.mark.parametrize(
    "marker", ["-999", "-9999.0", "-999.9", "9999", "-32768", "-99"]
)
def test_a_marker_for_no_reading(read, save, marker):
    text = f"time,v / 0,11.5 / 1,{marker} / 2,12"
    with pytest.raises(ValueError, match=rf"na_values=\[{marker.removesuffix('.0')}\]"):
        read(text, missing="hold")
    frame = pd.read_csv(save(text), dtype=np.float32)
    for given in [float(marker)], marker, float(marker):
        assert samples(read(text, missing="hold", na_values=given)) == [11.5, 11.5, 12]
        assert samples(rledtw.read(frame, missing="hold", na_values=given)) == [
            11.5,
            11.5,
            12,
        ]
    assert samples(read(text, na_values=[]))[1] == float(marker)
    assert rledtw.inspect(save(text)).choices[0][1] == {"na_values": []}


def test_more_markers(read, save, tmp_path):
    assert samples(read("v / 1 / ERR / ERR / ERR", na_values=["ERR"], missing=0)) == [
        1,
        0,
        0,
        0,
    ]
    assert read("s / a / 9 / b", na_values=9, states=["a", "b"], missing="a") == encode(
        list("aab"), states="auto"
    )
    assert len(read("v / 0 / 999 / 800")) == 3
    with pytest.raises(ValueError, match="na_values="):
        read("v / 0 / 3000 / -999")
    wide = save("a,1,-999,2,3 / b,1,1,2,-999")
    with pytest.raises(ValueError, match="na_values="):
        rledtw.read_collection(wide)
    found, _ = rledtw.read_collection(wide, na_values=[-999], missing="hold")
    assert list(map(samples, found)) == [[1, 1, 2, 3], [1, 1, 2]]
    np.save(tmp_path / "x.npy", [1, -999, 2])
    assert samples(rledtw.read(tmp_path / "x.npy", na_values=[-999], missing=0)) == [
        1,
        0,
        2,
    ]
    with pytest.raises(TypeError, match="na_values"):
        read("1", na_values={"v": 1})


@pytest.mark.parametrize(
    "text", ["n,time,s / 1,0,on / 2,1,off", "time,year,s / 0,2024,on / 1,2024,off"]
)
def test_what_describes_a_row_is_not_its_value(read, text):
    assert samples(read(text)) == [1, 0]


def test_a_constant_beside_labels(read):
    with pytest.raises(ValueError, match="'stage', 'floor'; pass columns="):
        read("time,floor,stage / 0,3,W / 1,3,W / 2,3,N1")


@pytest.mark.parametrize(
    ("text", "expected", "rows"),
    [
        ("Account,Stamp,Used / 4711,@00:00,2 / 4711,@01:00,5", [2, 5], 2),
        ("Account,Stamp,Used / 4711,1700000000,2 / 4711,1700000060,5", [2, 5], 2),
        (
            f"On,At,Off,Till / {D},08:00,{D},09:00 / {D},11:00,{D},12:00",
            [1, 0, 0, 1, 0],
            2,
        ),
    ],
)
def test_the_call_of_inspect_gives_the_values(save, text, expected, rows):
    assert samples(check_call(save(text))) == expected
    assert rledtw.inspect(save(text)).rows == rows


def test_inspect_has_no_call_that_warns(save):
    found = rledtw.inspect(save("time,v / 0,1 / x,2 / 2,3"))
    assert found.call is None and found.choices == ([{"bad_lines": "skip"}, {}],)
    assert "| correct the file" in repr(found)


@pytest.mark.parametrize("cell", ["NaN", "n/a", "#DIV/0!", "NULL", "NA", "#N/A"])
def test_what_is_no_id(save, cell):
    path = save(f"time,id,v / 0,a,1 / 0,{cell},2")
    for data in path, pd.read_csv(path, keep_default_na=False):
        with pytest.raises(ValueError, match="has no id"):
            split(data, by="id", step=1)


def test_spellings_of_ids_and_labels(read, save):
    def ids(*cells):
        rows = " / ".join(f"{i},{cell},1" for i, cell in enumerate(cells))
        return list(split(save(f"time,id,v / {rows}"), by="id", step=1))

    assert ids("NA", "DE") == ["DE", "NA"]
    assert ids("\xe9", "e\u0301") == ["\xe9"]
    assert ids('"a\nb"', "a b") == ["a\nb", "a b"]
    assert ids("1", "\uff11") == [1]
    with pytest.raises(
        ValueError, match=r"'N2' and 'n2.' could be one label or two.* states="
    ):
        read("time,s / 0,N2 / 1,n2.", states="auto")
    text = "time,s / 0,\xe9 / 1,e\u0301"
    assert read(text, states="auto").states == ("\xe9",)
    assert read(text, states=["x", "e\u0301"]).decode().tolist() == [1, 1]
    assert rledtw.distance(["\xe9"], ["e\u0301"], cost="mismatch") == 0


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("100,NEM12,202501010000,A,B / 200,1,E1 / 300,20250101,1,2 / 900", "NEM12"),
        ('time,v / 0,"[1, 2]" / 1,"[3, 4]"', "a list in one cell"),
        ('[{"time": 0, "v": 1}]', "JSON"),
    ],
)
def test_other_formats_are_refused_by_name(read, text, name):
    with pytest.raises(ValueError, match=name):
        read(text)
