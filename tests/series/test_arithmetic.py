"""Arithmetic and `resample`, against NumPy and pandas on the expanded series."""

import datetime as dt
import operator

import numpy as np
import pandas as pd
import pytest

import rledtw
from rledtw import Runs

OPERATIONS = [operator.add, operator.sub, operator.mul, operator.truediv]
ZONES = [None, "UTC", "Europe/Berlin"]
LABELS = rledtw.encode(["off", "on", "on", "off"], states=["off", "on"])


def some_runs(rng, channels=1, **about):
    k = rng.integers(1, 12)
    values = rng.choice([-2.5, 0.1, 1, 7, 300], (k, channels))
    return Runs(values, rng.integers(1, 30, k), **about)


def expanded(x):
    index = pd.date_range(x.start, periods=len(x), freq=x.step)
    return pd.DataFrame(x.decode(), index)


def assert_like(x, frame):
    np.testing.assert_allclose(
        x.decode().reshape(len(x), -1), frame.to_numpy(), rtol=1e-12, atol=1e-12
    )
    assert list(map(pd.Timestamp, x.time(np.arange(len(x))))) == list(frame.index)


def some_start(rng, zone):
    """Shortly before the clocks go forward or back."""
    day = pd.Timestamp(
        str(rng.choice(["2026-03-28 21:00", "2026-10-24 21:00"])), tz=zone
    )
    return day + pd.Timedelta(minutes=10 * int(rng.integers(6)))


@pytest.mark.parametrize("operation", OPERATIONS)
@pytest.mark.parametrize("channels", [1, 3])
def test_numbers_and_series(operation, channels):
    rng = np.random.default_rng(channels)
    for _ in range(50):
        x = some_runs(rng, channels)
        y = rledtw.concatenate([some_runs(rng, channels)] * len(x))[: len(x)]
        assert operation(x, y) == rledtw.encode(operation(x.decode(), y.decode()))
        for number in (3, -0.7, True, np.float64(2), np.int8(5), np.float32(0.5)):
            assert operation(x, number) == rledtw.encode(operation(x.decode(), number))
            assert operation(number, x) == rledtw.encode(operation(number, x.decode()))
        assert abs(x) == rledtw.encode(abs(x.decode()))
        assert -x == rledtw.encode(-x.decode())
        assert sum([x, y, x]) == x + y + x


@pytest.mark.parametrize("operation", OPERATIONS)
@pytest.mark.parametrize("zone", ZONES)
def test_over_the_time_that_both_cover(operation, zone):
    rng = np.random.default_rng(1)
    for _ in range(30):
        start, shift = some_start(rng, zone), int(rng.integers(4))
        x = some_runs(rng, start=start, step="10min")
        shift = min(shift, len(x) - 1)
        y = some_runs(rng, start=start + shift * x.step, step="10min")
        for a, b in (x, y), (y, x):
            found = operation(a, b)
            assert_like(found, operation(expanded(a), expanded(b)).dropna())
            assert found.step == x.step


def test_nothing_is_expanded():
    x = Runs([1, 4], [10**15, 10**15], start=0, step=2, names="watts")
    found = np.float64(2) * x - x / x
    assert found == Runs([1, 7], x.lengths) and found.names == ("watts",)
    assert x.map(np.sqrt) == Runs([1, 2], x.lengths)
    assert x.resample(2 * 10**3) == Runs([1, 4], [10**12, 10**12])


def test_one_channel_goes_with_several():
    both = Runs([[1, 2], [3, 4]], [1, 2], names=["a", "b"])
    found = both * Runs([10, 0], [2, 1])
    assert found.decode().tolist() == [[10, 20], [30, 40], [0, 0]]
    assert found.names == ("a", "b")
    total = both.map(lambda values: values.sum(axis=1))
    assert total == Runs([3, 7], [1, 2]) and total.names is None


