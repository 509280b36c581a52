"""`Runs`, and the one way in: every series that a function takes goes through here."""

from __future__ import annotations

import operator
from collections.abc import Iterator
from itertools import chain, repeat
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from rledtw._arrays import foreign, inputs, libraries
from rledtw._arrays.inputs import Floats, Ints
from rledtw._arrays.states import States, as_numbers
from rledtw._core.plain import from_plain
from rledtw._core.series import Encoded, from_runs, from_samples
from rledtw._logs import events, logs
from rledtw._logs.sampling import Sampling
from rledtw._series import mistakes
from rledtw._system import memory
from rledtw._times.times import as_times


class Runs:
    """A run-length encoded series: `values[i]` repeated `lengths[i]` times.

    `values` has shape (k,) or (k, channels). A `Runs` is immutable and canonical:
    equal neighbours are merged and runs of length zero are dropped. `len()`,
    indices and slices count samples, and never expand the series.

    >>> Runs([0, 0, 5], [2, 1, 4])
    Runs([0, 5], [3, 4])
    """

    __module__ = "rledtw"  # pickles name the public class
    __slots__ = ("_encoded",)
    _encoded: Encoded

    def __new__(cls, values: ArrayLike, lengths: ArrayLike) -> Runs:
        levels = inputs.as_floats(inputs.as_array(values, "values"), "values")
        sizes = inputs.as_lengths(lengths)
        if len(levels) != len(sizes):
            raise ValueError(
                f"values has {len(levels)} runs, but lengths has {len(sizes)}"
            )
        if not sizes.any():
            raise ValueError("lengths are all 0, so the series is empty")
        inputs.refuse_gaps(levels, "values")
        return _wrap(cls, _encode(levels, sizes, "error", "values"))

    @classmethod
    def from_events(
        cls,
        times: Any,
        values: Any,
        step: Any,
        *,
        start: Any = None,
        end: Any = None,
        missing: inputs.Missing = "error",
        states: Any = None,
        how: str = "hold",
        max_gap: Any = None,
        zone: Any = None,
    ) -> Runs:
        """Sample a change log: each value holds from its time until the next.

        The samples are at `start + i * step <= end`, by default from the first
        event to the last. Only the events cost time and memory, not the samples.

        Times are numbers, with a number as `step`; or dates or durations (NumPy's,
        Python's, pandas' or ISO 8601 text), with a timedelta or text such as "5min".
        Events may come in any order, and of equal times the last counts. `missing`
        and `states` are as for `encode`.

        With how="mean", a sample is the time-weighted mean of the step that it begins.
        A sample more than `max_gap` after its event is missing. `zone`, such as
        "Europe/Berlin", says where times without one were taken.

        >>> Runs.from_events([0, 10, 25], [1, 4, 2], step=5)
        Runs([1, 4, 2], [2, 3, 1])
        """
        sampling = Sampling(step, start, end, missing, how, max_gap, zone)
        if how == "mean" and states is not None:
            raise ValueError(
                'states have no mean, so how="mean" does not go with states='
            )
        moments = as_times(times, "times")
        levels = _event_values(values, States.given(states), len(moments.ticks))
        inputs.refuse_gaps(levels, "values", missing=missing)
        held = events.sample(
            logs.sorted_log(moments, levels, sampling).changes(), sampling
        )
        return _wrap(cls, _encode(held[0], held[1], missing, "values"))

    @classmethod
    def from_intervals(
        cls,
        starts: Any,
        ends: Any,
        step: Any,
        *,
        start: Any = None,
        end: Any = None,
        how: str = "hold",
        zone: Any = None,
    ) -> Runs:
        """1 at the times inside any interval [starts[i], ends[i]), and 0 elsewhere.

        Intervals may overlap. The times and the samples are as for `from_events`, and
        with how="mean" a sample is the share of its step that is inside.

        >>> Runs.from_intervals([2, 7], [4, 8], step=1, start=0)
        Runs([0, 1, 0, 1, 0], [2, 2, 3, 1, 1])
        """
        sampling = Sampling(step, start, end, how=how, zone=zone)
        begins, finishes = as_times(starts, "starts"), as_times(ends, "ends")
        if len(begins.ticks) != len(finishes.ticks):
            raise ValueError(
                f"starts has {len(begins.ticks)} times, but ends has {len(finishes.ticks)}"
            )
        where = "ends is before starts at position {}".format
        covered = events.sample(
            logs.intervals(begins, finishes, None, sampling, where), sampling
        )
        return _wrap(cls, _encode(covered[0], covered[1], "error", "starts"))

    @property
    def values(self) -> Floats:
        """Each run's value: read-only float64, of shape (k,) or (k, channels)."""
        values = np.frombuffer(self._encoded.values)
        channels = self._encoded.channels
        return values.reshape(-1, channels) if channels > 1 else values

    @property
    def lengths(self) -> Ints:
        """Each run's number of samples: read-only int64."""
        lengths = np.diff(ends_of(self))
        lengths.flags.writeable = False
        return lengths

    @property
    def n_runs(self) -> int:
        """The number of runs."""
        return self._encoded.runs

    def decode(self) -> Floats:
        """Every sample, as a new array."""
        memory.require(
            8 * len(self) * self._encoded.channels,
            f"decoding {len(self):,} samples",
            "take a slice first",
        )
        return np.repeat(self.values, self.lengths, axis=0)

    def __len__(self) -> int:
        return self._encoded.size

    @overload
    def __getitem__(self, key: slice) -> Runs: ...
    @overload
    def __getitem__(self, key: int) -> Any: ...
    def __getitem__(self, key: int | slice) -> Any:
        ends = ends_of(self)
        if not isinstance(key, slice):
            index = operator.index(key)
            if not -len(self) <= index < len(self):
                raise IndexError(f"index {index} is outside {len(self)} samples")
            return self.values[np.searchsorted(ends, index % len(self), "right") - 1]
        picked = range(len(self))[key]
        if not picked:
            raise ValueError("the slice is empty, and a series cannot be")
        order = slice(None, None, 1 if picked.step > 0 else -1)
        picked = picked[order]
        first, last = np.searchsorted(ends, [picked[0], picked[-1]], "right") - 1
        step = min(picked.step, len(self))
        before = -((picked.start - ends[first : last + 2]) // step)
        lengths = np.diff(np.clip(before, 0, len(picked)))
        return build(self.values[first : last + 1][order], lengths[order])

    def __iter__(self) -> Iterator[Any]:
        return chain.from_iterable(map(repeat, self.values, self.lengths))

    def __array__(
        self, dtype: DTypeLike | None = None, copy: bool | None = None
    ) -> NDArray[Any]:
        if copy is False:
            raise ValueError("Runs cannot be viewed as an array without decoding")
        return np.asarray(self.decode(), dtype=dtype)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Runs):
            return NotImplemented
        mine, theirs = self._encoded, other._encoded
        return mine.ends == theirs.ends and mine.values == theirs.values

    def __hash__(self) -> int:
        return hash((self._encoded.values, self._encoded.ends))

    def __sizeof__(self) -> int:
        return object.__sizeof__(self) + self._encoded.__sizeof__()

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("Runs is immutable")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("Runs is immutable")

    def __reduce__(self) -> tuple[type[Runs], tuple[list[Any], list[int]]]:
        # A call of the public constructor on plain lists: the stored form depends
        # on no private name, byte order or version of NumPy.
        return type(self), (self.values.tolist(), self.lengths.tolist())

    def __repr__(self) -> str:
        channels = self._encoded.channels
        if self.n_runs * channels > 8:
            more = f", {channels} channels" if channels > 1 else ""
            return f"<Runs: {len(self):,} samples in {self.n_runs:,} runs{more}>"
        values = repr(self.values.tolist()).replace(".0,", ",").replace(".0]", "]")
        return f"Runs({values}, {self.lengths.tolist()})"


