"""`Runs`, and how it is built from arrays."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import chain, repeat
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from rledtw._engine.opening import opening
from rledtw._series import agreement, arithmetic, frames, positions, resampling
from rledtw._series.about import NOTHING, About, as_names
from rledtw._series.arrays import inputs
from rledtw._series.arrays.inputs import Floats
from rledtw._series.arrays.states import States, as_numbers, coding_of, holds_labels
from rledtw._series.events.options import Sampling
from rledtw._series.series import Series, ends_of
from rledtw._series.times.clock import Clock, as_samples
from rledtw._system import memory
from rledtw._system.checks import HOLD, START

_SIDES = False, True  # whether a series is on the right of an operator


class Runs(Series):
    """A run-length encoded series: `values[i]` repeated `lengths[i]` times.

    `values` has shape (k,) or (k, channels). A `Runs` is immutable and canonical:
    equal neighbours are merged and runs of length zero are dropped. `len()` and
    integer indices count samples, and nothing expands the series.

    It may also know its first sample's time (`start`), the time between samples (`step`),
    the labels that its values stand for (`states`, as for `encode`) and its channels'
    `names`. Series of labels are compared by label. With a start and a step, it can be
    sliced by time. `+`, `-`, `*` and `/` take numbers and other `Runs`.

    >>> Runs([0, 0, 5], [2, 1, 4])
    Runs([0, 5], [3, 4])
    >>> x = Runs([0, 5], [60, 30], start="2026-03-02 07:00", step="1min")
    >>> x["2026-03-02 07:50":"2026-03-02 08:05"].lengths.tolist()
    [10, 5]
    """

    __module__ = "rledtw"  # pickles name the public class
    __slots__ = ()
    # Between those of NumPy's numbers and arrays, so that only numbers leave their turn to us.
    __array_priority__ = -1.0

    def __new__(
        cls,
        values: ArrayLike,
        lengths: ArrayLike,
        *,
        start: Any = None,
        step: Any = None,
        states: Any = None,
        names: Any = None,
    ) -> Runs:
        array, coding = inputs.as_array(values, "values"), States.given(states)
        labelled = coding is not None and (coding.grows or holds_labels(array))
        levels = as_numbers(array, "values", coding if labelled else None)
        levels = coding.in_order(levels) if coding and labelled else levels
        sizes = inputs.as_lengths(lengths)
        if len(levels) != len(sizes):
            raise ValueError(
                f"values has {len(levels)} runs, but lengths has {len(sizes)}"
            )
        if not sizes.any():
            raise ValueError("lengths are all 0, so the series is empty")
        inputs.refuse_gaps(levels, "values")
        about = NOTHING
        if not (start is step is states is names is None):
            names = as_names(names, levels.size // len(levels))
            about = About(Clock.given(start, step), coding_of(coding), names)
        return cls._build(levels, sizes, "error", "values", about)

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
        how: str = HOLD,
        stamps: str = START,
        max_gap: Any = None,
        zone: Any = None,
        na_values: Any = None,
    ) -> Runs:
        """Sample a change log: each value holds from its time until the next.

        The samples are at `start + i * step <= end`, by default from the first
        event to the last. Only the events cost time and memory, not the samples.

        Times are numbers, with a number as `step`; or dates or durations (NumPy's,
        Python's, pandas' or ISO 8601 text), with a timedelta or text such as "5min".
        Events may come in any order, and of equal times the last counts. `missing`
        and `states` are as for `encode`, and `na_values` lists numbers that mark no reading.

        With how="mean", a sample is the time-weighted mean of the step that it begins.
        With how="sum" the values are amounts, which add up in each step, and with
        how="increase" they are a running total, whose rise in each step is the sample.
        With stamps="end", each value is for the time up to its event.
        A sample more than `max_gap` after its event is missing. `zone`, such as
        "Europe/Berlin", says where times without one were taken.

        >>> Runs.from_events([0, 10, 25], [1, 4, 2], step=5)
        Runs([1, 4, 2], [2, 3, 1])
        """
        from rledtw._series.events import events

        return events.sample(cls, times, values, Sampling.among(locals()))

    @classmethod
    def from_intervals(
        cls,
        starts: Any,
        ends: Any,
        step: Any,
        *,
        start: Any = None,
        end: Any = None,
        how: str = HOLD,
        zone: Any = None,
    ) -> Runs:
        """1 at the times inside any interval [starts[i], ends[i]), and 0 elsewhere.

        Intervals may overlap. The times and the samples are as for `from_events`, and
        with how="mean" a sample is the share of its step that is inside.

        >>> Runs.from_intervals([2, 7], [4, 8], step=1, start=0)
        Runs([0, 1, 0, 1, 0], [2, 2, 3, 1, 1])
        """
        from rledtw._series.events import events

        return events.cover(cls, starts, ends, Sampling.among(locals()))

    @property
    def start(self) -> Any:
        """The first sample's time: a `datetime`, a `timedelta`, a number or None."""
        clock = self._about.clock
        return None if clock is None or clock.start is None else clock.time(0)

    @property
    def step(self) -> Any:
        """The time between samples: a `timedelta`, a number or None."""
        clock = self._about.clock
        return clock and clock.duration()

    @property
    def states(self) -> Any:
        """The labels: a tuple in the order of their codes, a dict of amounts, or None."""
        coding = self._about.coding
        return coding and coding.as_given()

    @property
    def names(self) -> tuple[str, ...] | None:
        """A name for each channel, or None."""
        return self._about.names

    def time(self, i: Any) -> Any:
        """The time of sample i, or of an array of samples. `len(x)` gives the end.

        An array of dates with a zone holds `datetime` objects, as NumPy's have none.
        """
        return positions.times_of(i, self._about.clock, len(self))

    def to_pandas(self) -> Any:
        """A frame with a row for each run: its `start`, its `end`, and its values or label.

        Without a clock, `start` and `end` count samples.
        """
        return frames.of_runs(self.values, ends_of(self), self._about)

    def decode(self) -> Floats:
        """Every sample, as a new array."""
        memory.require(
            8 * len(self) * self._encoded.channels,
            f"decoding {len(self):,} samples",
            "take a slice first",
        )
        return np.repeat(self.values, self.lengths, axis=0)

    def map(self, function: Callable[[Any], Any]) -> Runs:
        """The series whose runs have `function(x.values)` as their values."""
        return arithmetic.mapped(self, function, "the function's result")

    def resample(self, step: Any, how: str = "mean") -> Runs:
        """The series at a coarser step, counted from its start. The last step may be short.

        `step` is a time such as "1min", or a number of samples; but if the series' step is
        a number, it is in that unit. `how` is "mean", "sum", "hold" for each step's first
        sample, or "increase" for the rise of a running total.
        """
        return resampling.resample(self, step, how)

    def baseline(self, width: Any) -> Runs:
        """The level under everything that is shorter than `width`, in samples or as a time.

        It is the running minimum over that width, and then the running maximum of that.

        >>> Runs([1, 9, 1, 3], [3, 2, 3, 4]).baseline(3)
        Runs([1, 3], [8, 4])
        """
        about = agreement.as_amounts(self._about, "the series")
        samples = as_samples(width, about.clock, "width", least=1, up=True)
        levels = opening(self._encoded, min(samples, len(self)))
        return build(levels, self.lengths, about=about)

    __add__, __radd__ = (arithmetic.operator(np.add, side) for side in _SIDES)
    __sub__, __rsub__ = (arithmetic.operator(np.subtract, side) for side in _SIDES)
    __mul__, __rmul__ = (arithmetic.operator(np.multiply, side) for side in _SIDES)
    __truediv__, __rtruediv__ = (arithmetic.operator(np.divide, s) for s in _SIDES)

    def __neg__(self) -> Runs:
        return self * -1

    def __abs__(self) -> Runs:
        return self.map(np.abs)

    @overload
    def __getitem__(self, key: slice) -> Runs: ...
    @overload
    def __getitem__(self, key: Any) -> Any: ...
    def __getitem__(self, key: Any) -> Any:
        ends, clock = ends_of(self), self._about.clock
        if not isinstance(key, slice):
            index = positions.index(key, clock, len(self))
            return self.values[np.searchsorted(ends, index, "right") - 1]
        picked = positions.picked(key, clock, len(self))
        about = self._about.moved(picked.start, picked.step)
        order = slice(None, None, 1 if picked.step > 0 else -1)
        picked = picked[order]
        first, last = ends.searchsorted((picked[0], picked[-1]), "right").tolist()
        before = ends[first - 1 : last + 1] - picked.start
        if picked.step > 1:
            before = -(-before // min(picked.step, len(self)))
        before[0], before[-1] = 0, len(picked)
        lengths = before[1:] - before[:-1]
        return build(self.values[first - 1 : last][order], lengths[order], about=about)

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
        return self._meaning() == other._meaning()

    def __hash__(self) -> int:
        return hash(self._meaning())

    def _meaning(self) -> tuple[Any, bytes]:
        """The labels or else the values of the runs, and their ends."""
        if not (coding := self._about.coding) or coding.amounts:
            return self._encoded.values, self._encoded.ends
        labels, codes = coding.names(), self.values.ravel().tolist()
        return tuple(labels.get(code, (code,)) for code in codes), self._encoded.ends

    def __sizeof__(self) -> int:
        return object.__sizeof__(self) + self._encoded.__sizeof__()

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("Runs is immutable")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("Runs is immutable")

    def __reduce__(self) -> tuple[Any, ...]:
        # A call of the public constructor on plain lists: the stored form depends
        # on no private name, byte order or version of NumPy.
        call = type(self), (self.values.tolist(), self.lengths.tolist())
        about = self._about.stored()
        return call if about is None else (*call, about)

    def __repr__(self) -> str:
        channels, clock = self._encoded.channels, self._about.clock
        if self.n_runs * channels <= 8:
            values = repr(self.values.tolist()).replace(".0,", ",").replace(".0]", "]")
            states = f", states={self.states!r}" * self._about.is_labels
            return f"Runs({values}, {self.lengths.tolist()}{states})"
        parts = [f"{len(self):,} samples in {self.n_runs:,} runs"]
        if channels > 1:
            parts.append(f"{channels} channels")
        if clock is not None and clock.step is not None:
            parts.append(f"every {clock.spell_step()}")
        if clock is not None and clock.start is not None:
            parts.append(f"from {clock.spell(0)}")
        return f"<Runs: {', '.join(parts)}>"


build, wrap = Runs._build, Runs._wrap
