"""Finding a table among the first rows of a file: its header, and its first row of data."""

import re
from collections import Counter
from itertools import pairwise

from rledtw._io.lines import are_names
from rledtw._io.options import ReadOptions
from rledtw._io.table import (
    EMPTY,
    LABEL_NAMES,
    NUMBER,
    STORED,
    TEXT,
    TIME,
    TIME_NAMES,
    is_numbering,
    kind_of,
    plain,
)
from rledtw._series.arrays.states import listed
from rledtw._series.times import slots
from rledtw._system.diagnostics import refusal

_UNIT = re.compile(r"[(\[].*[)\]]|\D{0,3}|[-=]+")
Rows = list[list[str]]


def find(rows: Rows, lines: list[int], options: ReadOptions) -> tuple[int | None, int]:
    """The place of the header, if there is one, and that of the first row of data."""
    if any(map(STORED.match, rows[0])):
        return 0, 1
    if options.header is not False and _has_row_names(rows[:200], options):
        rows[0].insert(0, "")
        return 0, 1
    rows, labels = rows[:200], options.words
    kinds = [tuple(kind_of(cell, labels) for cell in row) for row in rows]
    # The typical row has the commonest pattern with a number or a time. The last wins a tie.
    counts = Counter(own for own in kinds[::-1] if {NUMBER, TIME} & set(own))
    usual = max(counts or kinds[-1:], key=lambda own: (counts[own], TIME in own))
    width = max((i + 1 for i, kind in enumerate(usual) if kind != EMPTY), default=1)
    if options.header is not None:
        at = next(i for i, row in enumerate(rows) if len(row) >= width - (width > 2))
        return (at, at + 1) if options.header else (None, at)
    for at, (row, below) in enumerate(pairwise(rows[:6])):
        if width > 4 and heads_slots(row, below):
            return at, at + 1
    if not counts or (options.labels_grow and 2 * counts.total() < len(rows) - 5):
        return _of_words(rows, options)
    # A title may hold a number or a date, but only above a header.
    told = {(i, kind) for i, kind in enumerate(usual) if kind in (NUMBER, TIME)}
    likeness = [len(told.intersection(enumerate(own))) for own in kinds]
    sure = likeness.index(max(likeness))
    named = [
        at
        for at, row in enumerate(rows[:sure])
        if len(row) >= width
        and are_names(row[:width])
        and (width > 1 or not any(row[1:]))
    ]
    if not named:  # but a frame without names is saved with the numbers of its columns
        row = rows[at := next(at for at, count in enumerate(likeness) if count)]
        if usual[0] != TEXT and kinds[at][0] in (TEXT, EMPTY) and is_numbering(row[1:]):
            return at, at + 1
        marked = [re.search("[.,]", cell) for other in rows[at + 1 :] for cell in other]
        if row[0] == "0" and is_numbering(row) and len(marked) > 2 and all(marked):
            raise unclear(f"line {lines[at]} could be values, or the columns' numbers")
        return None, at
    close = [at for below, at in enumerate(named[::-1]) if at == named[-1] - below]
    if width == 1:
        # Right below a header, "about 5" is a bad value, and so is an unknown label.
        is_value = lines[close[0]] - 1 in lines and re.search(r"\d", rows[close[0]][0])
        at = close[-1] if options.states else close[bool(is_value and close[1:])]
        return at, at + 1
    # Of several rows of names, the header has the wanted columns, or names the times.
    wanted = {plain(name) for name in options.picked if isinstance(name, str)}
    are_units = [all(map(_UNIT.fullmatch, row)) for row in rows[: sure + 1]]
    names = {at: set(map(plain, rows[at])) for at in close}
    fitting = (
        i for i in close if (wanted <= names[i] if wanted else names[i] & {*TIME_NAMES})
    )
    at, first = (
        next(fitting, close[len(close) > 1 and are_units[close[0]]]),
        close[0] + 1,
    )
    if sum(own[0] in (NUMBER, TIME) for own in kinds[:at] if own[1:]) > 1:
        skip = lines[at] - 1
        message = f"line {skip + 1} heads a second table; pass skip={skip} to read that"
        raise refusal(message, {"skip": skip}, {})
    while (
        first < sure
        and not likeness[first]
        and (are_units[first] or not rows[first][0])
    ):
        first += 1
    return at, first


def _has_row_names(rows: Rows, options: ReadOptions) -> bool:
    """Whether the header lacks a cell above the names of the rows, as R writes a table."""
    header, *below = rows
    if {len(row) for row in below} != {len(header) + 1} or not below[0][-1]:
        return False
    kinds, names = list(map(kind_of, below[0])), [row[0] for row in below]
    is_meant = {
        TEXT: options.header or len(header) > 1,
        NUMBER: TIME in kinds or (options.header and is_numbering(names)),
        TIME: " " not in header[0] and plain(header[0]) not in TIME_NAMES,
    }.get(kinds[0])
    return bool(is_meant) and are_names(header) and len(set(names)) == len(names)


def heads_slots(row: list[str], below: list[str]) -> bool:
    """Whether a row has times of day or slots' numbers as names, after any others."""
    found = slots.find(row)
    if not found or found[0] >= len(below) or kind_of(below[found[0]]) == TIME:
        return False
    sides, others = row[: found[0]], below[: found[0]]
    if (kind := kind_of(row[found[0]])) != NUMBER or not (sides and are_names(sides)):
        return kind == TIME
    # Rows named R0 and R1 are unlike "room" above them.
    shapes = (bool(re.search(r"\d", "".join(own))) for own in (sides, others))
    return len(found) >= 12 or tuple(shapes) == (False, True) or len(sides[0]) > 3


def _of_words(rows: Rows, options: ReadOptions) -> tuple[int | None, int]:
    """The same, for a table of labels alone."""
    if not options.labels_grow and (rows[1:] or not rows[0][1:]):
        words = listed(dict.fromkeys(cell for row in rows for cell in row))[:200]
        message = (
            f"it holds no numbers, only {words}; if those are labels, pass states="
        )
        raise refusal(message, {"states": "auto"})
    if any(cell in row for cell in rows[0] for row in rows[1:]):
        return None, 0
    is_named = str in map(type, options.picked) or {*map(plain, rows[0])} & {
        *LABEL_NAMES
    }
    if rows[1:] and not is_named:
        raise unclear(f"{rows[0][0]!r} could be a label or a name")
    return 0, 1


def unclear(fault: str) -> ValueError:
    message = f"{fault}; pass header=True or header=False"
    return refusal(message, {"header": True}, {"header": False})