def encode(x: Any, *, missing: inputs.Missing = "error", states: Any = None) -> Runs:
    """Run-length encode a series, without loss.

    Takes sequences, NumPy arrays, pandas and Polars series and frames, Arrow arrays
    and tables, and SciPy sparse arrays. Sparse and run-end encoded input is never
    expanded. Time is the first axis; (n,), (n, 1) and (1, n) are all one channel.

    `missing` says what becomes of NaN, masked and null values: "error", "hold"
    (repeat the value before), "drop" (leave the sample out), or a number to fill in.

    `states` turns labels into numbers. It is a sequence, in which a label's place is its
    code, or a mapping from labels to numbers.

    >>> encode([1, 0, 0, 4, 1])
    Runs([1, 0, 4, 1], [1, 2, 1, 1])
    >>> encode(["W", "W", "N2"], states=["W", "N1", "N2"])
    Runs([0, 2], [2, 1])
    """
    inputs.check_missing(missing)
    if states is None:
        return as_runs(x, "x", missing)
    return wrap(as_encoded(x, "x", missing, States.given(states)))


def as_runs(x: Any, name: str, missing: inputs.Missing = "error") -> Runs:
    """`encode`, for an argument that errors should call `name`."""
    return x if isinstance(x, Runs) else _wrap(Runs, as_encoded(x, name, missing))


