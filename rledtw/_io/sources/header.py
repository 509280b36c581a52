"""From the first rows of a text table to its head: the header, and each column's kind."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Container, Sequence
from typing import NamedTuple

from rledtw._io.cells import numbers
from rledtw._io.cells.column import BREAK
from rledtw._io.options import ReadOptions
from rledtw._io.sources import dialect
from rledtw._io.sources.dialect import SAMPLE, are_names, kind_of
from rledtw._io.sources.files import MOST_COLUMNS, TOO_WIDE
from rledtw._io.sources.table import (
    EMPTY,
    NUMBER,
    TEXT,
    TIME,
    TIME_NAMES,
    Head,
    plain,
)
from rledtw._series.arrays.states import listed
from rledtw._system.diagnostics import doubt, refusal

_MOST_FOOTERS = 20
_UNIT = re.compile(r"[(\[].*[)\]]|.{0,3}|[-=]+")
_LABEL_NAMES = ("state", "stage", "label", "value", "activity", "mode", "status")


class LineFormat(NamedTuple):
    """How the lines of a table are cut into cells."""

    delimiter: str | None
    width: int
    fewest: int  # cells that a row may have
    first: int  # the first line of data

    def cells(self, text: str) -> list[str] | str:
        """The `width` cells of a row, or else what it "has". A note after them is left out."""
        try:
            cells = dialect.split(text, self.delimiter)
        except ValueError:
            return "a cell that cannot be read"
        extra = [cell for cell in cells[self.width :] if cell]
        noted = self.width > 1 and extra and kind_of(extra[0]) == TEXT
        if len(cells) >= self.fewest and (
            not extra or (noted and not self.is_header(text))
        ):
            return (cells + [""] * self.width)[: self.width]
        count = f"{len(cells)} cell{'s' * (len(cells) > 1)}"
        hint = "; for a series in each row, use read_collection" * (self.width > 20)
        return f"{count}, and others {self.width}{hint}"

    def is_header(self, text: str) -> bool:
        cells = [cell for cell in dialect.split(text[:4000], self.delimiter) if cell]
        return len(cells) > 1 and are_names(cells, len(cells))


def parse(found: dialect.FirstRows, options: ReadOptions) -> tuple[Head, LineFormat]:
    rows = [dialect.split(text, found.delimiter) for text in found.texts[:SAMPLE]]
    if max(map(len, rows)) > MOST_COLUMNS:
        raise ValueError(TOO_WIDE)
    # Home Assistant heads the attributes of every entity, but gives each row only its own.
    ragged = rows[0][:2] == ["entity_id", "state"]
    if ragged:
        rows = [row + [""] * (len(rows[0]) - len(row)) for row in rows]
    if options.header is not False and _has_row_names(rows, found.texts):
        rows[0] = ["", *rows[0]]
    labels = options.words
    kinds = _column_kinds(_without_footer(rows, labels), labels)
    names, header, first = _find_header(rows, kinds, found.lines, options)
    if first >= len(found.texts):
        raise refusal("it has a header, but no rows below it")
    usual = Counter(map(len, rows[first:])).most_common(1)[0][0]
    named = max((i + 1 for i, name in enumerate(names) if name), default=0)
    # A row may end in empty cells, which the header may name or lack.
    width = max(usual, len(kinds))
    fewest = 1 if ragged else max(len(kinds), min(named, usual))
    shape = LineFormat(found.delimiter, width, fewest, found.lines[first])
    split = (c for c in map(shape.cells, found.texts[first:]) if not isinstance(c, str))
    columns = list(map(list, zip(*split, strict=True)))
    if not columns:
        raise ValueError(f"line {shape.first} has {shape.cells(found.texts[first])}")
    names = [name.replace(BREAK, " ") for name in names]
    names = [*names, *[""] * width][:width] if names else []
    kinds += [EMPTY] * (width - len(kinds))
    for i, column in enumerate(columns):
        if kinds[i] == EMPTY:  # in the rows that were looked at so far
            kinds[i] = _usual_kind(column, labels)
        if kinds[i] == EMPTY and any(names[i : i + 1]):
            kinds[i] = NUMBER
    passed = dict.fromkeys(found.lines[:first], "no row")
    passed |= dict.fromkeys(found.lines[: max(header, 0)], "above the header")
    passed |= {found.lines[header]: "the header"} if header >= 0 else {}
    head = Head("text", names, columns, kinds, f"line {shape.first}", passed)
    above = [row for row in rows[: max(header, 0)] if len(row) > 1 and row[0]]
    if sum(kind_of(row[0]) != TEXT for row in above) > 1:
        head.doubt = doubt(
            f"line {found.lines[header]} has a second header, and the table above it is "
            f"passed over; save each table alone, or pass skip={found.lines[header] - 1}",
            skip=found.lines[header] - 1,
        )
    return head, shape


def _has_row_names(rows: list[list[str]], texts: list[str]) -> bool:
    """Whether the header lacks a cell above the names of the rows, as R writes a table."""
    header, *below = rows
    if {len(row) for row in below} != {len(header) + 1} or not any(
        row[-1] for row in below
    ):
        return False
    names = [row[0] for row in below]
    are_quoted = all(text.startswith('"') for text in texts[:SAMPLE])
    are_counted = dialect.is_numbering(names) and kind_of(below[0][1]) == TIME
    is_named = kind_of(names[0]) == TIME and plain(header[0]) in TIME_NAMES
    return (
        (are_quoted or are_counted)
        and all(kind_of(name) == TEXT for name in header)
        and len(set(names)) == len(names)
        and not is_named
    )


def _without_footer(rows: list[list[str]], labels: Container[str]) -> list[list[str]]:
    """Without any last rows that begin with a word, and hold less than those above."""

    def held(row: list[str]) -> int:
        return sum(bool(cell) and kind_of(cell, labels) != TEXT for cell in row)

    def is_wordy(row: list[str]) -> bool:
        return not row or not row[0] or kind_of(row[0], labels) == TEXT

    stop = len(rows)
    while stop > 2 and len(rows) - stop < _MOST_FOOTERS and is_wordy(rows[stop - 1]):
        stop -= 1
    if stop == len(rows) or is_wordy(rows[stop - 1]) or is_wordy(rows[stop - 2]):
        return rows
    return rows[:stop] if held(rows[stop - 1]) > max(map(held, rows[stop:])) else rows


def _usual_kind(cells: Sequence[str], labels: Container[str]) -> str:
    told = [cell for cell in reversed(cells) if cell and cell not in numbers.DASHES]
    counts = Counter(kind_of(cell, labels) for cell in told)
    return counts.most_common(1)[0][0] if counts else TEXT if any(cells) else EMPTY


def _column_kinds(rows: list[list[str]], labels: Container[str]) -> list[str]:
    """The usual kind of each column that holds anything, in rows of the usual width."""
    sample = rows[len(rows) // 2 :]
    width = Counter(map(len, reversed(sample))).most_common(1)[0][0]
    columns = zip(*(row for row in sample if len(row) == width), strict=True)
    kinds = [_usual_kind(column, labels) for column in columns]
    while len(kinds) > 1 and kinds[-1] == EMPTY:
        del kinds[-1]
    # A column of labels is one of values, even if the states lack its later ones.
    for row in rows if labels else ():
        for i, cell in enumerate(row[: len(kinds)]):
            kinds[i] = NUMBER if kinds[i] == TEXT and cell in labels else kinds[i]
    return kinds


def _find_header(
    rows: list[list[str]], kinds: list[str], lines: list[int], options: ReadOptions
) -> tuple[list[str], int, int]:
    """The header, its row or -1, and the row in which the data starts, below any title."""
    labels, width = options.words, len(kinds)
    if options.header is not None:
        first = next(i for i, row in enumerate(rows) if len(row) >= width)
        return (rows[first], first, first + 1) if options.header else ([], -1, first)
    for i in range(min(len(rows) - 1, 5) if width > 4 else 0):
        if dialect.heads_slots(rows[i], rows[i + 1]):
            return rows[i], i, i + 1
    expected = [NUMBER if kind == EMPTY else kind for kind in kinds]
    likeness = [
        sum(
            bool(cell) and kind_of(cell, labels) == kind != TEXT
            for cell, kind in zip(row, expected, strict=False)
        )
        for row in rows
    ]
    if not any(likeness):
        return _header_of_words(rows, options)
    # A title may hold a number or a date, but only above a header.
    sure = likeness.index(max(likeness))
    # Beside another column of values, a name may be a label as well.
    own = labels if max(likeness) == 1 else ()
    named = [i for i in range(sure) if are_names(_trimmed(rows[i], width), width, own)]
    if not named:
        first = next(i for i, count in enumerate(likeness) if count)
        return _numbered_header(rows, first, kinds, lines[first])
    last = named[-1]
    if width == 1:
        # Right below a header, "about 5" is a bad value and not another header.
        if labels and last:  # nor is a label that the states lack
            last = named[0]
        elif (
            last
            and lines[last - 1] + 1 == lines[last]
            and re.search(r"\d", rows[last][0])
        ):
            last -= 1
        return rows[last], last, last + 1
    header = _among_headers(rows, named, kinds, options)
    first = last + 1
    while first < sure and (
        (first == header + 1 and _is_units(rows[first]))
        or (header < last and not rows[first][0])
    ):
        first += 1
    return rows[header], header, first


def _trimmed(row: list[str], width: int) -> list[str]:
    """A header may name columns that no row has anything in."""
    return row[:width] if len(row) > width > 1 and all(row[:width]) else row


def _among_headers(
    rows: list[list[str]], named: list[int], kinds: list[str], options: ReadOptions
) -> int:
    """Of the rows of names right above the data, the one that heads the columns."""
    close = [row for below, row in enumerate(named[::-1]) if row == named[-1] - below]
    wanted = {plain(name) for name in options.named_columns()}
    for row in close:
        names = list(map(plain, rows[row]))
        timed = (
            n in TIME_NAMES
            for n, kind in zip(names, kinds, strict=False)
            if kind == TIME
        )
        if (wanted <= set(names)) if wanted else any(timed):
            return row
    return close[len(close) > 1 and _is_units(rows[close[0]])]


def _header_of_words(
    rows: list[list[str]], options: ReadOptions
) -> tuple[list[str], int, int]:
    """The same, for a table that has no number and no time."""
    if len(rows) == 1 and len(rows[0]) > 1:
        return rows[0], 0, 1
    if options.states is None or not options.states.grows:
        words = listed(dict.fromkeys(cell for row in rows for cell in row))[:200]
        raise refusal(
            f"it holds no numbers, only {words}; if those are labels, pass states=",
            states="auto",
        )
    if any(cell in row for cell in rows[0] for row in rows[1:]):
        return [], -1, 0
    if options.named_columns() or any(plain(cell) in _LABEL_NAMES for cell in rows[0]):
        return rows[0], 0, 1
    raise refusal(
        f"{rows[0][0]!r} could be a name or a label; pass header=True or header=False",
        header=True,
    )


def _numbered_header(
    rows: list[list[str]], first: int, kinds: list[str], line: int
) -> tuple[list[str], int, int]:
    """Recognise the header that a frame without column names is saved with."""
    row = rows[first]
    is_name = not row[0] or kind_of(row[0]) == TEXT
    if kinds[0] != TEXT and is_name and dialect.is_numbering(row[1:]):
        return row, first, first + 1
    below = [cell for other in rows[first + 1 :] for cell in other]
    decimals = len(below) > 2 and all(re.search("[.,]", cell) for cell in below)
    if row[0] == "0" and dialect.is_numbering(row) and decimals:
        raise dialect.refuse_numbering(line)
    return [], -1, first


def _is_units(row: list[str]) -> bool:
    return all(_UNIT.fullmatch(cell) and kind_of(cell) == TEXT for cell in row if cell)
