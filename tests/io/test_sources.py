"""Frames, folders, archives and workbooks. All are made up."""

import bz2
import datetime as dt
import io
import lzma
import sqlite3
from decimal import Decimal

import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from made_up_tables import FIRST, SECOND, STAGES, UTC, D, zipped

import rledtw
from rledtw import InputWarning, encode, split

NEWEST_TEXT = getattr(pa, "string_view", pa.large_string)


def test_other_containers(read, tmp_path):
    whole = encode([1] + [2] * 299)
    assert read(lzma.compress(FIRST) + lzma.compress(SECOND)) == whole
    assert read(zipped({"d/.DS_Store": "x", "d/a.csv": FIRST + SECOND})) == whole
    connection = sqlite3.connect(tmp_path / "db")
    connection.execute("create table t (v)")
    connection.close()
    with pytest.raises(ValueError, match=r"SQLite database; .*read_sql"):
        rledtw.read(tmp_path / "db")
    pq.write_table(pa.table([[0], [1]], ["v", "v"]), tmp_path / "twice")
    with pytest.raises(ValueError, match="two columns called 'v'"):
        rledtw.read(tmp_path / "twice")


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
            {"time": [0, 1], "value": pa.array(["b", None], NEWEST_TEXT())},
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
    with pytest.raises(ValueError, match="'Tag'"):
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
        assert split(table, every=2, how="hold") == {
            0: encode([1, 2]),
            2: encode([3, 4]),
        }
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
        (b"time,v (kW)\n2,3\n", r"'v \(kW\)', but the first file has"),
        (b"2,3\n3,4\n4,5.5\n", "it has the columns 0, 1"),
        (b"time,v (W)\n2025-01-01,3\n", "its times are dates"),
        (lzma.compress(SECOND)[:-9], "damaged"),
    ],
)
def test_a_bad_file_among_many_is_named(save, tmp_path, content, message):
    save("time,v (W) / 0,1 / 1,2", "a.csv"), save(content, "b.csv")
    with pytest.raises(ValueError, match=rf"b\.csv.*{message}"):
        rledtw.read(tmp_path, step=1)


def test_files_of_different_sensors(save, tmp_path):
    save("time,v / 0,1 / 1,2 / 2,3", "a.csv"), save("time,v / 0,7 / 1,8 / 2,9", "b.csv")
    with pytest.raises(ValueError, match=r"a\.csv and .*b\.csv cover the same time"):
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
    monkeypatch.setattr("rledtw._io.workbooks.MOST_BYTES", 1000)
    with pytest.raises(ValueError, match="unpacks to over 1 kB"):
        read(workbook(a=HOURS))
    monkeypatch.setattr("rledtw._io.files.LONGEST_LINE", 1000)
    with pytest.raises(ValueError, match="a line of over 1 kB"):
        read(bz2.compress(b"1" * 500_000))


def test_files_keep_their_own_decimal_marks(save, tmp_path):
    save("time;v / 0;1,5", "a.csv"), save("time,v / 1,1.250 / 2,2.500", "b.csv")
    assert rledtw.read(tmp_path) == encode([1.5, 1.25, 2.5])


def test_an_error_in_a_sheet_of_one_column_is_a_missing_value(read):
    assert read(workbook(a=[["v"], [1], ["#N/A"], [2]]), missing=0) == encode([1, 0, 2])
