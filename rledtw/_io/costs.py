"""A file of costs between labels."""

from typing import Any

from rledtw._io import files, lines, numbers
from rledtw._io.options import ReadOptions


def read_costs(path: files.Path, encoding: str | None) -> dict[tuple[Any, Any], Any]:
    """From a square table with labels along its top and its side, or from rows a,b,cost."""
    with files.naming(files.shown(path)):
        file = files.File(path, encoding)
        numbered = list(lines.numbered(file.blocks(0), 1))
        _, rows, delimiter = lines.find_rows(numbered, ReadOptions(columns=0), list)
        rows = [row for row in rows if any(row[1:])]  # without any title
        if len(rows) < 2 and len(rows[0] if rows else ()) != 3:
            raise ValueError(
                "it is no table of costs, with labels on its top and its side"
            )
        top = rows[0][len(rows[0]) == len(rows[-1]) :]
        if sorted(top) == sorted(row[0] for row in rows[1:]):
            rows = [
                [a, *own] for a, *row in rows[1:] for own in zip(top, row, strict=False)
            ]
        elif not numbers.is_number(rows[0][-1]):
            del rows[0]
        if any(len(row) != 3 for row in rows):
            raise ValueError("the labels along its top are not those down its side")
        mark, found = (
            numbers.find_mark((row[2] for row in rows), delimiter),
            dict[Any, Any](),
        )
        for a, b, cell in (row for row in rows if row[2]):
            numbers.check_spellings([a, b], file.is_guessed, False)
            pair, cost = (
                (numbers.as_label(a), numbers.as_label(b)),
                numbers.parse(cell, mark),
            )
            if cost is None or found.setdefault(pair, cost) != cost:
                raise ValueError(f"{a!r} and {b!r} need one cost, not {cell!r}")
        return found
