"""What other programs put in Parquet files and workbooks. All the data is made up."""

import datetime as dt
import json

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from child import run
from made_up_tables import zipped

import rledtw
from rledtw import InputWarning, encode, read, split

HOURS = pd.date_range("2025-01-01", periods=3, freq="h")
LOG = pd.DataFrame({"time": HOURS, "power": [1, 2, 3]})


@pytest.fixture
def store(tmp_path):
    def store(table, name="log.parquet", notes=None, **options):
        table = pa.table(table)
        if notes:
            column = {"name": "time", "field_name": "time"} | notes
            metadata = {"columns": [column], "index_columns": []}
            table = table.replace_schema_metadata({"pandas": json.dumps(metadata)})
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        pq.write_table(table, tmp_path / name, **options)
        return tmp_path / name

    return store


def test_a_partition_is_not_the_values(store, tmp_path):
    path = store(LOG.assign(power=["on", "off", "on"]), "run=3/year=2024/0.parquet")
    for data in tmp_path, path, str(path), [path]:
        assert read(data) == encode([1, 0, 1])


def test_what_writers_leave_in_a_folder(store, save, tmp_path):
    (
        store(LOG, "part-0.parquet"),
        store(LOG.assign(power=9), "_temporary/0/part-1.parquet"),
    )
    save("{}", "_committed_1"), save("", "_metadata")
    assert read(tmp_path) == read(tmp_path / "**" / "*.parquet") == encode([1, 2, 3])


def test_partitions_are_ids_as_in_text(store, tmp_path):
    for name in "09", "10", "a%20b":
        store(LOG, f"meter={name}/0.parquet")
    assert list(split(tmp_path, by="meter")) == ["09", "10", "a b"]
    assert list(split(tmp_path / "meter=1*" / "*", by="meter")) == [10]
    store(LOG, "meter=__HIVE_DEFAULT_PARTITION__/0.parquet")
    with pytest.raises(ValueError, match="has no id"):
        split(tmp_path, by="meter")


def test_a_range_holds_only_for_all_its_rows(store):
    table = pa.table(
        pd.DataFrame({"v": [1, 2, 3]}, pd.RangeIndex(10, 16, 2, name="time"))
    )
    assert read(table).start == read(store(table)).start == 10
    for part in table.slice(1), table.take([0, 2]), store(table.slice(1)):
        assert read(part).start is None


@pytest.mark.parametrize("old", [False, True])
def test_a_zone_that_is_only_in_the_metadata(store, old):
    notes = {"pandas_type": "datetimetz", "metadata": {"timezone": "Asia/Tokyo"}}
    table = {"time": pa.array(HOURS.tz_localize("UTC")), "v": [1, 2, 3]}
    path = store(table, notes=notes, use_deprecated_int96_timestamps=old)
    assert read(path).start.isoformat() == "2025-01-01T09:00:00+09:00"


def test_old_times_beyond_nanoseconds(store):
    table = {"time": [dt.datetime(2300, 1, 1, hour) for hour in (0, 1)], "v": [1, 2]}
    assert read(store(table, use_deprecated_int96_timestamps=True)).start.year == 2300


def test_periods_before_pandas_is_loaded(store):
    path = store(LOG.assign(time=HOURS.to_period()))
    code = f"import rledtw; x = rledtw.read({str(path)!r}); print(x.start, x.step)"
    assert run(code).stdout.strip() == "2025-01-01 00:00:00 1:00:00"


def test_times_of_day_keep_their_days_and_nanoseconds(store):
    hours = pa.array([0, 30 * 3600 * 10**6]).cast(pa.time64("us"))
    assert read(store({"time": hours, "v": [1, 2]})).step == dt.timedelta(hours=30)
    fine = pa.array([0, 5, 10]).cast(pa.time64("ns"))
    for times in fine, pl.Series(fine):
        assert rledtw.Runs.from_events(times, [1, 2, 3], "5ns") == encode([1, 2, 3])
    for kind in pl.Time, pl.Datetime("ns"):
        frame = pl.DataFrame(
            {"time": pl.Series([0, None, 5]).cast(kind), "v": [1, 2, 3]}
        )
        with pytest.warns(InputWarning, match="row 1 has no time"):
            assert read(frame, bad_lines="skip").step == np.timedelta64(5, "ns")


