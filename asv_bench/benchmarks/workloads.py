"""The series that are timed: real ones under RLEDTW_DATA, or else made-up ones."""

from __future__ import annotations

import functools
import os
import zlib
from collections.abc import Iterator
from itertools import pairwise, product
from pathlib import Path

import numpy as np

import rledtw
from rledtw import Runs, encode

DATA = Path(os.environ["RLEDTW_DATA"]) if os.environ.get("RLEDTW_DATA") else None
SOURCE = "real data" if DATA else "made-up data (RLEDTW_DATA is not set)"

RATIOS = (0.1, 0.5, 0.75, 0.9, 0.925, 0.95, 0.975, 0.99)
PAPER_SETS = {
    "Haptics": 1092,
    "InlineSkate": 1882,
    "Mallat": 1024,
    "Phoneme": 1024,
    "CinCECGTorso": 1639,
}
# For made-up days: bursts a day, runs in a burst, and a burst's watts.
APPLIANCES = {
    "kettle": (6, 12, 2600),
    "toaster": (2, 20, 700),
    "washer": (2, 900, 900),
    "fridge": (30, 400, 75),
}
# A set's samples, and the two sides of the matrix that is timed.
COLLECTIONS = {
    "ItalyPowerDemand": (24, 512, 512),
    "GunPoint": (150, 128, 128),
    "SmallKitchenAppliances": (720, 32, 128),
    "LargeKitchenAppliances": (720, 32, 128),
    "Haptics": (1092, 16, 128),
}
CHANNELS = (2, 3, 12, 128)
DENSE_RADII = (2, 6, 14, 30, 62)
VALUE_KINDS = ("noisy", "drifting", "few-level")
LENGTH_KINDS = ("short", "equal", "mixed", "heavy-tailed")

Case = tuple[str, Runs, Runs, int | None]


def seeded(*names: object) -> np.random.Generator:
    return np.random.default_rng(zlib.crc32(repr(names).encode()))


def made_up(
    rng: np.random.Generator, runs: int, values: str, lengths: str, scale: int
) -> Runs:
    """A series whose typical run is about `scale` samples long."""
    if values == "few-level":
        levels = np.cumsum(rng.integers(1, 4, runs)) % 4 * 1.0
    else:
        levels = rng.normal(size=runs)
        levels = levels.cumsum() if values == "drifting" else levels
    if lengths == "equal":
        sizes = np.full(runs, scale)
    elif lengths == "mixed":
        sizes = rng.integers(1, np.where(rng.random(runs) < 0.1, 20 * scale, 4))
    elif lengths == "heavy-tailed":
        sizes = np.ceil(np.minimum(rng.pareto(1.2, runs), 1000) * scale / 3)
    else:
        sizes = rng.integers(1, 2 * scale, runs)
    return Runs(levels, sizes)


