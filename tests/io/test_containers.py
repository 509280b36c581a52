"""One random log in every container, against a plain reading of it in pandas."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import rledtw

ZONES = [
    ("Europe/Berlin", "2025-03-28 21:00"),
    ("Europe/Berlin", "2025-10-24 21:00"),
    ("America/New_York", "2025-10-31 21:00"),
    ("Asia/Kolkata", "2025-01-01 21:00"),
]
STEP, MINUTE = pd.Timedelta("30min"), pd.Timedelta("1min")


def made_up(rng):
    """A table of ids, times and values, or of intervals, and options to read it with."""
    zone, start = ZONES[rng.integers(len(ZONES))]
    is_intervals, parts = rng.random() < 0.3, []
    for name in ["a", "b", "c"][: rng.integers(1, 4)]:
        times = pd.date_range(start, periods=200, freq=STEP, tz=zone)[rng.integers(8) :]
        if not is_intervals:
            times = times + int(rng.integers(30)) * MINUTE
        # The night on which the clocks change has all its rows, as local times need.
        kept = rng.random(len(times)) < rng.choice([0.3, 1])
        kept[rng.integers(100, 150) :][: rng.integers(60)] = False
        kept[(times.hour < 4)] |= np.arange(len(times))[times.hour < 4] < 90
        kept[[0, -1]] = True
        part = pd.DataFrame({"id": name, "time": times[kept]})
        part["value"] = rng.choice([0, 0, 0, 2.5, 40, np.nan], len(part))
        part.loc[0, "value"] = 1
        parts.append(part)
    table = pd.concat(parts, ignore_index=True)
    options = {"by": "id", "step": "30min", "zone": zone}
    options["missing"] = ["hold", "drop", -1][rng.integers(3)]
    options["how"] = ["hold", "mean"][rng.integers(2)]
    if is_intervals:
        table = table.rename(columns={"time": "start"}).assign(end=table.time + STEP)
        options["columns"] = "value"
    else:
        options["max_gap"] = ["70min", "200h"][rng.integers(2)]
    if rng.random() < 0.7:
        options |= {"every": "1d", "partial": True}
        options |= {"coverage": rng.choice([0.2, 0.6])} if rng.random() < 0.5 else {}
    if rng.random() < 0.6:
        table = table.sort_values(table.columns[1], kind="stable")
    return table.iloc[:: rng.choice([1, 1, -1])].reset_index(drop=True), options


def at_times(rows, times, options):
    """The value that holds at each time, filled as asked, and whether it was known."""
    begins = rows.columns[1]
    events = rows.set_index(begins).sort_index()
    latest = events.reindex(times, method="ffill")
    age = times - events.index[events.index.get_indexer(times, "ffill")]
    lasts = age < STEP if begins == "start" else age <= pd.Timedelta(options["max_gap"])
    values = latest.value.where(lasts)
    if options["missing"] == "hold":
        return events.value.ffill().reindex(times, method="ffill"), values.notna()
    return values if options["missing"] == "drop" else values.fillna(-1), values.notna()


def by_pandas(table, options):
    found = {}
    for name, rows in table.groupby("id"):
        first, last = rows.iloc[:, 1].min(), rows.iloc[:, 1].max()
        first = (
            first.tz_localize(None).ceil(STEP).tz_localize(first.tz)
            if "every" in options
            else first
        )
        grid = pd.date_range(first, last, freq=STEP)
        if options["how"] == "hold":
            values, known = at_times(rows, grid, options)
        else:
            fine = pd.date_range(
                first + MINUTE / 2, periods=30 * len(grid), freq=MINUTE
            )
            values, known = (
                pd.Series(own.to_numpy(float).reshape(-1, 30).mean(axis=1), grid)
                for own in at_times(rows, fine, options)
            )
        if "every" not in options:
            found[name] = values.dropna()
            continue
        for day, own in values.groupby(grid.normalize()):
            if (known[own.index] == 1).mean() >= options.get(
                "coverage", 0
            ) and own.notna().any():
                found[name, day] = own.dropna()
    return found


def containers(table, folder, rng):
    times = [name for name in ("time", "start", "end") if name in table]
    local = table.assign(**{name: table[name].dt.tz_localize(None) for name in times})
    table.to_csv(folder / "offsets.csv", index=False)
    local.to_csv(folder / "local.csv", index=False, sep=";", decimal=",")
    local.to_excel(folder / "local.xlsx", index=False)
    table.to_parquet(
        folder / "typed.parquet", row_group_size=int(rng.integers(20, 400))
    )
    yield from sorted(folder.iterdir())
    yield from (table, local, pl.from_pandas(table), pa.table(table))
    (folder / "pieces").mkdir()
    cuts = sorted({0, *rng.integers(1, len(table), 4), len(table)})
    for number, rows in enumerate(map(slice, cuts, cuts[1:])):
        if rng.random() < 0.7:
            table[rows].to_csv(folder / f"pieces/{3 * number}.csv.gz", index=False)
        else:
            table[rows].to_parquet(folder / f"pieces/{3 * number}.parquet", index=False)
    yield folder / "pieces"


@pytest.mark.parametrize("seed", range(40))
def test_every_container_gives_what_pandas_gives(seed, tmp_path, monkeypatch):
    rng = np.random.default_rng(seed)
    table, options = made_up(rng)
    expected = by_pandas(table, options)
    for data in containers(table, tmp_path, rng):
        for name in (
            "_tuning.work.BLOCK",
            "_tuning.work.ROWS",
            "_tuning.work.AT_ONCE",
            "_tuning.work.THIN_FROM",
        ):
            size = int(2 ** rng.uniform(3, 10)) * (30 if name.endswith("BLOCK") else 1)
            monkeypatch.setattr(f"rledtw.{name}", size)
        found = rledtw.split(data, **options)
        assert list(found) == list(expected), data
        for x, values in zip(found.values(), expected.values(), strict=True):
            assert x.decode() == pytest.approx(values.to_numpy()), data
            assert x.start is None or pd.Timestamp(x.start) == values.index[0]
            assert x.start is not None or options["missing"] == "drop"


@pytest.mark.parametrize("seed", range(30))
def test_odd_times_give_what_pandas_gives_or_an_error(seed, tmp_path):
    """Times repeat, are shuffled or are finer than the step, beside a column of dates."""
    rng = np.random.default_rng(seed)
    gaps = rng.choice([[1, 2, 5], [0, 1, 2], [0.25, 0.5, 1]][seed % 3], 80)
    times = pd.Timestamp("2025-01-01 23:59") + pd.to_timedelta(gaps.cumsum(), "s")
    table = pd.DataFrame(
        {"ts": times, "w": rng.integers(0, 50, 80), "date": times.date}
    )
    table = table.sample(frac=1, random_state=seed) if seed % 2 else table
    events = table.groupby("ts").w.last()
    grid = pd.date_range(times[0], times[-1], freq="s")
    expected = events.reindex(grid, method="ffill")
    shown = events.index.get_indexer(grid, "ffill")
    table.to_csv(tmp_path / "log.csv", index=False)
    table.to_excel(tmp_path / "log.xlsx", index=False)
    table.to_parquet(tmp_path / "log.parquet", index=False)
    table.to_parquet(tmp_path / "parts", index=False, partition_cols=["date"])
    for path in tmp_path.iterdir():
        x = rledtw.read(path, step="1s", how="hold")
        assert x.decode().tolist() == expected.tolist() and x.start == times[0], path
        if len(set(shown)) == len(table):
            assert rledtw.read(path, step="1s") == x
        else:
            with pytest.raises(ValueError, match=r"lost.* how="):
                rledtw.read(path, step="1s")
