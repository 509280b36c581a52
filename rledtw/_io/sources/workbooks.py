"""A sheet of an Excel or OpenDocument workbook, which is read as the text that it shows."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Sequence
from typing import Any

from rledtw._io.options import ReadOptions
from rledtw._io.sources import packing
from rledtw._io.sources.files import File
from rledtw._io.sources.text import TextTable
from rledtw._series.arrays.states import listed
from rledtw._system import extras, memory
from rledtw._system.diagnostics import refusal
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


def from_workbook(
    file: File, options: ReadOptions, surprises: Sequence[str]
) -> TextTable:
    calamine = extras.load("python_calamine", "excel")
    _refuse_huge(file)
    try:
        with file.open() as raw:
            book = calamine.CalamineWorkbook.from_filelike(raw)
        shown = [
            sheet.name
            for sheet in book.sheets_metadata
            if sheet.visible == calamine.SheetVisibleEnum.Visible
            and sheet.typ == calamine.SheetTypeEnum.WorkSheet
        ]
        names = (
            shown if options.sheet is None else _picked(book.sheet_names, options.sheet)
        )
        sheets = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in names
        }
    except BaseException as error:  # a damaged one may make it panic: no Exception
        is_ours = hasattr(error, "remedy")
        if is_ours or isinstance(error, KeyboardInterrupt | MemoryError):
            raise
        raise ValueError(f"it is not a readable spreadsheet ({error})") from None
    tables = [name for name in names if _is_table(sheets[name])]
    tables = tables or [name for name in names if sheets[name]] or names[:1]
    if len(tables) != 1:
        raise refusal(
            f"it has the sheets {listed(tables or book.sheet_names)}; pass one of them as sheet=",
            sheet=(tables or [0])[0],
        )
    rows = sheets[tables[0]]
    lines = [",".join(map(_as_text, row)) for row in rows]
    if len({i for row in rows for i, cell in enumerate(row) if cell != ""}) == 1:
        # In a single column, an empty cell or an error between two numbers is a missing one.
        numeric = (i for i, row in enumerate(rows) if _is_table([row] * 2))
        first = next(numeric, len(lines))
        lines[first:] = [
            line if line.strip(",") else f'{line}""' for line in lines[first:]
        ]
    text = File("\n".join([*lines, ""]).encode(errors="replace"), "utf-8")
    table = TextTable(text, options.but(delimiter=","), surprises)
    others = [name for name in book.sheet_names if name != tables[0]]
    table.head.format = f"the sheet {tables[0]!r} of a workbook"
    table.head.format += f" that also has {listed(others)}" * bool(others)
    return table


def _picked(names: list[str], sheet: Any) -> list[str]:
    if str(sheet) in names and (isinstance(sheet, str) or sheet >= len(names)):
        return [str(sheet)]
    if isinstance(sheet, int) and -len(names) <= sheet < len(names):
        return [names[sheet]]
    raise refusal(f"it has no sheet {sheet!r}, only {listed(names)}")


def _is_table(rows: list[list[Any]]) -> bool:
    """Whether a sheet is more than a cover or some notes."""
    return sum(any(not isinstance(cell, str) for cell in row) for row in rows[:100]) > 1


def _as_text(cell: Any) -> str:
    if isinstance(cell, float):
        if cell.is_integer() and abs(cell) < 1e16:
            return str(int(cell))
        # Without a decimal mark, so that it says nothing about numbers that are text.
        digits, _, power = repr(cell).partition("e")
        whole, _, fraction = digits.partition(".")
        return f"{whole}{fraction}e{int(power or 0) - len(fraction)}"
    if isinstance(cell, dt.timedelta):  # whose own text would have its days apart
        hours, rest = divmod(cell, dt.timedelta(hours=1))
        return f"{hours}{str(rest)[1:]}"
    if not isinstance(cell, str) or not cell.strip():
        return str(cell).strip()
    text = " ".join(cell.replace("\0", "").splitlines())
    return text if text.startswith("# ") else '"' + text.replace('"', '""') + '"'


def _refuse_huge(file: File) -> None:
    """The library holds a sheet as a full rectangle, and cannot be stopped once it has begun."""
    if "xl/workbook.bin" in file.members:
        raise ValueError("it is a binary workbook (.xlsb); save it as .xlsx")
    size = 0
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
        cells = (
            _open_extent(content) if member == "content.xml" else _excel_extent(content)
        )
        if cells > MOST_CELLS:
            raise ValueError(
                f"a sheet spans {cells:,} cells, and {MOST_CELLS:,} is the most; delete any "
                "stray cells far from its table, or save it as CSV"
            )


def _excel_extent(xml: bytearray) -> int:
    letters, last = set(), 0
    for cell in _EXCEL_CELL.finditer(xml):
        letters.add(cell[1].upper())
        last = max(last, int(cell[2][:20]))
    widths = (
        sum((c - 64) * 26**i for i, c in enumerate(own[:9][::-1])) for own in letters
    )
    return last * max(widths, default=0)


def _open_extent(xml: bytearray) -> int:
    """Of all sheets together, which the library loads at once."""
    total = height = width = row = column = 0
    for tag in _OPEN_TAG.finditer(xml):
        repeated = _REPEATED.search(tag[2])
        count = int(repeated[1][:20]) if repeated else 1
        if tag[1] == b"table":
            total, height, width, row = total + height * width, 0, 0, 0
        elif tag[1] == b"table-row":
            row, column = row + count, 0
        else:
            column += count
            if b"value" in tag[2] or b"formula" in tag[2]:
                height, width = row, max(width, column)
    return total + height * width
