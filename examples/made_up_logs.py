"""Write the made-up logs that the manual uses.

python examples/made_up_logs.py examples
"""

import gzip
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np

MIDNIGHT = np.datetime64("2026-03-01T23:00:00")  # of a Monday in Berlin, in UTC

# Watts and minutes: heating, washing in turns, and spinning.
WASH = [(2000, 18), (250, 12), (60, 6), (250, 12), (60, 6), (600, 10)]
RINSE = [(250, 5), (600, 4)]
PROGRAMS = {
    "cotton": [(2000, 22), (250, 35), (60, 5), (500, 6), (200, 25), (60, 5), (700, 14)],
    "quick": [(2000, 9), (250, 14), (60, 3), (700, 8)],
    "hot": [(120, 12), (2000, 40), (250, 20), (2000, 8), (200, 40), (700, 12)],
    "drum clean": [(900, 15), (60, 10), (1400, 35), (60, 10)],
}
# The hours at which the washes of each day of the week begin.
WEEK = [[7], [], [7], [], [], [11, 17], []]
# Stages and minutes.
SOUND = [("W", 12), ("N1", 6), *[("N2", 35), ("N3", 30), ("REM", 20)] * 4]
BROKEN = [("W", 40), ("N1", 12), *[("N2", 35), ("W", 20), ("N1", 25)] * 4]


def history(rng: np.random.Generator) -> Iterator[str]:
    """Three weeks of a washing machine and a door, as Home Assistant exports them."""

    def row(entity: str, state: object, second: float) -> str:
        return f"{entity},{state},{MIDNIGHT + int(second)}.000Z"

    yield "# Made up: three weeks of a washing machine's watts, and of a door."
    yield "entity_id,state,last_changed"
    yield row("sensor.washer_power", 0, 0)
    for day, hours in enumerate(WEEK * 3):
        programmes = [(hour, WASH) for hour in hours] + [(20, RINSE)] * (day % 5 == 3)
        for hour, steps in programmes:
            second = 3600 * (24 * day + hour + rng.uniform(-0.5, 0.5))
            for watts, minutes in [*steps, (0, 0)]:
                state = round(watts * rng.uniform(0.96, 1.04))
                yield row("sensor.washer_power", state, second)
                second += 60 * minutes * rng.uniform(0.8, 1.2)
    yield row("sensor.washer_power", 0, 21 * 86400)
    for second, state in (0, "off"), (27000, "on"), (27040, "off"):
        yield row("binary_sensor.door", state, second)


def plug(rng: np.random.Generator) -> Iterator[tuple[str, str]]:
    """A file for each of three weeks of a plug that flickers, with an outage and a fault."""
    watts = np.zeros(21 * 1440)  # for each minute
    for day, hours in enumerate(WEEK * 3):
        for hour in hours:
            minute = 1440 * day + 60 * hour + (rng.integers(-30, 30) if day else 5)
            stuck = [(2000, 150)] * (day == 16)  # the heater does not stop
            for level, minutes in [*WASH[:3], *stuck, *WASH[3:]]:
                stop = minute + round(minutes * rng.uniform(0.8, 1.2))
                watts[minute:stop], minute = level * rng.uniform(0.96, 1.04), stop
    watts += rng.integers(1, 3, len(watts)) + np.sqrt(watts) * rng.random(len(watts))
    minutes = np.arange(0, len(watts), 2)
    minutes = minutes[(minutes < 1440 * 10 + 500) | (minutes > 1440 * 10 + 900)]
    for week in range(3):
        own = minutes[minutes // (7 * 1440) == week]
        times = np.datetime64("2026-03-02T00:00:00") + 60 * own
        rows = map("{},{:.0f}".format, times, watts[own])
        head = ["# Made up: a week of a washing machine's plug.", "time,watts"]
        yield f"week-{week + 1}.csv.gz", "\n".join([*head, *rows, ""])


def laundry(rng: np.random.Generator) -> Iterator[tuple[str, str]]:
    """A file for each of three weeks of a wash a day, in three programs and at last a fourth."""
    programs = [
        *rng.permutation(["cotton", "quick", "hot", "cotton", "quick"] * 4),
        "drum clean",
    ]
    for week in range(3):
        rows = {7 * 86400 * week: 1}
        for day in range(7 * week, 7 * week + 7):
            second = 86400 * day + rng.integers(7 * 3600, 20 * 3600)
            for level, minutes in PROGRAMS[programs[day]]:
                stop = second + round(60 * minutes * rng.uniform(0.92, 1.08))
                for tick in range(second, stop, 30):
                    rows[tick] = round(level + 2 * np.sqrt(level) * rng.normal())
                second = stop
            rows[second] = 1
        rows[7 * 86400 * (week + 1) - 1] = 1
        times = np.datetime64("2026-03-02T00:00:00") + np.array(list(rows))
        head = [
            "# Made up: a week of a washing machine with several programs.",
            "time,watts",
        ]
        lines = map("{},{}".format, times, rows.values())
        yield f"week-{week + 1}.csv.gz", "\n".join([*head, *lines, ""])


def home(rng: np.random.Generator) -> Iterator[tuple[str, str]]:
    """Five days of one meter: a wash a day on a drifting base, a fridge, a kettle and an oven."""
    minutes = np.arange(5 * 1440)
    watts = 600 + 450 * np.sin(minutes / 290) + 90 * (minutes % 55 < 20)
    for day in range(5):
        minute = 1440 * day + (rng.integers(7 * 60, 20 * 60) if day else 8 * 60)
        for level, length in WASH:
            stop = minute + round(length * rng.uniform(0.9, 1.1))
            watts[minute:stop] += level
            minute = stop
        for start in 1440 * day + rng.integers(6 * 60, 23 * 60, 5):
            watts[start : start + 3] += 2400
        start = 1440 * day + rng.integers(17 * 60, 19 * 60)
        watts[start : start + rng.integers(20, 70)] += 1300 * (day % 2)
    times = np.datetime64("2026-03-02T00:00:00") + 60 * minutes
    rows = map("{},{:.0f}".format, times, watts + 8 * rng.normal(size=len(watts)))
    head = ["# Made up: five days of a whole home's meter.", "time,watts"]
    yield "meter.csv.gz", "\n".join([*head, *rows, ""])


def nights(rng: np.random.Generator) -> Iterator[str]:
    yield "# Made up: the sleep stages of six nights."
    yield "night,time,stage"
    for night, stages in enumerate([SOUND, BROKEN, SOUND, SOUND, BROKEN, BROKEN]):
        second = 86400 * night
        for stage, minutes in [*stages, ("W", 0)]:
            yield f"{night + 1},{MIDNIGHT + second},{stage}"
            second += 30 * round(2 * minutes * rng.uniform(0.6, 1.4))


for log in (history, nights):
    lines = log(np.random.default_rng(0))
    Path(sys.argv[1], f"{log.__name__}.csv").write_text("\n".join(lines) + "\n")

for logs in (plug, laundry, home):
    folder = Path(sys.argv[1], logs.__name__)
    folder.mkdir(exist_ok=True)
    for name, text in logs(np.random.default_rng(0)):
        (folder / name).write_bytes(gzip.compress(text.encode(), mtime=0))
