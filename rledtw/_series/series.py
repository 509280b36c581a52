"""What a series is made of. `Runs` adds its public methods to this."""

from __future__ import annotations

from typing import Self

import numpy as np

from rledtw._core.encoded import Encoded, from_runs, from_samples
from rledtw._series.about import NOTHING, About
from rledtw._series.arrays import inputs
from rledtw._series.arrays.inputs import Floats, Ints


class Series:
    __slots__ = ("_about", "_encoded", "_units")
    _encoded: Encoded
    _about: About
    _units: object  # equal for series that can be compared without a closer look

    @classmethod
    def _wrap(cls, encoded: Encoded, about: About = NOTHING) -> Self:
        """The series for compiled runs that are finite."""
        x, channels = object.__new__(cls), encoded.channels
        _set_encoded(x, encoded)
        _set_about(x, about)
        _set_units(x, channels if about is NOTHING else (channels, about.units))
        return x

    @classmethod
    def _build(
        cls,
        values: Floats,
        lengths: Ints | None,
        missing: inputs.Missing = "error",
        name: str = "x",
        about: About = NOTHING,
    ) -> Self:
        """The series for float64 samples, or for runs if they have int64 `lengths`."""
        if lengths is None:
            count = len(values)
            (encoded,) = from_samples(flattened(values), count, values.size // count)
        else:
            encoded = from_runs(flattened(values), np.ascontiguousarray(lengths))
        if encoded.finite:
            return cls._wrap(encoded, about)
        lengths = np.ones(len(values), np.int64) if lengths is None else lengths
        values, lengths = values[lengths > 0], lengths[lengths > 0]
        repaired, kept = inputs.repair(values, lengths, missing, name)
        # The samples keep their times only if none was dropped between them.
        is_unbroken = kept[-1] - kept[0] < len(kept)
        before = int(lengths[: kept[0]].sum())
        about = about.moved(before) if is_unbroken else about.unplaced()
        return cls._build(repaired, lengths[kept], missing, name, about)

    @property
    def values(self) -> Floats:
        """Each run's value: read-only float64, of shape (k,) or (k, channels)."""
        values = np.frombuffer(self._encoded.values)
        channels = self._encoded.channels
        return values.reshape(-1, channels) if channels > 1 else values

    @property
    def lengths(self) -> Ints:
        """Each run's number of samples: read-only int64."""
        ends = ends_of(self)
        lengths: Ints = ends[1:] - ends[:-1]
        lengths.flags.writeable = False
        return lengths

    @property
    def n_runs(self) -> int:
        """The number of runs."""
        return self._encoded.runs

    def __len__(self) -> int:
        return self._encoded.size

    def __setstate__(self, stored: dict[str, object]) -> None:
        known = self._wrap(self._encoded, About.restored(stored))
        _set_about(self, known._about)
        _set_units(self, known._units)


_set_about, _set_encoded, _set_units = (
    vars(Series)[name].__set__ for name in Series.__slots__
)


def ends_of(x: Series) -> Ints:
    """0, then the number of samples up to the end of each run."""
    return np.frombuffer(x._encoded.ends, dtype=np.int64)


def rows_of(x: Series) -> Floats:
    """The values, with an axis of channels even if there is only one."""
    return np.frombuffer(x._encoded.values).reshape(x.n_runs, -1)


def flattened(values: Floats) -> Floats:
    """Values as compiled code reads them."""
    flat = values.ravel()
    return flat if flat.flags.aligned else flat.copy()
