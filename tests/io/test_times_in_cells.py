"""Times in parts, and in spellings that loggers have. All the data is made up."""

import datetime as dt

import pytest
from made_up_tables import D

from rledtw import encode

LATE = dt.datetime(2025, 1, 1, 22)


@pytest.mark.parametrize(
    ("text", "options", "start"),
    [
        ("date,time,v / 2025-01-01,22.00.00,1 / 2025-01-01,23.00.00,2", {}, LATE),
        (
            "date,time,v / 2025-01-01,10.11.12,1 / 2025-01-01,11.11.12,2",
            {},
            LATE.replace(hour=10, minute=11, second=12),
        ),
        ("time,v / @22.00.00,1 / @23.00.00,2", {}, LATE),
        ("time,v / 22.00.00,1 / 23.00.00,2", {}, dt.timedelta(hours=22)),
        ("time,v / 2025-01-01_22:00:00,1 / 2025-01-01_23:00:00,2", {}, LATE),
        ("time,v / 2025-01-01_22-00-00,1 / 2025-01-01_23-00-00,2", {}, LATE),
        ("'time','v' / '@22:00:00',1 / '@23:00:00',2", {}, LATE),
        ("time,v / 0 days 23:00:00,1 / 1 days 00:00:00,2", {}, dt.timedelta(hours=23)),
        ("time,v / 99:30,1 / 100:30,2", {}, dt.timedelta(hours=99.5)),
        ("Date,Hour,MW / 2025-01-01,22,1 / 2025-01-01,23,2", {}, LATE),
        (
            "Date,Hour,MW / 20250101,22,1 / 20250101,23,2",
            {"time": ("Hour", "Date")},
            LATE,
        ),
        (
            "Tag,Std,MW / 2025-01-01,22,1 / 2025-01-01,23,2",
            {"time": ("Tag", "Std")},
            LATE,
        ),
        ("year,month,day,hour,v / 2025,1,1,22,1 / 2025,1,1,23,2", {}, LATE),
        ("day,month,year,time,v / 1,1,2025,22:00,1 / 1,1,2025,23:00,2", {}, LATE),
        ("a,b,c,d,e,v / 25,1,1,22,0,1 / 25,1,1,23,0,2", {"time": tuple("abcde")}, LATE),
        (
            "time,v / @21:00Z,0 / @22:00Z,1 / @23:00Z,2",
            {"start": f"{D} 22:00"},
            LATE.replace(tzinfo=dt.UTC),
        ),
        (
            "time,v / @21:00+02:00,0 / @22:00+02:00,1 / @23:00+02:00,2",
            {"start": f"{D} 22:00"},
            LATE.replace(hour=20, tzinfo=dt.UTC),
        ),
    ],
)
def test_two_hours(read, text, options, start):
    x = read(text, **options)
    assert (x, x.start, x.step) == (encode([1, 2]), start, dt.timedelta(hours=1))


def test_hours_from_1_to_24(read):
    text = "Date,Hour,MW / " + " / ".join(
        f"{D},{hour},{hour % 5}" for hour in range(1, 25)
    )
    assert read(text, stamps="start").start.hour == 1
    assert read(text).start.hour == 0
    assert read(text, stamps="end").start.hour == 0


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("2025,2,30,0", "a day that its month lacks"),
        ("2025,1,1,48", "'48', which is no hour"),
    ],
)
def test_parts_that_are_no_time(read, row, message):
    with pytest.raises(ValueError, match=f"line 3 has {message}"):
        read(f"year,month,day,hour,v / 2025,1,1,0,1 / {row},2")
