"""Time `read` on long logs beside pandas, and see how its memory grows.

python -m asv_bench.reading [speed] [growth]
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
        f"rledtw.read({str(path)!r}, columns='w0', step={step!r})"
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
            remark = f"target 1 ({ours:.2f} s for {path.stat().st_size / 1e6:.0f} MB)"
            yield f"{form}, pandas over ours", theirs / ours, remark
            yield f"{form}, MB", megabytes(path, "1s"), "target: under 200"


def growth() -> Iterator[Row]:
    for rows in (ROWS, 10 * ROWS):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "log.csv"
            write_log(path, "Unix seconds", rows)
            for step in ("1s", "1h"):
                yield (
                    f"{rows:,} rows at a step of {step}, MB",
                    megabytes(path, step),
                    "",
                )


if __name__ == "__main__":
    report.main(__doc__, speed, growth)
