"""The operators of `Runs`."""

from __future__ import annotations

import numbers
from collections.abc import Callable
from typing import Any

import numpy as np

_Method = Callable[[Any, Any], Any]


def _on_runs(operation: np.ufunc, is_right: bool = False) -> _Method:
    def method(self: Any, other: Any) -> Any:
        from rledtw._series import arithmetic

        if not isinstance(other, Operators | numbers.Real | np.bool_):
            return NotImplemented
        sides = (other, self) if is_right else (self, other)
        return arithmetic.combined(operation, *sides)

    return method


def _on_samples(operation: np.ufunc, is_right: bool = False) -> _Method:
    """What one of NumPy's numbers would give, had it not left its turn to the series."""

    def method(self: Any, other: Any) -> Any:
        if not isinstance(other, np.generic):
            return NotImplemented
        return operation(other, self) if is_right else operation(self, other)

    return method


equals_number = _on_samples(np.equal)


class Operators:
    __slots__ = ()
    # Between those of NumPy's numbers and arrays, so that only numbers leave their turn to us.
    __array_priority__ = -1.0

    __add__, __radd__ = _on_runs(np.add), _on_runs(np.add, True)
    __sub__, __rsub__ = _on_runs(np.subtract), _on_runs(np.subtract, True)
    __mul__, __rmul__ = _on_runs(np.multiply), _on_runs(np.multiply, True)
    __truediv__, __rtruediv__ = _on_runs(np.divide), _on_runs(np.divide, True)

    __lt__, __le__ = _on_samples(np.less), _on_samples(np.less_equal)
    __gt__, __ge__ = _on_samples(np.greater), _on_samples(np.greater_equal)
    __rpow__ = _on_samples(np.power, True)
    __rfloordiv__ = _on_samples(np.floor_divide, True)
    __rmod__, __rdivmod__ = _on_samples(np.mod, True), _on_samples(np.divmod, True)

    def __ne__(self, other: Any) -> Any:
        equal = self.__eq__(other)
        return equal if equal is NotImplemented else equal ^ True

    def __neg__(self) -> Any:
        return self * -1

    def __abs__(self) -> Any:
        return self.map(np.abs)

    def map(self, function: Callable[[Any], Any]) -> Any:
        """The series whose runs have `function(x.values)` as their values, such as `numpy.sqrt`."""
        from rledtw._series import arithmetic

        return arithmetic.mapped(self, function)  # type: ignore[arg-type]

    def resample(self, step: Any, how: str = "mean") -> Any:
        """The series at a coarser step, counted from its start. The last step may be short.

        `step` is a time such as "1min", or a number of samples; but if the series' step is a
        number, it is in that unit.

        `how` is "mean", "sum", "hold"
        for each step's first sample, or "increase" for the rise of a running total.
        """
        from rledtw._series import resampling

        return resampling.resample(self, step, how)  # type: ignore[arg-type]
