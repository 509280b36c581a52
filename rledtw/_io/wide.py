"""The rows of a table that has a series in each."""

from typing import Any, NamedTuple

import numpy as np

from rledtw._io import header, numbers
from rledtw._io import table as tables
from rledtw._io.header import Rows
from rledtw._io.options import ReadOptions
from rledtw._io.table import NUMBER, TEXT, TIME, is_numbering, kind_of, places, plain
from rledtw._series.times import slots
from rledtw._system.diagnostics import refusal

# Names of columns that are no samples; the first that is there is the label.
LABELS = ("label", "class", "target", "name", "id")
_NARROWEST = 5  # cells in a row that is taken for a series without being asked


class Record(NamedTuple):
    """One series of a file, still as text."""

    name: str  # for errors
    channels: Any
    label: str | None
    padded: bool = True  # missing values at its end are no part of it
    classified: bool = False  # the file says that its label is a class, not a number
    clock: Any = None


def is_wide(rows: Rows, options: ReadOptions) -> bool:
    """Whether a table looks as if each row were a series."""
    kinds = {kind_of(cell or "0", options.words) for cell in rows[-1][1:-1]}
    is_long = len(rows[-1]) >= _NARROWEST and not any(map(_heads_one_series, rows[:20]))
    return (kinds == {NUMBER} and is_long) or any(
        _heads_rows(r, rows[-1]) for r in rows[:5]
    )


def _is_wordy(cells: list[str], labels: Any = ()) -> bool:
    words = [
        own for own in cells[1:] if own not in labels and not numbers.is_number(own)
    ]
    return 2 * len(words) > len(cells[1:])


def _heads_one_series(cells: list[str]) -> bool:
    axes = {*tables.LENGTHS, *tables.TIME_NAMES}
    return _is_wordy(cells) and not axes.isdisjoint(map(plain, cells))


def _heads_rows(names: list[str], below: list[str]) -> bool:
    """Numbered columns are parts of a period, but beside a time of day they are sensors."""
    found, is_timed = slots.find(names), any(":" in cell for cell in below)
    is_enough = len(found) >= (24 if _heads_one_series(names) else _NARROWEST)
    is_named = is_enough and not is_timed and kind_of(names[found[0]]) == TEXT
    return is_named or header.heads_slots(names, below)


def _find_header(
    lines: list[int], rows: Rows, options: ReadOptions
) -> tuple[list[str], int]:
    """The header, and the row in which the data starts, below any title."""
    names: list[str] = []
    for at, cells in enumerate(rows):
        if len(filled := [plain(cell) for cell in cells if cell]) < 2:
            continue
        if options.header is not None:
            return cells * options.header, at + options.header
        if rows[at + 1 :] and _heads_rows(cells, rows[at + 1]):
            return cells, at + 1
        if _heads_one_series(cells) or (kind_of(cells[0]) == TIME and not cells[4:]):
            raise ValueError(
                "it has times or run lengths, so it is one series; use read"
            )
        is_named = {filled[0], filled[-1]} & set(LABELS) or _is_wordy(
            cells, options.words
        )
        if is_named or (not names and not cells[0] and is_numbering(cells[1:])):
            names = cells
        elif (
            not names and cells[3 if cells[0] == "0" else 11 :] and is_numbering(cells)
        ):
            raise header.unclear(
                f"line {lines[at]} could be values, or the columns' numbers"
            )
        else:
            return names if len(names) >= len(cells) - 1 else [], at
    raise ValueError("it holds no series")


