"""The ids in a column, which get codes from 0 as they come."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rledtw._io.cells import numbers, scan
from rledtw._io.cells.column import Cells, coded
from rledtw._io.sources.table import Ids
from rledtw._series.arrays.inputs import Ints


class Names:
    """Each batch costs time for its own rows, however many names there are by then."""

    def __init__(self) -> None:
        self._codes: dict[Any, int] = {}
        self._spellings = scan.Spellings()  # of which several may be one name
        self._of_spelling = np.empty(16, np.int64)
        self._is_text = True

    def __len__(self) -> int:
        return len(self._codes)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._codes)

    @staticmethod
    def are_missing(column: Cells | Ids) -> NDArray[np.bool_]:
        return (
            column.starts == column.stops
            if isinstance(column, Cells)
            else column.places < 0
        )

    def codes(self, column: Cells | Ids) -> Ints:
        if isinstance(column, Ids):
            self._is_text, names = False, [*column.distinct, ""]
            codes = np.full(len(names), -1)
            codes[column.places] = 0  # as a batch may have lost some of its rows
            used = np.flatnonzero(codes == 0)
            codes[used] = coded([names[place] for place in used.tolist()], self._codes)
            return codes[column.places]
        known = len(self._spellings.cells)
        codes = column.codes(self._spellings)
        count = len(self._spellings.cells)
        if count > len(self._of_spelling):
            self._of_spelling = np.resize(self._of_spelling, 2 * count)
        new = self._spellings.cells[known:]
        self._of_spelling[known:count] = coded(
            [column.decode(own).strip() for own in new], self._codes
        )
        return self._of_spelling[codes]

    def places_in(self, wanted: list[str], spell: Callable[[Any], str]) -> Ints:
        """For each code, the place of its name among some, or -1."""
        places = {name: place for place, name in enumerate(wanted)}
        return np.array([places.get(spell(name), -1) for name in self._codes])

    def keys(self) -> list[Any]:
        """The names by code. Those of a text file are numbers if all of them are."""
        found = (
            [numbers.as_label(name) for name in self._codes] if self._is_text else []
        )
        return found if found and str not in map(type, found) else list(self._codes)
