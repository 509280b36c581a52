"""The rows of a file of many series, still as text, and those of a wide table."""

from __future__ import annotations

from collections.abc import Container
from typing import Any, NamedTuple

import numpy as np

from rledtw._io import id_columns, layout
from rledtw._io.cells import dates, numbers
from rledtw._io.options import ReadOptions
from rledtw._io.sources import dialect
from rledtw._io.sources.table import NUMBER, TEXT, TIME, TIME_NAMES, Head, plain
from rledtw._series.arrays.inputs import Floats
from rledtw._series.times import slots
from rledtw._system.diagnostics import Doubt, doubt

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
    head = [dialect.split(text, found.delimiter) for text in found.texts[:20]]
    cells = dialect.split(found.texts[-1], found.delimiter)
    if any(_heads_rows(row, cells) for row in head[:5]):
        return True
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


def _heads_rows(names: list[str], below: list[str]) -> bool:
    """Whether a header has a column for each slot of a day, or of some other series.

    Numbered columns beside a time of day are rather the sensors of one log.
    """
    if dialect.heads_slots(names, below):
        return True
    found = slots.find(names)
    is_timed = any(dates.kind_of(cell) == dates.CLOCK or ":" in cell for cell in below)
    is_dated = any(plain(name) in (*TIME_NAMES, *layout.LENGTHS) for name in names)
    is_enough = len(found) >= (2 * dialect.LONG_NUMBERING if is_dated else _NARROWEST)
    return is_enough and not is_timed and dialect.kind_of(names[found[0]]) == TEXT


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
        below = dialect.split(
            found.texts[min(row + 1, len(found.texts) - 1)], found.delimiter
        )
        if _heads_rows(cells, below) and row + 1 < len(found.texts):
            return cells, row + 1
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
            and len(cells) >= (4 if cells[0] == "0" else dialect.LONG_NUMBERING)
            and dialect.is_numbering(cells)
        ):
            raise dialect.refuse_numbering(found.lines[row])
        elif dialect.kind_of(cells[0]) == TIME and len(cells) < _NARROWEST:
            raise ValueError("it has times, so it is one series; use read")
        else:
            return names if len(names) >= len(cells) - 1 else [], row
    return names, len(found.texts)


def _sides(names: list[str], rows: list[list[str]], options: ReadOptions) -> list[int]:
    """The columns that say whose a row is, or of which day."""
    simple, samples = [plain(name) for name in names], slots.find(names)
    found = {
        i for i, name in enumerate(simple) if name in LABELS or (i == 0 and not name)
    }
    head = Head("", names, [], [])
    for i, cells in enumerate(zip(*rows, strict=False)):
        kinds = {dialect.kind_of(cell, options.words) for cell in cells if cell}
        is_apart = (
            i not in samples
            if samples
            else i <= max(found, default=0) + 1 < len(rows[0])
        )
        may_be_samples = options.labels_grow and not samples
        is_words = (
            kinds == {TEXT} and not may_be_samples and (bool(samples) or len(rows) > 1)
        )
        is_named = bool(samples) and (
            id_columns.is_like_an_id(head, i) or simple[i:][:1] == ["date"]
        )
        if is_apart and (kinds == {TIME} or is_words or is_named):
            found.add(i)
    is_time = {
        i: any(dialect.kind_of(own) == TIME for own in rows[0][i:][:1]) for i in found
    }
    return sorted(found, key=lambda i: (is_time[i] or simple[i:][:1] == ["date"], i))


def from_table(
    found: dialect.FirstRows, labels: Any, options: ReadOptions
) -> tuple[list[Record], dict[int, str]]:
    """The rows, and by its place the name of each column of samples."""
    if found.delimiter is None:
        raise ValueError("it has one column, so it is one series; use read")
    names, first = _find_header(found, options.header, options.words)
    rows = [dialect.split(text, found.delimiter) for text in found.texts[first:]]
    sides = _sides(names, rows[:20], options) if rows else []
    if labels is None:
        simple = [plain(name) for name in names]
        known = [simple.index(name) for name in LABELS if name in simple]
        labels = [*known, *sides, 0][0] if names or 0 in sides else 0
        if names and labels not in sides:
            if options.columns is None and slots.find(names) != range(len(names)):
                raise ValueError(
                    "its header names no column of labels; pass labels= with the column, "
                    "or labels=False"
                )
            labels = False
    records, picked = [], []
    for line, cells in zip(found.lines[first:], rows, strict=True):
        is_ragged = names and len(cells) != len(names)
        if is_ragged and (
            any(cells[len(names) :]) or max(sides, default=0) >= len(cells)
        ):
            raise ValueError(
                f"line {line} has {len(cells)} cells, and the header {len(names)}"
            )
        at = (
            None
            if labels is False
            else layout.index(names, len(names or cells), labels)
        )
        if at is not None and at >= len(cells):
            raise ValueError(f"line {line} ends before its label")
        picked = [i for i in range(len(cells)) if i != at and i not in sides]
        if options.columns is not None:
            picked = layout.places(names[: len(cells)], len(cells), options.columns)
        records.append(
            Record(
                line, [[cells[i] for i in picked]], None if at is None else cells[at]
            )
        )
    return records, {i: names[i] if i < len(names) else "" for i in picked}


def doubts(series: list[Floats], names: dict[int, str]) -> list[Doubt]:
    """A column among the samples that is their sum, or is not named as they are."""
    places, titles = list(names), list(names.values())
    numbered = slots.find(titles)
    odd = [
        i for i in range(len(titles)) if numbered and i not in numbered and titles[i]
    ]
    odd, why = odd * (len(odd) < len(numbered) / 2), "is not named like the others"
    table = np.array([x[:, 0] for x in series[:200] if len(x) == len(places) > 3])
    for end in (0, len(places) - 1) if table.size else ():
        own, rest = table[:, end], np.nansum(np.delete(table, end, axis=1), axis=1)
        is_shown = (
            end in odd
            or np.count_nonzero(np.unique(own)) > 1
            or "total" in plain(titles[end])
        )
        if is_shown and np.allclose(own, rest, rtol=0.005, atol=0):
            odd, why = [end, *odd], "is the sum of the others"
    if not odd:
        return []
    kept = [place for i, place in enumerate(places) if i not in odd]
    columns = f"{kept[0]}:{kept[-1] + 1}" if kept[-1] - kept[0] < len(kept) else kept
    return [
        doubt(
            f"the column {titles[odd[0]] or places[odd[0]]!r} is taken for a sample, but {why}; "
            f'pass columns= with the samples, as in columns="{kept[0]}:{kept[-1] + 1}"',
            columns=columns,
        )
    ]