def as_encoded(
    x: Any, name: str, missing: inputs.Missing = "error", states: States | None = None
) -> Encoded:
    """The compiled form of any series. Without `states`, it cannot have labels."""
    if states is None or states.grows:
        encoded = x._encoded if isinstance(x, Runs) else from_plain(x)
        if encoded is not None:
            if states is not None:
                states.note_numbers(name)
            return encoded
    elif isinstance(x, Runs):
        return _encode(states.to_floats(x.values, name), x.lengths, missing, name)
    unpacked = foreign.unpack(x, foreign.Argument(name, states))
    if unpacked is None:
        mistakes.refuse_pairs(x, name)
        array = inputs.as_array(x, name)
        unpacked = (
            as_numbers(array[0] if array.shape[:-1] == (1,) else array, name, states),
            None,
        )
    values, lengths = unpacked
    inputs.refuse_axes(values, name)
    if values.ndim == 2 and (len(values) if lengths is None else lengths.sum()) == 1:
        # One row is one channel, in any container.
        values, lengths = values[0 if lengths is None else lengths.argmax()], None
    mistakes.warn_of_change_log(x, name)
    return _encode(values, lengths, missing, name)


def _event_values(values: Any, states: States | None, count: int) -> Floats:
    """One row of values for each event."""
    sparse = libraries.identify(values).shape == "sparse"
    levels = foreign.samples(values, foreign.Argument("values", states))
    inputs.refuse_axes(levels, "values")
    rows = values.shape[0] if sparse else len(levels)
    if rows != count:
        raise ValueError(f"times has {count} events, but values has {rows}")
    return levels.reshape(count, -1) if sparse else levels


def build(
    values: Floats,
    lengths: Ints | None,
    missing: inputs.Missing = "error",
    name: str = "x",
) -> Runs:
    """`Runs` from float64 values and int64 lengths that need no more checks."""
    return _wrap(Runs, _encode(values, lengths, missing, name))


def ends_of(runs: Runs) -> Ints:
    """0, then the number of samples up to the end of each run."""
    return np.frombuffer(runs._encoded.ends, dtype=np.int64)


def flattened(values: Floats) -> Floats:
    """Values as compiled code reads them."""
    flat = values.ravel()
    return flat if flat.flags.aligned else flat.copy()


def wrap(encoded: Encoded) -> Runs:
    """`Runs` for a compiled series that is finite."""
    return _wrap(Runs, encoded)


def _encode(
    values: Floats, lengths: Ints | None, missing: inputs.Missing, name: str
) -> Encoded:
    if lengths is None:
        (encoded,) = from_samples(
            flattened(values), len(values), values.size // len(values)
        )
    else:
        encoded = from_runs(flattened(values), np.ascontiguousarray(lengths))
    if encoded.finite:
        return encoded
    if lengths is not None:
        values, lengths = values[lengths > 0], lengths[lengths > 0]
    return _encode(*inputs.repair(values, lengths, missing, name), missing, name)


def _wrap(cls: type[Runs], encoded: Encoded) -> Runs:
    runs = object.__new__(cls)
    object.__setattr__(runs, "_encoded", encoded)
    return runs