def test_numpy_still_gives_arrays():
    x = Runs([1, 2], [1, 2])
    samples = x.decode()
    calls = [
        np.sqrt,
        lambda x: np.add(x, 1),
        lambda x: samples * x,
        lambda x: x - samples,
    ]
    for call in calls:
        assert type(call(x)) is np.ndarray and np.array_equal(call(x), call(samples))
    assert (x == 2, x != 2, x != x, x != x + 1) == (False, True, False, True)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda x: LABELS + 1, TypeError, "holds labels"),
        (lambda x: x * LABELS, TypeError, "the right series holds labels"),
        (lambda x: abs(LABELS), TypeError, "holds labels"),
        (lambda x: LABELS.resample(2), TypeError, "holds labels"),
        (lambda x: x + x[::2], ValueError, "same step="),
        (lambda x: x[:1] + x[2:], ValueError, "share no time"),
        (lambda x: Runs([1], [3]) + Runs([1], [4]), ValueError, "3.*4"),
        (lambda x: 1 / x, ValueError, "inf at position 0"),
        (lambda x: x / x, ValueError, "nan at position 0"),
        (lambda x: x * 1e308, ValueError, "inf at position 2"),
        (lambda x: x + float("nan"), ValueError, "nan at position 0"),
        (lambda x: x + 10**400, ValueError, "too large"),
        (lambda x: (x - 1).map(np.sqrt), ValueError, "nan at position 0"),
        (lambda x: x.map(np.sum), ValueError, "for each of 2 runs"),
        (lambda x: x + "1", TypeError, "unsupported operand"),
        (lambda x: x.resample("90s"), ValueError, "whole number of"),
        (lambda x: x.resample("1s"), ValueError, "whole number of"),
        (lambda x: x.resample(2, "max"), ValueError, "how must be"),
        (lambda x: Runs([1], [4]).resample("1min"), ValueError, "step"),
        (lambda x: (x * 3e307).resample(2, "sum"), ValueError, "the sum is inf"),
    ],
)
def test_errors(call, error, words):
    with pytest.raises(error, match=words):
        call(Runs([0, 5], [2, 2], start="2026-03-02", step="1min"))


@pytest.mark.parametrize("how", ["mean", "sum", "hold"])
@pytest.mark.parametrize("zone", ZONES)
def test_resample(how, zone):
    rng = np.random.default_rng(2)
    for _ in range(40):
        x = some_runs(
            rng, rng.integers(1, 3), start=some_start(rng, zone), step="10min"
        )
        width = int(rng.choice([1, 2, 3, 7, 50, 1000]))
        step = dt.timedelta(minutes=10 * width)
        bins = expanded(x).resample(step, origin="start")
        found = x.resample(f"{10 * width}min", how)
        assert_like(found, bins.agg("first" if how == "hold" else how))
        assert found.step == step and found == x.resample(width, how)


@pytest.mark.parametrize("start", ["2026-03-27", "2026-10-23"])
def test_days_follow_the_calendar(start):
    rng = np.random.default_rng(3)
    start = pd.Timestamp(start, tz="Europe/Berlin")
    x = Runs(rng.integers(9, size=30), np.full(30, 4), start=start, step="1h")
    assert_like(x.resample("1d", "sum"), expanded(x).resample("1D").sum())


def test_an_increase_is_that_of_reading():
    rng = np.random.default_rng(4)
    for _ in range(40):
        total = np.cumsum(rng.choice([0, 0, 0, 1, 5], rng.integers(8, 60)))
        x = Runs.from_events(np.arange(len(total)), total, 1)
        expected = np.diff([*total[: len(total) - 1 : 3], total[-1]])
        assert x.resample(3, "increase").decode().tolist() == expected.tolist()
    assert rledtw.encode([5, 9, 2, 3]).resample(3, "increase") == Runs([7], [1])


def test_labels_are_held():
    found = LABELS.resample(2, "hold")
    assert found == Runs([0, 1], [1, 1], states=LABELS.states)
