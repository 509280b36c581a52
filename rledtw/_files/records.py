"""The rows of a file of many series, still as text: wide tables, .ts and .arff."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from rledtw._files import layout, numbers, rows

# Names of columns that are no samples; the first that is there is the label.
_LABELS = ("label", "class", "target", "name", "id")
_NARROWEST = 5  # cells in a row that is taken for a series without being asked


class Record(NamedTuple):
    line: int
    channels: list[list[str]]
    label: str | None


def is_wide(found: rows.Rows) -> bool:
    """Whether a table looks as if each row were a series."""
    head = (rows.split(text, found.delimiter) for text in found.texts[:20])
    cells = rows.split(found.texts[-1], found.delimiter)
    return (
        len(cells) >= _NARROWEST
        and all(map(numbers.is_number, cells[1:-1]))
        and not any(map(_heads_one_series, head))
    )


def _is_wordy(cells: list[str]) -> bool:
    return 2 * sum(not numbers.is_number(cell) for cell in cells[1:]) > len(cells[1:])


def _heads_one_series(cells: list[str]) -> bool:
    axes = {*layout.LENGTHS, *layout.TIMES}
    return _is_wordy(cells) and not axes.isdisjoint(map(layout.plain, cells))


def _find_header(found: rows.Rows, header: bool | None) -> tuple[list[str], int]:
    """The header, and the row in which the data starts, below any title."""
    names: list[str] = []
    for row, text in enumerate(found.texts):
        cells = rows.split(text, found.delimiter)
        filled = [layout.plain(cell) for cell in cells if cell]
        if len(filled) < 2:
            continue
        if header is not None:
            return cells * header, row + header
        if _heads_one_series(cells):
            raise ValueError(
                "it has times or run lengths, so it is one series; use read"
            )
        indexed = not names and not cells[0] and rows.is_numbering(cells[1:])
        if indexed or _is_wordy(cells) or filled[0] in _LABELS or filled[-1] in _LABELS:
            names = cells
        elif (
            not names
            and len(cells) > 3
            and cells[0] == "0"
            and rows.is_numbering(cells)
        ):
            raise rows.refuse_numbering(found.lines[row])
        elif rows.kind_of(cells[0]) == rows.TIME and len(cells) < _NARROWEST:
            raise ValueError("it has times, so it is one series; use read")
        else:
            return names if len(names) >= len(cells) - 1 else [], row
    return names, len(found.texts)


def from_table(found: rows.Rows, header: bool | None, labels: Any) -> Iterator[Record]:
    if found.delimiter is None:
        raise ValueError("it has one column, so it is one series; use read")
    names, first = _find_header(found, header)
    plain = [layout.plain(name) for name in names]
    skipped = {
        i for i, name in enumerate(plain) if name in _LABELS or (i == 0 and not name)
    }
    if labels is None:
        labels = next((plain.index(name) for name in _LABELS if name in plain), 0)
        if names and labels not in skipped:
            raise ValueError(
                "its header names no column of labels; pass labels= with the column, "
                "or labels=False"
            )
    for line, text in zip(found.lines[first:], found.texts[first:], strict=True):
        cells = rows.split(text, found.delimiter)
        if (
            names
            and len(cells) != len(names)
            and (any(cells[len(names) :]) or skipped - {0})
        ):
            raise ValueError(
                f"line {line} has {len(cells)} cells, and the header {len(names)}"
            )
        at = None if labels is False else layout.index(names, len(cells), labels)
        if at is not None and at >= len(cells):
            raise ValueError(f"line {line} ends before its label")
        samples = [cell for i, cell in enumerate(cells) if i != at and i not in skipped]
        yield Record(line, [samples], None if at is None else cells[at])


def from_attributes(lines: Sequence[str]) -> Iterator[Record]:
    """The rows of a .ts or an .arff file."""
    numbered = (
        (n, line.strip()) for n, line in rows.content(lines) if line.lstrip()[0] != "%"
    )
    header = []
    for _, line in numbered:
        if line.lower() == "@data":
            break
        header.append(" ".join(line.lower().split()))
    attributes = [line for line in header if line.startswith("@attribute")]
    if any(line.startswith("@timestamps true") for line in header):
        raise ValueError("it has time stamps; only regular .ts series can be read")
    if attributes:
        labelled = not re.search(r" (numeric|real|integer)$", attributes[-1]) or (
            attributes[-1].split()[1].strip("'\"") in _LABELS
        )
        labelled &= not header[-1].startswith("@end")
    else:
        labelled = any(re.match("@(class|target)label true", line) for line in header)

    for number, line in numbered:
        if line.startswith("{"):
            raise ValueError(f"line {number} is sparse ARFF, which cannot be read")
        label = None
        if labelled:
            ending = (
                re.search(r""",\s*(['"])([^'"]*)\1$""", line) if attributes else None
            )
            if ending:
                line, label = line[: ending.start()], ending[2]
            else:
                line, _, label = line.rpartition("," if attributes else ":")
        parts = line.strip("'\" ").split("\\n" if attributes else ":")
        channels = [[cell.strip() for cell in part.split(",")] for part in parts]
        expected = len(attributes) - labelled
        flat = attributes and not any("relational" in entry for entry in attributes)
        if flat and len(channels[0]) != expected:
            raise ValueError(
                f"line {number} has {len(channels[0])} values, not {expected}"
            )
        yield Record(number, channels, label and label.strip())
