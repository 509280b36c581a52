"""The ids in a column, which get codes from 0 as they come."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from rledtw._io.cells import numbers, scan
from rledtw._io.cells.column import Cells, unbroken
from rledtw._io.sources.table import Ids
from rledtw._series.arrays.inputs import Ints
from rledtw._series.arrays.states import composed

_NO_ID = re.compile(r"|NA|<NA>|NaT|None|(?i:nan|#?n/a|null)|#[A-Z/0]+[!?]|#NV")
_FRACTION = re.compile(r"-?\d+e-\d+")  # as a workbook's numbers are written


class Names:
    """Each batch costs time for its own rows, however many names there are by then."""

    def __init__(self, in_workbook: bool = False) -> None:
        self._in_workbook = in_workbook
        self._codes: dict[Any, int] = {}
        self._spellings = scan.Spellings()  # of which several may be one name
        self._of_spelling = np.empty(16, np.int64)
        self._is_text = True

    def __len__(self) -> int:
        return len(self._codes)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._codes)

    def codes(self, column: Cells | Ids) -> Ints:
        """Each row's code, or -1 if it has no id."""
        if isinstance(column, Ids):
            self._is_text, names = False, [*column.distinct, ""]
            codes = np.full(len(names), -1)
            codes[column.places] = 0  # as a batch may have lost some of its rows
            used = np.flatnonzero(codes == 0)
            codes[used] = self._coded([names[place] for place in used.tolist()])
            return codes[column.places]
        known = len(self._spellings.cells)
        codes = column.codes(self._spellings)
        count = len(self._spellings.cells)
        if count > len(self._of_spelling):
            self._of_spelling = np.resize(self._of_spelling, 2 * count)
        new = self._spellings.cells[known:]
        self._of_spelling[known:count] = self._coded(
            [column.decode(own) for own in new]
        )
        return self._of_spelling[codes]

    def _coded(self, names: list[Any]) -> list[int]:
        names = list(map(self.spelled, names))
        # NA is a country beside others, and else R's word for what is missing.
        keeps_na = "NA" in names and any(
            own != "NA" and re.fullmatch("[A-Z]{2}", str(own))
            for own in [*self, *names]
        )
        return [
            -1
            if isinstance(own, str)
            and _NO_ID.fullmatch(own)
            and not (keeps_na and own == "NA")
            else self._codes.setdefault(own, len(self._codes))
            for own in names
        ]

    def spelled(self, name: Any) -> Any:
        """A cell as an id."""
        if not isinstance(name, str):
            return name
        if self._in_workbook and _FRACTION.fullmatch(name):
            return repr(float(name))
        return composed(unbroken(name.strip()))

    def places_in(self, wanted: list[str]) -> Ints:
        """For each code and then for -1, the place of its name among some, or -1."""
        places = {composed(name): place for place, name in enumerate(wanted)}
        return np.array([*(places.get(str(name), -1) for name in self._codes), -1])

    def keys(self) -> list[Any]:
        """The names by code. Those of a text file are numbers if all of them are."""
        found: list[Any] = list(map(numbers.as_label, self)) if self._is_text else []
        if self._in_workbook:
            found = [
                float(n) if re.fullmatch(r"-?\d+\.\d*[1-9]", str(n)) else n
                for n in found
            ]
        return found if found and str not in map(type, found) else list(self._codes)
