"""Reading and writing one series. All the files here are made up."""

import os

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rledtw
from rledtw import Runs

SAMPLES = "power\n0\n0\n1250.5\n1250.5\n1250.5\n3\n"
TABLE = "value,length\n0,2\n1250.5,3\n3,1\n"
LOG = (
    "time,value\n2024-01-30 23:58:00,0\n2024-01-30 23:59:00,0\n2024-01-31 00:00:00,1250.5\n"
    "2024-01-31 00:01:00,1250.5\n2024-01-31 00:02:00,1250.5\n2024-01-31 00:03:00,3\n"
)
EXPECTED = Runs([0, 1250.5, 3], [2, 3, 1])


@pytest.fixture(params=[7, 40, 1 << 19], ids="block {}".format)
def read(reader, request):
    return reader("file.csv", request.param)


def by_row(change):
    return lambda text: "".join(
        change(line.split(",")) + "\n" for line in text.splitlines()
    )


SAVINGS = {
    "clean": lambda text: text,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "code page": lambda text: f"Küche – März\n{text}".encode("cp1252"),
    "semicolons and decimal commas": lambda text: text.replace(",", ";").replace(
        ".", ","
    ),
    "grouped": lambda text: text.replace(",", ";").replace("1250.5", "1.250,5"),
    "grouped in quotes": lambda text: text.replace("1250.5", '"1,250.5"'),
    "full-width digits": lambda text: text.replace("1250", "１２５０"),
    "tabs": lambda text: text.replace(",", "\t"),
    "spaces": lambda text: text.replace(",", "  "),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "no last newline": str.rstrip,
    "header case": str.upper,
    "header order": by_row(lambda cells: ",".join(reversed(cells))),
    "padded": by_row(lambda cells: " , ".join(cells) + " "),
    "quoted": by_row(lambda cells: ",".join(f'"{cell}"' for cell in cells)),
    "trailing delimiter": by_row(lambda cells: ",".join(cells) + ",,"),
    "empty rows": lambda text: "\n" + text.replace("\n", "\n\n,\n"),
    "title": lambda text: f"Kettle, kitchen, 2024\nExported,2024-02-01\n\n{text}",
    "comment": lambda text: f"# made up\n{text}# end\n",
    "excel hint": lambda text: "sep=;\n" + text.replace(",", ";"),
}


@pytest.mark.parametrize(
    "clean", [SAMPLES, TABLE, LOG], ids=["samples", "table", "log"]
)
@pytest.mark.parametrize("save", SAVINGS.values(), ids=SAVINGS)
def test_saved_another_way(read, clean, save):
    assert read(save(clean)) == EXPECTED


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%dT%H:%M:%S.000Z",
        "%Y-%m-%d %H:%M:%S+01:00",
        "%Y%m%dT%H%M%S",
        "%Y/%m/%d %H:%M",
        "%d/%m/%Y %H:%M:%S",
        "%m/%d/%Y %I:%M %p",
        "%d.%m.%Y,%H:%M",
        "%d-%b-%y %H:%M",
        "%d %B %Y %H:%M",
        '"%b %d, %Y, %I:%M:%S %p"',
        '"%a, %d %b %Y %H:%M:%S GMT"',
    ],
)
def test_date_spellings(read, spelling):
    rows = (line.split(",") for line in LOG.splitlines()[1:])
    text = "".join(
        f"{np.datetime64(t).item():{spelling}},{value}\n" for t, value in rows
    )
    assert read(text) == EXPECTED


def test_an_open_order_of_day_and_month_is_refused(read):
    text = "01/02/2024,1\n03/02/2024,2\n"
    with pytest.raises(ValueError, match="date_order="):
        read(text, step="1d")
    assert len(read(text, step="1d", date_order="dmy")) == 3
    assert len(read(text, step="1d", date_order="mdy")) == 61


def test_zones_and_order(read):
    text = (
        "t,v\n2024-03-31T03:00+02:00,2\n2024-03-31T01:59+01:00,9\n2024-03-31T00:59Z,1\n"
    )
    assert read(text, step="1min") == Runs([1, 2], [1, 1])


