"""Logs as people hold them: packed, long, with gaps, in zones. All are made up."""

import bz2
import gzip
import io
import lzma
import tracemalloc
import zipfile

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rledtw
from rledtw import Runs, encode

LOG = b"time,value\n0,5\n1,5\n2,7\n"


@pytest.fixture(params=[300, 1 << 19], ids="block {}".format)
def read(reader, request):
    return reader("log", request.param)


THERMOSTAT = (
    "entity_id,state,last_changed,current_temperature,hvac_action\n"
    "climate.hall,heat,2025-01-01T00:00:00Z,19.5,idle\n"
    "sensor.plug,0,2025-01-01T00:00:00Z\nsensor.plug,80,2025-01-01T00:00:03Z\n"
)
DOOR = (
    "Start time\tEnd time\t\tSensor\n----\t----\t\t----\n"
    "2025-01-01 08:00:00\t2025-01-01 08:00:03\t\tDoor\n"
    "2025-01-01 08:00:05\t2025-01-01 08:00:06\tDoor\n"
)
BEDGRAPH = {"time": (1, 2), "columns": 3, "step": 1}


@pytest.mark.parametrize(
    ("content", "options", "samples"),
    [
        (THERMOSTAT, {"entity": "sensor.plug", "step": "1s"}, [0, 0, 0, 80]),
        (
            THERMOSTAT,
            {"entity": "climate.hall", "step": "1s", "states": ["off", "heat"]},
            [1],
        ),
        (
            "1700000000 0\n1700000006 90\n1700000012 0\n",
            {"time": 0, "step": "6s"},
            [0, 90, 0],
        ),
        ("time,v\n1700000000000,0\n1700000000500,9\n", {"step": "250ms"}, [0, 0, 9]),
        (DOOR, {"entity": "Door", "step": "1s"}, [1, 1, 1, 0, 0, 1, 0]),
        (DOOR, {"step": "2s", "how": "mean"}, [1, 0.5, 0.5, 0]),
        ("c1\t0\t200\t9\nc1\t200\t210\t4\n", BEDGRAPH, [9] * 200 + [4] * 10),
        ("c1\t3\t4\t4\nc1\t0\t2\t9\n", BEDGRAPH | {"missing": 0}, [9, 9, 0, 4]),
        ("W\nW\nN1\nN2\nN2\n", {"states": ["W", "N1", "N2"]}, [0, 0, 1, 2, 2]),
        (
            "time,stage\n0,W\n1,N1\n2,?\n",
            {"states": ["W", "N1"], "missing": 9},
            [0, 1, 9],
        ),
        ("Offset\t0.0\nLength\t25.5\n\nTime\tWatts\n0\t5\n1\t7\n", {"skip": 3}, [5, 7]),
        (
            "time,v\n0,0\n10,2000\n40,0\n",
            {"step": 60, "end": 60, "how": "mean"},
            [1000, 0],
        ),
        (
            "time,v\n0,5\n100,7\n",
            {"step": 10, "max_gap": 30, "missing": 0},
            [5] * 4 + [0] * 6 + [7],
        ),
    ],
)
def test_known_logs(read, content, options, samples):
    assert (
        read(content, **options).decode().tolist() == encode(samples).decode().tolist()
    )


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (
            "time,v\n0,null\n1,null\n2,5\n",
            {"missing": "hold"},
            'first time with one is start="2"',
        ),
        (
            DOOR.replace("00:06", "00:04"),
            {"step": "1s"},
            "line 4 has an interval that ends before it starts",
        ),
        ("W\nW\nN1\nN2\nN2\n", {}, "'W', 'N1', 'N2'.* states="),
        ("W\nW\nREM\n", {"states": ["W"]}, "line 3 has 'REM', but states has only 'W'"),
        ("stage\nREM\nW\nW\n", {"states": ["W"]}, "line 2 has 'REM'"),
        ("time,v\n0,5\n100,7\n", {"step": 10, "max_gap": 30}, "value at 40 is missing"),
        ("c1\t0\t5\t9\nc1\t3\t9\t4\n", BEDGRAPH, "overlap at 3"),
        (
            "t,v\n2024-03-31 02:30,1\n",
            {"step": "1h", "zone": "Europe/Berlin"},
            "clocks skip it",
        ),
        (LOG, {"zone": "Europe/Berlin"}, "zone= does not apply"),
    ],
)
def test_refused(read, content, options, message):
    with pytest.raises(ValueError, match=message):
        read(content, **options)


def zipped(*contents):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for number, content in enumerate(contents):
            archive.writestr(f"{number}.csv", content)
    return data.getvalue()


def parquet(content):
    return pd.read_csv(io.BytesIO(content)).to_parquet()


@pytest.mark.parametrize(
    "pack", [gzip.compress, bz2.compress, lzma.compress, zipped, parquet]
)
def test_packed_files(read, pack):
    assert read(pack(LOG)) == encode([5, 5, 7])
    long = pack(
        b"time,value\n" + b"".join(b"%d,%d\n" % (t, t * t % 97) for t in range(5000))
    )
    with pytest.raises(
        ValueError, match=r"log: it is (a damaged archive|not a readable Parquet)"
    ):
        read(long[:-30])


