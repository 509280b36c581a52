"""A look at a workbook's XML: whether it is too large, and what calamine does not tell."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from rledtw._io.sources import packing
from rledtw._io.sources.files import File
from rledtw._system import memory
from rledtw._tuning import work

MOST_BYTES = 1 << 30  # once it is unpacked
MOST_CELLS = 50_000_000  # from A1 to a sheet's last row and column that hold anything

_EXCEL_CELL = re.compile(
    rb"""<(?:\w+:)?c\s(?:[^<>]*\s)?r=["']([A-Za-z]+)(\d+)["'][^<>]*(?<!/)>"""
)
_OPEN_TAG = re.compile(
    rb"<table:(table|table-row|(?:covered-)?table-cell)[\s/>]([^<>]*)"
)
_REPEATED = re.compile(rb"""number-(?:rows|columns)-repeated=["'](\d+)""")
_SPANNED = re.compile(rb"""number-rows-spanned=["'](\d{1,9})""")
_ERROR = re.compile(rb"""\st=["']e["']""")
_SHOWS_FRACTIONS = re.compile(
    rb"""s\\?\.0|<number:seconds[^<>]*decimal-places=["'][1-9]"""
)

Place = tuple[int, int]  # a row and a column, from 0


@dataclass
class Survey:
    errors: set[Place] = field(default_factory=set)  # such as #N/A, in any sheet
    shows_fractions: bool = False  # of a second, in any format
    merged: list[list[tuple[Place, Place]]] = field(
        default_factory=list
    )  # by sheet, of .ods


def survey(file: File) -> Survey:
    """It refuses what is huge, as calamine holds a sheet as a full rectangle and cannot stop."""
    if "xl/workbook.bin" in file.members:
        raise ValueError("it is a binary workbook (.xlsb); save it as .xlsx")
    size, found = 0, Survey()
    for member in file.members:
        content = bytearray()
        with file.open() as raw:
            for data in packing.unpacked(raw, "zip", work.BLOCK, member):
                content += data
                if size + len(content) > MOST_BYTES:
                    limit = memory.describe(MOST_BYTES)
                    raise ValueError(
                        f"it unpacks to over {limit}, which is the most; save it as CSV"
                    )
        size += len(content)
        cells = (_open_extent if member == "content.xml" else _excel_extent)(
            content, found
        )
        if member.endswith(("styles.xml", "content.xml")):
            found.shows_fractions |= bool(_SHOWS_FRACTIONS.search(content))
        if cells > MOST_CELLS:
            raise ValueError(
                f"a sheet spans {cells:,} cells, and {MOST_CELLS:,} is the most; delete any "
                "stray cells far from its table, or save it as CSV"
            )
    return found


def _column(letters: bytes) -> int:
    return sum((c - 64) * 26**i for i, c in enumerate(letters.upper()[:9][::-1]))


def _excel_extent(xml: bytearray, found: Survey) -> int:
    letters, last, has_errors = set(), 0, _ERROR.search(xml)
    for cell in _EXCEL_CELL.finditer(xml):
        letters.add(cell[1])
        last = max(last, int(cell[2][:20]))
        if has_errors and _ERROR.search(cell[0]):
            found.errors.add((int(cell[2][:20]) - 1, _column(cell[1]) - 1))
    return last * max(map(_column, letters), default=0)


def _open_extent(xml: bytearray, found: Survey) -> int:
    """Of all sheets together, which the library loads at once."""
    total = height = width = row = column = 0
    for tag in _OPEN_TAG.finditer(xml):
        repeated = _REPEATED.search(tag[2])
        count = int(repeated[1][:20]) if repeated else 1
        if tag[1] == b"table":
            total, height, width, row = total + height * width, 0, 0, 0
            found.merged.append([])
        elif tag[1] == b"table-row":
            row, column = row + count, 0
        else:
            if (rows := _SPANNED.search(tag[2])) and found.merged:
                found.merged[-1].append(
                    ((row - 1, column), (row - 2 + int(rows[1]), column))
                )
            column += count
            if b"value" in tag[2] or b"formula" in tag[2]:
                height, width = row, max(width, column)
    return total + height * width
