"""Time `read` on long logs and `split` on fleets beside pandas, and see how they grow.

python -m asv_bench.reading [speed] [fleets] [growth]
"""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import compute, csv

import rledtw
from asv_bench import report
from asv_bench.benchmarks import timing, workloads
from asv_bench.report import Row

ROWS = 3_000_000
FORMS = "ISO times", "Unix seconds", "Unix seconds, decimal watts", "day-first dates"
DAY_FIRST = "%d/%m/%Y %H:%M"
FIRST = 1_704_067_200  # 2024 began then


def write_log(path: Path, form: str, rows: int) -> None:
    """The washer's days at 1 Hz, over and over."""
    watts = np.resize(workloads.joined(workloads.days("washer")).decode(), rows).astype(
        int
    )
    seconds = FIRST + np.arange(rows)
    dates = pa.array(seconds, pa.timestamp("s"))
    if form == "Unix seconds":
        columns = {"time": seconds, "w0": watts}
    elif form == "Unix seconds, decimal watts":
        columns = {"time": seconds, "w0": watts + 0.5}
    elif form == "ISO times":
        columns = {"time": compute.strftime(dates, "%Y-%m-%dT%H:%M:%S")}
        columns |= {f"w{i}": np.roll(watts, 9000 * i) for i in range(10)}
    else:
        tenths = compute.binary_join_element_wise(
            pa.array(watts).cast("string"), "5", ","
        )
        columns = {"time": compute.strftime(dates, "%d.%m.%Y %H:%M:%S"), "w0": tenths}
    delimiter = ";" if form == "day-first dates" else ","
    csv.write_csv(
        pa.table(columns),
        path,
        csv.WriteOptions(delimiter=delimiter, quoting_style="none"),
    )


def by_pandas(path: Path, form: str) -> Any:
    read = partial(pd.read_csv, path, usecols=["time", "w0"])
    if form.startswith("Unix"):
        return pd.to_datetime(read()["time"], unit="s")
    if form == "ISO times":
        return read(parse_dates=["time"], date_format="ISO8601")
    return read(
        sep=";", decimal=",", parse_dates=["time"], date_format="%d.%m.%Y %H:%M:%S"
    )


def megabytes(path: Path, step: str) -> float:
    return report.peak_megabytes(
        f"rledtw.read({str(path)!r}, columns='w0', step={step!r}, how='hold')"
    )


def speed() -> Iterator[Row]:
    for form in FORMS:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "log.csv"
            write_log(path, form, ROWS)
            calls = [
                partial(rledtw.read, path, columns="w0", step="1s"),
                partial(by_pandas, path, form),
            ]
            ours, theirs = timing.interleaved(calls, 5)
            remark = (
                f"at most 1.5 ({ours:.2f} s for {path.stat().st_size / 1e6:.0f} MB)"
            )
            yield f"{form}, ours over pandas", ours / theirs, f"target: {remark}"
            yield f"{form}, MB", megabytes(path, "1s"), "target: under 300"


def fleet(ids: int, days: int) -> pd.DataFrame:
    """Made-up meters with a row each half hour, in order of time."""
    times = pd.date_range("2024-01-01", periods=48 * days, freq="30min")
    names = [f"M{number:06}" for number in range(ids)]
    kwh = workloads.seeded("fleet").integers(2000, size=ids * len(times)) / 1000
    return pd.DataFrame(
        {"id": names * len(times), "time": times.repeat(ids), "value": kwh}
    )


def pivoted(data: Path | pd.DataFrame, form: str = "ISO8601") -> Any:
    if isinstance(data, Path):
        data = pd.read_csv(data, parse_dates=["time"], date_format=form)
    return data.pivot(index="id", columns="time", values="value")


def fleets() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        iso, days_first = Path(folder) / "iso.csv", Path(folder) / "days.csv"
        for ids, days in (20_000, 1), (100, 365):
            frame = fleet(ids, days)
            frame.to_csv(iso, index=False)
            frame.to_csv(days_first, index=False, date_format=DAY_FIRST)
            split = partial(rledtw.split, by="id", every="1d" if days > 1 else None)
            pairs = {
                "ISO": [partial(split, iso), partial(pivoted, iso)],
                "day first": [
                    partial(split, days_first, date_order="dmy" if days == 1 else None),
                    partial(pivoted, days_first, DAY_FIRST),
                ],
                "frame": [partial(split, frame), partial(pivoted, frame)],
            }
            for form, both in pairs.items():
                ours, theirs = timing.interleaved(both, 3)
                name = f"{ids:,} ids of {days} days, {form}, ours over pandas"
                target = "target: at most 2 " * (form != "frame")
                yield name, ours / theirs, f"{target}({ours:.2f} s)"


def growth() -> Iterator[Row]:
    for rows in (ROWS, 10 * ROWS):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "log.csv"
            write_log(path, "ISO times", rows)
            for step in ("1s", "1h"):
                yield (
                    f"{rows:,} rows at a step of {step}, MB",
                    megabytes(path, step),
                    "",
                )


if __name__ == "__main__":
    report.main(__doc__, speed, fleets, growth)