def test_a_zip_of_several_files(read):
    with pytest.raises(ValueError, match="zip file of 2 files"):
        read(zipped(LOG, LOG))


def rows(form, first, stop):
    return "".join(form.format(t) + "\n" for t in range(first, stop))


@pytest.mark.parametrize("count", [9, 1500])
@pytest.mark.parametrize(
    ("head", "form", "odd", "options", "expected"),
    [
        ("time;v", "{};1.250", "{};2,5", {}, [1250, 2.5]),
        ("time;v", "{};1.250", "{};2.5", {}, [1.25, 2.5]),
        ("time;v", "{};7", "{};1.250", {}, "could be decimal"),
        ("time;v", "{};2,5", "{};2.5", {}, "has '2.5', not a number"),
        ("time,v", "{},7", "# a note\n\n,\n{},8", {}, [7, 8]),
        ("time,v", "{},7", '{},"1,250.5"', {}, [7, 1250.5]),
        ("time,v", "{},7", "{},off", {}, [7, 0]),
        ("time,v", "{},7", "{},nan", {}, "has a missing value"),
        ("time,v", "{},7", "{},9007199254740993", {}, "float64 cannot hold"),
        ("time,v", "{},7", "{},8,9", {}, "has 3 cells"),
        ("time,v", "{},7", "{}.5,8", {}, "not evenly spaced"),
        ("time,v", "{},7", "-1,8", {}, [8, 7]),
        ("time,v,", "{},7,", "{},8,9", {}, "several columns|has 3 cells"),
        ("time,v,note", "{},7,a", "{},8,ä", {}, [7, 8]),
        ("time,sensor,v", "{},a,7", "{},b,8", {}, "'a', 'b'.* entity="),
        ("time,room,v", "{},a,7", "{},b,8", {"entity": "b", "step": 1}, [8]),
        ("", "1,250", "980", {"decimal": "."}, [1250, 980]),
    ],
)
def test_late_in_a_file_is_as_early(read, count, head, form, odd, options, expected):
    content = f"{head}\n{rows(form, 0, count)}{odd.format(count)}\n".encode("cp1252")
    if isinstance(expected, str):
        with pytest.raises(ValueError, match=expected):
            read(content, **options)
    else:
        assert read(content, **options).values.tolist() == expected


@pytest.mark.parametrize("count", [9, 1500])
def test_several_logs_one_after_another(read, count):
    with pytest.raises(ValueError, match="entity="):
        read(
            "time,room,v\n" + rows("{},a,7", 0, count) + rows("{},b,8", 0, count),
            step=1,
        )


@pytest.mark.parametrize(
    "spelling",
    [
        "%d.%m.%Y %H:%M:%S",
        "%m/%d/%Y;%H:%M",
        "%Y-%m-%dT%H:%M:%S.%f%z",
        "%d %b %Y %I:%M %p",
    ],
)
def test_long_logs_of_dates(read, spelling):
    times = pd.date_range(
        "2024-10-01",
        periods=5000,
        freq="9min",
        tz="Europe/Berlin" if "%z" in spelling else None,
    )
    values = np.arange(5000) // 7 / 4
    lines = (
        f"{t:{spelling}};{v}".removesuffix(str(v)) + str(v).replace(".", ",")
        for t, v in zip(times, values, strict=True)
    )
    assert read("\n".join(lines)) == encode(values)


@pytest.mark.parametrize("step", ["1h", "10min", "1s"])
def test_the_repeated_hour_is_read_in_file_order(read, step):
    times = pd.date_range(
        "2024-10-27 01:00", "2024-10-27 03:00", freq=step, tz="Europe/Berlin"
    )
    lines = [f"{t:%Y-%m-%d %H:%M:%S},{v}\n" for v, t in enumerate(times)]
    for content in (lines, lines[::-1]):
        assert read("".join(content), zone="Europe/Berlin") == encode(range(len(times)))


@given(
    st.lists(
        st.tuples(st.integers(0, 60), st.sampled_from([0, 4, 8, np.nan])), min_size=1
    ),
    st.integers(1, 9),
    st.none() | st.integers(1, 12),
    st.sampled_from(["hold", "mean"]),
)
def test_means_and_gaps_equal_sampling_by_hand(events, step, gap, how):
    ordered = sorted(events, key=lambda event: event[0])

    def value(now):
        time, value = [event for event in ordered if event[0] <= now][-1]
        return 1 if np.isnan(value) or now > time + (gap or np.inf) else value

    offsets = np.arange(step) + 0.5 if how == "mean" else [0]
    starts = range(ordered[0][0], ordered[-1][0] + 1, step)
    expected = [
        np.mean([value(start + offset) for offset in offsets]) for start in starts
    ]
    found = Runs.from_events(
        *np.transpose(events), step, how=how, max_gap=gap, missing=1
    )
    assert np.allclose(found.decode(), expected, rtol=1e-12)


