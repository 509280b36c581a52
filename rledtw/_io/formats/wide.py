"""The rows of a file of many series, still as text, and those of a wide table."""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from typing import Any, NamedTuple

from rledtw._io import layout
from rledtw._io.cells import numbers
from rledtw._io.sources import dialect
from rledtw._io.sources.table import NUMBER, TIME, TIME_NAMES, plain

# Names of columns that are no samples; the first that is there is the label.
LABELS = ("label", "class", "target", "name", "id")
_NARROWEST = 5  # cells in a row that is taken for a series without being asked


class Record(NamedTuple):
    line: int
    channels: list[list[str]]
    label: str | None
    padded: bool = True  # missing values at its end are no part of it
    classified: bool = False  # the file says that its label is a class, not a number


def is_wide(found: dialect.FirstRows, states: Container[str]) -> bool:
    """Whether a table looks as if each row were a series."""
    head = (dialect.split(text, found.delimiter) for text in found.texts[:20])
    cells = dialect.split(found.texts[-1], found.delimiter)
    return (
        len(cells) >= _NARROWEST
        and all(dialect.kind_of(cell, states) == NUMBER for cell in cells[1:-1])
        and not any(map(_heads_one_series, head))
    )


def _is_wordy(cells: list[str], states: Container[str] = ()) -> bool:
    return 2 * sum(
        cell not in states and not numbers.is_number(cell) for cell in cells[1:]
    ) > len(cells[1:])


def _heads_one_series(cells: list[str]) -> bool:
    axes = {*layout.LENGTHS, *TIME_NAMES}
    return _is_wordy(cells) and not axes.isdisjoint(map(plain, cells))


def _find_header(
    found: dialect.FirstRows, header: bool | None, states: Container[str]
) -> tuple[list[str], int]:
    """The header, and the row in which the data starts, below any title."""
    names: list[str] = []
    for row, text in enumerate(found.texts):
        cells = dialect.split(text, found.delimiter)
        filled = [plain(cell) for cell in cells if cell]
        if len(filled) < 2:
            continue
        if header is not None:
            return cells * header, row + header
        if _heads_one_series(cells):
            raise ValueError(
                "it has times or run lengths, so it is one series; use read"
            )
        indexed = not names and not cells[0] and dialect.is_numbering(cells[1:])
        has_label = filled[0] in LABELS or filled[-1] in LABELS
        if indexed or has_label or _is_wordy(cells, states):
            names = cells
        elif (
            not names
            and len(cells) > 3
            and cells[0] == "0"
            and dialect.is_numbering(cells)
        ):
            raise dialect.refuse_numbering(found.lines[row])
        elif dialect.kind_of(cells[0]) == TIME and len(cells) < _NARROWEST:
            raise ValueError("it has times, so it is one series; use read")
        else:
            return names if len(names) >= len(cells) - 1 else [], row
    return names, len(found.texts)


def from_table(
    found: dialect.FirstRows,
    header: bool | None,
    labels: Any,
    columns: Sequence[Any] | None,
    states: Container[str],
) -> Iterator[Record]:
    if found.delimiter is None:
        raise ValueError("it has one column, so it is one series; use read")
    names, first = _find_header(found, header, states)
    simple = [plain(name) for name in names]
    skipped = {
        i for i, name in enumerate(simple) if name in LABELS or (i == 0 and not name)
    }
    if labels is None:
        labels = next((simple.index(name) for name in LABELS if name in simple), 0)
        if names and labels not in skipped:
            if columns is None:
                raise ValueError(
                    "its header names no column of labels; pass labels= with the column, "
                    "or labels=False"
                )
            labels = False
    for line, text in zip(found.lines[first:], found.texts[first:], strict=True):
        cells = dialect.split(text, found.delimiter)
        is_ragged = names and len(cells) != len(names)
        if is_ragged and (any(cells[len(names) :]) or skipped - {0}):
            raise ValueError(
                f"line {line} has {len(cells)} cells, and the header {len(names)}"
            )
        at = None if labels is False else layout.index(names, len(cells), labels)
        if at is not None and at >= len(cells):
            raise ValueError(f"line {line} ends before its label")
        samples = [cell for i, cell in enumerate(cells) if i != at and i not in skipped]
        if columns is not None:
            picked = [columns] if isinstance(columns, str | int) else columns
            samples = [
                cells[layout.index(names[: len(cells)], len(cells), c)] for c in picked
            ]
        yield Record(line, [samples], None if at is None else cells[at])
