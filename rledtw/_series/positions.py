"""From times to the samples of a series, and back."""

from __future__ import annotations

import numbers
import operator
from typing import Any

import numpy as np

from rledtw._series.times import clock as clocks
from rledtw._series.times import times
from rledtw._series.times.clock import Clock
from rledtw._system import checks


def _counts_samples(key: Any) -> bool:
    """Integers count samples, whatever the clock."""
    is_array = isinstance(key, np.ndarray)
    if isinstance(key, np.timedelta64) or (is_array and key.dtype.kind in "mM"):
        return False
    return key is None or hasattr(key, "__index__")


def _running(clock: Clock | None, key: Any) -> Clock:
    """The clock for a key that can only be a time."""
    numeric = clock is not None and clock.kind == times.NUMBER
    is_number = isinstance(key, numbers.Real) and not isinstance(key, np.timedelta64)
    if isinstance(key, list | tuple) or (is_number and not numeric):
        raise TypeError(
            f"a series is indexed by whole samples or by times, not {key!r}"
        )
    return clocks.running(clock, f"{key!r} is not a number of samples")


def _outside(what: str, clock: Clock, size: int) -> str:
    return (
        f"{what}, as the series runs from {clock.spell(0)} to {clock.spell(size)}; pass "
        "times between those"
    )


def index(key: Any, clock: Clock | None, size: int) -> int:
    """The sample, from 0, that has this number or that holds at this time."""
    if _counts_samples(key):
        sample = operator.index(key)
        if not -size <= sample < size:
            raise IndexError(f"index {sample} is outside {size} samples")
        return sample % size
    clock = _running(clock, key)
    sample = clock.last_until(clock.moment(key, "the index"), size)
    if not 0 <= sample < size:
        raise IndexError(_outside(f"there is no sample at {key}", clock, size))
    return sample


def picked(key: slice, clock: Clock | None, size: int) -> range:
    """The samples of a slice, whose ends and stride may be times."""
    stride = key.step
    if checks.is_time(stride):
        stride = clocks.in_samples(key.step, clock, "the stride")
        if not stride or stride != clocks.in_samples(key.step, clock, "", up=True):
            raise ValueError(f"the stride is {key.step!r}, not a whole number of steps")
    start, stop = (
        end if _counts_samples(end) else None for end in (key.start, key.stop)
    )
    samples = range(size)[start:stop:stride]
    ends, timed = [samples.start, samples.stop], False
    for side, given in enumerate((key.start, key.stop)):
        if not _counts_samples(given):
            clock, timed = _running(clock, given), True
            time = clock.moment(given, f"the slice's {('start', 'stop')[side]}")
            if samples.step > 0:
                ends[side] = min(max(clock.first_from(time, size), 0), size)
            else:
                ends[side] = min(max(clock.last_until(time, size), -1), size - 1)
    samples = range(ends[0], ends[1], samples.step)
    if samples:
        return samples
    if timed and clock is not None:
        between = f"from {key.start or 'its start'} to {key.stop or 'its end'}"
        raise ValueError(_outside(f"the slice {between} is empty", clock, size))
    raise ValueError("the slice is empty, and a series cannot be")


def times_of(samples: Any, clock: Clock | None, size: int) -> Any:
    """The time of a sample, or an array of the times of some. `size` itself is the end."""
    clock = clocks.running(clock, "a sample's time is wanted")
    array = np.asarray(samples)
    if array.size and array.dtype.kind not in "iu":
        raise TypeError(f"samples are counted by whole numbers, not {samples!r}")
    outside = (array < -size) | (array > size)
    if outside.any():
        raise IndexError(f"index {array[outside].flat[0]} is outside {size} samples")
    array = array.astype(np.int64)
    array = np.where(array < 0, array + size, array)
    if not array.ndim:
        return clock.time(int(array))
    if clock.kind != times.AWARE:
        return clock.array(array)
    return np.array(clock.times(array.ravel()), dtype=object).reshape(array.shape)
