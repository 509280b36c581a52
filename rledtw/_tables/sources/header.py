"""From rows of cells to a table: its header and its columns."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Container
from dataclasses import dataclass

from rledtw._arrays.states import listed
from rledtw._tables.cells import dates
from rledtw._tables.sources import dialect as rows
from rledtw._tables.sources.dialect import NUMBER, TEXT, TIME, Rows, kind_of

# The kind of a column that is empty, or whose cells have been joined to another's.
UNUSED = "unused"
# What a column is wanted as.
VALUES, TIMES, NAMES = "values", "times", "names"
HEAD = 1000  # rows from which the layout is worked out

_UNIT = re.compile(r"[(\[].*[)\]]|.{0,3}|[-=]+")


@dataclass
class Table:
    """The first rows of a table as text, from which its layout is worked out."""

    header: list[str]  # empty if there is none
    columns: list[list[str]]
    kinds: list[str]
    lines: list[int]  # of each row, from 1
    delimiter: str | None = None
    width: int = 0  # cells in a row of the file, counting unused ones at its end
    ragged: bool = False  # a row may lack its last cells
    joined: tuple[int, ...] = ()  # the columns of a date and of its time of day

    def where(self, row: int) -> str:
        return f"line {self.lines[row]}"

    def unused(self) -> list[int]:
        """The cells of a row that are empty throughout the head."""
        kinds = self.kinds + [UNUSED] * (self.width - len(self.kinds))
        return [i for i, k in enumerate(kinds) if k == UNUSED and i not in self.joined]

    def cells(self, line: int, text: str) -> list[str]:
        """The `width` cells of one of the file's rows."""
        cells = rows.split(text, self.delimiter)
        if self.ragged:
            cells += [""] * (self.width - len(cells))
        if len(cells) < self.width or any(cells[self.width :]):
            hint = "; for a series in each row, use read_collection" * (self.width > 20)
            raise ValueError(
                f"line {line} has {len(cells)} cells, and others {self.width}{hint}"
            )
        return cells[: self.width]


def parse(found: Rows, header: bool | None, states: Container[str]) -> Table:
    head = [rows.split(text, found.delimiter) for text in found.texts[: rows.SAMPLE]]
    # Home Assistant heads the attributes of every entity, but gives each row only its own.
    ragged = head[0][:2] == ["entity_id", "state"]
    if ragged:
        head = [row + [""] * (len(head[0]) - len(row)) for row in head]
    kinds = _column_kinds(head[len(head) // 2 :], states)
    width = len(kinds)
    # A column of labels is one of values, even if the states lack its later ones.
    for row in head if states else ():
        for i, cell in enumerate(row[:width]):
            kinds[i] = NUMBER if kinds[i] == TEXT and cell in states else kinds[i]
    names, first = _find_header(head, kinds, header, found.lines, states)
    names = [*names, *[""] * width][:width] if names else []
    table = Table(names, [], kinds, found.lines[first:], found.delimiter, width, ragged)
    cells = map(table.cells, table.lines, found.texts[first:])
    table.columns = list(map(list, zip(*cells, strict=True)))
    if not table.columns:
        raise ValueError("it holds no data below its header")
    _tidy(table)
    return table


def _column_kinds(sample: list[list[str]], states: Container[str]) -> list[str]:
    """The usual kind of each column, in rows of the usual width."""
    width = Counter(map(len, reversed(sample))).most_common(1)[0][0]
    kinds = []
    for column in zip(*(row for row in sample if len(row) == width), strict=True):
        counts = Counter(kind_of(cell, states) for cell in reversed(column) if cell)
        kinds.append(counts.most_common(1)[0][0] if counts else NUMBER)
    return kinds


def _find_header(
    head: list[list[str]],
    kinds: list[str],
    header: bool | None,
    lines: list[int],
    states: Container[str],
) -> tuple[list[str], int]:
    """The header, and the row in which the data starts, below any title."""
    if header is not None:
        first = next(i for i, row in enumerate(head) if len(row) >= len(kinds))
        return head[first] * header, first + header
    valued = [i for i, kind in enumerate(kinds) if kind != TEXT]
    likeness = [
        sum(
            bool(row[i]) and kind_of(row[i], states) == kinds[i]
            for i in valued
            if i < len(row)
        )
        for row in head
    ]
    if not any(likeness):
        words = listed(dict.fromkeys(cell for row in head for cell in row))[:200]
        raise ValueError(
            f"it holds no numbers, only {words}; if those are labels, pass states="
        )
    # A title may hold a number or a date, but only above a header.
    sure = likeness.index(max(likeness))
    named = [i for i in range(sure) if rows.are_names(head[i], len(kinds), states)]
    if not named:
        first = next(i for i, count in enumerate(likeness) if count)
        return _numbered_header(head, first, kinds, lines[first])
    last = named[-1]
    if len(kinds) == 1:
        # Right below a header, "about 5" is a bad value and not another header.
        if states and last:  # nor is a label that the states lack
            return head[named[0]], named[0] + 1
        if (
            last
            and lines[last - 1] + 1 == lines[last]
            and re.search(r"\d", head[last][0])
        ):
            last -= 1
        return head[last], last + 1
    if last - 1 in named and _is_units(head[last]):
        last -= 1
    return head[last], last + 1 + (last + 1 < sure and _is_units(head[last + 1]))


def _numbered_header(
    head: list[list[str]], first: int, kinds: list[str], line: int
) -> tuple[list[str], int]:
    """Recognise the header that a frame without column names is saved with."""
    row = head[first]
    if (
        kinds[0] != TEXT
        and rows.is_numbering(row[1:])
        and (not row[0] or kind_of(row[0]) == TEXT)
    ):
        return row, first + 1
    below = [cell for other in head[first + 1 :] for cell in other]
    if (
        row[0] == "0"
        and rows.is_numbering(row)
        and len(below) > 2
        and (all(re.search("[.,]", cell) for cell in below))
    ):
        raise rows.refuse_numbering(line)
    return [], first


def _is_units(row: list[str]) -> bool:
    return all(_UNIT.fullmatch(cell) and kind_of(cell) == TEXT for cell in row if cell)


def _tidy(table: Table) -> None:
    """Join a date and a time of day, and set empty columns aside. None changes place."""
    for i, column in enumerate(table.columns):
        if not any(column) and not any(table.header[i : i + 1]):
            table.kinds[i] = UNUSED
    while table.kinds[-1] == UNUSED and len(table.kinds) > 1:
        del table.columns[-1], table.kinds[-1], table.header[len(table.kinds) :]
    parts = [
        dates.kind_of(column[0]) if kind == TIME else None
        for column, kind in zip(table.columns, table.kinds, strict=True)
    ]
    if "date" in parts and "clock" in parts:
        day, clock = parts.index("date"), parts.index("clock")
        joined = map(
            " ".join, zip(table.columns[day], table.columns[clock], strict=True)
        )
        table.columns[day] = table.columns[clock] = list(joined)
        table.kinds[clock], table.joined = UNUSED, (day, clock)