def grid(
    seed: str, run_counts: tuple[int, ...], scales: tuple[int, ...]
) -> Iterator[Case]:
    """Made-up pairs of every kind, some unequal in size and some with a window."""
    for case in product(VALUE_KINDS, LENGTH_KINDS, run_counts, scales):
        values, lengths, runs, scale = case
        rng = seeded(seed, case)
        for fewer, windowed in ((1, False), (rng.choice([3, 10]), False), (1, True)):
            x = made_up(rng, runs, values, lengths, scale)
            y = made_up(rng, max(2, runs // fewer), values, lengths, scale)
            window = int(len(x) * rng.choice([0.005, 0.03, 0.2])) if windowed else None
            name = f"{values}, {lengths} ({scale}), {x.n_runs} x {y.n_runs} runs"
            yield name + (f", window {window}" if windowed else ""), x, y, window


def short_grid(seed: str, sizes: tuple[int, ...]) -> Iterator[Case]:
    """Made-up pairs of one length with few repeats or none, most under a narrow window."""
    for case in product(VALUE_KINDS, sizes, (1, 2, 5), (None, 1, 4, 12, 40, 100)):
        values, size, scale, window = case
        if window is None or window < size // 2:
            rng = seeded(seed, case)
            x, y = (made_up(rng, size, values, "short", scale)[:size] for _ in "xy")
            yield (
                f"{values}, {size} samples in {x.n_runs} runs, window {window}",
                x,
                y,
                window,
            )


def table(path: Path) -> Runs:
    return Runs(*np.loadtxt(path, delimiter=",", skiprows=1, ndmin=2).T)


@functools.cache
def ucr(name: str, split: str = "TRAIN") -> np.ndarray:
    """A UCR set's series, one a row."""
    if DATA:
        return np.loadtxt(DATA / "ucr" / f"{name}_{split}.tsv")[:, 1:]
    rng = seeded(name, split)
    if name in PAPER_SETS:
        return rng.normal(size=(12, PAPER_SETS[name])).cumsum(axis=1)
    if "Kitchen" not in name:
        size, rows, columns = COLLECTIONS[name]
        return rng.normal(size=(rows + columns, size)).cumsum(axis=1)
    days = np.array([_day(rng, 3, 20, 50, 720).decode() for _ in range(375)])
    return (days - days.mean(axis=1, keepdims=True)) / days.std(axis=1, keepdims=True)


def radii(name: str) -> tuple[None, int, int]:
    """The windows at which a collection is timed."""
    size = COLLECTIONS[name][0]
    return None, size // 10, max(1, size // 33)


@functools.cache
def collection(name: str) -> tuple[np.ndarray, np.ndarray]:
    """The two sides of a matrix: a set's first series and its last, as far as it has any."""
    _, rows, columns = COLLECTIONS[name]
    splits = ("TRAIN",) if name in PAPER_SETS else ("TRAIN", "TEST")
    series = np.vstack([ucr(name, split) for split in splits])
    rows = min(rows, len(series) // 2)
    return series[:rows], series[rows:][-columns:]


@functools.cache
def paper(name: str, ratio: float) -> list[Runs]:
    """A set's first twelve series, compressed at a space-saving ratio."""
    if DATA:
        rows = (line.split("\t") for line in (DATA / "ucr/apca.tsv").open())
        fits = [
            np.array(row[4].split(), dtype=int)
            for row in rows
            if row[0] == name and float(row[2]) == ratio
        ]
    else:
        size, rng = PAPER_SETS[name], seeded(name, ratio)
        inner = round((1 - ratio) * size) - 1
        cuts = (rng.choice(size - 1, inner, replace=False) + 1 for _ in range(12))
        fits = [np.diff([0, *sorted(cut), size]) for cut in cuts]
    return [
        Runs(np.add.reduceat(series, np.cumsum(lengths) - lengths) / lengths, lengths)
        for series, lengths in zip(ucr(name), fits, strict=False)
    ]


def _day(
    rng: np.random.Generator, bursts: int, runs: int, watts: int, size: int = 86400
) -> Runs:
    day = np.zeros(size)
    for start in rng.integers(size, size=bursts):
        levels = np.round(watts + np.sqrt(watts) * rng.normal(size=runs))
        burst = np.repeat(levels, rng.integers(1, 7, runs))[: size - start]
        day[start : start + len(burst)] = burst
    return encode(day)


@functools.cache
def days(appliance: str, count: int | None = 9) -> list[Runs]:
    """Days of watts at 1 Hz: the first few, or all."""
    if DATA:
        return [
            table(p) for p in sorted((DATA / "power" / appliance).iterdir())[:count]
        ]
    rng = seeded(appliance)
    return [_day(rng, *APPLIANCES[appliance]) for _ in range(count or 20)]


# For made-up ordinary days: the idle watts, the samples between flickers, and the bursts a day.
HOUSEHOLD = {
    "coffee": (2, 8, 3),
    "desktop": (90, 3, 4),
    "fountain": (30, 9, 0),
    "laptop": (20, 4, 6),
    "monitor": (1, 12, 3),
    "printer": (5, 9, 2),
    "receiver": (0, 10, 0),
    "router": (9, 6, 0),
    "stove": (3, 15, 2),
    "subwoofer": (8, 8, 2),
    "switch": (4, 10, 0),
    "television": (1, 10, 2),
}
TWO_LEVELS = ("receiver", "switch")
# The options for a device's days, from its first day.
HOUSEHOLD_OPTIONS = {
    "plain": lambda day: {},
    "window": lambda day: {"window": 3600},
    "penalty": lambda day: {"penalty": day.decode().var() / 10},
}
# The days as real values. A last word may name options, or `align`.
FORMS = {
    "tenths": lambda x: Runs(x.values / 10, x.lengths),
    "float32 tenths": lambda x: Runs((x.values / 10 + 0.1).astype("f4"), x.lengths),
    **dict.fromkeys(["normalised", "normalised window"], lambda x: rledtw.normalize(x)),
    **dict.fromkeys(
        ["middling", "middling align"], lambda x: rledtw.normalize(x.resample(10))
    ),
}


@functools.cache
def household(device: str) -> list[Runs]:
    """Five days of an ordinary device's watts at 1 Hz, whose meter flickers."""
    if DATA:
        return [table(p) for p in sorted((DATA / "household" / device).iterdir())]
    rng, (idle, pause, bursts) = seeded(device), HOUSEHOLD[device]
    flickers = (np.cumsum(rng.random(86400) < 1 / pause) % 2 for _ in range(5))
    return [
        encode(idle + 2 * own + _day(rng, bursts, 900, 100).decode())
        for own in flickers
    ]


def shared_job(job: str, device: str) -> list[functools.partial[object]]:
    """Calls that take `workers`: on a device's days, or the search of the washer's log."""
    if job == "search":
        query, log, spans = cycles("washer")
        return [functools.partial(rledtw.search, query, log, len(spans))]
    days = household(device)
    options = HOUSEHOLD_OPTIONS.get(job, lambda _: {})(days[0])
    function = rledtw.align if job == "align" else rledtw.distance
    return [functools.partial(function, *pair, **options) for pair in pairwise(days)]


def whole_costs(states: int) -> tuple[Runs, Runs, np.ndarray]:
    """Two made-up series of 6,000 states, and a table of costs from 1 to 9."""
    rng = seeded("table", states)
    table = np.triu(rng.integers(1, 10, (states, states)), 1)
    return *map(encode, rng.integers(states, size=(2, 6000))), table + table.T


def activity() -> list[Runs]:
    """Days of people, with one of four activities for each five minutes."""
    if DATA:
        days = (DATA / "activity/days.txt").read_text().split()
        return [encode(["HWTO".index(letter) for letter in day]) for day in days]
    return made_up_activity(2229)


def made_up_activity(count: int) -> list[Runs]:
    rng = seeded("activity")
    cuts = (np.sort(rng.integers(288, size=8)) for _ in range(count))
    return [Runs(rng.integers(4, size=9), np.diff([0, *own, 288])) for own in cuts]


def plug_days() -> list[tuple[str, Runs]]:
    """All days of the kettle, the toaster and the washer, each with its plug."""
    return [(plug, day) for plug in CYCLES for day in days(plug, None)]


def kettle_months() -> list[Runs]:
    """Two series of 24 days."""
    if DATA:
        return [
            table(DATA / f"power/kettle-{p}-24-days.csv") for p in ("first", "last")
        ]
    rng = seeded("months")
    return [_day(rng, 24 * 6, 12, 2600, 24 * 86400) for _ in range(2)]


def motion() -> list[Runs]:
    """Two binary sensors over about a month."""
    if DATA:
        return [
            table(DATA / f"sensors/{p}-motion.csv") for p in ("kitchen", "bathroom")
        ]
    rng = seeded("motion")
    return [Runs(np.arange(k) % 2, rng.geometric(k / 2.4e6, k)) for k in (13000, 5000)]


def dense(size: int) -> list[Runs]:
    """Two made-up random walks."""
    return [encode(walk) for walk in seeded(size).normal(size=(2, size)).cumsum(axis=1)]


def walks(size: int, channels: int) -> list[np.ndarray]:
    """Two made-up random walks in several channels."""
    return list(seeded(size, channels).normal(size=(2, size, channels)).cumsum(axis=1))


def basic_motions() -> np.ndarray:
    """80 series of 100 samples in 6 channels."""
    if DATA:
        return np.ascontiguousarray(np.load(DATA / "channels/BasicMotions.npy"), float)
    return seeded("motions").normal(size=(80, 100, 6))


LONG = {
    "kettle days": functools.partial(days, "kettle"),
    "toaster days": functools.partial(days, "toaster"),
    "washer days": functools.partial(days, "washer"),
    "fridge days": functools.partial(days, "fridge"),
    "dense 20,000": functools.partial(dense, 20_000),
    "24-day kettle": kettle_months,
}
FILE_KINDS = ("samples", "runs", "log")


def made_up_file(folder: Path, kind: str, rows: int) -> Path:
    values = (seeded(kind).integers(30_000, size=rows) / 10).astype(str)
    if kind == "samples":
        lines = ["watts", *values]
    elif kind == "runs":
        lines = ["value,length", *(f"{value},7" for value in values)]
    else:
        times = (np.datetime64("2024-01-01T00:00:00") + np.arange(rows)).astype(str)
        lines = ["time,watts", *map(",".join, zip(times, values, strict=True))]
    path = folder / f"{kind}-{rows}.csv"
    path.write_text("\n".join(lines))
    return path


# For each plug: the watts above which it runs, the longest pause within a cycle, the
# shortest cycle and the query's margin, in seconds.
CYCLES = {
    "kettle": (500, 30, 20, 10),
    "toaster": (300, 30, 20, 10),
    "washer": (20, 900, 1800, 60),
}


def joined(series: list[Runs]) -> Runs:
    return Runs(
        *(
            np.concatenate([getattr(x, a) for x in series])
            for a in ("values", "lengths")
        )
    )


@functools.cache
def cycles(plug: str) -> tuple[Runs, Runs, np.ndarray]:
    """A plug's cycle of median length, its nine days joined, and each cycle's start and stop."""
    threshold, pause, shortest, margin = CYCLES[plug]
    log = joined(days(plug))
    on = np.flatnonzero(log.decode() > threshold)
    breaks = np.flatnonzero(np.diff(on) > pause)
    spans = np.column_stack([on[[0, *(breaks + 1)]], on[[*breaks, -1]] + 1])
    spans = spans[np.diff(spans).ravel() >= shortest]
    start, stop = spans[
        np.argsort(np.diff(spans).ravel(), kind="stable")[len(spans) // 2]
    ]
    return log[max(0, start - margin) : stop + margin], log, spans


def hypnograms() -> list[Runs]:
    """Nights of five sleep stages."""
    if DATA:
        rows = (line.split()[1:] for line in (DATA / "sleep/hypnograms.tsv").open())
        nights = [np.array(row, dtype=int) for row in rows][::5]
        return [encode(night[night >= 0]) for night in nights]
    rng = seeded("sleep")
    return [
        Runs(rng.integers(5, size=150), rng.geometric(0.15, 150)) for _ in range(25)
    ]


def labels(name: str, split: str = "TRAIN") -> np.ndarray:
    """The classes of the series that `ucr` gives."""
    if DATA:
        return np.loadtxt(DATA / "ucr" / f"{name}_{split}.tsv", usecols=0)
    return np.arange(len(ucr(name, split))) % 3
