"""Values that stand for no reading: those of `na_values`, and those that look like it."""

import re
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np

from rledtw._series.arrays.inputs import Floats
from rledtw._system.diagnostics import refusal

# Nines, the limits of integers and floats, and the fill values of scientific formats.
_USUAL = re.compile(
    r"-?9{3,}(\.9+)?|-99(\.9+)?|-?3276\.?[78]|6553\.?5|-?214748364[78]|4294967295"
    r"|-?(1e\+[23]0|9\.9692\d*e\+36|3\.4028\d*e\+38)"
)


def as_markers(given: Any) -> tuple[Any, ...] | None:
    """The option `na_values`, checked, with numbers as floats."""
    is_one = isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable)
    found = [given] if is_one else list(given)
    if given is not None and not all(isinstance(own, str | Real) for own in found):
        raise TypeError(f"na_values must be a list of numbers or text, not {given!r}")
    number = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
    found = [
        float(own) if number.fullmatch(str(own)) else str(own).strip() for own in found
    ]
    return None if given is None else tuple(found)


def blanked(values: Any, markers: tuple[Any, ...] | None) -> Any:
    """Numbers with NaN for the markers, which a column of float32 has rounded."""
    numbers = [own for own in markers or () if isinstance(own, float)]
    if not numbers or values.dtype.kind not in "iuf":
        return values
    numbers += [float(np.float32(own)) for own in numbers if abs(own) < 3.4028235e38]
    return np.where(np.isin(values, numbers), np.nan, values)


def extremes(values: Floats) -> Floats:
    """Some rows with the few least and greatest values of each channel, which `check` needs."""
    found = np.full((8, values.shape[1]), np.nan)
    for own, channel in zip(found.T, values.T, strict=True):
        if len(distinct := np.unique(channel[~np.isnan(channel)])):
            own[:] = distinct.take(
                np.r_[:4, len(distinct) - 4 : len(distinct)], mode="clip"
            )
    return found


def check(values: Floats, options: Any) -> None:
    """Refuse a usual marker that is far from the other values of its channel."""
    is_told = options.na_values is not None or options.states is not None
    for channel in () if is_told else extremes(values.reshape(len(values), -1)).T:
        known = set(channel[~np.isnan(channel)].tolist())
        odd = {v for v in known for d in (7, 12) if _USUAL.fullmatch(f"{v:.{d}g}")}
        rest = sorted(known - odd)
        if len(rest) < 3 and rest[:1] == [0]:
            odd -= {999}  # watts of something that is off or on
        far = [v for v in odd if rest and max(rest[0] - v, v - rest[-1]) > abs(v) / 2]
        if far := sorted(int(v) if abs(v) < 1e15 and v % 1 == 0 else v for v in far):
            message = (
                f"it has {far[0]}, far from its other values, as if that marked no reading; "
                f"pass na_values={far} if so, or na_values=[] if it is a value"
            )
            raise refusal(message, {"na_values": far}, {"na_values": []})
