"""A column of text, whatever it came from, and the cells of it that cannot be read."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rledtw._io.cells import scan
from rledtw._series.arrays.inputs import Ints

BREAK = "\v"  # stands for a line break inside a cell, while its row is one line


def unbroken(cell: str) -> str:
    return cell.replace(BREAK, "\n")


def _from_utf8(cell: bytes) -> str:
    return cell.decode(errors="surrogatepass")


class Cells(NamedTuple):
    """Cell i is `data[starts[i]:stops[i]]`."""

    data: bytes
    starts: Ints
    stops: Ints
    decode: Callable[[bytes], str] = _from_utf8

    @classmethod
    def of(cls, texts: Sequence[str]) -> Cells:
        places: dict[str, int] = {}
        codes = coded(texts, places)
        parts = [text.encode(errors="surrogatepass") for text in places]
        ends = np.cumsum([0, *map(len, parts)])
        return cls(b"".join(parts), ends[codes], ends[codes + 1])

    def take(self, rows: Any) -> Cells:
        return self._replace(starts=self.starts[rows], stops=self.stops[rows])

    def text(self, row: int) -> str:
        return self.decode(self.data[self.starts[row] : self.stops[row]]).strip()

    def codes(self, known: scan.Spellings, since: Ints | None = None) -> Ints:
        """See `Spellings.code`."""
        codes = np.empty(len(self.starts), np.int64)
        known.code(self.data, self.starts, self.stops, codes, since)
        return codes

    def distinct(self, since: Ints | None = None) -> tuple[list[str], Ints]:
        """The distinct cells in order, and which of them each cell is."""
        known = scan.Spellings()
        codes = self.codes(known, since)
        return [self.decode(cell).strip() for cell in known.cells], codes


def coded(items: Sequence[Any], known: dict[Any, int]) -> Ints:
    """Each item's code in `known`, to which the new ones are added."""
    for item in dict.fromkeys(items):
        known.setdefault(item, len(known))
    return np.fromiter(map(known.__getitem__, items), np.int64, len(items))


class Faults(NamedTuple):
    """The rows whose cell cannot be read, and what the first of them "has"."""

    rows: NDArray[np.bool_]
    first: str
    remedy: dict[str, Any] | None = None  # if it is not to skip them