def _sides(names: list[str], rows: Rows, options: ReadOptions) -> list[int]:
    """The columns with a row's id, and then those with its date."""
    samples, simple = slots.find(names), list(map(plain, names))
    found = {i: 0 for i, name in enumerate(simple) if name in LABELS or not (i or name)}
    for i, cells in enumerate(zip(*rows, strict=False)):
        if (
            i not in samples
            if samples
            else i <= max(found, default=0) + 1 < len(rows[0])
        ):
            kinds = {kind_of(cell, options.words) for cell in cells if cell}
            is_words = kinds == {TEXT} and (
                samples or (rows[1:] and not options.labels_grow)
            )
            is_day = kinds == {TIME} or simple[i:][: len(samples)][:1] == ["date"]
            if is_day or is_words or (samples and tables.is_like_an_id(names[i])):
                found[i] = is_day
    return sorted(found, key=lambda i: (found[i], i))


def records(
    lines: list[int], rows: Rows, mark: str, options: ReadOptions
) -> list[Record]:
    """`mark` is the decimal one."""
    names, first = _find_header(lines, rows, options)
    rows, labels, simple = rows[first:], options.labels, list(map(plain, names))
    titles, sides = (
        names or [""] * max(map(len, rows)),
        _sides(names, rows[:20], options),
    )
    parsed = [[numbers.parse(cell, mark) for cell in row] for row in rows[:200]]
    table = np.array(
        [(row + [None] * len(titles))[: len(titles)] for row in parsed], float
    )
    if labels is None or labels is True:
        known = [simple.index(name) for name in LABELS if name in simple] + sides
        is_open, labels = not (labels or known), known[0] if known and names else 0
        # A class repeats, or is at least a round number.
        firsts = table[:, 0].tolist()
        are_samples = all(own % 0.5 > 0 for own in firsts) and len({*firsts}) == len(
            firsts
        )
        if (
            is_open
            and names
            and (options.columns or len(slots.find(names)) == len(names))
        ):
            labels = False
        elif is_open and (names or are_samples):
            fault = "its header names no column" if names else "it may have no column"
            message = (
                f"{fault} of labels; pass labels= with the column, or labels=False"
            )
            raise refusal(message, {"labels": False}, {"labels": 0})
    aside = [*sides, *places(titles, labels)]
    picked = places(titles, options.columns) or [
        i for i in range(len(titles)) if i not in aside
    ]
    if options.columns is options.states is None and len(picked) > 3:
        picked = _without_total(picked, titles, table)
    # A header of hours or a column of dates says that all rows are equally long.
    is_padded = not slots.name_times([titles[i] for i in picked])
    is_padded, found = (
        is_padded and TIME not in (kind_of(rows[0][i]) for i in sides),
        [],
    )
    for line, cells in zip(lines[first:], rows, strict=True):
        own = places(titles if names else cells, labels)
        if any(cells[len(titles) :]) or max([0, *sides, *own]) >= len(cells):
            raise ValueError(
                f"line {line} has {len(cells)} cells, but not {len(titles)}"
            )
        cells = cells + [""] * (len(titles) - len(cells))
        samples = [cells[i] for i in picked if i not in own or options.columns]
        found.append(
            Record(f"line {line}", [samples], cells[own[0]] if own else None, is_padded)
        )
    return found


def _without_total(picked: list[int], titles: list[str], table: Any) -> list[int]:
    """The samples without their sum. A column that is named unlike them is refused."""
    slot = [picked[i] for i in slots.find([titles[i] for i in picked])]
    odd = [i for i in picked if titles[i] and i not in slot] * (
        2 * len(slot) > len(picked)
    )
    for end in picked[0], picked[-1]:
        own, rest = table[:, end], [i for i in picked if i != end]
        is_shown = end in odd or np.count_nonzero(np.unique(own)) > 1
        is_sum = np.allclose(own, np.nansum(table[:, rest], axis=1), rtol=0.005, atol=0)
        if is_sum and (is_shown or "total" in plain(titles[end])):
            picked, odd = rest, [i for i in odd if i != end]
    for i in odd:
        fault, own = (
            f"the column {titles[i]!r} is no sample by name",
            f"{slot[0]}:{slot[-1] + 1}",
        )
        message = f'{fault}; pass columns= with the samples, as in columns="{own}"'
        raise refusal(message, {"columns": own}, {"columns": picked})
    return picked