def test_home_assistant(read):
    text = (
        "entity_id,state,last_changed\n"
        "switch.fan,on,2025-01-01T00:00:00.000Z\n"
        "switch.fan,unavailable,2025-01-01T00:00:02.500Z\n"
        "switch.fan,OFF,2025-01-01T00:00:05.000Z\n"
        "sensor.tür,True,2025-01-01T00:00:00.000Z\n"
        "sensor.tür,false,2025-01-01T00:00:01.000Z\n"
        "sensor.mode,eco,2025-01-01T00:00:00.000Z\n"
    )
    with pytest.raises(ValueError, match=r"'switch.fan', 'sensor.tür'.* entity="):
        read(text, missing="hold")
    assert read(text.encode("cp1252"), entity="sensor.tür") == Runs([1, 0], [1, 1])
    with pytest.raises(ValueError, match="encoding="):
        read(text.encode("cp850"), entity="sensor.tür")
    fan = {"entity": "switch.fan", "step": "1s"}
    with pytest.raises(ValueError, match="line 3 has a missing value; pass missing="):
        read(text, **fan)
    assert read(text, missing="hold", **fan) == Runs([1, 0], [5, 1])
    assert read(text, missing="drop", **fan) == Runs([1, 0], [3, 1])


def test_picking_columns(read):
    text = "Time (s),Power (W),Volts\n0,5,230\n0.5,5,231\n1.0,7,231\n"
    assert read(text, columns="power") == read(text, columns=1) == Runs([5, 7], [2, 1])
    assert read(text, columns=["Volts", 1]).values.tolist() == [
        [230, 5],
        [231, 5],
        [231, 7],
    ]
    assert read("time,power\ns,W\n0,5\n1,7\n") == Runs([5, 7], [1, 1])
    assert read("5,2\n7,1\n", length=1) == Runs([5, 7], [2, 1])
    assert read("0,5\n2,7\n", time=0, step=1) == Runs([5, 7], [2, 1])
    assert read(",power\n0,5\n1,5\n2,7\n") == Runs([5, 7], [2, 1])
    assert read("5,5\n7,5\n", decimal=",") == Runs([5.5, 7.5], [1, 1])
    assert read('power\n5\n""\n7\n', missing="hold") == Runs([5, 7], [2, 1])


