"""From lines of text to rows of cells: the delimiter, and what a cell is."""

from __future__ import annotations

import csv
import re
from collections.abc import Callable, Container, Iterable, Sequence
from typing import NamedTuple

from rledtw._io.cells import dates, numbers
from rledtw._io.sources.lines import SHEET_ERROR, Line, content
from rledtw._io.sources.table import NUMBER, TEXT, TIME
from rledtw._series.times import slots
from rledtw._system.diagnostics import refusal

SAMPLE = 200  # rows that decide the delimiter and each column's kind
LONG_NUMBERING = 12  # cells that count up, which no series begins a table with
TABS = "\t\t"  # as a delimiter: any number of them

_WORDY = re.compile("[a-df-z]", re.IGNORECASE)


class FirstRows(NamedTuple):
    lines: list[int]  # of each row, from 1
    texts: list[str]
    delimiter: str | None  # None for a single column


def find(
    lines: Sequence[Line],
    delimiter: str | None,
    decimal: str | None,
    several: bool,
    everything: Callable[[], Iterable[Line]] | None = None,
) -> FirstRows:
    """The rows of a table. `several` says that the caller expects several columns.

    If `lines` are only the first, `everything` gives all, for a doubt that needs them.
    """
    numbered = list(content(lines))
    if numbered and re.fullmatch('"?sep=."?', numbered[0][1]):  # Excel's hint
        delimiter = delimiter or numbered[0][1].strip('"')[-1]
        del numbered[0]
    if not numbered:
        raise ValueError("it holds no data")
    places, texts = [number for number, _ in numbered], [text for _, text in numbered]
    above = dict(lines[: SAMPLE * 10]).get(places[0] - 1, "")
    if above.startswith("#") and not _WORDY.search(texts[0]):
        comment = above.lstrip("# ")  # NumPy writes its header as one
        for mark in delimiter or "\t;, ":
            names, width = split(comment, mark), len(split(texts[0], mark))
            if width == len(names) > 1 and are_names(names, width):
                return FirstRows([places[0] - 1, *places], [comment, *texts], mark)
    everything = everything or (lambda: lines)
    delimiter = delimiter or _find_delimiter(texts, decimal, several, everything)
    if delimiter == "\t" and _is_lined_up(texts):
        delimiter = TABS
    return FirstRows(places, texts, delimiter)


def _is_lined_up(texts: list[str]) -> bool:
    """Tabs that line columns up leave each row as many full cells, but not as many cells."""
    table = [split(text, "\t") for text in texts]
    full = {sum(map(bool, row)) for row in table}
    ends = {len(text.rstrip().split("\t")) for text in texts}
    return (
        len(full) == 1 < len(ends) and min(ends) in full and len({*map(len, table)}) > 1
    )


def split(line: str, delimiter: str | None) -> list[str]:
    if delimiter is None:
        cells = [line.strip().removeprefix('"').removesuffix('"')]
    elif delimiter == TABS:
        cells = list(filter(None, split(line, "\t")))
    elif '"' in line:
        reader = csv.reader(
            [line.strip(" ")], delimiter=delimiter, skipinitialspace=True
        )
        try:
            cells = next(reader)
        except csv.Error as error:
            raise ValueError(
                f"{line[:40]!r} is not a row of a table ({error})"
            ) from None
    else:
        cells = line.split(None if delimiter == " " else delimiter)
    return [cell.strip() for cell in cells]


def kind_of(cell: str, states: Container[str] = ()) -> str:
    if cell in states or (cell not in numbers.DASHES and numbers.is_number(cell)):
        return NUMBER
    return TIME if dates.kind_of(cell) else TEXT


def are_names(row: list[str], width: int, states: Container[str] = ()) -> bool:
    """Whether a row is words that could head a table of this width."""
    names = [cell for cell in row if cell]
    return (
        len(row) >= width
        and not any(row[width:])
        and len(names) >= min(2, width - 1)
        and all(
            kind_of(name, states) == TEXT and not SHEET_ERROR.match(name)
            for name in names
        )
    )


def is_numbering(cells: list[str]) -> bool:
    """Whether cells count from 0 or from 1, as unnamed columns and rows are labelled."""
    start = int(cells[:1] == ["1"])
    return bool(cells) and all(cell == str(n) for n, cell in enumerate(cells, start))


def heads_slots(row: list[str], below: list[str]) -> bool:
    """Whether a row has times of day or slots' numbers as names, after any others."""
    found = slots.find(row)
    if not found or found[0] >= len(below) or kind_of(below[found[0]]) == TIME:
        return False
    if (kind := kind_of(row[found[0]])) != NUMBER:
        return kind == TIME
    sides = row[: found[0]]
    if not sides or any(name and kind_of(name) != TEXT for name in sides):
        return False
    is_unlike = any(kind_of(cell) != TEXT for cell in below[: found[0]])
    return is_unlike or len(found) >= LONG_NUMBERING


def refuse_numbering(line: int) -> ValueError:
    return refusal(
        f"line {line} could be values, or the numbers of the columns; pass header=False "
        "for the first or header=True for the second",
        header=True,
    )


def _find_delimiter(
    texts: list[str],
    decimal: str | None,
    several: bool,
    everything: Callable[[], Iterable[Line]],
) -> str | None:
    sample = texts[-SAMPLE:]  # far from any title
    sample = sample[len(sample) // 2 :]
    # "1,5" and "1 250" hold a delimiter, but each may be one number.
    whole = all(numbers.is_number(split(text, None)[0]) for text in sample)
    for mark in "\t;|, ":
        parted = [text for text in sample if len(split(text[:2000], mark)) > 1]
        if parted and whole:
            if several or _parts_numbers(
                mark, texts, parted[-1].strip(), decimal, everything
            ):
                return mark
        elif 2 * len(parted) > len(sample):
            return mark
    return None


def _parts_numbers(
    mark: str,
    texts: list[str],
    example: str,
    decimal: str | None,
    everything: Callable[[], Iterable[Line]],
) -> bool:
    """Whether a mark that could be part of the numbers is a delimiter."""
    head = (split(text.lower(), mark) for text in texts[:SAMPLE])
    names = [row for row in head if are_names(row, len(row))]
    if (
        names
        and are_names(names[-1], len(split(example, mark)))
        and (mark == "," or "length" in names[-1] or "time" in names[-1])
    ):
        return True  # one column's name may well hold a space, but hardly a comma
    readings = list("," if mark == "," else ".,")
    for _, line in content(everything()):
        text = line.strip()
        if not _WORDY.search(text):
            if mark not in text and numbers.is_number(text):
                return False
            readings = [
                each for each in readings if numbers.parse(text, each) is not None
            ]
            if not readings:
                return True
    if decimal is not None:
        return mark == "," and decimal == "."
    raise refusal(
        f'{example!r} could be several columns or one number; pass delimiter="{mark}" '
        f'for the first or decimal="{"," if "," in example else "."}" for the second',
        delimiter=mark,
    )
