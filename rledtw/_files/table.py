"""From lines of text to a table: its delimiter, its header and its columns."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rledtw._files import dates, numbers

NUMBER, TIME, TEXT = "number", "time", "text"

_SAMPLE = 200  # rows that decide the delimiter and each column's kind
_SHEET_ERROR = re.compile(r"#N/A|#NV\b|#[A-Z/0]+[!?]|#{3,11}($|[,;\t])")
_WORDY = re.compile("[a-df-z]", re.IGNORECASE)
_UNIT = re.compile(r"[(\[].*[)\]]|.{0,3}")
_DECIMAL_COMMA = re.compile(r"[-+]?(\d+|\d{1,3}(\.\d{3})+),\d+([eE][-+]?\d+)?")


@dataclass
class Table:
    header: list[str]  # empty if there is none
    columns: list[list[str]]
    kinds: list[str]
    lines: list[int]  # of each row, from 1
    delimiter: str | None

    def where(self, row: int) -> str:
        return f"line {self.lines[row]}"


def content(lines: Sequence[str]) -> Iterator[tuple[int, str]]:
    """The numbered lines that hold anything, and are not comments."""
    for number, line in enumerate(lines, 1):
        text = line.strip(" \t\xa0,;|")
        if text and (text[0] != "#" or _SHEET_ERROR.match(text)):
            yield number, line


def split(line: str, delimiter: str | None) -> list[str]:
    if delimiter is None:
        cells = [line.strip().removeprefix('"').removesuffix('"')]
    elif '"' in line:
        try:
            cells = next(
                csv.reader(
                    [line.strip(" ")], delimiter=delimiter, skipinitialspace=True
                )
            )
        except csv.Error as error:
            raise ValueError(
                f"{line[:40]!r} is not a row of a table ({error})"
            ) from None
    else:
        cells = line.split(None if delimiter == " " else delimiter)
    return [cell.strip() for cell in cells]


def kind_of(cell: str) -> str:
    return NUMBER if numbers.is_number(cell) else TIME if dates.kind_of(cell) else TEXT


def check_marks(delimiter: str | None, decimal: str | None) -> None:
    if delimiter is not None and not (
        isinstance(delimiter, str) and len(delimiter) == 1
    ):
        raise ValueError(f"delimiter must be one character, not {delimiter!r}")
    if decimal not in (None, ".", ","):
        raise ValueError(f'decimal must be "." or ",", not {decimal!r}')


def find_delimiter(lines: Sequence[str], decimal: str | None) -> str | None:
    """The character between cells, or None for a single column."""
    sample = lines[-_SAMPLE:]  # far from any title
    sample = sample[len(sample) // 2 :]
    for delimiter in "\t;|, ":
        rows = [split(line[:2000], delimiter) for line in sample]
        parted = sum(len(row) > 1 for row in rows)
        # "1,5" and "1 250" hold such a character, but may be one number.
        if delimiter in ", " and all(
            numbers.is_number(split(s, None)[0]) for s in sample
        ):
            return (
                ","
                if delimiter == "," and parted and _comma_parts(lines, decimal)
                else None
            )
        if 2 * parted > len(rows):
            return delimiter
    return None


def _comma_parts(lines: Sequence[str], decimal: str | None) -> bool:
    """Whether lines such as "1,5" are two cells."""
    doubtful = next(line for line in reversed(lines) if "," in line).strip()
    if not numbers.is_number(doubtful):
        return False
    rows = (split(line, ",") for line in lines[:_SAMPLE])
    names = [row for row in rows if _is_header(row, len(row))]
    if names and _is_header(names[-1], 2):
        return True
    data = [line.strip() for line in lines if not _WORDY.search(line)]
    if any("," not in line and numbers.is_number(line) for line in data):
        return False
    if decimal is not None:
        return decimal == "."
    if not all(map(_DECIMAL_COMMA.fullmatch, data)):
        return True
    raise ValueError(
        f"{doubtful!r} could be two columns or one number; pass "
        'delimiter="," for the first or decimal="," for the second'
    )


def rows_of(
    lines: Sequence[str], delimiter: str | None, decimal: str | None
) -> tuple[list[int], list[str], str | None]:
    """The line numbers and the text of the rows, and their delimiter."""
    numbered = list(content(lines))
    if numbered and re.fullmatch('"?sep=."?', numbered[0][1]):  # Excel's hint
        delimiter = delimiter or numbered[0][1].strip('"')[-1]
        del numbered[0]
    if not numbered:
        raise ValueError("it holds no data")
    texts = [text for _, text in numbered]
    return (
        [number for number, _ in numbered],
        texts,
        delimiter or find_delimiter(texts, decimal),
    )


def parse(lines: Sequence[str], delimiter: str | None, decimal: str | None) -> Table:
    places, texts, delimiter = rows_of(lines, delimiter, decimal)
    head = [split(text, delimiter) for text in texts[:_SAMPLE]]
    kinds = _column_kinds(head[len(head) // 2 :])
    header, first = _find_header(head, kinds)
    width = len(kinds)
    columns: list[list[str]] = [[] for _ in kinds]
    for place, text in zip(places[first:], texts[first:], strict=True):
        cells = split(text, delimiter)
        if len(cells) < width or any(cells[width:]):
            hint = "; for a series in each row, use read_collection" * (width > 20)
            raise ValueError(
                f"line {place} has {len(cells)} cells, and others {width}{hint}"
            )
        for column, cell in zip(columns, cells, strict=False):
            column.append(cell)
    table = Table(header[:width], columns, kinds, places[first:], delimiter)
    _tidy(table)
    return table


def _column_kinds(rows: list[list[str]]) -> list[str]:
    """The usual kind of each column, in rows of the usual width."""
    width = Counter(map(len, reversed(rows))).most_common(1)[0][0]
    kinds = []
    for column in zip(*(row for row in rows if len(row) == width), strict=True):
        counts = Counter(kind_of(cell) for cell in reversed(column) if cell)
        kinds.append(counts.most_common(1)[0][0] if counts else NUMBER)
    return kinds


def _is_header(row: list[str], width: int) -> bool:
    names = [cell for cell in row if cell]
    return (
        len(row) >= width
        and not any(row[width:])
        and len(names) >= min(2, width - 1)
        and all(
            kind_of(name) == TEXT and not _SHEET_ERROR.match(name) for name in names
        )
    )


def _find_header(head: list[list[str]], kinds: list[str]) -> tuple[list[str], int]:
    """The header, and the row in which the data starts, below any title."""
    valued = [i for i, kind in enumerate(kinds) if kind != TEXT]
    likeness = [
        sum(
            bool(row[i]) and kind_of(row[i]) == kinds[i] for i in valued if i < len(row)
        )
        for row in head
    ]
    if not any(likeness):
        raise ValueError(f"it holds no numbers; its last row is {head[-1]}"[:200])
    # A title may hold a number or a date, but only above a header.
    sure = likeness.index(max(likeness))
    named = [i for i in range(sure) if _is_header(head[i], len(kinds))]
    if not named:
        return [], next(i for i, count in enumerate(likeness) if count)
    last = named[-1]
    if len(kinds) == 1:
        # Below a header, "about 5" is a bad value and not another header.
        return (
            (head[last - 1], last)
            if last and re.search(r"\d", head[last][0])
            else (head[last], last + 1)
        )
    if last - 1 in named and _is_units(head[last]):
        last -= 1
    return head[last], last + 1 + _is_units(head[last + 1])


def _is_units(row: list[str]) -> bool:
    return all(_UNIT.fullmatch(cell) and kind_of(cell) == TEXT for cell in row if cell)


def _tidy(table: Table) -> None:
    """Join a date to the time beside it, and drop empty columns that have no name."""
    for i in reversed(range(len(table.columns))):
        column = table.columns[i]
        dated = i > 0 and dates.kind_of(table.columns[i - 1][0]) == "date"
        if dated and dates.kind_of(column[0]) == "clock":
            pairs = zip(table.columns[i - 1], column, strict=True)
            table.columns[i - 1] = [f"{day} {clock}" for day, clock in pairs]
        elif any(column) or any(table.header[i : i + 1]):
            continue
        del table.columns[i], table.kinds[i], table.header[i : i + 1]