@pytest.mark.parametrize(
    ("content", "options", "samples"),
    [
        ("value length\n1 100\n2 101\n", {}, [1] * 100 + [2] * 101),
        ("100 200\n110 700\n", {"columns": 0}, [100, 110]),
        ("Power (W)\n1 250\n980\n1 300\n", {}, [1250, 980, 1300]),
        ("2024-01-01,23:59,1,100\n2024-01-02,00:00,2,200\n", {"columns": 2}, [1, 2]),
        ("1,,10,100\n2,,20,200\n", {"columns": 2}, [10, 20]),
        (
            "Time,v,Date\n10:00,1,2024-01-01\n10:00,2,2024-01-02\n",
            {"time": "Time"},
            [1, 2],
        ),
        (",0\n0,5.5\n1,7.5\n", {}, [5.5, 7.5]),
        (",0\n2024-01-01,5\n2024-01-02,7\n", {}, [5, 7]),
        ("time,1,2\n0,5,6\n1,7,8\n", {"columns": 2}, [6, 8]),
        ("0\n5.0\n7.0\n", {"header": True}, [5, 7]),
        ("0\n5.0\n5.0\n7.0\n", {"header": False}, [0, 5, 5, 7]),
        ("# time,value\n0,5\n15,0\n", {}, [5, 0]),
        ("time,id,v\n0,7,1\n0,8,2\n1,7,3\n1,8,4\n", {"entity": "8"}, [2, 4]),
        ("time,room,v\n0,a,1\n1,b,2\n2,a,3\n", {"entity": "a"}, [1, 3]),
        ("T,RH\n21.5,40\n21.0,41\n22.0,45\n", {"columns": "RH"}, [40, 41, 45]),
        ("time,sensor\n0,5\n1,6\n", {}, [5, 6]),
        ("date,v\n2024-01-09,1\n2024-01-01,2\n", {"time": False}, [1, 2]),
        ("date,v\n20240131,1\n20240202,2\n", {"step": "1d"}, [1, 1, 2]),
        ("time,v\n00:59.5,1\n01:00.0,2\n", {"step": "250ms"}, [1, 1, 2]),
    ],
)
def test_easily_misread(read, content, options, samples):
    assert read(content, **options).decode().tolist() == samples


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "holds no data"),
        ("value,length\n", {}, "a header, but no rows"),
        ("5,2\n7,1\n", {}, "several columns or one number.*delimiter=.*decimal="),
        ("100 200\n110 700\n", {}, "several columns or one number.*delimiter="),
        ("0\n5.0\n5.0\n7.0\n", {}, "line 1 could be values, or .*header=True"),
        ("time,v\n0,1\n0,2\n1,3\n1,4\n", {}, "not evenly spaced"),
        ("time,room,v\n0,a,1\n0,b,2\n1,a,3\n1,b,4\n", {"step": 1}, "'a', 'b'.*entity="),
        ("time,state,power\n0,on,5\n1,off,0\n", {}, "several columns"),
        ("when,v\n2024-01-01 10:00 CET,1\n", {}, "looks like a time.*time=False"),
        ("5.5,2\n7,1\n", {}, "several columns.*columns=.*time= or length="),
        ("value;length\n1,250;2\n3;1\n", {}, "'1,250' could be decimal.*decimal="),
        ("value;length\n1.250;2\n3;1\n", {}, "'1.250' could be decimal.*decimal="),
        ("value;length\n1,5;2\n2.5;1\n", {}, "line 3 has '2.5', not a number"),
        ("power\n1\nerror\n2\n3\n4\n", {}, "line 3 has 'error', not a number"),
        ("value,length\nerror,1\n2,1\n3,1\n", {}, "line 2 has 'error', not a number"),
        ("value;length\nerror\n2;1\n3;1\n4;1\n", {}, "line 2 has 1 cell,"),
        ("value,length\n#DIV/0!,1\n2,1\n3,1\n", {}, "line 2 has '#DIV/0!'"),
        ("power\n#VALUE!\n2\n3\n", {}, "line 2 has '#VALUE!'"),
        ("power\nabout 5\n2\n3\n", {}, "line 2 has 'about 5'"),
        ("power\n-inf\n2\n3\n", {}, "line 2 has -inf"),
        ("value,length\n1,2\n2,2\n3,1\nTotal,5\n", {}, "line 5 has 'Total'"),
        ("value,length\n1,2\n2,2\n3,1\n4", {}, "line 5 has 1 cell,"),
        ("value,length\n1,2\n2,1.5\n", {}, "line 3 has '1.5', not a run length"),
        ("value,length\n1,9007199254740993\n", {}, "line 2 .* float64 cannot hold"),
        ("power\n1\n1e999\n", {}, "line 3 .* float64 cannot hold"),
        ("time,value\n0,1\n1,1\n3,1\n", {}, "not evenly spaced; pass step="),
        (
            "t,v\n2024-01-01,1\n2024-13-01,1\n2024-01-03,1\n2024-01-04,1\n",
            {},
            "line 3 has '2024-13-01'",
        ),
        ("t,v\n2024-01-01 25:00,1\n2024-01-02,1\n", {}, "line 2 .* no time like"),
        (
            "t,v\n2024-01-01 10:00Z,1\n2024-01-01 11:00,1\n",
            {},
            "line 3 has .* no time like",
        ),
        ("t,v\n23:59,1\n00:00,1\n", {}, "line 3 goes back .* needs a date"),
        (TABLE, {"columns": "watts"}, "no one column 'watts', only 'value', 'length'"),
        (TABLE, {"step": "1s"}, "no column of times"),
        (TABLE, {"entity": "a"}, "no entity_id column"),
        (TABLE, {"encoding": "klingon"}, "unknown encoding: klingon"),
        (b"PK\x03\x04...", {}, "spreadsheet"),
        (b"\x93NUMPY\x01", {}, "not a readable .npy"),
    ],
)
def test_refused(read, content, options, message):
    with pytest.raises(ValueError, match=f"file.csv: .*{message}"):
        read(content, **options)


