"""Labels such as "W" or "heat", and the numbers that stand for them."""

from __future__ import annotations

import enum
import math
import numbers
import re
import unicodedata
from collections.abc import Iterable, Mapping, Set
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rledtw._series.arrays import inputs
from rledtw._series.arrays.inputs import Floats


class Coding(NamedTuple):
    """The labels that a series' values stand for."""

    labels: tuple[Any, ...]
    amounts: tuple[float, ...] | None = None  # None if a label's code is just its place

    def codes(self) -> dict[Any, float]:
        numbers = self.amounts or map(float, range(len(self.labels)))
        return dict(zip(self.labels, numbers, strict=True))

    def as_given(self) -> Any:
        """What `states=` takes for it."""
        return self.labels if self.amounts is None else self.codes()

    def names(self) -> dict[float, Any]:
        """The label of each code, in order. Several of one code are listed as text."""
        found: dict[float, list[Any]] = {}
        for label, code in self.codes().items():
            found.setdefault(code, []).append(label)
        return {
            code: own[0] if len(own) == 1 else ", ".join(map(str, own))
            for code, own in sorted(found.items())
        }


class Found(Coding):
    """A coding that nobody has chosen, so that its codes mean nothing outside the call."""

    __slots__ = ()


class States:
    """A coding of labels: the one that `states=` gives, or one that grows as they are met.

    One that grows leaves numbers as they are. For states="auto" it takes them for labels too.
    """

    def __init__(
        self, codes: Mapping[Any, float] | None = None, grows: bool = True
    ) -> None:
        self.codes = dict(codes or {})
        self.grows, self.is_auto = grows, False
        self.are_amounts = False  # whether the codes were given, and so have a meaning
        self._kinds: dict[bool, str] = {}  # a column with labels, and one without

    @classmethod
    def given(cls, states: Any) -> States | None:
        """The coding for a `states=` argument."""
        if states is None:
            return None
        if isinstance(states, str) and states == "auto":
            found = cls()
            found.is_auto = True
            return found
        if isinstance(states, str | bytes | Set) or not isinstance(states, Iterable):
            raise TypeError(
                f'states must be a sequence of labels, a mapping or "auto", not {states!r}'
            )
        if hasattr(states, "to_pylist"):
            states = states.to_pylist()
        codes: dict[Any, float] = {}
        for place, label in enumerate(states):
            code = states[label] if isinstance(states, Mapping) else place
            label = _plain(label)
            if _is_missing(label) or type(label).__hash__ is None:
                raise ValueError(f"states has {label!r}, which cannot be a label")
            if label in codes:
                raise ValueError(f"states has {label!r} twice")
            if not isinstance(code, numbers.Real | np.bool_) or not math.isfinite(code):
                raise ValueError(
                    f"states gives {label!r} the code {code!r}, not a finite number"
                )
            codes[label] = float(code)
        if not codes:
            raise ValueError("states is empty")
        found = cls(codes, grows=False)
        found.are_amounts = isinstance(states, Mapping)
        return found

    def coding(self) -> Coding | None:
        """The labels so far, for a series to keep."""
        amounts = tuple(self.codes.values()) if self.are_amounts else None
        kind = Found if self.grows and not self.is_auto else Coding
        return kind(tuple(self.codes), amounts) if self.codes else None

    def to_floats(self, array: NDArray[Any], name: str) -> Floats:
        """The codes for an array of labels, with NaN for missing ones."""
        are_labels = not self.grows or self.is_auto or holds_labels(array)
        if not are_labels and np.isnan(values := inputs.as_floats(array, name)).all():
            return values
        self._kinds[are_labels] = name
        if len(self._kinds) > 1:
            raise TypeError(
                f"{self._kinds[True]} has labels, but {self._kinds[False]} has numbers; "
                "encode it with states= first"
            )
        if not are_labels:
            return values
        if array.dtype.kind == "T":  # whose missing text is not unequal to any other
            array = array.astype(object)
        present = ~np.ma.getmaskarray(array).ravel()
        labels = np.asarray(array).ravel()[present]
        starts = np.arange(len(labels))
        if labels.dtype != object:  # a long flat series needs few look-ups
            starts = starts[np.append(True, labels[1:] != labels[:-1])[: len(labels)]]
        items = labels[starts].tolist()
        try:
            known = {item: self.code(item) for item in dict.fromkeys(items)}
        except TypeError as error:
            raise TypeError(
                f"{name} has a value that cannot be a label ({error})"
            ) from None
        for label, code in known.items():
            if code is None:
                item = next(i for i, item in enumerate(items) if item is label)
                where = inputs.position(
                    np.flatnonzero(present)[starts[item]], array.shape
                )
                raise ValueError(
                    f"{name} has the label {label!r} at {where}, but states has only "
                    f"{listed(self.codes)}"
                )
        codes = np.fromiter(map(known.__getitem__, items), np.float64, len(items))
        values = np.full(array.size, np.nan)
        values[present] = np.repeat(codes, np.diff(starts, append=len(labels)))
        return values.reshape(array.shape)

    def code(self, label: Any) -> float | None:
        """A label's code, NaN if it is a missing value, or None if it is not known."""
        label = _plain(label)
        if _is_missing(label):
            return math.nan
        if self.is_auto and isinstance(label, float) and label.is_integer():
            label = int(label)
        found = self.known(label)
        if found is None and self.grows:
            found = self.codes[composed(label)] = float(len(self.codes))
        return found

    def known(self, label: Any) -> float | None:
        """The code of a label that has one. Text may have its accents or breaks otherwise."""
        found = self.codes.get(label, self.codes.get(composed(label)))
        if found is None and isinstance(label, str) and not self.grows:
            alike = composed(label).replace("\n", " ")
            return next(
                (c for own, c in self.codes.items() if composed(own) == alike), None
            )
        return found

    def in_order(self, codes: Floats) -> Floats:
        """If the labels have been growing, sort them, and recode all the values so far."""
        if not self.grows:
            return codes
        old = self.codes
        self.codes = {label: float(c) for c, label in enumerate(sorted(old, key=rank))}
        recoded = np.array([*(self.codes[label] for label in old), np.nan])
        return recoded[np.nan_to_num(codes, nan=-1).astype(np.intp)]