@pytest.mark.parametrize("how", ["hold", "mean"])
@pytest.mark.parametrize("missing", ["hold", "drop", 3])
def test_thinning_a_long_log_changes_nothing(tmp_path, monkeypatch, how, missing):
    rng = np.random.default_rng(0)
    times = 1_700_000_000 + rng.choice([0, 1, 1, 2, 40], 3000).cumsum()
    values = np.append(
        1, rng.choice([0, 1, 2.5, np.nan], 2999, p=[0.4, 0.3, 0.29, 0.01])
    )
    pd.DataFrame({"time": times, "v": values}).to_csv(
        tmp_path / "log", index=False, na_rep="nan"
    )
    options = {"step": "10s", "how": how, "missing": missing, "max_gap": "25s"}
    options["entity"] = False  # as times repeat

    def both():
        return rledtw.read(tmp_path / "log", **options), rledtw.split(
            tmp_path / "log", every="1h", partial=True, **options
        )

    expected = both()
    monkeypatch.setattr("rledtw._tuning.work.THIN_FROM", 20)
    monkeypatch.setattr("rledtw._tuning.work.AT_ONCE", 50)
    monkeypatch.setattr("rledtw._tuning.work.BLOCK", 500)
    whole, hours = both()
    assert list(hours) == list(expected[1])
    for x, y in zip(
        [whole, *hours.values()], [expected[0], *expected[1].values()], strict=True
    ):
        assert x.decode() == pytest.approx(
            y.decode(), rel=0, abs=1e-14 * (how == "mean")
        )


@pytest.mark.parametrize("form", ["{},5", "{0},{0}"])
def test_memory_follows_the_runs_of_a_sorted_log(tmp_path, monkeypatch, form):
    monkeypatch.setattr("rledtw._tuning.work.THIN_FROM", 1000)
    monkeypatch.setattr("rledtw._tuning.work.AT_ONCE", 1000)
    monkeypatch.setattr("rledtw._tuning.work.BLOCK", 1 << 14)
    peaks = []
    for count in (10_000, 10_000, 100_000):
        (tmp_path / "log").write_text("time,v\n" + rows(form, 0, count))
        tracemalloc.start()
        assert (
            len(rledtw.read(tmp_path / "log", step=1000, how="hold")) == count // 1000
        )
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.5 * peaks[1]


@pytest.mark.parametrize("stray", [17729, 1_700_001_500_000])
def test_a_stray_unix_time_is_named(read, stray):
    times = [*range(1_700_000_000, 1_700_001_500), stray]
    with pytest.raises(
        ValueError, match=f"line 1502 has the time {stray} and the first"
    ):
        read("time,v\n" + "".join(f"{time},5\n" for time in times), step="1s")


ODD_CELLS = ["", " ", "007", "-0", "+3", "2.5", "2,5", "1e3", "1_0", "1 0", "nan", "on"]
ODD_CELLS += ["inf", str(2**53 + 1), str(2**64 + 1), '"4"', "0.12345678901234567", "é"]
ODD_CELLS += ["True", "N/A", "0x10", "1e", "1d5", "# note", "Infinity"]


@pytest.mark.parametrize("usual", ["5", "5.5", "5,5"])
@pytest.mark.parametrize("form", ["{1}", "{0};{1}", "{0}{1};5"])
@pytest.mark.thorough
def test_pandas_reads_a_block_as_its_lines_are_read(reader, monkeypatch, usual, form):
    read = reader("log", 1 << 12)
    options = (
        {"time": 0, "step": 1, "end": 1299, "how": "hold"} if "{0}" in form else {}
    )
    options["decimal"] = "," if "," in usual else "."
    lines = [form.format(t, "" if form.endswith("5") else usual) for t in range(1300)]

    def outcome(cell):
        late = [*lines[:1200], form.format(1200, cell), *lines[1201:]]
        try:
            return read("\n".join(late), missing=9, **options)
        except ValueError as error:
            return str(error).partition(" has ")[0]

    quick = list(map(outcome, ODD_CELLS))
    monkeypatch.setattr("rledtw._io.text._regular", lambda *_: None)
    assert dict(zip(ODD_CELLS, quick, strict=True)) == {
        c: outcome(c) for c in ODD_CELLS
    }
    assert any(isinstance(found, Runs) for found in quick)


def test_running_out_of_memory_names_the_file_and_what_to_do(read, monkeypatch):
    def fail(*arguments, **options):
        raise MemoryError

    monkeypatch.setattr("pandas.read_csv", fail)
    with pytest.raises(
        MemoryError, match=r"log: there is not enough memory .* columns="
    ):
        read(LOG)


def test_progress(read, capsys):
    read(LOG, progress=True)
    assert "100%" in capsys.readouterr().err


def test_numbers_keep_every_bit(read):
    rng = np.random.default_rng(0)
    values = rng.normal(size=3000) * 10.0 ** rng.integers(-30, 12, 3000)
    assert read("\n".join(map(repr, values.tolist()))) == encode(values)