def test_npy(tmp_path):
    np.save(tmp_path / "x.npy", np.column_stack([EXPECTED, EXPECTED]).astype("f4"))
    assert rledtw.read(tmp_path / "x.npy", columns=0) == EXPECTED
    assert rledtw.read(tmp_path / "x.npy").values.shape == (3, 2)
    np.save(tmp_path / "x.npy", np.array([{}]))
    with pytest.raises(ValueError, match="pickle"):
        rledtw.read(tmp_path / "x.npy")


@given(data=st.data(), channels=st.integers(1, 6))
def test_write_then_read_is_exact(tmp_path_factory, data, channels):
    number = st.floats(allow_nan=False, allow_infinity=False) | st.integers(0, 2000)
    values = data.draw(
        st.lists(st.tuples(*[number] * channels), min_size=1, max_size=8)
    )
    x = Runs(values, [data.draw(st.integers(1, 2**49)) for _ in values])
    path = tmp_path_factory.getbasetemp() / "round-trip.csv"
    rledtw.write(path, x)
    assert rledtw.read(path) == x


def test_the_stored_form_of_a_table(tmp_path, read):
    stored = "value_0,value_1,length\n0.1,-2,3\n1e+300,0,1\n"
    for text, x in (TABLE, EXPECTED), (stored, Runs([[0.1, -2], [1e300, 0]], [3, 1])):
        rledtw.write(tmp_path / "x.csv", x)
        assert (tmp_path / "x.csv").read_text() == text and read(text) == x


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def broken(runs):
        yield "value,length\n"
        raise OSError("the disk is full")

    rledtw.write(tmp_path / "x.csv", EXPECTED)
    monkeypatch.setattr("rledtw._io.stored.lines", broken)
    with pytest.raises(OSError, match="disk is full"):
        rledtw.write(tmp_path / "x.csv", [1])
    assert (
        os.listdir(tmp_path) == ["x.csv"]
        and rledtw.read(tmp_path / "x.csv") == EXPECTED
    )
    with pytest.raises(ValueError, match="plain CSV text"):
        rledtw.write(tmp_path / "x.csv.gz", [1])
    with pytest.raises(FileNotFoundError, match=r"x\.csv"):
        rledtw.write(tmp_path / "nowhere" / "x.csv", [1])


def test_real_logs(data):
    def read(name, **options):
        return rledtw.read(data / "formats" / name, **options)

    for name in ("bank-rate.csv", "disk-writes.csv", "home-assistant-history.csv"):
        with pytest.raises(ValueError, match="pass step="):
            read(name)
    with pytest.raises(ValueError, match="pass columns="):
        read("toaster-raw.csv")

    import pandas as pd

    for name, step, time, value, options in [
        ("bank-rate.csv", "1D", "date", "rate", {}),
        ("disk-writes.csv", "5min", "timestamp", "value", {}),
        ("home-assistant-history.csv", "1s", "last_changed", "state", {}),
        ("toaster-raw.csv", "1s", 0, 1, {"sep": ";", "header": None}),
    ]:
        frame = pd.read_csv(data / "formats" / name, **options)
        log = (
            frame[value].set_axis(pd.to_datetime(frame[time])).sort_index(kind="stable")
        )
        log = log[~log.index.duplicated(keep="last")]
        grid = pd.date_range(log.index[0], log.index[-1], freq=step)
        expected = rledtw.encode(log.reindex(grid, method="ffill"))
        assert read(name, step=step, columns=value, date_order="mdy") == expected
