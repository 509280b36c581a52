"""A table in a text file, a block at a time and only the wanted columns.

The compiled scanner cuts each plain line into cells, and `LineFormat.cells` any other.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from rledtw._io.cells import scan
from rledtw._io.cells.column import Cells
from rledtw._io.options import ReadOptions
from rledtw._io.sources import dialect, header, lines
from rledtw._io.sources.files import File
from rledtw._io.sources.table import EMPTY, HEAD, RowBatch
from rledtw._series.arrays.inputs import Ints

_SPOKEN = {
    ",": "commas",
    ";": "semicolons",
    "\t": "tabs",
    dialect.TABS: "tabs",
    " ": "spaces",
}
_UNWANTED, _TO_BE_EMPTY = -1, -2  # see `scan.split`
_MOST_SURPRISES = 8  # each of which has the file read again
_NOTES = 30  # lines at the top, which may be notes that look like rows


class TextTable:
    def __init__(
        self, file: File, options: ReadOptions, surprises: Sequence[str] = ()
    ) -> None:
        """`surprises` are later lines that count as part of the head."""
        self.file, self._surprises = file, surprises
        file.is_table = True
        first = lines.head(file, options.skip, HEAD)
        if lines.have_attributes(first):
            raise ValueError("it holds many series; use read_collection")
        self._is_whole = len(first) < HEAD
        late = [(first[-1][0] + 1, text) for text in surprises]
        found = dialect.find(
            first + late,
            options.delimiter,
            options.decimal,
            options.picks_columns(),
            lambda: lines.of_file(file, options.skip),
        )
        self.head, self._shape = header.parse(found, options)
        mark = self._shape.delimiter
        parts = [
            f"{file.encoding or 'plain'} text",
            file.packer and f"packed by {file.packer}",
        ]
        parts.append(mark and f"with {_SPOKEN.get(mark, repr(mark))} between cells")
        self.head.format = ", ".join(filter(None, parts))
        rows = set(found.lines)
        self.head.passed |= dict.fromkeys(
            range(1, min(options.skip, HEAD) + 1), "skipped"
        )
        self.head.passed |= {
            n: "a comment, or empty" for n, _ in first if n not in rows
        }

    def batches(self, wanted: dict[int, str]) -> Iterator[RowBatch]:
        shape = self._shape
        watched = [kind == EMPTY and not self._is_whole for kind in self.head.kinds]
        slots = np.where(watched, _TO_BE_EMPTY, _UNWANTED)
        slots[list(wanted)] = range(len(wanted))
        mark = (shape.delimiter or "\0")[0]
        for first, block in lines.blocks(self.file, shape.first):
            count = scan.count_lines(block)
            starts, stops = np.empty((2, len(wanted), count), np.int64)
            plain = np.zeros(count, np.uint8)
            if mark.isascii() and mark not in '"\n':
                merged = shape.delimiter in (" ", dialect.TABS)
                scan.split(
                    block, ord(mark), merged, shape.fewest, slots, starts, stops, plain
                )
            batch = RowBatch({}, np.arange(first, first + count), "line", mark == ";")
            batch = batch._replace(explain=partial(self._explain, block, first))
            if not plain.all():
                block, batch = self._by_line(block, batch, slots, starts, stops, plain)
            for slot, column in enumerate(wanted):
                batch.columns[column] = Cells(
                    block, starts[slot], stops[slot], self.file.decode
                )
            yield batch if plain.all() else batch.take(np.flatnonzero(plain))

    def _by_line(
        self,
        block: bytes,
        batch: RowBatch,
        slots: Ints,
        starts: Ints,
        stops: Ints,
        plain: Any,
    ) -> tuple[bytes, RowBatch]:
        """Cut the lines that are not plain. The cells of those that are rows follow the block."""
        ends = np.append(-1, np.flatnonzero(np.frombuffer(block, np.uint8) == 10))
        odd = np.flatnonzero((plain == 0) & (np.diff(ends) > 1)).tolist()
        texts = [
            (row, self.file.decode(block[ends[row] + 1 : ends[row + 1]])) for row in odd
        ]
        data, bad, surprise = bytearray(block), [], None
        empty = np.flatnonzero(slots == _TO_BE_EMPTY).tolist()
        used = np.flatnonzero(slots >= 0).tolist()
        for row, text in lines.content(texts):
            cells = self._shape.cells(text)
            if isinstance(cells, str):
                bad.append((int(batch.places[row]), cells))
                # Tabs may line it up.
                odd_one = bool(empty) and self._shape.delimiter == "\t"
            else:
                odd_one = any(cells[i] for i in empty)
                plain[row] = 1
                for i in used:
                    starts[slots[i], row] = len(data)
                    data += cells[i].encode()
                    stops[slots[i], row] = len(data)
            if odd_one and surprise is None and len(self._surprises) < _MOST_SURPRISES:
                surprise = None if text in self._surprises else text
        return bytes(data), batch._replace(bad=bad, surprise=surprise)

    def _explain(self, block: bytes, first: int, line: int, fault: str) -> str:
        text = self.file.decode(block.split(b"\n", line - first + 1)[line - first])
        if self._shape.is_header(text):
            return (
                f"a second header, {text[:60]!r}, so the file holds two tables; save each "
                "alone, or pass skip= for the second"
            )
        may_be_note = not self.head.names and line < self._shape.first + _NOTES
        return fault + "; skip= passes over notes above the table" * may_be_note