def test_dask_and_duckdb(store):
    path = store(
        {"__null_dask_index__": [0, 1, 0], "time": pa.array(HOURS), "v": [1, 2, 3]}
    )
    assert read(path) == encode([1, 2, 3])
    endless = pa.array([0, 2**63 - 1]).cast(pa.timestamp("us"))
    with pytest.raises(ValueError, match="row 1 has no time"):
        read(store({"time": endless, "v": [1, 2]}))


@pytest.mark.skipif(
    int(pa.__version__.split(".")[0]) < 18, reason="views cannot be cast"
)
def test_string_views():
    labels = pa.array(["a", None, "b"], pa.string_view())
    coded = pa.DictionaryArray.from_arrays(
        [0, None, 1], pa.array(["a", "b"], pa.string_view())
    )
    for x in labels, coded:
        assert encode(x, states="auto", missing="hold") == encode(
            list("aab"), states="auto"
        )


@pytest.fixture
def sheet(tmp_path):
    def sheet(*rows, formats=()):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        for column, format in zip(book.active.columns, formats, strict=False):
            for cell in column[1:]:
                cell.number_format = format
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return sheet


def test_merged_cells(tmp_path, save):
    both = pd.concat({"a": LOG, "b": LOG}, names=["sensor", "row"]).reset_index()
    both.set_index(["sensor", "time"])[["power"]].to_excel(tmp_path / "book.xlsx")
    assert split(tmp_path / "book.xlsx", by="sensor") == dict.fromkeys(
        "ab", encode([1, 2, 3])
    )

    def row(*cells):
        return f"<table:table-row>{''.join(cells)}</table:table-row>"

    def cell(value, more=""):
        kind = (
            'string" office:string-value'
            if isinstance(value, str)
            else 'float" office:value'
        )
        return f'<table:table-cell {more} office:value-type="{kind}="{value}"></table:table-cell>'

    rows = row(*map(cell, ["sensor", "time", "v"]))
    rows += row(cell("a", 'table:number-rows-spanned="2"'), cell(0), cell(5))
    rows += row("<table:covered-table-cell/>", cell(1), cell(6))
    content = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest/>",
        "content.xml": f'<a><table:table table:name="s">{rows}</table:table></a>',
    }
    assert read(save(zipped(content)), entity="a") == encode([5, 6])


@pytest.mark.parametrize("digits", [20, 6])
def test_times_as_the_cells_show_them(sheet, digits):
    days = np.cumsum([45658.0] + [1 / 1440] * 2999).round(digits)
    rows = [["time", "v"], *zip(days.tolist(), range(3000), strict=True)]
    assert read(sheet(*rows, formats=["yyyy-mm-dd hh:mm"]), step="1min") == encode(
        range(3000)
    )


def test_fractions_that_are_shown_stay(sheet):
    rows = [["time", "v"], [dt.time(0, 0, 0), 1], [dt.time(0, 0, 0, 20_000), 2]]
    assert read(sheet(*rows, formats=["hh:mm:ss.000"])).step.microseconds == 20_000


def test_a_row_of_errors(sheet):
    path = sheet(["a", "b"], [1, 2], ["#N/A", "#N/A"], [], [3, 4])
    assert read(path, columns=["a", "b"], missing=0) == encode([[1, 2], [0, 0], [3, 4]])


def test_durations_and_ids_in_a_workbook(sheet):
    rows = [[time, 1 / 24] for time in HOURS[::2]]
    with pytest.raises(ValueError, match=r"durations in days.*\(days\)"):
        read(sheet(["start", "duration"], *rows), duration=1, step="1s", how="hold")
    x = read(sheet(["start", "duration (days)"], *rows), duration=1, step="1h")
    assert x == encode([1, 0, 1, 0])
    path = sheet(["id", "time", "v"], [0.5, 0, 1], [1.5, 0, 2])
    assert list(split(path, by="id", step=1)) == [0.5, 1.5]
    assert read(path, entity="1.5", step=1) == encode([2])
    rows = [[dt.timedelta(hours=hours), hours] for hours in (20, 25, 30)]
    assert read(sheet(["time", "v"], *rows)) == encode([20, 25, 30])