def composed(label: Any) -> Any:
    """Text in one spelling, whatever the width of its letters and the form of its accents."""
    if type(label) is not str or label.isascii():
        return label
    narrow = re.sub(
        "[\uff00-\uffef]", lambda m: unicodedata.normalize("NFKC", m[0]), label
    )
    return unicodedata.normalize("NFC", narrow)


def rank(label: Any) -> tuple[Any, ...]:
    number = isinstance(label, numbers.Real)
    return not number, label if number else str(label), repr(label)


def _plain(label: Any) -> Any:
    """A label as Python's own type, and as text if it is that in bytes."""
    label = label.item() if isinstance(label, np.generic) else label
    return label.decode(errors="surrogateescape") if isinstance(label, bytes) else label


class _Code(float):
    """What `missing=` has been turned into."""


def filler(missing: Any, states: States | None) -> inputs.Missing:
    """The `missing=` option, with a label turned into its code.

    A coding that grows has to be asked before it is put in order, and again after.
    """
    if states is None or (isinstance(missing, str) and missing in inputs.MISSING):
        inputs.check_missing(missing)
        return missing
    if isinstance(missing, str | bytes | enum.Enum):
        code = states.code(missing)
        if code is None:
            raise ValueError(
                f"missing is {missing!r}, but states has only {listed(states.codes)}"
            )
        return _Code(code)
    inputs.check_missing(missing)
    if states.is_auto and type(missing) is not _Code:
        if missing in states.codes:  # a label that is a number
            return _Code(states.codes[missing])
        if missing in states.codes.values():
            raise ValueError(
                f"missing is {missing!r}, which is the code of a label; pass the label "
                "itself, or a number below 0"
            )
    return missing


def coding_of(states: States | None) -> Coding | None:
    return None if states is None else states.coding()


def as_numbers(array: NDArray[Any], name: str, states: States | None) -> Floats:
    """An array's values as float64: its labels' codes if there is a coding."""
    if states is None:
        return inputs.as_floats(array, name)
    return states.to_floats(array, name)


def listed(labels: Iterable[Any]) -> str:
    """The first few of some labels, for an error."""
    shown = list(map(repr, labels))
    return ", ".join(shown[:10]) + ", ..." * (len(shown) > 10)


def holds_labels(array: NDArray[Any]) -> bool:
    if array.dtype != object:
        return array.dtype.kind in "UST"
    return any(
        issubclass(kind, str | bytes | enum.Enum)
        and not issubclass(kind, numbers.Number)
        for kind in set(map(type, np.asarray(array).flat))
    )


def _is_missing(label: Any) -> bool:
    return inputs.is_null(label) or (
        isinstance(label, float | np.floating) and label != label
    )
